"""The cheapest choice from a shortlist, where limits on distance are so tight that few choices keep them.

No exchange of one site leads from one such choice to another. So the covering model chooses, with Benders' cuts for
the cost: a lot costs at least any level, less what each open site would save on that level.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.mip import highs
from xl_facloc.solvers.mip.matrix import Matrix, Rows
from xl_facloc.solvers.siting.covering import covering_model, reaches_in
from xl_facloc.solvers.siting.relaxed import Placement, Relaxed

_ROUNDS, _NODES, _GAP = 4, 20, 0.005


def covers(relaxed: Relaxed, points: Floats, counts: range, like: Placement, clock: Clock) -> Iterator[Placement]:
    """Each keeps the limits. `like` is a good placement, whose own points are offered too."""
    offers = Placement(np.arange(len(relaxed.sources)), np.unique(np.vstack([like.points, points]), axis=0))
    table, unit = relaxed.table_of(offers), relaxed.dearest / len(relaxed.points) / 10 or 1.0
    costs, base = table[0] / unit, covering_model(relaxed, reaches_in(relaxed, table))
    (sources, lots), first = costs.shape, len(base.cost)
    count = Rows(
        np.zeros(sources, np.int64), np.arange(sources), np.ones(sources), *np.array([[counts[0]], [counts[-1]]], float)
    )
    model = Matrix(
        np.concatenate([relaxed.fixed_of(offers) / unit, base.cost[sources:], np.ones(lots)]),
        0,
        np.append(base.lower, costs.min(axis=0)),
        np.append(base.upper, np.full(lots, np.inf)),
        np.append(base.integer, np.zeros(lots, dtype=bool)),
        base.rows + count,
    )
    # The first levels are each lot's cost in the good placement, and at the site after a fair share of the shortlist.
    dearest = np.where(costs <= relaxed.ceiling / unit, costs, -np.inf).max(axis=0)
    levels = [
        relaxed.table_of(like)[0].min(axis=0) / unit,
        np.sort(costs, axis=0)[min(sources - 1, sources // len(like))],
    ]
    for _ in range(_ROUNDS):
        for level in levels:
            model = replace(model, rows=model.rows + _cuts(costs, np.minimum(level, dearest), first))
        found = highs.minimise(model, clock.quiet, _GAP, nodes=_NODES)
        if found.values is None:
            return
        is_open = found.values[:sources] > 0.5
        is_listed, is_new = np.split(is_open, [len(offers.listed)])
        yield relaxed.scored(Placement(np.flatnonzero(is_listed), offers.points[is_new]))
        paid = costs[is_open].min(axis=0)
        short = paid - found.values[first:]
        if short.sum() <= _GAP * abs(found.objective):
            return
        levels = [np.where(short > 1e-6, paid, -np.inf)]


def _cuts(costs: Floats, level: Floats, first: int) -> Rows:
    """For the lots whose level is finite. `first` is the column of the first lot's cost."""
    lots = np.flatnonzero(np.isfinite(level))
    savings, own = level[lots] - costs[:, lots], np.arange(len(lots))
    source, row = np.nonzero(savings > 1e-7)
    entries = np.append(row, own), np.append(source, first + lots), np.append(savings[source, row], np.ones(len(lots)))
    return Rows(*entries, level[lots] - 1e-7 * len(costs), np.full(len(lots), np.inf))
