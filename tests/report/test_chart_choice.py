"""Which charts and excerpts a summary has, and what the cost curve marks."""

from dataclasses import replace

import pytest

from tests.support import solved
from xl_facloc.report.content import Table
from xl_facloc.report.pages.layout import chart_data
from xl_facloc.report.pages.summary import PAGE_HEIGHT, excerpts, summary_page
from xl_facloc.report.plans.charts import curve

CUSTOMERS = [["Customer", "Demand", "X", "Y"], ["a", 1, 0, 0], ["b", 3, 10, 0], ["c", 1, 40, 0]]


def network(fixed):
    sites = [[name.upper(), fixed, 9, x, y] for name, _, x, y in CUSTOMERS[1:]]
    return {"Customers": CUSTOMERS, "Sites": [["Site", "Fixed cost", "Capacity", "X", "Y"], *sites]}


def marked(chart):
    """The name of the last series, and its points."""
    return chart.data.columns[-1], [(row[0], row[-1]) for row in chart.data.rows if row[-1] is not None]


@pytest.mark.parametrize(
    ("fixed", "sites", "titles"),
    [(0, 1, []), (5, 1, ["Cost split"]), (0, 2, ["Site utilisation"]), (5, 2, ["Cost split", "Site utilisation"])],
)
def test_the_map_is_first_and_no_chart_has_one_bar(fixed, sites, titles):
    report = solved(network(fixed), number_of_sites=sites)
    assert [chart.title for chart in report.charts] == ["Network map", *titles]
    page = summary_page("Summary", report, chart_data(report.charts)[1])
    assert sum(placed.box.width for placed in page.charts[1:]) == (6 if titles else 0)


def test_the_curve_marks_its_minimum():
    """At 20 a site: B alone costs 20 + 10 + 30, B and C cost 40 + 10, and all three 60."""
    chart = solved(network(20), model="cost-curve").charts[1]
    assert marked(chart) == ("Lowest at 2 warehouses", [(2, 50)])
    assert chart.series[-1].named_at == chart.data.column("Sites").index(2)


@pytest.mark.parametrize(
    ("totals", "last", "expected"),
    [
        ([None, 7, 7], "optimal", ("Lowest at 3 warehouses", [(3, 7)])),
        ([None, 6, 7], "feasible", ("Lowest found at 2 warehouses", [(2, 6)])),
        ([None, -6, None], "no-solution", ("Lowest found at 2 warehouses", [(2, -6)])),
    ],
)
def test_a_tie_goes_to_the_plan_and_an_unproven_minimum_says_so(totals, last, expected):
    columns = {"Sites": [1, 2, 3], "Transport cost": totals, "Storage cost": [None, 0, 0], "Total cost": totals}
    chart = curve(Table.of("Curve", columns | {"Status": ["infeasible", "optimal", last]}), chosen=3)
    assert marked(chart) == expected
    assert chart.data.columns[1:-1] == ("Total cost",)  # one part is nothing, and the other would lie under the total


def test_the_excerpt_of_new_sites_says_what_they_are_near():
    columns = {"Site": ["New 1"], "Longitude": [-1.5], "Latitude": [53.8], "Throughput": [5], "Near": ["Leeds, GB"]}
    (sites,) = excerpts(replace(solved(network(0)), tables={"Sites": Table.of("Sites", columns)}))
    assert sites.records() == [{"Site": "New 1", "Near": "Leeds, GB", "Throughput": 5}]


def test_the_curve_is_printed_on_the_page_of_the_tallest_map():
    upright = {
        name: [rows[0], *([*row[:-2], row[-1], row[-2]] for row in rows[1:])] for name, rows in network(20).items()
    }
    report = solved(upright, model="cost-curve")
    page = summary_page("Summary", report, chart_data(report.charts)[1])
    box = page.charts[1].box
    assert page.breaks[0] == box.top + box.height
    assert sum(page.heights.get(row, 15) for row in range(page.breaks[0])) <= PAGE_HEIGHT
