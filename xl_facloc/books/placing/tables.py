"""Fitting a table onto its sheet: where it now stands, under the user's headers, and beside their columns."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count, takewhile

from xl_facloc.books.placing.change import Change
from xl_facloc.books.placing.columns import identified, is_calculated, row_sources
from xl_facloc.books.placing.existing import Content, Existing, Formula, FoundTable
from xl_facloc.books.placing.fit import Fit, is_blocked, make_room
from xl_facloc.books.placing.record import Column, Written, digest, spelt
from xl_facloc.report.content import Table, Value
from xl_facloc.report.pages.layout import table_page
from xl_facloc.report.pages.page import Box, Page
from xl_facloc.sheets.cells.grid import letters
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.wording import listed

Texts = dict[str, list[str]]
"""Our columns by our names for them, with each cell spelt out."""


def new_table(name: str, table: Table) -> Fit:
    page, columns = replace(table_page(table), name=name), [Column(header, header) for header in table.columns]
    return Fit(Change(page, is_new=True), _written(page, columns))


def refit_table(sheet: Existing, table: Table, written: Written | None) -> Fit | None:
    """None if there is no room. A table without columns empties the one that is there."""
    if (found := own_table(sheet, table, written)) is None:
        fit = new_table(sheet.name, table)
        fit.change.is_new, fit.change.cleared = False, [area := fit.change.page.table_box]
        make_room(fit, sheet, None, area, is_edited=False)
        return None if is_blocked(sheet, area) else fit
    return _Refit(sheet, found, table, written).fit()


def own_table(sheet: Existing, table: Table, written: Written | None) -> FoundTable | None:
    """Ours may have been moved, renamed, or converted to a range."""
    headers = {*table.columns, *(column.header for column in (written.columns if written else ()))}
    name = written.table if written else table_page(replace(table, rows=[])).table

    def likeness(found: FoundTable) -> tuple[bool, bool, bool]:
        is_alike = 2 * len(headers & set(found.columns)) > min(len(headers), len(found.columns))
        return found.name == name, str(found.name).startswith("Result_") and (is_alike or not headers), is_alike

    if any(likeness(best) if (best := max(sheet.objects.tables, key=likeness, default=None)) else ()):
        return best
    return _plain_range(sheet, headers)


def _plain_range(sheet: Existing, headers: set[str]) -> FoundTable | None:
    grid = sheet.source.grid
    for r in grid.filled_rows:
        row = grid.rows[r]
        if 2 * len(headers.intersection(map(as_text, row))) > len(headers):
            left = next(c for c, cell in enumerate(row) if cell in headers)
            columns = tuple(map(as_text, takewhile(lambda cell: cell is not None, row[left:])))
            height = [*(below[left] for below in grid.rows[r:]), None].index(None)
            is_sound = len({each.casefold() for each in columns}) == len(columns)
            return FoundTable(None, Box(*grid.on_sheet(r, left), height, len(columns)), columns) if is_sound else None
    return None


class _Refit:
    def __init__(self, sheet: Existing, found: FoundTable, table: Table, written: Written | None) -> None:
        self.sheet, self.found, self.table, self.written = sheet, found, table, written
        rows = sheet.cells(found.body)
        self.cells: list[list[Content]] = [[row[k] for row in rows] for k in range(found.box.width)]
        texts = [list(map(spelt, column)) for column in self.cells]
        self.new = {header: list(map(spelt, table.column(header))) for header in table.columns}
        self.known = identified(
            [Column(header, None, _of_column(each)) for header, each in zip(found.columns, texts, strict=True)],
            [any(isinstance(cell, Formula) for cell in column) for column in self.cells],
            written.columns if written else [Column(name, name, _of_column(each)) for name, each in self.new.items()],
            recorded=written is not None,
        )
        self.old = {column.ours: each for column, each in zip(self.known.columns, texts, strict=True) if column.ours}

    def fit(self) -> Fit | None:
        sheet, found, columns = self.sheet, self.found, self._columns()
        page = table_page(_under(columns, self.table)).moved(found.box.top, found.box.left)
        page = replace(page, name=sheet.name, table=found.name or page.table)
        after = replace(found, box=page.table_box).area
        if is_blocked(sheet, after, found.name):
            return None
        fit = Fit(Change(page, table=found), _written(page, columns), notes=self._notes())
        common = [name for name in self.new if name in self.old]
        sources = row_sources(
            *(list(zip(*(each[name] for name in common), strict=True)) for each in (self.old, self.new))
        )
        sources += [None] * (page.table_box.height - 1 - len(sources))
        is_dropped = self._carry(fit, columns, sources)
        staying = make_room(fit, sheet, found.area, after, is_dropped or self._is_edited())
        beside = [box for box in (*staying, *sheet.objects.comments) if found.body.holds(box.top, found.box.left)]
        if astray := [box for box in beside if sources[(r := box.top - found.body.top) : r + 1] != [r]]:
            fit.notes.append(
                f"{sheet.name} has other rows now, and what you put at {listed(box.address for box in astray)} has not "
                "moved with them. Notes in a column of your own in the table do."
            )
        return fit

    def _columns(self) -> list[Column]:
        """Each earlier column keeps its place, blank if need be, so that no reference comes to mean another figure."""
        columns, names = list(self.known.columns), self.table.columns
        is_untouched = all(each.header == each.ours for each in columns) and not self.found.has_totals
        if names and is_untouched and not self.sheet.objects.is_pointed_at:
            columns = []
        for name in (each for each in names if each not in [column.ours for column in columns]):
            taken = {column.header.casefold() for column in columns}
            headers = (f"{name[:250]} {n}" if n > 1 else name for n in count(1))
            columns.append(Column(next(each for each in headers if each.casefold() not in taken), name))
        return columns

    def _carry(self, fit: Fit, columns: list[Column], sources: list[int | None]) -> bool:
        """The user's formulas are filled down, and what they typed follows its row. Says if any of that has none."""
        change, body, is_dropped = fit.change, self.found.body, False
        for k in (k for k, column in enumerate(columns) if column.ours is None):
            if is_calculated(self.cells[k], letters(body.left + k), body.top):
                change.carried[k] = [min(r, body.height - 1) for r in range(len(sources))]
            else:
                change.carried[k] = sources
                is_dropped |= bool({r for r, cell in enumerate(self.cells[k]) if cell is not None} - set(sources))
        theirs, page = {body.left + k for k in change.carried}, change.page
        page.widths = [0 if c in theirs else width for c, width in enumerate(page.widths)]
        page.blocks[1:] = [part for block in page.blocks[1:] for part in block.without(theirs)]
        change.cleared = [*self.found.box.without(theirs), *page.table_box.without(theirs)]
        fit.is_shared = bool(theirs)
        return is_dropped

    def _is_edited(self) -> bool:
        header = self.sheet.cells(replace(self.found.box, height=1))[0]
        if any(spelt(cell) not in ("", spelt(name)) for cell, name in zip(header, self.found.columns, strict=True)):
            return True
        ours = [cells for cells, column in zip(self.cells, self.known.columns, strict=True) if column.ours]
        if self.known.guessed or any(isinstance(cell, Formula) for cells in ours for cell in cells):
            return True
        if self.written is None:
            return False
        recorded = {column.ours: column.digest for column in self.written.columns if column.ours}
        if recorded.keys() == self.old.keys():
            return _of_rows(self.old) != self.written.digest
        return any(_of_column(texts) != recorded.get(name) for name, texts in self.old.items())

    def _notes(self) -> list[str]:
        where = f"On {self.sheet.name}"
        notes = [f"{where}, {shown(each.header)} is taken to be {each.ours}, renamed." for each in self.known.guessed]
        if missing := [name for name in self.known.missing if name in self.new]:
            theirs = listed(shown(each.header) for each in self.known.columns if each.ours is None)
            notes.append(
                f"{where}, {listed(missing)} is added at the right. Solving does not update your own {theirs}."
            )
        return notes


def _under(columns: Sequence[Column], table: Table) -> Table:
    """The table in this order, and under these headers."""
    headers = tuple(column.header for column in columns)
    order = [table.columns.index(each.ours) if each.ours in table.columns else None for each in columns]
    rows: list[tuple[Value, ...]] = table.rows
    if order != list(range(len(table.columns))):
        rows = [tuple(None if k is None else row[k] for k in order) for row in rows]
    formats = {each.header: table.formats[each.ours] for each in columns if each.ours in table.formats and each.ours}
    return Table(table.name, headers, rows, formats)


def _written(page: Page, columns: Sequence[Column]) -> Written:
    """Of the cells as the page has them, with long text cut."""
    box = page.table_box
    texts: dict[int, list[str]] = {box.left + k: [] for k in range(box.width)}
    for block in page.blocks[1:]:
        for c, values in enumerate(zip(*block.rows, strict=True), block.left):
            texts[c] += map(spelt, values)
    ours = {each.ours: texts[box.left + k] for k, each in enumerate(columns) if each.ours}
    recorded = [replace(each, digest=_of_column(ours[each.ours]) if each.ours else "") for each in columns]
    return Written(box.height, box.width, _of_rows(ours), page.table, recorded)


def _of_column(texts: list[str]) -> str:
    return digest(filter(None, texts)) if any(texts) else ""


def _of_rows(texts: Texts) -> str:
    return digest("\t".join(row) for row in zip(*(texts[name] for name in sorted(texts)), strict=True) if any(row))
