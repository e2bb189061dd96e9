"""A network as the plain arrays that the compiled code works on.

*Places* are the sites, then the plants. A plant that delivers directly also appears as a site: one that is always
open, costs nothing and is supplied by that plant alone. Each lot's cheapest cost is taken out as a constant, so no
cost here is negative.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.model.network import Network
from xl_facloc.model.plan import Plan
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.routes import Routes, is_separable, plants_are_free

States = NDArray[np.int8]
CLOSED, OPEN, FREE = 0, 1, -1


class Arrays(NamedTuple):
    cost: Floats
    """Sites by lots, with the cheapest plant behind each site."""
    order: NDArray[np.uint32]
    """Each lot's sites, cheapest first."""
    ranked: Floats
    """Their costs, and then infinity."""
    quantity: Floats
    size: Floats
    """The room that each lot takes at a site."""
    product: Ints
    fixed: Floats
    room: Floats
    """For each place; never more than all the demand needs."""
    detour: Floats
    """Sites by plants by products: the unit cost of supply, above that from the cheapest plant."""
    usage: Floats
    intake: Floats
    """The most plant capacity that each site can use."""
    fewest: Ints
    most: Ints
    need: Floats
    """These three are for the sites, and for the plants: the limits on the count, and the room that must be open."""
    capacitated: bool


@dataclass(frozen=True, eq=False)
class Instance:
    routes: Routes
    arrays: Arrays
    state: States
    source: Ints
    """The network's source for each site here."""
    constant: float
    integral: bool
    """Every plan costs a whole number."""
    unserved: float
    """More than any plan costs."""

    @property
    def sites(self) -> int:
        return len(self.source)

    @property
    def has_plants(self) -> bool:
        return len(self.state) > self.sites

    def with_count(self, count: int | None) -> Self:
        if count is None:
            return self
        count += int((self.source >= len(self.routes.network.sites)).sum())
        fewest, most = self.arrays.fewest.copy(), self.arrays.most.copy()
        fewest[0], most[0] = max(fewest[0], count), min(most[0], count)
        return replace(self, arrays=self.arrays._replace(fewest=fewest, most=most))

    def places(self, plan: Plan) -> Bools:
        """The places that a plan has open."""
        sites = np.append(plan.open_sites, np.ones(len(plan.open_plants), dtype=bool))[self.source]
        return np.append(sites, plan.open_plants) if self.has_plants else sites

    def full_bound(self, bound: float) -> float:
        """A bound on the costs here, as one on the network's."""
        if self.integral and math.isfinite(bound):
            bound = math.ceil(bound - 1e-6 - 1e-12 * abs(bound))
        return bound + self.constant

    def open_sites(self, chosen: Bools) -> Bools:
        """The network's sites among the chosen places."""
        return np.isin(np.arange(len(self.routes.network.sites)), self.source[chosen[: self.sites]])


def prepare(network: Network, clock: Clock) -> Instance:
    routes, sites, plants, count = Routes(network), network.sites, network.plants, len(network.sites)
    direct = count + np.flatnonzero(network.usable[:, count:].any(axis=(0, 2)))
    source = np.concatenate([np.flatnonzero(network.openable), direct])
    real, extra = source[source < count], len(direct)

    cost = routes.cost[:, source]
    least = cost.min(axis=1)
    cost -= least[:, None]
    order, ranked = _sorted(cost, clock)

    wanted = network.demand.sum(axis=0)
    need = np.array([wanted @ network.space, wanted @ network.plant_usage])
    per_site = 0.0 if network.storage is None else network.storage.fixed_cost[0]
    fixed = np.append(sites.fixed_cost[real] + per_site, np.zeros(extra))
    room = np.minimum(np.append(sites.capacity[real], np.full(extra, np.inf)), need[0])
    state = np.append(np.where(sites.forced_open[real], OPEN, FREE), np.full(extra, OPEN))
    size = routes.measured(network.space)
    reach = np.isfinite(cost).T @ routes.measured(network.plant_usage)
    intake = np.minimum(room * (network.plant_usage / network.space).max(), reach)

    constant, detour = float(least.sum()), np.zeros((len(source), 0, len(wanted)))
    if plants_are_free(network):
        constant += float(plants.fixed_cost @ plants.forced_open)
    else:
        detour = _detours(routes, source)
        fixed, room = np.append(fixed, plants.fixed_cost), np.append(room, np.minimum(plants.capacity, need[1]))
        state = np.append(state, np.where(plants.forced_closed, CLOSED, np.where(plants.forced_open, OPEN, FREE)))

    counts, most_plants = network.site_range, network.rules.max_plants
    separable = is_separable(network)
    arrays = Arrays(
        np.ascontiguousarray(cost.T),
        order,
        ranked,
        routes.measured(np.ones(len(wanted))),
        size,
        routes.product,
        fixed,
        room,
        detour,
        np.array(network.plant_usage),
        intake,
        np.array([counts.start + extra, 0]),
        np.array([counts.stop - 1 + extra, len(plants) if most_plants is None else most_plants]),
        np.zeros(2) if separable else need * (1 - 1e-10),
        not separable,
    )
    integral = separable and all(bool((each == np.round(each)).all()) for each in (fixed, cost[:1], cost))
    clock.check()
    unserved = 1 + float(np.abs(fixed).sum() + cost.max(axis=1, where=np.isfinite(cost), initial=0).sum())
    return Instance(routes, arrays, state.astype(np.int8), source, constant, integral, unserved)


def _sorted(cost: Floats, clock: Clock) -> tuple[NDArray[np.uint32], Floats]:
    lots, sites = cost.shape
    order, ranked = np.zeros((lots, sites), dtype=np.uint32), np.full((lots, sites + 1), np.inf)
    for first in range(0, lots, 256):
        clock.check()
        rows = slice(first, first + 256)
        order[rows] = by_cost = cost[rows].argsort(axis=1)
        ranked[rows, :-1] = np.take_along_axis(cost[rows], by_cost, axis=1)
    return order, ranked


def _detours(routes: Routes, source: Ints) -> Floats:
    stocking, plants = routes.stocking, len(routes.network.plants)
    cheapest = stocking.min(axis=1, keepdims=True)
    own_plant = np.where(np.eye(plants, dtype=bool), 0, np.inf)[:, :, None].repeat(stocking.shape[2], axis=2)
    return np.ascontiguousarray(np.vstack([stocking - np.where(np.isfinite(cheapest), cheapest, 0), own_plant])[source])
