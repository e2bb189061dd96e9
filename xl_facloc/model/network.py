"""The one network that every location model is a case of.

Goods go from plants through sites to customers, or from a plant straight to a customer. A *source* is whatever
can serve a customer: the sites in order, then the plants. An infinite cost means that there is no lane.

There may be too many lanes to hold at once. So look up given lanes in `Network.lanes`, and walk `Network.blocks` for
all of them.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.model.business import EVERY_PRODUCT, LaneLimits, Production, Shortage
from xl_facloc.model.facilities import Candidates, FacilityTypes, Storage
from xl_facloc.model.freight import stores
from xl_facloc.model.freight.lanes import Emissions, Lanes, Modes, TooManyLanesError
from xl_facloc.model.geography import within
from xl_facloc.model.greenfield import Greenfield


@dataclass(frozen=True)
class Rules:
    """Limits on a plan as a whole."""

    min_sites: int = 0
    max_sites: int | None = None
    max_plants: int | None = None
    single_sourcing: bool = False
    max_distance: float | None = None
    service_distance: float | None = None
    service_level: float = 0
    """The share of demand that must be served from within the service distance."""
    max_emissions: float | None = None


@dataclass(frozen=True, eq=False)
class Network:
    customers: tuple[str, ...]
    products: tuple[str, ...]
    """Empty when there is one product with no name."""
    demand: Floats
    """Customers by products."""
    space: Floats
    plant_usage: Floats
    sites: Candidates
    plants: Candidates
    lanes: Lanes
    inbound_cost: Floats
    """Per unit: sites by plants by products."""
    types: FacilityTypes | None = None
    storage: Storage | None = None
    rules: Rules = Rules()
    customer_points: Floats | None = None
    geographic: bool = False
    """Points are (longitude, latitude) rather than (x, y)."""
    distance_unit: str = ""
    inbound_modes: Modes | None = None
    greenfield: Greenfield | None = None
    """If given, the last site is no place but the pattern of every new one, and has no lanes. See `new_sites.py`."""
    shortage: Shortage | None = None
    production: Production | None = None
    limits: LaneLimits | None = None
    inbound_emissions: Emissions | None = None
    inbound_range: float = math.inf
    """As `Lanes.range`."""

    @property
    def sources(self) -> tuple[str, ...]:
        return self.sites.names + self.plants.names

    @property
    def listed(self) -> int:
        """The number of sites, without the pattern of the new ones."""
        return len(self.sites) - (self.greenfield is not None)

    @property
    def shape(self) -> stores.Shape:
        """The numbers of customers, sources and products."""
        return len(self.customers), len(self.sites) + len(self.plants), self.demand.shape[1]

    def with_sites(self, chosen: Bools) -> Self:
        """The network with exactly these sites open."""
        return replace(self, sites=replace(self.sites, forced_open=chosen, forced_closed=~chosen))

    def with_plants(self, chosen: Bools) -> Self:
        """The network with exactly these plants open."""
        return replace(self, plants=replace(self.plants, forced_open=chosen, forced_closed=~chosen))

    def limited_lane(self, k: int) -> str:
        """The lane of one of the limits in words, such as "from Leeds to York for Ale"."""
        limits = self.limits
        assert limits is not None
        ends, product = self.sites.names if limits.inbound[k] else self.customers, limits.product[k]
        what = f" for {self.products[product]}" if self.products and product != EVERY_PRODUCT else ""
        return f"from {self.sources[limits.source[k]]} to {ends[limits.destination[k]]}{what}"

    @cached_property
    def total_demand(self) -> float:
        return float(self.demand.sum())

    @cached_property
    def total_space(self) -> float:
        """What all the demand would take of the sites' capacity."""
        return float(self.demand.sum(axis=0) @ self.space)

    @cached_property
    def required(self) -> Floats:
        """The demand that may not go unmet."""
        return self.demand if self.shortage is None else np.where(np.isinf(self.shortage.cost), self.demand, 0.0)

    @cached_property
    def may_go_short(self) -> Bools:
        """The customers with some demand that need not be met."""
        return np.asarray((self.required < self.demand).any(axis=1))

    @cached_property
    def full_sales(self) -> float:
        """What would be earned if all demand were met."""
        return 0.0 if self.shortage is None else float((self.shortage.price * self.demand).sum())

    @property
    def has_emissions(self) -> bool:
        return self.lanes.emissions is not None or self.inbound_emissions is not None

    @cached_property
    def handles(self) -> Bools:
        """Whether each source may make or handle each product: sources by products."""
        return np.ones(self.shape[1:], dtype=bool) if self.production is None else self.production.handles

    @cached_property
    def product_cost(self) -> Floats:
        """What a unit costs to make or handle, beyond the place's own unit cost: sources by products."""
        return np.zeros(self.shape[1:]) if self.production is None else self.production.unit_cost

    @cached_property
    def usable_inbound(self) -> Floats:
        """`inbound_cost`, without the lanes of a product that either end does not handle."""
        if self.production is None:
            return self.inbound_cost
        at_sites, at_plants = np.split(self.handles, [len(self.sites)])
        return np.where(at_sites[:, None] & at_plants, self.inbound_cost, np.inf)

    @cached_property
    def buildable(self) -> Bools:
        """The sites at which something may be built, whatever their status."""
        return np.ones(len(self.sites), bool) if self.types is None else np.asarray(self.types.allowed.any(axis=1))

    @cached_property
    def openable(self) -> Bools:
        """The sites that a plan may open."""
        return ~self.sites.forced_closed & self.buildable

    @cached_property
    def kept_open(self) -> Bools:
        """The sources that every plan has open, for their status or for the minimum of a lane."""
        kept, limits = np.append(self.sites.forced_open, self.plants.forced_open), self.limits
        if limits is not None:
            kept[limits.source[limits.least > 0]] = kept[limits.destination[(limits.least > 0) & limits.inbound]] = True
        return kept

    @cached_property
    def site_range(self) -> range:
        """The numbers of open sites that the statuses and the limits on the count allow."""
        most = int(self.openable.sum())
        if self.rules.max_sites is not None:
            most = min(most, self.rules.max_sites)
        return range(max(self.rules.min_sites, int(self.sites.forced_open.sum())), most + 1)

    @cached_property
    def site_room(self) -> Floats:
        """The greatest capacity that each site can be given."""
        each = self.sites.capacity
        if self.types is not None:
            largest = np.where(self.types.allowed, self.types.capacity, 0).max(axis=1)
            return np.where(self.openable, np.minimum(each, largest * self.sites.max_facilities), 0)
        return np.where(self.openable, each * self.sites.max_facilities, 0)

    @cached_property
    def supply_cost(self) -> Floats:
        """The cheapest inbound lane from a plant that may open: sites by products. Zero if there are no plants."""
        if not self.plants:
            return np.zeros((len(self.sites), self.demand.shape[1]))
        return np.asarray(self.usable_inbound[:, ~self.plants.forced_closed].min(axis=1, initial=np.inf))

    @cached_property
    def offers(self) -> Bools:
        """Whether each source may open and can get each product: sources by products."""
        stocked = self.openable[:, None] & np.isfinite(self.supply_cost)
        running = np.repeat(~self.plants.forced_closed[:, None], stocked.shape[1], axis=1)
        return np.vstack([stocked, running]) & self.handles

    def blocks(self, sources: Ints | None = None) -> Iterator["Block"]:
        """Every customer in order, a modest block at a time, with the lanes from these rising sources or from all."""
        sources = np.arange(self.shape[1]) if sources is None else sources
        for customers in stores.row_blocks(len(self.customers), len(sources) * self.demand.shape[1]):
            yield Block(self, customers, sources)

    def whole(self, asker: str, remedy: str = "Use the method best, or list fewer sites.") -> "Block":
        """Every lane as one block. Raises `TooManyLanesError`, which names the asker, if that is too large."""
        shape = self.shape
        if not stores.fits_a_matrix(*shape):
            raise TooManyLanesError(
                f"{asker} needs a figure for every customer, source and product. That is {math.prod(shape):,} here, "
                f"and the limit is {stores.MATRIX_CELLS:,}. {remedy}"
            )
        return Block(self, slice(0, shape[0]), np.arange(shape[1]))

    @cached_property
    def usable_lanes(self) -> tuple[Ints, Ints, Ints]:
        """The customer, the source and the product of each usable lane, sorted in that order.

        In a narrowed network this takes time in proportion to its own lanes. Raises `TooManyLanesError` if there are
        too many to list.
        """
        few = stores.fits_a_matrix(self.lanes.cost.most_pairs, self.demand.shape[1])
        if not few and not stores.fits_a_matrix(self.lane_count):
            raise TooManyLanesError(
                f"The mixed-integer model needs a variable for each lane that can be used. That is {self.lane_count:,} "
                f"here, and the limit is {stores.MATRIX_CELLS:,}. Set a Maximum distance, or list fewer sites."
            )
        found = [np.zeros((3, 0), dtype=np.int64)]
        for customer, source in self.lanes.cost.pairs(self._live):
            lane, product = np.nonzero(self.usable_between(customer, source))
            found.append(np.stack([customer[lane], source[lane], product]))
        customer, source, product = np.hstack(found)
        return customer, source, product

    def usable_between(self, customer: Ints, source: Ints) -> Bools:
        """As `Block.usable`, for the pair at each position of the two arrays: pairs by products."""
        exists = np.isfinite(self.lanes.cost.at(customer, source))
        return _usable(self, exists, customer, self.offers[source], partial(self.lanes.distance_of, customer, source))

    def narrowed(self, customer: Ints, source: Ints, product: Ints) -> Self:
        """The network with only the lanes at each position of the three arrays, which may repeat and be in any order.

        Everything keeps its number, so a plan for one network is a plan for the other. Under single sourcing a source
        can serve a customer only if the lanes of all the products that it wants are kept.
        """
        cost = stores.Listed.of(self.shape, customer, source, product, self.lanes.cost_of(customer, source, product))
        return replace(self, lanes=replace(self.lanes, cost=cost))

    @property
    def lane_count(self) -> int:
        """The number of usable lanes, each product's counted apart."""
        return int(self.choices.sum())

    @property
    def reached(self) -> Bools:
        """The demands that some usable lane can carry: customers by products."""
        return self.choices > 0

    @cached_property
    def reached_directly(self) -> Bools:
        """Those that a usable lane from a plant can carry."""
        return self._counted(self._live[self._live >= len(self.sites)]) > 0

    @property
    def stranded(self) -> Bools:
        """The customers with some demand that must be met, and that no lane can carry."""
        return np.asarray(((self.required > 0) & ~self.reached).any(axis=1))

    @property
    def delivers_directly(self) -> bool:
        return bool(self.reached_directly.any())

    @cached_property
    def _live(self) -> Ints:
        """The sources that offer anything. No other has a usable lane."""
        return np.flatnonzero(self.offers.any(axis=1))

    @cached_property
    def choices(self) -> Ints:
        """The number of usable lanes: customers by products."""
        return self._counted(self._live)

    def _counted(self, sources: Ints) -> Ints:
        """The number of usable lanes from these sources: customers by products."""
        counts = np.zeros(self.demand.shape, dtype=np.int64)
        for block in self.blocks(sources):
            counts[block.customers] = np.count_nonzero(block.usable, axis=1)
        return counts


@dataclass(frozen=True, eq=False)
class Block:
    """The lanes from some sources to some customers, as dense arrays. Each is made when it is first asked for, and may
    be the network's own memory: do not write to it."""

    network: Network
    customers: stores.Rows
    """Indexes any array by customer. In a walk it is a slice, with a start and a stop."""
    sources: Ints
    """Rising: the source of each column."""

    @cached_property
    def cost(self) -> Floats:
        """Per unit: customers by sources by products. Infinite where there is no lane; an unusable one has its cost."""
        cost = self.network.lanes.cost.block(self.customers, self.sources)
        return np.broadcast_to(cost, (*cost.shape[:2], self.network.demand.shape[1]))

    @cached_property
    def usable(self) -> Bools:
        """The lanes that could carry some demand in a plan: customers by sources by products.

        Such a lane exists, is wanted, starts at a source that offers the product and is within the maximum distance.
        Under single sourcing the same holds for every product that the customer must get.
        """
        network = self.network
        exists = network.lanes.cost.present(self.customers, self.sources)
        customers = np.arange(len(network.customers))[self.customers, None]
        return _usable(network, exists, customers, network.offers[self.sources], lambda: self.distance)

    @cached_property
    def distance(self) -> Floats:
        """Customers by sources; infinite where it is not known."""
        if (store := self.network.lanes.distance) is None:
            return np.full((len(self.network.demand[self.customers]), len(self.sources)), np.inf)
        return store.block(self.customers, self.sources)[:, :, 0]

    @property
    def near(self) -> Bools:
        """The lanes within the service distance: customers by sources."""
        return within(self.distance, self.network.rules.service_distance or 0)


def _usable(network: Network, exists: Bools, customers: Ints, offers: Bools, distance: Callable[[], Floats]) -> Bools:
    """The arrays broadcast together, with the products last. The customers and the distances have no such axis."""
    lanes = exists & (network.demand[customers] > 0) & offers
    if network.rules.max_distance is not None and network.lanes.distance is not None:
        lanes &= within(distance(), network.rules.max_distance)[..., None]
    if network.rules.single_sourcing and lanes.shape[-1] > 1:
        lanes &= (lanes | (network.required[customers] == 0)).all(axis=-1, keepdims=True)
    return lanes
