"""Prices a plan and checks it against every rule, from the network alone. It trusts no solver."""

from functools import cached_property

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.model.evaluation import checks
from xl_facloc.model.evaluation.costs import Costs
from xl_facloc.model.freight.lanes import Emissions
from xl_facloc.model.geography import within
from xl_facloc.model.network import Network
from xl_facloc.model.plan import Flows, Plan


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
    def handled(self) -> Floats:
        """What the sites ship and the plants make: sources by products."""
        return np.vstack([self.shipped, self.made])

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
        network, types = self.network, self.network.types
        by_product = (network.product_cost[: len(network.sites)] * self.shipped).sum(axis=1)
        own: Floats = network.sites.unit_cost * self.throughput + by_product
        return own if types is None else own + self._by_type(types.unit_cost)

    @cached_property
    def plant_operating(self) -> Floats:
        network = self.network
        return np.asarray(
            ((network.plants.unit_cost[:, None] + network.product_cost[len(network.sites) :]) * self.made).sum(axis=1)
        )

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
        lanes, flows = self.network.lanes, self.plan.outbound
        return lanes.cost_of(*flows.lanes) + (0 if lanes.emissions is None else lanes.emissions.surcharges(flows))

    @property
    def inbound_rates(self) -> Floats:
        emissions, flows = self.network.inbound_emissions, self.plan.inbound
        return self.network.inbound_cost[flows.lanes] + (0 if emissions is None else emissions.surcharges(flows))

    @property
    def outbound_costs(self) -> Floats:
        """The cost of each delivery."""
        return self.outbound_rates * self.plan.outbound.quantity

    @property
    def inbound_costs(self) -> Floats:
        return self.inbound_rates * self.plan.inbound.quantity

    @cached_property
    def received(self) -> Floats:
        """Customers by products."""
        return self.plan.outbound.received(*self.network.demand.shape)

    @cached_property
    def unmet(self) -> Floats:
        """The demand that goes short where it may: customers by products."""
        demand = self.network.demand
        is_short = (self.received < demand * (1 - checks.TOLERANCE)) & (self.network.required == 0)
        return np.where(is_short, demand - self.received, 0.0)

    @cached_property
    def shortage_costs(self) -> Floats:
        """Customers by products."""
        shortage = self.network.shortage
        return self.unmet if shortage is None else np.where(self.unmet > 0, shortage.cost, 0) * self.unmet

    @cached_property
    def sales(self) -> Floats:
        """What is earned: customers by products."""
        return self.received * (0 if self.network.shortage is None else self.network.shortage.price)

    @property
    def outbound_emissions(self) -> Floats:
        """Of each delivery."""
        return _emitted(self.network.lanes.emissions, self.plan.outbound)

    @property
    def inbound_emissions(self) -> Floats:
        return _emitted(self.network.inbound_emissions, self.plan.inbound)

    @cached_property
    def emissions(self) -> float:
        return float(self.outbound_emissions.sum() + self.inbound_emissions.sum())

    @cached_property
    def limited_flows(self) -> Floats:
        """What counts towards each lane limit."""
        limits, plan = self.network.limits, self.plan
        return np.zeros(0) if limits is None else limits.carried(plan.outbound, plan.inbound, len(self.network.sites))

    @cached_property
    def costs(self) -> Costs:
        network, plan = self.network, self.plan
        return Costs(
            site_fixed=float(self.site_fixed.sum()),
            site_operating=float(self.site_operating.sum()),
            storage_fixed=float(self.site_storage[0].sum()),
            storage_operating=float(self.site_storage[1].sum()),
            plant_fixed=float(network.plants.fixed_cost @ plan.open_plants),
            production=float(self.plant_operating.sum()),
            inbound=float(self.inbound_costs.sum()),
            outbound=float(self.outbound_costs.sum()),
            revenue=0.0 - float(self.site_revenue.sum()),
            shortage=0.0 if network.shortage is None else float(self.shortage_costs.sum()),
            sales=0.0 if network.shortage is None else 0.0 - float(self.sales.sum()),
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


def _emitted(emissions: Emissions | None, flows: Flows) -> Floats:
    """A shipment where there is no lane is a broken rule, and counts for nothing here."""
    return flows.quantity * (0.0 if emissions is None else np.nan_to_num(emissions.of(flows), posinf=0))
