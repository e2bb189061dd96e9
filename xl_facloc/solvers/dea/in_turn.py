"""The programme in HiGHS: one unit after another, each starting from the basis of the last."""

import highspy
import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.dea.programme import IMPROVING, INFEASIBLE, OPTIMAL, TIED, Batch, Programme, Solutions
from xl_facloc.solvers.mip.session import new_highs, run

_PIVOTS_A_ROW = 500
"""Figures of very different sizes can make HiGHS cycle, and it does not see the clock here."""


class InTurn:
    """The columns are the head, an artificial one, and the rivals that have joined."""

    def __init__(self, programme: Programme, width: int) -> None:
        self.programme, self.width, self.highs = programme, width, new_highs()
        self.rows = np.arange(len(programme.is_equality), dtype=np.int32)
        self.members: list[int] = []
        self.is_outside = np.ones(len(programme.rivals), dtype=bool)
        self.head, self.costs = np.zeros((width + 1, len(self.rows))), np.zeros(0)
        self.barred = -1
        self.highs.setOptionValue("presolve", "off")
        self.highs.setOptionValue("simplex_iteration_limit", _PIVOTS_A_ROW * len(self.rows))
        self.highs.setOptionValue("small_matrix_value", 1e-12)
        for side in "primal", "dual":
            self.highs.setOptionValue(f"{side}_feasibility_tolerance", programme.tolerance)
        for _ in self.rows:
            self.highs.addRow(0, 0, 0, self.rows[:0], np.zeros(0))
        self.highs.addVars(width + 1, np.zeros(width + 1), np.append(np.full(width, np.inf), 0))

    def solve(self, batch: Batch, clock: Clock) -> Solutions:
        found = Solutions.none(batch)
        for line, rhs in enumerate(batch.rhs):
            if clock.expired:
                break
            self._set_head(np.vstack([batch.head[line], self.head[-1]]))
            for row, (value, is_equality) in enumerate(zip(rhs.tolist(), self.programme.is_equality, strict=True)):
                self.highs.changeRowBounds(row, value if is_equality else -np.inf, value)
            self._bar(int(batch.barred[line]))
            self._solve_one(np.append(batch.cost[line], 0), rhs, found, line)
        return found

    def _solve_one(self, cost: Floats, rhs: Floats, found: Solutions, line: int) -> None:
        if (first := self._optimum(cost)) is None and (start := self._least_artificial(rhs)) is not None:
            if start[0][self.width] > 0.5:
                found.state[line], found.duals[line] = INFEASIBLE, start[1]
                return
            first = self._optimum(cost)
        if first is None or (values := self._most_slack(cost, *first)) is None:
            return
        used = np.argsort(-values[self.width + 1 :], kind="stable")[: len(self.rows)]
        found.state[line], found.head[line], found.duals[line] = OPTIMAL, values[: self.width], first[1]
        found.rivals[line, : len(used)] = [self.members[k] for k in used]
        found.amounts[line, : len(used)] = values[self.width + 1 + used]

    def _least_artificial(self, rhs: Floats) -> tuple[Floats, Floats] | None:
        """A column that is the right-hand side itself always gives a solution. The least of it that is needed is 0
        once enough rivals have joined, or else 1, with duals that prove that there is no other solution."""
        self._set_head(np.vstack([self.head[:-1], rhs]))
        self.highs.changeColBounds(self.width, 0, np.inf)
        least = self._optimum(np.append(np.zeros(self.width), 1))
        self.highs.changeColBounds(self.width, 0, 0)
        return least

    def _most_slack(self, cost: Floats, values: Floats, duals: Floats) -> Floats | None:
        """The second stage holds the columns that have a cost."""
        worth, is_open = self.programme.slack_worth, ~self.programme.is_equality
        if worth is None or (duals[is_open] < -TIED).all():  # a row with a price has no slack in any optimum
            return values
        rivals = -self.programme.rivals @ duals
        if self.barred >= 0:
            rivals[self.barred] = np.inf
        reduced = np.concatenate([(cost - self.head @ duals)[:-1], rivals, -duals[is_open]])
        if np.count_nonzero(reduced < TIED) <= len(self.rows):  # only the basis: there is no other optimum
            return values
        held, trades = np.flatnonzero(cost).tolist(), range(self.width - self.programme.trade_offs, self.width)
        second = self._holding(held, values, worth)
        return self._holding([*held, *trades], values, worth) if second is None and trades else second

    def _holding(self, held: list[int], values: Floats, worth: Floats) -> Floats | None:
        for column in held:
            self.highs.changeColBounds(column, values[column], values[column])
        second = self._optimum(self.head @ worth, worth)
        for column in held:
            self.highs.changeColBounds(column, 0, np.inf)
        return second and second[0]

    def _optimum(self, cost: Floats, worth: Floats | None = None) -> tuple[Floats, Floats] | None:
        """The columns' values and the duals, once no rival outside the programme would improve it."""
        highs, rivals = self.highs, self.programme.rivals
        worth = np.zeros(len(self.rows)) if worth is None else worth
        costs = np.concatenate([cost, rivals[self.members] @ worth])
        if not np.array_equal(costs, self.costs):
            highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
            self.costs = costs
        while True:
            run(highs)
            if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                highs.clearSolver()
                return None
            solution = highs.getSolution()
            duals = np.array(solution.row_dual)
            reduced = rivals @ (worth - duals) * self.is_outside
            if self.barred >= 0:
                reduced[self.barred] = 0
            if reduced[rival := int(reduced.argmin())] > IMPROVING:
                return np.array(solution.col_value), duals
            self._join(rival, float(rivals[rival] @ worth))

    def _join(self, rival: int, cost: float) -> None:
        self.highs.addCol(cost, 0, np.inf, len(self.rows), self.rows, self.programme.rivals[rival].copy())
        self.members.append(rival)
        self.costs, self.is_outside[rival] = np.append(self.costs, cost), False

    def _set_head(self, head: Floats) -> None:
        for column, row in np.argwhere(head != self.head).tolist():
            self.highs.changeCoeff(row, column, head[column, row])
        self.head = head

    def _bar(self, rival: int) -> None:
        for each, most in (self.barred, np.inf), (rival, 0):
            if each >= 0 and not self.is_outside[each]:
                self.highs.changeColBounds(self.width + 1 + self.members.index(each), 0, most)
        self.barred = rival
