"""The network as the search and the bound see it: each lot of demand goes to its cheapest open site.

Capacities and the like are left out of the score, and a site costs the least that it could. So no plan costs less here
than it really does. The service level and the maximum distance are penalties, dearer than any plan that keeps to them.

A *table* has a layer of costs and, under a service level, one of the quantities that are not covered. Each layer is
sites by lots.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.model.checks import TOLERANCE
from xl_facloc.model.geography import within
from xl_facloc.model.network import Network
from xl_facloc.model.new_sites import least_costs, new_lanes
from xl_facloc.solvers.routes import Routes
from xl_facloc.solvers.siting.ground import Ground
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
    """Of each lot, like the next four."""
    points: Floats
    quantity: Floats
    slope: Floats
    """The cost of moving it a length of 1."""
    size: Floats
    """The least of a site's capacity that it takes."""
    room: float
    """A new site's capacity. Only the bound heeds it."""
    plants: Floats
    production: Floats
    inbound_slope: float
    unit_cost: float
    fixed_cost: float
    """Of a new site."""
    sources: Ints
    """The listed sites that may open, and then the plants that deliver directly, which count as open sites."""
    listed: Floats
    """Their table, infinite where there is no lane."""
    listed_fixed: Floats
    listed_room: Floats
    forced: Bools
    constant: float
    reach: float
    """The maximum distance, as a length."""
    radius: float
    """The service distance, likewise."""
    allowance: float | None
    """The quantity that may go uncovered. None without a service level."""
    dearest: float
    """The most that the lots can cost, without penalties."""

    @classmethod
    def of(cls, network: Network, ground: Ground) -> Self:
        field, rules, plants = network.greenfield, network.rules, network.plants
        routes = Routes(replace(network, storage=None))
        assert field is not None
        assert network.customer_points is not None
        (_, product, lot), customer, surface = routes.wants, routes.customer, ground.surface
        quantity = np.bincount(lot, network.demand[routes.wants[0], product]).astype(np.float64)
        np.minimum.at(space := np.full(len(quantity), np.inf), lot, network.space[product])
        room = np.append(network.site_room, np.full(len(plants), np.inf))
        length = surface.scale * field.road_factor
        slope = quantity * field.rate * length / (1 if field.per is None else field.per[customer, 0])
        fixed, unit = (np.append(each, np.zeros(len(plants))) for each in least_costs(network))
        sources = _listed_sources(network)
        listed = _listed_table(routes, sources, quantity)
        listed[0] += unit[sources, None] * quantity
        running = ~plants.forced_closed
        origins = np.zeros((0, 2)) if plants.points is None else plants.points[running]
        points = surface.vectors(network.customer_points[customer])
        unit_cost = float(unit[network.listed] + network.sites.unit_cost[network.listed])
        span = 2 * surface.cover(np.vstack([points, ground.places, surface.vectors(origins)]))[1]
        new = (slope + quantity * field.rate * length) * span + quantity * (
            abs(unit_cost) + np.abs(plants.unit_cost).sum()
        )
        return cls(
            network, ground, customer, points, quantity, slope, quantity * space, float(room[network.listed]),
            surface.vectors(origins), plants.unit_cost[running], field.rate * length,
            unit_cost, float(fixed[network.listed]),
            sources, listed, fixed[sources], room[sources],
            np.append(network.sites.forced_open, np.ones(len(plants), bool))[sources],
            max(float(plants.fixed_cost @ plants.forced_open), min(plants.fixed_cost[running], default=0.0)),
            math.inf if rules.max_distance is None else rules.max_distance / length,
            (rules.service_distance or 0) / length,
            (1 - rules.service_level + TOLERANCE / 2) * float(quantity.sum()) if rules.service_level else None,
            float(new.sum() + np.abs(listed[0]).max(axis=0, where=np.isfinite(listed[0]), initial=0).sum()),
        )  # fmt: skip

    @property
    def has_steps(self) -> bool:
        """Whether a small move of a site can change the score by a lot."""
        return self.allowance is not None or self.reach < math.inf

    @cached_property
    def ceiling(self) -> float:
        """No score without a penalty is higher, nor further from 0."""
        return (
            self.dearest + self.constant + float(self.listed_fixed.sum()) + self.fixed_cost * 2 * len(self.points)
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
        some = replace(
            self, **{name: getattr(self, name)[lots] for name in ("customer", "points", "quantity", "slope", "size")}
        )
        vars(some)["ceiling"] = self.ceiling
        return some

    def stocking(self, sites: Floats, slack: float = 0) -> Floats:
        """The cost of a unit from each plant: sites by plants."""
        distance = np.maximum(self.ground.surface.distances(sites, self.plants) - slack, 0)
        return np.asarray(self.production + self.inbound_slope * distance)

    def table(self, sites: Floats, slack: float | None = None, distance: Floats | None = None) -> Floats:
        """Of new sites. For a bound, `slack` forgives so much of each length, except in the cost of the delivery.

        Without it the limits are just as the evaluator has them.
        """
        distance = self.ground.surface.distances(sites, self.points) if distance is None else distance
        table = np.empty((1 + (self.allowance is not None), *distance.shape))
        np.multiply(distance, self.slope, out=table[0])
        if len(self.plants):
            table[0] += (self.stocking(sites, slack or 0).min(axis=1) + self.unit_cost)[:, None] * self.quantity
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
            table[0] += _OUT_OF_REACH * self.ceiling * beyond(self.reach, rules.max_distance) * overrun
        if self.allowance is not None:
            np.multiply(beyond(self.radius, rules.service_distance), self.quantity, out=table[1])
        return table

    def _measured(self, sites: Floats, site: Ints, lot: Ints) -> Floats:
        """From the coordinates that the sites would be given. Round figures put customers right on a limit."""
        used, site = np.unique(site, return_inverse=True)
        return new_lanes(self.network, self.ground.each_at(sites[used])).at(self.customer[lot], site)[:, 0]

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
    return np.append(np.flatnonzero(network.openable[: network.listed]), direct)


def _listed_table(routes: Routes, sources: Ints, quantity: Floats) -> Floats:
    network = routes.network
    table = np.empty((1 + bool(network.rules.service_level), len(sources), len(quantity)))
    for block in network.blocks(sources) if len(sources) else ():
        assert isinstance(block.customers, slice)
        first, last = np.searchsorted(routes.customer, [block.customers.start, block.customers.stop])
        table[0, :, first:last] = routes.priced(block).T
        if len(table) > 1:
            row = routes.customer[first:last] - block.customers.start
            is_near = block.near[row].T & np.isfinite(table[0, :, first:last])
            table[1, :, first:last] = ~is_near * quantity[first:last]
    return table
