"""What a report says of several periods and of one plan for all. Each figure is worked by hand."""

import json
from dataclasses import replace

import openpyxl
import pytest
from pytest import approx

import xl_facloc
from tests.support import read, solved, values, workbook
from tests.support.reports import chart, headline, rows
from xl_facloc.pipeline import run
from xl_facloc.report.build import build_report
from xl_facloc.report.limits import MOST_SERIES
from xl_facloc.report.pages.layout import chart_data
from xl_facloc.report.pages.summary import excerpts, summary_page
from xl_facloc.solvers.clock import Clock
from xl_facloc.studies.inquiry import inquire
from xl_facloc.udfs.views import view_of

SHIFTING = {
    "Customers": [["Customer", "X", "Y", "Early", "Even", "Late"], ["a", 0, 0, 4, 4, 0.2], ["b", 10, 0, 0.2, 4, 4]],
    "Sites": [
        ["Site", "Fixed cost", "X", "Y", "Current", "Cost to open", "Cost to close"],
        ["A", 10, 0, 0, "yes", 0, 3],
        ["B", 10, 10, 0, "no", 5, 0],
    ],
}
"""A period costs 20 with both sites. With one it costs 12 if the other customer is small, and otherwise 50."""
YEARS = SHIFTING | {"Periods": [["Period", "Demand column"], [2027, "Early"], [2028, "Even"], [2029, "Late"]]}
FUTURES = SHIFTING | {
    "Scenarios": [["Scenario", "Probability", "Demand column"], ["Stays", 0.6, "Early"], ["Moves", 0.4, "Late"]],
    "Settings": [["Demand column", "Early"], ["One plan for all", "expected cost"]],
}


def test_the_timeline_says_what_opens_when_and_what_that_saves():
    """Never changing is both sites, for 65. Keeping A alone is 12 + 50 + 50."""
    report = solved(YEARS)
    assert report.decision == (
        "Over 3 periods, at a total cost of 52: in 2028 open B; in 2029 close A. It saves 13 (20.0%) on the best "
        "network that never changes; 60 (53.6%) on keeping today's network."
    )
    assert rows(
        report, "Timeline", "Period", "Total cost", "Open sites", "Opens", "Closes", "Cost if never changing"
    ) == [
        ("2027", 12, "A", None, None, 25),
        ("2028", 25, "A, B", "B", None, 20),
        ("2029", 15, "B", None, "A", 20),
    ]
    assert rows(report, "Plans compared", "Total cost", "Worse by", "Open sites") == [
        (52, None, "A (2027 to 2028), B (from 2028)"),
        (65, 13, "A, B"),
        (112, 60, "A"),
    ]
    assert report.tables["Costs"].column("Cost") == [40, 4, 5, 3]
    assert rows(report, "Saving", "Item", "Saving")[-1] == ("Total", 60)


def test_only_the_decision_itself_is_bold_and_what_follows_has_no_pennies():
    dear = [[*row[:1], row[1] * 1000.01, *row[2:]] for row in YEARS["Sites"][1:]]
    report = solved(YEARS | {"Sites": [YEARS["Sites"][0], *dear]}, cost_per_distance=1000.01)
    first, second = (
        block.rows[0][0] for block in summary_page("Summary", report, chart_data(report.charts)[1]).blocks[:2]
    )
    assert first == "Over 3 periods, at a total cost of 44,008.44: in 2028 open B; in 2029 close A."
    assert second.startswith("It saves 15,997 (26.7%) on the best network that never changes;")
    assert f"{first} {second}" == f"{report.decision}\n{report.proof}"


def test_no_figure_of_one_period_stands_for_the_whole():
    report = solved(YEARS, service_report="yes")
    figures = headline(report)
    assert (figures["Total cost (3 periods)"], figures["Sites open (in 2029)"]) == (52, 1)
    assert figures["Mean distance"] == approx(4 / 16.4)
    assert view_of(report, "Open sites") == "B (in 2029)"
    assert rows(report, "Sites", "Period", "Site") == [("2027", "A"), ("2028", "A"), ("2028", "B"), ("2029", "B")]
    whole = {"Timeline", "Plans compared", "Saving", "Costs"}
    assert {table.columns[0] for name, table in report.tables.items() if name not in whole} == {"Period"}
    assert [each.name for each in excerpts(report)] == ["Timeline", "Plans compared", "Saving", "Cost split"]
    assert [case.name for case in report.cases[:4]] == ["2027", "2028", "2029", "Today's network, 2027"]
    assert report.cases[1].remark.startswith("Opens: B. Figures are for this period alone")
    assert "Network map, 2029" in [each.title for each in report.charts]


def test_discounted_periods_add_up_to_the_total():
    report = solved(YEARS, discount_rate=0.25)
    timeline = report.tables["Timeline"]
    assert timeline.column("Cost before weighting") == [12, 25, 15]
    assert timeline.column("Total cost") == approx([12, 20, 9.6])
    assert report.objective == approx(41.6) == sum(report.tables["Costs"].column("Cost"))


def test_the_chart_has_a_bar_for_each_spell_under_its_periods():
    drawn = chart(solved(YEARS), "What opens and closes when")

    def spots(name):
        series = next(each for each in drawn.series if drawn.data.rows[each.rows.start][0] == name)
        return [row[1:] for row in drawn.data.rows[series.rows.start : series.rows.stop] if row[2] is not None]

    x = {name: spots(name)[0][0] for name in ("Today", "2027", "2028", "2029")}
    y, half = {name: spots(name)[0][1] for name in "AB"}, (x["2028"] - x["2027"]) / 2
    ends = [("2027", -1, "A"), ("2028", 1, "A"), ("2028", -1, "B"), ("2029", 1, "B")]
    assert spots("Site open") == [approx((x[period] + side * half, y[site]), abs=0.3) for period, side, site in ends]
    assert spots("Opens") == [spots("Site open")[2]]
    assert spots("Closes") == [spots("Site open")[1]]


def test_many_sites_and_periods_fit_the_chart_and_the_sentence():
    """Each period wants one more customer, and every customer its own site."""
    count = 34
    periods = [f"A long name for period {t}" for t in range(12)]
    demand = [[f"c{i}", 100 * i, 0, *(int(i < count - 11 + t) for t in range(12))] for i in range(count)]
    sheets = {
        "Customers": [["Customer", "X", "Y", *periods], *demand],
        "Sites": [["Site", "Fixed cost", "X", "Y"], *([f"s{i}", 1, 100 * i, 0] for i in range(count))],
        "Periods": [["Period", "Demand column"], *([name, name] for name in periods)],
    }
    report = solved(sheets, maximum_distance=1)
    assert "see Timeline for 8 later changes" in report.decision
    assert report.charts[0].title == "What opens and closes when (30 of 34 places)"
    assert "s33" in report.charts[0].data.column("Layer")
    assert len(report.charts[0].series) <= MOST_SERIES


def test_periods_that_open_nothing_or_have_no_plan():
    idle = solved(YEARS | {"Sites": [row[:4] for row in YEARS["Sites"]]}, shortage_cost=1, service_report="yes")
    assert idle.decision.startswith("Over 3 periods, at a total cost of 16.4: open no site.")
    assert idle.decision.endswith("Demand of 16.4 (100.0%) goes unmet in all, at a and b.")
    json.dumps(idle.as_json(), allow_nan=False)
    none = solved(YEARS, maximum_sites=1, maximum_distance=5)
    assert (none.status, none.objective, none.tables, none.charts) == ("infeasible", None, {}, [])
    assert view_of(none, "Timeline").startswith("No plan meets all the limits.")


def test_evaluate_keeps_today_throughout_and_names_the_period_at_fault():
    report = run(
        read(YEARS | {"Sites": [[*YEARS["Sites"][0], "Capacity"], *([*e, 5] for e in YEARS["Sites"][1:])]}, "evaluate")
    )
    assert report.decision == "Over 3 periods, with 1 site (A), this network has a total cost of 112."
    assert report.status == "infeasible"
    assert report.proof.startswith("It breaks 1 rule. Period 2028: ")


def test_check_looks_at_every_period(tmp_path):
    sheets = YEARS | {"Sites": [["Site", "X", "Y", "Capacity"], ["A", 0, 0, 5]]}
    (fault,) = xl_facloc.check(workbook(tmp_path / "in.xlsx", sheets))
    assert fault.message.startswith("Period 2028: ")


def test_scenarios_of_a_timeline_say_when_each_site_is_open():
    sheets = YEARS | {"Scenarios": [["Scenario", "Fixed cost factor"], ["Usual", 1], ["Free", 0]]}
    report = run(read(sheets, "scenarios"))
    assert rows(report, "Scenarios", "Total cost", "Open sites") == [
        (52, "A (2027 to 2028), B (from 2028)"),
        (5, "A, B"),
    ]
    assert report.tables["Site choices"].column("Times chosen") == [2, 2]
    assert "in every plan" not in report.decision


@pytest.mark.parametrize("aim", ["expected cost", "regret"])
def test_one_plan_stands_beside_each_own_best_and_the_base_case(aim):
    """The base case opens A alone, which is expected to cost 0.6 × 12 + 0.4 × 50."""
    report = run(read(FUTURES, "scenarios", one_plan_for_all=aim))
    assert (report.status, report.objective, report.open_sites) == ("optimal", 20, ["A", "B"])
    assert report.bound == (None if aim == "regret" else 20)
    assert ("lower worst regret" in report.proof) == (aim == "regret")
    assert report.decision.startswith(
        "In one plan for 2 scenarios, open 2 sites (A and B), at an expected total cost of 20. "
        "Its worst regret is 8, in Stays, against 38 for the base case's plan. It saves 7.2 (26.5%) on "
        "planning for the base case alone"
    )
    assert rows(report, "Scenarios", "Total cost", "Own best cost", "Regret", "Own best sites", "Base plan cost") == [
        (20, 12, 8, "A", 12),
        (20, 12, 8, "B", 50),
    ]
    assert chart(report, "Regret by scenario").data.rows == [("Stays", 8, 0), ("Moves", 8, 38)]
    assert view_of(report, "Worst regret") == headline(report)["Worst regret"] == 8
    assert report.tables["Flows"].columns[0] == "Scenario"


def test_a_base_plan_that_fails_somewhere_has_no_saving():
    sheets = FUTURES | {"Scenarios": [["Scenario", "Maximum distance"], ["Stays", None], ["Near", 5]]}
    report = run(read(sheets, "scenarios"))
    assert "The plan for the base case alone does not meet the limits in every scenario." in report.decision
    assert "on planning for" not in report.decision
    assert report.tables["Scenarios"].column("Base plan cost") == [12, None]


def test_where_no_one_plan_exists_each_scenario_still_shows_its_own():
    sheets = FUTURES | {"Scenarios": [["Scenario", "Number of sites"], ["One", 1], ["Two", 2]]}
    report = run(read(sheets, "scenarios"))
    assert (report.status, report.decision) == ("infeasible", "No one plan meets all the limits in every scenario.")
    assert rows(report, "Scenarios", "Total cost", "Own best cost") == [(None, 12), (None, 20)]


def test_one_plan_takes_the_summary_and_no_result_is_read_back(tmp_path):
    """Dear transport changes no timeline, and adds 2 × 2 with a chance of a half."""
    scenarios = [["Scenario", "Transport cost factor"], ["Usual", 1], ["Dear", 2]]
    sheets = YEARS | {"Scenarios": scenarios, "Settings": [["One plan for all", "expected cost"]]}
    path = workbook(tmp_path / "study.xlsx", sheets)
    for command, total in (xl_facloc.solve, 52), (xl_facloc.scenarios, 54), (xl_facloc.solve, 52):
        result = command(path)
        result.save(path)
        assert result.objective == total == sum(row[1] for row in values(path)["Result - Timeline"][1:])
        assert str(total) in values(path)["Summary"][0][0]
    page = openpyxl.load_workbook(path)["Result - Scenarios summary"]
    assert (page.sheet_state, "54" in page["A1"].value) == ("visible", True)


def test_a_headline_of_three_strips_keeps_its_cells_when_solved_again(tmp_path):
    customers = [[*row, price] for row, price in zip(SHIFTING["Customers"], ("Price", 50, 50), strict=True)]
    tariffs = [["Mode", "Rate per unit", "Emissions per unit"], ["Van", 1, 1]]
    path = workbook(tmp_path / "study.xlsx", FUTURES | {"Customers": customers, "Tariffs": tariffs})
    for settings in {"Objective": "profit", "Service distance": 5}, {}:
        xl_facloc.scenarios(path, settings).save(path)
        book = openpyxl.load_workbook(path)
        labels = [cell.value for row in (4, 7, 9) for cell in book["Summary"][row]]
        assert [labels[k].partition(" (")[0] for k in (1, 2, 11, 12)] == [
            "Profit",
            "Total cost",
            "Seconds",
            "Emissions",
        ]
        assert book.defined_names["Summary_Total_cost"].attr_text.endswith("$C$5")
        assert (book["Summary"]["B5"].value, book["Summary"]["C5"].value) == ((190, -190) if settings else (None, 20))


def test_a_timeline_adds_up_where_the_scenarios_discount_differently():
    """The periods cost 12, 25 and 15, and at 100% they count 1, a half and a quarter."""
    rates = {"Scenarios": [["Scenario", "Discount rate"], ["Patient", 0], ["Hasty", 1]]}
    report = solved(YEARS | rates, task="scenarios", one_plan_for_all="expected cost")
    assert report.tables["Timeline"].column("Total cost") == approx([12, 25 * 0.75, 15 * 0.625])
    assert report.objective == approx(12 + 25 * 0.75 + 15 * 0.625)


def test_a_discounted_total_is_called_so():
    assert "at a discounted total cost of 28.25" in solved(YEARS, discount_rate=1).decision


def test_the_costs_of_a_scenario_over_periods_add_up():
    report = solved(YEARS | {"Scenarios": [["Scenario"], ["Same"]]}, task="scenarios")
    assert rows(report, "Scenarios", "Total cost", "Fixed cost", "Transport cost", "Cost of changes") == [
        (52, 40, 4, 8)
    ]


def test_a_gain_is_no_share_of_a_loss():
    """A alone costs 50 for sales of 48. Both sites cost 20."""
    sheets = SHIFTING | {
        "Customers": [["Customer", "X", "Y", "Demand", "Price"], ["a", 0, 0, 4, 6], ["b", 10, 0, 4, 6]]
    }
    sheets["Assignments"] = [["Site", "Customer"], ["A", "a"], ["A", "b"]]
    assert "earns 30 more than today's network" in solved(sheets, objective="profit").decision


@pytest.mark.parametrize(("periods", "unmet"), [({}, 4), ({"Periods": [["Period", "Weight"], [1, 1], [2, 1]]}, 8)])
def test_a_saving_on_a_shortage_says_that_todays_network_goes_short(periods, unmet):
    report = solved(SHIFTING | periods, demand_column="Even", shortage_cost=9)
    assert f"today's network, which leaves {unmet} unmet" in report.decision


def test_a_regret_against_an_unproven_own_best_is_the_least_that_it_can_be():
    problem = read(FUTURES, "scenarios")
    outcome, findings = inquire(problem, Clock.start(60))
    unproven = replace(outcome.tied, own=tuple(own._replace(bound=0) for own in outcome.tied.own))
    report = build_report(problem, replace(outcome, tied=unproven), findings, True)
    assert "Its worst regret is at least 8, in Stays" in report.decision
