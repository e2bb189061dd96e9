"""The parts of a plan's cost."""

from dataclasses import astuple, dataclass
from functools import cached_property


@dataclass(frozen=True)
class Costs:
    site_fixed: float
    site_operating: float
    storage_fixed: float
    storage_operating: float
    plant_fixed: float
    production: float
    inbound: float
    outbound: float
    revenue: float
    """That of facility types. Negative, so that the parts add up to the total."""
    shortage: float
    sales: float
    """At the customers' prices. Negative too."""

    @cached_property
    def total(self) -> float:
        return float(sum(astuple(self)))

    @property
    def gross(self) -> float:
        """The size of the parts, by which a rounding error in the total is judged."""
        return float(sum(map(abs, astuple(self))))

    @property
    def fixed(self) -> float:
        return self.site_fixed + self.storage_fixed + self.plant_fixed

    @property
    def transport(self) -> float:
        return self.inbound + self.outbound

    @property
    def operating(self) -> float:
        """All that is neither fixed nor transport."""
        handling = self.site_operating + self.storage_operating + self.production
        return handling + self.revenue + self.shortage + self.sales

    @property
    def storage(self) -> float:
        return self.storage_fixed + self.storage_operating

    @property
    def warehouses(self) -> float:
        return self.site_fixed + self.site_operating + self.storage + self.revenue

    @property
    def plants(self) -> float:
        return self.plant_fixed + self.production
