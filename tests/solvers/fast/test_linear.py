"""HiGHS on a network without capacities."""

import numpy as np
import pytest

from benchmarks.instances import location
from tests.support import read, solved
from xl_facloc.solvers.aim import Aim
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.linear import Linear
from xl_facloc.solvers.fast.prepare import prepare
from xl_facloc.solvers.mip.solver import Mip


def test_a_start_that_is_cheaper_than_the_lanes_left_is_the_optimum():
    clock, network = Clock.start(60), read(location([1, 1], np.array([[1, 2], [1, 2]]), [5, 5])).network
    instance = prepare(network, Aim(), clock)
    lanes, start = instance.lanes_from(np.arange(2)), instance.routes.cheapest(np.array([True, False]))
    found = Linear(instance, 0, lanes.taken(lanes.site == 1)).cheapest(clock, start)
    assert (found.cost, found.bound) == (7, 7)


def with_bands(*bands):
    """Two customers of 10 units, each at no cost from its own site and at 3 a unit from the other's."""
    return {
        "Settings": [["Setting", "Value"], ["Model", "fixed-charge"]],
        "Customers": [["Customer", "Demand"], ["a", 10], ["b", 10]],
        "Costs": [["Site", "Customer", "Cost"], ["A", "a", 0], ["A", "b", 3], ["B", "a", 3], ["B", "b", 0]],
        "Storage": [["From throughput", "Fixed cost", "Unit cost"], *map(list, bands)],
    }


def test_sizes_whose_costs_are_concave_need_no_full_model(monkeypatch):
    monkeypatch.delattr(Mip, "cheapest")
    report = solved(with_bands((0, 20, 5), (15, 80, 1)))
    assert (report.status, report.objective) == ("optimal", pytest.approx(80 + 20 + 30))


def test_a_size_that_is_cheap_outside_its_range_is_not_used_there():
    report = solved(with_bands((0, 0, 5), (15, 0, 1)))
    assert (report.status, report.objective) == ("optimal", pytest.approx(20 + 30))


def test_a_site_that_cannot_reach_its_minimum_stays_shut():
    sites = {"Sites": [["Site", "Fixed cost", "Minimum throughput"], ["A", 100, 21], ["B", 1, 0]]}
    report = solved(with_bands((0, 0, 0)) | sites)
    assert (report.status, report.objective) == ("optimal", pytest.approx(1 + 30))
