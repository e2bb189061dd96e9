"""A small likeness of an instance, with lots that lie together taken as one.

A group's lots all follow it in the same shares, so whatever the groups may do, the lots may too. A sketch thus suggests
good choices and prices at a fraction of the cost. It gives no bound.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from xl_facloc.model.arrays import Floats, Ints, totals
from xl_facloc.model.freight.stores import row_blocks
from xl_facloc.solvers.aim import Measure
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.arrays import FREE, MIXED, OPEN, Lots
from xl_facloc.solvers.fast.coefficients import coefficients, lane_tables
from xl_facloc.solvers.fast.instance import Instance
from xl_facloc.solvers.fast.lane_lists import lane_lists

_DEEPEST = 4
"""Lots are grouped by their nearest few landmarks, at most this many."""
_FINE = 50
"""To break a side by its own size costs so many times a typical plan."""


@dataclass(frozen=True, eq=False)
class Sketch:
    instance: Instance
    group: Ints
    """Of each of the original's lots."""
    offset: Floats
    """What the original has taken out of each lot's lanes, by measure."""

    @classmethod
    def of(cls, original: Instance, landmarks: Ints, most: int, clock: Clock) -> Self | None:
        """With about `most` groups or fewer, told apart by these rising sites. None if some group shares no lane."""
        if not len(landmarks):
            return None
        group = _groups(original, landmarks, most)
        arrays, groups = original.arrays, int(group.max()) + 1
        tables = _tables(original, group, groups)
        if not np.isfinite(tables[0]).any(axis=1).all():
            return None
        lanes, shape = int(np.isfinite(tables[0]).sum()), (len(tables), groups, original.sites)
        by_lot, by_site, least, _ = lane_lists([(slice(0, groups), list(tables))], shape, lanes, clock, original.modes)
        limit = arrays.sides.limit.copy()
        limit[: len(least) - 1] -= least[1:].sum(axis=1)
        arrays = arrays._replace(
            lots=_summed(arrays.lots, group, groups), by_lot=by_lot, by_site=by_site,
            sides=arrays.sides._replace(limit=limit), lumpy=False, complete=True,
        )  # fmt: skip
        quotas = original.quotas.without_lanes()
        arrays = arrays._replace(tolls=quotas.tolls(by_lot, arrays.lots, arrays.options, arrays.supply.detour.shape[1]))
        instance = replace(
            original, arrays=arrays, terms=replace(original.terms, whole=False, single=False), quotas=quotas,
            least=least, constant=original.constant + float(least[0].sum()), integral=False, is_sketch=True,
        )  # fmt: skip
        return cls(instance, group, original.least)

    def like(self, original: Instance) -> Instance:
        """To search: with the original's present limits on the number of sites, and with sides that may be broken at a
        heavy fine. That leads a search towards the choices that hold them, where those are few."""
        instance, sides = self.instance, self.instance.arrays.sides
        fine = _FINE * (instance.typical + abs(instance.constant))
        sides = sides._replace(penalty=np.where(np.isinf(sides.penalty), fine / sides.size, sides.penalty))
        arrays = instance.arrays._replace(counts=original.arrays.counts, sides=sides)
        return replace(instance, arrays=arrays, dearest=instance.dearest + _FINE * fine)

    def refined(self, prices: Floats, original: Instance) -> Floats:
        """Prices for the original, each lot having its group's for a unit of room."""
        groups, size = len(self.instance.arrays.lots.size), original.arrays.lots.size
        sides = prices[len(prices) - len(original.arrays.sides.limit) :]
        weights = np.append(1, sides[: len(self.offset) - 1])
        offset = weights @ self.offset
        whole = prices[:groups] + weights @ self.instance.least + totals(self.group, offset, groups)
        return np.append((whole / self.instance.arrays.lots.size)[self.group] * size - offset, prices[groups:])


def _groups(original: Instance, landmarks: Ints, most: int) -> Ints:
    if len(original.arrays.lots.size) <= most:
        return np.arange(len(original.arrays.lots.size))
    source = original.source
    landmarks = landmarks[source[landmarks] < len(original.network.sources)]
    depth = min(_DEEPEST, len(landmarks))
    delivery = coefficients(original.network, Measure(transport=1), original.terms.builds, source, False)
    delivery = replace(delivery, behind=0 * delivery.behind)
    tables = lane_tables(original.routes, source, landmarks, [delivery])
    nearest = np.vstack([table.argsort(axis=1)[:, :depth] for _, (table,) in tables])
    group = np.unique(2 * original.arrays.lots.product + np.isfinite(original.routes.unmet), return_inverse=True)[1]
    for step, landmark in enumerate(nearest.T):
        finer = np.unique(group * original.sites + landmark, return_inverse=True)[1]
        if step and finer.max() >= most:
            break
        group = finer
    return group


def _tables(original: Instance, group: Ints, groups: int) -> Floats:
    """Measures by groups by sites and their modes. A group has a lane only if all its lots have. A lot that cannot use
    a mode of its group's lane goes by the cheapest."""
    modes, members = original.modes, np.bincount(group)
    tables = np.empty((len(original.least), original.sites, modes, groups))
    for some in row_blocks(original.sites, len(group)):
        lanes = original.lanes_from(np.arange(some.start, some.stop))
        cell = (lanes.site * modes + lanes.mode) * groups + group[lanes.lot]
        shape = (some.stop - some.start, modes, groups)
        counts = np.bincount(cell, minlength=math.prod(shape)).reshape(shape)
        shared = (counts[:, :1] == members) & (counts > 0)
        pair, others = lanes.site * len(group) + lanes.lot, np.flatnonzero(lanes.mode)
        usual = np.flatnonzero(lanes.mode == 0)
        usual = usual[np.searchsorted(pair[usual], pair[others])]
        for table, values in zip(tables, (lanes.cost, *lanes.side.T), strict=True):
            values = values.copy()
            values[others] -= values[usual]
            sums = totals(cell, values, math.prod(shape)).reshape(shape)
            sums[:, 1:] += sums[:, :1]
            table[some] = np.where(shared, sums, np.inf)
    return np.ascontiguousarray(tables.reshape(len(tables), -1, groups).swapaxes(1, 2))


def _summed(lots: Lots, group: Ints, groups: int) -> Lots:
    mix, product = np.column_stack([totals(group, each, groups) for each in lots.mix.T]), np.full(groups, MIXED)
    product[group] = lots.product
    return Lots(mix.sum(axis=1), totals(group, lots.size, groups), product, mix)


def landmarks(instance: Instance, count: int) -> Ints:
    """So many sites at random, and those that must be open."""
    state = instance.decisions.state[: instance.sites]
    drawn = np.random.default_rng(0).permutation(np.flatnonzero(state == FREE))[:count]
    return np.union1d(drawn, np.flatnonzero(state == OPEN))
