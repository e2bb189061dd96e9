"""The charts of a plan."""

import math
from dataclasses import replace
from typing import Literal

from xl_facloc.report.axes import MOST_BARS, amount_axis, nice_step, range_axis
from xl_facloc.report.content import NAVY, ORANGE, PALETTE, TEAL, Axis, Chart, Series, Table, Value
from xl_facloc.report.profit import PROFIT, TOTAL_COST, bottom_line
from xl_facloc.wording import counted


def cost_split(costs: Table) -> Chart:
    """Sales would dwarf the costs."""
    data = costs.excerpt(["Item", "Cost"], MOST_BARS)
    data = replace(data, rows=[row for row in data.rows if row[0] != "Sales"])
    return Chart(
        "bar", "Cost split", data, (Series(NAVY, labelled=True),), y=amount_axis(data.column("Cost"), ticks=4, room=0.3)
    )


def utilisation(places: Table) -> Chart:
    """How full the sites or plants are; or, where they have no capacities, how much they handle."""
    name = places.columns[0]
    limited = bool(places.rows) and None not in places.column("Utilisation")
    figure = "Utilisation" if limited else "Throughput"
    rows = sorted(zip(places.column(name), places.column(figure), strict=True), key=lambda row: -float(row[1] or 0))
    title = f"{name} {figure.lower()}" + (f": the top {MOST_BARS} of {len(rows):,}" if len(rows) > MOST_BARS else "")
    data = Table(title, (name, figure), list(rows[:MOST_BARS]), places.formats)
    axis = Axis("", 0, 1, 0.25, "0%") if limited else amount_axis(data.column(figure), ticks=4)
    return Chart("bar", title, data, (Series(TEAL),), y=axis, height=max(15, len(data.rows) + 5))


def curve(table: Table, chosen: int | None) -> Chart:
    """Kim's Figure 4, with its best point marked. Of equally good points, that is the `chosen` number of sites."""
    counts, aim = [int(count or 0) for count in table.column("Sites")], bottom_line(table)
    totals, costs = table.column(aim), table.column(TOTAL_COST)
    best, measure = ("Highest", PROFIT) if aim == PROFIT else ("Lowest", "Cost")
    marker: Literal["circle"] | None = "circle" if len(counts) <= 60 else None
    columns, series = {"Sites": table.column("Sites")}, []
    for header, colour in ("Transport cost", ORANGE), ("Storage cost", TEAL), ("Shortage cost", PALETTE[4]):
        if header in table.columns and any(part := table.column(header)) and part != totals:
            columns[header] = part
            series.append(Series(colour, 1.75, marker, 4))
    columns[aim] = totals
    series.append(Series(NAVY, 2.5, marker, 6))
    if priced := [k for k, total in enumerate(totals) if total is not None]:
        at = min(priced, key=lambda k: (costs[k], counts[k] != chosen))
        is_proven = set(table.column("Status")) <= {"optimal", "infeasible"}
        name = f"{best}{'' if is_proven else ' found'} at {counted(counts[at], 'warehouse')}"
        columns[name] = [total if k == at else None for k, total in enumerate(totals)]
        series.append(Series(PALETTE[3], marker="diamond", size=13, named_at=at))
    data = Table.of(table.name, columns, table.formats)
    step = max(1.0, nice_step(counts[-1] - counts[0], 20))
    x = Axis(
        "Number of warehouses",
        counts[0] // step * step,
        math.ceil(max(counts[-1], counts[0] + 1) / step) * step,
        step,
        "0",
    )
    y = amount_axis([value for row in data.rows for value in row[1:]], measure, 7, room=0.05)
    title = f"{measure} by number of warehouses"
    return Chart("scatter", title, data, tuple(series), x, y, span=6, height=19, legend=True)


def bounds(trace: Table) -> Chart:
    data = trace.excerpt(["Round", "Lower bound", "Upper bound"], len(trace.rows))
    y = range_axis([value for row in data.rows for value in row[1:]], "Total cost")
    x = amount_axis([len(data.rows) - 1], "Round", min(10, len(data.rows) - 1))
    series = Series(TEAL, 2), Series(NAVY, 2)
    return Chart("scatter", "Bounds on the optimum", data, series, x, y, span=6, height=17, legend=True)


def deviations(goals: Table) -> list[Chart]:
    """One small chart for each goal, since money, counts and scores share no scale."""
    charts = []
    for goal in goals.records():
        rows: list[tuple[Value, ...]] = [("This plan", goal["Deviation"])]
        rows += [("DEA only", goal["DEA-only deviation"])] if "DEA-only deviation" in goal else []
        title = f"{goal['Goal']}: {'met' if goal['Met'] == 'yes' else 'missed'}"
        data = Table(title, ("Choice", "Deviation"), rows)
        axis = amount_axis(data.column("Deviation"), "Achieved − target", ticks=4, room=0.12)
        charts.append(Chart("column", title, data, (Series(PALETTE[0], labelled=True),), y=axis, span=2, height=12))
    return charts
