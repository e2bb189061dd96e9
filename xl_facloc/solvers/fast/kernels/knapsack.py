"""Knapsacks: continuous ones in linear time, and whole-number ones by a short search around their solution."""

from typing import NamedTuple

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.solvers.fast.kernels.jit import ZERO, inlined, inner, signed

_MOST_STEPS = 3000
"""A whole-number knapsack that takes longer keeps its continuous bound."""
_MOST_IN_DOUBT = 100
"""So does one with more items than this that could change sides."""
_MOST_CELLS = 20_000
"""Up to this size a table is quicker than the search."""


class Bench(NamedTuple):
    """Working space, a little longer than the number of items."""

    key: Floats
    size: Floats
    quantity: Floats
    share: Floats
    other_share: Floats
    spare_key: Floats
    spare_size: Floats
    item: Ints
    path: Ints
    table: Floats

    @classmethod
    def of(cls, items: int) -> "Bench":
        return cls._make([*np.zeros((7, items + 2)), *np.zeros((2, items + 2), dtype=np.int64), np.empty(_MOST_CELLS)])


@inlined
def pack(bench: Bench, size: Floats, count: int, least: float, most: float, share: Floats) -> tuple[float, float]:
    """Minimises Σ key·size·share with Σ size·share from `least` to `most`. The items must be able to reach `least`.

    Gives that total, and the key of the last item taken if a limit binds, or else zero.
    """
    key, load = bench.key, 0.0
    for t in range(count):
        load += size[t] if key[t] < 0 else 0.0
    edge, part = 0.0, 0.0
    if count and not least <= load <= most:
        edge, part = _edge(key, size, bench.spare_key, bench.spare_size, count, min(max(load, least), most))
    total = 0.0
    for t in range(count):
        share[t] = 1.0 if key[t] < edge else part if key[t] == edge else 0.0
        total += share[t] * size[t] * key[t]
    return total, edge


@inner
def _edge(
    keys: Floats, sizes: Floats, spare_key: Floats, spare_size: Floats, count: int, load: float
) -> tuple[float, float]:
    """The key at which the lowest items reach this load, and the share of those with just that key that it takes."""
    while True:
        pivot, below, equal = keys[count // 2], 0.0, 0.0
        for t in range(count):
            below += sizes[t] if keys[t] < pivot else 0.0
            equal += sizes[t] if keys[t] == pivot else 0.0
        lower = below > load
        if not lower and below + equal >= load:
            return pivot, (load - below) / equal
        sign, kept = 1.0 if lower else -1.0, np.uint64(0)
        for t in range(count):  # without a branch, which could not be predicted
            key = keys[t]
            spare_key[kept], spare_size[kept] = key, sizes[t]
            kept += np.uint64(sign * key < sign * pivot)
        if not kept:
            return pivot, 1.0
        keys, sizes, count = spare_key, spare_size, signed(kept)
        load -= 0.0 if lower else below + equal


@inner
def pack_whole(bench: Bench, count: int, room: float, linear: float, edge: float) -> float:
    """Turns the continuous solution in `bench.share`, whose total is `linear`, into the best whole one.

    An item can change sides only if its distance from the edge costs less than the gap.
    """
    key, size, item = bench.key, bench.size, bench.item
    total, load = 0.0, 0.0
    for t in range(count):
        total, load = total + key[t] * size[t] * (key[t] < edge), load + size[t] * (key[t] < edge)
    doubtful, split = ZERO, ZERO
    for t in range(count):
        if key[t] < 0 and abs(key[t] - edge) * size[t] < total - linear:
            if doubtful == _MOST_IN_DOUBT:
                return linear
            at = doubtful
            while at and key[item[at - 1]] > key[t]:
                item[at], at = item[at - 1], at - 1
            item[at], doubtful, split = t, doubtful + 1, split + (key[t] < edge)

    free, excess, whole_sizes = room - load, load - room, True
    for at in range(doubtful):
        t = item[at]
        free, excess = free + size[t] * (at < split), excess + size[t] * (at >= split)
        whole_sizes &= size[t] == np.floor(size[t])
    if whole_sizes and excess > 0 and (doubtful + 1) * (min(free, excess) + 2) < _MOST_CELLS:
        return _by_table(bench, count, edge, doubtful, free, excess)
    return _by_search(bench, count, room, linear, edge, doubtful, split, total, load)


@inner
def _by_table(bench: Bench, count: int, edge: float, doubtful: int, free: float, excess: float) -> float:
    """Dynamic programming: the best items to put into the free room, or the least loss that takes out the excess,
    whichever is the smaller amount."""
    key, size, share, item, table = bench.key, bench.size, bench.share, bench.item, bench.table
    adding = free < excess
    width = int(np.floor(free) if adding else np.ceil(excess)) + 1
    for c in range(width):
        table[c] = 0.0 if adding or c == 0 else np.inf
    for at in range(doubtful):
        step, worth = min(int(size[item[at]]), width), key[item[at]] * size[item[at]] * (1 if adding else -1)
        old, new = table[at * width :], table[(at + 1) * width :]
        for c in range(step):
            new[c] = old[c] if adding or old[c] < worth else worth
        same, moved = old[step:], new[step:]
        for c in range(width - step):
            moved[c] = same[c] if same[c] < old[c] + worth else old[c] + worth
    for t in range(count):
        share[t] = key[t] < edge
    c, total = width - 1, 0.0
    for at in range(doubtful - 1, -1, -1):
        changed = table[(at + 1) * width + c] != table[at * width + c]
        share[item[at]], c = changed == adding, max(c - int(size[item[at]]) * changed, 0)
    for t in range(count):
        total += share[t] * key[t] * size[t]
    return total


@inner
def _by_search(
    bench: Bench, count: int, room: float, linear: float, edge: float, doubtful: int, split: int, total: float,
    load: float,
) -> float:  # fmt: skip
    """Outwards from the edge, taking an item out while the knapsack is overfull and putting one in while it is not,
    after Pisinger."""
    key, size, share, item, path, best = bench.key, bench.size, bench.share, bench.item, bench.path, total
    whole, depth, left, right = bench.other_share, 0, split - 1, split
    for t in range(count):
        whole[t] = key[t] < edge
    for _ in range(_MOST_STEPS):
        at = left if load > room else right
        if 0 <= at < doubtful and total + key[item[at]] * (room - load) < best:
            t, sign = item[at], -1 if load > room else 1
            path[depth], bench.spare_key[depth], depth = at, right if sign < 0 else left, depth + 1
            total, load = total + sign * key[t] * size[t], load + sign * size[t]
            left, right = left - (sign < 0), right + (sign > 0)
            if load <= room and total < best:
                best = total
                for other in range(doubtful):
                    whole[item[other]] = other < split
                for step in range(depth):
                    whole[item[path[step]]] = path[step] >= split
        elif depth:
            depth -= 1
            at, other = path[depth], int(bench.spare_key[depth])
            t, sign = item[at], -1 if at < split else 1
            total, load = total - sign * key[t] * size[t], load - sign * size[t]
            left, right = (at - 1, other) if sign < 0 else (other, at + 1)
        else:
            for t in range(count):
                share[t] = whole[t]
            return best
    return linear


@inner
def fill(key: Floats, item: Ints, count: int, size: Floats, room: float) -> tuple[int, float]:
    """Moves the items of lowest key to the front of the first `count`, until their sizes fill the room.

    Gives the number that fit whole, and the room that is left for a part of the next.
    """
    low, high = 0, count
    while low < high:
        pivot = key[(low + high) // 2]
        below, at, above, smaller = low, low, high, 0.0
        while at < above:  # sorts into three: below the pivot, equal to it and above it
            this, which = key[at], item[at]
            if this < pivot:
                smaller += size[which]
                key[at], item[at], key[below], item[below] = key[below], item[below], this, which
                below, at = below + 1, at + 1
            elif this > pivot:
                above -= 1
                key[at], item[at], key[above], item[above] = key[above], item[above], this, which
            else:
                at += 1
        if smaller > room:
            high = below
            continue
        room -= smaller
        for at in range(below, above):
            if size[item[at]] > room:
                return at, room
            room -= size[item[at]]
        low = above
    return low, room
