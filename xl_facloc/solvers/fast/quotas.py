"""The rules' quotas in the fast method's terms: its places, its lots and its lanes."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints, matches, totals
from xl_facloc.solvers.cheapest_routes import Routes
from xl_facloc.solvers.fast.arrays import ByLot, Lots, Options, Tolls
from xl_facloc.solvers.rules.terms import ANY, Quotas

_LEAST_SIZE = 0.25
"""A quota's price moves as if its limit were at least this share of what could flow, lest it swamp the rest."""


@dataclass(frozen=True, eq=False)
class PlacedQuotas:
    """Each is `sign × (flow − limit × the opening of its place) ≤ 0`, and counts flows of one of three kinds."""

    place: Ints
    sign: Floats
    limit: Floats
    at_site: Ints
    """Sites by products: the quota on all that the site handles of the product, or -1."""
    supply: tuple[Ints, Ints, Ints, Ints]
    """The quota, the site, the plant and the product of each supply that counts."""
    lanes: tuple[Ints, Ints, Ints, Floats]
    """The quota, the lot and the site of each lane that counts, and the quantity that counts if it has all the lot."""

    @classmethod
    def of(cls, quotas: Quotas, routes: Routes, lots: Lots, source: Ints) -> Self:
        """An inbound lane's quota is its site's, which bounds better than its plant's would. A quota is left out if
        its site may not open."""
        sites, plants = len(routes.network.sites), len(routes.network.plants)
        site = np.full(sites + plants + 1, -1)
        site[source] = np.arange(len(source))
        by_plant = (quotas.source >= sites) & (quotas.customer == ANY)
        place = np.where(by_plant, len(source) + quotas.source - sites, site[quotas.source])
        place = np.where(quotas.site == ANY, place, site[quotas.site])
        quotas, place, by_plant = quotas[place >= 0], place[place >= 0], by_plant[place >= 0]

        at_site = np.full((len(source), lots.mix.shape[1]), -1)
        quota, product = np.nonzero(quotas.products & (~by_plant & (quotas.customer == ANY))[:, None])
        at_site[place[quota], product] = quota

        own = np.flatnonzero(by_plant)
        supplied = (quotas.site[own, None] == ANY) | (quotas.site[own, None] == source)
        quota, j, p = np.nonzero(supplied[:, :, None] & quotas.products[own, None])
        supply = own[quota], j, quotas.source[own[quota]] - sites, p

        quota, lot = matches(quotas.customer, routes.customer)
        quantity = (lots.mix[lot] * quotas.products[quota]).sum(axis=1)
        quota, lot, quantity = (each[quantity > 0] for each in (quota, lot, quantity))
        return cls(place, quotas.sign, quotas.limit, at_site, supply, (quota, lot, place[quota], quantity))

    def __len__(self) -> int:
        return len(self.place)

    @cached_property
    def on_lanes(self) -> Bools:
        return np.isin(np.arange(len(self)), self.lanes[0])

    @property
    def limit_deliveries(self) -> bool:
        return bool(self.on_lanes.any() or (self.at_site >= 0).any())

    def without_lanes(self) -> Self:
        """For other lots than the network's. The quotas on lanes keep their numbers, and hold nothing."""
        quota, lot, site, quantity = self.lanes
        return replace(self, limit=self.limit * ~self.on_lanes, lanes=(quota[:0], lot[:0], site[:0], quantity[:0]))

    def terms(self, site: Ints, lot: Ints, mix: Floats) -> list[tuple[Ints, Floats]]:
        """What these lanes add to the quotas, in layers: each lane's quota, or -1, and its coefficient there."""
        layers = [(own[site], mix[lot, p]) for p, own in enumerate(self.at_site.T) if (own >= 0).any()]
        (quota, its_lot, its_site, quantity), sites = self.lanes, len(self.at_site)
        lane, entry = matches(lot * sites + site, its_lot * sites + its_site)
        rank = np.arange(len(lane)) - np.searchsorted(lane, lane)
        for layer in range(1 + rank.max(initial=-1)):
            layers.append((row := np.full(len(lot), -1), value := np.zeros(len(lot))))
            row[lane[rank == layer]] = quota[entry[rank == layer]]
            value[lane[rank == layer]] = quantity[entry[rank == layer]]
        return [(row, np.where(row >= 0, self.sign[row] * value, 0)) for row, value in layers]

    def tolls(self, by_lot: ByLot, lots: Lots, options: Options, plants: int) -> Tolls:
        """For the compiled code."""
        (sites, products), cells = self.at_site.shape, (len(self.at_site), plants + 1, self.at_site.shape[1])
        j, p = np.nonzero(self.at_site >= 0)
        quota, lot, site, quantity = self.lanes
        every = np.repeat(np.arange(len(lots.size)), np.diff(by_lot.first) if len(quota) else 0)
        entry, lane = matches(lot * (sites + 1) + site, every * (sites + 1) + by_lot.site[: len(every)])
        counted = np.concatenate([self.at_site[j, p], self.supply[0], quota[entry]])
        slots = np.ravel_multi_index((j, 0 * j + plants, p), cells), np.ravel_multi_index(self.supply[1:], cells)
        on_cells = len(counted) - len(entry)
        room = np.maximum.reduceat(options.room, options.first[:-1])
        possible = np.where(self.on_lanes, totals(quota, quantity, len(self)), room[self.place] / products)
        return Tolls(
            self.place,
            self.sign * self.limit,
            np.maximum(self.limit, _LEAST_SIZE * possible),
            counted,
            np.concatenate([*slots, np.prod(cells) + lane]),
            self.sign[counted] * np.append(np.ones(on_cells), quantity[entry]),
            np.append(np.full(on_cells, -1), lot[entry]),
            len(every) > 0,
        )
