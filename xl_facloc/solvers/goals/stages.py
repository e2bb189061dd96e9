"""The search for one priority, which can be paused and taken up again."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TypeAlias

import numpy as np

from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.evaluation.proof import ANY_PLAN
from xl_facloc.model.network import Network
from xl_facloc.model.outcome import OPTIMAL_GAP
from xl_facloc.solvers.aggregation import Aggregation
from xl_facloc.solvers.aim import Aim, Measure
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.fast.prepare import can_be_prepared, prepare
from xl_facloc.solvers.fast.remainder import Remainder
from xl_facloc.solvers.fast.search import Search
from xl_facloc.solvers.fast.trials import SECOND
from xl_facloc.solvers.goals.levels import Level
from xl_facloc.solvers.mip.radius import radii
from xl_facloc.solvers.rules.registry import without
from xl_facloc.solvers.rules.single_sourcing import SingleSourcing

_SPLIT_SHARE, _PACKING = 0.9, SECOND // 2
"""The search with split lots leaves some of the time, and its sites get this effort to take whole ones."""


class LinearStage:
    """The search for one aim."""

    def __init__(
        self, network: Network, aim: Aim, gap: float, within: Remainder | None = None, ties: bool = False
    ) -> None:
        self._network, self._aim, self._gap, self._ties, self._within = network, aim, gap, ties, within
        self._search: Search | None = None
        self._left, self._covered = within, math.inf
        self.done, self.bound = False, aim.enough

    @cached_property
    def _groups(self) -> Aggregation | None:
        return Aggregation.of(self._network, self._aim)

    def covers(self, reached: float) -> bool:
        """Whether it has kept track of all the plans that do as well as this."""
        return reached <= self._covered

    def remainder(self, reached: float) -> Remainder | None:
        """Where those plans lie."""
        if not self.covers(reached):
            return self._within
        return self._left if self._search is None else self._search.remainder()

    def advance(self, start: Evaluation | None, clock: Clock, effort: float) -> Evaluation | None:
        start = start and Evaluation(self._network, start.plan)
        if start is not None and self._aim.is_met(start):
            self._finish()
            return start
        if not can_be_prepared(self._network):
            self.done, self.bound = True, math.inf
            return None
        groups, search = self._groups, self._search or self._begin(clock)
        search.start_from(groups.merged(start) if groups and start else start)
        search.advance(clock, effort, self._gap)
        if search.is_within(self._gap) and self._ties:
            search.advance(clock, search.effort)  # a closer proof leaves the next stage less to do
        self.bound = search.bound
        self._covered = (search.plans.bar + search.plans.beyond) / 2 + search.instance.constant
        if search.done or search.is_within(self._gap):
            self._finish()
        return groups.parted(search.best) if groups and search.best else search.best

    def _begin(self, clock: Clock) -> Search:
        instance = prepare(self._groups.network if self._groups else self._network, self._aim, clock)
        gap = min(self._gap, OPTIMAL_GAP) if self._ties else self._gap
        self._search = Search(instance, gap, ties=self._ties, within=self._within)
        return self._search

    def _finish(self) -> None:
        if self._search is not None:
            self._left, self._search = self._search.remainder(), None
        self.done = True


class WholeStage:
    """Under single sourcing, for an aim that merges customers once lots may be split. That far smaller search goes
    first: its bound holds here too, and its sites can often do as well with whole lots."""

    def __init__(self, network: Network, aim: Aim, gap: float, within: Remainder | None, ties: bool) -> None:
        self._network, self._aim, self._gap = network, aim, gap
        self._split = LinearStage(without(network, [SingleSourcing]), aim, gap, within, ties)
        self._whole, self._tried = LinearStage(network, aim, gap, within, ties), b""
        self.done = False

    @staticmethod
    def suits(network: Network, aim: Aim) -> bool:
        return network.rules.single_sourcing and Aggregation.can_merge(without(network, [SingleSourcing]), aim)

    @property
    def bound(self) -> float:
        return max(self._split.bound, self._whole.bound)

    def remainder(self, reached: float) -> Remainder | None:
        return (self._split if self._split.covers(reached) else self._whole).remainder(reached)

    def advance(self, start: Evaluation | None, clock: Clock, effort: float) -> Evaluation | None:
        assert start is not None
        if not self._split.done:
            start = self._at_its_sites(self._split.advance(start, clock.share(_SPLIT_SHARE), effort), start, clock)
            value = self._aim.value(start)
            self.done = self._aim.is_met(start) or value - self.bound <= self._gap * abs(value)
        if self.done or not self._split.done:
            return start
        plan, self.done = self._whole.advance(start, clock, effort), self._whole.done
        return plan

    def _at_its_sites(self, split: Evaluation | None, start: Evaluation, clock: Clock) -> Evaluation:
        if split is None or self._tried == (tried := split.plan.open_sites.tobytes()):
            return start
        self._tried, pinned = tried, self._network.with_sites(split.plan.open_sites)
        quiet = clock.quiet  # its bounds are not the whole problem's
        plan = LinearStage(pinned, self._aim, min(self._gap, OPTIMAL_GAP)).advance(None, quiet, _PACKING)
        return start if plan is None else min(start, Evaluation(self._network, plan.plan), key=self._aim.value)


class CentreStage:
    """The least greatest distance, by bisection: each step looks for any plan within a radius."""

    def __init__(self, network: Network, level: Level, held: tuple[Measure, ...], within: Remainder | None) -> None:
        self._network, self._goal, self._held, self._within = network, level.goals[0], held, within
        self._radii, self._low = radii(network, self._goal.target), 0
        self._step: tuple[int, LinearStage] | None = None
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
                network = within_reach(self._network, self._radii[middle])
                self._step = middle, LinearStage(network, Aim(held=self._held), ANY_PLAN, self._within)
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


Stage: TypeAlias = LinearStage | WholeStage | CentreStage


def within_reach(network: Network, radius: float) -> Network:
    limit = network.rules.max_distance
    return replace(network, rules=replace(network.rules, max_distance=radius if limit is None else min(limit, radius)))
