"""The frontier in two dimensions, where those are enough to hold it.

They are for one input and one output. Under constant returns a unit's size is immaterial, so they are also for three
measures, once two are divided by the third. With its signs turned so that more is better both ways, the frontier is the
upper right of the units' convex hull, and a ray from each end. Each ray follows the most lopsided weights allowed.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.dea.units import Units


@dataclass(frozen=True, eq=False)
class Frontier:
    corners: Floats
    rays: Floats
    """The directions in which it goes on from the first corner and from the last. Either may be nought."""


@dataclass(frozen=True, eq=False)
class Section:
    units: Units
    axes: tuple[int, int]
    per: int | None = None
    """The measure that the two are divided by."""

    @cached_property
    def lot(self) -> int:
        """So much of the measure that is divided by, in thousands, as keeps the figures from being tiny fractions."""
        data = self.units.columns.favourable.mean(axis=0)
        smaller = min(filter(None, data[list(self.axes)]), default=0)
        if self.per is None or not smaller or data[self.per] <= smaller:
            return 1
        return int(1000 ** round(math.log(data[self.per] / smaller, 1000)))

    @property
    def titles(self) -> list[str]:
        names, lot = [each.name for each in self.units.measures], f"{self.lot:,}" if self.lot > 1 else "unit"
        return [names[k] if self.per is None else f"{names[k]} per {lot} of {names[self.per]}" for k in self.axes]

    def points(self, rows: Ints) -> Floats:
        """NaN for a unit that makes none of the output that is divided by. It has no bearing on the frontier."""
        data = self.units.columns.favourable[rows]
        size = 1 if self.per is None else np.where(data[:, [self.per]] > 0, data[:, [self.per]], np.nan)
        return np.asarray(data[:, self.axes] / size * self.lot)

    def frontier(self, rows: Ints) -> Frontier | None:
        """None if no unit has a place."""
        points, sign = self.points(rows), -self.units.columns.sign[list(self.axes)]
        points = points[~np.isnan(points[:, 0])]
        if not len(points):
            return None
        if self.per is None and not self.units.variable_returns:
            best = points[(points[:, 1] / points[:, 0]).argmax()]
            return Frontier(np.array([[0, 0], best]), np.array([[0, 0], best]))
        if self.per is not None and self.units.measures[self.per].is_input:
            points = np.vstack([points, [0, 0]])  # an input may be left idle
        hull, (least, most) = _hull(points * sign), self._weight_ratios()
        first, last = int((hull @ (least, 1)).argmax()), int((hull @ (1, 1 / most)).argmax())
        return Frontier(hull[first : max(first, last) + 1] * sign, np.array([[-1, least], [1 / most, -1]]) * sign)

    def _weight_ratios(self) -> tuple[float, float]:
        """The least and the most that the first axis' weight may be, over the second's."""
        least, most = 0.0, math.inf
        for each in self.units.limits:
            low, high = each.at_least, each.at_most
            if each.numerator != self.axes[0]:
                low, high = 1 / high, 1 / low if low else math.inf
            least, most = max(least, low), min(most, high)
        return least, most


def section_of(units: Units) -> Section | None:
    """None where no line would be true: ranks and intervals have no one place, and a weight limit on a measure that
    has no axis of its own moves the frontier in a way that the picture cannot show."""
    measures = units.measures
    inputs = [k for k, each in enumerate(measures) if each.is_input]
    goods = [k for k, each in enumerate(measures) if not each.less_is_better]
    bads = [k for k, each in enumerate(measures) if each.bad]
    if not inputs or not goods or not all(each.exact for each in measures):
        return None
    has_input = bool((measures[inputs[0]].low > 0).all())
    if len(measures) == 2:
        is_true = units.variable_returns or (has_input and not units.limits)
        return Section(units, (inputs[0], goods[0])) if is_true else None
    if len(measures) > 3 or units.variable_returns or not (inputs[1:] or has_input):
        return None
    x, y, per = (*inputs, *goods) if inputs[1:] else (*bads, *goods, *inputs)
    return (
        None if any(per in (each.numerator, each.denominator) for each in units.limits) else Section(units, (x, y), per)
    )


def _hull(points: Floats) -> Floats:
    """The corners that are best under some positive weights, from left to right. This is Andrew's monotone chain."""
    ordered = points[np.lexsort(points.T[::-1])][::-1]
    is_higher = ordered[:, 1] > np.maximum.accumulate(np.append(-np.inf, ordered[:-1, 1]))
    corners: list[tuple[float, float]] = []
    for x, y in ordered[is_higher][::-1].tolist():
        while len(corners) > 1:
            (ax, ay), (bx, by) = corners[-2:]
            if (bx - ax) * (y - ay) < (by - ay) * (x - ax):
                break
            corners.pop()
        corners.append((x, y))
    return np.array(corners)
