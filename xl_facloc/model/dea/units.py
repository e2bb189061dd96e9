"""The units that DEA compares, and the model that they are scored by."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints

Kind = Literal["radial", "slacks", "directional"]
Direction = Literal["outputs", "inputs", "both"]


@dataclass(frozen=True, eq=False)
class Measure:
    """An input or an output. An exact value has `low` equal to `high`."""

    name: str
    is_input: bool
    ordinal: bool
    low: Floats
    high: Floats
    fixed: bool = False
    """Beyond the manager's control: peers must match it, and no change is asked of it."""
    bad: bool = False
    """An output that should be low."""

    @property
    def exact(self) -> bool:
        return not self.ordinal and bool((self.low == self.high).all())

    @property
    def less_is_better(self) -> bool:
        return self.is_input or self.bad


@dataclass(frozen=True)
class WeightLimit:
    """Bounds on the ratio of two measures' weights, each in its own units. Neither measure is ordinal."""

    numerator: int
    denominator: int
    at_least: float = 0.0
    at_most: float = math.inf


@dataclass(frozen=True, eq=False)
class Columns:
    """The measures as plain numbers: units by columns.

    An ordinal measure gives each rank a value of its own, no less than that of the rank below. Writing those values
    as running sums of non-negative steps turns the measure into one 0/1 column for each rank: "at least this rank".
    """

    measure: Ints
    is_input: Bools
    less_is_better: Bools
    ordinal: Bools
    fixed: Bools
    moves: Bools
    favourable: Floats
    unfavourable: Floats

    @property
    def sign(self) -> Floats:
        """Multiplied by this, less is better in every column."""
        return np.where(self.less_is_better, 1.0, -1.0)


@dataclass(frozen=True, eq=False)
class Units:
    """A row for each unit, or for each unit in each period. A row's rivals are the rows of its period."""

    names: tuple[str, ...]
    measures: tuple[Measure, ...]
    variable_returns: bool = False
    output_oriented: bool = False
    """Only the radial score has an orientation, and only the directional one a direction."""
    kind: Kind = "radial"
    direction: Direction = "outputs"
    limits: tuple[WeightLimit, ...] = ()
    periods: tuple[str, ...] = ()
    """Earliest first."""
    period: tuple[int, ...] = ()
    """Of each row, if there are periods."""

    @property
    def has_intervals(self) -> bool:
        return any((measure.low != measure.high).any() for measure in self.measures)

    @property
    def best(self) -> float:
        """The score of a unit on the frontier."""
        return 0.0 if self.kind == "directional" else 1.0

    @property
    def more_is_better(self) -> bool:
        """Of the score, and of the super-efficiency."""
        return self.kind == "slacks" or (self.kind == "radial" and not self.output_oriented)

    @cached_property
    def cohorts(self) -> tuple[Ints, ...]:
        """The rows of each period; or all of them."""
        if not self.periods:
            return (np.arange(len(self.names)),)
        return tuple(np.flatnonzero(np.array(self.period) == k) for k in range(len(self.periods)))

    def moves(self, measure: Measure) -> bool:
        """Whether the score says how far this measure could change. The others are held."""
        if self.kind == "radial":
            is_aimed_at = measure.less_is_better != self.output_oriented
        else:
            is_aimed_at = self.kind == "slacks" or self.direction in (
                "both",
                "inputs" if measure.is_input else "outputs",
            )
        return is_aimed_at and not measure.fixed

    def merit(self, scores: Floats) -> Floats:
        """The scores on a scale where more is better, and the frontier is at 1.

        For a directional distance β that is the ratio of the two sides' changes: 1 − β for the inputs, over 1 + β for
        the outputs. Where figures below zero move, β may pass 1, and it is 1 / (1 + β).
        """
        if self.kind != "directional":
            return scores if self.more_is_better else 1 / scores
        if self.direction == "outputs" or any(
            self.moves(e) and not e.ordinal and e.low.min() < 0 for e in self.measures
        ):
            return 1 / (1 + scores)
        return 1 - scores if self.direction == "inputs" else (1 - scores) / (1 + scores)

    @cached_property
    def columns(self) -> Columns:
        owner, best, worst = [], [], []
        for index, measure in enumerate(self.measures):
            ends = np.stack([measure.low, measure.high] if measure.less_is_better else [measure.high, measure.low])
            for pair in [ends >= rank for rank in np.unique(ends)] if measure.ordinal else [ends]:
                owner.append(index)
                best.append(pair[0])
                worst.append(pair[1])
        roles = np.array([(e.is_input, e.less_is_better, e.ordinal, e.fixed, self.moves(e)) for e in self.measures])
        is_input, less_is_better, ordinal, fixed, moves = roles[owner].T
        data = np.array(best, float).T, np.array(worst, float).T
        return Columns(np.array(owner), is_input, less_is_better, ordinal, fixed, moves, *data)

    @cached_property
    def trade_offs(self) -> Floats:
        """The limits as rows by columns: weights `w` are allowed where `trade_offs @ w` has nothing below zero."""
        ones = self.columns.measure == np.arange(len(self.measures))[:, None]
        rows = [ones[e.numerator] - e.at_least * ones[e.denominator] for e in self.limits if e.at_least > 0]
        rows += [e.at_most * ones[e.denominator] - ones[e.numerator] for e in self.limits if e.at_most < math.inf]
        return np.array(rows, float).reshape(len(rows), ones.shape[1])

    def view(self, optimistic: bool) -> tuple[Floats, Floats]:
        """The data that a unit has when it is the one scored, and the data that it has as a rival."""
        best, worst = self.columns.favourable, self.columns.unfavourable
        return (best, worst) if optimistic else (worst, best)

    def claimed(self, own: Floats, score: Floats | float) -> Floats:
        """What a score says that a unit with these data could reach, before any slack."""
        if self.kind == "radial":
            return np.where(self.columns.moves, score, 1) * own
        step = score if self.kind == "directional" else 0.0
        return own - step * self.columns.moves * self.columns.sign * np.abs(own)
