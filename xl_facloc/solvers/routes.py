"""Serving each customer by its cheapest route, which is all there is to do where no limit ties customers together."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.model.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.model.plan import Flows, Plan


def is_separable(network: Network) -> bool:
    """Whether, once the sites are chosen, every customer can simply take its cheapest route."""
    wanted, sites, plants = network.demand.sum(axis=0), network.sites, network.plants
    return bool(
        network.types is None
        and (sites.capacity >= wanted @ network.space).all()
        and not sites.minimum.any()
        and (plants.capacity >= wanted @ network.plant_usage).all()
        and not plants.fixed_cost[~plants.forced_open].any()
        and (network.rules.max_plants is None or network.rules.max_plants >= (~plants.forced_closed).sum())
    )


@dataclass(frozen=True, eq=False)
class Routes:
    """The cost of each *lot* from each source, with the cheapest plant behind a site.

    A lot is what is assigned as one: a customer's demand for one product, or under single sourcing all its demand.
    """

    network: Network
    transport_only: bool = False
    """Leave out the unit costs of the sites and the plants."""

    @cached_property
    def _wants(self) -> tuple[Ints, Ints, Ints]:
        """The customer, the product and the lot of each demand above zero."""
        customer, product = np.nonzero(self.network.demand)
        whole = self.network.rules.single_sourcing
        return customer, product, np.unique(customer, return_inverse=True)[1] if whole else np.arange(len(customer))

    @cached_property
    def _production(self) -> Floats:
        plants = self.network.plants
        return np.where(plants.forced_closed, np.inf, 0 if self.transport_only else plants.unit_cost)

    @cached_property
    def _stocking(self) -> Floats:
        """Sites by plants by products."""
        return self.network.inbound_cost + self._production[:, None]

    @cached_property
    def cost(self) -> Floats:
        """Lots by sources."""
        network, (customer, product, _) = self.network, self._wants
        at_site = self._stocking.min(axis=1) if network.plants else network.supply_cost
        if not self.transport_only:
            at_site = at_site + network.sites.unit_cost[:, None]
            if network.storage is not None and len(network.storage) == 1:
                at_site = at_site + network.storage.unit_cost[0]
        behind = np.vstack([at_site, np.repeat(self._production[:, None], at_site.shape[1], axis=1)])
        cost = network.lane_cost[customer, :, product]
        cost += behind.T[product]
        cost *= network.demand[customer, product][:, None]
        cost[~network.usable[customer, :, product]] = np.inf
        return self.by_lot(cost)

    def by_lot(self, values: Floats) -> Floats:
        """Sums, by lot, rows that stand for the demands above zero."""
        starts = np.flatnonzero(np.diff(self._wants[2], prepend=-1))
        return values if len(starts) == len(values) else np.add.reduceat(values, starts)

    def cheapest(self, sites: Bools) -> Evaluation | None:
        """The plan with these sites open, or None if they do not reach every customer."""
        sources = np.flatnonzero(np.concatenate([sites, np.ones(len(self.network.plants), dtype=bool)]))
        cost = self.cost[:, sources]
        if not np.isfinite(cost.min(axis=1, initial=np.inf)).all():
            return None
        return self.assigned(sites, sources[cost.argmin(axis=1)])

    def assigned(self, sites: Bools, source: Ints) -> Evaluation:
        """The plan with these sites open and each lot served by the given source."""
        network, (customer, product, lot) = self.network, self._wants
        outbound = Flows(source[lot], customer, product, network.demand[customer, product])
        inbound, plants = Flows.none(), network.plants.forced_open.copy()
        if network.plants:
            sent = outbound.sent(len(network.sources), network.demand.shape[1])
            j, p = np.nonzero(sent[: len(sites)])
            inbound = Flows(self._stocking[j, :, p].argmin(axis=1), j, p, sent[j, p])
            plants[inbound.origin] = True
            plants |= sent[len(sites) :].any(axis=1)
        return Evaluation(network, Plan(sites.astype(np.int64), plants, outbound, inbound))
