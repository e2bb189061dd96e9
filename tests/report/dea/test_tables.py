import pytest
from pytest import approx

from tests.support import solved
from tests.support.reports import rows
from tests.support.scored import LOSSES, MILLS, SHOPS, SIZES, YEARS, units


def test_a_table_has_no_column_that_was_not_asked_for():
    assert {name: table.columns for name, table in solved(SHOPS).tables.items()} == {
        "Scores": ("Unit", "Efficiency", "Rank", "Efficient", "Peers"),
        "Advice": ("Unit", "Advice"),
        "Weights": ("Unit", "Measure", "Role", "Weight", "Weighted value"),
        "Peers": ("Unit", "Peer", "Weight"),
        "Targets": ("Unit", "Measure", "Role", "Actual", "Slack", "Target", "Change"),
    }


@pytest.mark.parametrize(
    "settings", [{}, {"orientation": "output"}, {"measure": "slacks"}, {"measure": "directional"}], ids=str
)
def test_the_best_ranks_first_under_every_measure(settings):
    expected = [(1, "yes"), (3, "no"), (2, "no")]
    assert rows(solved(MILLS, **settings), "Scores", "Rank", "Efficient") == expected
    assert rows(solved(MILLS, super_efficiency="yes", **settings), "Scores", "Rank", "Efficient") == expected


def test_scale_and_cross_efficiency():
    """With one input and one output, every unit's weights give the same ratios."""
    scores = solved(SIZES, scale_efficiency="yes", cross_efficiency="yes").tables["Scores"]
    assert scores.column("Scale efficiency") == approx([0.5, 1, 0.6, 1])
    assert scores.column("Returns") == ["increasing", "constant", "decreasing", "constant"]
    assert scores.column("Cross-efficiency") == approx([0.5, 1, 0.6, 0.5])


def test_periods():
    report = solved(YEARS, malmquist="yes")
    assert set(rows(report, "Scores", "Unit", "Period", "Efficiency", "Rank")) == {
        *(("A", "2024", 1, 1), ("B", "2024", 0.25, 2), ("A", "2023", 0.5, 2), ("B", "2023", 1, 1))
    }
    assert {report.tables[name].columns[:2] for name in ("Advice", "Weights", "Peers", "Targets")} == {
        ("Unit", "Period")
    }
    malmquist = report.tables["Malmquist"]
    assert malmquist.columns == ("Unit", "From", "To", "Index", "Catch-up", "Frontier shift")
    assert malmquist.rows == [approx(("A", "2023", "2024", 4, 2, 2)), approx(("B", "2023", "2024", 0.5, 0.25, 2))]


def test_a_change_is_a_share_of_the_size_of_a_loss():
    """At C's cost the frontier is halfway from A to B, at a profit of 4."""
    report = solved(LOSSES, measure="directional", returns_to_scale="variable")
    assert rows(report, "Targets", "Actual", "Target", "Change")[-1] == approx((-8, 4, 1.5))
    assert rows(report, "Weights", "Weight", "Weighted value")[-1] == approx((1 / 8, -1))


def test_roles_and_weights_where_a_measure_is_fixed_or_bad():
    sheets = units("in: Staff, in: Town (fixed), out: Sales, out: Waste (bad)", ("A", 2, 5, 4, 1), ("B", 4, 5, 4, 3))
    weights = rows(solved(sheets), "Weights", "Role", "Weighted value")[4:]
    assert [role for role, _ in weights] == ["input", "fixed input", "output", "bad output"]
    assert weights[0][1] + weights[3][1] == approx(1)


def test_the_weights_of_slacks_give_the_score():
    report = solved(SHOPS, measure="slacks")
    staff, area, sales = (value for unit, value in rows(report, "Weights", "Unit", "Weighted value") if unit == "D")
    assert 1 - (staff + area - sales) == approx(report.tables["Scores"].column("Efficiency")[3]) == approx(0.5)
