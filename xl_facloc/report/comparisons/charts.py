"""The charts of scenarios, of a sweep, and of service."""

from dataclasses import replace

from xl_facloc.model import goals
from xl_facloc.report.axes import MOST_BARS, amount_axis, range_axis
from xl_facloc.report.comparisons.tables import DEVIATION
from xl_facloc.report.content import GREY, NAVY, ORANGE, PALETTE, TEAL, Axis, Chart, Series, Table, Value
from xl_facloc.report.profit import PROFIT, bottom_line

_CHANGE = Series(PALETTE[3], marker="diamond", size=10)


def _varying_deviations(table: Table) -> list[str]:
    return [each for each in table.columns if each.endswith(DEVIATION) and _varies(table, each)]


def _varying_figures(table: Table) -> list[str]:
    return [each for each in ("Unmet", "Emissions") if each in table.columns and _varies(table, each)]


def _varies(table: Table, header: str) -> bool:
    return len(set(table.column(header)) - {None}) > 1


def scenarios(table: Table, choices: Table) -> list[Chart]:
    chosen = choices.excerpt(["Site", "Share"], min(sum(map(bool, choices.column("Times chosen"))), MOST_BARS))
    if not chosen.rows:
        return []
    height = max(13, min(len(table.rows), MOST_BARS) + 5, len(chosen.rows) + 5)

    def bars(title: str, header: str, colour: str, rows: int) -> Chart:
        data = table.excerpt(["Scenario", header], MOST_BARS)
        axis = amount_axis(data.column(header), ticks=4, room=0.3)
        return Chart("bar", title, data, (Series(colour, labelled=True),), y=axis, height=rows)

    return [
        bars(f"{bottom_line(table)} by scenario", bottom_line(table), NAVY, height),
        Chart(
            "bar", "How often each site is chosen", chosen, (Series(TEAL),), y=Axis("", 0, 1, 0.25, "0%"), height=height
        ),
        *(
            bars(each, each, PALETTE[0], max(11, min(len(table.rows), MOST_BARS) + 4))
            for each in _varying_deviations(table) + _varying_figures(table)
        ),
    ]


def sweep(table: Table, changes: Table, varied: str) -> list[Chart]:
    """Fang and Li's Figure 2 is the chart of the cost deviations."""
    if not any(cost is not None for cost in table.column("Total cost")):
        return []
    values, deviations, changed = table.column("Value"), _varying_deviations(table), set(changes.column("And"))
    money = [each for each in deviations if each.removesuffix(DEVIATION) in goals.COSTS]

    def lines(title: str, headers: list[str], span: int) -> Chart:
        columns: dict[str, list[Value]] = {varied: values} | {header: table.column(header) for header in headers}
        marks = [y if x in changed else None for x, y in zip(values, columns[headers[-1]], strict=True)]
        series = [Series(colour, 2) for colour in (ORANGE, TEAL, NAVY)[-len(headers) :]]
        if any(mark is not None for mark in marks):
            columns["The plan changes"], series = marks, [*series, _CHANGE]
        x, y = range_axis(values, varied, 10 if span == 6 else 5), [v for each in headers for v in columns[each]]
        return Chart("scatter", title, Table.of(title, columns), tuple(series), x, range_axis(y, ""), span, 16, True)

    aim, figures = bottom_line(table), _varying_figures(table)
    is_of_emissions = "Emissions" in figures and goals.EMISSIONS.casefold() in varied.casefold()
    charts = [_against_emissions(table, aim, changed)] if is_of_emissions else []
    figures = [each for each in figures if each != "Emissions" or not is_of_emissions]
    charts += [lines("Cost deviations from target", money, 6)] if money else []
    charts.append(lines(aim, [aim], 3 if deviations or figures else 6))
    return charts + [lines(each, [each], 3) for each in deviations + figures if each not in money]


def _against_emissions(table: Table, aim: str, changed: set[Value]) -> Chart:
    """By what each plan emits, which may be less than it is allowed."""
    rows = sorted((row for row in table.records() if row[aim] is not None), key=lambda e: float(e["Emissions"] or 0))
    columns = {header: [row[header] for row in rows] for header in ("Emissions", aim)}
    series = [Series(NAVY, 2)]
    if any(row["Value"] in changed for row in rows):
        columns["The plan changes"] = [row[aim] if row["Value"] in changed else None for row in rows]
        series.append(_CHANGE)
    x, y = range_axis(columns["Emissions"], "Emissions", 8), range_axis(columns[aim], aim)
    title = f"{aim} against emissions"
    return Chart("scatter", title, Table.of(title, columns), tuple(series), x, y, 6, 17, len(series) > 1)


def distance_bands(table: Table, unit: str) -> Chart:
    data = table.excerpt(["Band", "Share"], MOST_BARS)
    scale = amount_axis(data.column("Share"), room=0.1)
    x, y = Axis(f"Distance ({unit})" if unit else "Distance"), Axis("Share of demand", 0, scale.high, scale.step, "0%")
    return Chart("column", "Demand by distance", data, (Series(TEAL, labelled=True),), x, y, span=6, height=14)


def saving(table: Table, for_profit: bool) -> Chart:
    data = table.excerpt(["Item", "Today", "Plan"], MOST_BARS)
    if for_profit:
        data = replace(data, rows=[_as_earned(row) for row in data.rows])
    y = amount_axis(data.column("Today") + data.column("Plan"), "" if for_profit else "Cost", room=0.08)
    series = tuple(Series(colour, labelled=len(data.rows) <= 4) for colour in (GREY, NAVY))  # more would overlap
    return Chart("column", "Today's network and the plan", data, series, y=y, span=6, height=15, legend=True)


def _as_earned(row: tuple[Value, ...]) -> tuple[Value, ...]:
    """The table has sales and profit as negative costs, so that it adds up."""
    name = {"Sales": "Sales", "Total": PROFIT}.get(str(row[0]))
    return row if name is None else (name, *(0.0 - float(value or 0) for value in row[1:]))
