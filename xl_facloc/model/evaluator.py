"""Prices a plan and checks it against every rule, from the network alone. It trusts no solver."""

from functools import cached_property

import numpy as np

from xl_facloc.model import checks
from xl_facloc.model.arrays import Floats
from xl_facloc.model.costs import Costs
from xl_facloc.model.geography import within
from xl_facloc.model.network import Network
from xl_facloc.model.plan import Plan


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
        return checks.violations(self)

    def _by_type(self, rate: Floats) -> Floats:
        assert self.plan.handled is not None
        return np.asarray((rate * self.plan.handled.sum(axis=2)).sum(axis=1))
