"""Shares the palette out among the sources, on either kind of map."""

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.report.content import PALETTE


def colouring(plans: Floats) -> Ints:
    """A place in the palette for each source in turn: the colour whose nearest use so far is farthest away.

    `plans` has each source's point in each plan, or NaN where it is not in use. A tie goes to the least used colour.
    """
    count = plans.shape[1]
    nearest, chosen = np.full((len(PALETTE), count), np.inf), np.zeros(count, np.int64)
    uses = np.zeros(len(PALETTE))
    for k in range(count):
        chosen[k] = colour = np.lexsort((uses, -nearest[:, k]))[0]
        uses[colour] += 1
        apart = ((plans[:, k:] - plans[:, [k]]) ** 2).sum(axis=2)
        nearest[colour, k:] = np.fmin.reduce([nearest[colour, k:], *apart])
    return chosen
