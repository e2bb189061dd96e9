"""The units with all that was found about them, in the shape that the tables, the words and the charts share."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.dea.scores import Ignoring, Insights, Score, Scores
from xl_facloc.model.dea.units import Units
from xl_facloc.report.dea.standings import latest_rows, ranks_of

Efficient = Literal["yes", "weakly", "no"]

_NOTHING = 1e-7
"""A target of less than this share of the figure is 0."""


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
        cardinal = ~units.columns.ordinal
        return {
            row: "no" if self.values[row] != units.best else "weakly" if slack[cardinal].any() else "yes"
            for row, (_, slack) in self.targets.items()
        }

    @cached_property
    def levelling(self) -> list[str]:
        """The ranks that move, if every unit has the best score. They are then why, as all may be worth the same."""
        is_level = all(score.value == self.units.best for score in self.scored.values())
        return [each.name for each in self.units.measures if is_level and each.ordinal and self.units.moves(each)]

    @property
    def ignoring(self) -> Mapping[int, Ignoring]:
        """Where ranks level the scores, no weight is to blame."""
        return {} if self.levelling else self.insights.ignoring

    @cached_property
    def traded_away(self) -> dict[int, list[str]]:
        """By row, the moving measures that the weight limits would have it do without altogether."""
        units, columns, found = self.units, self.units.columns, {}
        for row, score in self.scored.items():
            if score.trades.any():
                own, is_traded = columns.favourable[row], score.trades @ units.trade_offs < 0
                is_gone = columns.moves & is_traded & (own > 0) & (self.targets[row][0] <= _NOTHING * own)
                found[row] = [units.measures[k].name for k in columns.measure[is_gone]]
        return {row: names for row, names in found.items() if names}

    @cached_property
    def ranks(self) -> dict[int, int]:
        """Within each period, and by the super-efficiency if all of that is known."""
        supers = self.insights.super_scores
        return ranks_of(self.units, np.array(supers) if supers and None not in supers else self.values)

    @cached_property
    def latest(self) -> Ints:
        """The scored rows of the last period that has any, which the headline and the charts are about."""
        return latest_rows(self.units, self.values)

    @property
    def last_period(self) -> str:
        return self.period_of(self.latest[0])

    @property
    def when(self) -> str:
        """What follows a title that is about the latest rows, such as " in 2024"."""
        return during(self.last_period)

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
