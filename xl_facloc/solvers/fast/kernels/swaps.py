"""Local search without capacities: open a site, close one, or swap two, whichever saves most.

All moves are valued at once from each lot's nearest and second-nearest open sites, after Resende and Werneck:

    saving(in, out) = gain(in) − loss(out) + overlap(in, out)

Only the lanes cheaper than a lot's second-nearest site add to any of the three.
"""

import numpy as np

from xl_facloc.model.arrays import Bools
from xl_facloc.solvers.fast.instance import FREE, Arrays, States
from xl_facloc.solvers.fast.kernel import kernel


@kernel
def improve(arrays: Arrays, state: States, chosen: Bools, unserved: float, effort: int) -> bool:
    """Changes `chosen` until no move saves, and gives True; or False once it has visited `effort` lanes.

    It first brings the count within its limits. A lot with no open site costs `unserved`.
    """
    sites, lots = arrays.cost.shape
    first, second, chain = np.zeros(lots), np.zeros(lots), np.zeros(lots, np.int64)
    gain, loss, overlap = np.zeros(sites), np.zeros(sites), np.zeros(sites)
    head, touched = np.zeros(sites, np.int64), np.zeros(sites, np.int64)
    while effort > 0:
        count, total = 0, 0.0
        for j in range(sites):
            gain[j], loss[j], head[j] = -arrays.fixed[j], -arrays.fixed[j], -1
            count, total = count + chosen[j], total + abs(arrays.fixed[j]) * chosen[j]
        too_few, too_many = count < arrays.fewest[0], count > arrays.most[0]
        for i in range(lots):
            order, ranked, at = arrays.order[i], arrays.ranked[i], 0
            while ranked[at] < np.inf and not chosen[order[at]]:
                at += 1
            first[i] = min(ranked[at], unserved)
            for nearer in range(at):
                gain[order[nearer]] += first[i] - ranked[nearer]
            total += first[i]
            if ranked[at] < np.inf and not too_few:
                j, at = order[at], at + 1
                while ranked[at] < np.inf and not chosen[order[at]]:
                    at += 1
                second[i] = min(ranked[at], unserved)
                loss[j] += second[i] - first[i]
                chain[i], head[j] = head[j], i  # a linked list of each site's lots
            effort -= 3 * at + 10

        newcomer = -1
        for j in range(sites):
            if state[j] == FREE and not chosen[j] and (newcomer < 0 or gain[j] > gain[newcomer]):
                newcomer = j
        saving, opens, closes = -np.inf if too_few or too_many else 1e-12 * total, -1, -1
        if newcomer >= 0 and count < arrays.most[0] and gain[newcomer] > saving:
            saving, opens = gain[newcomer], newcomer
        for out in range(0 if too_few else sites):
            if state[out] != FREE or not chosen[out]:
                continue
            if count > arrays.fewest[0] and -loss[out] > saving:
                saving, opens, closes = -loss[out], -1, out
            if too_many or newcomer < 0:
                continue
            if gain[newcomer] - loss[out] > saving:
                saving, opens, closes = gain[newcomer] - loss[out], newcomer, out
            i, reached = head[out], 0
            while i >= 0:
                order, ranked, at = arrays.order[i], arrays.ranked[i], 0
                while ranked[at] < second[i]:
                    j, part = order[at], second[i] - max(ranked[at], first[i])
                    if overlap[j] == 0 and part > 0:
                        touched[reached], reached = j, reached + 1
                    overlap[j] += part
                    at += 1
                i = chain[i]
            for j in touched[:reached]:
                if state[j] == FREE and not chosen[j] and gain[j] - loss[out] + overlap[j] > saving:
                    saving, opens, closes = gain[j] - loss[out] + overlap[j], j, out
                overlap[j] = 0
        if opens < 0 and closes < 0:
            return True
        if opens >= 0:
            chosen[opens] = True
        if closes >= 0:
            chosen[closes] = False
    return False
