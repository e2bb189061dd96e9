"""The charts of the scores, and of the Malmquist index."""

import math
from collections.abc import Mapping
from dataclasses import replace

from xl_facloc.report.axes import MOST_BARS, amount_axis
from xl_facloc.report.content import GREY, NAVY, ORANGE, TEAL, Chart, Series, Table, Value
from xl_facloc.report.dea.appraisal import Appraisal
from xl_facloc.report.dea.frontier import frontier_chart
from xl_facloc.report.dea.progress import Progress, by_step, mean_progress
from xl_facloc.report.dea.tables import PARTS

_MOST_POINTS = 5_000
_MOST_LABELLED = 6
"""Clusters of bars. The labels of more would overlap."""
_CHANGE = "+0.0%;-0.0%;0.0%"


def dea_charts(found: Appraisal, scores: Table) -> list[Chart]:
    frontier = frontier_chart(found)
    return [_scores(found, scores), *([frontier] if frontier else []), *_malmquist(found)]


def _scores(found: Appraisal, table: Table) -> Chart:
    """Best first. Too many units for a bar each are drawn as a line of score against rank."""
    units, ranked = found.units, sorted(found.latest.tolist(), key=found.ranks.__getitem__)
    headers = ["Unit", "Efficiency", "Pessimistic efficiency", "Super-efficiency"]
    if units.more_is_better:  # or else the bars would run opposite ways
        headers.append("Cross-efficiency")
    data = replace(table, rows=[table.rows[row] for row in ranked]).excerpt(headers, len(ranked))
    title = f"DEA efficiency{found.when}"
    scale = "Score" if units.more_is_better else f"Score ({units.best:g} is best)"
    y = amount_axis([value for row in data.rows for value in row[1:]], scale)
    colours = (NAVY, GREY, TEAL, ORANGE)[: len(data.columns) - 1]
    if len(ranked) <= 2 * MOST_BARS:
        series = tuple(map(Series, colours))
        return Chart("column", title, data, series, y=y, span=6, height=17, legend=len(series) > 1)
    rows: list[tuple[Value, ...]] = [(k + 1, *row[1:]) for k, row in enumerate(data.rows)]
    data = replace(data, columns=("Position", *data.columns[1:]), rows=rows[:: math.ceil(len(rows) / _MOST_POINTS)])
    series, x = tuple(Series(colour, 2) for colour in colours), amount_axis([len(rows)], "Units, best first", 10)
    return Chart("scatter", title, data, series, x, y, span=6, height=17, legend=len(series) > 1)


def _malmquist(found: Appraisal) -> list[Chart]:
    """The means of each step; and where there is only one step, each unit's part in it."""
    steps = by_step(found)
    means = {step: mean_progress(changes) for step, changes in list(steps.items())[-MOST_BARS:]}
    if not any(means.values()):
        return []
    charts = [_progress("Malmquist index and its parts: geometric means", "Periods", means)]
    (step, changes), *later = steps.items()
    if not later and 1 < len(changes) <= MOST_BARS:
        own = {found.units.names[each.after]: mean_progress([each]) for each in changes}
        charts.append(_progress(f"Malmquist index by unit, {step}", "Unit", own))
    return charts


def _progress(title: str, header: str, clusters: Mapping[str, Progress | None]) -> Chart:
    """As gains and losses, since a bar must start at what means no change."""
    parts = {name: [each and each[k] - 1 for each in clusters.values()] for k, name in enumerate(PARTS)}
    data = Table.of(title, {header: clusters, **parts}, dict.fromkeys(PARTS, _CHANGE))
    y = amount_axis([value for row in data.rows for value in row[1:]], "Change: the index less 1", room=0.1)
    y = replace(y, format="0%" if (y.step or 0) >= 0.01 else "0.00%")
    series = tuple(Series(colour, labelled=len(clusters) <= _MOST_LABELLED) for colour in (NAVY, TEAL, ORANGE))
    return Chart("column", title, data, series, y=y, span=6, height=15, legend=True)
