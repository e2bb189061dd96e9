"""Adding sheets of input to a workbook that is open in Excel."""

import xlwings as xw

from xl_facloc.books.additions import Addition, grid_of, mark_of
from xl_facloc.books.live.cells import write_blocks
from xl_facloc.books.live.dress import block_tasks, width_tasks
from xl_facloc.books.live.editing import add_sheet, quietly, refuse_protected, show, turn_to, unfilter
from xl_facloc.books.live.setbacks import Setbacks
from xl_facloc.books.live.settings import apply_edits
from xl_facloc.books.ooxml.worksheet import reference
from xl_facloc.report.pages.page import Box
from xl_facloc.sheets.cells.ranges import quoted


def add(book: xw.Book, addition: Addition) -> list[str]:
    """Returns a sentence for each thing that could not be done, though the values were written."""
    edits, setbacks = addition.settings, Setbacks()
    replaced = [page.name for page in addition.pages if page.name in book.sheet_names]
    replaced = [name for name in replaced if name not in addition.renamed]
    refuse_protected(book, [*replaced, *([edits.sheet] if edits and not edits.is_new else [])])
    with quietly(book.app):
        for old, new in addition.renamed.items():
            book.sheets[old].name = new
        unfilter(book, replaced)
        for page in addition.pages:
            sheet = book.sheets[page.name] if page.name in replaced else add_sheet(book, page.name)
            sheet.used_range.clear_contents()
            write_blocks(sheet, page.blocks)
            book.names.add(f"{quoted(page.name)}!{mark_of(grid_of(page))}", "=" + reference(page.name, Box(0, 0)))
            setbacks.attempt(book, [*width_tasks(page.name, page.widths), *block_tasks(page.name, page.blocks)])
            with setbacks.trying(f"show the sheet {page.name}"):
                show(sheet, True)
    told = apply_edits(book, edits) if edits else []
    turn_to(book.sheets[addition.pages[0].name])
    return [*setbacks.sentences, *told]
