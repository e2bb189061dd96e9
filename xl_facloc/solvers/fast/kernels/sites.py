"""One site's part of the relaxation: the best of its options, each a knapsack of the lots on offer.

An option's room limits the lots' size, and its floor and ceiling their quantity. Where lots must stay whole, so does
the knapsack. A site that is not likely to open gets a quick bound, which may be too low.
"""

import numpy as np

from xl_facloc.model.arrays import Bools, Floats
from xl_facloc.solvers.fast.arrays import Arrays
from xl_facloc.solvers.fast.kernels.jit import inlined, inner, signed
from xl_facloc.solvers.fast.kernels.knapsack import Bench, pack, pack_whole
from xl_facloc.solvers.fast.kernels.relaxed_costs import displaces, reduced_cost
from xl_facloc.solvers.fast.kernels.work import Work

SKIP, QUICK, THOROUGH = 0, 1, 2
_FORESIGHT = 1.3
"""A site that had to look beyond its offers looks this much further next time."""
_ROUNDING = 1e-9
_DEAREST_ROOM, _MOST_PRICES = 100, 8
"""Room is priced at up to so many times what any lot gains or loses for a unit of it, in so many tries."""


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
    """Sets the value of the site and of its options, and the shares that the best one takes. Gives the work done.

    Whole knapsacks are slow, so several options take three turns: all quickly, the best of them thoroughly, and then
    any that could still beat it.
    """
    first, values, start, effort = arrays.options.first, work.values, arrays.by_site.first[j], 0
    offered, in_turns = _measure(arrays, work, j, start), thorough and arrays.lumpy and first[j + 1] - first[j] > 1
    values.place[j], values.exact[j], work.offers.taken[j], likeliest = np.inf, True, start, first[j]
    for turn in range(3 if in_turns else 1):
        if turn == 1:
            likeliest, values.place[j] = values.best[j], np.inf
        for o in range(first[j], first[j + 1]):
            if not allowed[o]:
                values.option[o] = np.inf
            elif not turn or ((o == likeliest) == (turn == 1) and values.option[o] < values.place[j]):
                offered, more = _value_option(arrays, work, prices, j, o, offered, turn > 0 if in_turns else thorough)
                effort += more
    return effort


@inlined
def _value_option(
    arrays: Arrays, work: Work, prices: Floats, j: int, o: int, offered: float, thorough: bool
) -> tuple[float, int]:
    """Gives the quantity that is now on offer, and the work done."""
    options, offers, values, start, effort = arrays.options, work.offers, work.values, arrays.by_site.first[j], 0
    wanted = np.inf if options.cramped[o] else options.floor[o]
    if thorough and offered < wanted:
        for horizon in (offers.needed[o], np.inf):
            if offered < wanted and horizon > offers.horizon[j] and arrays.complete:
                old, effort = offers.end[j], effort + _look_further(arrays, work, prices, j, horizon)
                offered += _measure(arrays, work, j, old)
    count = offers.end[j] - start
    gain, room_rent, rent, exact = _pack_option(arrays, work, j, o, offered, thorough)
    values.option[o] = work.priced.fixed[o] + gain
    if values.option[o] < values.place[j]:
        values.place[j], values.best[j], values.exact[j] = values.option[o], o, exact or thorough
        values.rent[j, 0], values.rent[j, 1], offers.taken[j] = room_rent, rent, offers.end[j]
        shares = offers.share[start:]
        for t in range(count):
            shares[t] = work.bench.share[t]
    return offered, effort + count + 10 + 4 * count * (arrays.lumpy and room_rent != 0)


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
            if reduced < most and not displaces(work, start, end, i, lane, reduced):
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

    The limits on size and on quantity are each tried without the other, and the higher bound holds. Only a cramped
    option needs both at once.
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
    if options.cramped[o] and _load(bench, bench.other_share, count) > options.room[o] * (1 + _ROUNDING):
        if offers.horizon[j] == np.inf and offered >= floor:
            both, room_rent, rent = _pack_both(bench, reduced, count, unit, options.room[o], floor, options.ceiling[o])
            return max(gain, both), room_rent, rent, exact
        exact = False
    if other < gain:
        return gain, edge, 0.0, exact
    for t in range(count):
        bench.share[t] = bench.other_share[t]
    return other, 0.0, rent, exact


@inner
def _pack_both(
    bench: Bench, reduced: Floats, count: int, unit: float, room: float, floor: float, ceiling: float
) -> tuple[float, float, float]:
    """Puts a price on room into the knapsack by quantity. Any price gives a bound, and the best is where the latest
    overfull solution and the latest that fits are worth the same. Gives the bound and the two rents."""
    limits, steepest = (unit, room, floor, ceiling), 0.0
    for t in range(count):
        steepest = max(steepest, abs(reduced[t] + unit * bench.quantity[t]) / bench.size[t])
    low, high = 0.0, _DEAREST_ROOM * steepest
    at_low, over, _ = _pack_priced(bench, reduced, count, limits, low, bench.other_share)
    at_high, under, rent = _pack_priced(bench, reduced, count, limits, high, bench.share)
    if under > 0:
        return at_high, -high, rent
    for _ in range(_MOST_PRICES):
        price = (at_high - at_low + over * low - under * high) / (over - under)
        if not low < price < high:
            break
        value, excess, rent = _pack_priced(bench, reduced, count, limits, price, bench.other_share)
        if excess > 0:
            low, at_low, over = price, value, excess
        else:
            high, at_high, under = price, value, excess
    _pack_priced(bench, reduced, count, limits, low, bench.other_share)
    _pack_priced(bench, reduced, count, limits, high, bench.share)
    for t in range(count):
        bench.share[t] += (bench.other_share[t] - bench.share[t]) * under / (under - over)
    return max(at_low, at_high), -(low if at_low > at_high else high), rent


@inner
def _pack_priced(
    bench: Bench, reduced: Floats, count: int, limits: tuple[float, float, float, float], price: float, share: Floats
) -> tuple[float, float, float]:
    """Gives the bound at this price of room, by how much the room is exceeded, and the rent of quantity."""
    unit, room, floor, ceiling = limits
    for t in range(count):
        bench.key[t] = (reduced[t] + price * bench.size[t]) / bench.quantity[t] + unit
    value, rent = pack(bench, bench.quantity, count, floor, ceiling, share)
    room *= 1 + _ROUNDING
    return value - price * room, _load(bench, share, count) - room, rent


@inlined
def _load(bench: Bench, share: Floats, count: int) -> float:
    load = 0.0
    for t in range(count):
        load += share[t] * bench.size[t]
    return load
