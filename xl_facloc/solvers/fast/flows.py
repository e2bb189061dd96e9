"""The cheapest flows through given places: a linear programme, solved on the few lanes that can matter.

It starts from the lanes that the Lagrangian's multipliers favour, and takes in any other with a negative reduced cost.
"""

from dataclasses import dataclass

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints, totals
from xl_facloc.model.evaluator import Evaluation
from xl_facloc.model.plan import Flows, Plan
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.fast.instance import Instance
from xl_facloc.solvers.mip import highs
from xl_facloc.solvers.mip.matrix import Matrix, Rows


@dataclass(frozen=True, eq=False)
class Routing:
    instance: Instance
    chosen: Bools
    cost: float
    lanes: tuple[Ints, Ints, Floats]
    """Site, lot and share."""
    supplies: tuple[Ints, Ints, Ints, Floats]
    """Site, plant, product and quantity."""

    def evaluation(self) -> Evaluation:
        instance, routes = self.instance, self.instance.routes
        network, sites = routes.network, instance.open_sites(self.chosen)
        site, lot, share = (each[self.lanes[2] > 1e-12] for each in self.lanes)
        site, lot = site.astype(np.int64), lot.astype(np.int64)
        quantity = share * instance.arrays.quantity[lot]
        outbound = Flows(instance.source[site], routes.customer[lot], routes.product[lot], quantity)
        if len(self.chosen) == instance.sites:
            return routes.stocked(sites, outbound)
        j, k, p, amount = self.supplies
        j, sent = instance.source[j], outbound.sent(len(network.sources), network.demand.shape[1])
        used = (j < len(sites)) & (amount > 1e-12 * sent[j, p]) & (sent[j, p] > 0)
        inbound = Flows(k[used], j[used], p[used], amount[used])
        return Evaluation(network, Plan(sites.astype(np.int64), self.chosen[instance.sites :], outbound, inbound))


def route(instance: Instance, chosen: Bools, prices: Floats, clock: Clock) -> Routing | None:
    """None if the places cannot serve everyone."""
    arrays, sites = instance.arrays, np.flatnonzero(chosen[: instance.sites])
    cost, lots = arrays.cost[sites], len(arrays.size)
    exists = np.isfinite(cost)
    if not exists.any(axis=0).all():
        return None
    plants = arrays.detour.shape[1]
    detour = np.where(chosen[instance.sites :, None], arrays.detour[sites], np.inf)
    priced = cost
    if plants:
        extra = (detour + prices[lots : lots + plants, None] * arrays.usage).min(axis=1)
        priced = cost + extra[:, arrays.product] * arrays.quantity
    regret = (priced - prices[:lots]) / arrays.size
    regret -= _rents(regret, arrays.size, arrays.room[sites])[:, None]
    with np.errstate(invalid="ignore"):
        regret -= regret.min(axis=0)
    regret[~np.isfinite(regret)] = np.inf

    wanted = lots + max(lots // 4, 12 * len(sites))
    lanes = np.zeros_like(exists)
    while True:
        lanes |= exists & (regret <= (np.partition(regret, wanted, None)[wanted] if wanted < regret.size else np.inf))
        site, lot = np.nonzero(lanes)
        j, k, p = np.nonzero(np.isfinite(detour))
        solution = highs.minimise(_programme(instance, sites, site, lot, j, k, p), clock, 0, strict=True)
        if solution.bound == np.inf:
            if lanes.sum() == exists.sum():
                return None
            wanted *= 3
            continue
        if solution.values is None or solution.duals is None or solution.bound == -np.inf:
            raise OutOfTimeError
        served, rent, balance, _ = np.split(solution.duals, np.cumsum([lots, len(sites), detour[:, :1].size]))
        reduced = cost - served - rent[:, None] * arrays.size
        if plants:
            reduced -= balance.reshape(len(sites), -1)[:, arrays.product] * arrays.quantity
        missing = ~lanes & (reduced < -1e-11 * np.abs(served).mean())
        if not missing.any():
            share, supply = np.split(solution.values, [len(site)])
            total = solution.objective + float(arrays.fixed @ chosen)
            supplies = sites[j], k, p, supply * _limits(instance, sites[j], p)
            return Routing(instance, chosen.copy(), total, (sites[site], lot, share), supplies)
        lanes |= missing


def _rents(regret: Floats, size: Floats, room: Floats) -> Floats:
    """The reduced cost of the last lot that each site's knapsack would take, or zero if it has room to spare."""
    rents = np.zeros(len(room))
    for j, row in enumerate(regret):
        gaining = np.flatnonzero(row < 0)
        gaining = gaining[row[gaining].argsort()]
        if len(left_out := gaining[size[gaining].cumsum() > room[j]]):
            rents[j] = row[left_out[0]]
    return rents


def _limits(instance: Instance, site: Ints, product: Ints) -> Floats:
    """A supply's variable is a share of this quantity."""
    arrays = instance.arrays
    wanted = totals(arrays.product, arrays.quantity, len(arrays.usage))
    return np.minimum(wanted[product], arrays.room[site] / instance.routes.network.space[product])


def _programme(instance: Instance, sites: Ints, site: Ints, lot: Ints, j: Ints, k: Ints, p: Ints) -> Matrix:
    """The columns are the lanes (site, lot), then the supplies (j, k, p). Sites are numbered among `sites`."""
    arrays, lane, supply = instance.arrays, np.arange(len(site)), len(site) + np.arange(len(j))
    lots, (_, plants, products), limit = len(arrays.size), arrays.detour.shape, _limits(instance, sites[j], p)
    rows = Rows(lot, lane, np.ones(len(lane)), np.ones(lots), np.ones(lots))
    rows += Rows(site, lane, arrays.size[lot], np.full(len(sites), -np.inf), arrays.room[sites])
    if plants:
        zero = np.zeros(len(sites) * products)
        row = np.append(site * products + arrays.product[lot], j * products + p)
        rows += Rows(row, np.append(lane, supply), np.append(arrays.quantity[lot], -limit), zero, zero)
        rows += Rows(k, supply, limit * arrays.usage[p], np.full(plants, -np.inf), arrays.room[instance.sites :])
    cost = np.append(arrays.cost[sites[site], lot], arrays.detour[sites[j], k, p] * limit)
    return Matrix(cost, 0.0, np.zeros(len(cost)), np.full(len(cost), np.inf), np.zeros(len(cost), dtype=bool), rows)
