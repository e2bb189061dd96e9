"""Calls each piece of compiled code once, which loads it or else compiles it."""

from dataclasses import replace

import numpy as np

from xl_facloc.model.facilities import Candidates
from xl_facloc.model.freight.lanes import Lanes
from xl_facloc.model.freight.stores import Matrix
from xl_facloc.model.network import Network, Rules
from xl_facloc.solvers.aim import Aim
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.prepare import prepare
from xl_facloc.solvers.fast.search import Search


def warm_up() -> None:
    """Solves one small network without capacities, and with capacities that would split a customer."""
    clock, one, costs = Clock.start(np.inf), np.ones(1), Lanes(Matrix(np.array([[0.0, 1], [0, 2], [0, 3]])[:, :, None]))
    for capacity in np.inf, 2.5:
        sites = replace(Candidates.free(("A", "B")), fixed_cost=np.ones(2), capacity=np.full(2, capacity))
        network = Network(
            ("a", "b", "c"), (), np.ones((3, 1)), one, one, sites, Candidates.free(()), costs, np.zeros((2, 0, 1)),
            rules=Rules(single_sourcing=True),
        )  # fmt: skip
        Search(prepare(network, Aim(), clock), 0).advance(clock)
