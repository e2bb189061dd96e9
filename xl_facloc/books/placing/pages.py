"""Fitting a summary, or the charts' data, over its earlier self."""

from collections.abc import Sequence
from dataclasses import replace

from xl_facloc.books.placing.change import Change
from xl_facloc.books.placing.charts import our_charts
from xl_facloc.books.placing.existing import Existing, Formula
from xl_facloc.books.placing.fit import Fit, is_blocked, make_room
from xl_facloc.books.placing.record import Written, digest, spelt
from xl_facloc.report.pages.headline import OF_A_PLAN, OF_DEA, ONE_STRIP, is_of_dea, labelled
from xl_facloc.report.pages.page import Box, Page
from xl_facloc.report.pages.standing import is_stamp
from xl_facloc.report.pages.summary import CLOSING, COLUMNS, LABELS_ROW, MORE_LABELS_ROW

_HEADLINE_ROWS = 8
"""From one strip's labels to the next's, with some to spare for rows that the user inserts."""


def new_page(page: Page) -> Fit:
    return Fit(Change(page, is_new=True), _written(page))


def refit_summary(sheet: Existing, page: Page, written: Written | None) -> Fit | None:
    """The headline figures stay in their cells, wherever those have got to. None if there is no room."""
    corner, grid = sheet.objects.corner, sheet.source.grid
    if (labels := headline(sheet)) is None:
        return refit_page(sheet, page, written) if written or not grid.filled_rows else _over(sheet, page, None, None)
    start = Box(max(labels.top - LABELS_ROW, 0), labels.left)
    column = sheet.cells(Box(0, start.left, grid.extent[2] + 1))
    closing = [r for r, (cell,) in enumerate(column) if isinstance(cell, str) and cell.startswith(CLOSING)]
    bottom = closing[-1] if closing else start.top + written.height - 1 if written else grid.extent[2]
    area = start.around(Box(max(bottom, labels.top), start.left, 1, max(labels.width, COLUMNS)))
    if written is None or _digest(sheet, area) != written.digest:  # rows may have been inserted above the figures
        area = area.around(Box(min(corner.top, start.top), start.left))
    is_out_of_shape = area.top < start.top or labels.width != COLUMNS
    return _over(sheet, page.moved(start.top, start.left), area, written, is_out_of_shape)


def refit_page(sheet: Existing, page: Page, written: Written | None) -> Fit | None:
    corner, grid = sheet.objects.corner, sheet.source.grid
    area = replace(corner, height=written.height, width=written.width) if written else None
    if written is None or area is None or _digest(sheet, area) != written.digest:
        area = (
            corner.around(Box.between(grid.extent))
            if grid.filled_rows and not (written and written.is_emptied)
            else area
        )
    return _over(sheet, page.moved(corner.top, corner.left), area, written)


def headline(sheet: Existing) -> Box | None:
    """The labels of a summary's first strip. Status starts it, and Seconds ends either it or the second."""
    grid = sheet.source.grid
    for r in grid.filled_rows:
        if "Status" in (row := list(grid.rows[r])):
            left = row.index("Status")
            for below in map(list, grid.rows[r : r + _HEADLINE_ROWS]):
                if "Seconds" in below[left:]:
                    return Box(*grid.on_sheet(r, left)).around(Box(*grid.on_sheet(r, below.index("Seconds", left))))
    return None


def figures_on(sheet: Existing, written: Written | None) -> Sequence[str]:
    """The `figures` of the summary that a sheet has, or had before it was emptied."""
    if written and written.figures:
        return written.figures
    if (labels := headline(sheet)) is None:
        return ONE_STRIP
    first, second = (
        [labelled(cell) for cell in sheet.cells(labels.moved(down, 0))[0]] for down in (0, MORE_LABELS_ROW - LABELS_ROW)
    )
    if "Seconds" in first:  # whatever has been typed over its other labels
        first = list(OF_DEA if is_of_dea(first) else OF_A_PLAN)
    return [*first[:COLUMNS], *second[:COLUMNS]]


def _over(
    sheet: Existing, page: Page, before: Box | None, written: Written | None, is_edited: bool = False
) -> Fit | None:
    after = page.extent
    if page.blocks and is_blocked(sheet, after):
        return None
    if before is not None and is_blocked(sheet, before):
        return None if page.blocks else Fit(Change(page), _written(page), is_shared=True)
    if before is not None:
        cells = [cell for row in sheet.cells(before) for cell in row if cell is not None]
        is_changed = written is not None and _digest(sheet, before) != written.digest
        is_edited = bool(cells) and (is_edited or is_changed or any(isinstance(cell, Formula) for cell in cells))
    boxes = [*([before] if before else []), *([after] if page.blocks else [])]
    fit = Fit(Change(page, cleared=boxes, charts=our_charts(sheet)), _written(page))
    make_room(fit, sheet, before, after if page.blocks else Box(0, 0, 0, 0), is_edited)
    return fit


def _digest(sheet: Existing, area: Box) -> str:
    cells = ((r, c, cell) for r, row in enumerate(sheet.cells(area)) for c, cell in enumerate(row))
    return digest(f"{r} {c} {text}" for r, c, cell in cells if (text := spelt(cell)) and not is_stamp(cell))


def _written(page: Page) -> Written:
    area = page.extent
    cells = (
        (r, c, value)
        for block in page.blocks
        for r, row in enumerate(block.rows, block.top - area.top)
        for c, value in enumerate(row, block.left - area.left)
    )
    texts = (f"{r} {c} {text}" for r, c, value in cells if (text := spelt(value)) and not is_stamp(value))
    return Written(area.height, area.width, digest(texts), figures=page.figures)
