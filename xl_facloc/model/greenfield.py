"""Where sites may go that nobody has listed, and what their lanes cost."""

from dataclasses import dataclass, replace
from typing import Literal, Self

from xl_facloc.model.arrays import Floats


@dataclass(frozen=True, eq=False)
class Greenfield:
    kind: Literal["customers", "towns", "anywhere"]
    places: Floats | None
    """The points that may have one site each. None for anywhere."""
    road_factor: float
    rate: float
    """The cost of moving one unit over one unit of distance."""
    per: Floats | None = None
    """Customers by one: what the cost of a delivery is divided by, where it is for a whole demand."""
    fewest: bool = False
    """Nothing prices or limits the sites, so the plan has as few as its rules allow."""

    def with_costs_times(self, factor: float) -> Self:
        return replace(self, rate=self.rate * factor)
