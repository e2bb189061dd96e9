"""The Lagrangian relaxation, at given multipliers.

Three kinds of constraint are priced instead of being kept:

    u[i]     lot i is served once
    μ[k]     plant k makes no more than its capacity if open, and nothing if closed
    ν[j, k]  plant k sends site j no more than the site's intake if open, and nothing if closed

A site is then worth its fixed cost plus a continuous knapsack of the lots that cost less there than u, each with its
cheapest plant at these prices. A plant is worth its fixed cost less what its limits earn. The best places are chosen
subject to the counts and to having room for the demand. Any multipliers give a lower bound.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.solvers.fast.instance import CLOSED, Arrays, States
from xl_facloc.solvers.fast.kernel import kernel
from xl_facloc.solvers.fast.kernels.knapsack import fill


class Work(NamedTuple):
    """Working space. Only the lanes cheaper than u matter, so those to sites not closed are gathered as u rises."""

    near_site: NDArray[np.uint32]
    near_cost: Floats
    gathered: Ints
    scanned: Ints
    rate: Floats
    lot: Ints
    """With `rate`, each site's knapsack: the reduced cost for a unit of room, and the lot."""
    offered: Ints
    load: Floats
    spare: Floats
    extra: Floats
    plant: Ints
    """With `extra`, for each site and product: the priced detour and the plant that gives it."""

    @classmethod
    def of(cls, arrays: Arrays) -> "Work":
        (sites, lots), products = arrays.cost.shape, len(arrays.usage)
        knapsacks = sites, lots * arrays.capacitated
        return cls(
            np.empty((lots, sites), np.uint32),
            np.empty((lots, sites + 1)),
            np.zeros(lots, np.int64),
            np.zeros(lots, np.int64),
            np.empty(knapsacks),
            np.empty(knapsacks, np.int64),
            np.zeros(sites, np.int64),
            np.zeros(sites),
            np.zeros(sites),
            np.zeros((products, sites)),
            np.zeros((products, sites), np.int64),
        )


@kernel
def gather(arrays: Arrays, work: Work, state: States, prices: Floats) -> None:
    for i in range(len(work.scanned)):
        at, count = work.scanned[i], work.gathered[i]
        while arrays.ranked[i, at] < prices[i]:
            j = work.near_site[i, count] = arrays.order[i, at]
            work.near_cost[i, count] = arrays.ranked[i, at]
            at, count = at + 1, count + (state[j] != CLOSED)
        if at != work.scanned[i]:
            work.scanned[i], work.gathered[i], work.near_cost[i, count] = at, count, np.inf


@kernel
def value_unlimited(work: Work, prices: Floats, value: Floats) -> int:
    """Adds to each site's value where there are no capacities. Gives the number of lanes that count."""
    lanes = 0
    for i in range(len(work.scanned)):
        sites, costs, price, at = work.near_site[i], work.near_cost[i], prices[i], np.uint64(0)
        while costs[at] < price:
            value[sites[at]] += costs[at] - price
            at += np.uint64(1)
        lanes += int(at)
    return lanes


@kernel
def slope_unlimited(arrays: Arrays, work: Work, prices: Floats, chosen: Bools, by_site: bool, slope: Floats) -> None:
    lots = len(work.scanned)
    if by_site:
        for j in range(len(chosen)):
            if chosen[j]:
                costs = arrays.cost[j]
                for i in range(lots):
                    slope[i] -= costs[i] < prices[i]
        return
    for i in range(lots):
        at, served = 0, 0
        while work.near_cost[i, at] < prices[i]:
            at, served = at + 1, served + chosen[work.near_site[i, at]]
        slope[i] -= served


@kernel
def value_limited(arrays: Arrays, work: Work, state: States, prices: Floats, value: Floats) -> int:
    """Adds to each place's value, and leaves each site's knapsack packed. Gives the number of lanes that count."""
    (sites, plants, products), lots, lanes = arrays.detour.shape, len(work.scanned), 0
    for k in range(plants):
        value[sites + k] -= prices[lots + k] * arrays.room[sites + k]
    for j in range(sites):
        work.offered[j], work.load[j] = 0, 0.0
        if not plants or state[j] == CLOSED:
            continue
        for p in range(products):
            work.extra[p, j] = np.inf
        for k in range(plants):
            if state[sites + k] != CLOSED:
                link = prices[lots + plants * (j + 1) + k]
                value[sites + k] -= link * arrays.intake[j]
                for p in range(products):
                    extra = arrays.detour[j, k, p] + arrays.usage[p] * (prices[lots + k] + link)
                    if extra < work.extra[p, j]:
                        work.extra[p, j], work.plant[p, j] = extra, k

    for i in range(lots):
        near, costs, price = work.near_site[i], work.near_cost[i], prices[i]
        at = np.uint64(0)  # unsigned, so that no index is checked for being negative
        extras, quantity, size = work.extra[arrays.product[i]], arrays.quantity[i], arrays.size[i]
        per_room = 1 / size
        while costs[at] < price:
            j = near[at]
            reduced, slot = costs[at] + quantity * extras[j] - price, np.uint64(work.offered[j])
            work.rate[j, slot], work.lot[j, slot] = reduced * per_room, i
            work.offered[j] += reduced < 0
            work.load[j] += size * (reduced < 0)
            at += np.uint64(1)
        lanes += int(at)

    for j in range(sites):
        rate, lot, whole, spare = work.rate[j], work.lot[j], work.offered[j], 0.0
        if work.load[j] > arrays.room[j]:
            whole, spare = fill(rate, lot, whole, arrays.size, arrays.room[j])
            spare = spare if whole < work.offered[j] else 0.0
        gain = rate[whole] * spare if spare else 0.0
        for taken in range(whole):
            gain += rate[taken] * arrays.size[lot[taken]]
        value[j] += gain
        work.offered[j], work.spare[j] = whole, spare
    return lanes


@kernel
def slope_limited(arrays: Arrays, work: Work, state: States, chosen: Bools, slope: Floats) -> None:
    (sites, plants, _), lots = arrays.detour.shape, len(work.scanned)
    for k in range(plants):
        slope[lots + k] -= arrays.room[sites + k] * chosen[sites + k]
    for j in range(sites):
        links = lots + plants * (j + 1)
        for k in range(plants if state[j] != CLOSED else 0):
            slope[links + k] -= arrays.intake[j] * chosen[sites + k]
        whole = work.offered[j]
        for slot in range(whole + (work.spare[j] > 0) if chosen[j] else 0):
            i = work.lot[j, slot]
            share = 1.0 if slot < whole else work.spare[j] / arrays.size[i]
            slope[i] -= share
            if plants:
                k, used = work.plant[arrays.product[i], j], share * arrays.quantity[i] * arrays.usage[arrays.product[i]]
                slope[lots + k] += used
                slope[links + k] += used
