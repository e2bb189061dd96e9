"""Cross-efficiency: the mean of a unit's ratios of outputs to inputs under every unit's weights.

A unit may have many optimal weights. Doyle and Green's secondary aim takes those under which all the other units,
added together, have the least ratio (aggressive) or the greatest (benevolent). Any tie that is left goes to the
measures in the order of their names, so that neither the order of the table nor its units can matter.

Weights are optimal exactly where they give 0 to each *condition* that an optimal mix uses: a peer, a slack or a
trade-off. So each aim is the programme again, with those conditions free to count either way, and what its solution
uses is added to them for the next. Once they leave the weights one direction, the weights are settled.
"""

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.dea.blocks import blocks
from xl_facloc.model.dea.check import TOLERANCE
from xl_facloc.model.dea.contest import Contest
from xl_facloc.model.dea.scores import CrossAim, Score
from xl_facloc.model.dea.units import Units
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.dea.envelope import normalised, prices, typical_scale
from xl_facloc.solvers.dea.programme import INFEASIBLE, OPTIMAL, Batch, Programme
from xl_facloc.solvers.dea.solver import Solver

_USED = 1e-8
"""Less of a condition than this is rounding, where the data are of the order of 1."""


def cross_scores(units: Units, scored: dict[int, Score], aim: CrossAim, clock: Clock) -> tuple[float | None, ...]:
    """Every unit's mean needs every unit's weights, so a period has all its figures or none."""
    means: dict[int, float] = {}
    for rows in units.cohorts:
        if all(row in scored for row in rows.tolist()):
            raters = _Raters(Contest(units, rows), [scored[row] for row in rows])
            if raters.settle(aim, clock) and (found := raters.means(clock)) is not None:
                means |= dict(zip(rows.tolist(), found.tolist(), strict=True))
    return tuple(map(means.get, range(len(units.names))))


class _Raters:
    def __init__(self, contest: Contest, scores: list[Score]) -> None:
        units, rows, scale = contest.units, contest.rivals, typical_scale(contest)
        self.units, self.is_cost = units, units.columns.less_is_better
        self.data, self.merits = contest.own(rows) / scale, units.merit(np.array([each.value for each in scores]))
        self.weights = np.array([each.weights for each in scores]) * scale
        conditions = np.vstack([self.data, units.trade_offs / scale, np.eye(len(scale))])
        conditions = normalised(conditions)
        self.conditions: Floats = np.vstack([conditions, np.zeros(len(scale))])
        """The rivals, the trade-offs and the slacks. The last row, of zeros, fills up a short list of them."""
        self.solver = Solver(Programme(self.conditions[: -len(scale) - 1], np.zeros(len(scale), bool)))
        claimed, mix = contest.claimed(rows, scores) / scale, contest.mixes(rows, scores)[0] / scale
        has_slack = claimed - mix > _USED * np.abs(claimed).max(axis=1, keepdims=True)
        others = np.column_stack([np.array([each.trades for each in scores]) > 0, has_slack])
        self.used = [
            {*np.searchsorted(rows, score.peers).tolist(), *(len(rows) + np.flatnonzero(own)).tolist()}
            for score, own in zip(scores, others, strict=True)
        ]

    def settle(self, aim: CrossAim, clock: Clock) -> bool:
        """False if some unit's weights could not be."""
        names, (count, width) = [each.name.casefold() for each in self.units.measures], self.data.shape
        others = np.abs(self.data).sum(axis=0) - np.abs(self.data)
        by_name = sorted(range(width), key=lambda column: names[self.units.columns.measure[column]])
        aims = [others * ~self.is_cost * (1 if aim == "benevolent" else -1), *np.eye(width)[by_name]]
        lines = np.arange(count)
        for wanted in aims:
            lines = lines[np.linalg.matrix_rank(self._used(lines), tol=_USED) < width - 1]
            for batch in self.solver.batches(lines, clock):
                if not self._pursue(batch, np.broadcast_to(wanted, others.shape)[batch], others[batch], clock):
                    return False
            if not len(lines):
                break
        return not clock.expired

    def _used(self, lines: Ints) -> Floats:
        """Lines by conditions by columns."""
        sets = [sorted(self.used[line]) for line in lines]
        most = max(1, *map(len, sets))
        return self.conditions.take([each + [-1] * (most - len(each)) for each in sets], axis=0)

    def _pursue(self, lines: Ints, wanted: Floats, others: Floats, clock: Clock) -> bool:
        """Takes the weights that are worth most by `wanted`, with the other units' weighted inputs at 1."""
        wanted, inputs = normalised(wanted), normalised(others * self.is_cost)[:, None]
        head = np.concatenate([-inputs, inputs, -self._used(lines)], axis=1)
        cost = np.zeros(head.shape[:2])
        cost[:, :2] = 1, -1
        found = self.solver.solve(Batch(head, cost, -wanted, np.full(len(lines), -1)), clock)
        mix = np.einsum("ucr,uc->ur", head, found.head)
        mix += np.einsum("upr,up->ur", self.conditions[found.rivals], found.amounts)
        first_slack = len(self.solver.programme.rivals)
        for k in np.flatnonzero(found.state == OPTIMAL):
            slacks = first_slack + np.flatnonzero(-wanted[k] - mix[k] > _USED)
            self.used[lines[k]] |= {*found.rivals[k][found.amounts[k] > _USED].tolist(), *slacks.tolist()}
            self.weights[lines[k]] = prices(found.duals[k])
        # The aim has no optimum where the weights fall on what no other unit has, and then they rate no other.
        rates_none = (found.state == INFEASIBLE) | ((self.weights[lines] * inputs[:, 0]).sum(axis=1) == 0)
        return bool(((found.state == OPTIMAL) | rates_none).all())

    def means(self, clock: Clock) -> Floats | None:
        """None unless the weights still give each unit its score, and none more than 1. 0 over 0 is left out."""
        totals, counts = np.zeros((2, len(self.data)))
        costs, worths = (np.abs(self.data * side).T.copy() for side in (self.is_cost, ~self.is_cost))
        for block in blocks(len(self.data), costs):
            if clock.expired:
                return None
            lines = np.arange(len(self.data))[block]
            weights, itself = self.weights[block], (np.arange(len(lines)), lines)
            with np.errstate(divide="ignore", invalid="ignore"):
                ratios = (weights @ worths) / (weights @ costs)
            if (ratios > 1 + TOLERANCE).any() or (np.abs(ratios[itself] - self.merits[lines]) > TOLERANCE).any():
                return None
            ratios[itself] = self.merits[lines]
            totals += np.nansum(ratios, axis=0)
            counts += (~np.isnan(ratios)).sum(axis=0)
        return np.asarray(np.minimum(totals / counts, 1))
