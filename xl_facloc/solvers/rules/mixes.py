"""The mixes of facility types that a site can have, for the fast method.

A mix fills its types in order of unit cost. It is worth building only if the dearest is used, and then the others are
full. So its operating cost is linear: the dearest type's for every unit, less what the others save.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.network import Network
from xl_facloc.model.plan import Plan
from xl_facloc.solvers.rules.terms import MOST_OPTIONS, Terms


class Mix(NamedTuple):
    built: Ints
    fixed: float
    unit: float
    lump: float
    room: float
    floor: float
    exact: bool


def with_mixes(network: Network, terms: Terms) -> Terms:
    """The terms with a build for each mix."""
    types, sites = network.types, network.sites
    assert types is not None
    unit = types.unit_cost - types.unit_revenue
    figures = np.column_stack(
        [types.allowed, types.fixed_cost, types.capacity, unit, sites.capacity, sites.max_facilities]
    )
    alike = {figures[j].tobytes(): j for j in np.unique(terms.builds.site).tolist()}
    found = {key: list(_mixes(network, j)) for key, j in alike.items()}
    mixes = [found.get(row.tobytes(), []) for row in figures]
    builds, copy = terms.builds.repeated(np.array([len(each) for each in mixes]))
    listed = [mixes[j][k] for j, k in zip(builds.site.tolist(), copy.tolist(), strict=True)]
    built, fixed, unit, lump, room, floor, exact = (np.array(column) for column in zip(*listed, strict=True))
    terms = terms.with_builds(
        builds,
        facilities=built.sum(axis=1),
        built=built,
        fixed=builds.fixed + fixed,
        unit=builds.unit + unit,
        lump=builds.lump + lump,
        room=np.minimum(builds.room, room),
        floor=np.maximum(builds.floor, floor),
    )
    finishers = (*terms.finishers, lambda plan: _filled(network, plan))
    return replace(terms, exact=terms.exact and bool(exact.all()), finishers=finishers)


def _mixes(network: Network, j: int) -> Iterator[Mix]:
    types, wanted = network.types, network.demand.sum(axis=0)
    assert types is not None
    unit, fixed, capacity = types.unit_cost[j] - types.unit_revenue[j], types.fixed_cost[j], types.capacity[j]
    kinds = [t for t in np.argsort(unit, kind="stable").tolist() if types.allowed[j, t]]
    need, space = min(float(wanted @ network.space), network.sites.capacity[j]), network.space[wanted > 0]
    smallest = capacity[kinds].min(initial=np.inf, where=capacity[kinds] > 0)
    most = int(np.clip(np.ceil(need / smallest), 1, network.sites.max_facilities[j]))
    useful = list(
        itertools.islice(_Menu(kinds, fixed, unit, capacity).useful((), need, most), MOST_OPTIONS + len(kinds))
    )
    if most > 1 and len(useful) > MOST_OPTIONS:
        yield from _loose_mixes(fixed, unit, capacity, kinds, most)
        return
    for mix in useful:
        full = [t for t in mix if unit[t] < unit[mix[-1]]]
        saving = float((unit[mix[-1]] - unit[full]) @ capacity[full])
        yield Mix(
            np.bincount(mix, minlength=len(unit)),
            float(fixed[list(mix)].sum()),
            float(unit[mix[-1]]),
            -saving / space.min(),
            float(capacity[list(mix)].sum()),
            float(capacity[full].sum() / space.max()),
            not full or space.min() == space.max(),
        )


class _Menu(NamedTuple):
    """The types that one site may build, the cheapest to run first."""

    kinds: list[int]
    fixed: Floats
    unit: Floats
    capacity: Floats

    def useful(self, start: tuple[int, ...], need: float, most: int) -> Iterator[tuple[int, ...]]:
        """The mixes that go on from `start`, in the menu's order, and have something left for their last facility."""
        for kind in self.kinds[self.kinds.index(start[-1]) if start else 0 :]:
            mix = (*start, kind)
            if not any(self._one_would_do(list(mix[k:])) for k in range(len(start))):
                yield mix
                if len(mix) < most and self.capacity[kind] < need:
                    yield from self.useful(mix, need - self.capacity[kind], most)

    def _one_would_do(self, several: list[int]) -> bool:
        """Whether one facility is as large as these together, and no dearer in any way."""
        fixed, unit, room = self.fixed[several].sum(), self.unit[several].min(), self.capacity[several].sum()
        return any(self.fixed[t] <= fixed and self.unit[t] <= unit and self.capacity[t] >= room for t in self.kinds)


def _loose_mixes(fixed: Floats, unit: Floats, capacity: Floats, kinds: list[int], most: int) -> Iterator[Mix]:
    """For each range of numbers of facilities: the largest type, at the lowest costs of any."""
    largest, stride = kinds[int(capacity[kinds].argmax())], math.ceil(most / MOST_OPTIONS)
    for least in range(1, most + 1, stride):
        count = min(least + stride - 1, most)
        built = np.bincount([largest], minlength=len(unit)) * count
        yield Mix(built, least * fixed[kinds].min(), unit[kinds].min(), 0, count * capacity[largest], 0, False)


def _filled(network: Network, plan: Plan) -> Plan:
    """The plan with each site's goods shared among its types. The cheapest type takes the most compact products."""
    types, built = network.types, plan.built
    assert types is not None
    assert built is not None
    left = plan.outbound.sent(len(network.sources), len(network.space))
    handled = np.zeros((*built.shape, len(network.space)))
    for j in np.flatnonzero(plan.open_sites).tolist():
        kinds = [t for t in np.argsort(types.unit_cost[j] - types.unit_revenue[j], kind="stable") if built[j, t]]
        for t in kinds:
            room = np.inf if t == kinds[-1] else types.capacity[j, t] * built[j, t]
            for p in np.argsort(network.space, kind="stable"):
                handled[j, t, p] = quantity = min(left[j, p], max(room, 0) / network.space[p])
                left[j, p], room = left[j, p] - quantity, room - quantity * network.space[p]
    return replace(plan, handled=handled)
