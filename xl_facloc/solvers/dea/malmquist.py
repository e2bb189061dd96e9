"""The Malmquist index, after Färe and others: each unit is scored against the frontiers of two periods.

With E(f, p) the merit of the unit's data of period p against the frontier of period f:

    catch-up = E(2, 2) / E(1, 1)        frontier shift = √( E(1, 1) / E(2, 1) · E(1, 2) / E(2, 2) )
"""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from xl_facloc.model.arrays import Ints
from xl_facloc.model.dea.contest import Contest
from xl_facloc.model.dea.scores import Change, Score
from xl_facloc.model.dea.units import Units
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.dea.envelopment import standings
from xl_facloc.solvers.dea.programme import TOLERANCE


def changes(units: Units, scored: dict[int, Score], clock: Clock) -> tuple[tuple[Change, ...], bool]:
    """Of the units that are in both of two neighbouring periods; and whether all that has a value is proven."""
    found: list[Change] = []
    at_home, is_complete = _merits(units, {row: score.value for row, score in scored.items()}), True
    for first, second in pairwise(units.cohorts):
        later = {units.names[row]: row for row in second.tolist()}
        before = np.array([row for row in first.tolist() if units.names[row] in later], dtype=int)
        after = np.array([later[units.names[row]] for row in before], dtype=int)
        away = _against(units, second, before, clock) | _against(units, first, after, clock)
        is_complete &= len(away) == 2 * len(before)
        for old, new in zip(before.tolist(), after.tolist(), strict=True):
            e11, e22, e21, e12 = (each.get(row, math.nan) for each in (at_home, away) for row in (old, new))
            catch_up, shift = e22 / e11, math.sqrt(e11 / e21 * e12 / e22)
            found.append(Change(old, new, *(None if math.isnan(each) else each for each in (catch_up, shift))))
    return tuple(found), is_complete


def _against(units: Units, rivals: Ints, rows: Ints, clock: Clock) -> dict[int, float]:
    """Slacks measure one way at a time: how far a unit is beyond the frontier, and if it is not, how far behind."""
    contest = Contest(units, rivals, apart=True, beyond=units.kind == "slacks")
    found = standings(contest, rows, clock)
    values = {row: score.value for row, score in found.scores.items()}
    if contest.beyond:
        within = np.array([row for row, value in values.items() if value == 1], dtype=int)
        behind = standings(replace(contest, beyond=False), within, clock).scores
        values = {row: value for row, value in values.items() if value != 1} | {r: e.value for r, e in behind.items()}
    return _merits(units, values) | dict.fromkeys(found.unmatched, math.nan)


def _merits(units: Units, values: dict[int, float]) -> dict[int, float]:
    """One that is 0 or infinite, but for rounding, makes no ratio."""
    with np.errstate(divide="ignore"):
        merits = units.merit(np.array(list(values.values())))
    return dict(
        zip(values, np.where((merits > TOLERANCE) & (merits < 1 / TOLERANCE), merits, np.nan).tolist(), strict=True)
    )
