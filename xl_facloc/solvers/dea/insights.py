"""What is worked out once the units are scored."""

from dataclasses import replace

import numpy as np

from xl_facloc.model.dea.check import TOLERANCE
from xl_facloc.model.dea.contest import Contest
from xl_facloc.model.dea.scores import Insights, Scale, Score, Scores
from xl_facloc.model.dea.units import Units
from xl_facloc.model.problem import Extras
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.dea.cross import cross_scores
from xl_facloc.solvers.dea.envelopment import standings
from xl_facloc.solvers.dea.ignoring import ignoring
from xl_facloc.solvers.dea.malmquist import changes


def insights(units: Units, scores: Scores, extras: Extras, clock: Clock) -> Insights:
    scored = {row: score for row, score in enumerate(scores.optimistic) if score is not None}
    ignored, are_all_weighed = ignoring(units, scored, clock.at("Weights"))
    supers = _super_scores(units, scored, clock.at("Super-efficiency")) if extras.super_efficiency else ()
    scales, are_all_sized = (
        _scales(units, scored, clock.at("Scale efficiency")) if extras.scale_efficiency else ((), True)
    )
    aim = extras.cross_efficiency
    crossed = cross_scores(units, scored, aim, clock.at("Cross-efficiency")) if aim else ()
    changed, are_all_followed = changes(units, scored, clock.at("Malmquist"))
    is_complete = are_all_weighed and are_all_sized and are_all_followed and None not in (*supers, *crossed)
    return Insights(supers, scales, crossed, changed, ignored, is_complete)


def _super_scores(units: Units, scored: dict[int, Score], clock: Clock) -> tuple[float | None, ...]:
    """After Andersen and Petersen, and Tone: a unit on the frontier is scored again against the others alone."""
    values = {row: score.value for row, score in scored.items() if score.value != units.best}
    for rivals in units.cohorts:
        rows = np.array([row for row in rivals.tolist() if row in scored and row not in values], dtype=int)
        found = standings(Contest(units, rivals, apart=True, beyond=units.kind == "slacks"), rows, clock)
        values |= {row: score.value for row, score in found.scores.items()} | dict.fromkeys(found.unmatched, np.inf)
    return tuple(map(values.get, range(len(units.names))))


def _scales(units: Units, scored: dict[int, Score], clock: Clock) -> tuple[tuple[Scale | None, ...], bool]:
    """Where the two scores differ, the shares of every best mix under constant returns add up to less than 1, or all
    to more: a mix between one of each would have shares of 1, and so the score of variable returns."""
    other, rescored = replace(units, variable_returns=not units.variable_returns), dict[int, Score]()
    for rows in units.cohorts:
        rescored |= standings(Contest(other, rows), rows, clock).scores
    constant, variable = (rescored, scored) if units.variable_returns else (scored, rescored)
    both, scales = sorted(scored.keys() & rescored.keys()), dict[int, Scale]()
    merits = (units.merit(np.array([each[row].value for row in both])).tolist() for each in (constant, variable))
    for row, overall, pure in zip(both, *merits, strict=True):
        if pure > TOLERANCE and overall >= pure * (1 - TOLERANCE):
            scales[row] = Scale(1.0, "constant")
        elif pure > TOLERANCE:
            scales[row] = Scale(overall / pure, "increasing" if constant[row].shares.sum() < 1 else "decreasing")
    return tuple(map(scales.get, range(len(units.names)))), len(both) == len(units.names)
