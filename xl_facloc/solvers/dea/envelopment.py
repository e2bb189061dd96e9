"""Scores the units: Fang and Li's Models I and II, and the other measures of `envelope`. Every score is checked."""

from dataclasses import dataclass, field

import numpy as np

from xl_facloc.errors import VerificationError
from xl_facloc.model.arrays import Ints
from xl_facloc.model.dea.check import are_proven, are_unmatched
from xl_facloc.model.dea.contest import Contest
from xl_facloc.model.dea.scores import Score, Scores
from xl_facloc.model.dea.units import Units
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.dea.envelope import Envelope, typical_scale
from xl_facloc.solvers.dea.programme import INFEASIBLE, OPTIMAL, TOLERANCE
from xl_facloc.solvers.dea.solver import Solver

_LOOSER = 3e-8, 3e-7
"""Tolerances to try where units agree to so many figures that HiGHS cannot tell them apart. The check is the same."""


@dataclass
class Standings:
    """What is proven of some rows. A row that is in neither was not, for want of time or of precision."""

    scores: dict[int, Score] = field(default_factory=dict)
    unmatched: set[int] = field(default_factory=set)

    def open(self, rows: Ints) -> list[int]:
        return [row for row in rows.tolist() if row not in self.scores and row not in self.unmatched]


def score_all(units: Units, clock: Clock) -> Scores:
    optimistic = _scores(units, True, clock)
    return Scores(optimistic, _scores(units, False, clock) if units.has_intervals else optimistic)


def _scores(units: Units, optimistic: bool, clock: Clock) -> tuple[Score | None, ...]:
    scores: dict[int, Score] = {}
    for rows in units.cohorts:
        found = standings(Contest(units, rows, optimistic), rows, clock, with_slacks=optimistic)
        if (left := found.open(rows)) and not clock.expired:
            raise VerificationError(f"The score of {units.names[left[0]]} could not be proven. {_why_not(units)}")
        scores |= found.scores
    return tuple(map(scores.get, range(len(units.names))))


def _why_not(units: Units) -> str:
    if units.limits:
        return "Its data differ too much in size, or Weight limits asks for weights that do. Widen the limits."
    return "Its data differ too much in size."


def standings(contest: Contest, rows: Ints, clock: Clock, with_slacks: bool = False) -> Standings:
    """`with_slacks` asks for the peers that leave the most slack, each as a share of its column's largest figure."""
    found, typical = Standings(), typical_scale(contest)
    _add(found, Envelope(contest, typical, with_slacks, TOLERANCE), rows, clock)
    # A unit far smaller than the rest is lost in the shared scale's rounding, so it gets a scale of its own.
    for tolerance in TOLERANCE, *_LOOSER:
        for row in found.open(rows):
            if clock.expired:
                break
            own = np.abs(contest.own(alone := np.array([row]))[0])
            _add(found, Envelope(contest, np.where(own > 0, own, typical), with_slacks, tolerance), alone, clock)
    return found


def _add(found: Standings, envelope: Envelope, wanted: Ints, clock: Clock) -> None:
    contest, solver = envelope.contest, Solver(envelope.programme)
    for rows in solver.batches(wanted, clock):
        clock.tell(f"Scoring unit {rows[0] + 1:,} of {len(contest.units.names):,}")
        solutions = solver.solve(batch := envelope.batch(rows), clock)
        scores = envelope.scores(rows, batch, solutions)
        proven = np.flatnonzero(are_proven(contest, rows, scores) & (solutions.state == OPTIMAL))
        found.scores |= {int(rows[line]): scores[line] for line in proven.tolist()}
        if contest.apart and (lines := solutions.state == INFEASIBLE).any():
            weights = envelope.weights(rows, solutions)[lines]
            found.unmatched.update(rows[lines][are_unmatched(contest, rows[lines], weights)].tolist())
