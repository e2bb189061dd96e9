"""The scores of several scenarios. Each may have its own Measure, so only their ranks are sure to be comparable."""

from collections.abc import Iterator, Sequence

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.model.dea.units import Units
from xl_facloc.model.findings import Verdict
from xl_facloc.model.problem import Problem
from xl_facloc.report.content import SCORE, Columns, Table
from xl_facloc.report.dea.standings import in_brief, ranks_of

IN_BRIEF = {"Efficient units": "#,##0", "Mean score": SCORE, "Worst score": SCORE}
"""The columns that sum a scenario up, with their formats."""


def brief_columns(problem: Problem, verdicts: Sequence[Verdict]) -> Columns:
    briefs = {name: in_brief(units, values) for name, units, values in _scored(problem, verdicts)}
    return {header: [briefs.get(name, {}).get(header) for name, _ in problem.scenarios] for header in IN_BRIEF}


def scenario_scores(problem: Problem, verdicts: Sequence[Verdict]) -> Table:
    rows: list[tuple[object, ...]] = []
    for name, units, values in _scored(problem, verdicts):
        ranks = ranks_of(units, values)
        periods = [units.periods[k] for k in units.period] or [""] * len(values)
        rows += [(name, *row, ranks.get(k)) for k, row in enumerate(zip(units.names, periods, values, strict=True))]
    headers = "Scenario", "Unit", "Period", "Efficiency", "Rank"
    columns = {header: [row[k] for row in rows] for k, header in enumerate(headers)}
    if not any(columns["Period"]):
        del columns["Period"]
    return Table.of("Scenario scores", columns, {"Efficiency": SCORE})


def on_the_scenarios(problem: Problem) -> Iterator[str]:
    cases = [(each.units, each.extras) for _, each in problem.scenarios if each.units]
    if len({(units.kind, units.more_is_better) for units, _ in cases}) > 1:
        yield "The scenarios' scores are on different scales, as their Measure or Orientation differs: compare by Rank."
    if any(units.periods or e.super_efficiency or e.scale_efficiency or e.cross_efficiency for units, e in cases):
        yield "Super-efficiency, scale efficiency, cross-efficiency and Malmquist are shown for the base case alone."
    if any(units.periods for units, _ in cases):
        yield "With periods, the figures in Scenarios are of the last."


def _scored(problem: Problem, verdicts: Sequence[Verdict]) -> Iterator[tuple[str, Units, Floats]]:
    for (name, case), verdict in zip(problem.scenarios, verdicts, strict=True):
        if case.units is not None and any(score is not None for score in verdict.scores):
            yield name, case.units, np.array(verdict.scores, float)
