"""A big-M cost that every plan has to pay."""

import numpy as np
import pytest

from benchmarks.instances import location
from benchmarks.studies import study
from tests.support import read, solved
from xl_facloc.model.outcome import Found
from xl_facloc.solvers.cheapest_routes import Routes
from xl_facloc.solvers.explain.big_m import dwarfed


@pytest.mark.parametrize(
    ("dearest", "gap", "noted"), [(1e9, 1e-5, True), (1e9, 0, False), (1e15, 0, True), (9, 1e-5, False)]
)
def test_a_gap_that_could_hide_the_ordinary_costs_is_noted(dearest, gap, noted):
    network = read(location([1, 1, 1], np.array([[1], [2], [dearest]]), [5])).network
    plan = Routes(network).cheapest(np.array([True]))
    assert bool(dwarfed(Found(plan, plan.costs.total * (1 - gap)))) == noted


def test_the_note_reaches_the_report():
    assert any("dwarfs" in note for note in solved(location([1, 1, 1], np.array([[1], [2], [1e15]]), [5])).notes)


def test_the_rest_of_the_plan_is_still_within_one_percent():
    sheets = study("types+single", 260, 20)
    least = solved(sheets).objective
    sheets["Customers"].append(["Far away", 1, 1e12, 0])
    plan = solved(sheets)
    assert plan.objective - 0.1 * (1e12 - 4000) <= least * 1.011


def short_of_room(cost):
    """A thousand units have no lane, whatever is opened."""
    sheets = study("plain", customers=150, sites=25)
    sheets["Customers"].append(["Far", 1000, 1e6, 1e6])
    return solved(sheets, shortage_cost=cost, maximum_distance=10_000)


def test_a_dear_shortage_that_every_plan_has_does_not_excuse_a_poor_network():
    assert short_of_room(1e8).objective - 1e11 == pytest.approx(solved(study("plain", 150, 25)).objective, rel=3e-4)


def test_a_proof_beside_a_dear_shortage_says_what_it_leaves_open():
    plan = Routes(read(location([1, 1], np.array([[2, 3], [None, None]])), shortage_cost=1e9).network).cheapest(
        np.array([False, True])
    )
    assert "dwarf the cost of the network, 3." in dwarfed(Found(plan, 1e9 + 2))[0]
    assert not dwarfed(Found(plan, 1e9 + 3))
