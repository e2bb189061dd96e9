"""A page's charts, as steps for the add-in's FaclocCharts.bas."""

from collections.abc import Iterator

from xl_facloc.books.live.setbacks import Task
from xl_facloc.books.live.steps import Step, colour
from xl_facloc.report.content import NAVY, Axis, Chart, Series
from xl_facloc.report.pages.page import Page

_LAYOUTS = {"bar": ("downwards", "beside"), "column": ("", ""), "scatter": ("edge", "edge"), "map": ("none", "none")}
"""Of the two axes. The first bar is on top with the scale still at the bottom, and a map shows none."""


def chart_tasks(page: Page) -> Iterator[Task]:
    for placed in page.charts:
        chart, which = placed.chart, (page.name, placed.name)
        x, y = _LAYOUTS[chart.kind]
        kind = chart.kind if chart.has_bars else "scatter"
        runs = ",".join(f"{each.rows.start + 1}:{len(each.rows)}" for each in chart.series if each.rows)
        steps = [
            ("chart", *which, placed.box.address, placed.sheet, placed.data.address, kind, *_titles(chart), runs),
            *(("series", *which, k, kind, *_series(each)) for k, each in enumerate(chart.series, 1)),
            ("axis", *which, "x", *_axis(chart.x, x, gridlines=chart.kind == "scatter")),
            ("axis", *which, "y", *_axis(chart.y, y, gridlines=chart.kind != "map")),
        ]
        if chart.paper is not None:
            steps.append(("paper", *which, chart.paper.width, chart.paper.height, *chart.paper.plot))
        yield from ((f'finish the chart "{chart.title}" on {page.name}', step) for step in steps)


def _titles(chart: Chart) -> Step:
    return chart.title, 10 if chart.span == 2 else 12, colour(NAVY), chart.legend


def _series(style: Series) -> Step:
    looks = colour(style.colour), style.line, style.marker, style.size, colour(style.rim or style.colour)
    if style.named_at is None:
        return *looks, style.labelled, None
    text = style.lettering
    return *looks, style.labelled, style.named_at + 1, text.side, text.size, colour(text.colour), text.bold, text.backed


def _axis(axis: Axis, layout: str, gridlines: bool) -> Step:
    format = None if axis.format == "General" else axis.format
    return axis.low, axis.high, axis.step, layout, gridlines, axis.title, format
