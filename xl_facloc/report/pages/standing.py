"""How a workbook's results lead to each other, and say that they are stale."""

import re
from collections.abc import Sequence
from dataclasses import replace

from xl_facloc.report.pages.page import BODY, CAUTION, Block, Box, Page

_LINK = replace(BODY, colour="0B5CAD")
_STALE = replace(CAUTION, bold=True)
_HERE, _THERE, _WHY = "on this sheet", "click to see it", "as the input has changed since"
_STAMP = re.compile(f"(Solve|Evaluate|Scenarios|Sensitivity): (stale, )?({_HERE}|{_THERE}|{_WHY})")
ROW_POINTS = 20


def add_links(page: Page, row: Box, results: Sequence[tuple[str, bool, str]]) -> None:
    """Each result's command, whether it is stale, and its sheet. One that is alone and current needs no mention.

    None is called current, which would be untrue from the next edit on.
    """
    if not results[1:] and not any(is_stale for _, is_stale, _ in results):
        return
    for k, (task, is_stale, sheet) in enumerate(results):
        box, is_here = Box(row.top, row.left + 2 * k), sheet == page.name
        text = f"{task.capitalize()}: {'stale, ' if is_stale else ''}{_HERE if is_here else _THERE}"
        style = _STALE if is_stale else BODY if is_here else _LINK
        page.blocks.append(Block(box.top, box.left, [[text, None]], [style] * 2))
        page.links |= {} if is_here else {box: sheet}
    page.heights[row.top] = ROW_POINTS


def add_stamp(page: Page, box: Box, task: str) -> None:
    text = f"{task.capitalize()}: stale, {_WHY}"
    page.blocks.append(Block(box.top, box.left, [[text]], [replace(_STALE, fill=None)]))


def is_stamp(cell: object) -> bool:
    """Or a link."""
    return isinstance(cell, str) and _STAMP.fullmatch(cell) is not None


def stale_note(task: str, sheet: str) -> str:
    return f"The result of {task.capitalize()} on {sheet} is stale: the input has changed since. Run it again."
