"""The customers on a chart's map: a few each on its lane, and many as territories."""

import numpy as np

from xl_facloc.model.arrays import Floats, Ints, totals
from xl_facloc.model.plan import Flows

MOST_DOTS = 1_200
_SAME_SPOT, _NEIGHBOURHOOD = 1.0, 9.0
"""In points, the cells within which customers share a dot: where they are few, and where they are many."""
_DISTRICT = 30.0


def lanes_of(flows: Flows, destinations: int, most: int | None = None) -> tuple[Ints, Ints, Floats]:
    """The origin, the destination and the quantity of each lane that is used, the largest first."""
    lanes, index = np.unique(flows.origin * destinations + flows.destination, return_inverse=True)
    quantity = totals(index, flows.quantity, len(lanes))
    order = np.argsort(-quantity, kind="stable")[: np.count_nonzero(quantity > 0)][:most]
    return lanes[order] // destinations, lanes[order] % destinations, quantity[order]


def dots(spots: Floats, volumes: Floats, colours: Ints, are_many: bool) -> tuple[Floats, Floats, Ints]:
    """Neighbours of one colour become one dot, with all their volume, at their centre of gravity.

    The cells are laid like bricks, so that evenly spread customers do not make a chequerboard.
    """
    side = _NEIGHBOURHOOD if are_many else _SAME_SPOT
    while True:
        row = spots[:, 1] // side
        column = (spots[:, 0] + row % 2 * side / 2) // side
        keys = (row * (column.max(initial=0) + 1) + column) * (colours.max(initial=0) + 1) + colours
        _, first, index = np.unique(keys, return_index=True, return_inverse=True)
        if len(first) <= MOST_DOTS:
            return centres(index, spots, volumes, len(first)), totals(index, volumes, len(first)), colours[first]
        side *= 1.15


def ground(spots: Floats) -> float:
    """Roughly the area that they are spread over."""
    return len(np.unique((spots // _DISTRICT) @ (1, 1j))) * _DISTRICT**2


def centres(index: Ints, spots: Floats, volumes: Floats, size: int) -> Floats:
    """Of gravity, for each `index` from 0 to `size`. NaN where there is no volume."""
    weight = totals(index, volumes, size)
    moments = np.column_stack([totals(index, volumes * each, size) for each in spots.T])
    return moments / np.where(weight > 0, weight, np.nan)[:, None]
