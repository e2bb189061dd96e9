"""What a search minimises and what it must hold, as linear measures of a plan.

Total cost, a service level and every goal but the greatest distance are such measures. The fast method needs to know
nothing else about them.
"""

import math
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.model.evaluation.checks import TOLERANCE
from xl_facloc.model.evaluation.evaluator import Evaluation

_ROUNDING = TOLERANCE / 2
"""A measure is a figure less its limit, so its parts add up to twice the size of either."""


@dataclass(frozen=True, eq=False)
class Measure:
    """A weight on each figure of a plan, and a constant."""

    fixed: float = 0
    transport: float = 0
    operating: float = 0
    """The unit costs of sites, storage and plants, and the cost of shortage, less revenue."""
    covered: float = 0
    """The quantity that is served from within the service distance."""
    per_site: Floats | float = 0
    """What each open site adds."""
    constant: float = 0
    emissions: float = 0

    def __add__(self, other: Self) -> Self:
        return type(self)(*(getattr(self, each.name) + getattr(other, each.name) for each in fields(self)))

    def __rmul__(self, factor: float) -> Self:
        return type(self)(*(factor * getattr(self, each.name) for each in fields(self)))

    def of(self, plan: Evaluation) -> float:
        return math.fsum(self._parts(plan))

    def is_within(self, plan: Evaluation) -> bool:
        """Whether it is at most zero, but for what rounding can add to a sum of such parts."""
        parts = self._parts(plan)
        return math.fsum(parts) <= _ROUNDING * sum(map(abs, parts))

    def _parts(self, plan: Evaluation) -> tuple[float, ...]:
        costs = plan.costs
        return (
            self.fixed * costs.fixed,
            self.transport * costs.transport,
            self.operating * costs.operating,
            self.covered * plan.covered if self.covered else 0,
            float(np.sum(self.per_site * plan.plan.open_sites)),
            self.constant,
            self.emissions * plan.emissions if self.emissions else 0,
        )


TOTAL_COST = Measure(fixed=1, transport=1, operating=1)


@dataclass(frozen=True, eq=False)
class Aim:
    """Minimise `objective` plus each of `misses` that is above zero, while none of `held` is above zero."""

    objective: Measure = TOTAL_COST
    misses: tuple[Measure, ...] = ()
    held: tuple[Measure, ...] = ()
    enough: float = -math.inf
    """A lower value than this is no better. It is zero for a goal."""

    @property
    def is_cost_alone(self) -> bool:
        return self.objective is TOTAL_COST and not self.misses and not self.held

    @property
    def is_thrifty(self) -> bool:
        """Whether a facility that is not needed can never help."""
        return all(min(each.fixed, each.operating) >= 0 for each in (self.objective, *self.misses, *self.held))

    def value(self, plan: Evaluation) -> float:
        return max(self.objective.of(plan) + sum(max(each.of(plan), 0) for each in self.misses), self.enough)

    def is_met(self, plan: Evaluation) -> bool:
        """Whether the value is as low as matters, but for rounding."""
        parts = self.misses or (self.objective,)
        return self.enough == 0 and all(each.is_within(plan) for each in parts)

    def allows(self, plan: Evaluation) -> bool:
        return not plan.violations and all(each.is_within(plan) for each in self.held)
