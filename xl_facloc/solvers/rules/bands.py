"""An open site pays the storage costs of the size band that its throughput falls in, as in Kim's paper."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import totals
from xl_facloc.model.evaluation.checks import TOLERANCE
from xl_facloc.model.facilities import Storage
from xl_facloc.model.network import Network
from xl_facloc.model.plan import Plan
from xl_facloc.solvers.mip.programme import Variable, total, weighted
from xl_facloc.solvers.rules.base import Decision, Rule
from xl_facloc.solvers.rules.draft import Draft
from xl_facloc.solvers.rules.terms import Terms

BAND_MARGIN = 1e-7
"""A band ends just short of the next one's start. The model keeps this share of that start clear."""


class SizeBands(Rule):
    def in_force(self) -> bool:
        return self.network.storage is not None

    @property
    def _storage(self) -> Storage:
        assert self.network.storage is not None
        return self.network.storage

    def prepare(self, model: Draft) -> None:
        self._chosen: dict[int, list[Variable]] = {}

    def at_site(self, model: Draft, j: int) -> None:
        if len(storage := self._storage) > 1:
            self._choose_band(model, j)
        else:
            model.fixed.append(float(storage.fixed_cost[0]) * model.site_open[j])
            model.operating.append(float(storage.unit_cost[0]) * total(model.shipped[j]))

    def _choose_band(self, model: Draft, j: int) -> None:
        """Each lane's share is split among the bands: a larger model than one total for each band, but far tighter."""
        programme, lanes, storage = model.programme, model.lanes, self._storage
        own, bands = model.lanes_from(j), range(len(storage))
        site, customers = self.network.sites.names[j], self.network.customers
        names = [f"{site} to {customers[lanes.customer[k]]}{model.suffix[lanes.product[k]]}" for k in own]
        chosen = self._chosen[j] = [programme.variable(f"band {b + 1} {site}", 1, integer=True) for b in bands]
        parts = [[programme.variable(f"share in band {b + 1} {name}", 1) for name in names] for b in bands]
        programme.require(total(chosen) == model.site_open[j], f"one band {site}")
        for k, name, *split in zip(own, names, *parts, strict=True):
            programme.require(total(split) == model.shares[k], f"bands {name}")
        for b, end in enumerate(band_ends(storage)):
            for part, name in zip(parts[b], names, strict=True):
                programme.require(part <= chosen[b], f"only in band {b + 1} {name}")
            held = weighted(lanes.quantity[own], parts[b])
            programme.require(held >= float(storage.start[b]) * chosen[b], f"start of band {b + 1} {site}")
            if end < model.wanted.sum():
                programme.require(held <= end * chosen[b], f"end of band {b + 1} {site}")
            model.fixed.append(float(storage.fixed_cost[b]) * chosen[b])
            model.operating.append(float(storage.unit_cost[b]) * held)

    def start(self, model: Draft, plan: Plan) -> Iterator[Decision]:
        band = self._storage.band(totals(plan.outbound.origin, plan.outbound.quantity, len(self.network.sources)))
        for j, chosen in self._chosen.items():
            yield from ((each, int(plan.facilities[j] > 0 and b == band[j])) for b, each in enumerate(chosen))

    def stated(self, terms: Terms) -> Terms:
        storage = self._storage
        builds, band = terms.builds.repeated(np.full(len(self.network.sites), len(storage)))
        return terms.with_builds(
            builds,
            fixed=builds.fixed + storage.fixed_cost[band],
            unit=builds.unit + storage.unit_cost[band],
            floor=np.maximum(builds.floor, storage.start[band]),
            ceiling=np.minimum(builds.ceiling, np.array(band_ends(storage))[band]),
        )

    def flattened(self) -> Network:
        return replace(self.network, storage=None)


def band_ends(storage: Storage) -> list[float]:
    """The most that each band holds. Where cost does not rise at its end, that is as late as the evaluator allows."""
    edge = storage.start[1:]
    step = np.diff(storage.fixed_cost) + np.diff(storage.unit_cost) * edge
    rises = step > 1e-12 * np.abs(storage.unit_cost[1:] * edge)
    return [*np.where(rises, edge * (1 - BAND_MARGIN), edge * (1 - 2 * TOLERANCE)).tolist(), math.inf]
