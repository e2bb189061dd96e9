"""New sites under the rules of a business."""

import math

import numpy as np
import pytest
from pytest import approx

from tests.support import faults, read, seeds, solved
from tests.support.oracles.siting import apart, customers, median_cost, scattered, sites_of
from tests.support.oracles.siting_business import Business
from xl_facloc.pipeline import run
from xl_facloc.sheets.read.where import new_sites
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.siting import study
from xl_facloc.solvers.siting.cells import least_value, values_at
from xl_facloc.solvers.siting.prices import Prices

MILL = {"Plants": [["Plant", "X", "Y"], ["Mill", 0, 0]]}
PAIR = {"Customers": customers([[100, 0], [-100, 0]], [10, 10])}
HEAD = ["Leg", "Rate per unit", "Emissions per unit", "Range"]
TRUNK, VAN = ["inbound", 0.1, 1], ["outbound", 1, 5]


@pytest.fixture(autouse=True)
def never_listed(monkeypatch):
    monkeypatch.setattr(new_sites, "_FEW_LANES", 0)


@pytest.mark.parametrize("seed", seeds(1, 2, 5))
def test_any_mix_of_rules_agrees_with_trying_every_choice(seed):
    business = Business(seed, size=5)
    sheets, settings = business.sheets(), business.settings() | {"maximum_sites": 2}
    truth = min(business.best_among(business.points, 2))
    report = solved(sheets, **settings, candidates="customers")
    assert report.status == ("infeasible" if math.isinf(truth) else "optimal")
    free = solved(sheets, **settings, candidates="anywhere", gap=0.03)
    if math.isfinite(truth):
        assert report.objective == approx(truth, rel=1e-4)
        assert max(report.bound, free.bound) <= truth + 1e-7 * abs(truth)
        assert free.objective <= truth + 0.03 * abs(truth)
    if free.objective is not None:
        assert free.objective == approx(business.cost_of(free), rel=0.03)


@pytest.mark.parametrize("seed", seeds(0, 2, 4))
def test_no_point_is_worth_more_than_the_bound_on_a_sites_worth(seed):
    """The points of a fine grid, at random prices and a random toll on emissions."""
    business = Business(seed, 12, ("tariffs", "cap", "production", *["ranges"] * (seed % 2)))
    network = read(business.sheets(), **business.settings(), candidates="anywhere").network
    random, whole = np.random.default_rng(seed), study.Study(network, 0, Clock.start(60))
    relaxed = whole.under(random.uniform(0, 0.2, len(whole.limits))).fine.relaxed
    prices = Prices(relaxed.quantity * random.uniform(20, 90, len(relaxed.quantity)))
    grid = np.stack(np.meshgrid(*[np.linspace(0, 100, 150)] * 2), axis=2).reshape(-1, 2)
    least = values_at(relaxed, prices, relaxed.ground.surface.vectors(grid), Clock.start(60)).min()
    for work in 2e3, 2e4, 2e5:
        bound = least_value(relaxed, prices, 0.1, work, Clock.start(60))[0]
        assert bound <= least < 0
    assert bound >= 1.05 * least


def test_a_cheaper_inbound_leg_draws_the_site_less():
    points, demand = scattered(4, 8)
    report = solved(
        {"Customers": customers(points, demand)} | MILL,
        candidates="anywhere",
        number_of_sites=1,
        inbound_cost_per_distance=0.3,
    )
    truth = median_cost(np.vstack([points, [0, 0]]), np.append(demand, 0.3 * demand.sum()))
    assert (report.status, report.bound <= truth) == ("optimal", True)
    assert report.objective == approx(truth, rel=1e-5)


def test_the_inbound_rate_decides_the_number_of_sites():
    """One site at a customer costs 600 + 2,000 × the rate + 2,000; two cost 1,200 + 2,000 × the rate; one at the mill
    costs 600 + 2,000."""
    scenarios = {"Scenarios": [["Scenario", "Inbound cost per distance", "Transport cost factor"], ["Same"]]}
    scenarios["Scenarios"] += [["Trunk", 0.1], ["Fuel", 0.1, 2]]
    problem = read(PAIR | MILL | scenarios, "scenarios", candidates="anywhere", new_site_fixed_cost=600, gap=0.01)
    assert run(problem).tables["Scenarios"].column("Total cost") == approx([2600, 1400, 1600], rel=1e-5)


def test_a_site_stays_within_the_inbound_range():
    sheets = {"Customers": customers([[100, 0]], [10]), "Tariffs": [HEAD, [*TRUNK, 60], VAN]} | MILL
    report = solved(sheets, candidates="anywhere", number_of_sites=1)
    assert report.bound <= 10 * (6 + 40) == approx(report.objective, rel=1e-5)
    sheets["Tariffs"][2] = [*VAN, 39]
    report = solved(sheets, candidates="anywhere", number_of_sites=1)
    assert report.status == "infeasible"
    assert "within the Range of 39 of C0" in report.proof


@pytest.mark.parametrize("plants", [{}, MILL], ids=["no plants", "plants"])
@pytest.mark.parametrize(("price", "count"), [(1, 0), (500, 2)])
def test_sites_open_only_if_they_earn_their_keep(plants, price, count):
    rows = [[*row, last] for row, last in zip(PAIR["Customers"], ["Price", price, price], strict=True)]
    settings = {"candidates": "anywhere", "objective": "profit", "new_site_fixed_cost": 600}
    report = solved({"Customers": rows} | plants, **settings, inbound_cost_per_distance=0.1)
    truth = count * (600 + 100 * len(plants) - 10 * price)
    assert (report.status, report.objective, len(report.open_sites)) == ("optimal", approx(truth), count)


def test_a_cap_calls_for_more_sites_and_the_curve_says_so():
    """One site emits at least 10,000, at the mill. Two at the customers emit 2,000."""
    sheets = PAIR | MILL | {"Tariffs": [HEAD, TRUNK, VAN]}
    settings = {"candidates": "anywhere", "new_site_fixed_cost": 5000, "maximum_emissions": 9000, "gap": 0.01}
    report = solved(sheets, **settings, model="cost-curve", maximum_sites=3)
    assert report.objective == approx(10_200, rel=1e-5)
    assert report.tables["Curve"].column("Status")[0] == "infeasible"
    one = solved(sheets, **settings, number_of_sites=1)
    assert one.status == "infeasible"
    assert "emits 10,000" in one.proof


def test_with_no_cost_there_are_as_few_sites_as_keep_a_cap_or_a_range():
    sheets = PAIR | MILL | {"Tariffs": [HEAD, TRUNK, VAN]}
    for cap, count in (11_000, 1), (9000, 2):
        report = solved(sheets, candidates="anywhere", maximum_emissions=cap, gap=0.01)
        assert len(report.open_sites) == count
        assert "It is proven that fewer cannot" in report.proof
    assert solved(sheets, candidates="anywhere", maximum_emissions=1900).status == "infeasible"
    short = PAIR | {"Tariffs": [HEAD, [*VAN, 99]]}
    assert len(solved(short, candidates="anywhere").open_sites) == 2
    assert "Nothing says how many sites" in faults(short, candidates="anywhere", shortage_cost=5)[0]


@pytest.mark.parametrize("rules", [("tariffs", "profit"), ("shortage", "production", "limits")], ids=" ".join)
@pytest.mark.slow
def test_groups_are_only_for_the_search(monkeypatch, rules):
    business = Business(5, 90, rules)
    settings = business.settings() | {"candidates": "anywhere", "number_of_sites": 3, "gap": 0.02}
    plain = solved(business.sheets(), **settings)
    monkeypatch.setattr(study, "_GROUPS", 30)
    monkeypatch.setattr(study, "_GROUPS_A_SITE", 1)
    report = solved(business.sheets(), **settings)
    assert any("groups of neighbouring" in note for note in report.notes)
    assert report.objective == approx(business.cost_of(report), rel=0.02)
    assert report.bound <= plain.objective
    assert report.objective <= plain.objective + 0.02 * abs(plain.objective)


@pytest.mark.slow
def test_towns_are_priced_by_the_tariff():
    points = np.array([[2.35, 48.85], [4.83, 45.76], [5.37, 43.3], [-0.58, 44.84]])
    sheets = {"Customers": customers(points, np.full(4, 10), True)}
    sheets["Tariffs"] = [["Leg", "Rate per vehicle", "Vehicle capacity", "Minimum charge"], ["outbound", 2, 10, 300]]
    report = solved(sheets, candidates="towns", smallest_town=100_000, number_of_sites=2)
    assert report.status == "optimal"
    assert report.objective == approx(np.maximum(2 * apart(sites_of(report), points, True).min(axis=0), 300).sum())
