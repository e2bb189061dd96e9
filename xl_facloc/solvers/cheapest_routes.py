"""Serving each customer by its cheapest route, which is all there is to do where no limit ties customers together."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.freight.stores import BLOCK_CELLS
from xl_facloc.model.network import Block, Network
from xl_facloc.model.plan import Flows, Plan


def plants_are_free(network: Network) -> bool:
    """Whether every site can simply draw on its cheapest plant."""
    plants, most = network.plants, network.rules.max_plants
    sites, limits = len(network.sites), network.limits
    if network.production is not None and (network.production.capacity[sites:] < network.demand.sum(axis=0)).any():
        return False
    if limits is not None and (limits.source >= sites).any():
        return False
    return bool(
        (plants.capacity >= network.demand.sum(axis=0) @ network.plant_usage).all()
        and not plants.fixed_cost[~plants.forced_open].any()
        and (most is None or most >= (~plants.forced_closed).sum())
    )


def lots_are_whole(network: Network) -> bool:
    """Whether all of a customer's demand goes one way. Even from one source it need not, given a shortage or modes."""
    has_modes = network.lanes.emissions is not None and network.lanes.emissions.cleaner
    return network.rules.single_sourcing and not (has_modes or network.may_go_short.any())


@dataclass(frozen=True, eq=False)
class Routes:
    """The cost of each *lot* from each source, with the cheapest plant behind a site.

    A lot is what is assigned as one: a customer's demand for one product, or all its demand if lots are whole.
    """

    network: Network
    transport_only: bool = False
    """Leave out the unit costs of the sites and the plants."""

    @cached_property
    def wants(self) -> tuple[Ints, Ints, Ints]:
        """The customer, the product and the lot of each demand above zero."""
        customer, product = np.nonzero(self.network.demand)
        whole = lots_are_whole(self.network)
        return customer, product, np.unique(customer, return_inverse=True)[1] if whole else np.arange(len(customer))

    @cached_property
    def _production(self) -> Floats:
        """Plants by products."""
        network, plants = self.network, self.network.plants
        cost = plants.unit_cost[:, None] + network.product_cost[len(network.sites) :]
        return np.where(plants.forced_closed[:, None], np.inf, 0 * cost if self.transport_only else cost)

    @cached_property
    def unmet(self) -> Floats:
        """What is lost if each lot is not served; infinite where it must be."""
        network, lot = self.network, (self.customer, self.product)
        return (
            np.full(len(self.customer), np.inf)
            if network.shortage is None
            else network.shortage.loss[lot] * network.demand[lot]
        )

    @cached_property
    def stocking(self) -> Floats:
        """Sites by plants by products."""
        return self.network.usable_inbound + self._production

    @cached_property
    def _behind(self) -> Floats:
        """The cost of a unit before it leaves its source: sources by products."""
        network = self.network
        at_site = self.stocking.min(axis=1) if network.plants else network.supply_cost
        if not self.transport_only:
            at_site = at_site + network.sites.unit_cost[:, None] + network.product_cost[: len(at_site)]
            if network.storage is not None and len(network.storage) == 1:
                at_site = at_site + network.storage.unit_cost[0]
        return np.vstack([at_site, self._production])

    def priced(self, block: Block) -> Floats:
        """The lots of the block's customers by its sources; infinite where a lane is not usable. A new array."""
        demand = self.network.demand[block.customers]
        customer, product = np.nonzero(demand)
        cost = block.cost[customer, :, product]
        cost += self._behind[block.sources].T[product]
        cost *= demand[customer, product][:, None]
        cost[~block.usable[customer, :, product]] = np.inf
        if not lots_are_whole(self.network) or demand.shape[1] == 1 or not len(cost):
            return cost
        return np.add.reduceat(cost, np.flatnonzero(np.diff(customer, prepend=-1)))

    @cached_property
    def _cost(self) -> Floats:
        """Lots by sources."""
        return self.priced(self.network.whole("This solve", "List fewer sites."))

    @cached_property
    def _starts(self) -> Ints:
        return np.flatnonzero(np.diff(self.wants[2], prepend=-1))

    @property
    def customer(self) -> Ints:
        """Each lot's customer."""
        return self.wants[0][self._starts]

    @property
    def product(self) -> Ints:
        """Each lot's product, or the first of them."""
        return self.wants[1][self._starts]

    def cheapest(self, sites: Bools) -> Evaluation | None:
        """The plan with these sites open, or None if they do not reach all the demand that must be met."""
        sources = np.flatnonzero(np.concatenate([sites, np.ones(len(self.network.plants), dtype=bool)]))
        nearest, done = np.full(len(self.unmet), len(self.network.sources)), 0
        for cost in filter(len, self._costs_from(sources)):
            lots, least = slice(done, done := done + len(cost)), cost.min(axis=1, initial=np.inf)
            if not np.isfinite(np.minimum(least, self.unmet[lots])).all():
                return None
            if (served := least <= self.unmet[lots]).any():
                nearest[lots][served] = sources[cost.argmin(axis=1)[served]]
        return self.assigned(sites, nearest)

    def _costs_from(self, sources: Ints) -> Iterable[Floats]:
        """Every lot in order, a block at a time. A curve asks again and again, so a small network's costs are kept."""
        if math.prod(self.network.shape) <= BLOCK_CELLS:
            return [self._cost[:, sources]]
        return map(self.priced, self.network.blocks(sources))

    def assigned(self, sites: Bools, source: Ints) -> Evaluation:
        """The plan with these sites open and each lot served by the given source. One past the last is none."""
        network, (customer, product, lot) = self.network, self.wants
        flows = Flows(source[lot], customer, product, network.demand[customer, product])
        return self.stocked(sites, flows.taken(flows.origin < len(network.sources)))

    def stocked(self, sites: Bools, outbound: Flows) -> Evaluation:
        """The plan with these deliveries, each site drawing on its cheapest plant."""
        network = self.network
        inbound, plants = Flows.none(), network.plants.forced_open.copy()
        if network.plants:
            sent = outbound.sent(len(network.sources), network.demand.shape[1])
            j, p = np.nonzero(sent[: len(sites)])
            inbound = Flows(self.stocking[j, :, p].argmin(axis=1), j, p, sent[j, p])
            plants[inbound.origin] = True
            plants |= sent[len(sites) :].any(axis=1)
        return Evaluation(network, Plan(sites.astype(np.int64), plants, outbound, inbound))
