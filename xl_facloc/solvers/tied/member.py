"""One network of a bundle as the fast method sees it: its bound at given prices, and its plan with given openings.

Each source is in one *state*: open in one of a few ways that mean the same in every network of its group, or shut,
which comes last. A *pick* is a state for each source. Costs here have the instance's constant in them.
"""

import math
from collections import deque
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.outcome import OPTIMAL_GAP
from xl_facloc.model.plan import Plan
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.arrays import CLOSED, FREE, OPEN, Decisions
from xl_facloc.solvers.fast.bounds import PATIENT, Ascent, Lagrangian, full_prices
from xl_facloc.solvers.fast.instance import SHUT, Instance
from xl_facloc.solvers.fast.kernels.work import Work
from xl_facloc.solvers.fast.plans import Plans
from xl_facloc.solvers.fast.search import Search
from xl_facloc.solvers.fast.trials import SECOND, Trials

_ROUNDS, _STEP = 40, 0.5
_MOST_CLIMBS, _REACH, _FLAT = 8, 0.01, 0.001
"""A pick is bounded by climbs that aim a share of the cost higher, until one gains less than a smaller share."""
_FIRST_EFFORT, _GROWTH = SECOND // 20, 3
"""Of a search for the best plan with one pick. Each further search has so many times more."""
_ESTIMATES = 100
"""The latest so many are kept."""


class Estimate(NamedTuple):
    """No pick costs less than the constant and the values of its states, which are sources by states."""

    constant: float
    values: Floats


@dataclass(eq=False)
class Known:
    """What is known of a pick in one network."""

    bound: float
    prices: NDArray[np.floating] | None = None
    choice: Ints | None = None
    """These two are the relaxation's, and are kept until a plan has been sought."""
    cost: float = math.inf
    plan: Plan | None = None
    searches: int = 0
    is_final: bool = False


class Member:
    def __init__(self, instance: Instance, sources: Ints, ways: Ints, states: int) -> None:
        """`sources` has the source of each place, or -1 if it is not tied. `ways` has the state of each option."""
        self.instance, self._work, self.effort = instance, Work.of(instance.arrays), 0
        self._shape = len(instance.network.sources), states
        self._places = np.flatnonzero(sources >= 0)
        self._sources = sources[self._places]
        self._options = np.flatnonzero(sources[instance.place] >= 0)
        self._cells = (sources[instance.place] * states + ways)[self._options]
        arrays = instance.arrays
        self._fixed = arrays.options.fixed.copy()
        self._charged = replace(instance, arrays=arrays._replace(options=arrays.options._replace(fixed=self._fixed)))
        self.known: dict[bytes, Known] = {}
        self._estimates: deque[Estimate] = deque(maxlen=_ESTIMATES)
        self.estimated = 0

    @cached_property
    def possible(self) -> Bools:
        """Sources by states."""
        (state, allowed, _), possible = self.instance.decisions, np.zeros(self._shape, dtype=bool)
        possible.flat[self._cells[allowed[self._options]]] = True
        possible[:, -1] = True
        possible[self._sources, -1] = state[self._places] != OPEN
        return possible

    def decisions(self, allowed: Bools, number: Ints | None = None) -> Decisions:
        """From the states that are allowed. What is not tied is open wherever it may be, as that costs nothing."""
        instance = self.instance
        options, may_shut = instance.decisions.allowed.copy(), np.zeros(len(instance.decisions.state), dtype=bool)
        options[self._options] &= allowed.flat[self._cells]
        may_shut[self._places] = allowed[self._sources, -1]
        may_open = np.logical_or.reduceat(options, instance.arrays.options.first[:-1])
        decisions = Decisions(np.where(may_open, np.where(may_shut, FREE, OPEN), CLOSED).astype(np.int8), options)
        if number is None:
            return decisions
        others = int((may_open[: instance.sites] & (instance.source >= len(instance.network.sites))).sum())
        return decisions._replace(number=(int(number[0]) + others, int(number[1]) + others))

    def first_prices(self, allowed: Bools, charges: Floats, clock: Clock) -> Floats:
        decisions = self.decisions(allowed)
        probes = [Ascent(self.instance, decisions, full_prices(self.instance, share), 1.0) for share in (1, 0)]
        for probe in probes:
            self.climb(probe, charges, _ROUNDS, math.inf, clock)
        best = Ascent(self.instance, decisions, max(probes, key=lambda each: each.bound).prices, 1.0, PATIENT)
        self.climb(best, charges, 3 * _ROUNDS, math.inf, clock)
        return best.prices

    def climb(self, ascent: Ascent, charges: Floats, rounds: int, target: float, clock: Clock) -> float:
        """A bound on the cost plus the charges, which are sources by states. Infinite if there is no plan."""
        instance, charged = self.instance, charges.flat[self._cells]
        self._fixed[self._options] = instance.arrays.options.fixed[self._options] + charged
        lagrangian, ceiling = Lagrangian(self._charged, self._work, clock), instance.dearest + np.abs(charged).sum()
        ascent.bound = -math.inf
        lagrangian.climb(ascent, rounds, ceiling, min(target - instance.constant, ceiling))
        self.effort += lagrangian.effort
        return math.inf if ascent.bound >= ceiling else ascent.bound + instance.constant

    def usage(self, ascent: Ascent) -> Floats:
        """How often each source was lately in each state."""
        usage = np.bincount(self._cells, ascent.point.usage[self._options], math.prod(self._shape)).reshape(self._shape)
        usage[:, -1] = 1 - usage.sum(axis=1)
        return np.asarray(usage, dtype=float)

    def values(self) -> Floats:
        """What each state added to the latest bound, or would have. It means nothing for one that was not allowed."""
        worth = np.full(self._shape, np.inf)
        np.minimum.at(worth.reshape(-1), self._cells, self._work.values.option[self._options])
        return np.where(np.isfinite(worth), worth, 0.0)

    def penalties(self, ascent: Ascent) -> Floats:
        """What the latest bound rises by, at least, with any one source in a given state."""
        point, least = ascent.point, np.full(self._shape, np.inf)
        np.minimum.at(least.reshape(-1), self._cells, point.if_used[self._options])
        least[:, -1] = ascent.bound
        least[self._sources, -1] = np.where(point.chosen, point.flipped, ascent.bound)[self._places]
        return np.asarray(np.maximum(least - ascent.bound, 0))

    def holds(self, pick: Ints) -> bool:
        """Whether the counts and the total capacities can be in order."""
        if pick.tobytes() in self.known:
            return True
        allowed = np.flatnonzero(self._decided(pick).allowed)
        largest = np.full(len(self.instance.decisions.state), SHUT)
        largest[self.instance.place[allowed]] = allowed
        return self.instance.allows(largest)

    def _decided(self, pick: Ints) -> Decisions:
        return self.decisions(pick[:, None] == np.arange(self._shape[1]))

    def bounded(self, pick: Ints, prices: NDArray[np.floating], clock: Clock) -> Known:
        """With a bound at least."""
        if (key := pick.tobytes()) not in self.known:
            ascent, free = Ascent(self.instance, self._decided(pick), prices, _STEP), np.zeros(self._shape)
            bound = self.climb(ascent, free, 1, math.inf, clock)
            for turn in range(_MOST_CLIMBS if bound < math.inf else 0):
                size, before = abs(bound - self.instance.constant) + self.instance.typical, bound
                bound = max(bound, self.climb(ascent, free, _ROUNDS, bound + _REACH * size, clock))
                if bound == math.inf or (turn and bound - before < _FLAT * size):
                    break
            self.known[key] = Known(bound, ascent.prices.astype(np.float32), ascent.choice, is_final=bound == math.inf)
            self.estimate(ascent.prices, clock)
        return self.known[key]

    def likely(self, pick: Ints) -> float:
        """Its cost once a plan has been sought, and until then its bound or its best estimate."""
        if (known := self.known.get(pick.tobytes())) is not None:
            return known.cost if known.prices is None else known.bound
        cells = np.arange(len(pick)) * self._shape[1] + pick
        return max((each.constant + float(each.values.take(cells).sum()) for each in self._estimates), default=-1e300)

    def estimate(self, prices: NDArray[np.floating], clock: Clock) -> None:
        """Learns what each state is worth at these multipliers."""
        instance, values = self.instance, self._work.values
        ascent = Ascent(instance, self._undecided, prices, _STEP)
        if (bound := self.climb(ascent, np.zeros(self._shape), 1, math.inf, clock)) == math.inf:
            return
        of_options = np.where(self._undecided.allowed, values.option, np.inf)
        untied = np.delete(np.minimum.reduceat(of_options, instance.arrays.options.first[:-1]), self._places)
        constant = bound - values.parts.sum() + untied[np.isfinite(untied)].sum()
        self._estimates.append(Estimate(float(constant), self.values() * self.possible))
        self.estimated += 1

    def estimates_since(self, count: int) -> list[Estimate]:
        return list(self._estimates)[-(self.estimated - count) :] if self.estimated > count else []

    @cached_property
    def _undecided(self) -> Decisions:
        return self.decisions(self.possible)

    def pick_of(self, plan: Plan) -> Ints:
        choice, pick = self.instance.choice(Evaluation(self.instance.network, plan)), np.full(self._shape[0], -1)
        sources, ways = np.divmod(self._cells[np.isin(self._options, choice)], self._shape[1])
        pick[sources] = ways
        return np.asarray(pick % self._shape[1])

    def planned(self, pick: Ints, gap: float, clock: Clock) -> None:
        """Seeks a plan for a pick that is bounded, unless that has been done."""
        known, decisions = self.known[pick.tobytes()], self._decided(pick)
        if known.prices is None or known.choice is None or known.is_final:
            return
        trials = Trials(plans := Plans(self.instance, gap), self._work, clock)
        bound = trials.offer(known.choice, known.prices.astype(np.float64))
        self.effort += trials.effort
        prices, known.prices, known.choice = known.prices, None, None
        if decisions.allowed.sum() == (decisions.state == OPEN).sum():
            bound = math.inf if bound >= self.instance.dearest else bound + self.instance.constant
            known.bound, known.is_final = max(known.bound, bound), bound == math.inf
        self._keep(known, plans)
        if known.bound == math.inf:
            self._learn_why_not(Ascent(self.instance, decisions, prices, 1.0), clock)

    def _learn_why_not(self, ascent: Ascent, clock: Clock) -> None:
        """The bound on a pick that has no plan rises without end, and its multipliers then tell against the like."""
        self.climb(ascent, np.zeros(self._shape), 2 * _ROUNDS, math.inf, clock)
        self.estimate(ascent.prices, clock)

    def refine(self, pick: Ints, gap: float, clock: Clock) -> None:
        """Searches harder among the sizes, and the assignments of whole lots, that a pick leaves open."""
        known = self.known[pick.tobytes()]
        search = Search(replace(self.instance, decisions=self._decided(pick)), gap)
        if known.plan is not None:
            search.start_from(Evaluation(self.instance.network, known.plan))
        search.advance(clock.quiet, _FIRST_EFFORT * _GROWTH**known.searches)
        self.effort += search.effort
        known.bound, known.is_final = max(known.bound, search.bound), search.done
        known.searches += 1
        self._keep(known, search.plans)

    @staticmethod
    def _keep(known: Known, plans: Plans) -> None:
        if plans.best is not None and (cost := plans.best.evaluation.costs.total) < known.cost:
            known.cost, known.plan = cost, plans.best.evaluation.plan
        known.is_final |= known.cost - known.bound <= (min(plans.gap, OPTIMAL_GAP) + 1e-10) * abs(known.cost) < math.inf
