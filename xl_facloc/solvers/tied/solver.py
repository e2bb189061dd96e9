"""The quickest way to a proven course for the size of bundle, or the mixed-integer model if that is asked for.

A small bundle goes to HiGHS. A large one goes to the search by prices, and whatever that leaves unproven to HiGHS.
Until the fast method is compiled, or if it cannot take some rule, the networks are first solved apart.
"""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from xl_facloc.model.evaluation.tied import Tied
from xl_facloc.model.evaluation.timeline import Course
from xl_facloc.model.network import Network
from xl_facloc.model.outcome import Outcome
from xl_facloc.model.problem import Problem
from xl_facloc.solvers import best
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.fast.compiling import compiler
from xl_facloc.solvers.fast.prepare import can_be_prepared
from xl_facloc.solvers.tied import apart
from xl_facloc.solvers.tied.bundle import Bundle, TiedAim
from xl_facloc.solvers.tied.conflicts import too_far_apart
from xl_facloc.solvers.tied.idle import with_cheapest_flows, without_idle_places
from xl_facloc.solvers.tied.stack import Stack, can_be_stacked

if TYPE_CHECKING:
    from xl_facloc.solvers.tied.search import Search

_STACKED = 4
"""HiGHS is the quicker on a stack with up to so many times the lanes that make one network large."""
_SLIGHT = 1e-3
"""A network with less than this share of the weight may be run badly within the gap."""
_FEW_LANES, _PATIENCE = 3000, 1.0
"""With so few in all, HiGHS takes over after so many seconds' work."""
_WARM_SHARE, _WARM_GAP = 0.3, 0.015
_GRACE = 0.5
"""Seconds that finishing a course may take after the time is up."""


class Solver:
    """A bundle's models, made when first needed and then searched as often as asked."""

    def __init__(self, bundle: Bundle, problem: Problem) -> None:
        """Only the problem's method, solver and repeats are used."""
        self.bundle, self._problem = bundle, problem
        self._repeats = problem.repeats * len(bundle.networks)
        self._stack: Stack | None = None
        self._search: Search | None = None

    @cached_property
    def _is_large(self) -> bool:
        together = math.ceil(len(self.bundle.networks) / _STACKED)
        return self._problem.method != "mip" and any(best.is_large(each, together) for each in self.bundle.agreed)

    def best(self, aim: TiedAim, clock: Clock, gap: float, start: Course | None = None) -> Tied:
        found = aim.found(start)
        with suppress(OutOfTimeError):
            clock.check()
            if too_far_apart(self.bundle):
                return aim.found(None, math.inf)
            if self._is_large and not self._is_searched(aim):
                found = self._meanwhile(aim, clock, gap, found)
            if self._is_large and self._is_searched(aim) and not aim.is_met(found, gap):
                found = self._searched(aim, clock, gap, found)
            if not aim.is_met(found, gap) and (not self._is_large or can_be_stacked(self.bundle)):
                found = self._stacked(aim, clock, gap, found)
        return (
            found
            if found.best is None or aim.barred
            else replace(found, best=without_idle_places(self.bundle, found.best))
        )

    def _is_tied(self, aim: TiedAim) -> bool:
        """Periods that nothing ties are solved once they are solved apart."""
        bundle = self.bundle
        return bool(aim.barred or aim.own or bundle.changes.any() or len(bundle.groups) < len(bundle.networks))

    def _suits_the_search(self, aim: TiedAim) -> bool:
        return self._is_tied(aim) and bool(self.bundle.group_shares.all()) and self._can_be_prepared

    @cached_property
    def _can_be_prepared(self) -> bool:
        return all(map(can_be_prepared, self.bundle.agreed))

    def _is_searched(self, aim: TiedAim) -> bool:
        return self._suits_the_search(aim) and compiler.ready()

    def _searched(self, aim: TiedAim, clock: Clock, gap: float, found: Tied) -> Tied:
        from xl_facloc.solvers.fast.trials import SECOND
        from xl_facloc.solvers.tied.search import Search

        self._search = self._search or Search(self.bundle, clock)
        effort = _PATIENCE * SECOND if self.bundle.lane_count <= _FEW_LANES else math.inf
        if aim.own:  # the worst regret has ridges on which a local search sticks, and the cheapest course is near
            turn = clock.share(_WARM_SHARE).at("Solving")
            cheap = self._search.best(TiedAim(), turn, max(gap, _WARM_GAP), TiedAim().found(found.best), effort)
            found = found.merged(aim.found(cheap.best, aim.from_expected(self.bundle, cheap.bound)))
        return self._search.best(aim, clock, gap, found, effort)

    def _meanwhile(self, aim: TiedAim, clock: Clock, gap: float, found: Tied) -> Tied:
        """While the fast method is being compiled, this ends as soon as it is."""
        if not (self._suits_the_search(aim) and compiler.is_compiling()):
            return self._apart(aim, clock, gap, found)
        clock.tell(compiler.ANNOUNCEMENT)
        turn = clock.until(compiler.ready)
        with suppress(OutOfTimeError):
            found = self._apart(aim, turn, gap, found)
            if can_be_stacked(self.bundle) and not aim.is_met(found, gap):
                found = self._stacked(aim, turn, gap, found)
        if not aim.is_met(found, gap):
            compiler.awaited(turn)
        return found

    def _stacked(self, aim: TiedAim, clock: Clock, gap: float, known: Tied) -> Tied:
        bundle = self.bundle
        self._stack = self._stack or Stack.of(bundle, clock)
        found = known.merged(self._stack.best(aim, clock, gap, known.best, self._problem.solver))
        slight = np.flatnonzero((bundle.shares <= _SLIGHT * bundle.shares.sum()) | bool(aim.own)).tolist()
        if found.best is None or not slight:
            return found
        extra = Clock.start(clock.left + _GRACE)
        return replace(found, best=with_cheapest_flows(bundle, found.best, slight, extra, gap))

    def _apart(self, aim: TiedAim, clock: Clock, gap: float, found: Tied) -> Tied:
        def solve(network: Network, turn: Clock) -> Outcome:
            own = best.Best(network, turn, gap / 2, self._repeats).cheapest(turn)
            return Outcome(own.status, own)

        is_all = not self._is_tied(aim)
        if found.best is None and (course := apart.like_the_busiest(self.bundle, aim, clock.share(0.8))):
            found = found.merged(course)
            clock.tell_best(found.value)
        if aim.is_met(found, gap):
            return found
        alone, bound = apart.each_alone(self.bundle, solve, clock.share(1 if is_all else 0.4))
        own = [each.found for each in alone]
        found = found.merged(aim.found(None, aim.from_expected(self.bundle, bound)))
        turn = clock.share(0.5) if found.best else clock
        for course in () if bound == math.inf else apart.borrowed(self.bundle, aim, own, turn):
            found = found.merged(course)
            clock.tell_best(found.value)
            if aim.is_met(found, gap):
                break
        return found
