"""The mixed-integer model as the rules see it while they add to it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.geography import within
from xl_facloc.model.network import Network
from xl_facloc.solvers.mip.programme import Expression, Programme, Variable, total, weighted


@dataclass(frozen=True, eq=False)
class LaneList:
    """The lanes that could carry some demand, one to a position in the arrays: by customer, source and product."""

    customer: Ints
    source: Ints
    product: Ints
    quantity: Floats
    """The customer's demand for the product."""
    cost: Floats
    """Per unit."""
    distance: Floats
    """Infinite where it is not known."""

    @classmethod
    def of(cls, network: Network) -> Self:
        i, j, p = network.usable_lanes
        return cls(i, j, p, network.demand[i, p], network.lanes.cost_of(i, j, p), network.lanes.distance_of(i, j))


@dataclass(frozen=True, eq=False)
class Lot:
    """Demand that is shared out as one: a customer's for one product, or for all of them if it is indivisible."""

    name: str
    customer: int
    product: int | None
    shares: list[Variable]
    """The ways to meet it, which must add up to 1. A rule may add another."""


class Draft:
    def __init__(self, network: Network, tight: bool) -> None:
        self.network, self.tight, self.programme, self.lanes = network, tight, Programme(), LaneList.of(network)
        self.wanted: Floats = network.demand.sum(axis=0)
        """All the demand for each product."""
        self.suffix = [f" {name}" for name in network.products] or [""]
        """What each product adds to the name of a variable or a constraint."""

        # A rule may change these four in `prepare`. The first three are by source, and the last by customer.
        self.may_open = np.ones(len(network.sources), dtype=bool)
        self.must_open = np.zeros(len(network.sources), dtype=bool)
        self.tied = np.ones(len(network.sources), dtype=bool)
        """Whether each of a source's shares has a constraint of its own, that it is at most the opening."""
        self.indivisible = np.zeros(len(network.customers), dtype=bool)

        self.site_open: list[Variable] = []
        self.plant_open: list[Variable] = []
        self.shares: list[Variable] = []
        """For each lane, the share of its quantity that it carries."""
        self.shipped: dict[int, list[Expression]] = {}
        """What each site that may open sends of each product."""
        self.made: list[list[Expression]] = []
        """What each plant sends of each product, to customers and to sites."""

        # A rule may change or add to these.
        self.units: list[Variable] = []
        """How many times each site pays its own fixed cost and has its own capacity. At first, its opening."""
        self.facilities_at: list[list[Variable]] = []
        """The variables that add up to the number of facilities at each site. At first, its opening."""
        self.inbound: dict[tuple[int, int, int], Expression] = {}
        """The quantity that a site receives, by site, plant and product."""
        self.fixed: list[Expression] = []
        self.transport: list[Expression] = []
        self.operating: list[Expression] = []
        self.emitted: list[Callable[[], Expression]] = []
        """Each makes a part of the emissions, which few models need."""

    @property
    def sent(self) -> dict[int, list[Expression]]:
        """`shipped` and `made` together, by source."""
        return self.shipped | dict(enumerate(self.made, start=len(self.network.sites)))

    @property
    def inbound_lanes(self) -> Ints:
        """The keys of `inbound` as three rows."""
        return np.array(list(self.inbound), dtype=np.int64).reshape(-1, 3).T

    def emissions(self) -> Expression:
        return total(part() for part in self.emitted)

    def lanes_from(self, source: int) -> Ints:
        return np.flatnonzero(self.lanes.source == source)

    def delivered(self, weight: Floats) -> Expression:
        """The quantity delivered, weighted by lane."""
        return weighted(weight * self.lanes.quantity, self.shares)

    def covered(self) -> Expression:
        """The quantity delivered from within the service distance."""
        return self.delivered(within(self.lanes.distance, self.network.rules.service_distance or 0).astype(float))
