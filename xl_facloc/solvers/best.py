"""The method `best`: the quickest way to a proven optimum for the kind and size of network.

A small network goes to HiGHS. A large one goes to the fast method, and whatever that leaves unproven to HiGHS. While
the fast method is being compiled, a coarse model gives a plan and HiGHS works from there.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from xl_facloc.model.arrays import Bools
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.evaluation.proof import ANY_PLAN
from xl_facloc.model.network import Network
from xl_facloc.model.outcome import Found
from xl_facloc.solvers.aim import Aim
from xl_facloc.solvers.cheapest_routes import Routes, plants_are_free
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.existence import any_plan
from xl_facloc.solvers.explain.big_m import finer_gap
from xl_facloc.solvers.fast.coarse import coarse_plan
from xl_facloc.solvers.fast.compiling import compiler
from xl_facloc.solvers.fast.instance import Instance
from xl_facloc.solvers.fast.linear import Linear
from xl_facloc.solvers.fast.prepare import can_be_prepared, is_separable, is_unlimited, prepare
from xl_facloc.solvers.mip.solver import Mip
from xl_facloc.solvers.tie_breaks import without_idle

if TYPE_CHECKING:
    from xl_facloc.solvers.fast.search import Search

LARGE = {"separable": 5000, "capacitated": 2500, "plants": 1000, "whole": 400}
"""From this many lanes on, compiled code saves more than it takes to load."""
_MOST_MIP_LANES = 1_000_000
"""The mixed-integer model of more would take gigabytes, and prove nothing."""
_PATIENCE = 1.0
"""The seconds' work after which a search that has no plan gets help."""


def is_large(network: Network, repeats: int = 1) -> bool:
    """`repeats` is the number of solves like this one, which share the time to load."""
    kind = "whole" if network.rules.single_sourcing else "capacitated" if plants_are_free(network) else "plants"
    return network.lane_count * repeats >= LARGE["separable" if is_separable(network) else kind]


def fits_mip(network: Network) -> bool:
    return network.lane_count <= _MOST_MIP_LANES


class Best:
    """Answers as `Mip` does."""

    def __init__(self, network: Network, clock: Clock, gap: float, repeats: int = 1) -> None:
        self.network, self.gap, self._clock, self._repeats = network, gap, clock, repeats
        self._mip = Mip(network, clock, gap, lean=True)
        self._searches: dict[int | None, Search] = {}
        """By the number of sites that was asked for."""
        self._asked: set[int | None] = set()
        """Those for which HiGHS has been asked whether there is any plan."""
        self._refines = gap < 1
        """Whether it goes on to the gap that `finer_gap` gives."""

    @cached_property
    def is_large(self) -> bool:
        return can_be_prepared(self.network) and is_large(self.network, self._repeats)

    @property
    def is_compiled(self) -> bool:
        """Whether the fast method is what solves it."""
        return self.is_large and compiler.ready()

    @cached_property
    def _instance(self) -> Instance:
        return prepare(self.network, Aim(), self._clock)

    @cached_property
    def _linear(self) -> Linear:
        return Linear(self._instance, self.gap)

    def until_compiled(self, clock: Clock) -> Clock:
        """A clock for a stopgap. It also runs out when the fast method becomes ready."""
        if not self.is_large or compiler.ready() or not compiler.is_compiling():
            return clock
        clock.tell(compiler.ANNOUNCEMENT)
        return clock.until(compiler.ready)

    def is_paused(self, count: int | None) -> bool:
        """Whether the latest solve for this count stopped only for want of effort."""
        return count in self._searches and not self._searches[count].done

    def cheapest(
        self, clock: Clock, start: Evaluation | None = None, count: int | None = None, sites: Bools | None = None,
        effort: float = math.inf,
    ) -> Found:  # fmt: skip
        """`effort` pauses the fast method after about so many seconds' work, counted in lanes, until the next call."""
        if sites is not None:
            return self._at(sites, clock).merged(Found(start))
        found = Found(start)
        with suppress(OutOfTimeError):
            clock.check()
            if self.is_large and not self.is_compiled:
                found = self._meanwhile(clock, found, count)
            if self.is_compiled and not found.settled(self.gap):
                found = found.merged(self._searched(clock, found.best, count, effort))
                if not (found.settled(self.gap) or clock.expired or self.is_paused(count)):
                    found = found.merged(self._remainder(clock, found, count))
            elif not self.is_large:
                found = found.merged(self._by_highs(clock, start, count))
        if self._refines and effort == math.inf and (finer := finer_gap(found, self.gap)):
            closer = Best(self.network, self._clock, finer, self._repeats)
            closer._refines = False
            found = found.merged(closer.cheapest(clock, found.best, count))
        return Found(found.best and without_idle(found.best, keep_sites=count is not None), found.bound)

    def first_plan(self, clock: Clock) -> Found:
        """A good plan, as soon as there is one."""
        found = Found()
        with suppress(OutOfTimeError):
            found = (
                self._searched(clock, None, None, 0) if self.is_compiled else Found(coarse_plan(self._instance, clock))
            )
        if found.status != "no-solution":
            return found
        return Best(self.network, clock, 1, self._repeats).cheapest(clock)

    def ranked(self, clock: Clock, start: Evaluation | None, wanted: int) -> list[Found] | None:
        """The best distinct plans in order, from one search. None where the fast method cannot tell them all apart."""
        network = self.network
        if not self.is_compiled or (network.sites.max_facilities > 1).any():
            return None
        if not self._instance.terms.exact or (self._instance.terms.whole and self._instance.arrays.capacitated):
            return None
        from xl_facloc.solvers.fast.search import Search

        search = Search(self._instance, self.gap, wanted)
        search.start_from(start)
        search.advance(clock)
        plans = [each.evaluation for each in search.plans.kept]
        listed = [Found(plan, min(search.bound, plan.costs.total)) for plan in plans]
        return listed if len(listed) == wanted else [*listed, Found(None, search.bound)]

    def _searched(self, clock: Clock, start: Evaluation | None, count: int | None, effort: float) -> Found:
        from xl_facloc.solvers.fast.search import Search
        from xl_facloc.solvers.fast.trials import SECOND

        if count not in self._searches:
            others = [other for other in self._searches if other is not None and self._searches[other].plans.kept]
            like = self._searches[min(others, key=lambda other: abs(other - count))] if count and others else None
            self._searches[count] = Search(self._instance.with_count(count), self.gap, like=like)
        search = self._searches[count]
        search.start_from(start)
        until = search.effort + effort * SECOND
        if search.best is None and count not in self._asked:
            search.advance(clock, min(until, _PATIENCE * SECOND) - search.effort, ANY_PLAN)
            if search.best is None and search.effort >= _PATIENCE * SECOND and not (search.done or clock.expired):
                self._asked.add(count)
                plan, impossible = any_plan(self.network, clock.share(0.5), count)
                if impossible:
                    return Found(None, math.inf)
                if plan is not None:
                    search.try_places_of(plan, clock)
        search.advance(clock, until - search.effort)
        return Found(search.best, search.bound)

    def _meanwhile(self, clock: Clock, found: Found, count: int | None) -> Found:
        turn = self.until_compiled(clock)
        with suppress(OutOfTimeError):
            if found.best is None:
                found = Found(coarse_plan(self._instance.with_count(count), turn))
            if fits_mip(self.network):
                return found.merged(self._by_highs(turn, found.best, count))
        compiler.awaited(turn)
        return found

    def _by_highs(self, clock: Clock, start: Evaluation | None, count: int | None) -> Found:
        if not (can_be_prepared(self.network) and is_unlimited(self.network)):
            return self._mip.cheapest(clock, start, count)
        if is_separable(self.network):
            return self._linear.cheapest(clock, start, count)
        found = self._linear.cheapest(clock.share(0.5), start, count)
        return found if found.settled(self.gap) else found.merged(self._mip.cheapest(clock, found.best, count))

    def _at(self, sites: Bools, clock: Clock) -> Found:
        network = self.network
        if (network.kept_open[: len(sites)] & ~sites).any() or (sites & ~network.openable).any():
            return Found(None, np.inf)
        if int(sites.sum()) not in network.site_range:
            return Found(None, np.inf)
        if is_separable(network):
            plan = Routes(network).cheapest(sites)
            return Found(plan, np.inf if plan is None else plan.costs.total)
        return self._own(Best(network.with_sites(sites), clock, self.gap, self._repeats).cheapest(clock))

    def _remainder(self, clock: Clock, found: Found, count: int | None) -> Found:
        """The mixed-integer model, without the sites that no better plan can use."""
        network, (useful, floor) = self.network, self._searches[count].useful_sites()
        useful |= network.sites.forced_open | (found.best is not None and found.best.plan.open_sites)
        smaller = replace(network, sites=replace(network.sites, forced_closed=network.sites.forced_closed | ~useful))
        if not fits_mip(smaller):
            return Found()
        start = found.best and Evaluation(smaller, found.best.plan)
        rest = self._own(Mip(smaller, clock, self.gap).cheapest(clock, start, count))
        return Found(rest.best, min(rest.bound, floor))

    def _own(self, found: Found) -> Found:
        """What was found in a narrower network, checked in this one."""
        return Found(found.best and Evaluation(self.network, found.best.plan), found.bound)


Solver: TypeAlias = Callable[[Network, Clock, float], Best | Mip]
