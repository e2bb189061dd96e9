"""How a status and a gap follow from a plan's cost and a bound."""

import math
from abc import ABC, abstractmethod
from typing import Literal

from xl_facloc.errors import VerificationError

Status = Literal["optimal", "feasible", "infeasible", "no-solution"]

OPTIMAL_GAP = 1e-4
ANY_PLAN = 1e30
"""The gap that any plan is within, even with no bound."""


class Proof(ABC):
    bound: float

    @property
    @abstractmethod
    def cost(self) -> float:
        """Infinite if there is no plan."""

    @property
    @abstractmethod
    def gross(self) -> float:
        """The size of the cost's parts, by which a rounding error is judged."""

    @property
    def shortfall(self) -> float:
        """What a better plan could save, at most."""
        return self.cost - self.bound

    def check(self, bound: float, cost: float) -> None:
        if bound > cost + 1e-6 * self.gross + 1e-9:
            raise VerificationError(f"The solver's bound, {bound}, is above the cost of a plan, {cost}.")

    @property
    def gap(self) -> float:
        """The share of the plan's cost that a better plan could save, at most."""
        if self.cost == math.inf:
            return math.inf
        if self.shortfall <= 1e-10 * self.gross + 1e-12:
            return 0.0
        return self.shortfall / self.size if self.size else math.inf

    @property
    def size(self) -> float:
        """What the gap is a share of."""
        return abs(self.cost)

    @property
    def status(self) -> Status:
        if self.cost == math.inf:
            return "infeasible" if self.bound == math.inf else "no-solution"
        return "optimal" if self.gap <= OPTIMAL_GAP else "feasible"

    def settled(self, gap: float) -> bool:
        """Whether there is nothing left to search for, at the gap that was asked for."""
        return self.bound == math.inf or self.gap <= gap
