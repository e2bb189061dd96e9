"""Moving the cells of the user's own columns of a table to their new rows, by Excel's own copying."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import xlwings as xw

from xl_facloc.books.live.cells import cells_at
from xl_facloc.report.pages.page import Box


def carry(sheet: xw.Sheet, column: Box, sources: Sequence[int | None], spare: xw.Sheet) -> None:
    """`column` has the cells as they were. Meanwhile they wait on the `spare` sheet, at the same addresses."""
    runs = [run for run in _runs(sources) if run[0] != run[1]]
    if is_moved := any(source is not None for _, source, _ in runs):
        cells_at(sheet, column).copy(cells_at(spare, column))
    for row, source, rows in runs:
        target = cells_at(sheet, Box(column.top + row, column.left, len(rows)))
        if source is None:
            target.clear_contents()
        else:
            cells_at(spare, Box(column.top + source, column.left, len(set(rows)))).copy(target)
    if (surplus := column.height - len(sources)) > 0:
        cells_at(sheet, replace(column, top=column.top + len(sources), height=surplus)).clear_contents()
    if is_moved:
        cells_at(spare, column).clear()


def _runs(sources: Sequence[int | None]) -> Iterator[tuple[int, int | None, Sequence[int | None]]]:
    """Stretches that one copy can fill: of rows that stay together, or that all repeat one row."""
    start = 0
    while start < len(sources):
        first, end = sources[start], start + 1
        step = 0 if first is None or (first != start and sources[end : end + 1] == [first]) else 1
        while end < len(sources) and sources[end] == (first if first is None else first + step * (end - start)):
            end += 1
        yield start, first, sources[start:end]
        start = end
