from pytest import approx

from tests.support import solved
from tests.support.scored import MILLS, YEARS
from xl_facloc.report.pages.summary import excerpts


def test_scenarios_are_summed_up_and_ranked_each_on_its_own_scale():
    """Radially C scores 5/8."""
    sheets = MILLS | {"Scenarios": [["Scenario", "Measure"], ["Radial", "radial"], ["Distance", "directional"]]}
    report = solved(sheets, task="scenarios")
    (shown,) = excerpts(report)
    assert shown.columns == ("Scenario", "Status", "Efficient units", "Mean score", "Worst score")
    assert [row[2:] for row in shown.rows] == [approx((1, 2.125 / 3, 0.5)), approx((1, (0.6 + 3 / 13) / 3, 0.6))]
    scores = report.tables["Scenario scores"]
    assert (scores.columns, scores.column("Rank")) == (("Scenario", "Unit", "Efficiency", "Rank"), [1, 3, 2] * 2)
    assert [note for note in report.notes if "different scales" in note]
    assert not [note for note in report.notes if "base case alone" in note]


def test_each_scenario_has_the_scores_of_its_own_periods():
    sheets = YEARS | {"Scenarios": [["Scenario", "Orientation"], ["In", "input"], ["Out", "output"]]}
    report = solved(sheets, task="scenarios", malmquist="yes")
    assert {("In", "B", "2024", 0.25, 2), ("Out", "B", "2024", 4, 2)} < set(report.tables["Scenario scores"].rows)
    assert report.tables["Scenarios"].column("Worst score") == [0.25, 4]
    assert [note for note in report.notes if "base case alone" in note]
