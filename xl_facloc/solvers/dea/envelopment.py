"""Data envelopment analysis: Fang and Li's Models I and II, with variable returns and output orientation added.

    minimise θ  such that  Σ λⱼ xⱼ ≤ θ x₀,  Σ λⱼ yⱼ ≥ y₀,  λ ≥ 0     (variable returns add Σ λⱼ = 1)

This is the dual of the paper's form, and its dual values are the paper's weights. A second stage holds θ and
maximises the slacks. Few units are ever peers, so one small warm-started programme serves all the units: a rival
joins it only when the current weights show that it would change the answer.
"""

from dataclasses import replace

import highspy
import numpy as np

from xl_facloc.errors import VerificationError
from xl_facloc.model.arrays import Floats
from xl_facloc.model.dea.check import is_proven
from xl_facloc.model.dea.scores import Score, Scores
from xl_facloc.model.dea.units import Units
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.dea.matching import is_unmatched
from xl_facloc.solvers.mip.session import new_highs, run

_RADIAL, _OWN, _RIVALS = 0, 1, 2  # the programme's columns


def score_all(units: Units, clock: Clock) -> Scores:
    optimistic = _scores(units, True, clock)
    return Scores(optimistic, _scores(units, False, clock) if units.has_intervals else optimistic)


def _scores(units: Units, optimistic: bool, clock: Clock) -> tuple[Score | None, ...]:
    own, rivals = units.view(optimistic)
    largest = np.maximum(own, rivals).max(axis=0)
    typical = np.where(largest > 0, largest, 1)
    shared = _Envelope(units, optimistic, typical)
    scores: list[Score | None] = [None] * len(units.names)
    for unit, name in enumerate(units.names):
        if clock.expired:
            break
        if unit % 100 == 0:
            clock.tell(f"Scoring unit {unit + 1:,} of {len(scores):,}")
        score = shared.score(unit)
        if score is None:
            # A unit far smaller than the rest is lost in the shared scale's rounding, so it gets a scale of its own.
            score = _Envelope(units, optimistic, np.where(own[unit] > 0, own[unit], typical)).score(unit)
        if score is None:
            raise VerificationError(f"The score of {name} could not be proven. Its data differ too much in size.")
        scores[unit] = score
    return tuple(scores)


def super_scores(units: Units, scores: Scores, clock: Clock) -> tuple[float | None, ...]:
    """Andersen and Petersen's super-efficiency: a unit that scores 1 is scored again against the others alone.

    It is infinite where no mix of them matches the unit, and None where it is not proven.
    """
    own, rivals = units.view(True)
    largest = np.maximum(own, rivals).max(axis=0)
    typical = np.where(largest > 0, largest, 1)
    shared, found = _Envelope(units, True, typical, apart=True), list[float | None]()
    for unit, score in enumerate(scores.optimistic):
        if score is None or score.value != 1 or clock.expired:
            found.append(None if score is None or score.value == 1 else score.value)
            continue
        score = shared.score(unit)
        if score is None and is_unmatched(units, unit, clock):
            found.append(np.inf)
            continue
        score = score or _Envelope(units, True, np.where(own[unit] > 0, own[unit], typical), apart=True).score(unit)
        found.append(None if score is None else score.value)
    return tuple(found)


class _Envelope:
    """The programme. Each measure is divided by its `scale`, so that its units cannot matter, and outputs are
    negated, so that every row is a ≤."""

    def __init__(self, units: Units, optimistic: bool, scale: Floats, apart: bool = False) -> None:
        self.units, self.optimistic, self.scale, self.apart = units, optimistic, scale, apart
        is_input = units.columns.is_input
        self.radial = is_input != units.output_oriented
        own, rivals = (data * np.where(is_input, 1, -1) / scale for data in units.view(optimistic))
        # With constant returns a unit's size is immaterial, and all are brought to the same.
        ones = np.ones(len(own))
        self.size = ones if units.variable_returns else np.maximum(np.abs(own), np.abs(rivals)).max(axis=1)
        self.own, self.rivals = (np.column_stack([data / self.size[:, None], ones]) for data in (own, rivals))
        self.rivals = np.asfortranarray(self.rivals)
        self.members: list[int] = []
        self.outside = np.ones(len(own), dtype=bool)
        self.costed = True
        """Whether the columns' costs are other than those of the first stage."""
        self.rows = np.arange(len(scale) + 1, dtype=np.int32)

        self.highs = highs = new_highs()
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("primal_feasibility_tolerance", 1e-9)
        highs.setOptionValue("dual_feasibility_tolerance", 1e-9)
        highs.setOptionValue("small_matrix_value", 1e-12)
        for _ in scale:
            highs.addRow(-np.inf, 0, 0, self.rows[:0], np.zeros(0))
        low, high = (1, 1) if units.variable_returns else (-np.inf, np.inf)
        highs.addRow(low, high, 0, self.rows[:0], np.zeros(0))
        highs.addVars(2, np.zeros(2), np.full(2, np.inf))
        highs.changeCoeff(len(scale), _OWN, 1)
        if apart:  # with the unit itself left out, a few rivals may give no solution to start from
            highs.changeColBounds(_OWN, 0, 0)
            for rival in range(len(own)):
                self._join(rival, 0)

    def score(self, unit: int) -> Score | None:
        """The unit's score, or None if it cannot be proven."""
        highs, mine = self.highs, self.own[unit, :-1]
        for row, (value, radial) in enumerate(zip(mine.tolist(), self.radial.tolist(), strict=True)):
            highs.changeCoeff(row, _OWN, value)
            if radial:
                highs.changeCoeff(row, _RADIAL, -value)
            else:
                highs.changeRowBounds(row, -np.inf, value)
        twin = self.members.index(unit) + _RIVALS if not self.outside[unit] else None
        if twin is not None:
            highs.changeColBounds(twin, 0, 0)
        score = self._two_stages(unit)
        if twin is not None:
            highs.changeColBounds(twin, 0, np.inf)
        return score

    def _two_stages(self, unit: int) -> Score | None:
        highs, no_slack = self.highs, np.zeros(len(self.rows))
        highs.changeColBounds(_RADIAL, 0, np.inf)
        first = self._optimum(unit, -1 if self.units.output_oriented else 1, no_slack)
        if first is None:
            return None
        values, duals, is_only = first
        value = 1.0 if abs(values[_RADIAL] - 1) < 1e-9 else max(float(values[_RADIAL]), 0.0)
        prices = np.where(-duals[:-1] > 1e-12, -duals[:-1], 0)
        score = self._with_peers(
            Score(value, np.zeros(0, int), np.zeros(0), np.zeros(0), prices / self.scale), unit, values
        )
        # A measure with a price has no slack in any optimal mix.
        if self.optimistic and not (self.apart or is_only) and prices.min() < 1e-9:
            highs.changeColBounds(_RADIAL, values[_RADIAL], values[_RADIAL])
            second = self._optimum(unit, 0, np.append(np.ones(len(prices)), 0))
            if second is None:
                return None
            score = self._with_peers(score, unit, second[0])
        return score if is_proven(self.units, unit, score, self.optimistic, self.apart) else None

    def _optimum(self, unit: int, radial_cost: float, slack_worth: Floats) -> tuple[Floats, Floats, bool] | None:
        """The column values and the duals once no rival outside the programme would improve it; and whether that is
        the only optimum, as it is when nothing outside the basis has a reduced cost of zero."""
        highs = self.highs
        if slack_worth.any() or self.costed:
            rest = self.rivals[self.members] @ slack_worth
            costs = np.concatenate([[radial_cost, self.own[unit] @ slack_worth], rest])
            highs.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
            self.costed = bool(slack_worth.any())
        while True:
            run(highs)
            if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                highs.clearSolver()
                return None
            solution = highs.getSolution()
            duals = np.array(solution.row_dual)
            reduced = self.rivals @ (slack_worth - duals)
            reduced[unit] = max(self.own[unit] @ (slack_worth - duals), 0)
            rival = int((reduced * self.outside).argmin())
            if reduced[rival] > -1e-10 or not self.outside[rival]:
                tied = 1 + np.count_nonzero(reduced < 1e-8) + np.count_nonzero(np.abs(duals) < 1e-8)
                return np.array(solution.col_value), duals, bool(tied <= len(duals))
            self._join(rival, float(self.rivals[rival] @ slack_worth))

    def _join(self, rival: int, cost: float) -> None:
        self.highs.addCol(cost, 0, np.inf, len(self.rows), self.rows, self.rivals[rival].copy())
        self.members.append(rival)
        self.outside[rival] = False

    def _with_peers(self, score: Score, unit: int, values: Floats) -> Score:
        used = np.flatnonzero(values[_OWN:] > 1e-11)
        peers = np.array([self.members[k - 1] if k else unit for k in used], dtype=np.int64)
        shares = values[_OWN:][used] * self.size[unit] / self.size[peers]
        order = peers.argsort()
        return replace(score, peers=peers[order], shares=shares[order])
