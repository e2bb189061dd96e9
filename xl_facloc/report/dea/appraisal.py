"""The units with all that was found about them, in the shape that the tables, the words and the charts share."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.dea.scores import Insights, Score, Scores
from xl_facloc.model.dea.units import Units

Efficient = Literal["yes", "weakly", "no"]

_TIED = 9
"""Scores that agree to this many decimals share a rank."""


@dataclass(frozen=True, eq=False)
class Appraisal:
    units: Units
    scores: Scores
    insights: Insights

    @cached_property
    def scored(self) -> dict[int, Score]:
        """By row. One that there was no time for is left out."""
        return {row: score for row, score in enumerate(self.scores.optimistic) if score is not None}

    @cached_property
    def values(self) -> Floats:
        return np.array([np.nan if score is None else score.value for score in self.scores.optimistic])

    @cached_property
    def targets(self) -> dict[int, tuple[Floats, Floats]]:
        """Each scored row's target and slack, by column."""
        return {row: score.target_and_slack(self.units, row) for row, score in self.scored.items()}

    @cached_property
    def efficient(self) -> dict[int, Efficient]:
        """A unit on the frontier that has slack is weakly efficient. Slack in a rank does not count."""
        units = self.units
        cardinal = np.array([not units.measures[k].ordinal for k in units.columns.measure])
        return {
            row: "no" if self.values[row] != units.best else "weakly" if slack[cardinal].any() else "yes"
            for row, (_, slack) in self.targets.items()
        }

    @cached_property
    def ranks(self) -> dict[int, int]:
        """Within each period, and by the super-efficiency if all of that is known."""
        supers = self.insights.super_scores
        values = np.array(supers) if supers and None not in supers else self.values
        behind = np.where(np.isinf(values), -np.inf, -values if self.units.more_is_better else values).round(_TIED)
        ranks = np.zeros(len(behind), int)
        for rows in self.units.cohorts:
            ranks[rows] = np.searchsorted(np.sort(behind[rows]), behind[rows]) + 1
        return {row: int(ranks[row]) for row in self.scored}

    @cached_property
    def latest(self) -> Ints:
        """The scored rows of the last period that has any, which the headline and the charts are about."""
        cohorts = (rows[~np.isnan(self.values[rows])] for rows in reversed(self.units.cohorts))
        return next(rows for rows in cohorts if len(rows))

    @property
    def last_period(self) -> str:
        return self.period_of(self.latest[0])

    @property
    def when(self) -> str:
        """What follows a title that is about the latest rows, such as " in 2024"."""
        return during(self.last_period)

    @property
    def worst(self) -> int:
        """Of the latest rows."""
        return int(self.latest[np.abs(self.values[self.latest] - self.units.best).argmax()])

    def period_of(self, row: int) -> str:
        """Empty if there are no periods."""
        return self.units.periods[self.units.period[row]] if self.units.periods else ""

    def label(self, row: int) -> str:
        return self.units.names[row] + during(self.period_of(row))


def spoken(period: str) -> str:
    """A number that is too small for a year would not read as a period."""
    return f"period {period}" if re.fullmatch(r"\d{1,3}", period) else period


def during(period: str) -> str:
    return period and f" in {spoken(period)}"
