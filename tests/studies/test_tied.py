"""Periods and one plan for all as a user meets them, on a network small enough to work by hand.

Serving everyone costs 380 from West, 180 from Middle and 220 from East, times the demand factor.
"""

from dataclasses import replace

import highspy
import numpy as np
import pytest
from pytest import approx

from tests.support import read
from xl_facloc.errors import InputError
from xl_facloc.solvers import dispatch
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.mip.session import holding
from xl_facloc.solvers.tied import planner, stack
from xl_facloc.studies.batch import UNSOLVED
from xl_facloc.studies.inquiry import inquire

NAMES = "West", "Middle", "East"
SHEETS = {
    "Customers": [["Customer", "Demand"], ["a", 10], ["b", 20], ["c", 30]],
    "Sites": [
        ["Site", "Fixed cost", "Capacity", "Current", "Cost to open", "Cost to close"],
        ["West", 100, 70, "yes", 50, 20],
        ["Middle", 110, 70, None, 50, 20],
        ["East", 120, 70, None, 50, 20],
    ],
    "Costs": [[None, "a", "b", "c"], ["West", 1, 5, 9], ["Middle", 4, 1, 4], ["East", 9, 5, 1]],
}
SCENARIOS = {"Scenarios": [["Scenario", "Demand factor"], ["Low", 0.5], ["High", 1.5]]}


def periods(*factors):
    return {"Periods": [["Period", "Demand factor"], *enumerate(factors, 2026)]}


def answer(sheets, task="solve", **settings):
    return inquire(read(SHEETS | sheets, task, **settings), Clock.start(60))


def one_plan(sheets, aim="expected cost", **settings):
    return answer(sheets, "scenarios", one_plan_for_all=aim, **settings)


@pytest.mark.parametrize("settings", [{}, {"method": "mip"}, {"solver": "PULP_CBC_CMD"}, {"model": "cost-curve"}])
def test_a_timeline_beside_a_network_that_never_changes_and_beside_todays(settings):
    outcome, findings = answer(periods(0.5, 1, 2), **settings)
    steps = outcome.course.timelines[0].steps
    assert [step.total for step in steps] == approx([110 + 90 + 70, 110 + 180, 230 + 180 + 50])
    assert (outcome.status, outcome.tied.bound) == ("optimal", approx(1020, rel=1e-4))
    assert (findings.steady.sites, findings.steady.cost) == (("Middle", "East"), approx(3 * 230 + 3.5 * 90 + 120))
    assert findings.kept.total == approx(300 + 3.5 * 380)
    assert findings.kept.violations == ("Period 2028: West uses 120 of a capacity of 70.",)
    assert any("curve" in note for note in outcome.notes) == ("model" in settings)


def test_a_site_stays_open_while_idle_if_that_is_cheaper_than_closing_and_opening_again():
    sheets = {
        "Sites": [["Site", "Fixed cost", "Cost to open"], ["West", 10, 50], ["East", 10, 50]],
        "Costs": [[None, "a", "c"], ["West", 1, 9], ["East", 9, 1]],
        "Customers": [["Customer", "Both", "One"], ["a", 10, 0], ["c", 30, 30]],
        "Periods": [["Period", "Demand column"], [1, "Both"], [2, "One"], [3, "Both"], [4, "One"]],
    }
    outcome, _ = answer(sheets, demand_column="Both")
    assert [bool(step.is_open[0]) for step in outcome.course.timelines[0].steps] == [True, True, True, False]
    assert outcome.tied.cost == approx(100 + 70 + 140)


def test_a_free_site_that_serves_nobody_is_not_opened():
    sites = [["Site", "Fixed cost", "Cost to close"], *([name, 0, 0] for name in (*NAMES, "Far"))]
    outcome, _ = one_plan({"Sites": sites, "Costs": [*SHEETS["Costs"], ["Far", 50, 50, 50]]} | SCENARIOS, "regret")
    assert outcome.course.timelines[0].steps[0].is_open.tolist() == [True, True, True, False]


def test_the_given_plan_keeps_its_sources_in_every_period():
    given = {"Assignments": [["Customer", "Site", "Quantity"], ["a", "East", 10], ["b", "East", 20], ["c", "West", 30]]}
    sites = [["Site", "Fixed cost", "Current"], ["West", 100, "yes"], ["Middle", 110, None], ["East", 120, "yes"]]
    outcome, _ = answer(periods(1, 3) | given | {"Sites": sites}, "evaluate")
    assert (outcome.status, outcome.kept.total) == ("feasible", approx(2 * 220 + 4 * (90 + 100 + 270)))


def test_scenarios_and_a_sweep_solve_all_the_periods():
    _, findings = answer(periods(0.5, 1, 2) | SCENARIOS, "scenarios")
    assert findings.scenarios[0].cost == approx(330 + 1.75 * 180 + 70)
    sweep = {"sweep": "Demand factor", "sweep_from": 0.5, "sweep_to": 1, "sweep_steps": 1}
    points = dict(answer(periods(0.5, 1, 2), "sensitivity", **sweep)[1].sweep)
    assert (points[0.5].cost, points[1].cost) == approx((715, 1020))
    assert [stage.opened for stage in points[1].timeline] == [("Middle",), (), ("East",)]


def test_the_plan_for_the_base_case_may_fail_in_a_scenario():
    outcome, findings = one_plan(SCENARIOS)
    assert [each.total for each in outcome.course.timelines] == approx([230 + 45, 230 + 135])
    assert [each.cost for each in findings.scenarios] == approx([110 + 90, 230 + 135])
    assert outcome.tied.regrets == approx((75, 0))
    low, high = findings.base_plan
    assert (findings.base.sites, low.cost, high.status) == (("Middle",), approx(200), "infeasible")
    assert "capacity of 90" in high.reason


def test_regret_is_proven_no_further_than_the_own_bests_are():
    found = one_plan(SCENARIOS, "regret")[0].tied
    assert (found.status, found.value) == ("optimal", approx(75))
    unsure = replace(found, own=(found.own[0]._replace(bound=168), found.own[1]))
    assert (unsure.status, unsure.value, unsure.gap) == ("feasible", approx(75), approx(32 / 320, abs=1e-4))


def test_regrets_against_unsolved_scenarios_are_said_to_be_understated(monkeypatch):
    monkeypatch.setattr("xl_facloc.studies.one_plan.verdicts", lambda problems, *_: [UNSOLVED] * len(problems))
    outcome, findings = one_plan(SCENARIOS, "regret")
    assert (outcome.status, outcome.gap) == ("feasible", np.inf)
    assert "may be greater" in findings.notes[0]
    assert [each.cost for each in findings.scenarios] == [None, None]


def test_a_site_that_opens_again_for_nothing_is_remarked_on():
    sites = [["Site", "Fixed cost", "Current", "Cost to close"], *([name, 100, "yes", 5] for name in NAMES)]
    outcome, _ = answer({"Sites": sites} | periods(0.1, 10))
    assert any("reopens West and East for nothing" in note for note in outcome.notes)


def test_one_plan_is_compared_on_its_shortlist_and_nothing_there_is_called_proven():
    sheets = {
        "Customers": [["Customer", "A", "B", "X", "Y"], ["a", 3, 1, 0, 0], ["b", 1, 2, 10, 0]],
        "Scenarios": [["Scenario", "Demand column"], ["A", "A"], ["B", "B"]],
    }
    settings = {"candidates": "anywhere", "demand_column": "B", "number_of_sites": 1, "one_plan_for_all": "regret"}
    outcome, findings = inquire(read(sheets, "scenarios", **settings), Clock.start(60))
    assert (outcome.status, outcome.tied.regrets) == ("feasible", approx((0, 10), abs=0.01))
    assert outcome.tied.bound <= 20 / 3  # a site a third of the way from a to b
    assert [each.cost for each in findings.base_plan] == approx([30, 10], abs=0.01)
    assert findings.base.status == "feasible"


def test_a_period_with_no_plan_is_named():
    outcome, _ = answer(periods(1, 2), maximum_sites=1)
    assert outcome.reasons[0].startswith("Period 2027: Demand needs a capacity of 120")


def test_a_period_whose_limits_conflict_gets_their_remedy():
    sites = [["Site", "Capacity", "Minimum throughput"], *([name, 70, 65] for name in NAMES)]
    outcome, _ = answer({"Sites": sites} | periods(1.1, 1.5))
    assert outcome.status == "infeasible"
    assert all(reason.startswith("Period 2027: ") for reason in outcome.reasons)
    assert any("from 70 to 90" in reason for reason in outcome.reasons)


def test_scenarios_with_no_plan_in_common_get_a_remedy():
    sites = [["Site", "Fixed cost", "Capacity", "Minimum throughput"], *([name, 100, 70, 25] for name in NAMES)]
    outcome, findings = one_plan({"Sites": sites} | SCENARIOS)
    assert (outcome.status, [each.status for each in findings.scenarios]) == ("infeasible", ["optimal"] * 2)
    assert outcome.reasons[0].startswith("Each scenario has a plan of its own")
    assert outcome.reasons[0].endswith("from 70 to 90 in High.")


def test_a_status_in_one_scenario_binds_the_others():
    def statuses(closed):
        return {"Scenarios": [["Scenario", "Open", "Close"], ["One", "East", None], ["Two", None, closed]]}

    assert one_plan(statuses("East"))[0].reasons[0].startswith("East must be open in One and closed in Two.")
    outcome, _ = one_plan(statuses("Middle"))
    assert (outcome.tied.cost, "see Middle and East" in outcome.notes[0]) == (approx(120 + 220), True)


def test_no_network_may_suit_every_period():
    sheets = {"Periods": [["Period", "Demand factor", "Number of sites"], [1, 1, 1], [2, 1, 2]]}
    outcome, findings = answer(sheets)
    assert (outcome.status, findings.steady.status) == ("optimal", "infeasible")


def test_what_cannot_be_tied_is_refused():
    problem = read(SHEETS | periods(1, 2))
    with pytest.raises(InputError, match="for one network"):
        dispatch.solve(replace(problem, method="paper"), Clock.start(60))


@pytest.mark.parametrize(("aim", "least"), [("expected cost", 320), ("regret", 75), (None, 1020)])
def test_the_exported_model_has_the_same_optimum(aim, least):
    problem = read(SHEETS | SCENARIOS, "scenarios", one_plan_for_all=aim) if aim else read(SHEETS | periods(0.5, 1, 2))
    matrix, columns, rows = planner.exported(problem)
    model = holding(matrix)
    assert model.run() == highspy.HighsStatus.kOk
    assert model.getInfo().objective_function_value == approx(least)
    assert (len(columns), len(rows)) == (len(matrix.cost), len(matrix.rows))


def test_new_sites_come_from_a_shortlist_and_the_bound_holds_off_it():
    """Demand moves from one corner of a triangle to the next. A site in its middle, which no period would choose by
    itself, beats any on the shortlist."""
    corners = 100 * np.array([[np.cos(angle), np.sin(angle)] for angle in 2 * np.pi / 3 * np.arange(3)])
    sheets = {
        "Customers": [["Customer", "A", "B", "C", "X", "Y"], *([k, *np.eye(3)[k], *corners[k]] for k in range(3))],
        "Periods": [["Period", "Demand column"], *([name, name] for name in "ABC")],
    }
    settings = {"candidates": "anywhere", "demand_column": "A", "new_site_fixed_cost": 10, "new_site_cost_to_open": 900}
    outcome, findings = inquire(read(sheets, **settings), Clock.start(60))
    assert (outcome.status, outcome.tied.cost) == ("feasible", approx(900 + 30 + 200 * np.sqrt(3), rel=1e-4))
    assert 900 < outcome.tied.bound <= 900 + 30 + 300
    assert [len(step.plan.network.sites) for step in outcome.course.timelines[0].steps] == [1, 1, 1]
    assert (findings.steady.status, "shortlist of 3 places" in outcome.notes[0]) == ("feasible", True)


def test_minimums_that_the_quietest_scenario_cannot_meet_are_found_without_a_model(monkeypatch):
    monkeypatch.setattr(stack, "MOST_LANES", 0)
    sites = [["Site", "Capacity", "Minimum throughput"], *([name, 60, 24] for name in NAMES)]
    outcome, _ = one_plan({"Sites": sites} | SCENARIOS)
    assert "of at least 36 in all, but Low has a demand of 30" in outcome.reasons[0]
