"""Networks with too many possible lanes for a matrix are read, priced and reported in little memory."""

import tracemalloc
from contextlib import contextmanager

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.distance import cdist

from tests.support import read
from xl_facloc.errors import InputError
from xl_facloc.model.freight import stores
from xl_facloc.pipeline import run
from xl_facloc.solvers import given_plan
from xl_facloc.solvers.cheapest_routes import Routes
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.explain.remedies import explained
from xl_facloc.solvers.tie_breaks import earliest_twins


@contextmanager
def under_a_byte_for_each(lanes):
    """So that not even an array of truth values can have been made."""
    assert lanes > stores.MATRIX_CELLS
    tracemalloc.start()
    try:
        yield
        assert tracemalloc.get_traced_memory()[1] < lanes
    finally:
        tracemalloc.stop()


def places(count):
    draw = np.random.default_rng(0)
    points, demand = draw.uniform(0, 1000, (count, 2)), draw.integers(1, 9, count)
    rows = ([f"c{i}", int(demand[i]), *points[i].tolist()] for i in range(count))
    return {"Customers": [["Customer", "Demand", "X", "Y"], *rows]}, points, demand


@pytest.mark.parametrize(
    ("customers", "sites", "each"), [(6000, 5000, 2), pytest.param(50_000, 4000, 4, marks=pytest.mark.slow)]
)
def test_a_list_of_few_lanes_between_many_places(customers, sites, each):
    cost = np.random.default_rng(0).integers(1, 99, (customers, each))
    lanes = ([f"s{(i + 7 * k) % sites}", f"c{i}", int(cost[i, k])] for i, k in np.ndindex(cost.shape))
    sheets = {
        "Customers": [["Customer", "Demand"], *([f"c{i}", 2] for i in range(customers))],
        "Sites": [["Site", "Fixed cost", "Current"], *([f"s{j}", 10, "yes"] for j in range(sites))],
        "Costs": [["Site", "Customer", "Cost"], *lanes],
    }
    with under_a_byte_for_each(customers * sites):
        report = run(read(sheets, "evaluate"))
    assert (report.status, report.objective) == ("feasible", 10 * sites + 2 * cost.min(axis=1).sum())
    assert len(report.tables["Flows"].rows) == customers
    assert (
        f"{customers * (sites - each):,} lanes of {customers * sites:,} blank or absent, and not used." in report.notes
    )


def test_customers_with_coordinates_that_are_each_a_candidate():
    """Three are open today. c10 is sent to c0, and c11 gets one unit from c1 and the rest from c2."""
    sheets, points, demand = places(count := 5500)
    named = [["c10", "c0", None], ["c11", "c1", 1], ["c11", "c2", None]]
    sheets["Assignments"] = [["Customer", "Site", "Quantity"], *named]
    with under_a_byte_for_each(count**2):
        report = run(read(sheets, "evaluate", cost_per_distance=2, service_distance=300, maximum_distance=2000))
    distance = cdist(points, points[:3])
    length = distance.min(axis=1)
    length[10], length[11] = distance[10, 0], distance[11, 2]
    assert (report.status, report.open_sites) == ("feasible", ["c0", "c1", "c2"])
    assert report.objective == approx(2 * (length @ demand + distance[11, 1] - distance[11, 2]))
    assert report.tables["Service"].rows[0][:2] == ("Mean distance", approx(report.objective / 2 / demand.sum()))


def test_scenarios_and_twins_among_many_candidates():
    sheets, points, demand = places(count := 5500)
    sheets["Customers"][-1][2:] = points[-1] = points[40].tolist()
    sheets["Scenarios"] = [["Scenario", "Transport cost factor"], ["Dear", 1.5]]
    chosen = np.isin(np.arange(count), [7, count - 1])
    with under_a_byte_for_each(count**2):
        ((_, dear),) = read(sheets, "scenarios").scenarios
        plan = earliest_twins(Routes(dear.network).cheapest(chosen))
    assert np.flatnonzero(plan.plan.open_sites).tolist() == [7, 40]
    assert plan.costs.total == approx(1.5 * cdist(points, points[chosen]).min(axis=1) @ demand)


@pytest.mark.parametrize(
    ("model", "method", "asker"),
    [("network", "paper", "The method paper"), ("fixed-charge", "mip", "The mixed-integer model")],
)
def test_what_needs_every_lane_at_once_is_refused_in_words(model, method, asker):
    sheets, *_ = places(count := 5500)
    with under_a_byte_for_each(count**2), pytest.raises(InputError, match=f"{asker} .* 30,250,000 here"):
        run(read(sheets, model=model, method=method))


def test_too_many_lanes_to_find_the_cause_or_an_overload_are_not_an_error(monkeypatch):
    sheets = {
        "Customers": [["Customer", "Demand", "X", "Y"], *([f"c{k}", 2, k, 0] for k in range(3))],
        "Sites": [["Site", "Capacity", "Current"], ["c0", 3, "yes"], ["c1", 2, "yes"]],
    }
    problem = read(sheets, "evaluate")
    monkeypatch.setattr(stores, "MATRIX_CELLS", 5)
    assert explained(problem.network, Clock.start(60)) == ("No plan meets all the limits together.",)
    outcome = given_plan.evaluate(problem.network, problem.given, Clock.start(60), 0)
    assert (outcome.status, "That is 6 here, and the limit is 5" in outcome.reasons[0]) == ("no-solution", True)
