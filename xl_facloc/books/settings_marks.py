"""How Set up's marks beside a list look. A file and a live workbook follow the same page."""

from dataclasses import replace
from itertools import groupby

from xl_facloc.report.locations import DEGREES
from xl_facloc.report.pages.page import BODY, CAUTION, HEADER, MUTED, Block, Box, Page, Style
from xl_facloc.sheets.markings import COLUMNS, Marking, State

UNSETTLED = "FFC857"
"""The colour of what waits for the user."""
_WIDTHS = 12, 12, 48, 40
_FIGURE = Style(align="right", format=DEGREES)
_TEXT = replace(BODY, indent=1)
_STYLES: dict[State, tuple[Style, ...]] = {
    "found": (_FIGURE, _FIGURE, _TEXT, MUTED),
    "assumed": (_FIGURE, _FIGURE, replace(CAUTION, indent=1), MUTED),
    "open": (*[replace(_FIGURE, fill=UNSETTLED)] * 2, *[replace(_TEXT, fill=UNSETTLED)] * 2),
}


def marks_page(marking: Marking) -> Page:
    """Each block is a run of cells in one column, so that no other cell is touched."""
    page, marks = Page(marking.area.sheet), marking.marks
    runs = groupby(enumerate(sorted(marks)), lambda pair: (pair[1] - pair[0], marks[pair[1]].state))
    spans = [[row for _, row in run] for _, run in runs]
    page.widths = [0] * (max(marking.columns.values()) + 1)
    for k, role in enumerate(COLUMNS):
        column = marking.columns[role]
        if role in marking.added:
            page.blocks.append(Block(marking.head, column, [[role.name]], [HEADER]))
            page.widths[column] = _WIDTHS[k]
        for rows in spans:
            style = _STYLES[marks[rows[0]].state][k]
            page.blocks.append(Block(rows[0], column, [[marks[row].values[k]] for row in rows], [style]))
    return page


def widened(marking: Marking, box: Box) -> Box | None:
    """An Excel table or a filter that ends where the new columns start must take them in, or a sort would part them."""
    if not marking.added or (box.top, box.left + box.width) != (marking.head, marking.columns[marking.added[0]]):
        return None
    return replace(box, width=box.width + len(marking.added))
