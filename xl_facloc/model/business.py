"""What a business adds to a network: demand that may go unmet, who handles what, and limits on lanes."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints, matches
from xl_facloc.model.plan import Flows

EVERY_PRODUCT = -1


@dataclass(frozen=True, eq=False)
class Shortage:
    """Each array is customers by products. Any part of a demand may go unmet, under single sourcing too."""

    cost: Floats
    """Of a unit that is not delivered. Infinite where the demand must be met."""
    price: Floats
    """Earned on a unit that is delivered. Zero unless the aim is profit."""
    for_profit: bool = False

    @cached_property
    def loss(self) -> Floats:
        """All that is lost with a unit that is not delivered."""
        return self.cost + self.price

    def of_customers(self, customers: Ints) -> Self:
        return replace(self, cost=self.cost[customers], price=self.price[customers])


@dataclass(frozen=True, eq=False)
class Production:
    """Each array is sources by products. The figures hold beside a place's own, and for the place as a whole."""

    handles: Bools
    capacity: Floats
    """In units of the product."""
    unit_cost: Floats

    def of_sources(self, sources: Ints) -> Self:
        return type(self)(self.handles[sources], self.capacity[sources], self.unit_cost[sources])


@dataclass(frozen=True, eq=False)
class LaneLimits:
    """One to a position in the arrays. No two have the same lane and product."""

    source: Ints
    destination: Ints
    """A customer, or for an inbound lane a site."""
    inbound: Bools
    product: Ints
    """Or `EVERY_PRODUCT`, for all of them together."""
    least: Floats
    """It holds whatever is open, so a least above zero keeps both ends open."""
    most: Floats

    def __len__(self) -> int:
        return len(self.source)

    def products(self, count: int) -> Bools:
        """Which of so many products count towards each limit: limits by products."""
        return np.asarray((self.product[:, None] == np.arange(count)) | (self.product[:, None] == EVERY_PRODUCT))

    def members(self, inbound: bool, source: Ints, destination: Ints, product: Ints) -> tuple[Ints, Ints]:
        """Each pair of a limit and one of these lanes that counts towards it: the limit, and the lane's position."""
        own = np.flatnonzero(self.inbound == inbound)
        width = 1 + max(self.source.max(initial=0), source.max(initial=0))
        which, lane = matches(self.destination[own] * width + self.source[own], destination * width + source)
        limit = own[which]
        counts = (self.product[limit] == EVERY_PRODUCT) | (self.product[limit] == product[lane])
        return limit[counts], lane[counts]

    def carried(self, outbound: Flows, inbound: Flows, sites: int) -> Floats:
        """What counts towards each limit. `sites` is their number, after which the plants come among the sources."""
        carried = np.zeros(len(self))
        for is_inbound, flows in (False, outbound), (True, inbound):
            source = flows.origin + sites * is_inbound
            limit, lane = self.members(is_inbound, source, flows.destination, flows.product)
            np.add.at(carried, limit, flows.quantity[lane])
        return carried
