"""Bounds on every plan, wherever its new sites stand, from a price on each lot instead of the need to serve it.

At any prices, no plan of so many sites costs less than the prices' sum plus the values of so many of the best sites
(see `cells.py`). One set of prices bounds every number of sites, but is good only near the number it was found for.
"""

import math
from copy import copy
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.siting.ascent import Ascent
from xl_facloc.solvers.siting.cells import least_value, values_at
from xl_facloc.solvers.siting.prices import Prices
from xl_facloc.solvers.siting.relaxed import Placement, Relaxed
from xl_facloc.solvers.siting.surface import ROUNDING

_ROUNDS, _PROGRESS = 30, 0.9
"""The ascent ends after so many looks over the ground; or once three of them have not cut the gap to this share, unless
that is for want of points in the pool."""
_MOST_SCANNED = 200_000_000
"""Places × lots. Beyond this, the bound for sites anywhere stands in, which holds for any places."""
_WORK, _LAST_WORK = 10_000_000, 150_000_000
"""The distances that one look over the ground may take: for the groups, and for every customer."""
_POOL = 500_000
"""Hints × lots."""
_FAVOURITES = 20
"""For each site."""
_OVERSHOOT = 0.05
"""The share of the cost by which steps aim above it, for another number of sites than the plan's."""
_HALVINGS = 16
_OTHER_COUNTS = 6
"""The most numbers of sites, besides the plan's, for which prices are sought."""


@dataclass(frozen=True, eq=False)
class _Line:
    """What one set of prices proves."""

    by_count: Floats
    """Indexed by the number of open sources."""
    values: Floats | None
    """Of a site at each place, if the places were looked at one by one."""
    last: Floats
    """By count: the value of the worst of the best sites."""


class Bounds:
    def __init__(self, fine: Relaxed, coarse: Relaxed, owner: Ints, most: int, hints: Floats | None) -> None:
        """Prices are found on `coarse`, which may be groups of `fine`'s customers. `owner` has each one's group.

        `hints` are points that are likely to matter.
        """
        self._hints = fine.points[:0] if hints is None else hints[:: 1 + len(hints) * len(coarse.points) // _POOL]
        self._fine, self._coarse, self._owner, self._most = fine, coarse, owner, most
        self._lines = [self._without_transport()]
        self._earlier: dict[int, list[Floats]] = {}
        self.favourites: dict[int, Floats] = {}
        """For each number of sources that prices were sought for: the points that are best at them."""

    def beside(self, fine: Relaxed, coarse: Relaxed) -> Self:
        """For the same network under other tolls. What either proves is known to both."""
        other = copy(self)
        other._fine, other._coarse, other._earlier, other.favourites = fine, coarse, {}, {}
        self._lines.append(other._without_transport())
        return other

    def reopen(self, count: int) -> None:
        """Prices for this number of sources are worth seeking again, as a much better plan is known."""
        if count in self.favourites:
            self._earlier[count] = [self.favourites.pop(count)]

    def on(self, counts: range) -> float:
        return float(self._envelope[counts.start : counts.stop].min(initial=math.inf))

    def useful_places(self, counts: range, below: float) -> Bools:
        """Those at which a plan that costs less might have a site."""
        useful = np.zeros(len(self._fine.ground.places), dtype=bool)
        for count in counts.start + np.flatnonzero(self._envelope[counts.start : counts.stop] < below):
            lines = (each for each in self._lines if each.values is not None)
            hopes = [each.by_count[count] + each.values - each.last[count] < below for each in lines]
            useful |= np.all(hopes, axis=0)
            if useful.all():
                break
        return useful

    def tighten(self, counts: range, best: Placement, extra: float, gap: float, clock: Clock) -> None:
        """For the placement's own number of sites, and then for whichever nearby one is worst off.

        `extra` is what its plan costs beyond its score.
        """
        best, count = replace(best, score=self._coarse.scored(best).score + extra), len(best)
        for turn in range(_OTHER_COUNTS + 1):
            if count not in self.favourites and not clock.expired:
                self._ascend(count, best, gap, clock)
            reach = math.ceil((1 + len(best) / 8) * (turn + 1) / 2)
            near = range(max(counts.start, len(best) - reach), min(counts.stop, len(best) + reach + 1))
            envelope, floor = self._envelope, self._envelope[len(best)]
            if self.on(counts) >= min(floor, best.score - gap * abs(best.score)):
                break
            count = min(near, key=lambda each: (each in self.favourites, envelope[each]))

    @property
    def _envelope(self) -> Floats:
        return np.asarray(np.max([each.by_count for each in self._lines], axis=0))

    def _without_transport(self) -> _Line:
        """As if a new site stood wherever suited each lot best, though only so many were paid for."""
        relaxed, hauls, inbound = self._fine, self._fine.hauls, self._fine.inbound
        new = hauls.costs(np.zeros(len(relaxed.points))) + relaxed.quantity * relaxed.unit_cost
        if len(relaxed.plants):  # the goods go at least the straight way from a plant, at the lower of the two rates
            kind, supply = relaxed.kind, np.full(len(new), np.inf)
            slope = np.minimum(hauls.slope.min(axis=0), inbound.slope.min(axis=0)[kind] * relaxed.quantity)
            beside = hauls.fixed.min(axis=0) - hauls.costs(np.zeros(len(new)))
            for plant, making in zip(relaxed.plants, relaxed.production, strict=True):
                length = np.maximum(relaxed.ground.surface.apart(plant[None], relaxed.points) - ROUNDING, 0)
                supply = np.minimum(supply, relaxed.quantity * making[kind] + np.maximum(beside + slope * length, 0))
            new += supply
        least = float(np.minimum(relaxed.listed[0].min(axis=0, initial=np.inf), new).sum()) + relaxed.constant
        fixed = np.sort(np.append(relaxed.listed_fixed, np.full(self._most, relaxed.fixed_cost)))[: self._most]
        by_count, forced = least + np.append(0, fixed).cumsum(), int(relaxed.forced.sum())
        if np.isfinite(relaxed.unmet).all():  # it may be best to open nothing, which no prices show exactly
            alone = relaxed.listed[0, relaxed.forced].min(axis=0).sum() + relaxed.listed_fixed[relaxed.forced].sum()
            by_count[forced : forced + 1] = alone + relaxed.constant
        return _Line(by_count, None, np.zeros(0))

    def _ascend(self, count: int, like: Placement, gap: float, clock: Clock) -> None:
        coarse, enough = self._coarse, gap * abs(like.score) / 2
        is_own, is_kept = count == len(like), coarse.keeps_the_rules(like)
        # Another number of sites need only be shown to be no better, but a step must aim a little beyond that.
        target = like.score + (0 if is_own else _OVERSHOOT * min(abs(like.score), coarse.dearest))
        ascent = Ascent(coarse, count, like, target, np.vstack([self._hints, *self._earlier.pop(count, [])]))
        wanted = like.score - enough if is_kept else 2 * coarse.ceiling
        found: list[tuple[float, Prices, _Line]] = []
        turn = clock if self._fine is coarse else clock.share(0.4)  # what holds for the groups proves nothing yet
        for _ in range(_ROUNDS):
            hope = ascent.climb(turn.share(0.5))
            within = max((like.score - hope) / 16, enough / 4)
            line, points = self._line(coarse, ascent.prices, count, within, _WORK, turn)
            latest = float(line.by_count[count]), ascent.prices, line
            found.append(max([*found[-1:], latest], key=lambda each: each[0]))
            bound, left = found[-1][0], like.score - found[-1][0]
            is_slow = len(found) > 3 and left > _PROGRESS * (like.score - found[-4][0]) and hope - bound < left / 3
            if bound >= wanted or is_slow or turn.expired:
                break
            ascent.extend(points)
        value, prices, line = found[-1]
        self.favourites[count] = ascent.favourites(_FAVOURITES * (count + 2))
        if self._fine is not coarse:
            within = max(abs(like.score - value), 10 * enough) / 2
            line, _ = self._line(self._fine, self._on_every_lot(prices), count, within, _LAST_WORK, clock)
        self._lines.append(line)

    def _on_every_lot(self, prices: Prices) -> Prices:
        """A lot is worth serving from as far away as its group is, though its own deliveries may cost more or less."""
        fine, coarse, demand = self._fine, self._coarse, self._fine.network.demand
        reach, behind = _worth_serving(coarse, prices.lots), np.zeros(coarse.network.demand.shape)
        behind[coarse.customer, coarse.product] = (prices.lots - coarse.hauls.costs(reach)) / coarse.quantity
        lengths, group = np.zeros(behind.shape), self._owner[fine.customer]
        lengths[coarse.customer, coarse.product] = reach
        lots = behind[group, fine.product] * fine.quantity
        if len(fine.customer) < np.count_nonzero(demand):  # a lot has all of its customer's products
            lots = (behind[group] * demand[fine.customer]).sum(axis=1)
        return Prices(lots + fine.hauls.costs(lengths[group, fine.product]), prices.uncovered)

    def _line(
        self, relaxed: Relaxed, prices: Prices, count: int, within: float, work: float, clock: Clock
    ) -> tuple[_Line, Floats]:
        """Right to `within` so much at this count, if the work allows. With the points that lower it most."""
        ground, forced = relaxed.ground, int(relaxed.forced.sum())
        is_scanned = not ground.is_open and len(ground.places) * len(relaxed.points) <= _MOST_SCANNED
        if is_scanned:
            points, new = ground.places, (values := values_at(relaxed, prices, ground.places, clock))
        else:
            least, points, values = least_value(relaxed, prices, within / count, work, clock)
            new = np.full(self._most, least)
        listed = relaxed.listed_fixed + prices.gains(relaxed.listed_table, relaxed.size, relaxed.listed_room)
        offered = np.concatenate([listed[~relaxed.forced], new, np.full(self._most, np.inf)])
        best = np.sort(offered)[: self._most - forced]
        inbound = relaxed.inbound.steepest.max() * relaxed.quantity.sum()
        base = prices.paid(relaxed) + listed[relaxed.forced].sum() - ROUNDING * (relaxed.hauls.steepest.sum() + inbound)
        with np.errstate(invalid="ignore"):  # the time ran out, and there are too few places too
            by_count = np.nan_to_num(base + np.append(0, best).cumsum(), nan=np.inf, posinf=np.inf, neginf=-np.inf)
        line = _Line(
            np.append(np.full(forced, np.inf), by_count),
            values if is_scanned and np.isfinite(values).all() else None,
            np.append(np.full(forced + 1, -np.inf), best),
        )
        return line, _spread_out(relaxed, points, values, 40 + 6 * count)


def _worth_serving(relaxed: Relaxed, prices: Floats) -> Floats:
    """The length at which each lot's cost comes to its price, from a site that is stocked as one beside it would be."""
    own = np.arange(len(prices))
    stock = relaxed.stocking(relaxed.points).min(axis=1)[own, relaxed.kind] if len(relaxed.plants) else 0.0
    left = prices - relaxed.quantity * (relaxed.unit_cost + stock)
    low, step = np.zeros(len(prices)), math.pi
    for _ in range(_HALVINGS):
        step /= 2
        low += step * (relaxed.hauls.costs(low + step) <= left)
    return low


def _spread_out(relaxed: Relaxed, points: Floats, values: Floats, count: int) -> Floats:
    """The best few, and the best near each of the lots, so that one good region does not hide the others."""
    order = np.argsort(values, kind="stable")[: 50 * count]
    regions = relaxed.ground.surface.nearest(points[order], relaxed.points[:: len(relaxed.points) // 500 + 1])
    firsts = np.sort(np.unique(regions, return_index=True)[1])[:count]
    return points[order[np.union1d(firsts, np.arange(min(count // 3, len(order))))]]
