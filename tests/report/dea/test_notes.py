import pytest

from tests.support import example, solved
from tests.support.scored import MILLS, SHOPS, YEARS, limits, units


def said(report, words):
    return [note for note in report.notes if words in note]


@pytest.mark.parametrize(("inputs", "outputs", "needed"), [(1, 1, 6), (2, 1, 9), (7, 7, 49)])
def test_too_few_units(inputs, outputs, needed):
    headers = ", ".join([*(f"in: x{k}" for k in range(inputs)), *(f"out: y{k}" for k in range(outputs))])
    rows = [(f"U{k}", *[k + 1] * inputs, *[1] * outputs) for k in range(needed)]
    assert not said(solved(units(headers, *rows)), "too few")
    (warning,) = said(solved(units(headers, *rows[1:])), "too few")
    assert f"({needed - 1})" in warning
    assert f"asks for {needed}:" in warning


def test_too_few_units_are_counted_by_period():
    rows = [(f"U{k}", year, k + 1, 1) for year, count in ((2023, 6), (2024, 5)) for k in range(count)]
    assert said(solved(units("Period, in: x, out: y", *rows), malmquist="yes"), "too few units in 2024 (5) for")


def test_ignoring_a_measure_is_pointed_out_with_its_remedy():
    (note,) = said(solved(SHOPS), "only by ignoring")
    assert "E (Staff)." in note
    assert "Weight limits" in note
    assert not said(solved(SHOPS | limits(("Staff", "Area", 0.5, 2))), "only by ignoring")


@pytest.mark.parametrize(("aim", "other"), [("aggressive", "benevolent"), ("benevolent", "aggressive")])
def test_only_the_aim_that_was_used_is_named(aim, other):
    report = solved(SHOPS, cross_efficiency="yes", cross_efficiency_aim=aim)
    assert (len(said(report, aim)), said(report, other)) == (1, [])


def test_variable_returns_leave_a_shift_blank_and_say_so():
    """No unit of 2023 sells A's 8."""
    report = solved(YEARS, malmquist="yes", returns_to_scale="variable")
    assert said(report, "no Index for A in 2024")
    assert said(report, "not a true index of productivity")
    assert not said(solved(YEARS, malmquist="yes"), "not a true index")


@pytest.mark.parametrize(
    ("settings", "meaning"),
    [
        ({"orientation": "output"}, "a unit at 1.2 could make 20% more"),
        ({"measure": "slacks"}, "Tone's slacks-based measure"),
        ({"measure": "directional"}, "could raise its outputs, and cut the bad ones, by"),
        ({"measure": "directional", "dea_direction": "inputs"}, "could cut its inputs by"),
    ],
)
def test_each_score_is_explained_in_what_a_formula_can_show(settings, meaning):
    report = solved(MILLS, scale_efficiency="yes", **settings)
    assert said(report, meaning)
    assert max(map(len, report.notes)) <= 255


def test_a_report_of_goals_has_the_notes_on_the_scores():
    report = solved(example("fang-li"), orientation="output", method="mip")
    assert said(report, "too few units")
    assert said(report, "1.25 becomes 0.8")
    assert not said(report, "Targets")
