"""Changing the results in a workbook that is open in Excel, in place: first all that formulas can see, then looks."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain

import xlwings as xw

from xl_facloc.books.live.carrying import carry
from xl_facloc.books.live.cells import cells_at, write_blocks
from xl_facloc.books.live.charts import chart_tasks
from xl_facloc.books.live.dress import page_tasks
from xl_facloc.books.live.editing import add_sheet, quietly, refuse_protected, show, turn_to, unfilter
from xl_facloc.books.live.existing import existing_sheets
from xl_facloc.books.live.formulas import defined_names
from xl_facloc.books.live.setbacks import Setbacks
from xl_facloc.books.ooxml.worksheet import reference
from xl_facloc.books.placing import arrange
from xl_facloc.books.placing.change import Arrangement, Change
from xl_facloc.books.placing.existing import MARK, is_ours_to_point
from xl_facloc.report.content import Report
from xl_facloc.report.pages.page import Box, Page
from xl_facloc.sheets.cells.grid import Source
from xl_facloc.sheets.cells.ranges import parsed, quoted


def write_results(book: xw.Book, report: Report) -> list[str]:
    """Gives what became of the user's work and of their other results, and what could not be done."""
    sheets = existing_sheets(book, defined := defined_names(book))
    in_use = chain(defined, (table.name for sheet in book.sheets for table in sheet.tables))
    return follow(book, arrange.arranged(report, sheets, in_use), defined, [each.source for each in sheets])


def clear_results(book: xw.Book) -> list[str]:
    return follow(book, arrange.emptied(existing_sheets(book, defined_names(book))), {}, ())


def mark_results(book: xw.Book, digests: Mapping[str, str]) -> list[str]:
    """Those that have turned stale, or current again."""
    return follow(book, arrange.marked(existing_sheets(book, defined_names(book)), digests), {}, ())


def follow(book: xw.Book, plan: Arrangement, defined: Mapping[str, str], sheets: Sequence[Source]) -> list[str]:
    """`defined` and `sheets` are the workbook's names and sheets as they were."""
    if not plan.changes:
        return plan.notes
    refuse_protected(book, [change.page.name for change in plan.changes if not change.is_new])
    setbacks = Setbacks()
    with quietly(book.app):
        targets, copies = ([_Target(book, each, setbacks) for each in kind] for kind in (plan.changes, plan.copies))
        for copy in copies:
            copy.fill(copy.sheet)
        unfilter(book, [change.page.name for change in plan.changes if change.is_whole and not change.is_new])
        # All go blank first and the Summary is filled last, so that a failure cannot leave old figures beside new.
        for target in targets:
            target.clear()
        for target in reversed(targets):
            target.fill(spare=targets[-1].sheet)
        for change in plan.changes:
            _point_names(book, change.page, defined, sheets, setbacks)
        seen = [change for change in (*plan.changes, *plan.copies) if change.is_whole or change.visible is not False]
        looks = [task for change in seen for task in page_tasks(change)]
        setbacks.attempt(book, [*looks, *(task for change in seen for task in chart_tasks(change.page))])
        for target in targets:
            target.reveal()
    if plan.front:
        turn_to(book.sheets[plan.front])
    return [*plan.notes, *setbacks.sentences]


class _Target:
    """A change, and the sheet that it is made to."""

    def __init__(self, book: xw.Book, change: Change, setbacks: Setbacks) -> None:
        self.change, self.page, self._setbacks = change, change.page, setbacks
        self.sheet = _marked_sheet(book, self.page.name) if change.is_new else book.sheets[self.page.name]
        self.table = self.sheet.tables[change.table.name] if change.table and change.table.name else None

    def clear(self) -> None:
        """Only values, as the user's comments and conditional formats stay. A table's header must, or it is deleted."""
        change, found = self.change, self.change.table
        for chart in change.charts:
            with self._setbacks.trying(f"remove the earlier charts from {self.page.name}, so do not rely on them"):
                self.sheet.charts[chart.key].delete()
        if self.table is not None and found is not None and found.has_totals:
            self.table.show_totals = False
        for box in (each for each in dict.fromkeys(change.cleared) if not _is_covered(each, change.cleared)):
            if self.table is not None and found is not None and box.top == found.box.top and box.overlaps(found.box):
                box = replace(box, top=box.top + 1, height=box.height - 1)
            cells = cells_at(self.sheet, box)
            is_in_table = self.table is not None and found is not None and found.box.contains(box)
            if change.is_whole and not is_in_table:
                cells.unmerge()
            cells.clear_contents()

    def fill(self, spare: xw.Sheet) -> None:
        change, page, found, blocks = self.change, self.page, self.change.table, self.page.blocks
        if self.table is not None and found is not None:
            if page.table_box != found.box:
                self.table.resize(cells_at(self.sheet, page.table_box))
            blocks = [*blocks[0].without(range(found.box.left, found.box.left + found.box.width)), *blocks[1:]]
        is_blank = change.is_new or (change.is_whole and not page.table)
        write_blocks(self.sheet, blocks, [page.extent] if is_blank else [])
        for k, sources in change.carried.items():
            assert found is not None
            carry(self.sheet, replace(found.body, left=found.body.left + k, width=1), sources, spare)
        if self.table is None and page.table:
            with self._setbacks.trying(f"make the table {page.table} on {page.name}"):
                cells = cells_at(self.sheet, page.table_box)
                self.sheet.tables.add(cells, page.table, table_style_name="TableStyleLight1")
        elif self.table is not None and found is not None and found.has_totals:
            with self._setbacks.trying(f"show the totals row on {page.name} again"):
                self.table.show_totals = True

    def reveal(self) -> None:
        if (visible := self.change.visible) is not None and not (visible and self.change.is_new):
            with self._setbacks.trying(f"{'show' if visible else 'hide'} the sheet {self.page.name}"):
                show(self.sheet, visible)


def _is_covered(box: Box, boxes: Sequence[Box]) -> bool:
    return any(other != box and other.contains(box) for other in boxes)


def _marked_sheet(book: xw.Book, name: str) -> xw.Sheet:
    sheet = add_sheet(book, name)
    book.names.add(f"{quoted(name)}!{MARK}", "=" + reference(name, Box(0, 0)))
    return sheet


def _point_names(
    book: xw.Book, page: Page, defined: Mapping[str, str], sheets: Sequence[Source], setbacks: Setbacks
) -> None:
    """Excel takes names that differ only in case for the same."""
    before = {name.casefold(): formula for name, formula in defined.items()}
    for name, box in page.names.items():
        formula, old = "=" + reference(page.name, box), before.get(name.casefold())
        with setbacks.trying(f"point the name {name} at its cell, so do not rely on formulas that use it"):
            if old is None:
                book.names.add(name, formula)
            elif parsed(old) != parsed(formula) and is_ours_to_point(old, sheets):
                # Looking it up by name could give a sheet's own name, such as a copy of the Summary has.
                next(each for each in book.names if each.name.casefold() == name.casefold()).refers_to = formula
