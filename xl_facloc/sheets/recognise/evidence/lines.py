"""What the values of a line show: whether it holds names or figures, and whether the figures are quantities."""

import datetime
import re
from collections.abc import Iterable, Sequence
from itertools import islice, pairwise
from weakref import WeakKeyDictionary

from xl_facloc.sheets.cells import coordinates
from xl_facloc.sheets.cells.grid import Broken, Cell, Line
from xl_facloc.sheets.cells.names import folded, loose
from xl_facloc.sheets.cells.values import NO, NOTHING, UNLIMITED, YES, as_text, is_figure, readings
from xl_facloc.sheets.recognise.evidence.words import COSTS, NAMING, Strength, has, is_only, resemblance, vocabulary
from xl_facloc.sheets.schema import Field

SAMPLE = 200
"""A line is judged by this many of its first values."""
AKIN = 0.6
"""From this kinship on, two lines name the same places."""
ANY = "any"
"""In a filter, every value but a blank."""
YEARS = range(1950, 2101)
SIGNS = frozenset(["=", "==", "<=", ">=", "=<", "=>", "<", ">", "≤", "≥"])

_NO_QUANTITY = (
    NAMING
    | COSTS
    | vocabulary(
        "account acct ref reference zip zipcode postcode postal plz fips phone index unnamed rank row serial sl sr "
        "year yr fy date period price cost rate revenue margin profit percent share growth factor score rating "
        "priority distance km mile time hour altitude elevation region zone cluster group class type tier flag status "
        "lat latitude lon lng longitude coordinate capacity total sum average"
    )
)
_OF_TIMING = vocabulary(
    "from until till start end earliest latest first last open opening close closing ready lease expiry expire"
)
_COUNTED = re.compile(r"(?i)(number|no\.?|num|#) ?_?of")
_FISCAL = re.compile(r"(?i)\bFY(?= ?'?\d)")
_PLAIN = re.compile(r"[0-9]{1,15}(\.[0-9]+)?")
_POSITION = re.compile(r"(POINT ?)?[(\[]?[NSEW]? ?[-+−]?\d+[.,°]")
_keys: WeakKeyDictionary[Line, frozenset[str]] = WeakKeyDictionary()


def is_word(cell: Cell) -> bool:
    """Text that is neither a figure nor stands for the lack of one."""
    if not isinstance(cell, str) or cell in SIGNS or cell.casefold() in NOTHING | UNLIMITED:
        return False
    return not is_value(cell)


def is_value(cell: Cell) -> bool:
    """A figure, a cell that should have one, or coordinates in any form."""
    if isinstance(cell, str) and _PLAIN.fullmatch(cell):
        return True
    if (
        isinstance(cell, str)
        and _POSITION.match(cell)
        and (coordinates.pair(cell) or ("°" in cell and coordinates.angle(cell)))
    ):
        return True
    return isinstance(cell, Broken) or is_figure(cell)


def number(cell: Cell) -> float | None:
    """A figure's value, near enough to judge it by. Where the decimal mark matters, it is taken for a point."""
    if isinstance(cell, str) and (options := readings(cell)):
        return options.get(".", options.get(","))
    return cell if isinstance(cell, float) else None


def year_of(cell: Cell) -> int | None:
    """Of a year, a date, or text that has one."""
    if isinstance(cell, datetime.date):
        return cell.year
    if fiscal := re.search(r"(?i)\bFY ?'?(\d\d)\b", as_text(cell)):
        return 2000 + int(fiscal[1])
    match = re.search(r"(?<![\d,])(19|20|21)\d\d(?![\d,])", as_text(cell))
    return int(match[0]) if match and int(match[0]) in YEARS else None


def sample(line: Line) -> list[Cell]:
    head = line.taking(range(min(len(line), SAMPLE))).cells
    filled: list[Cell] = [cell for cell in head if cell is not None]
    return filled or list(islice((cell for cell in line.cells if cell is not None), SAMPLE))


def numbers(line: Line) -> list[float]:
    return [value for cell in sample(line) if (value := number(cell)) is not None]


def holds_figures(line: Line) -> bool:
    cells = sample(line)
    return sum(isinstance(cell, Broken) or is_figure(cell) for cell in cells) >= max(sum(map(is_word, cells)), 1)


def holds_words(line: Line) -> bool:
    return any(map(is_word, sample(line))) and not holds_figures(line)


def holds_flags(line: Line) -> bool:
    cells = sample(line)
    return bool(cells) and all(as_text(cell).casefold() in YES | NO for cell in cells)


def holds_labels(line: Line) -> bool:
    """Words, or whole numbers that no header calls a figure."""
    values = numbers(line)
    return holds_words(line) or (bool(values) and all(map(float.is_integer, values)) and not likeness(line))


def count_up(values: Sequence[float | None]) -> bool:
    """Whether they run 1, 2, 3 or from any other whole number."""
    first = values[0] if len(values) > 1 else None
    return first is not None and first.is_integer() and all(a is not None and b == a + 1 for a, b in pairwise(values))


def only_counts_rows(line: Line) -> bool:
    """As the column does that pandas writes first, under no header."""
    values = numbers(line)
    return as_text(line.header) in ("", "Unnamed: 0") and count_up(values) and values[0] == 0


def names_no_quantity(header: str) -> bool:
    return has(_FISCAL.sub("", _COUNTED.sub("", header)), _NO_QUANTITY)


def is_plainly_no_quantity(header: str) -> bool:
    """Such as "Account no", which unlike "Zone North" can be nobody's name."""
    return is_only(header, _NO_QUANTITY) and len(header) > 2


def not_a_quantity(line: Line) -> str | None:
    """What a column of figures is instead, if its header or its values show that it counts nothing."""
    header, cells, values = f"{line.banner} {as_text(line.header)}", sample(line), numbers(line)
    if names_no_quantity(header) or only_counts_rows(line):
        return "its header"
    if len(values) >= 3 and all(value in YEARS for value in values) and 2 * len(set(values)) <= len(values):
        return "years"
    if any(isinstance(cell, str) and re.fullmatch(r"0\d{3,}", cell) for cell in cells):
        return "codes"
    if count_up(values) and len(values) >= (3 if values[0] >= 1000 else 6):
        return "serial numbers"
    return "coordinates" if looks_like_degrees(line) else None


def looks_like_degrees(line: Line) -> bool:
    """Within ±180, and with a minus sign or more decimals than a quantity is typed with."""
    values = numbers(line)
    fine = sum(round(value, 3) != value == round(value, 8) for value in values)
    return len(values) > 2 and max(map(abs, values)) <= 180 and (min(values) < 0 or 2 * fine > len(values))


def likeness(line: Line) -> dict[Field, Strength]:
    """The roles that a line's header suggests, alone or with its banner."""
    header = as_text(line.header)
    alone, both = resemblance(header), resemblance(f"{line.banner} {header}") if line.banner else {}
    return {role: max(each[role] for each in (alone, both) if role in each) for role in alone | both}


def is_supply(line: Line) -> bool:
    """A site's capacity in the textbooks, and a source's demand in the Medford thesis."""
    return has(as_text(line.header), frozenset(["supply"]))


def keys(line: Line) -> frozenset[str]:
    """Its distinct labels, as they are compared with another line's."""
    if line not in _keys:
        _keys[line] = keys_of(line.cells)
    return _keys[line]


def keys_of(cells: Iterable[Cell]) -> frozenset[str]:
    return frozenset(loose(as_text(cell)) for cell in set(cells) if cell is not None)


def kinship(one: Line, other: Line) -> float:
    """How far two lines name the same places, from 0 to 1. Numbers must match in full, as 1, 2, 3 is everywhere."""
    shared = keys(one) & keys(other)
    fewer, more = sorted([len(keys(one)), len(keys(other))])
    if not shared:
        return 0
    return len(shared) / more if all(map(str.isdigit, shared)) else (3 * len(shared) / fewer + len(shared) / more) / 4


def akin(one: Line, other: Line) -> bool:
    return kinship(one, other) >= AKIN


def same_values(one: Line, other: Line) -> bool:
    return len(one) == len(other) and all(
        a == b or (number(a) is not None and number(a) == number(b))
        for a, b in zip(one.cells, other.cells, strict=True)
    )


def rows_with(line: Line, value: str) -> list[int]:
    """A year also matches the dates in it."""
    if value.casefold() == ANY:
        return [k for k, cell in enumerate(line.cells) if cell is not None]
    wanted = {cell for cell in set(line.cells) if folded(as_text(cell)) == folded(value) or str(year_of(cell)) == value}
    return [k for k, cell in enumerate(line.cells) if cell in wanted]


def first_repeat(lines: Sequence[Line]) -> int | None:
    """The first row that has the same names in these lines as an earlier one."""
    columns = [[spelt[cell] for cell in line.cells] for line in lines for spelt in [_spellings(line)]]
    seen: set[tuple[str, ...]] = set()
    for k, row in enumerate(zip(*columns, strict=True)):
        if row in seen and row[0]:
            return k
        seen.add(row)
    return None


def _spellings(line: Line) -> dict[Cell, str]:
    return {cell: folded(as_text(cell)) for cell in set(line.cells)}


def says_when(line: Line, periods: Line) -> bool:
    """Whether it holds periods, years or dates under a header such as "Available from" or "Lease ends"."""
    header, names = as_text(line.header), set(map(as_text, periods.cells))
    cells = [cell for cell in line.cells if cell is not None]
    is_about_time = has(header, _OF_TIMING) and not has(header, COSTS) and not holds_flags(line)
    return is_about_time and bool(cells) and all(as_text(cell) in names or year_of(cell) for cell in cells)
