"""The most that one new site could gain at given prices, wherever it stood: a branch and bound over squares.

A site's *value* is its fixed cost, less what it saves on each lot whose price is above the cost of serving it. The
distance to a lot is convex, and so no less than its tangent at a square's centre. The lots that are gained on in only a
part of the square are bounded by a secant. What is left is linear, and is out by the square of the square's size.
A tariff's cost is first replaced by a rising line that lies below it throughout the square.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Self

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.freight.stores import row_blocks
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.siting.prices import Prices, tolled
from xl_facloc.solvers.siting.relaxed import Relaxed
from xl_facloc.solvers.siting.surface import ROUNDING

_CORNERS = np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
_BATCH = 30_000
"""Squares × lots that are bounded together, about."""
_LEAST_LOTS = 50
"""However few lots a square has, it is as much work as so many."""


def values_at(relaxed: Relaxed, prices: Prices, sites: Floats, clock: Clock) -> Floats:
    """Minus infinity for those that there was no time for."""
    values = np.full(len(sites), -math.inf)
    for rows in takewhile(lambda _: not clock.expired, row_blocks(len(sites), len(relaxed.points))):
        values[rows] = relaxed.fixed_cost + prices.gains(relaxed.table(sites[rows], 0), relaxed.size, relaxed.room)
    return values


def least_value(
    relaxed: Relaxed, prices: Prices, within: float, work: float, clock: Clock
) -> tuple[float, Floats, Floats]:
    """A bound on the least value; and the points that were tried, with their values.

    It stops once the bound is `within` so much of a value, or before it would look at more than `work` distances.
    """
    surface = relaxed.ground.surface
    origin, half = surface.cover(np.vstack([relaxed.points, relaxed.plants]))
    patches = [_Patch(np.zeros((1, 2)), np.arange(len(relaxed.points)))]
    tried, values, lower, floor = [relaxed.points[:0]], [np.zeros(0)], -math.inf, math.inf
    while patches and half > 10 * ROUNDING and (work := work - sum(4 * each.work for each in patches)) > 0:
        half, bounded = half / 2, []
        for parent in patches:
            own = relaxed.of_lots(parent.lots), prices.of_lots(parent.lots)
            for squares in parent.quarters(half):
                if clock.expired:
                    return min(floor, lower), np.vstack(tried), np.concatenate(values)
                centres, radius = surface.shifted(origin, squares), half * math.sqrt(2)
                lots = _gained_on(*own, centres, radius)
                bounds, value = _bounded(own[0].of_lots(lots), own[1].of_lots(lots), centres, radius)
                bounded.append((_Patch(squares, parent.lots[lots]), bounds))
                tried.append(centres)
                values.append(value)
        enough, every = float(np.concatenate(values).min()) - within, np.concatenate([each for _, each in bounded])
        lower, floor = float(every.min()), min(floor, float(every.min(where=every >= enough, initial=math.inf)))
        patches = [replace(each, squares=each.squares[low < enough]) for each, low in bounded if low.min() < enough]
    return min(floor, lower), np.vstack(tried), np.concatenate(values)


@dataclass(frozen=True, eq=False)
class _Patch:
    """Neighbouring squares, with only the lots that a site in one of them might gain on."""

    squares: Floats
    """Their centres, as offsets."""
    lots: Ints

    @property
    def work(self) -> int:
        return len(self.squares) * max(len(self.lots), _LEAST_LOTS)

    def quarters(self, half: float) -> Iterator[Floats]:
        """A batch at a time. `half` is half the side of a new square."""
        for squares in np.array_split(self.squares, min(len(self.squares), 1 + 4 * self.work // _BATCH)):
            yield (squares[:, None] + _CORNERS * half).reshape(-1, 2)


def _gained_on(relaxed: Relaxed, prices: Prices, centres: Floats, radius: float) -> Ints:
    """The lots that a site within the radius of some centre might gain on."""
    surface = relaxed.ground.surface
    middle = surface.onto(centres.mean(axis=0)[None])
    span = radius + float(surface.distances(middle, centres).max()) + ROUNDING
    distance = surface.distances(middle, relaxed.points)
    least = relaxed.table(middle, span, distance, relaxed.hauls.costs(np.maximum(distance - span, 0)))
    return np.flatnonzero(prices.costs(least)[0] < prices.lots)


@dataclass(frozen=True, eq=False)
class _Supply:
    """Where one plant is the cheapest throughout a square, the way from it has a tangent too. Elsewhere these are 0,
    and the whole radius is forgiven. The arrays are squares by kinds of product."""

    lift: Floats
    """What a unit costs at the centre, beyond its cost with the radius forgiven."""
    slope: Floats
    heading: Floats
    """Towards the plant."""
    loads: Floats
    """Kinds by lots: the quantities."""

    @classmethod
    def of(cls, relaxed: Relaxed, centres: Floats, radius: float) -> Self:
        surface, kinds = relaxed.ground.surface, np.arange(relaxed.production.shape[1])
        least = relaxed.stocking(centres, radius)
        plant, ranked = least.argmin(axis=1), np.sort(least, axis=1)
        distance = np.take_along_axis(surface.distances(centres, relaxed.plants), plant, axis=1)
        height, slope = relaxed.inbound.line(distance, radius)
        height = height + relaxed.production[plant, kinds]
        is_sole = np.isfinite(ranked[:, 0]) & (height + slope * radius <= ranked[:, 1:].min(axis=1, initial=np.inf))
        is_sole &= (distance > radius + 100 * ROUNDING) & (distance < surface.convex_to - radius)
        heading = (relaxed.plants[plant] - centres[:, None]) / np.maximum(surface.sines(distance), ROUNDING)[..., None]
        lift = np.where(is_sole, height, 0) - np.where(is_sole, ranked[:, 0], 0)
        return cls(lift, slope * is_sole, heading, (relaxed.kind == kinds[:, None]) * relaxed.quantity)


def _bounded(relaxed: Relaxed, prices: Prices, centres: Floats, radius: float) -> Floats:
    """Two rows: a bound on the value within the radius of each centre, and the value at it."""
    surface = relaxed.ground.surface
    distance = surface.distances(centres, relaxed.points)
    height, slope = relaxed.hauls.line(distance, radius)
    excess = prices.costs(relaxed.table(centres, radius, distance, height)) - prices.lots
    supply = _Supply.of(relaxed, centres, radius) if len(relaxed.plants) else None
    if supply is not None:
        excess += supply.lift @ supply.loads
    refund = tolled(excess, relaxed.size, relaxed.room)
    if relaxed.has_steps or len(relaxed.plants) or not relaxed.is_proportional:
        value = prices.gains(relaxed.table(centres, 0, distance), relaxed.size, relaxed.room)
    else:
        value = np.minimum(excess, 0).sum(axis=1) - refund
    swing = np.maximum((slope if supply is None else slope + supply.slope @ supply.loads) * radius, 1e-300)
    share = np.clip(swing - excess, 0, 2 * swing) / (2 * swing)
    pull = share * slope
    has_tangent = (distance > 100 * ROUNDING) & (distance < surface.convex_to - radius)
    loose = (pull * ~has_tangent).sum(axis=1)
    pull *= has_tangent / np.maximum(surface.sines(distance), ROUNDING)
    force = pull @ relaxed.points - pull.sum(axis=1)[:, None] * centres
    if supply is not None:
        force += np.einsum("sk,skd->sd", supply.slope * (share @ supply.loads.T), supply.heading)
    force = surface.tangents(centres, force)
    secants = (share * np.minimum(excess, -swing)).sum(axis=1) - refund
    return np.array([secants - radius * (np.linalg.norm(force, axis=1) + loose), value]) + relaxed.fixed_cost
