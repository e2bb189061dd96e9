"""Reading a workbook that is open in Excel, through the part of xlwings that both Windows and macOS have."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import chain

import xlwings as xw

from xl_facloc.books.areas import Area, area_of, with_areas
from xl_facloc.books.inputs import Input
from xl_facloc.books.live.cells import where
from xl_facloc.books.live.formulas import defined_names, formulas_of
from xl_facloc.books.live.merges import merged_ranges
from xl_facloc.books.live.steps import ask
from xl_facloc.books.live.values import mac_values, unround, windows_values
from xl_facloc.books.placing.existing import MARK, is_ours
from xl_facloc.errors import Fault, InputError
from xl_facloc.report.pages.page import Box
from xl_facloc.sheets.cells.grid import Cell, Corners, Grid, Source
from xl_facloc.sheets.limits import MOST_CELLS, TOO_MANY_CELLS

ON_WINDOWS = sys.platform == "win32"
_NOT_THEIRS = "_xl", "Summary_", MARK
_LARGE = MOST_CELLS // 10


def live_input(book: xw.Book) -> Input:
    """The sheets as they are now, saved or not."""
    if book.app.calculation == "manual":
        book.app.calculate()
    sheets = sheet_sources(book, defined := defined_names(book))
    results, theirs = [each for each in sheets if is_ours(each)], [each for each in sheets if not is_ours(each)]
    areas = _named_areas(book, [each.name for each in theirs], _references(defined))
    return Input(None, with_areas(theirs, areas, [each.name for each in results]), results=results)


def sheet_sources(book: xw.Book, defined: Mapping[str, str]) -> list[Source]:
    """`defined` are the workbook's names."""
    marked = {scope for scope, name in map(scoped, defined) if name == MARK}
    return [_source(book, name, name in marked, _references(defined)) for name in book.sheet_names]


def _references(defined: Mapping[str, str]) -> dict[str, str]:
    return {title: text for title, text in defined.items() if not scoped(title)[1].startswith(_NOT_THEIRS)}


def _source(book: xw.Book, sheet: str, is_result: bool, references: dict[str, str]) -> Source:
    known = [(*scoped(title), text) for title, text in references.items()]
    names = {name.casefold(): text for wanted in ("", sheet) for scope, name, text in known if scope == wanted}

    @cache
    def size() -> int:
        box = Box.between(where(book.sheets[sheet].used_range))
        return box.height * box.width

    def formulas() -> dict[tuple[int, int], str]:
        return formulas_of(book, sheet) if size() <= _LARGE else {}

    def load() -> Grid:
        grid = _sheet_grid(book, sheet, is_exact=not is_result)
        return replace(grid, merges=cache(partial(merged_ranges, book.sheets[sheet], grid, ON_WINDOWS)))

    return Source(sheet, load, names=names, formulas=cache(formulas), size=size, is_result=is_result)


def scoped(title: str) -> tuple[str, str]:
    """The sheet that a name belongs to, if any, and the name."""
    scope, _, name = title.rpartition("!")
    return scope.strip("'").replace("''", "'"), name


def _named_areas(book: xw.Book, sheets: list[str], references: dict[str, str]) -> Iterator[Area]:
    yield from (area_of(scoped(title)[1], text) for title, text in references.items())
    for sheet in sheets:
        for table in book.sheets[sheet].tables:
            yield Area(table.name, sheet, where(table.range))


def _sheet_grid(book: xw.Book, name: str, is_exact: bool) -> Grid:
    sheet = book.sheets[name]
    top, left, bottom, right = where(sheet.used_range)
    down, across = [range(top, bottom + 1)], [range(left, right + 1)]
    # Formatting, or a stray value, makes a used range far larger than its data.
    if len(down[0]) * len(across[0]) > _LARGE and (filled := ask(book, ("rows", name), ("columns", name))):
        down, across = map(_runs, filled)
    rows, columns = ([number for run in runs for number in run] for runs in (down, across))
    if len(rows) * len(columns) > MOST_CELLS:
        raise InputError([Fault(TOO_MANY_CELLS, name)])
    cells: list[list[Cell]] = []
    for run in down:
        parts = (_values(book, sheet, (run[0], each[0], run[-1], each[-1]), is_exact) for each in across)
        cells += [list(chain(*pieces)) for pieces in zip(*parts, strict=True)]
    return Grid(name, cells, rows, columns)


def _runs(ends: Sequence[str]) -> list[range]:
    """Rows or columns that cover some stretches, and leave out only long gaps. Each has two ends, counting from 1."""
    runs: list[range] = []
    for first, last in zip(map(int, ends[::2]), map(int, ends[1::2]), strict=True):
        start = runs.pop().start if runs and first <= runs[-1].stop + 200 else max(first - 2, 0)
        runs.append(range(start, last))
    return runs


def _values(book: xw.Book, sheet: xw.Sheet, corners: Corners, is_exact: bool) -> Sequence[Sequence[Cell]]:
    rows = windows_values(book, sheet, corners) if ON_WINDOWS else mac_values(sheet, corners)
    if is_exact and not ON_WINDOWS:
        unround(book, sheet.name, corners, rows)
    return Grid.of("", rows).rows
