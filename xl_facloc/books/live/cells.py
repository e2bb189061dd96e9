"""Naming and filling a live sheet's cells in few calls.

A range is made from its address, and written through `raw_value`. On macOS that is one Apple event, where row and
column numbers and `value` take dozens.
"""

from collections.abc import Sequence
from functools import reduce

import xlwings as xw

from xl_facloc.report.content import Value
from xl_facloc.report.pages.page import Block, Box
from xl_facloc.sheets.cells import ranges
from xl_facloc.sheets.cells.grid import Corners

_MOST_AT_ONCE = 100_000
"""Cells. An Apple event is limited in size, and to a minute."""


def cells_at(sheet: xw.Sheet, box: Box) -> xw.Range:
    return sheet.range(box.address)


def where(cells: xw.Range) -> Corners:
    found = ranges.parsed(cells.address)
    assert found is not None
    return found[1]


def write_blocks(sheet: xw.Sheet, blocks: Sequence[Block], blank: Sequence[Box] = ()) -> None:
    """Their values only. Blocks go in together if they lie within one `blank` box, or one exactly under another.

    The `blank` boxes are known to be empty, and do not overlap.
    """
    rest = [block for block in blocks if block.rows and block.styles]
    for box in blank:
        if inside := [block for block in rest if box.contains(block.box)]:
            rest = [block for block in rest if not box.contains(block.box)]
            _write(sheet, inside)
    stacks: list[list[Block]] = []
    for block in rest:
        if stacks and _is_under(block.box, stacks[-1][-1].box):
            stacks[-1].append(block)
        else:
            stacks.append([block])
    for stack in stacks:
        _write(sheet, stack)


def _is_under(lower: Box, upper: Box) -> bool:
    return (lower.top, lower.left, lower.width) == (upper.top + upper.height, upper.left, upper.width)


def _write(sheet: xw.Sheet, blocks: list[Block]) -> None:
    box = reduce(Box.around, (block.box for block in blocks))
    rows: list[list[str | float]] = [[""] * box.width for _ in range(box.height)]
    for block in blocks:
        left = block.left - box.left
        for r, row in enumerate(block.rows, block.top - box.top):
            rows[r][left : left + len(row)] = map(_as_typed, row)
    height = max(_MOST_AT_ONCE // box.width, 1)
    for top in range(0, box.height, height):
        part = rows[top : top + height]
        cells_at(sheet, Box(box.top + top, box.left, len(part), box.width)).raw_value = part


def _as_typed(value: Value) -> str | float:
    """Without the apostrophe Excel would take 007 for a number and =A1 for a formula. macOS ignores a long integer."""
    return "" if value is None else "'" + value if isinstance(value, str) else float(value)
