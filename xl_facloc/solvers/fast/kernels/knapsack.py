"""The continuous knapsack, in linear time."""

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.solvers.fast.kernel import kernel


@kernel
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
