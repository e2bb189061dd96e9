"""Local search: shuts one place, opens or rebuilds another, or both, over any run of periods.

Each bound that a network has had is a linear estimate, never too high, of its cost with any other pick. The move that
looks best by those is tried next, and trying it adds an estimate. So most moves are never tried.
"""

import itertools
import math

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.tied.dual import Prices
from xl_facloc.solvers.tied.member import Estimate
from xl_facloc.solvers.tied.offers import Offers

_UNKNOWN = -1e30
"""The estimate of a network that has had no bound."""
_SLIGHT = 1e-6
"""A move must save this share of the cost."""
_MOST_CELLS = 2_000_000
"""Of the table of moves. Beyond it, only runs that start at the first period or end at the last are tried."""


def descend(offers: Offers, picks: Ints, useful: Bools, prices: Prices, effort: float, clock: Clock) -> Ints | None:
    """Moves to better picks among the useful states. Gives the last, unless the effort is spent while there are more.

    It goes by the networks' bounds, and finds flows only where it ends. If those cost more, it goes back to where it
    was best. From picks that have no plan, any move is a step forward.
    """
    until, path = offers.effort + effort, [picks]
    offers.bounded(picks, prices, math.inf, clock)
    while True:
        values = [offers.value(each) for each in path]
        picks, value = path[int(np.argmin(values))], min(values)
        picks, is_spent = picks if value < math.inf else path[-1], offers.effort > until
        if not is_spent and (better := _better(offers, picks, value, useful, prices, until, clock)) is not None:
            path.append(better)
        elif value == math.inf:
            return None
        elif offers.priced(picks, prices, math.inf, clock) <= min(map(offers.value, path)):
            return None if offers.effort > until else picks
        elif offers.value(picks) == value:
            return None


def _better(
    offers: Offers, picks: Ints, value: float, useful: Bools, prices: Prices, until: float, clock: Clock
) -> Ints | None:
    moves, bar = _Moves(offers, picks, useful), value - _SLIGHT * offers.found.gross - 1e-9 * min(abs(value), 1e300)
    while offers.effort <= until and (other := moves.best_below(bar)) is not None:
        if offers.bounded(other, prices, bar, clock):
            return other
    return None


class _Moves:
    """A table by run of groups, source to shut, and state to take. The last of each of those two is to do nothing."""

    def __init__(self, offers: Offers, picks: Ints, useful: Bools) -> None:
        self._offers, self._picks, self._shut = offers, picks, useful.shape[2] - 1
        self._leaving = np.flatnonzero(((picks != self._shut) & useful[:, :, -1]).any(axis=0))
        is_new = useful & (picks[:, :, None] != np.arange(self._shut + 1))
        self._entering, self._way = np.nonzero(is_new[:, :, :-1].sum(axis=0))
        shape, groups = (len(self._leaving) + 1, len(self._entering) + 1), len(picks)
        runs = list(itertools.combinations(range(groups + 1), 2))
        if len(runs) * math.prod(shape) * len(offers.bundle.scenarios) > _MOST_CELLS:
            runs = [(first, stop) for first, stop in runs if first == 0 or stop == groups]
        self._runs = np.array(runs)
        self._costs = np.full((len(offers.members), *shape), _UNKNOWN)
        self._seen = [0] * len(offers.members)
        self._changes = self._of_changes()
        self._left = np.ones((len(runs), *shape), dtype=bool)
        self._left[:, -1, -1] = False
        self._left[:, :-1, :-1] &= self._leaving[:, None] != self._entering
        for k, (first, stop) in enumerate(runs):  # a run that could be shorter at either end is the same move twice
            self._left[k] &= self._matters(first) & self._matters(stop - 1)
            self._left[k, :-1] &= useful[first:stop, self._leaving, -1:].all(axis=0)
            self._left[k, :, :-1] &= useful[first:stop, self._entering, self._way].all(axis=0)

    def _matters(self, g: int) -> Bools:
        shuts = np.append(self._picks[g, self._leaving] != self._shut, False)
        return np.asarray(shuts[:, None] | np.append(self._picks[g, self._entering] != self._way, False))

    def _of_changes(self) -> Floats:
        """What the changes cost after each move: scenarios by the table."""
        bundle, is_open = self._offers.bundle, self._picks != self._shut
        now, tables = bundle.cost_of_changes(is_open), []
        for first, stop in self._runs:
            within = ((first <= np.arange(len(is_open))) & (np.arange(len(is_open)) < stop))[:, None]
            shut, opened = (bundle.cost_of_changes(each) - now for each in (is_open & ~within, is_open | within))
            shut, opened = (
                np.pad(each, ((0, 0), (0, 1))) for each in (shut[:, self._leaving], opened[:, self._entering])
            )
            tables.append(now.sum(axis=1)[:, None, None] + shut[:, :, None] + opened[:, None, :])
        return np.stack(tables, axis=1)

    def _learn(self, n: int, estimate: Estimate) -> None:
        pick = self._picks[self._offers.bundle.group[n]]
        now = estimate.values[np.arange(len(pick)), pick]
        shut = np.append(-now[self._leaving], 0)
        taken = np.append(estimate.values[self._entering, self._way] - now[self._entering], 0)
        np.maximum(self._costs[n], estimate.constant + now.sum() + shut[:, None] + taken, out=self._costs[n])

    def best_below(self, value: float) -> Ints | None:
        """Each move is given once."""
        offers, bundle = self._offers, self._offers.bundle
        for n, member in enumerate(offers.members):
            for estimate in member.estimates_since(self._seen[n]):
                self._learn(n, estimate)
            self._seen[n] = member.estimated
        known = np.array(offers.likely(self._picks))[:, None, None]
        known = np.where(np.isfinite(known), known, self._costs[:, -1:, -1:])
        by_group = np.zeros((len(bundle.scenarios), len(self._picks) + 1, *self._costs.shape[1:]))
        for n, weight in enumerate(bundle.weights.ravel()):
            by_group[bundle.scenario[n], bundle.group[n] + 1] += weight * (self._costs[n] - known[n])
        sums = by_group.cumsum(axis=1)
        totals = (bundle.weights * known.reshape(bundle.weights.shape)).sum(axis=1)[:, None, None, None]
        totals = totals + sums[:, self._runs[:, 1]] - sums[:, self._runs[:, 0]] + self._changes
        values = np.where(self._left, offers.aim.value(bundle, totals), np.inf)
        for cell in np.argsort(values, axis=None, kind="stable")[: np.count_nonzero(values < value)].tolist():
            self._left.flat[cell] = False
            run, leaving, entering = np.unravel_index(cell, values.shape)
            picks, groups = self._picks.copy(), slice(*self._runs[run])
            picks[groups, self._leaving[leaving : leaving + 1]] = self._shut
            picks[groups, self._entering[entering : entering + 1]] = self._way[entering : entering + 1]
            if offers.allows(picks):
                return picks
        return None
