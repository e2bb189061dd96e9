"""Small studies, worked out on paper."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from tests.support import read, solved
from tests.support.countdown import Countdown
from tests.support.oracles import dea
from xl_facloc.solvers.clock import Clock
from xl_facloc.studies.inquiry import inquire

LIMITS = ["Numerator", "Denominator", "At least", "At most"]


def units(headers, *rows):
    return {"DEA": [["Unit", *headers], *([name, *row] for name, row in zip("ABCDEFGH", rows, strict=False))]}


def insights(sheets, **settings):
    return inquire(read(sheets, **settings), Clock.start(60))[1].dea


def test_a_unit_that_scores_1_by_ignoring_a_measure_and_the_limit_that_ends_it():
    """A's one member of staff wins only while area weighs under 1/32 of staff. At the medians, 4 and 4, a twentieth of
    the weight is 1/19, and A then scores (4·19 + 4) / (19 + 100). C needs no such weights."""
    sheets = units(["in: Staff", "in: Area", "out: Sales"], [1, 100, 1], [4, 4, 1], [8, 2, 1])
    found = insights(sheets).ignoring
    assert {row: (each.measures, each.score) for row, each in found.items()} == {0: ((1,), approx(80 / 119))}
    sheets["Weight limits"] = [LIMITS, ["Area", "Staff", 0.5, None]]
    assert not insights(sheets).ignoring
    assert solved(sheets).tables["Scores"].column("Efficiency")[0] == approx(6 / 51)


@pytest.mark.parametrize("measure", ["radial", "directional"])
def test_a_unit_with_slack_or_with_none_of_an_output_ignores_it(measure):
    sheets = units(["in: Staff", "out: Loans", "out: Deposits"], [1, 10, 0], [1, 8, 8], [1, 4, 9], [1, 3, 9])
    assert {row: each.measures for row, each in insights(sheets, measure=measure).ignoring.items()} == {
        0: (2,),
        3: (1,),
    }


def test_too_small_and_too_large():
    sheets = units(["in: Staff", "out: Sales"], [2, 1], [4, 6], [10, 9], [3, 1])
    found = [(each.efficiency, each.returns) for each in insights(sheets, scale_efficiency="yes").scales]
    third = approx(1 / 3)
    assert found == [(third, "increasing"), (1, "constant"), (approx(0.6), "decreasing"), (third, "increasing")]


@pytest.mark.parametrize("order", [1, -1])
def test_a_tie_in_the_secondary_aim_goes_to_the_first_name(order):
    """The others add up to (10, 10) for B, so all its weights serve the aim alike. Area gets all it can: 2 to 1, under
    which A, B and C rate 2/3, 1 and 1. Aggressive A weighs staff alone (1, 1/2, 1/4), and C area alone."""
    sheets = units(["in: Staff", "in: Area", "out: Sales"], [2, 8, 1], [4, 4, 1], [8, 2, 1])
    sheets["DEA"] = [[row[0], *row[1:][::order]] for row in sheets["DEA"]]
    found = insights(sheets, cross_efficiency="yes").cross_scores
    assert found == approx([(1 + 2 / 3 + 1 / 4) / 3, 2 / 3, (1 / 4 + 1 + 1) / 3])


def test_a_lone_unit_has_every_figure_that_it_can():
    sheets = units(["in: Staff", "in: Area", "out: Sales"], [2, 8, 1])
    found = insights(sheets, cross_efficiency="yes", scale_efficiency="yes", super_efficiency="yes")
    assert (found.cross_scores, found.super_scores, found.scales[0].returns) == ((1,), (np.inf,), "constant")
    assert insights(sheets, returns_to_scale="variable", super_efficiency="yes").super_scores == (np.inf,)


def test_units_come_and_go_between_periods():
    """The best ratio is 2, then 3, then 6. C sets the last, though it has no index of its own for that step."""
    rows = [
        ["A", 1, 1, 2],
        ["B", 1, 2, 2],
        ["C", 1, 1, 1],
        ["B", 2, 1, 3],
        ["A", 2, 1, 1],
        ["C", 3, 1, 6],
        ["A", 3, 2, 4],
    ]
    table = solved({"DEA": [["Unit", "Period", "in: x", "out: y"], *rows]}, malmquist="yes").tables["Malmquist"]
    found = {(row[0], str(row[1])): row[3:] for row in table.rows}
    expected = {("A", "1"): (1 / 2, 1 / 3, 1.5), ("B", "1"): (3, 2, 1.5), ("A", "2"): (2, 1, 2)}
    assert found == {key: approx(values) for key, values in expected.items()}


def test_limits_between_an_input_and_an_output():
    """With sales worth at most a quarter of staff, a score is a quarter of the unit's ratio. A's is 3."""
    sheets = units(["in: Staff", "out: Sales"], [1, 3], [1, 2])
    capped = solved(sheets | {"Weight limits": [LIMITS, ["Sales", "Staff", None, 0.25]]})
    assert capped.tables["Scores"].column("Efficiency") == approx([0.75, 0.5])
    impossible = solved(sheets | {"Weight limits": [LIMITS, ["Sales", "Staff", 0.4, None]]})
    assert impossible.status == "infeasible"
    assert "A would score more than 1" in impossible.notes[0]


@pytest.mark.parametrize("seed", [14, 17])
def test_units_that_agree_to_seven_figures_are_all_proven(seed):
    draw = np.random.default_rng(seed)
    table = draw.uniform(1, 10, (5, 8))[:, draw.integers(0, 8, 400)] * (1 + 1e-7 * draw.integers(0, 3, (5, 400)))
    table *= draw.integers(1, 4, 400)
    study = dea.Study([dea.Column.exact("in" if k < 3 else "out", row) for k, row in enumerate(table)], "output")
    found = solved(study.sheets(), **study.settings()).tables["Scores"].column("Efficiency")
    assert found[:3] == approx([dea.score(study, unit) for unit in range(3)], rel=1e-6)


def test_a_solve_that_is_stopped_anywhere_gives_only_true_figures_and_says_that_some_are_missing():
    study = dea.random_study(0, "input", False, count=5, periods=2)
    asked = dict.fromkeys(["Super-efficiency", "Scale efficiency", "Cross-efficiency"], "yes")
    problem = read(study.sheets(), **study.settings(), **asked)

    def figures(stop):
        outcome, findings = inquire(problem, replace(Clock.start(60), stop=stop))
        found = findings.dea
        rest = *(each and each.efficiency for each in found.scales), *(each.shift for each in found.changes)
        return outcome.status == "optimal" and found.is_complete, [*found.super_scores, *found.cross_scores, *rest]

    _, whole = figures(counting := Countdown(10**6))
    for looks in range(1, counting.taken, 7):
        is_complete, some = figures(Countdown(looks))
        assert not is_complete or some == whole
        assert all(own in (None, approx(true)) for own, true in zip(some, whole, strict=False))


@pytest.mark.parametrize(
    ("settings", "merit"),
    [
        ({}, 0.8),
        ({"orientation": "output"}, 0.8),
        ({"measure": "slacks"}, 0.65),
        *(({"measure": "directional", "dea_direction": each}, 0.8) for each in dea.DIRECTIONS),
    ],
)
def test_the_efficiency_goal_wants_the_better_unit_under_every_score(settings, merit):
    """B is the cheaper site, but needs 5 staff and 10 of area for what A does with 4 and 5."""
    sheets = units(["in: Staff", "in: Area", "out: Sales"], [4, 5, 1], [5, 10, 1]) | {
        "Customers": [["Customer", "Demand"], ["X", 1]],
        "Sites": [["Site", "Fixed cost"], ["A", 9], ["B", 1]],
        "Costs": [["Customer", "A", "B"], ["X", 1, 1]],
        "Goals": [["Goal", "Direction", "Target", "Priority"], ["Efficiency", "at least", 1, 1]],
    }
    assert solved(sheets, number_of_sites=1, **settings).open_sites == ["A"]
    both = solved(sheets, number_of_sites=2, **settings).tables["Goals"]
    assert both.column("Deviation") == approx([merit - 1])


@pytest.mark.parametrize("aim", ["input", "output", "both"])
@pytest.mark.parametrize("seed", range(4))
def test_limits_that_pay_no_heed_to_the_columns_sizes(seed, aim):
    """Next to a turnover in billions, a limit of 0.2 to 5 leaves visits no say: as if they were not there."""
    table = np.random.default_rng(seed).integers(1, 9, (4, 12)) * np.array([[1], [1], [1e10], [1]])
    columns = [dea.Column.exact(role, row) for role, row in zip(["in", "in", "out", "out"], table, strict=True)]
    study = dea.Study(columns, aim, limits=[(2, 3, 0.2, 5)])
    report = solved(study.sheets(), **study.settings())
    without = dea.Study([*columns[:2], dea.Column.exact("out", table[2] / 1e10)], aim)
    expected = [dea.score(without, unit) for unit in study.rows]
    assert report.tables["Scores"].column("Efficiency") == approx(expected, abs=1e-6)
    assert ["leaves m3 next to no say" in each for each in report.assumed] == [True]
