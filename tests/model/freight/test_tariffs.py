"""The figures are worked by hand."""

import pickle
from dataclasses import replace
from math import inf, nan

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from xl_facloc.model.freight.lanes import Lanes, Modes
from xl_facloc.model.freight.splicing import with_destinations, with_sources
from xl_facloc.model.freight.stores import Matrix, Measured
from xl_facloc.model.freight.tariffs import Rate, Tariff

ONE = np.ones(1)
TRUCK = Rate("truck", per_vehicle=2, per_trip=50, capacity=20, emissions_per_vehicle=1)


def matrix(*rows):
    return Matrix(np.array(rows, dtype=float)[:, :, None])


def figures(store):
    return store.array()[:, :, 0]


def sized(rates, *sizes):
    return Tariff.of(rates, ONE, np.ones((len(sizes), 1)), np.array(sizes, dtype=float))


def test_a_shipment_takes_whole_vehicles():
    """A trip of 100 costs 250, and emits 100."""
    lanes = sized([TRUCK], 5, 20, 25, nan).lanes(matrix([100], [100], [100], [100]))
    assert_allclose(figures(lanes.cost)[:, 0], [250 / 5, 250 / 20, 500 / 25, 250 / 20])
    assert_allclose(figures(lanes.emissions.usual)[:, 0], [100 / 5, 100 / 20, 200 / 25, 100 / 20])


def test_rounding_does_not_call_for_another_vehicle():
    tariff = Tariff.of([Rate(per_trip=30, capacity=0.3)], ONE * 0.1, np.ones((1, 1)), ONE * 3)
    assert figures(tariff.lanes(matrix([7])).cost) == approx(10)


def test_a_minimum_charge_is_for_a_shipment_and_a_range_ends_the_lanes():
    parcel = Rate(per_unit=0.1, minimum=12, range=80)
    assert_allclose(figures(sized([parcel], 4).lanes(matrix([0, 10, 50, 80, 81, inf])).cost), [[3, 3, 5, 8, inf, inf]])


def test_space_fills_a_vehicle_and_shares_its_cost():
    """A shipment of 16 has 12 of the first product and 4 of the second: a space of 24, on two trucks at 250."""
    space, demand = np.array([1.0, 3]), np.array([[30.0, 10], [30, 10]])
    cost = Tariff.of([TRUCK], space, demand, np.array([16, nan])).lanes(matrix([100], [100])).cost.array()[:, 0]
    assert_allclose(cost, [[500 / 24, 3 * 500 / 24], [250 / 20, 3 * 250 / 20]])


MODES = [
    Rate("road", per_unit=1, emissions_per_unit=10),
    Rate("rail", per_unit=0.5, per_trip=100, capacity=1, emissions_per_unit=2),
    Rate("barge", per_unit=0.5, per_trip=150, capacity=1, emissions_per_unit=3),
    Rate("battery", per_unit=2, range=150),
]


def test_the_cheapest_mode_holds_and_a_tie_goes_to_the_cleaner():
    lanes = Tariff.of(MODES, ONE).lanes(matrix([100, 200, 300]))
    assert_allclose(figures(lanes.cost), [[100, 200, 250]])
    assert lanes.modes.of(np.zeros(3, int), np.arange(3), np.zeros(3, int)) == ["road", "rail", "rail"]
    assert_allclose(figures(lanes.emissions.usual), [[1000, 400, 600]])
    assert not lanes.emissions.cleaner


def test_only_a_mode_that_no_other_dominates_is_offered():
    lanes = replace(Tariff.of(MODES, ONE), is_a_choice=True).lanes(matrix([0, 60, 100, 300]))
    surcharges = {mode.name: figures(mode.surcharge)[0].tolist() for mode in lanes.emissions.cleaner}
    assert surcharges == {"rail": [inf, inf, 50, inf], "barge": [inf] * 4, "battery": [inf, 60, 100, inf]}
    assert figures(lanes.emissions.cleaner[0].emissions)[0, 2] == 200


def test_lanes_that_are_priced_elsewhere_emit_by_their_own_mode_at_any_range():
    tariff = Tariff.of([replace(each, range=120) for each in MODES[:2]], ONE)
    modes = Modes(("rail", "mule"), matrix([0, 1, inf, 1]))
    emissions = tariff.emissions_of(matrix([10, 10, 300, inf]), modes, np.array([1, -1]))
    assert_allclose(figures(emissions.usual), [[20, 100, 600, 0]])


@pytest.mark.parametrize("turned", [False, True], ids=["sources", "destinations"])
def test_lanes_of_two_kinds_keep_their_own_figures(turned):
    given = Lanes(matrix([7], [8]) if turned else matrix([7, 8]))
    given = replace(given, modes=Modes(("mule",), Matrix(np.zeros(given.cost.shape))))
    extra = replace(Tariff.of(MODES[:2], ONE), is_a_choice=True).lanes(matrix([100]))
    lanes = with_destinations(given, 1, extra) if turned else with_sources(given, 1, 2, extra)
    ends = (np.arange(2), np.zeros(2, int))[:: 1 if turned else -1]
    assert lanes.modes.of(*ends, np.zeros(2, int)) == ["mule", "road"]
    stores = lanes.cost, lanes.emissions.usual, lanes.emissions.cleaner[0].surcharge
    assert [each.array().ravel().tolist() for each in stores] == [[7, 100], [0, 1000], [inf, 50]]


def test_many_customers_hold_no_figure_for_each_lane():
    count = 100_000
    distance = Measured(np.column_stack([np.arange(count), np.zeros(count)]), np.zeros((2000, 2)), None)
    lanes = pickle.loads(kept := pickle.dumps(sized([TRUCK], *[5] * count).lanes(distance)))
    assert len(kept) < 100 * count
    assert lanes.cost_of(np.array([100]), np.array([1999]), np.array([0])) == approx(50)
