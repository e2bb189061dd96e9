"""The plain network nearest to a given one: one that PLANWAR's procedure can model, and in which no plan costs more.

Single sourcing, minimum throughputs, the service level and the limits on products, lanes and emissions are dropped. A
site's facilities become one with the lowest costs and the greatest capacity of any. Each size band becomes a site of
its own, without the band's range: where costs are concave in size, as they usually are, that changes nothing.

The one exception is shortage. All the demand that can be reached is met, so a plan may then cost more.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from xl_facloc.model.arrays import Bools, Ints
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.facilities import Candidates
from xl_facloc.model.freight.lanes import Lanes
from xl_facloc.model.freight.stores import Matrix
from xl_facloc.model.network import Network
from xl_facloc.model.plan import Plan
from xl_facloc.solvers.fast.prepare import is_separable


def has_business_rules(network: Network) -> bool:
    return bool(network.shortage or network.production or network.limits or network.rules.max_emissions is not None)


def is_plain(network: Network) -> bool:
    if network.rules.service_level or (network.storage is not None and len(network.storage) > 1):
        return False
    if has_business_rules(network):
        return False
    sites = network.sites
    return is_separable(network) or not (
        network.types or network.rules.single_sourcing or sites.minimum.any() or (sites.max_facilities > 1).any()
    )


@dataclass(frozen=True, eq=False)
class Plain:
    original: Network

    @cached_property
    def _bands(self) -> int:
        return len(self.original.storage or [None])

    @cached_property
    def _source(self) -> Ints:
        """The original of each source."""
        sites, sources = len(self.original.sites), len(self.original.sources)
        return np.append(np.tile(np.arange(sites), self._bands), np.arange(sites, sources))

    @cached_property
    def network(self) -> Network:
        network, sites, bands = self.original, self.original.sites, self._bands
        if is_plain(network):
            return network
        fixed, unit = sites.fixed_cost[None], sites.unit_cost[None]
        if (types := network.types) is not None:
            allowed = types.allowed | ~network.openable[:, None]
            fixed = fixed + types.fixed_cost.min(axis=1, where=allowed, initial=np.inf)
            unit = unit + (types.unit_cost - types.unit_revenue).min(axis=1, where=allowed, initial=np.inf)
        if (storage := network.storage) is not None:
            fixed, unit = fixed + storage.fixed_cost[:, None], unit + storage.unit_cost[:, None]
        plain = replace(
            Candidates.free(sites.names * bands),
            fixed_cost=fixed.ravel(),
            unit_cost=unit.ravel(),
            capacity=np.tile(network.site_room, bands),
            forced_open=np.tile(sites.forced_open & (bands == 1), bands),
            forced_closed=np.tile(~network.openable, bands),
        )
        whole = network.whole("The method paper")
        cost = np.where(whole.usable, whole.cost + network.product_cost, np.inf)
        inbound = network.usable_inbound + network.product_cost[len(sites) :]
        return replace(
            network,
            demand=np.where(network.reached, network.demand, network.required),
            sites=plain,
            lanes=Lanes(Matrix(cost[:, self._source])),
            inbound_cost=np.tile(inbound, (bands, 1, 1)),
            types=None,
            storage=None,
            rules=replace(network.rules, single_sourcing=False, service_level=0, max_emissions=None),
            shortage=None,
            production=None,
            limits=None,
            inbound_emissions=None,
        )

    def sites(self, chosen: Bools) -> Bools:
        """The original sites behind these, and those that must be open."""
        return np.asarray(chosen.reshape(self._bands, -1).any(axis=0) | self.original.sites.forced_open)

    def lifted(self, evaluation: Evaluation | None) -> Evaluation | None:
        """The same plan in the original network, if it is one there."""
        if evaluation is None or self.network is self.original:
            return evaluation
        if self.original.types is not None:
            return None
        plan = evaluation.plan
        outbound = replace(plan.outbound, origin=self._source[plan.outbound.origin])
        inbound = replace(plan.inbound, destination=self._source[plan.inbound.destination])
        if plan.facilities.reshape(self._bands, -1).sum(axis=0).max() > 1:
            return None
        sites = self.sites(plan.open_sites).astype(np.int64)
        lifted = Evaluation(self.original, Plan(sites, plan.open_plants, outbound, inbound))
        return None if lifted.violations else lifted
