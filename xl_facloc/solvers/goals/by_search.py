"""Goals by the fast method: a search for each priority, all taking turns.

The first priority that is not proven gets most of the effort. The later ones keep up with it, so that the plan in hand
is a sensible one whenever the time runs out.
"""

import gc
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from xl_facloc.model.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.model.outcome import OPTIMAL_GAP
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.fast.prepare import can_be_prepared, prepare
from xl_facloc.solvers.fast.remainder import Remainder
from xl_facloc.solvers.fast.search import Search
from xl_facloc.solvers.fast.trials import SECOND
from xl_facloc.solvers.goals.levels import Level, holds
from xl_facloc.solvers.goals.twins import Twins
from xl_facloc.solvers.measure import Aim, Measure
from xl_facloc.solvers.mip.radius import radii

_TURN, _LEAST_TURN, _LATER_SHARE = SECOND / 20, SECOND, 0.1
"""A turn grows with the root of the number of lanes. It is long beside what the later stages take to start again."""
_ANY_PLAN = 1e30
"""The gap at which a search stops at its first plan."""
_MANY_LANES = 500_000
_GRACE = 2.0
"""The seconds beyond the time limit in which the last plan's flows are set in order."""


def can_search(network: Network, levels: Sequence[Level]) -> bool:
    """The fast method leaves out builds with a facility to spare, which a goal to spend more could want."""
    if not all(level.is_centre or level.is_linear for level in levels):
        return False
    thrifty = all(level.is_centre or level.aim(()).is_thrifty for level in levels)
    return thrifty or bool((network.sites.max_facilities == 1).all())


class _Linear:
    """The search for one aim."""

    def __init__(
        self, network: Network, aim: Aim, gap: float, within: Remainder | None = None, ties: bool = False
    ) -> None:
        self._network, self._aim, self._gap, self._ties, self._within = network, aim, gap, ties, within
        self._search: Search | None = None
        self._left = within, math.inf
        self.done, self.bound = False, aim.enough

    @cached_property
    def _twins(self) -> Twins | None:
        return Twins.of(self._network, self._aim)

    def remainder(self, reached: float) -> Remainder | None:
        """Where the plans lie that do as well as this."""
        remainder, covered = self._left if self._search is None else _left_by(self._search)
        return remainder if reached <= covered else self._within

    def advance(self, start: Evaluation | None, clock: Clock, effort: float) -> Evaluation | None:
        start = start and Evaluation(self._network, start.plan)
        if start is not None and self._aim.is_met(start):
            self._finish()
            return start
        if not can_be_prepared(self._network):
            self.done, self.bound = True, math.inf
            return None
        twins, search = self._twins, self._search or self._begin(clock)
        search.start_from(twins.merged(start) if twins and start else start)
        search.advance(clock, effort, self._gap)
        if search.is_within(self._gap) and self._ties:
            search.advance(clock, search.effort)  # a closer proof leaves the next stage less to do
        self.bound = search.bound
        if search.done or search.is_within(self._gap):
            self._finish()
        return twins.parted(search.best) if twins and search.best else search.best

    def _begin(self, clock: Clock) -> Search:
        instance = prepare(self._twins.network if self._twins else self._network, self._aim, clock)
        gap = min(self._gap, OPTIMAL_GAP) if self._ties else self._gap
        self._search = Search(instance, gap, ties=self._ties, within=self._within)
        return self._search

    def _finish(self) -> None:
        if self._search is not None:
            self._left, self._search = _left_by(self._search), None
        self.done = True


def _left_by(search: Search) -> tuple[Remainder | None, float]:
    """Its remainder, and the value up to which that holds every plan."""
    plans = search.plans
    return search.remainder(), (plans.bar + plans.beyond) / 2 + search.instance.constant


class _Centre:
    """The least greatest distance, by bisection: each step looks for any plan within a radius."""

    def __init__(self, network: Network, level: Level, held: tuple[Measure, ...], within: Remainder | None) -> None:
        self._network, self._goal, self._held, self._within = network, level.goals[0], held, within
        self._radii, self._low = radii(network, self._goal.target), 0
        self._step: tuple[int, _Linear] | None = None
        self.done = False

    @property
    def bound(self) -> float:
        return self._goal.weight * (float(self._radii[min(self._low, len(self._radii) - 1)]) - self._goal.target)

    def remainder(self, reached: float) -> Remainder | None:
        return self._within

    def advance(self, start: Evaluation | None, clock: Clock, effort: float) -> Evaluation | None:
        assert start is not None
        while self._low < (high := int(np.searchsorted(self._radii, start.greatest_distance))):
            if self._step is None or self._step[0] >= high:
                middle = (self._low + high) // 2
                network = _within(self._network, self._radii[middle])
                self._step = middle, _Linear(network, Aim(held=self._held), _ANY_PLAN, self._within)
            (middle, step), plan = self._step, None
            with suppress(OutOfTimeError):
                plan = step.advance(None, clock, effort)
            if plan is None and step.bound < math.inf:
                self.done = step.done
                return start
            if plan is None:
                self._low = middle + 1
            elif plan.greatest_distance >= start.greatest_distance:  # the two radii differ only by rounding
                self._low = high
            start, self._step = plan or start, None
        self.done = True
        return start


def _within(network: Network, radius: float) -> Network:
    limit = network.rules.max_distance
    return replace(network, rules=replace(network.rules, max_distance=radius if limit is None else min(limit, radius)))


class Priorities:
    """The stages are the levels, and then the total cost."""

    def __init__(self, network: Network, levels: Sequence[Level], gap: float) -> None:
        self._network, self._levels, self._gap = network, levels, gap
        self._stages: list[_Linear | _Centre] = []
        self._reached: list[float] = []
        """What each stage but the last holds the later ones to."""
        self.best: Evaluation | None = None

    @property
    def bounds(self) -> list[float]:
        return [stage.bound for stage in self._stages] + [-math.inf] * (len(self._levels) + 1 - len(self._stages))

    @property
    def _done(self) -> bool:
        return len(self._stages) > len(self._levels) and all(stage.done for stage in self._stages)

    def solve(self, start: Evaluation, clock: Clock) -> None:
        self.best = start
        with suppress(OutOfTimeError):
            while not self._done:
                self._round(clock, max(_LEAST_TURN, _TURN * math.sqrt(self._network.lane_count)))
        if (last := len(self._stages) - 1) < len(self._levels) or not self._stages[last].done:
            self._set_flows_in_order()

    def _round(self, clock: Clock, effort: float) -> None:
        for k in range(len(self._levels) + 1):
            clock.check()
            if k == len(self._stages):
                self._stages.append(self._stage(self._network, k))
            if not (stage := self._stages[k]).done:
                title = f"Priority {self._levels[k].priority}" if k < len(self._levels) else "Total cost"
                self._take(k, stage.advance(self.best, clock.at(title), effort))
                if stage.done:
                    self._drop(after=k)  # they start again in what this one has left
                else:
                    effort *= _LATER_SHARE
            self._hold(k)

    def _stage(self, network: Network, k: int) -> _Linear | _Centre:
        held: tuple[Measure, ...] = ()
        for level, reached in zip(self._levels[:k], self._reached, strict=False):
            if level.is_centre:
                network = _within(network, level.goals[0].target + reached / level.goals[0].weight)
            else:
                held += level.held(reached)
        within = self._stages[k - 1].remainder(self._reached[k - 1]) if 0 < k <= len(self._stages) else None
        if k == len(self._levels):
            return _Linear(network, Aim(held=held), self._gap, within)
        if (level := self._levels[k]).is_centre:
            return _Centre(network, level, held, within)
        return _Linear(network, level.aim(held), self._gap, within, ties=True)

    def _take(self, k: int, plan: Evaluation | None) -> None:
        assert self.best is not None
        if plan is None:
            return
        plan = Evaluation(self._network, plan.plan)
        value = self._levels[k].shortfall if k < len(self._levels) else lambda each: each.costs.total
        if value(plan) < value(self.best) and holds(self._levels[:k], self._reached, plan):
            self.best = plan

    def _hold(self, k: int) -> None:
        """If the plan in hand does better at this level than the later stages are held to, they start again."""
        assert self.best is not None
        if k < len(self._levels):
            value, rounding = self._levels[k].shortfall(self.best), self._levels[k].rounding(self.best)
            if k == len(self._reached) or value < self._reached[k] - 10 * rounding:
                self._reached[k:] = [value]
                self._drop(after=k)

    def _drop(self, after: int) -> None:
        del self._stages[after + 1 :]
        if self._network.lane_count > _MANY_LANES:
            gc.collect()  # a search refers to itself, and holds hundreds of megabytes

    def _set_flows_in_order(self) -> None:
        """A stage that was cut short leaves flows that only it cared about. Each later one has them routed again."""
        assert self.best is not None
        clock, stages = Clock.start(_GRACE), self._stages[:]
        pinned = self._network.with_sites(self.best.plan.open_sites)
        with suppress(OutOfTimeError):
            for k in range(len(self._levels) + 1):
                if k >= len(stages) - 1 and isinstance(stage := self._stage(pinned, k), _Linear):
                    self._take(k, stage.advance(self.best, clock, 0))
                self._hold(k)
        self._stages = stages
