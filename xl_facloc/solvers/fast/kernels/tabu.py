"""Gives each lot one lane, by tabu search over a short list of lanes. It knows only rows with upper limits.

A move shifts one lot, and may make way for it by shifting another out of its new site. Lanes count at their reduced
costs, so a row costs its rent for each unit that is left unused. It may be broken at a penalty, which rises while it
is broken and falls while none is.
"""

from typing import NamedTuple

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.solvers.fast.kernels.jit import inlined, kernel


class Candidates(NamedTuple):
    """The lanes, by lot and then by reduced cost, and one more that stands for none. Only lots with a choice count."""

    first: Ints
    lot: Ints
    site: Ints
    regret: Floats
    own: Floats
    """What each lane adds to the rows of its site."""
    shared: Floats
    """And to those of the whole plan."""


class Rows(NamedTuple):
    """Each array is sites by rows, or has one line for the whole plan."""

    excess: Floats
    rent: Floats
    penalty: Floats
    soft: Floats
    """1 where the penalty is a true cost, and stays as it is."""


class Walk(NamedTuple):
    """Where the search stands."""

    lane: Ints
    best: Ints
    barred_until: Ints
    members: Ints
    """The lanes in use in order of site, which start at `starts`; and one to spare."""
    starts: Ints
    charge: Floats
    """What each site's rows cost now."""


class Habits(NamedTuple):
    rise: float
    ease: float
    fall: float
    """The factors on a penalty after a move: if its row is broken, if only others are, and if none is."""
    tenure: int
    """A lot may not return to a lane for between one and two times this many moves."""


@kernel
def search(
    lanes: Candidates, own: Rows, shared: Rows, walk: Walk, habits: Habits, moves: int, seed: int
) -> tuple[float, int]:
    """Leaves the best assignment that breaks no row in `walk.best`. Gives its reduced cost, which is infinite if there
    was none, and the moves that were weighed."""
    least, weighed, state, none = np.inf, 0, np.uint64(2 * seed + 1), len(lanes.lot) - 1
    for move in range(moves):
        cost = _charge(shared, 0, lanes.shared, none, none)
        for j in range(len(walk.charge)):
            walk.charge[j] = _charge(own, j, lanes.own, none, none)
            cost += walk.charge[j]
        for lane in walk.lane:
            cost += lanes.regret[lane]
        valid = _holds(own) and _holds(shared)
        if valid and cost < least:
            least = cost
            for i in range(len(walk.lane)):
                walk.best[i] = walk.lane[i]
        _adapt(own, habits, valid)
        _adapt(shared, habits, valid)
        _sort_members(lanes, walk)
        first, second, pairs = _best_move(lanes, own, shared, walk, move)
        weighed += pairs + len(lanes.lot)
        for lane in (first, second):
            if lane != none:
                old, walk.lane[lanes.lot[lane]] = walk.lane[lanes.lot[lane]], lane
                state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)  # Knuth's generator
                walk.barred_until[old] = move + habits.tenure + np.int64(state >> np.uint64(40)) % habits.tenure
                for t in range(lanes.own.shape[1]):
                    own.excess[lanes.site[old], t] -= lanes.own[old, t]
                    own.excess[lanes.site[lane], t] += lanes.own[lane, t]
                for t in range(lanes.shared.shape[1]):
                    shared.excess[0, t] += lanes.shared[lane, t] - lanes.shared[old, t]
    return least, weighed


@inlined
def _best_move(lanes: Candidates, own: Rows, shared: Rows, walk: Walk, move: int) -> tuple[int, int, int]:
    """The one or two lanes to take, and the number of pairs that were weighed."""
    none, regret, charge, pairs = len(lanes.lot) - 1, lanes.regret, walk.charge, 0
    best, first, second, dearest = np.inf, none, none, 0.0
    for j in range(len(charge)):
        charge[j] = _charge(own, j, lanes.own, none, none)
        dearest = max(dearest, charge[j])
    overall = _charge(shared, 0, lanes.shared, none, none)
    for a in range(none):
        left = walk.lane[lanes.lot[a]]
        if a == left or walk.barred_until[a] > move:
            continue
        j, k = lanes.site[left], lanes.site[a]
        shifted = regret[a] - regret[left] - charge[j] - charge[k] - overall
        vacated = _charge(own, j, lanes.own, none, left)
        change = shifted + vacated + _charge(own, k, lanes.own, a, none) + _charge(shared, 0, lanes.shared, a, left)
        if change < best:
            best, first, second = change, a, none
        if shifted + min(vacated - dearest, 0.0) - regret[walk.members[walk.starts[k]]] >= best:
            continue
        pairs += walk.starts[k + 1] - walk.starts[k]
        for ousted in walk.members[walk.starts[k] : walk.starts[k + 1]]:
            partial = shifted + _charge(own, k, lanes.own, a, ousted) - regret[ousted]
            if partial + min(vacated - dearest, 0.0) >= best:
                continue
            for b in range(lanes.first[lanes.lot[ousted]], lanes.first[lanes.lot[ousted] + 1]):
                if partial + regret[b] + min(vacated - dearest, 0.0) >= best:
                    break
                if b == ousted or walk.barred_until[b] > move:
                    continue
                end = lanes.site[b]
                if end == j:
                    change = partial + regret[b] + _charge(own, j, lanes.own, b, left)
                else:
                    change = partial + regret[b] + vacated + _charge(own, end, lanes.own, b, none) - charge[end]
                for t in range(lanes.shared.shape[1]):
                    added = lanes.shared[a, t] - lanes.shared[left, t] + lanes.shared[b, t] - lanes.shared[ousted, t]
                    change += _row_charge(shared, 0, t, added)
                if change < best:
                    best, first, second = change, a, b
    return first, second, pairs


@inlined
def _row_charge(rows: Rows, j: int, t: int, added: float) -> float:
    excess = rows.excess[np.uint64(j), t] + added
    over, under = excess * rows.penalty[np.uint64(j), t], -excess * rows.rent[np.uint64(j), t]
    return float(over if over > under else under)


@inlined
def _charge(rows: Rows, j: int, values: Floats, taken: int, dropped: int) -> float:
    """What a site's rows would cost with one lane taken and one dropped."""
    total = 0.0
    for t in range(values.shape[1]):
        total += _row_charge(rows, j, t, values[np.uint64(taken), t] - values[np.uint64(dropped), t])
    return total


@inlined
def _holds(rows: Rows) -> bool:
    for j in range(rows.excess.shape[0]):
        for t in range(rows.excess.shape[1]):
            if rows.excess[j, t] > 0 and not rows.soft[j, t]:
                return False
    return True


@inlined
def _adapt(rows: Rows, habits: Habits, valid: bool) -> None:
    for j in range(rows.excess.shape[0]):
        for t in range(rows.excess.shape[1]):
            if not rows.soft[j, t]:
                factor = habits.fall if valid else habits.rise if rows.excess[j, t] > 0 else habits.ease
                rows.penalty[j, t] = min(max(rows.penalty[j, t] * factor, 1e-100), 1e100)


@inlined
def _sort_members(lanes: Candidates, walk: Walk) -> None:
    """Lists each site's lanes in use, the one of highest reduced cost first."""
    starts, members = walk.starts, walk.members
    for j in range(len(starts)):
        starts[j] = 0
    for lane in walk.lane:
        starts[lanes.site[lane]] += 1
    for j in range(1, len(starts)):
        starts[j] += starts[j - 1]
    for lane in walk.lane:
        starts[lanes.site[lane]] -= 1
        members[starts[lanes.site[lane]]] = lane
    for j in range(len(starts) - 1):
        for at in range(starts[j] + 1, starts[j + 1]):
            if lanes.regret[members[at]] > lanes.regret[members[starts[j]]]:
                members[at], members[starts[j]] = members[starts[j]], members[at]
