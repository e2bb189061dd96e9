"""A network's lanes, read and walked in tiny blocks, against the tables that they came from."""

import math
import random
from itertools import product

import numpy as np
import pytest

from tests.support import read
from tests.support.oracles.cases import random_case
from xl_facloc.model.freight import stores
from xl_facloc.model.freight.lanes import TooManyLanesError
from xl_facloc.model.variation import with_transport_times


@pytest.fixture(params=[0, stores.MATRIX_CELLS], ids=["as lists", "as matrices"])
def network_of(request, monkeypatch):
    monkeypatch.setattr(stores, "BLOCK_CELLS", 7)

    def network(sheets, **settings):
        with monkeypatch.context() as reading:
            reading.setattr(stores, "MATRIX_CELLS", request.param)
            return read(sheets, **settings).network

    return network


def can_carry(case, source, customer, goods):
    running = [plant.name for plant in case.plants if plant.status != "closed"]
    is_site = any(site.name == source and site.status != "closed" for site in case.sites)
    supplied = not case.plants or any((plant, source, goods) in case.inbound for plant in running)
    return (
        (source, customer, goods) in case.cost
        and (source in running or (is_site and supplied))
        and case.distance[source, customer] <= case.settings.get("Maximum distance", math.inf)
    )


def is_usable(case, source, customer, goods):
    wanted = [name for name, quantity in case.demand[customer].items() if quantity]
    together = wanted if case.settings["Single sourcing"] == "yes" else [goods]
    return goods in wanted and all(can_carry(case, source, customer, each) for each in together)


@pytest.mark.parametrize("seed", range(20))
def test_walked_listed_and_narrowed_lanes_are_those_of_the_tables(network_of, seed):
    case = random_case(seed)
    network = network_of(case.sheets())
    named = [
        (source, customer, goods) for customer, source, goods in product(case.demand, network.sources, case.products)
    ]
    cost = np.reshape([case.cost.get(lane, math.inf) for lane in named], network.shape)
    distance = np.reshape([case.distance.get(lane[:2], math.inf) for lane in named], network.shape)[:, :, 0]
    usable = np.reshape([is_usable(case, *lane) for lane in named], network.shape)

    for sources in np.arange(len(network.sources)), np.array([1]):
        for figure, expected in ("cost", cost), ("distance", distance), ("usable", usable):
            walked = np.concatenate([getattr(block, figure) for block in network.blocks(sources)])
            assert np.array_equal(walked, expected[:, sources])
    assert np.array_equal(network.usable_lanes, np.nonzero(usable))
    assert network.lane_count == usable.sum()
    assert np.array_equal(network.reached, usable.any(axis=1))
    assert np.array_equal(network.reached_directly, usable[:, len(case.sites) :].any(axis=1))
    assert np.array_equal(with_transport_times(network, 2).whole("").cost, 2 * cost)

    kept = random.Random(seed).choices(list(np.ndindex(network.shape)), k=12)
    narrowed = network.narrowed(*np.transpose(kept))
    left = {named[np.ravel_multi_index(lane, network.shape)] for lane in kept}
    case.cost = {lane: value for lane, value in case.cost.items() if lane in left}
    assert narrowed.whole("").cost.ravel().tolist() == [case.cost.get(lane, math.inf) for lane in named]
    usable = np.reshape([is_usable(case, *lane) for lane in named], network.shape)
    assert np.array_equal(narrowed.usable_lanes, np.nonzero(usable))


CUSTOMERS = [["Customer", "Demand"], ["A", 1], ["B", 2], ["C", 4]]
NO = math.inf


def test_a_lane_both_ways(network_of):
    sheets = {"Customers": CUSTOMERS, "Costs": [["From", "To", "Cost"], ["A", "B", 3], ["B", "A", 4], ["B", "C", 5]]}
    network = network_of(sheets, both_ways="yes")
    assert network.whole("").cost[:, :, 0].tolist() == [[0, 4, NO], [3, 0, 5], [NO, 5, 0]]


def test_lanes_in_parts_are_added(network_of):
    first = [[None, "S", "T"], ["A", 1, 2], ["B", 3, None]]
    second = [[None, "T", "U"], ["C", 10, 20], ["A", 30, 40], ["B", 50, 60]]
    network = network_of({"Customers": CUSTOMERS, "One": first, "Two": second}, costs_range="One!A1:C3 + Two!A1:C4")
    assert network.whole("").cost[:, :, 0].tolist() == [[1, 32, 40], [3, NO, 60], [NO, 10, 20]]


def test_modes_and_whole_demand_where_sites_are_known_only_from_their_lanes(network_of):
    lanes = [
        ["S", "A", "Road", 5],
        ["S", "A", "Rail", 3],
        ["P", "B", "Van", 8],
        ["S", "C", "Sea", 4],
        ["S", "C", "Air", 4],
    ]
    sheets = {
        "Customers": CUSTOMERS,
        "Plants": [["Plant", "Fixed cost"], ["P", 1]],
        "Costs": [["Site", "Customer", "Mode", "Cost"], *lanes],
        "Inbound costs": [["Plant", "Site", "Cost"], ["P", "S", 1]],
    }
    network = network_of(sheets, cost_basis="whole demand")
    assert network.whole("").cost[:, :, 0].tolist() == [[3, NO], [NO, 4], [1, NO]]
    assert network.lanes.modes.of(*network.usable_lanes) == ["Rail", "Van", "Sea"]


def test_only_the_lanes_that_can_be_used_count_towards_a_list_of_them(monkeypatch):
    monkeypatch.setattr(stores, "MATRIX_CELLS", 10)
    sheets = {"Customers": [["Customer", "X", "Y"], *([f"c{k}", k, 0] for k in range(4))]}
    assert len(read(sheets, maximum_distance=1).network.usable_lanes[0]) == 10
    with pytest.raises(TooManyLanesError, match="That is 14 here, and the limit is 10"):
        _ = read(sheets, maximum_distance=2).network.usable_lanes
