"""Finding the merged cells of a live sheet, which Excel will only tell of one cell at a time."""

from itertools import chain, islice

import xlwings as xw

from xl_facloc.books.live.cells import cells_at, where
from xl_facloc.report.pages.page import Box
from xl_facloc.sheets.cells.grid import Corners, Grid
from xl_facloc.sheets.cells.ranges import overlap

MOST_PROBES = 1000


def merged_ranges(sheet: xw.Sheet, grid: Grid, on_windows: bool) -> list[Corners]:
    """Those that hold a value and reach into a row that has others. Only blank cells after a value are asked about."""
    # Windows gives None for a range that is partly merged. What macOS gives is not documented.
    if on_windows and sheet.used_range.merge_cells is False:
        return []
    rows = grid.rows
    blanks = [(r, c) for r in grid.filled_rows if None in rows[r] for c, cell in enumerate(rows[r]) if cell is None]
    under = ((r, c) for r, c in blanks if r and rows[r - 1][c] is not None)
    beside = ((r, c) for r, c in blanks if c and isinstance(rows[r][c - 1], float))
    found: list[Corners] = []
    for position in islice(dict.fromkeys(chain(under, beside)), MOST_PROBES):
        r, c = grid.on_sheet(*position)
        if not any(overlap(each, (r, c, r, c)) for each in found) and (cell := cells_at(sheet, Box(r, c))).merge_cells:
            found.append(where(cell.merge_area))
    return found
