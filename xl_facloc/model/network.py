"""The one network that every location model is a case of.

Goods go from plants through sites to customers, or from a plant straight to a customer. A *source* is whatever
can serve a customer: the sites in order, then the plants. An infinite cost means that there is no lane.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints, Labels


@dataclass(frozen=True, eq=False)
class Candidates:
    """Places that may be opened: the sites, or the plants."""

    names: tuple[str, ...]
    fixed_cost: Floats
    capacity: Floats
    unit_cost: Floats
    minimum: Floats
    max_facilities: Ints
    forced_open: Bools
    forced_closed: Bools
    current: Bools
    points: Floats | None = None
    attributes: Mapping[str, Floats] = field(default_factory=dict)

    @classmethod
    def free(cls, names: tuple[str, ...]) -> Self:
        """Candidates that cost nothing and have no limits."""
        n = len(names)
        zero, no = np.zeros(n), np.zeros(n, dtype=bool)
        return cls(names, zero, np.full(n, np.inf), zero, zero, np.ones(n, dtype=np.int64), no, no, no)

    def __len__(self) -> int:
        return len(self.names)

    def named(self, chosen: Bools) -> list[str]:
        return [self.names[k] for k in np.flatnonzero(chosen)]


@dataclass(frozen=True, eq=False)
class FacilityTypes:
    """What can be built where. Each array is sites by types."""

    names: tuple[str, ...]
    allowed: Bools
    fixed_cost: Floats
    capacity: Floats
    unit_cost: Floats
    unit_revenue: Floats


@dataclass(frozen=True, eq=False)
class Storage:
    """Size bands, in rising order from zero. A band includes its own start, and not the next one's."""

    start: Floats
    fixed_cost: Floats
    unit_cost: Floats

    def __len__(self) -> int:
        return len(self.start)

    def band(self, throughput: Floats) -> Ints:
        # A sum of flows that should equal a band's start may fall short of it by a rounding error.
        return np.searchsorted(self.start, throughput * (1 + 1e-9), side="right").astype(np.int64) - 1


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
    lane_cost: Floats
    """Per unit: customers by sources by products."""
    inbound_cost: Floats
    """Per unit: sites by plants by products."""
    distance: Floats | None = None
    """Customers by sources; infinite where it is not known."""
    types: FacilityTypes | None = None
    storage: Storage | None = None
    rules: Rules = Rules()
    customer_points: Floats | None = None
    geographic: bool = False
    """Points are (longitude, latitude) rather than (x, y)."""
    distance_unit: str = ""
    lane_mode: Labels | None = None
    """The name of each lane's cheapest mode, laid out like its cost; likewise `inbound_mode`."""
    inbound_mode: Labels | None = None

    @property
    def sources(self) -> tuple[str, ...]:
        return self.sites.names + self.plants.names

    def with_sites(self, chosen: Bools) -> Self:
        """The network with exactly these sites open."""
        return replace(self, sites=replace(self.sites, forced_open=chosen, forced_closed=~chosen))

    @cached_property
    def openable(self) -> Bools:
        """The sites that a plan may open."""
        buildable = True if self.types is None else self.types.allowed.any(axis=1)
        return np.asarray(~self.sites.forced_closed & buildable)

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
        return np.asarray(self.inbound_cost[:, ~self.plants.forced_closed].min(axis=1, initial=np.inf))

    @cached_property
    def usable(self) -> Bools:
        """The lanes that could carry some demand in a plan: customers by sources by products."""
        wanted = self.demand[:, None, :] > 0
        stocked = self.openable[:, None] & np.isfinite(self.supply_cost)
        running = np.broadcast_to(~self.plants.forced_closed[:, None], (len(self.plants), stocked.shape[1]))
        lanes: Bools = np.isfinite(self.lane_cost) & wanted & np.vstack([stocked, running])
        if self.rules.max_distance is not None and self.distance is not None:
            lanes &= within(self.distance, self.rules.max_distance)[:, :, None]
        if self.rules.single_sourcing:
            lanes &= (lanes | ~wanted).all(axis=2, keepdims=True)
        return lanes

    @cached_property
    def near(self) -> Bools:
        """The lanes within the service distance: customers by sources."""
        assert self.distance is not None
        return within(self.distance, self.rules.service_distance or 0)

    @property
    def stranded(self) -> Bools:
        """The customers with some demand that no lane can carry."""
        return np.asarray(((self.demand > 0) & ~self.usable.any(axis=1)).any(axis=1))

    @cached_property
    def delivers_directly(self) -> bool:
        return bool(self.usable[:, len(self.sites) :].any())


def within(distance: Floats, limit: float) -> Bools:
    """Whether each distance is at most `limit`, forgiving the rounding in a computed distance."""
    return distance <= limit * (1 + 1e-12)
