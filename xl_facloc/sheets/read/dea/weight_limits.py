"""Reading the bounds on the ratios of weights."""

import datetime
import math
import re
from collections.abc import Sequence

import numpy as np

from xl_facloc.model.dea.units import Measure, WeightLimit
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Cell, Line, Place
from xl_facloc.sheets.cells.marks import sided, unmarked
from xl_facloc.sheets.cells.names import did_you_mean, folded, key, unitless
from xl_facloc.sheets.cells.values import NOTHING, UNLIMITED, as_text, shown
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.read.table import Table
from xl_facloc.sheets.schema import LEAST_RATIO, MOST_RATIO, Field
from xl_facloc.wording import figure, listed

_ROUNDING = 1e-12
"""Limits such as 3 and =1/3 agree, though their product is not quite 1."""
_LOPSIDED = 1000
"""A limit is pointed out if it makes one measure's mean figure count this many times as much as the other's."""


def read_limits(table: Table, measures: Sequence[Measure], written: Sequence[str]) -> tuple[WeightLimit, ...]:
    """`written` are the measures' names as the DEA table has them."""
    parser, place = table.parser, table.records.names.place
    if not table.lines.keys() & {LEAST_RATIO, MOST_RATIO}:
        parser.fault(place(), "No column is headed At least or At most. Add one of those headers.")
        return ()
    ends = [table.lines[role] for role in (schema.NUMERATOR, schema.DENOMINATOR)]
    least, most = _bounds(table, LEAST_RATIO, 0, NOTHING), _bounds(table, MOST_RATIO, math.inf, NOTHING | UNLIMITED)
    limits: list[WeightLimit] = []
    greatest = np.where(np.eye(len(measures)), 1.0, math.inf)
    """The most that each ratio can be under the rows so far."""
    for k in range(table.size):
        top, bottom = (_find(parser, line, k, measures, written) for line in ends)
        if top is None or bottom is None or math.isnan(least[k] + most[k]):
            continue
        if top == bottom:
            parser.fault(ends[1].place(k), f"{shown(measures[top].name)} is on both sides. Name two measures.")
        elif least[k] > most[k]:
            text = f"At least is {figure(least[k])}, which is above At most, {figure(most[k])}. Swap them."
            parser.fault(table.lines[LEAST_RATIO].place(k), text)
        elif least[k] == 0 and most[k] == math.inf:
            parser.note(f"{place(k)}: the row has no At least or At most, so it limits nothing.")
        elif least[k] > greatest[top, bottom] * (1 + _ROUNDING) or most[k] * greatest[bottom, top] < 1 - _ROUNDING:
            is_too_high = least[k] > greatest[top, bottom]
            bound = (
                f"most {figure(greatest[top, bottom])}" if is_too_high else f"least {figure(1 / greatest[bottom, top])}"
            )
            ratio = f"{shown(measures[top].name)} to {shown(measures[bottom].name)}"
            text = f"The rows above make the ratio of {ratio} at {bound}, so this one cannot hold. Widen one of them."
            parser.fault(table.lines[LEAST_RATIO if is_too_high else MOST_RATIO].place(k), text)
        else:
            limits.append(WeightLimit(top, bottom, least[k], most[k]))
            _say_if_lopsided(parser, place(k), limits[-1], measures)
            for a, b, ratio_at_most in (top, bottom, most[k]), (bottom, top, 1 / least[k] if least[k] else math.inf):
                greatest = np.minimum(greatest, greatest[:, [a]] * ratio_at_most * greatest[[b], :])
    return tuple(limits)


def _say_if_lopsided(parser: Parser, place: Place, limit: WeightLimit, measures: Sequence[Measure]) -> None:
    """A limit of 0.2 to 5 between staff and turnover was likely meant for their importance."""
    top, bottom = measures[limit.numerator], measures[limit.denominator]
    above, below = (float(np.abs(each.high).mean()) for each in (top, bottom))
    if not (above > 0 and below > 0):
        return
    if limit.at_least * above > _LOPSIDED * below or limit.at_most * above * _LOPSIDED < below:
        slight = bottom if limit.at_least * above > below else top
        parser.assume(
            f"{place}: a weight is for one unit of its column, so this limit leaves {slight.name} next to no say. "
            f"The two would count alike at a ratio of about {below / above:.2g}."
        )


def _bounds(table: Table, role: Field, blank: float, empty: frozenset[str]) -> list[float]:
    line = table.lines.get(role)
    return [blank] * table.size if line is None else table.parser.numbers(line, role, blank, empty, _remedy).tolist()


def _remedy(cell: Cell) -> str:
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):  # as Excel makes of 1/5 and 1:5
        return "Format the cell as General, and type the ratio as 0.2, say, or as =1/5."
    if (ratio := re.fullmatch(r"(\d{1,9}) *[/:] *([1-9]\d{0,8})", as_text(cell))) is None:
        return ""
    return f"Type {int(ratio[1]) / int(ratio[2]):.6g}, or ={ratio[1]}/{ratio[2]}."


def _find(parser: Parser, line: Line, k: int, measures: Sequence[Measure], written: Sequence[str]) -> int | None:
    """A measure may be named with or without its side, its marks and its units."""
    cell, place, names = line.cells[k], line.place(k), [each.name for each in measures]
    if not parser.usable(cell, place):
        return None
    text, side = sided(as_text(cell)) or (as_text(cell), None)
    rivals = [c for c, each in enumerate(measures) if side in (None, each.is_input)]
    ways = (
        [c for c in rivals if folded(written[c]) == folded(text)],
        [c for c in rivals if key(text) in (key(names[c]), key(unmarked(written[c])))],
        [c for c in rivals if key(unmarked(text)) in (key(unmarked(written[c])), unitless(written[c]))],
    )
    found = next(filter(None, ways), []) if cell is not None else []
    if not found:
        kind = {None: "a measure", True: "an input", False: "an output"}[side]
        said = f"{as_text(line.header)} is blank." if cell is None else f"{shown(cell)} is not {kind} of DEA."
        parser.fault(place, f"{said}{did_you_mean(text, names)} Use {listed(names, most=12, last='or')}.")
    elif found[1:]:
        either = listed((f'"{"in" if measures[c].is_input else "out"}: {written[c]}"' for c in found), last="or")
        parser.fault(place, f"{shown(cell)} could be {either}. Write it in full.")
    elif measures[found[0]].ordinal:
        parser.fault(place, f"{shown(cell)} holds ranks, and each rank has a weight of its own. Delete the row.")
    else:
        return found[0]
    return None
