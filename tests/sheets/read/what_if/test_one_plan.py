"""One plan for all the scenarios."""

import pytest
from pytest import approx

from tests.support import read
from tests.support.business import PLAIN, refusal, says


def futures(*shares, header="Probability"):
    rows = [["Scenario", "Demand factor", header], *([f"Case {k}", k + 1, each] for k, each in enumerate(shares))]
    return PLAIN | {"Scenarios": rows, "Settings": [["One plan for all", "expected cost"]]}


@pytest.mark.parametrize(
    ("given", "expected", "is_assumed"),
    [
        ((0.25, "75%"), (0.25, 0.75), False),
        ((None, None), (0.5, 0.5), False),
        ((25, 75), (0.25, 0.75), False),
        ((0.33, 0.33, 0.33), (1 / 3,) * 3, False),
        ((0, 1), (0, 1), False),
        ((0.5, None, None), (0.5, 0.25, 0.25), True),
        ((0.2, 0.6), (0.25, 0.75), True),
    ],
)
def test_probabilities_add_up_to_one(given, expected, is_assumed):
    problem = read(futures(*given), "scenarios")
    assert (problem.one_plan, problem.probabilities) == ("expected cost", approx(expected))
    assert bool(problem.assumed) == is_assumed


def test_a_total_under_the_probabilities_is_no_scenario():
    sheets = futures(0.25, 0.75)
    sheets["Scenarios"].append(["Total", None, 1])
    assert read(sheets, "scenarios").probabilities == (0.25, 0.75)


def test_what_is_idle_is_said():
    assert says(read(futures(0.5, 0.5)).notes, "One plan for all is not used here")
    apart = read(futures(0.5, 0.5), "scenarios", one_plan_for_all=None)
    assert (apart.one_plan, apart.probabilities) == (None, ())
    assert says(apart.notes, "Scenarios!C1", "is idle")


@pytest.mark.parametrize(
    ("sheets", "settings", "expected"),
    [
        (futures(0.5, -0.5), {}, "Scenarios!C3: Probability is -0.5"),
        (futures(0.5, "likely"), {}, 'Scenarios!C3: Probability is "likely"'),
        (futures(0, 0), {}, "Scenarios!C1: Every Probability is 0."),
        (futures(1, None), {}, "Scenarios!C3: Probability is blank, but the others add up to 1."),
        (futures("mip", None, header="Method"), {}, "Scenarios!C2: Method cannot differ"),
        (futures("regret", header="One plan for all"), {"one_plan_for_all": None}, "Scenarios!C2: One plan for all"),
        (futures(1), {"method": "paper"}, "One plan for all is beyond the method paper."),
        (futures(1), {"one_plan_for_all": "yes"}, 'One plan for all is "yes". Use expected cost or regret.'),
        (
            futures("More", header="Sites sheet") | {"More": [*PLAIN["Sites"], ["West", 5]]},
            {},
            'Scenarios!A2: Only "Case 0" has the site West.',
        ),
    ],
)
def test_a_fault_has_its_cell(sheets, settings, expected):
    assert refusal(sheets, "scenarios", **settings).startswith(expected)
