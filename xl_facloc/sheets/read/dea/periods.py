"""Reading the period of each row, and putting the periods in order of time."""

import datetime
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from xl_facloc.model.dea.units import Units
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Cell, Line
from xl_facloc.sheets.cells.names import folded
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.read.table import Table
from xl_facloc.sheets.recognise.evidence import words
from xl_facloc.wording import listed

Time = tuple[float, ...]

_YEAR = re.compile(r"(?<!\d)(?:19|20|21)\d\d(?!\d)|(?<=fy)[ ']?\d\d(?!\d)")
_DAY_ZERO, _DAYS = datetime.date(1899, 12, 30), range(29_221, 73_051)
"""From 1980 to 2099, which is past any year and quarter that are run together, as in 20254."""
_FISCAL = re.compile(r"fy|\d{4}[/-]\d")
"""Such a year need not start in January."""
_IN_A_YEAR = words.vocabulary("quarter qtr month week")
_MONTHS = {
    name: number
    for number, month in enumerate(
        "january february march april may june july august september october november december".split(), 1
    )
    for name in (month, month[:3], month[:4])
}


def with_periods(table: Table, units: Units) -> Units:
    """Each unit is spelt as in its first row."""
    parser, line = table.parser, _with_dates(table.parser, table.lines[schema.UNIT_PERIOD])
    labels = parser.labels(line, "period", unique=False)
    if not all(labels) or not all(units.names):
        return units
    counts = Counter(units.names)
    fullest_first = sorted(range(table.size), key=lambda k: -counts[units.names[k]])
    cells = _first_of_each([line.cells[k] for k in fullest_first])
    order = {folded(as_text(cell)): k for k, cell in enumerate(_in_order(parser, line, list(cells.values())))}
    spelt = _first_of_each(units.names)
    units = replace(
        units,
        names=tuple(as_text(spelt[folded(name)]) for name in units.names),
        periods=tuple(as_text(cells[each]) for each in order),
        period=tuple(order[folded(label)] for label in labels),
    )
    _check_rows(parser, units, table.records.names)
    _check_neighbours(parser, units, line)
    return units


def _with_dates(parser: Parser, line: Line) -> Line:
    """A formula is given a date as Excel's count of days."""
    days = [int(cell) for cell in line.cells if isinstance(cell, float) and cell.is_integer() and int(cell) in _DAYS]
    if line.grid.addressed or len(days) < len(line):
        return line
    dates = [_DAY_ZERO + datetime.timedelta(each) for each in days]
    parser.note(f"The periods are taken for dates, such as {dates[0]} for {days[0]}.")
    return line.holding(dates)


def _first_of_each(cells: Sequence[Cell]) -> dict[str, Cell]:
    found: dict[str, Cell] = {}
    for cell in cells:
        found.setdefault(folded(as_text(cell)), cell)
    return found


def _in_order(parser: Parser, line: Line, cells: list[Cell]) -> list[Cell]:
    """`cells` are in the order of the rows. Where their own figures leave a doubt, the order is a guess."""
    texts = [folded(as_text(cell)) for cell in cells]
    readings = ([_time(cell, day_first) for cell in cells] for day_first in (True, False))
    usable = (times for times in readings if all(times) and len(set(times)) == len(times))
    orders = [[cell for _, cell in sorted(zip(times, cells, strict=True))] for times in usable]
    is_dated = all(map(_YEAR.search, texts))
    if is_dated:
        comes_round = any(_FISCAL.search(text) and _months(text) for text in texts)
    else:
        comes_round = words.has(as_text(line.header), _IN_A_YEAR) or all(_months(e) or e[0] == "q" for e in texts)
    is_certain = (is_dated or all(isinstance(e, float) or as_text(e).isdigit() for e in cells)) and not comes_round
    if orders and orders[0] == orders[-1] and (is_certain or orders[0] == cells):
        return orders[0]
    start = orders[0].index(cells[0]) if orders else 0
    if cells in orders or (comes_round and orders and cells == orders[0][start:] + orders[0][:start]):
        order = cells
    else:
        order = orders[0] if orders else sorted(cells, key=lambda cell: _time(cell, True)[:1] if is_dated else ())
    if order[1:]:
        text = f"the periods are taken in the order {listed((shown(each) for each in order), most=12)}."
        parser.assume(f"{line.place()}: {text} If that is not the order of time, type them as dates or years.")
    return order


def _months(text: str) -> list[int]:
    return [_MONTHS[word] for word in re.findall(r"[a-z]+", text) if word in _MONTHS]


def _time(cell: Cell, day_first: bool) -> Time:
    """Its year if it has one, and then its other figures. Empty if it has none, or is no date when read this way."""
    if isinstance(cell, float):
        return (cell,)
    text = folded(as_text(cell))
    year = _YEAR.search(text)
    rest = text[: year.start()] + " " + text[year.end() :] if year else text
    months = _months(rest)
    figures = [int(each) for each in re.findall(r"\d{1,15}", rest)]
    if year is None:
        return (*figures, *months) if len(figures) < 2 else ()
    if year.start() and len(figures) == 2 and not months:
        figures = figures[::-1] if day_first else figures
        if figures[0] > _MONTHS["december"]:
            return ()
    number = int(year[0].strip(" '"))
    return (number if number > 99 else 2000 + number, *months, *figures)


def _check_rows(parser: Parser, units: Units, names: Line) -> None:
    seen: dict[tuple[str, int], int] = {}
    for k, (name, period) in enumerate(zip(units.names, units.period, strict=True)):
        if (first := seen.setdefault((name, period), k)) != k:
            said = f"The unit {shown(name)} already has a row for {shown(units.periods[period])}"
            parser.fault(names.place(k), f"{said}, in {names.place(first).cell}. Delete one, or correct its period.")


def _check_neighbours(parser: Parser, units: Units, line: Line) -> None:
    if len(units.periods) < 2:
        remedy = "Add the rows of another, or clear Malmquist."
        parser.fault(line.place(), f"Malmquist compares periods, and every row is for {units.periods[0]}. {remedy}")
        return
    present: list[set[str]] = [set() for _ in units.periods]
    for name, period in zip(units.names, units.period, strict=True):
        present[period].add(name)
    apart = next((k for k, (earlier, later) in enumerate(pairwise(present)) if not earlier & later), None)
    if apart is not None:
        said = f"No unit has rows for both {shown(units.periods[apart])} and {shown(units.periods[apart + 1])}"
        remedy = "Give each unit, and each period, the same name in all of its rows."
        parser.fault(line.place(units.period.index(apart + 1)), f"{said}, so there is no index. {remedy}")
    elif partial := [name for name, count in Counter(units.names).items() if count < len(units.periods)]:
        lacked = next(period for period, there in zip(units.periods, present, strict=True) if partial[0] not in there)
        others = f" Nor has every period a row for {listed(partial[1:])}." if partial[1:] else ""
        text = f"{line.grid.name} has no row for {shown(partial[0])} in {shown(lacked)}, so no index to or from it."
        parser.assume(f"{text}{others} If a unit is there under two names, use one.")
