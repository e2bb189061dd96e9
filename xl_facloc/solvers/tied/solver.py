"""The quickest way to a proven course for the size of bundle, or the mixed-integer model if that is asked for.

A small bundle goes to HiGHS. A large one goes to the search by prices, and whatever that leaves unproven to HiGHS.
Until the fast method is compiled, or if it cannot take some rule, the networks are first solved apart.
"""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from xl_facloc.model.network import Network
from xl_facloc.model.outcome import Found
from xl_facloc.model.problem import Problem
from xl_facloc.model.tied import Tied
from xl_facloc.model.timeline import Course
from xl_facloc.solvers import best
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.tied import apart
from xl_facloc.solvers.tied.bundle import Bundle, Wish
from xl_facloc.solvers.tied.stack import Stack
from xl_facloc.solvers.tied.tidy import tidied, with_cheapest_flows
from xl_facloc.wording import figure

ANY_COURSE = 1e30
"""The gap that any course is within."""
_SLIGHT = 1e-3
"""A network with less than this share of the weight may be run badly within the gap."""
_MOST_MIP_LANES = 200_000
"""In all the networks. With more, HiGHS does not get past the linear relaxation in minutes."""
_GRACE = 0.5
"""Seconds that finishing a course may take after the time is up."""


class Solver:
    """A bundle's models, made when first needed and then searched as often as asked."""

    def __init__(self, bundle: Bundle, problem: Problem) -> None:
        """Only the problem's method, solver and repeats are used."""
        self.bundle, self._problem = bundle, problem
        self._repeats = problem.repeats * len(bundle.networks)
        self._stack: Stack | None = None

    @cached_property
    def _is_large(self) -> bool:
        return self._problem.method != "mip" and any(best.is_large(each, self._repeats) for each in self.bundle.agreed)

    def best(self, wish: Wish, clock: Clock, gap: float, start: Course | None = None) -> Tied:
        found = wish.found(start)
        with suppress(OutOfTimeError):
            clock.check()
            if self._is_large:
                found = self._apart(wish, clock, gap, found)
            if not found.settled(gap) and (not self._is_large or self._fits_mip):
                found = self._stacked(wish, clock, gap, found)
        if found.best is None or wish.barred:
            return found
        return replace(found, best=tidied(self.bundle, found.best))

    @property
    def _fits_mip(self) -> bool:
        return sum(each.lane_count for each in self.bundle.agreed) <= _MOST_MIP_LANES

    def _stacked(self, wish: Wish, clock: Clock, gap: float, known: Tied) -> Tied:
        bundle = self.bundle
        self._stack = self._stack or Stack.of(bundle, clock)
        found = known.merged(self._stack.best(wish, clock, gap, known.best, self._problem.solver))
        slight = np.flatnonzero((bundle.shares <= _SLIGHT * bundle.shares.sum()) | bool(wish.own)).tolist()
        if found.best is None or not slight:
            return found
        extra = Clock.start(clock.left + _GRACE)
        return replace(found, best=with_cheapest_flows(bundle, found.best, slight, extra, gap))

    def _apart(self, wish: Wish, clock: Clock, gap: float, found: Tied) -> Tied:
        def solve(network: Network, turn: Clock) -> Found:
            return best.Best(network, turn, gap / 2, self._repeats).cheapest(turn)

        own, bound = apart.each_alone(self.bundle, solve, clock.share(0.4))
        found = found.merged(wish.found(None, wish.from_expected(self.bundle, bound)))
        turn = clock.share(0.5) if found.best else clock
        for course in () if bound == math.inf else apart.borrowed(self.bundle, wish, own, turn, min(gap, 0.01)):
            found = found.merged(course)
            clock.tell(f"best {figure(found.value)}")
            if found.settled(gap):
                break
        return found
