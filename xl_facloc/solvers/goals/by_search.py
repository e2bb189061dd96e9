"""Goals by the fast method: a search for each priority, all taking turns.

The first priority that is not proven gets most of the effort. The later ones keep up with it, so that the plan in hand
is a sensible one whenever the time runs out.
"""

import gc
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from xl_facloc.model.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.fast.prepare import can_be_prepared, prepare
from xl_facloc.solvers.fast.search import Search
from xl_facloc.solvers.fast.trials import SECOND
from xl_facloc.solvers.goals.levels import Level, holds
from xl_facloc.solvers.measure import Aim, Measure
from xl_facloc.solvers.mip.radius import radii

_FIRST_TURN, _LONGEST_TURN, _LATER_SHARE = SECOND, 8 * SECOND, 0.2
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

    def __init__(self, network: Network, aim: Aim, gap: float) -> None:
        self._network, self._aim, self._gap = network, aim, gap
        self._search: Search | None = None
        self.done, self.bound = False, aim.enough

    def advance(self, start: Evaluation | None, clock: Clock, effort: float) -> Evaluation | None:
        start = start and Evaluation(self._network, start.plan)
        if start is not None and self._aim.is_met(start):
            self.done = True
            return start
        if not can_be_prepared(self._network):
            self.done, self.bound = True, math.inf
            return None
        search = self._search = self._search or Search(prepare(self._network, self._aim, clock), self._gap)
        search.start_from(start)
        search.advance(clock, effort)
        self.done, self.bound = search.done, search.bound
        return search.best


class _Centre:
    """The least greatest distance, by bisection: each step looks for any plan within a radius."""

    def __init__(self, network: Network, level: Level, held: tuple[Measure, ...]) -> None:
        self._network, self._goal, self._held = network, level.goals[0], held
        self._radii, self._low = radii(network, self._goal.target), 0
        self._step: tuple[int, _Linear] | None = None
        self.done = False

    @property
    def bound(self) -> float:
        return self._goal.weight * (float(self._radii[min(self._low, len(self._radii) - 1)]) - self._goal.target)

    def advance(self, start: Evaluation | None, clock: Clock, effort: float) -> Evaluation | None:
        assert start is not None
        while self._low < (high := int(np.searchsorted(self._radii, start.greatest_distance))):
            if self._step is None or self._step[0] >= high:
                middle = (self._low + high) // 2
                self._step = (
                    middle,
                    _Linear(_within(self._network, self._radii[middle]), Aim(held=self._held), _ANY_PLAN),
                )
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
        self.best, effort = start, _FIRST_TURN
        with suppress(OutOfTimeError):
            while not self._done:
                self._round(clock, effort)
                effort = min(2 * effort, _LONGEST_TURN)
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
                effort = effort if stage.done else _LATER_SHARE * effort
            self._hold(k)

    def _stage(self, network: Network, k: int) -> _Linear | _Centre:
        held: tuple[Measure, ...] = ()
        for level, reached in zip(self._levels[:k], self._reached, strict=False):
            if level.is_centre:
                network = _within(network, level.goals[0].target + reached / level.goals[0].weight)
            else:
                held += level.held(reached)
        if k == len(self._levels):
            return _Linear(network, Aim(held=held), self._gap)
        level = self._levels[k]
        return _Centre(network, level, held) if level.is_centre else _Linear(network, level.aim(held), self._gap)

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
                self._reached[k:], self._stages[k + 1 :] = [value], []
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
