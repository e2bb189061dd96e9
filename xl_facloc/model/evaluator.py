"""Prices a plan and checks it against every rule, from the network alone. It trusts no solver."""

from collections.abc import Iterator
from dataclasses import astuple, dataclass
from functools import cached_property

import numpy as np

from xl_facloc.model.arrays import Bools, Floats
from xl_facloc.model.geography import within
from xl_facloc.model.network import Candidates, Network
from xl_facloc.model.plan import Flows, Plan
from xl_facloc.wording import counted, figure

TOLERANCE = 1e-9
"""The share by which a quantity may miss a limit, to allow for floating-point rounding."""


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
    """Negative, so that the parts add up to the total."""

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
        return self.site_operating + self.storage_operating + self.production + self.revenue

    @property
    def storage(self) -> float:
        return self.storage_fixed + self.storage_operating

    @property
    def warehouses(self) -> float:
        return self.site_fixed + self.site_operating + self.storage + self.revenue

    @property
    def plants(self) -> float:
        return self.plant_fixed + self.production


class Evaluation:
    """A plan's quantities, costs and broken rules."""

    def __init__(self, network: Network, plan: Plan) -> None:
        self.network, self.plan = network, plan
        sites, products = len(network.sites), network.demand.shape[1]
        sent = plan.outbound.sent(len(network.sources), products)
        self.shipped: Floats = sent[:sites]
        self.made: Floats = sent[sites:] + plan.inbound.sent(len(network.plants), products)
        self.throughput: Floats = self.shipped.sum(axis=1)
        self.space_used: Floats = self.shipped @ network.space
        self.plant_used: Floats = self.made @ network.plant_usage

    @cached_property
    def capacity(self) -> Floats:
        """The capacity built at each site."""
        sites, types, built = self.network.sites, self.network.types, self.plan.built
        if types is None or built is None:
            return np.where(self.plan.open_sites, sites.capacity, 0) * self.plan.facilities
        return np.asarray(np.minimum(sites.capacity, (np.where(built > 0, types.capacity, 0) * built).sum(axis=1)))

    @cached_property
    def site_fixed(self) -> Floats:
        sites, types, built = self.network.sites, self.network.types, self.plan.built
        if types is None or built is None:
            return sites.fixed_cost * self.plan.facilities
        return np.asarray(sites.fixed_cost * self.plan.open_sites + (types.fixed_cost * built).sum(axis=1))

    @cached_property
    def site_operating(self) -> Floats:
        own, types = self.network.sites.unit_cost * self.throughput, self.network.types
        return own if types is None else own + self._by_type(types.unit_cost)

    @cached_property
    def site_revenue(self) -> Floats:
        types = self.network.types
        return np.zeros_like(self.throughput) if types is None else self._by_type(types.unit_revenue)

    @cached_property
    def site_storage(self) -> tuple[Floats, Floats]:
        """Each site's fixed and operating cost in its size band."""
        storage = self.network.storage
        if storage is None:
            return np.zeros_like(self.throughput), np.zeros_like(self.throughput)
        band = storage.band(self.throughput)
        return storage.fixed_cost[band] * self.plan.open_sites, storage.unit_cost[band] * self.throughput

    @property
    def outbound_rates(self) -> Floats:
        """The unit cost of each delivery; infinite where there is no lane."""
        return self.network.lanes.cost_of(*self.plan.outbound.lanes)

    @property
    def inbound_rates(self) -> Floats:
        return self.network.inbound_cost[self.plan.inbound.lanes]

    @property
    def outbound_costs(self) -> Floats:
        """The cost of each delivery."""
        return self.outbound_rates * self.plan.outbound.quantity

    @property
    def inbound_costs(self) -> Floats:
        return self.inbound_rates * self.plan.inbound.quantity

    @cached_property
    def costs(self) -> Costs:
        network, plan = self.network, self.plan
        return Costs(
            site_fixed=float(self.site_fixed.sum()),
            site_operating=float(self.site_operating.sum()),
            storage_fixed=float(self.site_storage[0].sum()),
            storage_operating=float(self.site_storage[1].sum()),
            plant_fixed=float(network.plants.fixed_cost @ plan.open_plants),
            production=float(network.plants.unit_cost @ self.made.sum(axis=1)),
            inbound=float(self.inbound_costs.sum()),
            outbound=float(self.outbound_costs.sum()),
            revenue=0.0 - float(self.site_revenue.sum()),
        )

    @cached_property
    def distances(self) -> Floats:
        """Of each delivery; infinite where it is not known."""
        return self.network.lanes.distance_of(self.plan.outbound.destination, self.plan.outbound.origin)

    @property
    def greatest_distance(self) -> float:
        return float(self.distances[self.plan.outbound.quantity > 0].max(initial=0))

    @property
    def covered(self) -> float:
        """The quantity that is served from within the service distance."""
        return float(self.plan.outbound.quantity @ within(self.distances, self.network.rules.service_distance or 0))

    @cached_property
    def violations(self) -> tuple[str, ...]:
        """A sentence for each rule that the plan breaks."""
        return (*self._lanes(), *self._customers(), *self._sites(), *self._types(), *self._plants(), *self._counts())

    def _by_type(self, rate: Floats) -> Floats:
        assert self.plan.handled is not None
        return np.asarray((rate * self.plan.handled.sum(axis=2)).sum(axis=1))

    def _lanes(self) -> Iterator[str]:
        network, out = self.network, self.plan.outbound
        yield from _bad_lanes(out, self.outbound_rates, network.sources, network.customers)
        yield from _bad_lanes(self.plan.inbound, self.inbound_rates, network.plants.names, network.sites.names)
        if network.rules.max_distance is not None and network.lanes.distance is not None:
            for k in np.flatnonzero(~within(self.distances, network.rules.max_distance)):
                yield (
                    f"{network.customers[out.destination[k]]} is further from {network.sources[out.origin[k]]} "
                    f"than the maximum distance of {figure(network.rules.max_distance)}."
                )

    def _customers(self) -> Iterator[str]:
        network, out = self.network, self.plan.outbound
        received = out.received(*network.demand.shape)
        for i, product in np.argwhere(_differs(received, network.demand)):
            what = f" of {network.products[product]}" if network.products else ""
            yield (
                f"{network.customers[i]} gets {figure(received[i, product])}{what} "
                f"against a demand of {figure(network.demand[i, product])}."
            )
        if (level := network.rules.service_level) and self.covered < (level - TOLERANCE) * network.demand.sum():
            share, wanted = figure(100 * self.covered / network.demand.sum()), figure(100 * level)
            yield f"{share}% of demand is within the service distance, against a service level of {wanted}%."
        if network.rules.single_sourcing:
            pairs = np.unique(out.destination * len(network.sources) + out.origin)
            for i in np.flatnonzero(np.bincount(pairs // len(network.sources)) > 1):
                yield f"{network.customers[i]} has more than one source, against single sourcing."

    def _sites(self) -> Iterator[str]:
        sites, is_open = self.network.sites, self.plan.open_sites
        yield from _misuse(sites, is_open, self.space_used, self.capacity)
        for j in np.flatnonzero(is_open & _exceeds(sites.minimum, self.throughput)):
            yield (
                f"{sites.names[j]} handles {figure(self.throughput[j])}, "
                f"below its minimum throughput of {figure(sites.minimum[j])}."
            )
        for j in np.flatnonzero((self.plan.facilities > sites.max_facilities) | (self.plan.facilities < 0)):
            yield f"{sites.names[j]} has {self.plan.facilities[j]} facilities, of at most {sites.max_facilities[j]}."

    def _types(self) -> Iterator[str]:
        types, built, handled = self.network.types, self.plan.built, self.plan.handled
        if types is None:
            return
        assert built is not None
        assert handled is not None
        names = self.network.sites.names
        room: Floats = np.where(built > 0, types.capacity, 0.0) * built.astype(float)
        overfull = _exceeds(handled @ self.network.space, room) | (handled < 0).any(axis=2)
        for j, t in np.argwhere(overfull | (built < 0) | ((built > 0) & ~types.allowed)):
            yield f"{names[j]} uses {types.names[t]} beyond what it has or may have of that type."
        unmatched = _differs(handled.sum(axis=1), self.shipped).any(axis=1)
        for site in np.flatnonzero(unmatched | (built.sum(axis=1) != self.plan.facilities)):
            yield f"The facilities at {names[site]} do not add up to the site's own figures."

    def _plants(self) -> Iterator[str]:
        network, plants = self.network, self.network.plants
        if not plants:
            return
        yield from _misuse(plants, self.plan.open_plants, self.plant_used, plants.capacity)
        received = self.plan.inbound.received(*self.shipped.shape)
        for j in np.flatnonzero(_differs(received, self.shipped).any(axis=1)):
            yield f"{network.sites.names[j]} does not receive from the plants what it ships."

    def _counts(self) -> Iterator[str]:
        rules = self.network.rules
        sites, plants = int(self.plan.open_sites.sum()), int(self.plan.open_plants.sum())
        if sites < rules.min_sites:
            yield f"The plan opens {counted(sites, 'site')}; at least {rules.min_sites} must be open."
        if rules.max_sites is not None and sites > rules.max_sites:
            yield f"The plan opens {counted(sites, 'site')}; at most {rules.max_sites} may be open."
        if rules.max_plants is not None and plants > rules.max_plants:
            yield f"The plan opens {counted(plants, 'plant')}; at most {rules.max_plants} may be open."


def _exceeds(amount: Floats, limit: Floats) -> Bools:
    return ~(amount <= limit * (1 + TOLERANCE))


def _differs(one: Floats, other: Floats) -> Bools:
    return _exceeds(one, other) | _exceeds(other, one)


def _bad_lanes(flows: Flows, rates: Floats, origins: tuple[str, ...], destinations: tuple[str, ...]) -> Iterator[str]:
    missing = ~np.isfinite(rates)
    for k in np.flatnonzero(missing | ~(flows.quantity >= 0)):
        fault = "There is no lane" if missing[k] else "A negative quantity goes"
        yield f"{fault} from {origins[flows.origin[k]]} to {destinations[flows.destination[k]]}."


def _misuse(candidates: Candidates, is_open: Bools, used: Floats, capacity: Floats) -> Iterator[str]:
    for name in candidates.named(candidates.forced_open & ~is_open):
        yield f"{name} has the status open, but is closed."
    for name in candidates.named(candidates.forced_closed & is_open):
        yield f"{name} has the status closed, but is open."
    for name in candidates.named(~is_open & (used > 0)):
        yield f"{name} ships goods, but is not open."
    for k in np.flatnonzero(is_open & _exceeds(used, capacity)):
        yield f"{candidates.names[k]} uses {figure(used[k])} of a capacity of {figure(capacity[k])}."
