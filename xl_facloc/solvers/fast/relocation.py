"""Moves of a site with all its lots to a place that suits them better, as in Cooper's location-allocation method."""

from collections.abc import Iterator

import numpy as np

from xl_facloc.model.arrays import totals
from xl_facloc.solvers.fast.arrays import FREE
from xl_facloc.solvers.fast.bounds import Ascent
from xl_facloc.solvers.fast.instance import SHUT, Choice
from xl_facloc.solvers.fast.plans import Kept

_LEAST_FIT = 0.85
"""The share of a site's load that its successor must be able to hold. Its neighbours may take the rest."""


def relocations(plan: Kept, guide: Ascent, tries: int) -> Iterator[Choice]:
    """First all the moves that save something, at once. Then the likeliest single moves, `tries` for each open site."""
    instance, choice, serving = plan.instance, plan.choice, plan.serving
    arrays, (state, allowed, _), sides = instance.arrays, guide.decisions, guide.guess.sides
    opened = np.flatnonzero(choice[: instance.sites] != SHUT)
    targets = np.flatnonzero(allowed & (choice == SHUT)[instance.place] & (instance.place < instance.sites))
    if serving is None or not len(targets):
        return
    options = np.append(choice[opened], targets)
    sites, row = np.unique(instance.place[options], return_inverse=True)
    owner, lanes, count = np.searchsorted(opened, serving), instance.lanes_from(sites), len(opened)
    lanes = lanes.taken(lanes.mode == 0) if instance.modes > 1 else lanes
    cell, lots = lanes.site * count + owner[lanes.lot], arrays.lots
    cost = totals(cell, lanes.cost + lanes.side @ sides[: lanes.side.shape[1]], len(sites) * count).reshape(-1, count)
    cost[np.bincount(cell, minlength=cost.size).reshape(cost.shape) < np.bincount(owner, minlength=count)] = np.inf
    mix = np.column_stack([totals(owner, each, count) for each in lots.mix.T])
    cost += np.nan_to_num(guide.point.supply.T[sites], posinf=0) @ mix.T

    room, floor, quantity = arrays.options.room[options, None], arrays.options.floor[options, None], mix.sum(axis=1)
    fixed = arrays.options.fixed[options] + arrays.options.side_fixed[options] @ sides
    cost = cost[row] + fixed[:, None] + arrays.options.unit[options, None] * quantity
    load = np.minimum(totals(owner, lots.size, count), room[:count, 0])
    fits = (room >= _LEAST_FIT * load) & (_LEAST_FIT * floor <= quantity) & (state[opened] == FREE)
    change = np.where(fits, cost - cost.diagonal(), np.inf)[count:]
    order = np.argsort(change, axis=None, kind="stable")[: tries * count]
    moves = [(targets[k], opened[j], change[k, j]) for k, j in zip(*np.divmod(order, count), strict=True)]

    together = choice.copy()
    for option, site, saving in moves:
        holds = arrays.options.room[option] >= load[np.searchsorted(opened, site)]
        if saving < 0 and holds and together[site] != SHUT and together[instance.place[option]] == SHUT:
            together[site], together[instance.place[option]] = SHUT, option
    yield together
    for option, site, _ in (move for move in moves if move[2] < np.inf):
        moved = choice.copy()
        moved[site], moved[instance.place[option]] = SHUT, option
        yield moved
