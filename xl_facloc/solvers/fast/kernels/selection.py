"""Choosing which places to open, once each has a value.

    minimise Σ value·y  such that  fewest ≤ Σ y ≤ most,  Σ room·y ≥ need,  y binary

A price on room turns this into taking the lowest values, which gives the linear bound. Only the few places whose
reduced value is below the remaining gap can differ from that choice, and their subsets are enumerated.
"""

from typing import NamedTuple

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.solvers.fast.arrays import FREE, OPEN, States
from xl_facloc.solvers.fast.kernels.jit import ZERO, inner
from xl_facloc.solvers.fast.kernels.knapsack import fill

_MOST_SUBSETS = 2000
"""After this many, the linear bound stands in for the exact one."""


class Desk(NamedTuple):
    """Working space, a little longer than the number of places."""

    free: Ints
    key: Floats
    item: Ints
    ones: Floats
    taken: Bools
    path: Ints

    @classmethod
    def of(cls, places: int) -> "Desk":
        whole = [np.zeros(places + 1, dtype=np.int64) for _ in range(3)]
        return cls(whole[0], np.zeros(places + 1), whole[1], np.ones(places + 1), np.zeros(places + 1, bool), whole[2])


@inner
def choose(
    value: Floats, room: Floats, state: States, fewest: int, most: int, need: float, desk: Desk, chosen: Bools,
    flipped: Floats,
) -> float:  # fmt: skip
    """A lower bound on the least total, exact as a rule. Sets `chosen`, and in `flipped` a lower bound on the total
    if a free place were decided the other way."""
    base, count = 0.0, ZERO
    for j in range(len(value)):
        chosen[j] = state[j] == OPEN
        if state[j] == OPEN:
            base, need, fewest, most = base + value[j], need - room[j], fewest - 1, most - 1
        elif state[j] == FREE:
            desk.free[count] = j
            count += 1
    fewest, most = max(fewest, 0), min(most, count)
    if fewest > most:
        return np.inf

    price = 0.0
    total, held, last, following, number = _lowest(value, room, 1.0, price, count, fewest, most, desk)
    best = total
    if held < need:
        short_total, short_held = total, held
        best, ample_held, _, _, _ = _lowest(value, room, 0.0, 1.0, count, most, most, desk)
        if ample_held < need:
            return np.inf
        ample_total = best
        _keep(desk, count, chosen)
        for _ in range(50):  # the price at which the latest short choice and the latest ample one are worth the same
            price = max((ample_total - short_total) / (ample_held - short_held), 0.0)
            total, held, last, following, number = _lowest(value, room, 1.0, price, count, fewest, most, desk)
            if held >= need and total < best:
                best = total
                _keep(desk, count, chosen)
            if total - short_total - price * (held - short_held) >= -1e-12 * (abs(total) + price * held):
                break
            if held < need:
                short_total, short_held = total, held
            else:
                ample_total, ample_held = total, held
    else:
        _keep(desk, count, chosen)

    linear = total + price * (need - held)
    joins = following if number == fewest else min(following, 0.0)
    leaves = last if number == most else max(last, 0.0)
    if best > linear:
        edge = min(max(0.0, last), following)  # the count's own price
        best = _enumerated(value, room, price, edge, count, fewest - number, most - number, need - held, total,
                           linear, best, desk, chosen)  # fmt: skip
    for j in desk.free[:count]:
        priced = value[j] - price * room[j]
        other = linear + (joins - priced if desk.taken[j] else priced - leaves)
        flipped[j] = base + (max(other, best) if desk.taken[j] == chosen[j] else best)
    return base + best


@inner
def _keep(desk: Desk, count: int, chosen: Bools) -> None:
    for j in desk.free[:count]:
        chosen[j] = desk.taken[j]


@inner
def _lowest(
    value: Floats, room: Floats, weight: float, price: float, count: int, fewest: int, most: int, desk: Desk
) -> tuple[float, float, float, float, int]:
    """Takes the free places of lowest `weight·value − price·room`, as many as pays and is allowed.

    Gives their value and room, the highest key taken, the lowest key left, and their number.
    """
    key, item, number = desk.key, desk.item, 0
    for at in range(count):
        j = item[at] = desk.free[at]
        key[at] = weight * value[j] - price * room[j]
        number += key[at] < 0
    by_sign = fewest <= number <= most
    if not by_sign:
        number = min(max(number, fewest), most)
        fill(key, item, count, desk.ones, float(number))
    total, held, last, following = 0.0, 0.0, -np.inf, np.inf
    for at in range(count):
        j = item[at]
        desk.taken[j] = key[at] < 0 if by_sign else at < number
        if desk.taken[j]:
            total, held, last = total + value[j], held + room[j], max(last, key[at])
        else:
            following = min(following, key[at])
    return total, held, last, following, number


@inner
def _enumerated(
    value: Floats, room: Floats, price: float, edge: float, count: int, fewest: int, most: int, need: float,
    total: float, linear: float, best: float, desk: Desk, chosen: Bools,
) -> float:  # fmt: skip
    """The least total of any change to the places taken. The limits are on the change."""
    regret, item, path, core = desk.key, desk.item, desk.path, 0
    for j in desk.free[:count]:
        this = abs(value[j] - price * room[j] - edge)
        if linear + this < best:
            at = core
            while at and regret[at - 1] > this:
                regret[at], item[at] = regret[at - 1], item[at - 1]
                at -= 1
            regret[at], item[at] = this, j
            core += 1

    depth, at, number, bound = 0, 0, 0, linear
    for _ in range(2 * _MOST_SUBSETS):
        forward = at < core and bound + regret[at] < best
        if forward:
            path[depth] = at
            depth += 1
        elif depth:
            depth -= 1
            at = path[depth]
        else:
            return best
        j = item[at]
        sign = -1 if desk.taken[j] == forward else 1
        total, need, number = total + sign * value[j], need - sign * room[j], number + sign
        bound += regret[at] if forward else -regret[at]
        at += 1
        if forward and total < best and need <= 0 and fewest <= number <= most:
            best = total
            _keep(desk, count, chosen)
            for step in path[:depth]:
                chosen[item[step]] = not desk.taken[item[step]]
    return linear
