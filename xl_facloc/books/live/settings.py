"""Making Set up's edits in a workbook that is open in Excel."""

import xlwings as xw

from xl_facloc.books.live.cells import cells_at, where, write_blocks
from xl_facloc.books.live.dress import block_tasks, width_tasks
from xl_facloc.books.live.editing import add_sheet, quietly, refuse_protected, show, turn_to, unfilter
from xl_facloc.books.live.setbacks import Setbacks, Task
from xl_facloc.books.settings_form import WIDTHS, Edits
from xl_facloc.books.settings_marks import marks_page, widened
from xl_facloc.report.pages.page import Box
from xl_facloc.sheets.markings import Marking


def apply_edits(book: xw.Book, edits: Edits) -> list[str]:
    """Returns a sentence for each thing that could not be done, though the settings were written."""
    changed = list(dict.fromkeys([*([] if edits.is_new else [edits.sheet]), *(e.area.sheet for e in edits.markings)]))
    refuse_protected(book, changed)
    setbacks = Setbacks()
    with quietly(book.app):
        sheet = add_sheet(book, edits.sheet) if edits.is_new else book.sheets[edits.sheet]
        unfilter(book, changed)
        for marking in edits.markings:
            _mark(book, marking, setbacks)
        write_blocks(sheet, edits.cells)
        if edits.choices.blocks:
            _write_choices(book, edits)
        lists: list[Task] = []
        for each in edits.drop_downs:
            cell = Box(each.row, each.column)
            purpose = f"make the drop-down in {edits.sheet}!{cell.address}"
            if each.source is None:  # on Windows, xlwings would join the choices with a letter
                lists.append((purpose, ("list", edits.sheet, cell.address, ",".join(each.choices))))
                continue
            with setbacks.trying(purpose):
                cells_at(sheet, cell).data_validation.set_list(cells_at(book.sheets[edits.choices.name], each.source))
        widths = width_tasks(edits.sheet, WIDTHS if edits.is_new else ())
        setbacks.attempt(book, [*lists, *widths, *block_tasks(edits.sheet, edits.cells)])
        with setbacks.trying(f"show the sheet {edits.sheet}"):
            show(sheet, True)
    turn_to(sheet)
    return setbacks.sentences


def _mark(book: xw.Book, marking: Marking, setbacks: Setbacks) -> None:
    page = marks_page(marking)
    sheet = book.sheets[page.name]
    tables = [(table, widened(marking, Box.between(where(table.range)))) for table in sheet.tables]
    write_blocks(sheet, page.blocks)
    for table, box in tables:
        if box is not None:
            with setbacks.trying(f"widen the table on {page.name} to take in its coordinates"):
                table.resize(cells_at(sheet, box))
    setbacks.attempt(book, [*width_tasks(page.name, page.widths), *block_tasks(page.name, page.blocks)])


def _write_choices(book: xw.Book, edits: Edits) -> None:
    name = edits.choices.name
    sheet = book.sheets[name] if name in book.sheet_names else add_sheet(book, name)
    sheet.used_range.clear()
    write_blocks(sheet, edits.choices.blocks)
    show(sheet, False)
