"""The values of a live sheet's cells, each in its place, which neither system gives without care."""

import datetime
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import cast

import xlwings as xw

from xl_facloc.books.excel_values import with_errors
from xl_facloc.books.live.cells import cells_at
from xl_facloc.books.live.steps import ask
from xl_facloc.report.pages.page import Box
from xl_facloc.sheets.cells.grid import Broken, Corners
from xl_facloc.sheets.cells.ranges import overlap, parsed

EXACT_VALUES = "'xl_facloc.xlam'!FL_Cells"
"""The add-in's own function that reads a range's Value2."""
_SOME_ERROR = Broken("#N/A or another")
_MOST_AT_ONCE = 250_000
"""Cells. The reply to an Apple event is limited in bytes."""
_MOST_UNROUNDED = 30_000
"""Likewise, where each comes as text with its place."""


def windows_values(book: xw.Book, sheet: xw.Sheet, corners: Corners) -> list[list[object]]:
    cells = cells_at(sheet, Box.between(corners))
    rows = with_errors(cells.options(ndim=2, err_to_str=True).value)
    if any(Decimal in set(map(type, row)) for row in rows):
        # Windows rounds a cell in a currency format to four decimals.
        exact = book.app.macro(EXACT_VALUES)(cells)
        for row, precise in zip(rows, exact if isinstance(exact, tuple | list) else [[exact]], strict=True):
            row[:] = [new if isinstance(old, Decimal) else old for old, new in zip(row, precise, strict=True)]
    return rows


def mac_values(sheet: xw.Sheet, corners: Corners) -> list[list[object]]:
    """Excel for Mac leaves an error cell out of a block, so that the rest shift; some versions crash on one.

    So the errors that Excel will point out are read around. It does not point out all: none on a protected sheet, and
    no more than fit in an address. So a part counts only if it comes whole, and is otherwise halved.
    """
    whole = Box.between(corners)
    rows: list[list[object]] = [[_SOME_ERROR] * whole.width for _ in range(whole.height)]
    waiting: list[tuple[Corners, list[Corners]]] = [(corners, [])]
    while waiting:
        part, errors = waiting.pop()
        box = Box.between(part)
        cells, size = cells_at(sheet, box), box.height * box.width
        errors = [each for each in errors if overlap(each, part)] or (_error_areas(cells, part) if size > 1 else [])
        if errors:
            waiting += [(each, errors[1:]) for each in _around(errors[0], part)]
        elif size <= _MOST_AT_ONCE and len(values := flattened(cells.raw_value)) == size:
            left = box.left - whole.left
            for r in range(box.height):
                found = values[r * box.width : (r + 1) * box.width]
                rows[box.top - whole.top + r][left : left + box.width] = map(_or_error, found)
        elif size > 1:
            waiting += [(half, []) for half in _halves(part)]
    return rows


def unround(book: xw.Book, sheet: str, corners: Corners, rows: list[list[object]]) -> None:
    """Mends the cells that a currency format has rounded to four decimals. On macOS nothing shows which they are."""
    whole = Box.between(corners)
    height = max(_MOST_UNROUNDED // whole.width, 1)
    for top in range(0, whole.height, height):
        part = Box(whole.top + top, whole.left, min(height, whole.height - top), whole.width)
        (found,) = ask(book, ("currency", sheet, part.address)) or ((),)
        for r, c, number in zip(*(found[k::3] for k in range(3)), strict=True):
            rows[top + int(r)][int(c)] = float(number)


def flattened(values: object) -> list[object]:
    """Excel gives one cell bare, a row as a list or as a list of one list, and a block as a list of rows."""
    rows = values if isinstance(values, list | tuple) else [values]
    return [value for row in rows for value in (row if isinstance(row, list | tuple) else [row])]


def _or_error(value: object) -> object:
    """An empty cell is empty text. An error that is not left out is a "missing value", which xlwings makes a blank."""
    return value if isinstance(value, float | str | int | datetime.date) else _SOME_ERROR


def _error_areas(cells: xw.Range, corners: Corners) -> list[Corners]:
    try:
        kinds = cells.get_special_cells("formulas", "errors"), cells.get_special_cells("constants", "errors")
        addresses = ";".join(area.address for kind in kinds for area in cast(list[xw.Range], kind))
        areas = [found[1] for each in re.split("[,;]", addresses) if (found := parsed(each))]  # as the locale has it
    except Exception:  # only a hint is lost
        return []
    return [area for area in areas if overlap(area, corners)]


def _around(hole: Corners, corners: Corners) -> Iterator[Corners]:
    """Whole columns on either side, because errors tend to run down a column."""
    top, left, bottom, right = corners
    first, last = max(hole[1], left), min(hole[3], right)
    beside = (top, left, bottom, first - 1), (top, last + 1, bottom, right)
    in_line = (top, first, hole[0] - 1, last), (hole[2] + 1, first, bottom, last)
    return (part for part in (*beside, *in_line) if part[0] <= part[2] and part[1] <= part[3])


def _halves(corners: Corners) -> tuple[Corners, Corners]:
    top, left, bottom, right = corners
    if left < right:
        return (top, left, bottom, (left + right) // 2), (top, (left + right) // 2 + 1, bottom, right)
    return (top, left, (top + bottom) // 2, right), ((top + bottom) // 2 + 1, left, bottom, right)
