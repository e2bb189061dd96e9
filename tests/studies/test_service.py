"""Distances, the cost to serve, the service level, and the covering and centre models."""

import itertools
import random

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog
from scipy.spatial.distance import cdist

from tests.support import faults, solved
from tests.support.oracles.cases import random_case
from xl_facloc.solvers import best

GOAL = ["Goal", "Direction", "Target", "Priority", "Weight"]


def plane(seed, customers, sites):
    """The sheets, the demands and the distances. A lane's cost has nothing to do with its length."""
    draw = random.Random(seed)
    here, there = ([[draw.randint(0, 100), draw.randint(0, 100)] for _ in range(n)] for n in (customers, sites))
    demand, cost = [draw.randint(1, 9) for _ in here], [[draw.randint(1, 20) for _ in there] for _ in here]
    sheets = {
        "Customers": [["Customer", "Demand", "X", "Y"], *([f"c{k}", demand[k], *at] for k, at in enumerate(here))],
        "Sites": [["Site", "Fixed cost", "X", "Y"], *([f"s{k}", 30, *at] for k, at in enumerate(there))],
        "Costs": [[None, *(f"s{k}" for k in range(sites))], *([f"c{k}", *row] for k, row in enumerate(cost))],
    }
    return sheets, np.array(demand), cdist(here, there), np.array(cost)


def subsets(sites, sizes):
    return (list(each) for size in sizes for each in itertools.combinations(range(sites), size))


def test_the_figures_worked_by_hand():
    sheets = {
        "Customers": [["Customer", "Demand", "X", "Y"], ["a", 1, 0, 0], ["b", 2, 3, 4], ["c", 1, 0, 10]],
        "Sites": [["Site", "Fixed cost", "Unit cost"], ["a", 40, 1]],
    }
    tables = solved(sheets, service_distance=5).tables
    assert [row[:2] for row in tables["Service"].rows] == [
        *(("Mean distance", 5), ("Greatest distance", 10), ("Demand covered", 3), ("Percent covered", 75))
    ]
    assert {row[0]: row[3] for row in tables["Distance bands"].rows if row[3]} == {
        "0 to 1": 1,
        "4 to 5": 2,
        "9 to 10": 1,
    }
    assert tables["Cost to serve"].column("Cost to serve") == [11, 22 + 10, 11 + 10]
    assert "Service" not in solved(sheets).tables


@pytest.mark.parametrize("seed", range(12_000, 12_020))
def test_the_costs_to_serve_add_up_to_the_total(seed):
    report = solved(random_case(seed).sheets(), service_report="yes", model="fixed-charge")
    if report.tables and not any("serve nobody" in note for note in report.notes):
        assert sum(report.tables["Cost to serve"].column("Cost to serve")) == approx(report.objective)
    else:
        assert report.status == "infeasible" or 0 in [
            row[1] for name in ("Sites", "Plants") if name in report.tables for row in report.tables[name].rows
        ]


@pytest.mark.parametrize("seed", range(12))
def test_the_service_level_as_a_constraint(seed, monkeypatch):
    (sheets, demand, distance, cost), level, costs = plane(seed, 8, 4), 0.4 + seed % 4 * 0.15, []
    for chosen in subsets(4, range(1, 5)):
        near, each_served = (distance[:, chosen] <= 40).ravel(), np.kron(np.eye(8), np.ones(len(chosen)))
        flows = linprog(cost[:, chosen].ravel(), [-1.0 * near], [-level * demand.sum()], each_served, demand)
        costs += [flows.fun + 30 * len(chosen)] if flows.status == 0 else []
    if seed % 2:
        monkeypatch.setattr(best, "LARGE", dict.fromkeys(best.LARGE, 0))
    for method in "best", "mip", "paper":
        report = solved(sheets, service_distance=40, service_level=level, method=method, gap=0)
        assert report.objective == approx(min(costs, default=None))
        assert costs or "lower Service level from" in report.notes[0]


@pytest.mark.parametrize("seed", range(10))
def test_covering_and_centre_goals_against_enumeration(seed):
    sheets, demand, distance, _ = plane(seed, 12, 6)
    nearest = [distance[:, chosen].min(axis=1) for chosen in subsets(6, [2])]

    def achieved(*goals):
        report = solved(sheets | {"Goals": [GOAL, *goals]}, number_of_sites=2, service_distance=35)
        assert report.status == "optimal"
        return report.tables["Goals"].column("Achieved")

    options = [(each.max(), demand @ (each <= 35)) for each in nearest]
    centre, cover = ["Greatest distance", "at most", 0], ["Demand covered", "at least", 1000]
    assert achieved([*centre, 1], [*cover, 2]) == approx(min(options, key=lambda each: (each[0], -each[1])))
    assert achieved([*centre, 2], [*cover, 1]) == approx(min(options, key=lambda each: (-each[1], each[0])))
    radius, covered = achieved([*centre, 1, 1], [*cover, 1, 2])
    assert radius - 2 * covered == approx(min(each[0] - 2 * each[1] for each in options))


SPOPT = {"MCLP": 208, "LSCP": 6, "PCenter": 36.249138}
"""On `plane(100, 60, 20)`: the demand that four sites cover within 25, the sites that cover all within 30, and the
least radius of four sites."""


def test_the_covering_and_centre_models_agree_with_spopt():
    sheets = plane(100, 60, 20)[0]

    def achieved(goal, **settings):
        return solved(sheets | {"Goals": [GOAL[:3], goal]}, **settings).tables["Goals"].column("Achieved")[0]

    assert achieved(["Demand covered", "at least", 1e4], number_of_sites=4, service_distance=25) == SPOPT["MCLP"]
    assert achieved(["Number of sites", "at most", 0], maximum_distance=30) == SPOPT["LSCP"]
    assert achieved(["Greatest distance", "at most", 0], number_of_sites=4) == approx(SPOPT["PCenter"])


def test_those_figures_are_spopts():
    locate, pulp = pytest.importorskip("spopt.locate", reason="needs the benchmarks extra"), pytest.importorskip("pulp")
    _, demand, distance, _ = plane(100, 60, 20)
    models = {
        "MCLP": locate.MCLP.from_cost_matrix(distance, demand, 25, p_facilities=4),
        "LSCP": locate.LSCP.from_cost_matrix(distance, 30),
        "PCenter": locate.PCenter.from_cost_matrix(distance, p_facilities=4),
    }
    solver = pulp.HiGHS(msg=False)
    assert {
        name: each.solve(solver, results=False).problem.objective.value() for name, each in models.items()
    } == approx(SPOPT)


@pytest.mark.parametrize(
    ("goal", "settings", "start"),
    [
        (None, {"service_level": 0.9}, "Service level needs a Service distance."),
        (None, {"service_level": 90, "service_distance": 5}, "Service level is 90, but must be between 0 and 1."),
        (["Demand covered", "at least", 1], {}, "Settings: The goal Demand covered needs a Service distance."),
        (["Greatest distance", "at least", 1], {}, 'Goals!B2: Greatest distance can only be "at most".'),
    ],
)
def test_what_service_cannot_do_without(goal, settings, start):
    sheets = plane(0, 3, 2)[0] | ({"Goals": [GOAL[:3], goal]} if goal else {})
    assert faults(sheets, **settings)[0].startswith(start)


def test_a_service_distance_needs_distances():
    sheets = plane(0, 3, 2)[0]
    sheets["Sites"][2][2:] = None, None
    assert "that from s1 to c0 is not known" in faults(sheets, service_distance=5)[0]


def test_a_target_of_at_most_one_for_demand_covered_is_a_share():
    sheets, demand, *_ = plane(1, 12, 6)
    report = solved(sheets | {"Goals": [GOAL[:3], ["Demand covered", "at least", "50%"]]}, service_distance=40)
    [row] = report.tables["Goals"].records()
    assert row["Achieved"] >= row["Target"] == demand.sum() / 2


def test_todays_service_stands_beside_the_plans():
    sheets = {
        "Customers": [["Customer", "Demand", "X", "Y"], ["a", 1, 0, 0], ["b", 3, 8, 0]],
        "Sites": [["Site", "Current"], ["a", "yes"], ["b", None]],
    }
    table = solved(sheets, number_of_sites=1, service_distance=5).tables["Service"]
    assert (table.column("Value"), table.column("Today")) == ([2, 8, 3, 75], [6, 8, 1, 25])
