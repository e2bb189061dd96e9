"""The Lagrangian relaxation, at given multipliers.

Five kinds of constraint are priced instead of being kept:

    u[i]     lot i is served once
    μ[k]     plant k makes no more than its capacity if open, and nothing if closed
    ν[j, k]  plant k sends site j no more than the site's intake if open, and nothing if closed
    π[q]     quota q, on some flows of one place, is kept if that is open
    λ[r]     side r, such as a service level or a goal, is within its limit

A site is then worth its best option: a fixed cost plus a knapsack of the lots, each with its cheapest plant at these
prices. A plant is worth its fixed cost less what its limits earn. The best places are chosen subject to the counts and
to having room for the demand. Any multipliers give a lower bound.
"""

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.solvers.fast.arrays import CLOSED, MIXED, OPEN, Arrays, Decisions, States
from xl_facloc.solvers.fast.kernels.jit import inner
from xl_facloc.solvers.fast.kernels.relaxed_costs import (
    displaces,
    mixed_cost,
    price_options,
    price_supplies,
    reduced_cost,
)
from xl_facloc.solvers.fast.kernels.selection import choose
from xl_facloc.solvers.fast.kernels.sites import QUICK, SKIP, THOROUGH, value_sites
from xl_facloc.solvers.fast.kernels.tolls import cell, first_lane, first_quota, price_quotas, slope_quotas
from xl_facloc.solvers.fast.kernels.work import Work

_LIKELY = 0.02
"""A site that was chosen this often of late is valued thoroughly at once."""
_ROUNDING = 1e-14
"""A big-M cost makes prices that dwarf the bound, and so can their rounding errors. This share of them is taken off."""
_ONE = np.uint64(1)


@inner
def relax(
    arrays: Arrays, work: Work, decisions: Decisions, prices: Floats, opening: Floats, thorough: bool
) -> tuple[float, int]:
    """Gives the bound and the lanes visited, and leaves the solution in `work.values`."""
    (sites, plants, _, _), lots, sides = arrays.supply.detour.shape, len(arrays.lots.size), arrays.sides.limit
    (state, allowed, _), values, counts = decisions, work.values, arrays.counts
    price_options(arrays, work, prices)
    price_quotas(arrays, work, prices)
    if plants or len(arrays.tolls.place):
        price_supplies(arrays, work, state, prices)
    for j in range(sites + plants):
        values.best[j] = arrays.options.first[j]
        values.place[j] = values.option[values.best[j]] = work.priced.fixed[values.best[j]]
        values.exact[j] = True
    _gather(arrays, work, state, prices)
    lanes = _offer(arrays, work, prices) if arrays.capacitated else _value_unlimited(arrays, work, prices)
    for j in range(sites):
        likely = thorough or state[j] == OPEN or opening[j] > _LIKELY
        values.care[j] = SKIP if state[j] == CLOSED else THOROUGH if likely else QUICK

    bound, size = 0.0, 0.0
    for i in range(lots):
        bound, size = bound + prices[i], size + abs(prices[i])
    for r in range(len(sides)):
        price = prices[len(prices) - len(sides) + r]
        bound, size = bound - price * sides[r], size + price * arrays.sides.size[r]
    for q in range(len(arrays.tolls.place)):
        size += prices[first_quota(arrays, prices) + q] * arrays.tolls.size[q]
    for j in range(sites, sites + plants):
        size += abs(values.place[j])
    values.parts[1] = 0
    for kind in range(1 + (plants > 0)):
        a, b = (sites, sites + plants) if kind else (0, sites)
        settled = False
        while not settled:
            if arrays.capacitated and not kind:
                lanes += value_sites(arrays, work, allowed, prices)
            values.parts[kind] = choose(
                values.place[a:b], values.room[a:b], state[a:b], values.fewest[kind], values.most[kind],
                counts.need[kind], work.desk, values.picked[a:b], values.flips[a:b],
            )  # fmt: skip
            settled = True
            for j in range(0 if kind else sites):
                values.care[j] = THOROUGH if values.picked[j] and not values.exact[j] else SKIP
                settled &= values.care[j] == SKIP
    bound += values.parts[0] + values.parts[1]
    return bound - _ROUNDING * size, lanes


@inner
def _gather(arrays: Arrays, work: Work, state: States, prices: Floats) -> None:
    near, by_lot, lots, least = work.near, arrays.by_lot, arrays.lots, work.priced.least_supply
    supplied = arrays.supply.detour.shape[1] > 0 or len(arrays.tolls.place) > 0
    for i in range(len(near.reach)):
        reach = prices[i]
        if supplied:
            product = lots.product[i]
            reach += work.priced.rebate[i]
            reach -= mixed_cost(lots.mix, i, least) if product == MIXED else lots.quantity[i] * least[product]
        near.reach[i], at, end = reach, np.uint64(near.scanned[i]), np.uint64(near.gathered[i])
        if by_lot.cost[at] < reach:
            while by_lot.cost[at] < reach:
                j = near.site[end] = by_lot.site[at]
                near.cost[end] = by_lot.cost[at]
                if arrays.capacitated:
                    near.lane[end] = at
                at, end = at + _ONE, end + np.uint64(state[j] != CLOSED)
            near.scanned[i], near.gathered[i], near.cost[end] = at, end, np.inf


@inner
def _value_unlimited(arrays: Arrays, work: Work, prices: Floats) -> int:
    """Without capacities a site takes every lot that costs less there than its price."""
    sites, costs, value, lanes = work.near.site, work.near.cost, work.values.place, 0
    for i in range(len(work.near.reach)):
        price, at = prices[i], np.uint64(arrays.by_lot.first[i])
        while costs[at] < price:
            value[sites[at]] += costs[at] - price
            at += _ONE
        lanes += np.int64(at) - arrays.by_lot.first[i]
    for j in range(len(value)):
        work.values.option[j] = value[j]
    return lanes


@inner
def _offer(arrays: Arrays, work: Work, prices: Floats) -> int:
    """Offers each site the lots that it would gain by."""
    near, offers, lanes, has_modes = work.near, work.offers, 0, len(arrays.by_lot.mode) > 0
    for j in range(len(offers.end)):
        offers.end[j], offers.horizon[j] = arrays.by_site.first[j], 0.0
    for i in range(len(near.reach)):
        reach, at = near.reach[i], np.uint64(arrays.by_lot.first[i])
        while near.cost[at] < reach:
            j, lane = near.site[at], near.lane[at]
            reduced, slot = reduced_cost(arrays, work, prices, i, j, lane, near.cost[at]), np.uint64(offers.end[j])
            if not (has_modes and displaces(work, arrays.by_site.first[j], offers.end[j], i, lane, reduced)):
                offers.lot[slot], offers.lane[slot], offers.reduced[slot] = i, lane, reduced
                offers.end[j] += reduced < 0
            at += _ONE
        lanes += np.int64(at) - arrays.by_lot.first[i]
    return lanes


@inner
def find_slope(arrays: Arrays, work: Work, state: States, prices: Floats, lanes: int) -> None:
    """How far the solution that `relax` left breaks each constraint that is priced."""
    slope, picked, lots = work.steps.slope, work.values.picked, len(arrays.lots.size)
    for m in range(len(slope)):
        slope[m] = m < lots
    if arrays.capacitated:
        _slope_limited(arrays, work, state)
        return
    by_site, listed = arrays.by_site, 0
    for j in range(len(picked)):
        listed += picked[j] * (by_site.first[j + 1] - by_site.first[j])
    if listed < 2 * lanes:  # few sites are open, and their own lists are the shorter way
        for j in range(len(picked)):
            start, stop = by_site.first[j], by_site.first[j + 1]
            whose, costs = by_site.lot[start:stop], by_site.cost[start:stop]
            for t in range(stop - start if picked[j] else 0):
                slope[whose[t]] -= costs[t] < prices[whose[t]]
        return
    for i in range(lots):
        at, served = np.uint64(arrays.by_lot.first[i]), 0
        while work.near.cost[at] < prices[i]:
            at, served = at + _ONE, served + picked[work.near.site[at]]
        slope[i] -= served


@inner
def _slope_limited(arrays: Arrays, work: Work, state: States) -> None:
    options, supply, offers, values, slope = arrays.options, arrays.supply, work.offers, work.values, work.steps.slope
    (sites, plants, products, _), lots, lane_side = supply.detour.shape, arrays.lots, arrays.by_lot.side
    priced, sent, has_quotas = work.priced, work.values.sent, len(arrays.tolls.place) > 0
    sides, count = slope[len(slope) - len(arrays.sides.limit) :], len(lots.size)
    for r in range(len(sides)):
        sides[r] = -arrays.sides.limit[r]
    for k in range(plants):
        if values.picked[sites + k]:
            slope[count + k] -= options.room[values.best[sites + k]]
            for j in range(sites):
                slope[count + plants * (j + 1) + k] -= supply.intake[j] * (state[j] != CLOSED)
    for j in range(sites + plants):
        if not values.picked[j]:
            continue
        held = 0.0
        for slot in range(arrays.by_site.first[j], offers.taken[j]) if j < sites else range(0):
            i, share = offers.lot[slot], offers.share[slot]
            slope[i] -= share
            held += share * lots.quantity[i]
            for r in range(lane_side.shape[1]):
                sides[r] += share * lane_side[offers.lane[slot], r]
            if arrays.tolls.on_lanes:
                priced.flow[first_lane(arrays) + offers.lane[slot]] = share
            if (plants or has_quotas) and share:
                product = lots.product[i]
                for p in range(products) if product == MIXED else range(product, product + 1):
                    sent[p] += share * lots.mix[i, p]
        for p in range(products if j < sites else 0):
            quantity, k, m = sent[p], priced.plant[p, j], priced.mode[p, j]
            sent[p], priced.flow[cell(arrays, j, plants, p)] = 0, quantity
            if plants and quantity:
                priced.flow[cell(arrays, j, k, p)] = quantity
                slope[count + k] += quantity * supply.usage[p]
                slope[count + plants * (j + 1) + k] += quantity * supply.usage[p]
                for r in range(len(sides)):
                    sides[r] += quantity * supply.side[j, k, p, m, r]
        for r in range(len(sides)):
            sides[r] += options.side_fixed[values.best[j], r] + held * options.side_unit[values.best[j], r]
    slope_quotas(arrays, work)
