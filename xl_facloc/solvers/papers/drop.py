"""Kim's procedure: open every site, then drop the one whose loss adds least to the transport cost, again and again.

The loss of a site is the sum, over the customers nearest to it, of the step to their second-nearest site. Each
customer's sources are sorted once, and two pointers move down that list as sites close, so the whole curve takes
time in proportion to the cost matrix.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xl_facloc.model.arrays import Bools, Ints, totals
from xl_facloc.model.outcome import Round
from xl_facloc.solvers.routes import Routes


@dataclass(frozen=True, eq=False)
class Step:
    round: Round
    sites: Bools
    source: Ints
    """Each lot's cheapest source among those left."""


def drop(routes: Routes) -> Iterator[Step]:
    """The sites left after each round, from all of them down to the fewest that the procedure can reach.

    The paper knows no limits. Here a site stays if it is forced open, if it is some customer's last source, or if the
    others could not hold the demand. Of equal losses, the site listed first goes.
    """
    network, cost = routes.network, routes.cost
    count, (lots, sources) = len(network.sites), cost.shape
    needed = 0.0 if network.delivers_directly else float(network.demand.sum(axis=0) @ network.space)
    room = np.minimum(network.site_room, needed)

    # A last, imaginary source that never closes stops every pointer.
    alive = np.concatenate([network.openable, np.ones(sources - count + 1, dtype=bool)])
    order = np.column_stack([np.argsort(cost, axis=1, kind="stable"), np.full((lots, 2), sources)])
    ranked = np.column_stack([np.take_along_axis(cost, order[:, :-2], axis=1), np.full((lots, 2), np.inf)])
    everyone = np.arange(lots)
    first, second = np.zeros(lots, dtype=np.int64), np.ones(lots, dtype=np.int64)
    if not np.isfinite(ranked[:, 0]).all():
        return

    transport = float(ranked[:, 0].sum())
    latest = Round(int(network.openable.sum()), None, transport, transport)
    while True:
        nearest, sites = order[everyone, first], alive[:count].copy()
        yield Step(latest, sites, nearest)

        now = ranked[everyone, first]
        loss = totals(nearest, ranked[everyone, second] - now, sources)[:count]
        spare = room[sites].sum() - needed * (1 - 1e-12)
        candidates = np.flatnonzero(sites & ~network.sites.forced_open & np.isfinite(loss) & (room <= spare))
        if not len(candidates):
            return
        out, transport = int(candidates[loss[candidates].argmin()]), float(now.sum())
        latest = Round(latest.sites - 1, out, transport + loss[out], transport + loss[candidates].max())

        alive[out] = False
        moved = nearest == out
        first[moved] = second[moved]
        stale = np.flatnonzero(moved | (order[everyone, second] == out))
        while len(stale):
            second[stale] += 1
            stale = stale[~alive[order[stale, second[stale]]]]
