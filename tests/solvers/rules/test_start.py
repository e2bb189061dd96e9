"""Between a plan and the model's values, whatever the rules."""

import numpy as np
import pytest
from pytest import approx

from tests.support import read
from tests.support.oracles.cases import random_case
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.explain.obstacles import obstacles
from xl_facloc.solvers.mip import highs
from xl_facloc.solvers.mip.solver import Mip


@pytest.mark.parametrize(("types", "bands"), [(0, 0), (0, 2), (2, 0), (2, 2)])
def test_a_start_settles_every_whole_number_and_leads_back_to_a_plan_of_the_same_cost(types, bands):
    tried = 0
    for seed in range(20):
        network, clock = read(random_case(seed, types=types, bands=bands).sheets()).network, Clock.start(60)
        mip = Mip(network, clock, 0)
        if obstacles(network) or (best := mip.cheapest(clock).best) is None:
            continue
        tried += 1
        model, start = mip.model, mip.model.start(best.plan)
        matrix = model.programme.matrix(model.total_cost)
        assert sorted(start) == np.flatnonzero(matrix.integer).tolist(), seed

        values = np.zeros(len(matrix.cost))
        values[list(start)] = list(start.values())
        values = highs.minimise(matrix.with_integers_at(values), clock, 0, strict=True).values
        again = Evaluation(network, model.plan(values))
        assert again.violations == (), seed
        assert again.costs.total == approx(best.costs.total), seed
        parts = map(model.programme.matrix, (model.fixed_cost, model.transport_cost, model.operating_cost))
        costs = again.costs
        expected = costs.fixed, costs.transport, costs.total - costs.fixed - costs.transport
        assert [part.cost @ values + part.offset for part in parts] == approx(expected, abs=1e-6), seed
    assert tried >= 10
