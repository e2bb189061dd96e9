"""The network as the search and the bound see it: each lot of demand goes to its cheapest open site.

Capacities and the like are left out of the score, and a site costs the least that it could. So no plan costs less here
than it really does. The service level and the maximum distance are penalties, dearer than any plan that keeps to them.
Going short is one more source, which is always open.

A *table* has a layer of costs and, under a service level, one of the quantities that are not covered. Each layer is
sites by lots.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.model.evaluation.checks import TOLERANCE
from xl_facloc.model.geography import within
from xl_facloc.model.network import Network
from xl_facloc.model.new_sites import least_costs, longest_delivery, new_lanes
from xl_facloc.solvers.cheapest_routes import Routes
from xl_facloc.solvers.siting.ground import Ground
from xl_facloc.solvers.siting.hauls import Hauls
from xl_facloc.solvers.siting.surface import ROUNDING

_OUT_OF_REACH, _UNCOVERED = 100, 10_000
"""The penalties, in units of the dearest plan: for one lot, and for all the demand."""


@dataclass(frozen=True, eq=False)
class Placement:
    listed: Ints
    """The rows of `Relaxed.listed` that are open."""
    points: Floats
    score: float = math.inf

    def __len__(self) -> int:
        return len(self.listed) + len(self.points)


@dataclass(frozen=True, eq=False)
class Relaxed:
    network: Network
    ground: Ground
    customer: Ints
    """Of each lot, like the next six."""
    product: Ints
    """Or the first of them, where they all cost the same."""
    points: Floats
    quantity: Floats
    unmet: Floats
    """What is lost if it is not served."""
    hauls: Hauls
    """From a new site."""
    size: Floats
    """The least of a site's capacity that it takes."""
    room: float
    """A new site's capacity. Only the bound heeds it."""
    plants: Floats
    production: Floats
    """Plants by products, or by one if all are alike. Infinite where a plant does not make it."""
    inbound: Hauls
    """Of a unit of each of those."""
    unit_cost: float
    fixed_cost: float
    """Of a new site."""
    sources: Ints
    """The listed sites that may open, and then the plants that deliver directly and any shortage, as if open."""
    listed: Floats
    """Their table, infinite where there is no lane."""
    listed_fixed: Floats
    listed_room: Floats
    forced: Bools
    constant: float
    reach: float
    """How far a new site can deliver, as a length."""
    radius: float
    """The service distance, likewise."""
    allowance: float | None
    """The quantity that may go uncovered. None without a service level."""
    dearest: float
    """The most that the lots can cost, without penalties."""

    @classmethod
    def of(cls, network: Network, ground: Ground, refund: float = 0) -> Self:
        """`refund` comes off every score."""
        field, rules, plants, surface = network.greenfield, network.rules, network.plants, ground.surface
        assert field is not None
        assert network.customer_points is not None
        are_alike = network.production is None and field.outbound.layers == field.inbound.layers == 1
        routes = Routes(
            replace(network, storage=None, rules=rules if are_alike else replace(rules, single_sourcing=False))
        )
        (_, product, lot), customer = routes.wants, routes.customer
        quantity = np.bincount(lot, network.demand[routes.wants[0], product]).astype(np.float64)
        np.minimum.at(space := np.full(len(quantity), np.inf), lot, network.space[product])
        others, length = len(plants) + 1, surface.scale * field.road_factor
        room = np.append(network.site_room, np.full(others, np.inf))
        fixed, unit = (np.append(each, np.zeros(others)) for each in least_costs(network))
        sources = _listed_sources(network)
        listed = _listed_table(routes, sources, quantity)
        listed[0] += unit[sources, None] * quantity
        kinds, running = np.arange(1 if are_alike else network.demand.shape[1]), ~plants.forced_closed
        hauls = Hauls.of(field.outbound, customer, routes.product, quantity, length)
        inbound = Hauls.of(field.inbound, 0 * kinds, kinds, np.ones(len(kinds)), length)
        making = plants.unit_cost[:, None] + network.product_cost[len(network.sites) :, kinds]
        production = np.where(network.handles[len(network.sites) :, kinds], making, np.inf)[running]
        origins = surface.vectors(np.zeros((0, 2)) if plants.points is None else plants.points[running])
        points = surface.vectors(network.customer_points[customer])
        unit_cost = float(unit[network.listed] + network.sites.unit_cost[network.listed])
        span = 2 * surface.cover(np.vstack([points, ground.places, origins]))[1]
        supply = inbound.dearest(span).max() if plants else hauls.steepest * span / quantity
        new = hauls.dearest(span) + quantity * (supply + abs(unit_cost) + np.abs(making).sum(axis=0).max())
        one_plant = min(plants.fixed_cost[running], default=0.0) if network.required.any() else 0.0
        return cls(
            network, ground, customer, routes.product, points, quantity, routes.unmet, hauls, quantity * space,
            float(room[network.listed]), origins, production, inbound, unit_cost, float(fixed[network.listed]),
            sources, listed, fixed[sources], room[sources],
            np.append(network.kept_open[: len(network.sites)], np.ones(others, bool))[sources],
            max(float(plants.fixed_cost @ plants.forced_open), one_plant) - network.full_sales - refund,
            longest_delivery(network) / length,
            (rules.service_distance or 0) / length,
            (1 - rules.service_level + TOLERANCE / 2) * float(quantity.sum()) if rules.service_level else None,
            float(new.sum() + np.abs(listed[0]).max(axis=0, where=np.isfinite(listed[0]), initial=0).sum()),
        )  # fmt: skip

    @property
    def kind(self) -> Ints:
        """Each lot's column of `production`."""
        return self.product if self.production.shape[1] > 1 else 0 * self.product

    @property
    def is_proportional(self) -> bool:
        """Whether every lane of a new site costs just a rate times its length."""
        return self.hauls.is_proportional and self.inbound.is_proportional and math.isinf(self.inbound.reach)

    @property
    def has_steps(self) -> bool:
        """Whether a small move of a site can change the score by a lot."""
        return self.allowance is not None or self.reach < math.inf

    @cached_property
    def ceiling(self) -> float:
        """No score without a penalty is higher, nor further from 0."""
        return (
            self.dearest + abs(self.constant) + float(self.listed_fixed.sum()) + self.fixed_cost * 2 * len(self.points)
            or 1.0
        )

    @property
    def shortfall_cost(self) -> float:
        """The penalty for each unit that is uncovered beyond the allowance."""
        return _UNCOVERED * self.ceiling / float(self.quantity.sum())

    @cached_property
    def listed_table(self) -> Floats:
        return (
            np.minimum(self.listed, 10 * _OUT_OF_REACH * self.ceiling) if np.isinf(self.listed).any() else self.listed
        )

    def of_lots(self, lots: Ints) -> Self:
        """For the tables of new sites to these lots only."""
        by_lot = {name: getattr(self, name)[lots] for name in ("customer", "product", "points", "quantity", "size")}
        some = replace(self, hauls=self.hauls.of_loads(lots), unmet=self.unmet[lots], **by_lot)
        vars(some)["ceiling"] = self.ceiling
        return some

    def stocking(self, sites: Floats, slack: float = 0) -> Floats:
        """The cost of a unit from each plant: sites by plants by kinds. Infinite beyond the inbound range."""
        length = np.maximum(self.ground.surface.distances(sites, self.plants) - slack, 0)[:, :, None]
        return np.where(
            length > self.inbound.reach + 2 * ROUNDING, np.inf, self.production + self.inbound.costs(length)
        )

    def supplied(self, points: Floats) -> Floats:
        """Each drawn towards its nearest plant, as far as the inbound range demands."""
        if math.isinf(self.inbound.reach) or not len(self.plants):
            return points
        surface, most = self.ground.surface, max(self.inbound.reach - 4 * ROUNDING, 0)
        plants = self.plants[surface.nearest(points, self.plants)]
        heading = surface.tangents(plants, points - plants)
        heading /= np.maximum(np.linalg.norm(heading, axis=1, keepdims=True), 1e-300)
        is_far = np.linalg.norm(points - plants, axis=1, keepdims=True) > surface.chords(np.array(min(most, math.pi)))
        return np.where(is_far, surface.along(plants, heading, np.array(most)), points)

    def table(
        self, sites: Floats, slack: float | None = None, distance: Floats | None = None, delivery: Floats | None = None
    ) -> Floats:
        """Of new sites. For a bound, `slack` forgives so much of each length, except in the cost of the delivery,
        which may be given instead.

        Without it the limits are just as the evaluator has them.
        """
        distance = self.ground.surface.distances(sites, self.points) if distance is None else distance
        costs = self.hauls.costs(distance) if delivery is None else delivery
        table = costs[None] if self.allowance is None else np.stack([costs, costs])
        if len(self.plants):
            stock = self.stocking(sites, slack or 0).min(axis=1) + self.unit_cost
            behind = (stock if stock.shape[1] == 1 else stock[:, self.kind]) * self.quantity
            table[0] += np.minimum(behind, _OUT_OF_REACH * self.ceiling) if np.isinf(stock).any() else behind
        elif self.unit_cost:
            table[0] += self.unit_cost * self.quantity

        def beyond(length: float, limit: float | None) -> Bools:
            is_beyond = distance > length + (slack or 0) + 2 * ROUNDING
            if slack is None and (is_close := (distance >= length - 2 * ROUNDING) & ~is_beyond).any():
                site, lot = np.nonzero(is_close)
                is_beyond[site, lot] = ~within(self._measured(sites, site, lot), limit or 0)
            return is_beyond

        rules = self.network.rules
        if self.reach < math.inf:
            overrun = 1 + np.maximum(distance - self.reach - (slack or 0), 0) / (distance + ROUNDING)
            table[0] += _OUT_OF_REACH * self.ceiling * beyond(self.reach, longest_delivery(self.network)) * overrun
        if self.allowance is not None:
            np.multiply(beyond(self.radius, rules.service_distance), self.quantity, out=table[1])
        return table

    def _measured(self, sites: Floats, site: Ints, lot: Ints) -> Floats:
        """From the coordinates that the sites would be given. Round figures put customers right on a limit."""
        used, site = np.unique(site, return_inverse=True)
        return new_lanes(self.network, self.ground.each_at(sites[used])).at(self.customer[lot], site)[:, 0]

    def open_sites(self, placement: Placement) -> Bools:
        """In a network with new sites at its points."""
        is_open = np.isin(np.arange(self.network.listed), self.sources[placement.listed])
        return np.append(is_open, np.ones(len(placement.points), dtype=bool))

    def table_of(self, placement: Placement) -> Floats:
        """The listed sites come first."""
        new = self.table(placement.points)
        return np.concatenate([self.listed_table[:, placement.listed], new], axis=1) if len(placement.listed) else new

    def fixed_of(self, placement: Placement) -> Floats:
        return np.append(self.listed_fixed[placement.listed], np.full(len(placement.points), self.fixed_cost))

    def score(self, sums: Floats) -> Floats:
        """From the sum over the lots of each layer, which is the first axis. It lacks the fixed costs."""
        if self.allowance is None:
            return np.asarray(sums[0])
        short = sums[1] - self.allowance
        return np.asarray(sums[0] + (short > 0) * 2 * self.ceiling + self.shortfall_cost * np.maximum(short, 0))

    def scored(self, placement: Placement, table: Floats | None = None) -> Placement:
        table = self.table_of(placement) if table is None else table
        score = float(self.score(table.min(axis=1).sum(axis=1)) + self.fixed_of(placement).sum() + self.constant)
        return replace(placement, score=score)

    def keeps_the_rules(self, placement: Placement) -> bool:
        return placement.score <= self.ceiling_for(len(placement))

    def ceiling_for(self, count: int) -> float:
        """A bound above this proves that no plan of so many sites keeps to the distances."""
        return self.ceiling + self.fixed_cost * count


def _listed_sources(network: Network) -> Ints:
    plants = np.arange(len(network.sites), len(network.sources))
    direct = plants[~network.plants.forced_closed] if network.delivers_directly else plants[:0]
    shortage = np.full(int(network.may_go_short.any()), len(network.sources))
    return np.concatenate([np.flatnonzero(network.openable[: network.listed]), direct, shortage])


def _listed_table(routes: Routes, sources: Ints, quantity: Floats) -> Floats:
    network = routes.network
    table = np.empty((1 + bool(network.rules.service_level), len(sources), len(quantity)))
    if network.may_go_short.any():
        table[0, -1], table[1:, -1], sources = routes.unmet, quantity, sources[:-1]
    real = table[:, : len(sources)]
    for block in network.blocks(sources) if len(sources) else ():
        assert isinstance(block.customers, slice)
        first, last = np.searchsorted(routes.customer, [block.customers.start, block.customers.stop])
        real[0, :, first:last] = routes.priced(block).T
        if len(table) > 1:
            row = routes.customer[first:last] - block.customers.start
            is_near = block.near[row].T & np.isfinite(real[0, :, first:last])
            real[1, :, first:last] = ~is_near * quantity[first:last]
    return table
