"""Whether the limits on the weights can be met. Those that tie an input to an output may contradict the data."""

import numpy as np

from xl_facloc.model.dea.contest import Contest
from xl_facloc.model.dea.units import Units
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.dea.envelope import normalised, typical_scale
from xl_facloc.solvers.dea.programme import OPTIMAL, Batch, Programme
from xl_facloc.solvers.dea.solver import Solver
from xl_facloc.wording import listed


def contradiction(units: Units, clock: Clock) -> str | None:
    """Under constant returns no unit may be worth more than it costs. If one must be, then a mix of the units and the
    trade-offs makes something from nothing, and that is looked for."""
    is_cost = [each.less_is_better for each in units.measures]
    if all(is_cost[each.numerator] == is_cost[each.denominator] for each in units.limits):
        return None
    for rows in units.cohorts:
        contest = Contest(units, rows)
        columns = normalised(np.vstack([contest.own(rows), units.trade_offs]) / typical_scale(contest))
        columns = np.column_stack([columns, columns.sum(axis=1)])
        rhs = -np.eye(columns.shape[1])[-1:]
        batch = Batch(np.zeros((1, 1, rhs.size)), np.zeros((1, 1)), rhs, np.array([-1]))
        found = Solver(Programme(columns, np.zeros(rhs.size, bool))).solve(batch, clock)
        if found.state[0] == OPTIMAL:
            used = np.sort(found.rivals[0][found.amounts[0] > 0])
            names = listed((units.names[row] for row in rows[used[used < len(rows)]]), last="or")
            return (
                f"Under any weights that Weight limits allows, {names} would score more than 1 with constant returns. "
                "Loosen the limits that tie an input to an output."
            )
    return None
