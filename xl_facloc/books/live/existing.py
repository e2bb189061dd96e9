"""What a live workbook's sheets hold already, for placing results among it."""

import re
from collections.abc import Mapping
from functools import cache, partial

import xlwings as xw

from xl_facloc.books.live.cells import where
from xl_facloc.books.live.reading import scoped, sheet_sources
from xl_facloc.books.live.steps import ask
from xl_facloc.books.ooxml.worksheet import box_of
from xl_facloc.books.placing.charts import read_by
from xl_facloc.books.placing.existing import MARK, Existing, FoundChart, FoundTable, Objects
from xl_facloc.report.pages.page import Box
from xl_facloc.sheets.cells.grid import Source
from xl_facloc.sheets.cells.values import as_text


def existing_sheets(book: xw.Book, defined: Mapping[str, str]) -> list[Existing]:
    """`defined` are the workbook's names."""
    marks = {scoped(name)[0]: formula for name, formula in defined.items() if scoped(name)[1] == MARK}

    def existing(source: Source) -> Existing:
        sheet = book.sheets[source.name]
        objects = partial(_objects, book, sheet, source, marks.get(source.name))
        return Existing(source, objects, cache(partial(_charts, book, sheet, source)))

    return [existing(each) for each in sheet_sources(book, defined)]


def _objects(book: xw.Book, sheet: xw.Sheet, source: Source, mark: str | None) -> Objects:
    tables = [_table(table, source) for table in sheet.tables]
    immovable, comments = ask(book, ("immovable", source.name), ("comments", source.name)) or ((), ())
    return Objects(Box(*box_of(mark).corners[:2]), tables, [*map(box_of, immovable)], [*map(box_of, comments)])


def _table(table: xw.main.Table, source: Source) -> FoundTable:
    name, has_totals = table.name, bool(table.show_totals)
    if name.startswith("Result_") and not table.show_headers:
        table.show_headers = True  # nothing else tells its columns apart
    top, left, bottom, right = where(table.range)
    header = source.grid.part((top, left, top, right))
    found = {c: as_text(cell) for row in header.rows for c, cell in zip(header.column_numbers, row, strict=True)}
    columns = tuple(found.get(c) or f"Column {c + 1}" for c in range(left, right + 1))
    return FoundTable(name, Box.between((top, left, bottom - has_totals, right)), columns, has_totals)


def _charts(book: xw.Book, sheet: xw.Sheet, source: Source) -> list[FoundChart]:
    """One of ours tells its data by its name. On a result sheet, any other may be one of ours that was renamed."""

    def asked(name: str) -> frozenset[str]:
        answers = ask(book, ("plots", source.name, name)) if source.is_result else None
        return frozenset(each.casefold() for each in re.findall(r"'([^']+)'!", answers[0][0] if answers else ""))

    names = [chart.name for chart in sheet.charts]
    return [FoundChart(name, name, read_by(name) or asked(name)) for name in names]
