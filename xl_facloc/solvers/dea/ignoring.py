"""The units that are on the frontier only by ignoring a measure.

A weight of 0 shows little, since an efficient unit has many sets of weights to choose from. So each is scored again
with a floor under every measure's share of the weight. It ignores a measure if that costs it its place; if it has
slack there, which no weights that count it would allow; or if it makes none of an output.
"""

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.model.dea.contest import Contest
from xl_facloc.model.dea.scores import LEAST_SHARE, Ignoring, Score
from xl_facloc.model.dea.units import Units
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.dea.envelopment import standings


def ignoring(units: Units, scored: dict[int, Score], clock: Clock) -> tuple[dict[int, Ignoring], bool]:
    """By row; and whether there was time to look at all of them."""
    if units.kind == "slacks":
        return {}, True
    columns, found = units.columns, dict[int, Ignoring]()
    is_weighed = ~columns.fixed & ~columns.ordinal
    alongside = (columns.less_is_better == columns.less_is_better[:, None]) & is_weighed
    floored = np.flatnonzero(is_weighed & (alongside.sum(axis=1) > 1) & ~(units.trade_offs > 0).any(axis=0))
    floors, is_complete = _floors(units, floored, alongside[floored]), True
    for rivals in units.cohorts:
        rows = np.array(
            [row for row in rivals.tolist() if row in scored and scored[row].value == units.best], dtype=int
        )
        again = standings(Contest(units, rivals, floors=floors), rows, clock).scores if len(floored) else {}
        is_complete &= not (len(floored) and len(again) < len(rows) and clock.expired)
        for row in rows.tolist():
            is_ignored = is_weighed & (scored[row].target_and_slack(units, row)[1] > 0)
            is_ignored[floored] |= (~columns.less_is_better & (columns.favourable[row] == 0))[floored]
            worse = again[row] if row in again and again[row].value != units.best else None
            if worse is not None:
                is_ignored[floored] |= worse.trades[-len(floored) :] > 0
            if is_ignored.any():
                found[row] = Ignoring(tuple(columns.measure[is_ignored].tolist()), worse.value if worse else None)
    return found, is_complete


def _floors(units: Units, floored: Ints, alongside: Bools) -> Floats:
    """Rows by floors by columns. A measure that the user's limits already hold up has none.

    An output's share is that of its weighted value. An input's is taken at the median figure, since a unit that wastes
    a great deal of one gives it a fair weighted value with next to no weight.
    """
    data = units.columns.favourable
    median = np.array([np.median(np.abs(each[each != 0])) if each.any() else 1 for each in data.T])
    sizes = np.where(~units.columns.less_is_better & (data > 0), data, median)
    shares = np.eye(data.shape[1])[floored] - LEAST_SHARE * alongside / alongside.sum(axis=1, keepdims=True)
    return np.asarray(sizes[:, None] * shares)
