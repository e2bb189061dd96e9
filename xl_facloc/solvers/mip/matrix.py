"""A linear model as arrays, and its solution."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints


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

    def below(self, cutoff: float) -> "Solution":
        """What is left of a search that passed over all that costs `cutoff` or more."""
        bound = min(self.bound, cutoff)
        return replace(self, bound=bound) if self.objective < cutoff else Solution(None, math.inf, bound)


NOTHING = Solution(None, math.inf, -math.inf)
