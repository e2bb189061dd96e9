import math

import numpy as np
import pytest
from pytest import approx

from tests.support import seeds, solved
from tests.support.oracles.siting import (
    apart,
    best_choice,
    customers,
    fewest_covering,
    flow_cost,
    median_cost,
    scattered,
    sites_of,
    weber_costs,
)
from xl_facloc.sheets.read.where import new_sites
from xl_facloc.solvers.siting import study

WEBER = {2: 815313.30, 3: 551062.88, 5: 209068.79, 10: 115339.03}


@pytest.fixture
def never_listed(monkeypatch):
    monkeypatch.setattr(new_sites, "_FEW_LANES", 0)


@pytest.mark.parametrize(
    "count", [2, 5, pytest.param(3, marks=pytest.mark.slow), pytest.param(10, marks=pytest.mark.slow)]
)
def test_the_public_weber_values(data, count):
    rows = [line.split() for line in (data / "weber" / "p654.tsp").read_text().splitlines()]
    points = np.array([row[1:] for row in rows if len(row) == 3 and row[0].isdigit()], dtype=float)
    report = solved({"Customers": customers(points, np.ones(654))}, candidates="anywhere", number_of_sites=count)
    assert report.objective == approx(WEBER[count], rel=1e-6)
    assert report.objective == approx(apart(sites_of(report), points).min(axis=0).sum(), rel=1e-12)
    assert report.bound <= WEBER[count] + 0.005


@pytest.mark.parametrize("globe", [False, True], ids=["plane", "date line"])
@pytest.mark.parametrize("seed", seeds(0, 0, 1))
def test_a_curve_is_the_best_partition_and_no_bound_is_above_that(seed, globe):
    points, demand = scattered(seed, 6, globe)
    truth = weber_costs(points, demand, globe)
    fixed = round(truth[0] / 5)
    report = solved(
        {"Customers": customers(points, demand, globe)},
        candidates="anywhere",
        model="cost-curve",
        maximum_sites=4,
        new_site_fixed_cost=fixed,
    )
    totals = [cost + fixed * count for count, cost in enumerate(truth[:4], 1)]
    curve = report.tables["Curve"]
    assert curve.column("Total cost") == approx(totals, rel=1e-5)
    assert report.bound <= min(totals) * (1 + 1e-9)
    assert report.objective == approx(min(totals), rel=1e-5)
    assert "The bound is on every plan, with new sites anywhere at all." in report.proof


def test_a_site_may_stand_at_the_pole():
    points = np.array([[0, 80], [120, 80], [-120, 80]])
    report = solved({"Customers": customers(points, np.ones(3), True)}, candidates="anywhere", number_of_sites=1)
    assert report.objective == approx(3 * 6371 * math.radians(10))
    assert sites_of(report)[0, 1] == approx(90, abs=0.01)


def test_customers_all_round_the_globe():
    points, demand = np.array([[0, 0], [100, 30], [-170, -40], [-80, 50], [150, 10.0]]), np.array([3, 2, 2.5, 1, 2])
    report = solved({"Customers": customers(points, demand, True)}, candidates="anywhere", number_of_sites=1)
    grid = np.stack(np.meshgrid(np.arange(-180, 180), np.arange(-90, 91)), axis=2).reshape(-1, 2)
    least = (apart(grid, points, True) @ demand).min()
    assert report.bound <= report.objective <= least * (1 + 1e-9)


@pytest.mark.parametrize(
    "points", [[[5, 5]], [[5, 5]] * 3, [[0, 0], [0, 0], [4, 3]]], ids=["one", "together", "two spots"]
)
@pytest.mark.parametrize("count", [2, 5])
def test_more_sites_than_spots_cost_nothing(points, count):
    report = solved(
        {"Customers": customers(points, np.ones(len(points)))}, candidates="anywhere", number_of_sites=count
    )
    assert (report.status, report.objective, len(set(report.open_sites))) == ("optimal", 0, count)


@pytest.mark.parametrize("seed", seeds(0, 6, 14))
def test_any_mix_of_rules_at_the_customers_agrees_with_trying_every_choice(never_listed, seed):
    random = np.random.default_rng(seed)
    points, demand = scattered(seed, 6)
    own, plant, has = random.uniform(0, 100, (2, 2)).round(), random.uniform(0, 100, 2).round(), random.random(6) < 0.5
    sheets, most = {"Customers": customers(points, demand)}, int(random.integers(2, 4))
    settings = {
        "candidates": "customers",
        "maximum_sites": most,
        "new_site_fixed_cost": 150,
        "new_site_unit_cost": 2,
        "road_factor": 1.2,
        "cost_per_distance": 0.5,
    }
    room = round(demand.sum() * 0.45) if has[0] else math.inf
    settings |= {"new_site_capacity": room} if has[0] else {}
    spots, fixed, unit, capacity = points, np.full(6, 150.0), np.full(6, 2.0), np.full(6, room)
    if has[1]:
        sheets["Sites"] = [
            ["Site", "Fixed cost", "Capacity", "X", "Y"],
            ["A", 20, 15, *own[0]],
            ["B", 90, 999, *own[1]],
        ]
        spots, fixed, unit, capacity = (
            np.vstack([own, spots]),
            np.append([20, 90], fixed),
            np.append([0, 0], unit),
            np.append([15, 999], capacity),
        )
    if has[2]:
        sheets["Plants"], settings["model"] = [["Plant", "Unit cost", "X", "Y"], ["Works", 3, *plant]], "network"
        unit = unit + 3 + 0.6 * apart(spots, plant)[:, 0]
    distance, level = 1.2 * apart(spots, points), 0.7 if has[3] else 0
    settings |= {"service_distance": 30, "service_level": level} if has[3] else {}
    settings |= {"maximum_distance": 55} if has[4] else {}
    cost = np.where(has[4] & (distance > 55), np.inf, 0.5 * distance + unit[:, None])
    truth = best_choice(cost, fixed, capacity, demand, range(1, most + 1), distance <= 30, level)

    report = solved(sheets, **settings)
    assert report.status == ("infeasible" if math.isinf(truth) else "optimal")
    if math.isfinite(truth):
        assert report.bound <= truth * (1 + 1e-7)
        assert report.objective == approx(truth, rel=1e-4)
        free = solved(sheets, **settings | {"candidates": "anywhere", "gap": 0.02})
        assert free.bound <= truth * (1 + 1e-7)
        assert free.objective <= truth * 1.02


@pytest.mark.parametrize("globe", [False, True], ids=["plane", "date line"])
@pytest.mark.parametrize(("seed", "level"), [(1, 0.9), pytest.param(2, 1.0, marks=pytest.mark.slow)])
def test_with_no_cost_there_are_as_few_sites_as_keep_the_service_level(seed, level, globe):
    points, demand = scattered(seed, 25, globe)
    reach = 900 if globe else 21
    across, up = np.meshgrid(np.linspace(0, 100, 250), np.linspace(0, 100, 250))
    grid = np.column_stack([across.ravel(), up.ravel()]) * (0.4 if globe else 1) + ((160, 20) if globe else 0)
    fewest = fewest_covering(apart(grid, points, globe) <= reach, demand, level)
    sheets, rules = (
        {"Customers": customers(points, demand, globe)},
        {"candidates": "anywhere", "service_distance": reach, "service_level": level, "gap": 0.1},
    )

    report = solved(sheets, **rules)
    assert len(report.open_sites) == fewest
    assert "It is proven that fewer cannot" in report.proof
    assert demand @ (apart(sites_of(report), points, globe).min(axis=0) <= reach) >= level * demand.sum()
    assert any("as few sites as keep the limits" in each for each in report.assumed)
    short = solved(sheets, **rules, number_of_sites=fewest - 1)
    assert short.status == "infeasible"
    assert f"With {fewest} sites, the limits on distance can be kept" in short.proof


@pytest.mark.parametrize(
    ("points", "reach", "count"),
    [
        ([[0, 0], [6, 8]], 4.999, 2),
        ([[0, 0], [6, 8]], 5, 1),
        ([[3, 4], [-5, 0], [3, -4]], 5, 1),
        ([[x, y] for x in range(0, 400, 100) for y in (0, 100)], 50, 4),
    ],
)
def test_customers_on_the_very_edge_of_a_sites_reach(points, reach, count):
    sheets = {"Customers": customers(points, 1 + np.arange(len(points)))}
    assert len(solved(sheets, candidates="anywhere", maximum_distance=reach, gap=0.9).open_sites) == count


def test_full_sites_are_priced_with_their_flows():
    points, demand = scattered(3, 20)
    room = demand.sum() / 2.7
    report = solved({"Customers": customers(points, demand)}, candidates="anywhere", new_site_capacity=room, gap=0.05)
    assert len(report.open_sites) == 3
    assert report.objective == approx(flow_cost(apart(sites_of(report), points), demand, np.full(3, room)), rel=2e-3)


def test_one_large_customer_gets_two_sites():
    report = solved({"Customers": customers([[0, 0], [10, 0]], [15, 1])}, candidates="anywhere", new_site_capacity=8)
    assert report.objective == approx(10)
    assert len(set(report.open_sites)) == 2


def test_customers_at_one_point_may_each_have_a_site():
    sheets = {"Customers": customers([[0, 0], [0, 0], [0, 0], [50, 0]], [8, 8, 8, 1])}
    report = solved(sheets, candidates="customers", new_site_capacity=9)
    assert (report.status, report.objective, sites_of(report).tolist()) == ("optimal", approx(50), [[0, 0]] * 3)


def test_too_little_capacity_is_said_before_any_search():
    report = solved(
        {"Customers": customers([[0, 0], [10, 0]], [15, 2])},
        candidates="anywhere",
        new_site_capacity=8,
        maximum_sites=2,
    )
    assert report.status == "infeasible"
    assert "16" in report.proof
    assert "17" in report.proof


def test_a_plant_draws_the_site_towards_it():
    points, demand = scattered(4, 8)
    sheets = {"Customers": customers(points, demand), "Plants": [["Plant", "X", "Y"], ["Works", 300, 50]]}
    report = solved(sheets, candidates="anywhere", number_of_sites=1)
    assert report.objective == approx(
        median_cost(np.vstack([points, [300, 50]]), np.append(demand, demand.sum())), rel=1e-5
    )


def test_costs_for_a_whole_demand_weigh_every_customer_alike():
    points, demand = scattered(5, 8)
    report = solved(
        {"Customers": customers(points, demand)}, candidates="anywhere", number_of_sites=1, cost_basis="whole demand"
    )
    assert report.objective == approx(median_cost(points, np.ones(8)), rel=1e-6)


def test_groups_are_only_for_the_search(monkeypatch):
    points, demand = scattered(6, 400)
    sheets, rules = {"Customers": customers(points, demand)}, {"candidates": "anywhere", "number_of_sites": 3}
    plain = solved(sheets, **rules)
    monkeypatch.setattr(study, "_GROUPS", 60)
    report = solved(sheets, **rules)
    assert any("60 groups" in note for note in report.notes)
    assert report.objective == approx(apart(sites_of(report), points).min(axis=0) @ demand, rel=1e-12)
    assert report.bound <= plain.objective
    assert report.objective <= 1.002 * plain.objective


@pytest.mark.parametrize("rule", [{"service_distance": 25, "service_level": 0.8}, {"maximum_distance": 33}])
@pytest.mark.slow
def test_a_limit_holds_for_every_customer_of_a_group(monkeypatch, rule):
    monkeypatch.setattr(study, "_GROUPS", 50)
    points, demand = scattered(7, 300)
    report = solved({"Customers": customers(points, demand)}, candidates="anywhere", gap=0.2, **rule)
    covered = demand @ (apart(sites_of(report), points).min(axis=0) <= next(iter(rule.values())))
    assert covered >= rule.get("service_level", 1) * demand.sum()
    assert report.status == "feasible" or "fewer cannot" in report.proof


def test_a_solve_with_no_time_claims_nothing():
    points, demand = scattered(8, 200)
    report = solved({"Customers": customers(points, demand)}, candidates="anywhere", number_of_sites=6, time_limit=1e-6)
    assert report.status == "feasible"
    assert report.bound is None
    assert "bound" not in report.proof
    assert report.objective == approx(apart(sites_of(report), points).min(axis=0) @ demand)
