"""The units that DEA compares, their scores, and the check on a score."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Measure:
    """An input or an output. An exact value has `low` equal to `high`."""

    name: str
    is_input: bool
    ordinal: bool
    low: Floats
    high: Floats

    @property
    def exact(self) -> bool:
        return not self.ordinal and bool((self.low == self.high).all())


@dataclass(frozen=True, eq=False)
class Columns:
    """The measures as plain numbers: units by columns.

    An ordinal measure gives each rank a value of its own, no less than that of the rank below. Writing those values
    as running sums of non-negative steps turns the measure into one 0/1 column for each rank: "at least this rank".
    """

    measure: Ints
    is_input: Bools
    favourable: Floats
    unfavourable: Floats


@dataclass(frozen=True, eq=False)
class Units:
    names: tuple[str, ...]
    measures: tuple[Measure, ...]
    variable_returns: bool = False
    output_oriented: bool = False

    @property
    def has_intervals(self) -> bool:
        return any((measure.low != measure.high).any() for measure in self.measures)

    @cached_property
    def columns(self) -> Columns:
        owner, best, worst = [], [], []
        for index, measure in enumerate(self.measures):
            ends = np.stack([measure.low, measure.high] if measure.is_input else [measure.high, measure.low])
            for pair in [ends >= rank for rank in np.unique(ends)] if measure.ordinal else [ends]:
                owner.append(index)
                best.append(pair[0])
                worst.append(pair[1])
        is_input = np.array([self.measures[index].is_input for index in owner])
        return Columns(np.array(owner), is_input, np.array(best, float).T, np.array(worst, float).T)

    def view(self, optimistic: bool) -> tuple[Floats, Floats]:
        """The data that a unit has when it is the one scored, and the data that it has as a rival."""
        best, worst = self.columns.favourable, self.columns.unfavourable
        return (best, worst) if optimistic else (worst, best)


@dataclass(frozen=True, eq=False)
class Score:
    """A unit's score with both halves of its proof, in the data's own units."""

    value: float
    """At most 1 for input orientation, at least 1 for output orientation."""
    peers: Ints
    shares: Floats
    """A mix of the peers that does as well as the score claims."""
    weights: Floats
    """Weights on the columns under which no mix does better."""

    def mix(self, units: Units, unit: int, optimistic: bool = True) -> Floats:
        own, rivals = units.view(optimistic)
        return self.shares @ np.where((self.peers == unit)[:, None], own[unit], rivals[self.peers])


def is_proven(units: Units, unit: int, score: Score, optimistic: bool, apart: bool = False) -> bool:
    """Whether the peers and the weights, each taken alone, give the score to six figures. No solver is involved.

    A unit that is scored `apart` is not among its own rivals.
    """
    own, rivals = units.view(optimistic)
    is_input, mine, tolerance = units.columns.is_input, own[unit], 1e-6
    if (score.shares < 0).any() or (score.weights < 0).any() or (apart and unit in score.peers):
        return False
    if units.variable_returns and abs(score.shares.sum() - 1) > tolerance:
        return False

    radial = is_input != units.output_oriented
    claimed, mix = np.where(radial, score.value, 1) * mine, score.mix(units, unit, optimistic)
    if not np.where(is_input, mix <= claimed * (1 + tolerance), mix >= claimed * (1 - tolerance)).all():
        return False

    costs, worths = rivals @ (score.weights * is_input), rivals @ (score.weights * ~is_input)
    cost = costs[unit] = mine @ (score.weights * is_input)
    worth = worths[unit] = mine @ (score.weights * ~is_input)
    if apart:
        costs, worths = np.delete(costs, unit), np.delete(worths, unit)
    if units.variable_returns:
        margin = float((worths - costs).max())
        top, bottom = (cost + margin, worth) if units.output_oriented else (worth - margin, cost)
    else:
        with np.errstate(divide="ignore", invalid="ignore"):
            best_ratio = float(np.fmax.reduce(worths / costs, initial=0))
        if best_ratio == np.inf:
            return False
        top, bottom = (cost * best_ratio, worth) if units.output_oriented else (worth, cost * best_ratio)
    if score.value == 0:
        return True
    return bool(bottom > 0 and abs(top / bottom - score.value) <= tolerance * max(score.value, 1))
