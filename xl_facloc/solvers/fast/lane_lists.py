"""Lists the lanes that exist, by lot and by site. Where there are too many, each lot keeps its cheapest."""

from collections.abc import Iterable

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.arrays import ByLot, BySite

MOST_LANES = 25_000_000
"""These take about a gigabyte."""


def lane_lists(
    blocks: Iterable[tuple[slice, list[Floats]]],
    shape: tuple[int, ...],
    lanes: int,
    clock: Clock,
    modes: int = 1,
    numbered: bool = False,
    all_of_them: bool = False,
) -> tuple[ByLot, BySite, Floats, Floats]:
    """The lists for the first measure, with the others as sides; and each measure's least for each lot, which is taken
    out of them; and the most that the lanes can add to each measure beyond that.

    Together the blocks have this shape, measures by lots by sites, and at most this many lanes. A site has a column
    for each of its `modes`. The blocks are written to. With `numbered`, each site's lanes say where they are by lot.
    """
    measures, lots, sites = shape
    columns, numbered = sites * modes, numbered or measures > 1 or modes > 1
    longest = columns if all_of_them or lanes <= MOST_LANES else max(1, min(columns, MOST_LANES // lots))
    room = min(lanes, lots * longest) + lots
    site, cost, side = np.empty(room, np.uint32), np.empty(room), np.zeros((room, measures - 1))
    least, first = np.zeros((measures, lots)), np.zeros(lots + 1, np.int64)
    full = not numbered and longest == sites and lanes == lots * sites
    dense = np.empty((sites, lots * full))
    most = np.zeros(measures)
    for some, tables in blocks:
        clock.check()
        for r, table in enumerate(tables):
            least[r, some] = table.min(axis=1)
            table -= least[r, some, None]
            most[r] += (table if full else np.where(table < np.inf, table, 0)).max(axis=1).sum()
        if full:
            dense[:, some] = tables[0].T
        padded = np.column_stack([tables[0], np.full(len(tables[0]), np.inf)])
        length = np.minimum(np.count_nonzero(padded < np.inf, axis=1), longest)
        order = padded.argsort(axis=1)[:, : length.max() + 1]
        listed = slice(None) if length.min() == length.max() else (np.arange(order.shape[1]) <= length[:, None]).ravel()
        first[some.start + 1 : some.stop + 1] = first[some.start] + (length + 1).cumsum()
        into = slice(first[some.start], first[some.stop])
        site[into], cost[into] = order.ravel()[listed], np.take_along_axis(padded, order, axis=1).ravel()[listed]
        for r, table in enumerate(tables[1:]):
            side[into, r] = np.take_along_axis(table, np.minimum(order, columns - 1), axis=1).ravel()[listed]
    site[first[1:] - 1], side[first[1:] - 1] = columns, 0
    site, mode = np.divmod(site[: first[-1]], modes) if modes > 1 else (site[: first[-1]], site[:0])
    by_lot = ByLot(first, site, cost[: first[-1]], side[: first[-1]], mode.astype(np.uint8))
    if not full:
        return by_lot, _by_site(by_lot, sites, numbered), least, most
    every = np.tile(np.arange(lots, dtype=np.uint32), sites)
    return by_lot, BySite(np.arange(sites + 1) * lots, every, dense.ravel(), every[:0]), least, most


def _by_site(by_lot: ByLot, sites: int, numbered: bool) -> BySite:
    lots = len(by_lot.first) - 1
    key = by_lot.site.astype(np.uint16) if sites < 2**16 else by_lot.site  # short keys are sorted in linear time
    lane = key.argsort(kind="stable")[:-lots]
    first = np.append(0, np.bincount(key, minlength=sites + 1)[:-1].cumsum())
    lot = np.repeat(np.arange(lots, dtype=np.uint32), np.diff(by_lot.first))
    return BySite(first, lot[lane], by_lot.cost[lane], lane[: len(lane) * numbered].astype(np.uint32))
