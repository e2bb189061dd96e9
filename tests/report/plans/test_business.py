"""What a report says of shortage, profit, production, lane limits and emissions. Each figure is worked by hand."""

import json

import pytest
from pytest import approx

from tests.support import read, solved
from tests.support.reports import chart, headline, rows
from xl_facloc.pipeline import run
from xl_facloc.report.pages.headline import STRIP, figures
from xl_facloc.report.pages.summary import excerpts
from xl_facloc.report.web.plans import map_data
from xl_facloc.udfs.views import view_of

LINE = {
    "Customers": [
        ["Customer", "Demand", "X", "Y", "Price"],
        ["a", 10, 1, 0, 4],
        ["b", 20, 2, 0, 4],
        ["c", 5, 9, 0, 4],
    ],
    "Sites": [["Site", "Fixed cost", "Capacity", "X", "Y"], ["S", 10, 25, 0, 0], ["T", 200, 50, 9, 0]],
}
"""S has room for a and 15 of b, at 10 + 10 + 30 = 50. T is never worth its fixed cost."""
TODAY = LINE | {
    "Sites": [[*row, mark] for row, mark in zip(LINE["Sites"], ("Current", "no", "yes"), strict=True)],
}
TWO_LEGS = {
    "Customers": [["Customer", "Ale", "Cider", "X", "Y"], ["a", 10, 4, 110, 0], ["b", 6, 0, 120, 0]],
    "Products": [["Product"], ["Ale"], ["Cider"]],
    "Sites": [["Site", "Fixed cost", "X", "Y"], ["S", 20, 100, 0]],
    "Plants": [["Plant", "X", "Y"], ["P", 0, 0], ["Q", 200, 0]],
    "Production": [
        ["Plant", "Site", "Product", "Capacity", "Unit cost"],
        ["P", None, "Ale", 12, 1],
        ["Q", None, "Ale", None, 3],
        ["Q", None, "Cider", 8, 5],
        [None, "S", "Ale", None, 0],
        [None, "S", "Cider", None, 2],
    ],
}
"""Both plants are 100 from S, so P makes all the Ale that it can."""
TARIFFS = [
    ["Leg", "Mode", "Rate per unit", "Emissions per unit"],
    ["inbound", "Lorry", 0.1, 0.05],
    ["inbound", "Rail", 0.2, 0.01],
    ["outbound", "Van", 1, 0.1],
]


def test_a_shortage_is_named_priced_and_in_every_total():
    report = solved(LINE, shortage_cost=5, service_report="yes", service_distance=1.5)
    assert report.decision == ("Open 1 site (S), at a total cost of 100. Demand of 10 (28.6%) goes unmet, at b and c.")
    assert report.tables["Unmet"].records() == [
        {"Customer": "b", "Quantity": 5, "Shortage cost": 25, "Share of its demand": 0.25},
        {"Customer": "c", "Quantity": 5, "Shortage cost": 25, "Share of its demand": 1},
    ]
    assert rows(report, "Costs", "Item", "Cost") == [("Site fixed cost", 10), ("Transport", 40), ("Shortage cost", 50)]
    assert rows(report, "Assignments", "Served by", "Unmet") == [("S", 0), ("S", 5), (None, 5)]
    assert headline(report)["Unmet demand"] == view_of(report, "Unmet demand") == 10
    assert report.tables["Distance bands"].column("Cumulative share")[-1] == approx(25 / 35)
    # The fixed cost comes to 0.4 a unit.
    served = [(10, 1, 14, 1.4, 0), (15, 2, 36, 2.4, 25), (0, None, 0, None, 25)]
    assert (
        rows(report, "Cost to serve", "Delivered", "Distance", "Cost to serve", "Per unit", "Shortage cost") == served
    )
    assert not [note for note in report.notes if "serve nobody" in note]
    assert {"Not served", "Partly served"} <= set(report.charts[0].data.column("Layer"))


def test_profit_is_shown_as_profit_while_the_objective_is_cost_less_sales():
    """Today T serves only c, for 200 - 20: the others are more than 4 away."""
    report = solved(TODAY, objective="profit", service_report="yes", service_distance=3, alternatives=2)
    assert report.objective == -50
    assert report.decision.startswith("Open 1 site (S), for a profit of 50.")
    assert "That earns 230 more than today's network" in report.decision
    assert report.proof == "Proven optimal: no plan is more profitable."
    assert headline(report)["Profit"] == view_of(report, "Profit") == 50
    assert {"Total cost", "Sites open"} <= {each.name for each in figures(report)[:STRIP]}
    assert rows(report, "Unmet", "Customer", "Lost sales") == [("b", 20), ("c", 20)]
    assert sum(report.tables["Costs"].column("Cost")) == -50
    assert report.tables["Cost to serve"].column("Margin") == [26, 24, 0]
    assert chart(report, "Today's network and the plan").data.rows[-2:] == [("Sales", 20, 100), ("Profit", -180, 50)]
    assert rows(report, "Alternatives", "Profit", "Open sites") == [(50, "S"), (0, None)]
    assert "Total cost" not in next(each for each in excerpts(report) if each.name == "Alternatives").columns
    assert [case["summary"] for case in map_data(report.cases)["cases"][:2]] == [
        "1 site, a profit of 50, unmet demand 10, optimal",
        "1 site, a loss of 180, unmet demand 30",
    ]


@pytest.mark.parametrize("sheets", [LINE, TODAY, TWO_LEGS | {"Tariffs": TARIFFS}])
def test_a_plan_that_opens_nothing_has_every_table_and_both_maps(sheets):
    report = solved(sheets, shortage_cost=0.5, service_report="yes", service_distance=3, explain_sites="yes")
    demand = sum(report.tables["Assignments"].column("Demand"))
    assert (report.open_sites, report.objective) == ([], demand / 2)
    assert sum(report.tables["Unmet"].column("Quantity")) == demand
    assert "goes unmet" in report.decision
    assert "Not served" in report.charts[0].data.column("Layer")
    assert map_data(report.cases)["cases"][0]["summary"].startswith("0 sites")
    assert not [note for note in report.notes if "has a distance" in note]
    json.dumps(report.as_json(), allow_nan=False)


def test_the_curve_of_profit_marks_its_highest_point():
    """With T too, c is served from no distance: 50 - 200 + 20."""
    report = solved(LINE, model="cost-curve", objective="profit")
    assert rows(report, "Curve", "Sites", "Profit", "Unmet")[-2:] == [(1, 50, 10), (2, -130, 5)]
    assert chart(report, "Profit by number of warehouses").data.columns[-1] == "Highest at 1 warehouse"


def test_scenarios_compare_profits():
    """At half the demand S serves a and b: 15 × 4 - 10 - 5 - 20."""
    sheets = LINE | {"Scenarios": [["Scenario", "Demand factor"], ["Usual", 1], ["Slump", 0.5]]}
    report = run(read(sheets, "scenarios", objective="profit"))
    assert report.decision.startswith("Across 2 scenarios, profit runs from 25 to 50.")
    assert rows(report, "Scenarios", "Total cost", "Profit", "Unmet") == [(-50, 50, 10), (-25, 25, 2.5)]
    assert chart(report, "Profit by scenario").data.rows == [("Usual", 50), ("Slump", 25)]


def test_production_is_shown_against_its_capacity_and_reaches_the_cost_to_serve():
    report = solved(TWO_LEGS, service_report="yes")
    assert rows(report, "Throughput by product", "Place", "Product", "Throughput", "Utilisation", "Cost") == [
        ("P", "Ale", 12, 1, 12),
        ("Q", "Ale", 4, None, 12),
        ("Q", "Cider", 4, 0.5, 20),
        ("S", "Ale", 16, None, 0),
        ("S", "Cider", 4, None, 8),
    ]
    assert rows(report, "Plants", "Plant", "Production cost") == [("P", 12), ("Q", 32)]
    assert rows(report, "Sites", "Operating cost") == [(8,)]
    # Ale costs 1.5 to make on average. Only a takes Cider, at 5 to make and 2 to handle.
    assert rows(report, "Cost to serve", "Plant costs", "Site costs") == [(35, 22), (9, 6)]


def test_the_lane_limits_that_bind_come_first():
    limits = [
        ["From", "To", "Product", "Minimum", "Maximum"],
        ["S", "a", None, 1, 99],
        ["Q", "S", "Ale", 7, None],
        ["S", "b", None, None, 6],
    ]
    report = solved(TWO_LEGS | {"Lane limits": limits})
    assert report.tables["Limited lanes"].rows == [
        ("Q", "S", "Ale", 7, 7, None, "minimum"),
        ("S", "b", None, 6, None, 6, "maximum"),
        ("S", "a", None, 14, 1, 99, "no"),
    ]


def test_a_cap_on_emissions_shows_each_mode_with_its_own_rate():
    """Vans emit 26. A unit inbound emits 5 by lorry, or 1 by rail for 10 more: so a cap of 106 moves 5 of the 20."""
    report = solved(TWO_LEGS | {"Tariffs": TARIFFS}, maximum_emissions=106)
    assert report.tables["Freight"].rows == [
        ("inbound", "Lorry", approx(15), approx(150), approx(75)),
        ("inbound", "Rail", approx(5), approx(100), approx(5)),
        ("outbound", "Van", 20, 260, 26),
    ]
    assert set(rows(report, "Inbound flows", "Mode", "Unit cost")) == {("Lorry", 10), ("Rail", 20)}
    assert sum(report.tables["Inbound flows"].column("Emissions")) == approx(80)
    assert headline(report)["Emissions"] == approx(106)
    assert "Emissions are 106." in report.decision


def test_a_sweep_of_the_cap_charts_cost_against_emissions():
    sweep = {"sweep": "Maximum emissions", "sweep_from": 46, "sweep_to": 166, "sweep_steps": 3}
    report = run(read(TWO_LEGS | {"Tariffs": TARIFFS}, "sensitivity", **sweep))
    least = 20 + 8 + 44 + 200 + 260
    points = [(46, least + 200), (86, least + 100), (126, least), (126, least)]
    assert [row[:2] for row in chart(report, "Total cost against emissions").data.rows] == list(map(approx, points))
