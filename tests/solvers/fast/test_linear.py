"""HiGHS on the lanes that the Lagrangian leaves of a network without capacities."""

import numpy as np

from benchmarks.instances import location
from tests.support import read
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.linear import Linear
from xl_facloc.solvers.fast.prepare import prepare
from xl_facloc.solvers.measure import Aim


def test_a_start_that_is_cheaper_than_the_lanes_left_is_the_optimum():
    clock, network = Clock.start(60), read(location([1, 1], np.array([[1, 2], [1, 2]]), [5, 5])).network
    instance = prepare(network, Aim(), clock)
    lanes, start = instance.lanes_from(np.arange(2)), instance.routes.cheapest(np.array([True, False]))
    found = Linear(instance, 0, lanes.taken(lanes.site == 1)).cheapest(clock, start)
    assert (found.cost, found.bound) == (7, 7)
