"""The programme by the revised simplex method, with a whole batch of units pivoting in step.

A unit's programme has so few rows that calling a solver costs more than solving it. Here one pivot of every unit is a
few operations on arrays. The method is plain, and takes no great care over rounding: a unit whose solution does not
check is left unsolved, for HiGHS.
"""

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.model.dea.blocks import blocks
from xl_facloc.solvers.dea.programme import IMPROVING, INFEASIBLE, OPTIMAL, UNSOLVED, Batch, Programme, Solutions

_ARTIFICIAL = -1
_ZERO = 1e-9
"""No smaller entry is a pivot, and no greater error passes."""
_LEEWAY = 1e-12
"""Of the rows that are this near to blocking a step, the one with the largest pivot leaves."""
_PIVOTS_A_ROW = 15
"""A unit that needs more in one round is taken to be cycling."""


class InStep:
    def __init__(self, programme: Programme) -> None:
        self.programme, self.members = programme, np.zeros(0, int)

    def solve(self, batch: Batch) -> Solutions:
        bases, worth = _Bases(self.programme, batch), self.programme.slack_worth
        no_cost = np.zeros_like(batch.rhs)
        bases.aim(np.hstack([no_cost, np.zeros_like(batch.cost)]), is_first=True)
        self._optimise(bases)
        duals, is_infeasible = bases.duals(), bases.is_live & ~bases.are_feasible()
        bases.is_live &= ~is_infeasible
        bases.aim(np.hstack([no_cost, batch.cost]))
        self._optimise(bases)
        duals = np.where(is_infeasible[:, None], duals, bases.duals())
        if worth is not None:
            bases.aim(np.hstack([no_cost - worth, np.zeros_like(batch.cost)]), among_optima=True)
            self._optimise(bases)
        head, rivals, amounts = bases.solution()
        state = np.select([is_infeasible, bases.is_live], [INFEASIBLE, OPTIMAL], UNSOLVED)
        return Solutions(state, head, rivals, amounts, duals)

    def _optimise(self, bases: "_Bases") -> None:
        """In rounds: the best that the members allow, and then each unit's most promising rival joins them."""
        lines, everyone = np.flatnonzero(bases.is_live), np.arange(len(self.programme.rivals))
        while len(lines):
            bases.descend(lines, self.members)
            lines = bases.unsettled(lines)
            best, reduced = bases.best_rivals(lines, bases.duals(lines), everyone)
            can_gain = (reduced < IMPROVING) & ~np.isin(best, self.members)
            lines, self.members = lines[can_gain], np.union1d(self.members, best[can_gain])


class _Bases:
    """A basis for each unit. Its columns are numbered: the slacks and the head, which are its own, then the rivals."""

    def __init__(self, programme: Programme, batch: Batch) -> None:
        count, rows = batch.rhs.shape
        slacks = np.broadcast_to(np.diag(~programme.is_equality), (count, rows, rows))
        self.rivals, self.rhs, self.barred = programme.rivals, batch.rhs, batch.barred
        self.own: Floats = np.concatenate([slacks, batch.head], axis=1)
        self.basis = np.where(programme.is_equality | (batch.rhs < 0), _ARTIFICIAL, np.arange(rows))
        self.columns = np.eye(rows) * np.where(batch.rhs < 0, -1.0, 1.0)[:, None]
        """Units by places in the basis by rows; and so is the inverse."""
        self.inverse, self.values = self.columns.copy(), np.abs(batch.rhs)
        self.is_live: Bools = np.ones(count, bool)
        self.cost, self.basic_cost = np.zeros(self.own.shape[:2]), np.zeros((count, rows))
        self.is_first = True
        self.earlier: tuple[Floats, Floats] | None = None
        """The costs and the duals of the stage whose optimum must be kept."""

    def aim(self, cost: Floats, is_first: bool = False, among_optima: bool = False) -> None:
        """The first aim is to be rid of the artificial columns. The rivals never have a cost."""
        self.earlier = (self.cost, self.duals()) if among_optima else None
        self.cost, self.is_first, width = cost, is_first, cost.shape[1]
        of_own = np.take_along_axis(cost, self.basis.clip(0, width - 1), axis=1)
        self.basic_cost = np.select([self.basis == _ARTIFICIAL, self.basis < width], [float(is_first), of_own], 0)

    def duals(self, lines: Ints | slice = slice(None)) -> Floats:
        return np.asarray(np.einsum("up,upr->ur", self.basic_cost[lines], self.inverse[lines]))

    def are_feasible(self, lines: Ints | slice = slice(None)) -> Bools:
        return np.asarray((self.values[lines] * (self.basis[lines] == _ARTIFICIAL)).sum(axis=1) <= _ZERO)

    def unsettled(self, lines: Ints) -> Ints:
        """Those that may still gain by the present aim."""
        return lines[self.is_live[lines] & ~(self.is_first & self.are_feasible(lines))]

    def best_rivals(self, lines: Ints, duals: Floats, among: Ints) -> tuple[Ints, Floats]:
        """Of these rivals, whose numbers rise: each line's that may enter at the least reduced cost, and that cost."""
        best, least = np.zeros(len(lines), int), np.zeros(len(lines))
        if not len(among):
            return best, least
        rivals, itself = -self.rivals[among].T.copy(), np.searchsorted(among, self.barred[lines]) % len(among)
        is_among = among[itself] == self.barred[lines]
        for block in blocks(len(lines), rivals):
            reduced = duals[block] @ rivals
            if self.earlier is not None:
                reduced *= self.earlier[1][lines[block]] @ rivals < _ZERO
            each = np.arange(len(reduced))
            reduced[each, itself[block]] *= ~is_among[block]
            best[block] = reduced.argmin(axis=1)
            least[block] = reduced[each, best[block]]
        return among[best], least

    def descend(self, lines: Ints, members: Ints) -> None:
        width = self.own.shape[1]
        for _ in range(_PIVOTS_A_ROW * self.rhs.shape[1]):
            lines = self.unsettled(lines)
            own, duals = self.own[lines], self.duals(lines)
            of_own = self.cost[lines] - np.einsum("ucr,ur->uc", own, duals)
            if self.earlier is not None:
                of_own *= self.earlier[0][lines] - np.einsum("ucr,ur->uc", own, self.earlier[1][lines]) < _ZERO
            (rival, of_rival), least = self.best_rivals(lines, duals, members), of_own.min(axis=1)
            can_gain = np.minimum(least, of_rival) < IMPROVING
            if not len(lines := lines[can_gain]):
                return
            self._pivot(lines, np.where(least <= of_rival, of_own.argmin(axis=1), width + rival)[can_gain])
        self.is_live[lines] = False

    def _pivot(self, lines: Ints, entering: Ints) -> None:
        width, each = self.own.shape[1], np.arange(len(lines))
        is_own, own = entering < width, np.minimum(entering, width - 1)
        column = np.where(is_own[:, None], self.own[lines, own], self.rivals[np.maximum(entering - width, 0)])
        inverse, values = self.inverse[lines], self.values[lines]
        change = np.einsum("upr,ur->up", inverse, column)
        # An artificial column that is still in the basis after the first aim must stay at 0.
        push = np.where((self.basis[lines] == _ARTIFICIAL) & (not self.is_first), np.abs(change), change)
        room = np.divide(values + _LEEWAY, push, out=np.full_like(push, np.inf), where=push > _ZERO).min(axis=1)
        is_bounded = np.isfinite(room)
        leaving = np.where(values <= np.where(is_bounded, room, 0)[:, None] * push, push, 0).argmax(axis=1)
        pivot = np.where(is_bounded, change[each, leaving], 1)
        row, step = inverse[each, leaving] / pivot[:, None], np.maximum(values[each, leaving] / pivot, 0)
        inverse -= change[:, :, None] * row[:, None, :]
        values = np.maximum(values - step[:, None] * change, 0)
        inverse[each, leaving], values[each, leaving] = row, step
        self.inverse[lines], self.values[lines], self.is_live[lines] = inverse, values, is_bounded
        self.basis[lines, leaving], self.columns[lines, leaving] = entering, column
        self.basic_cost[lines, leaving] = np.where(is_own, self.cost[lines, own], 0)

    def solution(self) -> tuple[Floats, Ints, Floats]:
        """The head's values, and the rivals with theirs. Units whose basis is not as it is held to be drop out."""
        count, width, rows = self.own.shape
        for _ in range(2):  # the second pass measures what the first has left
            error = self.rhs - np.einsum("upr,up->ur", self.columns, self.values)
            self.values = self.values + np.einsum("upr,ur->up", self.inverse, error)
        dual_error = self.basic_cost - np.einsum("upr,ur->up", self.columns, self.duals())
        errors = np.hstack([np.abs(error), np.abs(dual_error), -self.values])
        self.is_live &= (errors.max(axis=1) <= _ZERO) & self.are_feasible()
        head, (line, place) = np.zeros((count, width - rows)), np.nonzero((self.basis >= rows) & (self.basis < width))
        head[line, self.basis[line, place] - rows] = self.values[line, place]
        return head, np.maximum(self.basis - width, 0), self.values * (self.basis >= width)
