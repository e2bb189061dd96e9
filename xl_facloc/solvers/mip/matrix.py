"""A linear model as arrays, and its solution."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints

_ROUNDING, _REFUTED = 1e-12, 1e-6
"""The shares of an objective that are put down to rounding, and to a solver's tolerances."""


@dataclass(frozen=True, eq=False)
class Rows:
    """Constraints `lower ≤ A·x ≤ upper`, with A as (row, column, value) entries."""

    row: Ints
    column: Ints
    value: Floats
    lower: Floats
    upper: Floats

    def __len__(self) -> int:
        return len(self.lower)

    def __add__(self, other: "Rows") -> "Rows":
        return Rows(
            np.concatenate([self.row, other.row + len(self)]),
            np.concatenate([self.column, other.column]),
            np.concatenate([self.value, other.value]),
            np.concatenate([self.lower, other.lower]),
            np.concatenate([self.upper, other.upper]),
        )


@dataclass(frozen=True, eq=False)
class Matrix:
    """Minimise `cost·x + offset` over `lower ≤ x ≤ upper` and the rows."""

    cost: Floats
    offset: float
    lower: Floats
    upper: Floats
    integer: Bools
    rows: Rows

    def objective(self, values: Floats) -> float:
        return float(self.cost @ values) + self.offset

    def with_columns_at(self, columns: Ints, values: Floats) -> Self:
        """What is left to decide once these columns have these values. They cost nothing in it."""
        cost, lower, upper, integer = self.cost.copy(), self.lower.copy(), self.upper.copy(), self.integer.copy()
        lower[columns] = upper[columns] = values
        cost[columns], integer[columns] = 0, False
        return replace(self, cost=cost, lower=lower, upper=upper, integer=integer)

    def with_integers_at(self, values: Floats) -> Self:
        """The linear programme that is left once the whole-number decisions are made."""
        whole = np.round(values)
        lower, upper = np.where(self.integer, whole, self.lower), np.where(self.integer, whole, self.upper)
        return replace(self, lower=lower, upper=upper, integer=np.zeros_like(self.integer))


@dataclass(frozen=True, eq=False)
class Solution:
    values: Floats | None
    objective: float
    bound: float
    """Infinite when the model is infeasible."""
    duals: Floats | None = None
    """For a linear programme: the worth of one more unit of each row's limit."""

    def is_within(self, gap: float) -> bool:
        return self.values is not None and self.objective - self.bound <= (gap + _ROUNDING) * abs(self.objective)

    def merged(self, later: "Solution") -> "Solution":
        """The better values and the better bound of two solves of one model. A tie goes to the later, and a bound
        that the other's values refute is dropped."""
        better = self if self.objective + _ROUNDING * abs(self.objective) < later.objective else later
        bounds = (each.bound for each in (self, later))
        sound = (bound for bound in bounds if bound <= better.objective + _REFUTED * abs(better.objective))
        return replace(better, bound=min(max(sound, default=-math.inf), better.objective))

    def below(self, cutoff: float) -> "Solution":
        """What is left of a search that passed over all that costs `cutoff` or more."""
        bound = min(self.bound, cutoff)
        return replace(self, bound=bound) if self.objective < cutoff else Solution(None, math.inf, bound)


NOTHING = Solution(None, math.inf, -math.inf)
