"""Local search without capacities: open a site, close one, or swap two, whichever saves most.

All moves are valued at once from each lot's nearest and second-nearest open sites, after Resende and Werneck:

    saving(in, out) = gain(in) − loss(out) + overlap(in, out)

Only the lanes cheaper than a lot's second-nearest site add to any of the three.
"""

from typing import NamedTuple

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.solvers.fast.arrays import FREE, Arrays, States
from xl_facloc.solvers.fast.kernels.jit import kernel

_ROUNDING = 1e-12
_ONE = np.uint64(1)


class Desk(NamedTuple):
    """Working space: three arrays by lot, and the rest by site."""

    first: Floats
    second: Floats
    chain: Ints
    gain: Floats
    loss: Floats
    overlap: Floats
    head: Ints
    touched: Ints

    @classmethod
    def of(cls, arrays: Arrays) -> "Desk":
        lots, sites = len(arrays.lots.size), len(arrays.options.fixed)
        whole = np.zeros(lots, np.int64), *np.zeros((2, sites), np.int64)
        return cls(
            np.zeros(lots),
            np.zeros(lots),
            whole[0],
            np.zeros(sites),
            np.zeros(sites),
            np.zeros(sites),
            whole[1],
            whole[2],
        )


@kernel
def lower_to_cheapest(arrays: Arrays, chosen: Bools, paid: Floats) -> None:
    by_site = arrays.by_site
    for j in range(len(chosen)):
        for at in range(by_site.first[j], by_site.first[j + 1]) if chosen[j] else range(0):
            paid[by_site.lot[at]] = min(paid[by_site.lot[at]], by_site.cost[at])


@kernel
def improve(arrays: Arrays, desk: Desk, state: States, chosen: Bools, unserved: float, effort: int) -> tuple[bool, int]:
    """Changes `chosen` until no move saves, or it has visited `effort` lanes. Gives whether it finished, and how many.

    It first brings the count within its limits. A lot with no open site costs at most `unserved`.
    """
    first, second, chain, gain, loss, overlap, head, touched = desk
    sites, lots, fixed, visited = len(gain), len(first), arrays.options.fixed, 0
    (starts, order, ranked, _, _), fewest, most = arrays.by_lot, arrays.counts.fewest[0], arrays.counts.most[0]
    while visited < effort:
        count, total = 0, 0.0
        for j in range(sites):
            gain[j], loss[j], head[j] = -fixed[j], -fixed[j], -1
            count, total = count + chosen[j], total + abs(fixed[j]) * chosen[j]
        too_few, too_many = count < fewest, count > most
        for i in range(lots):
            at, last = np.uint64(starts[i]), np.uint64(starts[i + 1] - 1)
            while at < last and not chosen[order[at]]:
                at += _ONE
            first[i] = cost = min(ranked[at], unserved)
            for nearer in range(np.uint64(starts[i]), at):
                gain[order[nearer]] += cost - ranked[nearer]
            total += cost
            if at < last and not too_few:
                j, at = order[at], at + _ONE
                while at < last and not chosen[order[at]]:
                    at += _ONE
                second[i] = min(ranked[at], unserved)
                loss[j] += second[i] - cost
                chain[i], head[j] = head[j], i  # a linked list of each site's lots
            visited += np.int64(at) - starts[i] + 10

        newcomer = -1
        for j in range(sites):
            if state[j] == FREE and not chosen[j] and (newcomer < 0 or gain[j] > gain[newcomer]):
                newcomer = j
        saving, opens, closes = -np.inf if too_few or too_many else _ROUNDING * total, -1, -1
        if newcomer >= 0 and count < most and gain[newcomer] > saving:
            saving, opens = gain[newcomer], newcomer
        for out in range(0 if too_few else sites):
            if state[out] != FREE or not chosen[out]:
                continue
            loss[out] += _ROUNDING * abs(loss[out])  # or a very dear second choice could leave a saving by rounding
            if count > fewest and -loss[out] > saving:
                saving, opens, closes = -loss[out], -1, out
            if too_many or newcomer < 0:
                continue
            if gain[newcomer] - loss[out] > saving:
                saving, opens, closes = gain[newcomer] - loss[out], newcomer, out
            i, reached = head[out], 0
            while i >= 0:
                at = np.uint64(starts[i])
                while ranked[at] < second[i]:
                    j, part = order[at], second[i] - max(ranked[at], first[i])
                    if overlap[j] == 0 and part > 0:
                        touched[reached], reached = j, reached + 1
                    overlap[j] += part
                    at += _ONE
                i = chain[i]
            for j in touched[:reached]:
                if state[j] == FREE and not chosen[j] and gain[j] - loss[out] + overlap[j] > saving:
                    saving, opens, closes = gain[j] - loss[out] + overlap[j], j, out
                overlap[j] = 0
        if opens < 0 and closes < 0:
            return True, visited
        if opens >= 0:
            chosen[opens] = True
        if closes >= 0:
            chosen[closes] = False
    return False, visited
