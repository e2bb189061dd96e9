"""Kim's procedure: open every site, then drop the one whose loss adds least to the transport cost, again and again.

The loss of a site is the sum, over the customers nearest to it, of the step to their second-nearest site. Each
customer's sources are sorted once, and two pointers move down that list as sites close, so the whole curve takes
time in proportion to the cost matrix. In a large network a list holds only the nearest sources, and is drawn up again
when it runs out, which gives the same rounds.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints, totals
from xl_facloc.model.freight import stores
from xl_facloc.model.network import Block
from xl_facloc.model.outcome import Round
from xl_facloc.solvers.cheapest_routes import Routes
from xl_facloc.solvers.clock import Clock

_SHORT_LIST = 64
"""The sources in each list of a large network. With more, lists run out less often but take more memory."""


@dataclass(frozen=True, eq=False)
class Step:
    round: Round
    sites: Bools
    source: Ints
    """Each lot's cheapest source among those left."""


def drop(routes: Routes, clock: Clock | None = None) -> Iterator[Step]:
    """The sites left after each round, from all of them down to the fewest that the procedure can reach.

    The paper knows no limits. Here a site stays if it is forced open, if it is some customer's last source, or if the
    others could not hold the demand. Of equal losses, the site listed first goes. There are no rounds if the
    clock runs out while the lists are first drawn up.
    """
    network, lists = routes.network, _Lists(routes)
    count, sources = len(network.sites), len(network.sources)
    needed = 0.0 if network.delivers_directly else float(network.required.sum(axis=0) @ network.space)
    room = np.minimum(network.site_room, needed)

    for block in network.blocks(np.flatnonzero(lists.alive[:-1])):
        if clock is not None and clock.expired:
            return
        lists.draw_up(block)
    order, ranked, everyone = lists.order, lists.ranked, np.arange(len(lists.order))
    if not np.isfinite(ranked[:, 0]).all():
        return

    transport = float(ranked[:, 0].sum())
    latest = Round(int(network.openable.sum()), None, transport, transport)
    while True:
        nearest, sites = order[everyone, lists.first], lists.alive[:count].copy()
        yield Step(latest, sites, nearest)

        now = ranked[everyone, lists.first]
        loss = totals(nearest, ranked[everyone, lists.second] - now, sources)[:count]
        spare = room[sites].sum() - needed * (1 - 1e-12)
        candidates = np.flatnonzero(sites & ~network.kept_open[:count] & np.isfinite(loss) & (room <= spare))
        if not len(candidates):
            return
        out, transport = int(candidates[loss[candidates].argmin()]), float(now.sum())
        latest = Round(latest.sites - 1, out, transport + loss[out], transport + loss[candidates].max())
        lists.close(out, nearest == out)


class _Lists:
    """Each lot's sources, cheapest first, with pointers to the first two that are still open."""

    def __init__(self, routes: Routes) -> None:
        self._routes, self._customer, network = routes, routes.customer, routes.network
        lots, sources = len(self._customer), len(network.sources)
        self._length = sources if stores.fits_a_matrix(lots, sources) else min(sources, _SHORT_LIST)
        # A last, imaginary source that never closes stops every pointer. To use it is to go short.
        self.alive = np.concatenate([network.openable, np.ones(len(network.plants) + 1, dtype=bool)])
        self.order = np.full((lots, self._length + 2), sources)
        self.ranked = np.repeat(routes.unmet[:, None], self._length + 2, axis=1)
        self.first, self.second = np.zeros(lots, dtype=np.int64), np.ones(lots, dtype=np.int64)

    def draw_up(self, block: Block) -> None:
        """New lists for the lots of the block's customers, from its sources."""
        chosen = np.zeros(len(block.network.customers), dtype=bool)
        chosen[block.customers] = True
        lots, cost = np.flatnonzero(chosen[self._customer]), self._routes.priced(block)
        in_use, unmet = np.isfinite(cost).any(axis=0), self._routes.unmet[lots, None]
        sources, cost = (block.sources, cost) if in_use.all() else (block.sources[in_use], cost[:, in_use])
        columns = _cheapest_first(cost, self._length)
        length = columns.shape[1]
        self.order[lots, :length], self.order[lots, length:] = sources[columns], len(self.alive) - 1
        self.ranked[lots, :length] = np.minimum(np.take_along_axis(cost, columns, axis=1), unmet)
        self.ranked[lots, length:] = unmet
        self.first[lots], self.second[lots] = 0, 1

    def close(self, site: int, moved: Bools) -> None:
        """`moved` has the lots that the site served."""
        order, second, network = self.order, self.second, self._routes.network
        self.alive[site] = False
        self.first[moved] = second[moved]
        touched = stale = np.flatnonzero(moved | (order[np.arange(len(order)), second] == site))
        while len(stale):
            second[stale] += 1
            stale = stale[~self.alive[order[stale, second[stale]]]]
        run_out = touched[(second[touched] >= self._length) & np.isfinite(self.ranked[touched, self._length - 1])]
        if len(run_out):
            customers, sources = np.unique(self._customer[run_out]), np.flatnonzero(self.alive[:-1])
            for some in stores.row_blocks(len(customers), len(sources) * network.demand.shape[1]):
                self.draw_up(Block(network, customers[some], sources))


def _cheapest_first(cost: Floats, most: int) -> Ints:
    """The columns of each row's lowest costs. Of equal ones, the earlier comes first."""
    if cost.shape[1] <= most:
        return np.argsort(cost, axis=1, kind="stable")
    last = np.partition(cost, most - 1, axis=1)[:, most - 1 : most]
    below, tied = cost < last, cost == last
    kept = below | (tied & (tied.cumsum(axis=1) <= most - below.sum(axis=1, keepdims=True)))
    columns = np.nonzero(kept)[1].reshape(-1, most)
    return np.take_along_axis(columns, _cheapest_first(np.take_along_axis(cost, columns, axis=1), most), axis=1)
