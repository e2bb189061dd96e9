"""A new workbook with an input's values, for inputs that results cannot be added to: CSV, DataFrames, old formats."""

import io
import math
import re
from collections.abc import Mapping
from itertools import count
from typing import cast

from xl_facloc.books.inputs import Input
from xl_facloc.books.ooxml.graft import Graft
from xl_facloc.books.ooxml.worksheet import reference
from xl_facloc.books.package import Package
from xl_facloc.errors import InputError
from xl_facloc.report.content import Value
from xl_facloc.report.limits import for_a_cell, start_of
from xl_facloc.report.pages.layout import SHEET_ROWS
from xl_facloc.report.pages.page import Block, Box, Page, Style
from xl_facloc.sheets.cells.decimals import typed
from xl_facloc.sheets.cells.grid import FROM_FILES, Cell, Grid, Mark
from xl_facloc.sheets.cells.values import as_text

_PLAIN = Style(align="general", colour="000000")
_NOT_IN_A_SHEET_NAME = re.compile(r"[\[\]:*?/\\\x00-\x1f\ud800-\udfff\ufffe\uffff]|(?<=_x[0-9A-Fa-f]{4})_")
"""Besides what Excel or XML forbids, the end of what Excel would read as an escape, such as _x0020_."""
_RANGE_NAME = re.compile(r"(?![Rr]\d*[Cc]$)[^\W\d_]\w{0,253}[^\W\d]")
"""One that Excel cannot take for a cell's address."""


def _sheet_name(name: str, others: list[str]) -> str:
    """The nearest name that Excel allows. It keeps History for itself."""
    stem = _NOT_IN_A_SHEET_NAME.sub(lambda match: " " if match[0] == "_" else "_", name).strip("'") or "Sheet"
    taken = {"history", *(each.casefold() for each in others)}
    options = (f"{start_of(stem, 27)} {n}" if n > 1 else start_of(stem, 31).rstrip("'") for n in count(1))
    return next(each for each in options if each.casefold() not in taken)


def workbook_of_values(source: Input, settings: Mapping[str, object]) -> Graft:
    graft = Graft(Package(io.BytesIO(_blank_workbook())))
    mark = cast(Mark | None, {"point": ".", "comma": ","}.get(str(settings.get("Decimal mark"))))
    copied: dict[str, tuple[str, Grid]] = {}
    for each in (sheet for sheet in source.sources if sheet.sheet is None):
        try:
            grid = typed(each.grid, mark)
        except InputError:
            continue  # a file in the folder that is no table, and was not needed
        name = _sheet_name(each.name, [name for name, _ in copied.values()])
        if not copied:
            graft.package.sheets()[0].element.set("name", name)
        graft.write(_copy(name, grid))
        copied[each.name] = name, grid
    if any(FROM_FILES in each.names for each in source.sources):
        graft.define(FROM_FILES, "TRUE").set("hidden", "1")
    for area in source.sources:
        if area.sheet in copied and area.corners and _RANGE_NAME.fullmatch(area.name):
            name, grid = copied[area.sheet]
            rows, columns = grid.spans(area.corners)
            box = Box(rows.start, columns.start, max(rows.stop - rows.start, 1), max(columns.stop - columns.start, 1))
            graft.define(area.name, reference(name, box))
    return graft


def _blank_workbook() -> bytes:
    from openpyxl import Workbook

    book, buffer = Workbook(), io.BytesIO()
    book.properties.creator = "xl_facloc"
    book.save(buffer)
    return buffer.getvalue()


def _value(cell: Cell) -> Value:
    """A cell cannot hold infinity, so it gets the text inf, which is read as no limit just the same."""
    if cell is None or (isinstance(cell, float) and math.isfinite(cell)):
        return cell
    return for_a_cell(as_text(cell))


def _copy(name: str, grid: Grid) -> Page:
    rows = [[_value(cell) for cell in row] for row in grid.rows]
    widths = [max((len(as_text(row[c])) for row in grid.rows[:200]), default=0) for c in range(min(grid.width, 200))]
    page = Page(name, widths=[min(max(width + 3, 10), 45) for width in widths])
    if len(rows) > SHEET_ROWS or grid.width > 16_384:
        rows = [[f"{grid.name} is too large for a sheet, and is not copied here."]]
    else:
        spans = map(grid.spans, grid.merges())
        boxes = (
            Box(down.start, across.start, down.stop - down.start, across.stop - across.start) for down, across in spans
        )
        page.merged = [box for box in boxes if box.height * box.width > 1]
    page.blocks.append(Block(0, 0, rows, [_PLAIN] * len(rows[0] if rows else ())))
    return page
