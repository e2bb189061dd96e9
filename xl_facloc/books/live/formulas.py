"""The formulas of a workbook that is open in Excel, and its defined names, in English.

xlwings may get them as the user sees them, with SUMME for SUM, 0,5 for 0.5 and #BEZUG! for #REF!. So the add-in is
asked first.
"""

import xlwings as xw

from xl_facloc.books.live.cells import where
from xl_facloc.books.live.steps import ask
from xl_facloc.books.live.values import flattened
from xl_facloc.errors import Fault, InputError
from xl_facloc.report.pages.page import Box

_HIDDEN = "Excel will not show this sheet's formulas. Choose Review, Unprotect Sheet, and try again."


def defined_names(book: xw.Book) -> dict[str, str]:
    """What each refers to. A name that belongs to a sheet starts with the sheet's."""
    if answers := ask(book, ("names",)):
        return dict(zip(answers[0][::2], answers[0][1::2], strict=True))
    return {name.name: name.refers_to or "" for name in book.names}


def formulas_of(book: xw.Book, sheet: str) -> dict[tuple[int, int], str]:
    """By row and column."""
    if answers := ask(book, ("formulas", sheet)):
        found = answers[0]
        return {(int(r) - 1, int(c) - 1): text for r, c, text in zip(*(found[k::3] for k in range(3)), strict=True)}
    cells = book.sheets[sheet].used_range
    box = Box.between(where(cells))
    places = ((box.top + r, box.left + c) for r in range(box.height) for c in range(box.width))
    try:
        texts = zip(places, flattened(cells.formula), strict=True)
    except Exception as error:  # each system has its own kinds
        raise InputError([Fault(_HIDDEN, sheet)]) from error
    return {place: text for place, text in texts if isinstance(text, str) and text.startswith("=")}
