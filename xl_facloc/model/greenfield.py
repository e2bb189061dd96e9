"""Where sites may go that nobody has listed, and what their lanes cost."""

from dataclasses import dataclass, replace
from typing import Literal, Self

from xl_facloc.model.arrays import Floats
from xl_facloc.model.freight.tariffs import Tariff


@dataclass(frozen=True, eq=False)
class Greenfield:
    kind: Literal["customers", "towns", "anywhere"]
    places: Floats | None
    """The points that may have one site each. None for anywhere."""
    road_factor: float
    outbound: Tariff
    inbound: Tariff
    fewest: bool = False
    """Nothing prices or limits the sites, so the plan has as few as its rules allow."""

    def with_costs_times(self, factor: float) -> Self:
        outbound, inbound = (each.with_costs_times(factor) for each in (self.outbound, self.inbound))
        return replace(self, outbound=outbound, inbound=inbound)
