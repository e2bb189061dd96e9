"""Costs as the relaxation sees them: with the prices of the lots, the plants, the quotas and the sides in them."""

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.solvers.fast.arrays import CLOSED, MIXED, Arrays, States
from xl_facloc.solvers.fast.kernels.jit import inlined, inner
from xl_facloc.solvers.fast.kernels.tolls import cell, first_lane
from xl_facloc.solvers.fast.kernels.work import Work


@inner
def price_options(arrays: Arrays, work: Work, prices: Floats) -> None:
    options, priced, sides = arrays.options, work.priced, prices[len(prices) - len(arrays.sides.limit) :]
    for o in range(len(options.fixed)):
        priced.fixed[o], priced.unit[o] = options.fixed[o], options.unit[o]
        for r in range(len(sides)):
            priced.fixed[o] += sides[r] * options.side_fixed[o, r]
            priced.unit[o] += sides[r] * options.side_unit[o, r]


@inner
def price_supplies(arrays: Arrays, work: Work, state: States, prices: Floats) -> None:
    """Finds each site's cheapest plants, and takes what a plant's limits earn off its fixed cost."""
    supply, priced, lots = arrays.supply, work.priced, len(arrays.lots.size)
    (sites, plants, products, modes), sides = supply.detour.shape, prices[len(prices) - len(arrays.sides.limit) :]
    first = arrays.options.first[sites]
    for k in range(plants):
        priced.fixed[first + k] -= prices[lots + k] * arrays.options.room[first + k]
    for p in range(products):
        priced.least_supply[p] = np.inf
    for j in range(sites):
        if state[j] == CLOSED:
            continue
        for p in range(products):
            priced.supply[p, j] = np.inf if plants else 0.0
        for k in range(plants):
            if state[sites + k] == CLOSED:
                continue
            link = prices[lots + plants * (j + 1) + k]
            priced.fixed[first + k] -= link * supply.intake[j]
            for p in range(products):
                charge = supply.usage[p] * (prices[lots + k] + link) + priced.toll[cell(arrays, j, k, p)]
                for m in range(modes):
                    cost = supply.detour[j, k, p, m] + charge
                    for r in range(len(sides)):
                        cost += sides[r] * supply.side[j, k, p, m, r]
                    if cost < priced.supply[p, j]:
                        priced.supply[p, j], priced.plant[p, j], priced.mode[p, j] = cost, k, m
        for p in range(products):
            priced.supply[p, j] += priced.toll[cell(arrays, j, plants, p)]
            priced.least_supply[p] = min(priced.least_supply[p], priced.supply[p, j])


@inlined
def mixed_cost(mix: Floats, i: int, unit_cost: Floats) -> float:
    cost = 0.0
    for p in range(len(unit_cost)):
        cost += mix[i, p] * unit_cost[p] if mix[i, p] else 0.0
    return cost


@inlined
def reduced_cost(arrays: Arrays, work: Work, prices: Floats, i: int, j: int, lane: int, cost: float) -> float:
    """Of the lane from site j to lot i."""
    lots, side = arrays.lots, arrays.by_lot.side
    if lots.product[i] == MIXED:
        cost += mixed_cost(lots.mix, i, work.priced.supply[:, j])
    else:
        cost += lots.quantity[i] * work.priced.supply[np.uint64(lots.product[i]), j]
    first = len(prices) - len(arrays.sides.limit)
    for r in range(side.shape[1]):
        cost += prices[first + r] * side[lane, r]
    if arrays.tolls.on_lanes:
        cost += work.priced.toll[first_lane(arrays) + lane]
    return float(cost - prices[i])


@inlined
def displaces(work: Work, start: int, end: int, i: int, lane: int, reduced: float) -> bool:
    """Whether the last of a site's offers is this lot by another mode. The better of the two is then kept there."""
    offers = work.offers
    if end == start or offers.lot[end - 1] != i:
        return False
    if reduced < offers.reduced[end - 1]:
        offers.lane[end - 1], offers.reduced[end - 1] = lane, reduced
    return True
