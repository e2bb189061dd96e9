"""Libraries made for one model. Each is handed arrays."""

import time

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
