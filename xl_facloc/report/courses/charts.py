"""The charts of a course."""

from dataclasses import replace

from xl_facloc.model.evaluation.timeline import Course
from xl_facloc.report.axes import MOST_BARS, amount_axis
from xl_facloc.report.comparisons import charts as case_charts
from xl_facloc.report.content import GREY, NAVY, ORANGE, TEAL, Chart, Series, Table, Value
from xl_facloc.report.courses.gantt import gantt
from xl_facloc.report.courses.rivals import BASE, STEADY
from xl_facloc.report.maps.native import network_map
from xl_facloc.report.plans import charts
from xl_facloc.report.profit import PROFIT, bottom_line

_MOST_LABELS = 12
"""Of columns side by side. More would overlap."""


def course_charts(course: Course, tables: dict[str, Table], shared: bool, for_profit: bool) -> list[Chart]:
    found = [gantt(course), _by_period(tables["Timeline"])] if course.has_periods else []
    found += _by_scenario(tables["Scenarios"]) if shared else []
    found.append(_map(course))
    found += [case_charts.saving(tables["Saving"], for_profit)] if "Saving" in tables else []
    return [each for each in (*found, charts.cost_split(tables["Costs"])) if each is not None]


def _map(course: Course) -> Chart | None:
    """Of the last period, in the likeliest scenario."""
    timeline = max(course.timelines, key=lambda each: each.probability)
    first, last = timeline.steps[0], timeline.steps[-1]
    sites = last.plan.network.sites
    closing = [] if first.before is None else sites.named((first.before & ~last.is_open)[: len(sites)])
    return network_map(last.plan, closing, ", ".join(filter(None, ("Network map", timeline.name, last.name))))


def _by_period(table: Table) -> Chart:
    aim = bottom_line(table)
    columns: dict[str, list[Value]] = {"Period": table.column("Period"), "This plan": table.column(aim)}
    if "Cost if never changing" in table.columns:
        sign = -1 if aim == PROFIT else 1
        columns[STEADY] = [sign * float(cost or 0) for cost in table.column("Cost if never changing")]
    data = Table.of("Timeline", columns)
    y = amount_axis([value for row in data.rows for value in row[1:]], room=0.08)
    style = Series(NAVY, labelled=len(data.rows) * (len(columns) - 1) <= _MOST_LABELS)
    series = (style, replace(style, colour=GREY))[: len(columns) - 1]
    title = f"{aim} by period" + (", weighted" if "Weight" in table.columns else "")
    return Chart("column", title, data, series, y=y, span=6, height=13, legend=len(series) > 1)


def _by_scenario(table: Table) -> list[Chart]:
    """The totals, and then the regrets, which are too small to be seen among them."""
    aim, height = bottom_line(table), max(14, 2 * min(len(table.rows), MOST_BARS) + 6)

    def bars(title: str, headers: dict[str, tuple[str, str]]) -> Chart | None:
        present = {header: each for header, each in headers.items() if header in table.columns}
        data = table.excerpt(["Scenario", *present], MOST_BARS)
        if not any(figures := [value for row in data.rows for value in row[1:]]):
            return None
        names = [name for name, _ in present.values()]
        data = replace(data, columns=("Scenario", *names), formats=dict.fromkeys(names, table.format(aim)))
        series = tuple(Series(colour, labelled=True) for _, colour in present.values())
        return Chart("bar", title, data, series, y=amount_axis(figures, ticks=3, room=0.4), height=height, legend=True)

    own = f"Own best {'profit' if aim == PROFIT else 'cost'}"
    found = (
        bars(f"{aim} by scenario", {aim: ("This plan", NAVY), own: ("Its own best", TEAL)}),
        bars("Regret by scenario", {"Regret": ("This plan", NAVY), "Base plan regret": (BASE, ORANGE)}),
    )
    return [each for each in found if each is not None]
