"""Libraries made for one model, and the plain way to score DEA units. Each is handed arrays."""

import time

import numpy as np
from scipy import sparse

from benchmarks.peers.programme import Programme
from benchmarks.peers.solvers import in_highs
from benchmarks.peers.textbook import lane_arrays
from benchmarks.run import Run


def spopt(network, limit):
    import pulp
    from spopt.locate import PMedian

    (cost, _), start = lane_arrays(network), time.perf_counter()
    model = PMedian.from_cost_matrix(cost[:, :, 0], network.demand[:, 0], network.rules.max_sites)
    model.solve(pulp.HiGHS(msg=False, gapRel=1e-4, timeLimit=limit), results=False)
    finished = model.problem.sol_status == pulp.LpSolutionOptimal
    return Run(time.perf_counter() - start, finished, model.problem.objective.value())


def pyfrontier(inputs, outputs):
    """The value is the sum of the scores."""
    from Pyfrontier.frontier_model import EnvelopDEA

    start, model = time.perf_counter(), EnvelopDEA("CRS", "in")
    model.fit(inputs, outputs)
    return Run(time.perf_counter() - start, True, sum(result.score for result in model.result))


def full_lps(inputs, outputs, limit):
    """A fresh envelopment programme over all the units, for each unit."""
    start, scores, (units, m) = time.perf_counter(), [], inputs.shape
    data, cost = np.hstack([inputs, -outputs]).T, np.append(1.0, np.zeros(units))
    while len(scores) < units and time.perf_counter() - start < limit:
        own, is_input = data[:, len(scores)], np.arange(len(data)) < m
        matrix, high = np.column_stack([-own * is_input, data]), own * ~is_input
        upper, low = np.full(units + 1, np.inf), np.full(len(data), -np.inf)
        model = in_highs(Programme(cost, upper, cost < 0, sparse.csc_array(matrix), low, high))
        model.run()
        scores.append(model.getInfo().objective_function_value)
    finished = len(scores) == units
    label = "" if finished else f"{len(scores):,} of {units:,} units"
    return Run(time.perf_counter() - start, finished, sum(scores) if finished else None, label=label)
