"""Text within Excel's limits. A file that passes one gets an offer of repair, and a live workbook refuses it."""

from collections.abc import Iterable
from itertools import count

LONGEST_CELL = 32_767
LONGEST_HEADER = 255
"""Of a table's column, and of a chart's series or title."""
MOST_SERIES = 255
_CUT_SHORT = " … (cut short)"


def length(text: str) -> int:
    """As Excel counts, for which an emoji is two characters."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def start_of(text: str, most: int) -> str:
    """As much as fits, without splitting a character."""
    return text.encode("utf-16-le", "surrogatepass")[: 2 * most].decode("utf-16-le", "ignore")


def for_a_cell(text: str) -> str:
    if len(text) <= LONGEST_CELL // 2 or length(text) <= LONGEST_CELL:
        return text
    return start_of(text, LONGEST_CELL - len(_CUT_SHORT)) + _CUT_SHORT


def for_a_header(text: str, most: int = LONGEST_HEADER) -> str:
    return text if length(text) <= most else start_of(text, most - 1) + "…"


def in_pieces(text: str, most: int) -> list[str]:
    """Each fits, and ends at a space if it has one."""
    pieces = []
    while length(text) > most:
        piece = start_of(text, most + 1).rpartition(" ")[0] or start_of(text, most)
        pieces.append(piece)
        text = text[len(piece) :].lstrip(" ")
    return [*pieces, text]


def distinct_headers(names: Iterable[str], most: int = LONGEST_HEADER) -> list[str]:
    """Excel takes two names that differ only in case for one, so the second gets a number. The others stay."""
    cut = [for_a_header(name, most) for name in names]
    reserved, given = {name.casefold() for name in cut}, dict[str, str]()
    for name in cut:
        if name.casefold() in given:
            numbered = (for_a_header(name, most - len(f" ({n})")) + f" ({n})" for n in count(2))
            name = next(each for each in numbered if each.casefold() not in reserved and each.casefold() not in given)
        given[name.casefold()] = name
    return list(given.values())
