"""Freight as it is bought: from rates by the unit, the vehicle and the shipment to the unit cost of each lane.

A customer's shipments are of a known size, so whole vehicles and a minimum charge come down to a cost for each unit. By
one mode that is `max(least, fixed + slope × distance)` up to the mode's range, and it never falls with distance.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Self

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.freight.lanes import Cleaner, Emissions, Lanes, Modes
from xl_facloc.model.freight.stores import Derived, Scaled, Store
from xl_facloc.model.geography import within

_TIE = 1e-12
"""Costs that differ by this share are the same but for rounding."""
_OVERLOAD = 1e-9
"""The share of a vehicle by which rounding may overfill it."""


@dataclass(frozen=True)
class Rate:
    """A mode's terms on one leg. All that is per unit or per vehicle is for one unit of distance."""

    mode: str | None = None
    per_unit: float = 0
    per_vehicle: float = 0
    per_trip: float = 0
    minimum: float = 0
    """For a shipment."""
    capacity: float = math.inf
    """Of a vehicle, in the products' space."""
    range: float = math.inf
    emissions_per_unit: float = 0
    emissions_per_vehicle: float = 0


@dataclass(frozen=True, eq=False)
class Tariff:
    """The terms of one leg, for each unit. The arrays are modes by destinations by products, and have one destination
    or one product where all are alike.

    The methods that take a `row` and a `distance` are for a `Derived` store: the distance has the products' axis too.
    """

    modes: tuple[str | None, ...]
    range: Floats
    """Of each mode."""
    least: Floats
    fixed: Floats
    slope: Floats
    emitted: Floats | None = None
    """Over one unit of distance."""
    is_a_choice: bool = False
    """Whether a plan has reason to use a mode that is not the cheapest."""
    levy: float = 0
    """Paid on each unit that is emitted, on top of any minimum charge."""

    @classmethod
    def of(cls, rates: Sequence[Rate], space: Floats, demand: Floats | None = None, size: Floats | None = None) -> Self:
        """`size` is each destination's shipment, which holds its products in the proportions of its `demand`.

        Where it is NaN or absent, each product goes in full vehicles.
        """
        has_vehicles = any(math.isfinite(rate.capacity) for rate in rates)
        space = space[None] if has_vehicles and np.ptp(space) else space[None, :1]
        terms = np.stack([_in_full_vehicles(rate, space) for rate in rates], axis=1)
        if size is not None and demand is not None and not np.isnan(size).all():
            mix = np.where(demand.any(axis=1, keepdims=True), demand, 1)
            mean = (mix * space).sum(axis=1, keepdims=True) / mix.sum(axis=1, keepdims=True)
            sized = np.stack([_in_shipments(rate, size[:, None], mean) for rate in rates], axis=1) * (space / mean)
            terms = np.where(np.isnan(size)[:, None], terms, sized)
        return cls(tuple(rate.mode for rate in rates), np.array([rate.range for rate in rates]), *terms)

    @classmethod
    def free(cls) -> Self:
        return replace(cls.of([Rate()], np.ones(1)), emitted=None)

    @property
    def layers(self) -> int:
        return int(self.slope.shape[2])

    @cached_property
    def is_proportional(self) -> bool:
        """Whether there is nothing to a lane's cost but a rate times its length."""
        return len(self.modes) == 1 and math.isinf(self.range[0]) and not (self.least.any() or self.fixed.any())

    @property
    def reach(self) -> float:
        """The longest range."""
        return float(self.range.max())

    def unlimited(self) -> Self:
        """With no end to the longest range."""
        return replace(self, range=np.where(self.range == self.reach, np.inf, self.range))

    def with_costs_times(self, factor: float) -> Self:
        return replace(self, least=self.least * factor, fixed=self.fixed * factor, slope=self.slope * factor)

    def with_costs_over(self, per: Floats) -> Self:
        """`per` is destinations by one."""
        shared = self.changed(lambda terms: terms * np.ones_like(per))
        return replace(shared, least=self.least / per, fixed=self.fixed / per, slope=self.slope / per)

    def changed(self, change: Callable[[Floats], Floats]) -> Self:
        """With the same done to each array."""
        emitted = None if self.emitted is None else change(self.emitted)
        return replace(
            self, least=change(self.least), fixed=change(self.fixed), slope=change(self.slope), emitted=emitted
        )

    def lanes(self, distance: Store) -> Lanes:
        """Each by its cheapest mode. Nothing is worked out until it is asked for."""

        def derived(function: Callable[[Ints, Floats], Floats]) -> Store:
            return Derived(function, (distance,), self.layers)

        modes = Modes(self.modes, derived(self._codes)) if any(self.modes) else None
        cleaner = tuple(
            Cleaner(self.modes[m], derived(partial(self._surcharge, m)), derived(partial(self._emissions_by, m)))
            for m in self._ever_cleaner
        )
        emissions = None if self.emitted is None else Emissions(derived(self._usual_emissions), cleaner)
        is_one_rate = self.is_proportional and self.slope.size == 1 and not self.levy  # the quickest to work out
        cost = Scaled(distance, self.slope.item(), None) if is_one_rate else derived(self.cheapest)
        return Lanes(cost, distance, modes, emissions, self.reach)

    def emissions_of(self, distance: Store, modes: Modes | None, known_as: Ints) -> Emissions:
        """Of lanes that are priced elsewhere, and so exist at any range. One of unknown length counts for nothing.

        `known_as` has this tariff's number for each name in `modes`. A lane with none, or with -1, goes by the mode
        that is cheapest here.
        """
        given = () if modes is None else (modes.codes,)
        layers = max([self.layers, *(each.shape[2] for each in given)])
        return Emissions(Derived(partial(self.unlimited()._emissions_as_named, known_as), (distance, *given), layers))

    def cheapest(self, row: Ints, distance: Floats) -> Floats:
        return np.asarray(self._costs(row, distance).min(axis=0))

    def _costs(self, row: Ints, distance: Floats) -> Floats:
        """By each mode, which is the first axis."""
        is_known = np.isfinite(distance)
        costs = _at(self.slope, row) * np.where(is_known, distance, 0)
        if not self.is_proportional:
            costs += _at(self.fixed, row)
            np.maximum(costs, _at(self.least, row), out=costs)
        if self.levy and self.emitted is not None:
            costs += self.levy * _at(self.emitted, row) * np.where(is_known, distance, 0)
        for cost, most in zip(costs, self.range.tolist(), strict=True):
            np.copyto(cost, np.inf, where=~(is_known & within(distance, most)))
        return costs

    def _rates(self, row: Ints, costs: Floats) -> Floats:
        """What each mode emits over a unit of distance, shaped like its costs."""
        return np.broadcast_to(0.0 if self.emitted is None else _at(self.emitted, row), costs.shape)

    def _tied(self, row: Ints, costs: Floats) -> Floats:
        """Those rates, but infinite for a mode that is not among the cheapest."""
        return np.where(costs <= costs.min(axis=0) * (1 + _TIE), self._rates(row, costs), np.inf)

    def _codes(self, row: Ints, distance: Floats) -> Floats:
        costs = self._costs(row, distance)
        return np.where(np.isfinite(costs.min(axis=0)), self._tied(row, costs).argmin(axis=0), np.inf)

    def _usual_emissions(self, row: Ints, distance: Floats) -> Floats:
        return _over(self._tied(row, self._costs(row, distance)).min(axis=0), distance)

    def _emissions_by(self, mode: int, row: Ints, distance: Floats) -> Floats:
        assert self.emitted is not None
        return _over(_at(self.emitted, row)[mode], distance)

    def _surcharge(self, mode: int, row: Ints, distance: Floats) -> Floats:
        """Infinite where another mode is no dearer and emits no more. Of two that are alike, the first is kept."""
        costs = self._costs(row, distance)
        rates, lowest = self._rates(row, costs), costs.min(axis=0)
        is_useful = np.isfinite(costs[mode]) & (rates[mode] < self._tied(row, costs).min(axis=0)) & (distance > 0)
        for other in range(len(costs)):
            is_alike = (costs[other] == costs[mode]) & (rates[other] == rates[mode]) & (other >= mode)
            is_useful &= (costs[other] > costs[mode]) | (rates[other] > rates[mode]) | is_alike
        return np.where(is_useful, costs[mode] - np.where(is_useful, lowest, 0), np.inf)

    def _emissions_as_named(self, known_as: Ints, row: Ints, distance: Floats, codes: Floats | None = None) -> Floats:
        length = np.where(np.isfinite(distance), distance, 0)
        emissions = self._usual_emissions(row, length)
        if codes is not None:
            named = np.append(known_as, -1)[np.where(np.isfinite(codes), codes, -1).astype(np.int64)]
            for mode in range(len(self.modes)):
                emissions = np.where(named == mode, self._emissions_by(mode, row, length), emissions)
        return emissions

    @property
    def _ever_cleaner(self) -> list[int]:
        if self.emitted is None or not self.is_a_choice:
            return []
        return np.flatnonzero((self.emitted < self.emitted.max(axis=0)).any(axis=(1, 2))).tolist()


def _in_full_vehicles(rate: Rate, space: Floats) -> Floats:
    """A vehicle is a shipment."""
    return _terms(rate, space / rate.capacity, space / rate.capacity)


def _in_shipments(rate: Rate, size: Floats, space: Floats) -> Floats:
    vehicles = np.maximum(np.ceil(size * space / rate.capacity - _OVERLOAD), 1)
    return _terms(rate, vehicles / size, 1 / size)


def _terms(rate: Rate, vehicles: Floats, shipments: Floats) -> Floats:
    """A tariff's four arrays for one mode, given so many vehicles and shipments for each unit."""
    slope = rate.per_unit + rate.per_vehicle * vehicles
    emitted = rate.emissions_per_unit + rate.emissions_per_vehicle * vehicles
    return np.stack([rate.minimum * shipments, rate.per_trip * vehicles, slope, emitted])


def _at(terms: Floats, row: Ints) -> Floats:
    """Modes, and then the axes of the rows, and then products."""
    return terms[:, row] if terms.shape[1] > 1 else terms[:, np.zeros((1,) * row.ndim, dtype=np.int64)]


def _over(rate: Floats, distance: Floats) -> Floats:
    """Infinite where the distance is, even at a rate of 0."""
    return np.where(np.isfinite(distance), rate * np.where(np.isfinite(distance), distance, 0), np.inf)
