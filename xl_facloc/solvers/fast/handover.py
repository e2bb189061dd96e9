"""When a search should stop, and leave the rest to HiGHS."""

import math

import numpy as np

from xl_facloc.solvers.fast.bounds import Ascent
from xl_facloc.solvers.fast.instance import SHUT, Lanes
from xl_facloc.solvers.fast.linear import promising_lanes
from xl_facloc.solvers.fast.plans import Plans
from xl_facloc.solvers.fast.trials import SECOND

_PLANLESS, _SMALL = 3 * SECOND, 20_000
"""With no plan after this effort, HiGHS gets a network of so few lanes, and may prove that it has none."""
_PER_LANE, _STALLED = 20_000, 0.8
"""From this effort for each lane on, a search has stalled if twice the effort leaves this share of its gap."""
_SMALL_FOR_SIZES, _FEW_LANES = 3000, 100_000
_STUCK = 1e-6
"""Subgradient steps do not close a smaller gap than this."""
_MANY_OPEN = 25


class Handover:
    def __init__(self, plans: Plans) -> None:
        self._plans, self._lanes = plans, len(plans.instance.arrays.by_site.lot)
        self._checkpoint, self._earlier_gap = _PER_LANE * self._lanes, math.inf

    def is_due(self, effort: int, bound: float) -> bool:
        """Whether the mixed-integer model of the whole network would do better."""
        plans, instance = self._plans, self._plans.instance
        if not plans.kept:
            return effort > _PLANLESS and self._lanes <= _SMALL
        # HiGHS's cuts are good at sizes where there are few lanes, and it has the rules that are stated loosely here.
        has_sizes = len(instance.place) > len(instance.decisions.state)
        suits = has_sizes and self._lanes <= (_SMALL_FOR_SIZES if instance.terms.exact else _FEW_LANES)
        if not suits or plans.wanted > 1 or effort < self._checkpoint:
            return False
        earlier, self._earlier_gap, self._checkpoint = self._earlier_gap, plans.cost - bound, 2 * effort
        return self._earlier_gap > _STALLED * earlier

    def is_stuck(self, bound: float) -> bool:
        plans = self._plans
        return plans.wanted == 1 and plans.instance.arrays.complete and plans.cost - bound < _STUCK * abs(plans.cost)

    def lanes_left(self, root: Ascent, bound: float) -> Lanes | None:
        """Without capacities: the lanes that a better plan could use, if HiGHS would be quicker on them.

        With many sites open, a problem falls into regions whose gaps multiply the tree. HiGHS's cuts close them.
        """
        plans, instance, stuck = self._plans, self._plans.instance, self.is_stuck(bound)
        if plans.best is None or plans.wanted > 1 or instance.arrays.capacitated or not instance.arrays.complete:
            return None
        if not stuck and np.count_nonzero(plans.best.choice != SHUT) < _MANY_OPEN:
            return None
        lanes = promising_lanes(instance, root.prices, root.point.if_used, plans.cost)
        return lanes if stuck or len(lanes.lot) <= _FEW_LANES else None
