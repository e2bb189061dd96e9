"""Reading a workbook that is open in Excel, through the part of xlwings that both Windows and macOS have."""

import sys
from decimal import Decimal
from functools import partial
from typing import Literal, cast

import xlwings as xw

from xl_facloc.books.excel_values import with_errors
from xl_facloc.books.ownership import MARK, Existing
from xl_facloc.errors import Fault, InputError
from xl_facloc.sheets.grid import Broken, Grid, Source
from xl_facloc.sheets.limits import MOST_CELLS

ON_WINDOWS = sys.platform == "win32"
EXACT_VALUES = "'xl_facloc.xlam'!FL_Cells"
"""The add-in's own function that reads a range's Value2."""


def existing_sheets(book: xw.Book) -> list[Existing]:
    scopes = (name.name.rpartition("!") for name in book.names)
    marked = {scope.strip("'").replace("''", "'") for scope, _, name in scopes if name == MARK}
    found = []
    for sheet in book.sheets:
        name = sheet.name
        table = own_table(sheet) if name in marked else None
        header = () if table is None else table.range.resize(1).options(ndim=2).value[0]
        found.append(Existing(name, name in marked, None if table is None else table.name, tuple(map(str, header))))
    return found


def own_table(sheet: xw.Sheet) -> xw.main.Table | None:
    return next((table for table in sheet.tables if (table.range.row, table.range.column) == (1, 1)), None)


def live_sources(book: xw.Book) -> list[Source]:
    """The sheets as they are now, saved or not."""
    if book.app.calculation == "manual":
        book.app.calculate()
    names = [sheet.name for sheet in existing_sheets(book) if not sheet.ours]
    return [Source(name, partial(_sheet_grid, book, name)) for name in names]


def _sheet_grid(book: xw.Book, name: str) -> Grid:
    sheet = book.sheets[name]
    cells = sheet.used_range
    if cells.count > MOST_CELLS // 10:  # formatting makes a used range far larger than its data
        areas = _areas(cells)
        corners = [(area.row + area.shape[0] - 1, area.column + area.shape[1] - 1) for area in areas]
        if corners:
            cells = sheet.range((1, 1), (max(row for row, _ in corners), max(column for _, column in corners)))
    if cells.count > MOST_CELLS:
        message = f"The sheet spans {cells.count:,} cells, and the limit is {MOST_CELLS:,}. Delete what is not needed."
        raise InputError([Fault(message, name)])
    return _grid(book, name, cells)


def _areas(cells: xw.Range, holding: Literal["errors"] | None = None) -> list[xw.Range]:
    """The blocks of cells that are not empty."""
    found = cells.get_special_cells("constants", holding), cells.get_special_cells("formulas", holding)
    return [area for areas in found for area in cast(list[xw.Range], areas)]


def _grid(book: xw.Book, name: str, cells: xw.Range) -> Grid:
    top, left = cells.row - 1, cells.column - 1
    # On macOS err_to_str fails on a block of cells, and knows only seven errors, so those are asked for by kind.
    rows = with_errors(cells.options(ndim=2, err_to_str=ON_WINDOWS).value)
    if not ON_WINDOWS:
        for area in _areas(cells, "errors"):
            (height, width), r, c = area.shape, area.row - 1 - top, area.column - 1 - left
            for row in rows[r : r + height]:
                row[c : c + width] = [Broken("#N/A or another")] * width
    if any(Decimal in set(map(type, row)) for row in rows):
        # Windows rounds a cell in a currency format to four decimals.
        exact = book.app.macro(EXACT_VALUES)(cells)
        for row, precise in zip(rows, exact if isinstance(exact, tuple | list) else [[exact]], strict=True):
            row[:] = [new if isinstance(old, Decimal) else old for old, new in zip(row, precise, strict=True)]
    return Grid.of(name, rows, top, left)
