"""No delivery goes further than the maximum distance. The model needs no constraint: longer lanes are not usable."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from xl_facloc.model.arrays import Bools
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.geography import within
from xl_facloc.model.network import Network
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.mip.programme import Expression
from xl_facloc.solvers.mip.radius import least_radius, reach
from xl_facloc.solvers.rules.base import Cause, Move, Obstacle, Rule
from xl_facloc.solvers.rules.draft import Draft
from xl_facloc.wording import figure, listed, rounded_up

if TYPE_CHECKING:
    from xl_facloc.solvers.mip.solver import Mip

UNKNOWN = 2
"""A lane of unknown length counts as overrunning this many times as far as the longest known one."""


class MaximumDistance(Rule):
    built_in = True

    def in_force(self) -> bool:
        return self.network.rules.max_distance is not None and self.network.lanes.distance is not None

    @property
    def _limit(self) -> float:
        assert self.network.rules.max_distance is not None
        return self.network.rules.max_distance

    def too_far(self) -> tuple[Bools, float]:
        """The customers that only this rule strands, and the maximum distance that would reach them all."""
        needed = reach(self.lifted())
        customers = self.network.stranded & np.isfinite(needed)
        return customers, float(needed[customers].max(initial=0))

    def obstacles(self) -> Iterator[Obstacle]:
        if not self.in_force() or not self.network.stranded.any():
            return
        customers, needed = self.too_far()
        if customers.any():
            sentence = (
                f"No site is within the maximum distance of {figure(self._limit)} of "
                f"{named_customers(self.network, customers)}. A maximum distance of {rounded_up(needed)} would "
                "reach every one."
            )
            yield Cause.REACH, sentence

    def lifted(self) -> Network:
        return replace(self.network, rules=replace(self.network.rules, max_distance=None))

    @cached_property
    def _longest_overrun(self) -> float:
        known = (block.distance[np.isfinite(block.distance)] for block in self.network.blocks())
        return max(max(float(distance.max(initial=0)) for distance in known) - self._limit, 0) or 1.0

    @property
    def scale(self) -> float:
        return self._longest_overrun * self.network.total_demand

    def overruns(self, model: Draft) -> Iterator[Expression]:
        yield model.delivered(np.clip(model.lanes.distance - self._limit, 0, UNKNOWN * self._longest_overrun))

    def closest(self, plan: Evaluation, lifted: "Mip", clock: Clock) -> Evaluation:
        """The overrun is a sum over the deliveries, but the limit must move as far as the longest."""
        return least_radius(lifted, clock, plan)[0]

    def moves(self, plan: Evaluation) -> Iterator[Move]:
        if not within(np.array(plan.greatest_distance), self._limit):
            yield Move("Maximum distance", None, self._limit, plan.greatest_distance)


def named_customers(network: Network, chosen: Bools) -> str:
    return listed([network.customers[i] for i in np.flatnonzero(chosen)], most=20)
