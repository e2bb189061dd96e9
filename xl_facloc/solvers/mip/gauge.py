"""The size that a sum of terms is taken to have, be it the objective or a row."""

import math
from dataclasses import dataclass

import numpy as np

from xl_facloc.model.arrays import Floats

HEADROOM = 1024.0
"""How far a coefficient may exceed the size of its sum before it is capped."""
DUST = 1e-10
"""A value this close to its bound is at its bound, but for rounding."""

_ORDINARY_SPREAD = 1e4
_OUTLIERS = 0.01


@dataclass(frozen=True)
class Gauge:
    size: float
    ceiling: float
    """Coefficients are capped at this."""
    least_ceiling: float = 0.0
    """Well above any ceiling that a solution has found too low, so that refitting cannot go round in circles."""

    @classmethod
    def of(cls, size: float) -> "Gauge":
        return cls(size, HEADROOM * size)

    def refitted(self, size: float, overflowed: bool) -> "Gauge":
        least = HEADROOM * self.ceiling if overflowed else self.least_ceiling
        return Gauge(size, max(HEADROOM * size, least), least)


def ordinary(sizes: Floats) -> Floats:
    """Those of some positive figures that are not big-M, even if most are. A few tiny ones do not set the standard."""
    rank = int(_OUTLIERS * len(sizes))
    return np.asarray(sizes[sizes <= _ORDINARY_SPREAD * np.partition(sizes, rank)[rank]])


def power_of_two(figure: float) -> float:
    """The nearest. As a factor it loses no digits."""
    return 2.0 ** round(math.log2(figure))
