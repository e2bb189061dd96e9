"""Gives each customer one source by a small mixed-integer model, where tabu search does not know the rules."""

import math

import numpy as np

from xl_facloc.model.arrays import Ints, totals
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.flows import Routing
from xl_facloc.solvers.fast.submodel import Answer

_NODES = 20
_SPARE_PAIRS = (100, 600, 3000)
"""Beyond each customer's best source, the numbers of others that are considered, until there is a plan."""


def is_split(routing: Routing) -> bool:
    """Whether some customer has more than one source."""
    customer, site = routing.model.ends(routing.answer.lanes)
    pairs = np.unique(np.column_stack([customer, site])[site >= 0], axis=0)
    return len(np.unique(pairs[:, 0])) < len(pairs)


def unsplit(routing: Routing, clock: Clock, gap: float, cutoff: float = math.inf, patience: int = 0) -> Answer:
    """With a cutoff, only one shortlist is tried. Patience makes it longer."""
    for spare in _SPARE_PAIRS[min(patience, len(_SPARE_PAIRS) - 1) :]:
        answer = routing.model.solve(_shortlist(routing, spare), clock, True, gap, _NODES * (1 + patience), cutoff)
        if min(answer.cost, cutoff) < math.inf:
            break
    return answer


def _shortlist(routing: Routing, spare: int) -> Ints:
    """The lanes of the likeliest pairs of a customer and a source, and those by which demand goes unmet."""
    model, regret, size = routing.model, np.maximum(routing.regret, 0), routing.model.instance.arrays.lots.size
    site, lot, owner = model.ends(np.arange(len(regret)))[1], model.lanes.lot, model.instance.routes.customer
    sites, is_real = len(model.site), site >= 0
    least = np.full((len(size), sites + 1), np.inf)
    np.minimum.at(least, (lot, site), regret)
    least = np.minimum(least[:, :-1], least[:, -1:])
    starts, row = np.unique(owner, return_index=True)[1], np.unique(owner, return_inverse=True)[1]
    pairs = np.add.reduceat(least, starts) / totals(row, size, len(starts))[:, None]
    exists, pair = np.zeros(pairs.shape, dtype=bool), (row[lot[is_real]], site[is_real])
    exists[pair] = True
    pairs[~exists] = np.inf
    listed, used = np.zeros(pairs.shape, dtype=bool), routing.answer.lanes[is_real[routing.answer.lanes]]
    listed[row[lot[used]], site[used]] = True
    listed[np.arange(len(pairs)), pairs.argmin(axis=1)] |= np.isfinite(pairs.min(axis=1))
    others = np.where(listed, np.inf, pairs).ravel()
    nearest = np.argsort(others, kind="stable")[:spare]
    listed.ravel()[nearest[np.isfinite(others[nearest])]] = True
    return np.flatnonzero(~is_real | listed[row[lot], site])
