from pytest import approx

from tests.support import solved
from tests.support.oracles.siting import customers

# Three spots on a line. One site costs 10 × 10 + 10 × 90, two cost 10 × 10, and three nothing.
LINE = {"Customers": customers([[0, 0], [10, 0], [100, 0]], [10, 11, 10])}
CURVE = {"candidates": "anywhere", "model": "cost-curve"}


def test_each_point_has_its_own_sites():
    report = solved(LINE, **CURVE, new_site_fixed_cost=200)
    curve = report.tables["Curve"]
    assert curve.column("Total cost")[:3] == approx([1200, 500, 600])
    assert curve.column("Open sites")[:2] == ["Near C1", "Near C1, Near C2"]
    assert report.tables["Territories"].rows[:2] == [(1, "Near C1", 31, "C0, C1, C2"), (2, "Near C1", 21, "C0, C1")]
    assert (report.status, report.objective) == ("optimal", approx(500))
    assert not [header for header in curve.columns if "dropping" in header]


def test_size_bands_price_the_points():
    storage = [["From throughput", "Fixed cost", "Unit cost"], [0, 100, 30], [25, 100, 0]]
    report = solved(LINE | {"Storage": storage}, **CURVE, maximum_sites=3)
    assert report.tables["Curve"].column("Total cost") == approx([1100, 100 + 200 + 930, 300 + 930])
    assert report.bound <= report.objective <= 1100


def test_with_no_cost_the_curve_starts_and_the_plan_stays_at_the_fewest():
    report = solved(LINE, **CURVE, maximum_distance=20)
    assert report.tables["Curve"].column("Sites")[:2] == [2, 3]
    assert (len(report.open_sites), report.objective) == (2, approx(100))


def test_too_few_sites_for_any_point():
    assert solved(LINE, **CURVE, maximum_distance=2, maximum_sites=2).status == "infeasible"
