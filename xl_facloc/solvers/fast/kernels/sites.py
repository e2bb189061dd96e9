"""One site's part of the relaxation: the best of its options, each a knapsack of the lots on offer.

An option's room limits the lots' size, and its floor and ceiling their quantity. Where lots must stay whole, so does
the knapsack. A site that is not likely to open gets a quick bound, which may be too low.
"""

import numpy as np

from xl_facloc.model.arrays import Bools, Floats
from xl_facloc.solvers.fast.arrays import Arrays
from xl_facloc.solvers.fast.kernels.jit import inlined, inner, signed
from xl_facloc.solvers.fast.kernels.knapsack import pack, pack_whole
from xl_facloc.solvers.fast.kernels.relaxed_costs import reduced_cost
from xl_facloc.solvers.fast.kernels.work import Work

SKIP, QUICK, THOROUGH = 0, 1, 2
_FORESIGHT = 1.3
"""A site that had to look beyond its offers looks this much further next time."""
_ROUNDING = 1e-9


@inner
def value_sites(arrays: Arrays, work: Work, allowed: Bools, prices: Floats) -> int:
    """Values each site as `work.values.care` asks. Gives the work done."""
    care, effort = work.values.care, 0
    for j in range(len(care)):
        if care[j] != SKIP:
            effort += _value_site(arrays, work, allowed, prices, j, care[j] == THOROUGH)
    return effort


@inlined
def _value_site(arrays: Arrays, work: Work, allowed: Bools, prices: Floats, j: int, thorough: bool) -> int:
    """Sets the value of the site and of its options, and the shares that the best one takes. Gives the work done."""
    options, offers, values, bench = arrays.options, work.offers, work.values, work.bench
    start, effort = arrays.by_site.first[j], 0
    offered = _measure(arrays, work, j, start)
    values.place[j], values.exact[j], offers.taken[j] = np.inf, True, start
    for o in range(options.first[j], options.first[j + 1]):
        if not allowed[o]:
            values.option[o] = np.inf
            continue
        if thorough and offered < options.floor[o]:
            for horizon in (offers.needed[o], np.inf):
                if offered < options.floor[o] and horizon > offers.horizon[j] and arrays.complete:
                    old, effort = offers.end[j], effort + _look_further(arrays, work, prices, j, horizon)
                    offered += _measure(arrays, work, j, old)
        count = offers.end[j] - start
        gain, room_rent, rent, exact = _pack_option(arrays, work, j, o, offered, thorough)
        values.option[o], effort = (
            work.priced.fixed[o] + gain,
            effort + count + 10 + 4 * count * (arrays.lumpy and room_rent != 0),
        )
        if values.option[o] < values.place[j]:
            values.place[j], values.best[j], values.exact[j] = values.option[o], o, exact or thorough
            values.rent[j, 0], values.rent[j, 1], offers.taken[j] = room_rent, rent, offers.end[j]
            shares = offers.share[start:]
            for t in range(count):
                shares[t] = bench.share[t]
    return effort


@inlined
def _measure(arrays: Arrays, work: Work, j: int, since: int) -> float:
    """Puts the sizes and quantities of the site's offers from this one on onto the bench. Gives their quantity."""
    skipped = since - arrays.by_site.first[j]
    lots, size, quantity = work.offers.lot[since:], work.bench.size[skipped:], work.bench.quantity[skipped:]
    total = 0.0
    for t in range(work.offers.end[j] - since):
        size[t], quantity[t] = arrays.lots.size[lots[t]], arrays.lots.quantity[lots[t]]
        total += quantity[t]
    return total


@inlined
def _look_further(arrays: Arrays, work: Work, prices: Floats, j: int, horizon: float) -> int:
    """Offers the site the lots that it would take at a loss of less than `horizon` for a unit."""
    offers, by_site = work.offers, arrays.by_site
    start, stop, end = by_site.first[j], by_site.first[j + 1], offers.end[j]
    for i in offers.lot[start:end]:
        offers.listed[i] = True
    lots, costs, lanes = by_site.lot[start:stop], by_site.cost[start:stop], by_site.lane[start:stop]
    for t in range(stop - start):
        i = lots[t]
        most = horizon * arrays.lots.quantity[i]
        if costs[t] - work.near.reach[i] < most and not offers.listed[i]:
            lane = signed(lanes[t]) if len(by_site.lane) else 0
            reduced = reduced_cost(arrays, work, prices, i, j, lane, costs[t])
            if reduced < most:
                offers.lot[end], offers.lane[end], offers.reduced[end] = i, lane, reduced
                end += 1
    for i in offers.lot[start : offers.end[j]]:
        offers.listed[i] = False
    offers.end[j], offers.horizon[j] = end, horizon
    return signed(stop - start) // 3


@inlined
def _pack_option(
    arrays: Arrays, work: Work, j: int, o: int, offered: float, thorough: bool
) -> tuple[float, float, float, bool]:
    """Gives a bound on the knapsack, the rents of room and of quantity, and whether a thorough look would agree.

    The limits on size and on quantity are each tried without the other, and the higher bound holds.
    """
    options, offers, bench = arrays.options, work.offers, work.bench
    start = arrays.by_site.first[j]
    count, reduced, unit = offers.end[j] - start, offers.reduced[start:], work.priced.unit[o]
    key, size, quantity, floor = bench.key, bench.size, bench.quantity, options.floor[o]
    for t in range(count):
        key[t] = (reduced[t] + unit * quantity[t]) / size[t]
    gain, edge = pack(bench, size, count, 0.0, options.room[o], bench.share)
    exact = edge == 0 or not arrays.lumpy
    if thorough and not exact:
        gain = pack_whole(bench, count, options.room[o] * (1 + _ROUNDING), gain, edge)
    if floor == 0 and options.ceiling[o] == np.inf:
        return gain, edge, 0.0, exact
    held = 0.0
    for t in range(count):
        held += bench.share[t] * quantity[t]
    if floor <= held <= options.ceiling[o]:
        return gain, edge, 0.0, exact

    for t in range(count):
        key[t] = reduced[t] / quantity[t] + unit
    other, rent = pack(bench, quantity, count, min(floor, offered), options.ceiling[o], bench.other_share)
    if offered < floor * (1 - _ROUNDING):  # the rest costs at least what the horizon does
        rent, exact = unit + (offers.horizon[j] if offers.horizon[j] < np.inf else 0.0), False
        other += (floor - offered) * rent
    elif rent > unit:
        offers.needed[o] = _FORESIGHT * (rent - unit)
    if other < gain:
        return gain, edge, 0.0, exact
    for t in range(count):
        bench.share[t] = bench.other_share[t]
    return other, 0.0, rent, exact
