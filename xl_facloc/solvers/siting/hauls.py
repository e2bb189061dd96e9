"""What it costs to move given quantities any length, by the cheapest mode of a tariff."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.freight.tariffs import Tariff
from xl_facloc.solvers.siting.surface import ROUNDING

_ARRAYS = "least", "fixed", "slope", "least_slope", "range"


@dataclass(frozen=True, eq=False)
class Hauls:
    """The arrays are modes by loads. An array of lengths has the loads as its last axis.

    The longest range is left to the caller, as `reach`. So every length has a cost, which never falls as it grows.
    """

    least: Floats
    fixed: Floats
    slope: Floats
    least_slope: Floats
    """A cost is the greater of `least + least_slope × length` and `fixed + slope × length`."""
    range: Floats
    reach: float

    @classmethod
    def of(cls, tariff: Tariff, row: Ints, product: Ints, quantity: Floats, scale: float) -> Self:
        """`scale` is the distance by road for a length of 1."""
        row, product = np.minimum(row, tariff.slope.shape[1] - 1), np.minimum(product, tariff.layers - 1)
        least, fixed, slope = (quantity * each[:, row, product] for each in (tariff.least, tariff.fixed, tariff.slope))
        ranges = np.broadcast_to(tariff.unlimited().range[:, None] / scale, slope.shape)
        levy = 0 * slope if tariff.emitted is None else tariff.levy * quantity * tariff.emitted[:, row, product]
        return cls(least, fixed, (slope + levy) * scale, levy * scale, ranges, tariff.reach / scale)

    def of_loads(self, loads: Ints) -> Self:
        return replace(self, **{name: getattr(self, name)[:, loads] for name in _ARRAYS})

    def beside(self, other: Self) -> Self:
        """These loads, and then the other's. Whichever has fewer modes repeats some."""
        modes = np.arange(max(len(self.slope), len(other.slope)))
        both: dict[str, Any] = {
            name: np.hstack([getattr(each, name)[modes % len(each.slope)] for each in (self, other)])
            for name in _ARRAYS
        }
        return replace(self, **both)

    @cached_property
    def is_proportional(self) -> bool:
        return len(self.slope) == 1 and not (self.least.any() or self.fixed.any())

    @property
    def steepest(self) -> Floats:
        return np.asarray(self.slope.max(axis=0))

    def dearest(self, length: float) -> Floats:
        """By any mode."""
        return np.asarray((np.maximum(self.least, self.fixed) + self.slope * length).max(axis=0))

    def costs(self, length: Floats) -> Floats:
        if self.is_proportional:
            return np.asarray(length * self.slope[0])
        costs = self._by(0, length, 0)
        for mode in range(1, len(self.slope)):
            np.minimum(costs, self._by(mode, length, 0), out=costs)
        return costs

    def slopes(self, length: Floats) -> Floats:
        """How fast each cost grows there."""
        return self.slope[0] + 0 * length if self.is_proportional else self.line(length, ROUNDING)[1]

    def line(self, length: Floats, radius: float) -> tuple[Floats, Floats]:
        """The height and the slope of a line that no cost is below, within the radius of each length.

        A mode's cost is convex, and so above its tangent. The least of the tangents is concave, and so above its chord.
        """
        if self.is_proportional:
            return self.costs(length), self.slope[0]
        low = high = np.array(np.inf)
        for mode, slope in enumerate(self.slope):
            cost = self._by(mode, length, radius)
            is_least = self.least[mode] + self.least_slope[mode] * length > self.fixed[mode] + slope * length
            swing = np.where(is_least, self.least_slope[mode], slope) * radius
            low, high = np.minimum(low, cost - swing), np.minimum(high, cost + swing)
        return (low + high) / 2, (high - low) / (2 * radius)

    def _by(self, mode: int, length: Floats, slack: float) -> Floats:
        """Infinite beyond its range, by more than the slack."""
        cost: Floats = length * self.slope[mode]
        cost += self.fixed[mode]
        if self.least[mode].any():
            np.maximum(cost, self.least[mode] + self.least_slope[mode] * length, out=cost)
        if np.isfinite(self.range[mode]).any():
            np.copyto(cost, np.inf, where=length > self.range[mode] + slack + 2 * ROUNDING)
        return cost
