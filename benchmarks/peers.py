"""The tools that the product is measured against. Each is handed arrays, and builds its own model."""

import math
import time
from dataclasses import dataclass

import highspy
import numpy as np
from scipy import sparse


@dataclass
class Run:
    seconds: float
    finished: bool
    value: float | None = None
    bound: float | None = None
    label: str = ""
    megabytes: float = 0

    @property
    def gap(self):
        return math.inf if self.value is None or self.bound is None else (self.value - self.bound) / abs(self.value)


def _loaded(cost, upper, integer, matrix, low, high):
    highs, matrix = highspy.Highs(), sparse.csc_array(matrix)
    highs.setOptionValue("output_flag", False)
    highs.passModel(
        matrix.shape[1], matrix.shape[0], matrix.nnz, 1, 1, 0.0, cost, np.zeros(len(cost)), upper, low, high,
        matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data, integer.astype(np.int32),
    )  # fmt: skip
    return highs


def textbook_model(network, strong, count=None, relaxed=False):
    """The columns are shares of demand, supplies from plants, and openings.

    The weak model ties flows to openings by the capacities alone. The strong one also bounds each flow by its
    opening, and asks for enough open capacity in all.
    """
    (customers, products), sites, plants = network.demand.shape, network.sites, network.plants
    m, n, rules, wanted = len(sites), len(plants), network.rules, network.demand.sum(axis=0)
    i, j, p = (axis.ravel() for axis in np.indices((customers, m, products)))
    to, k, q = (axis.ravel() for axis in np.indices((m, n, products)))
    x, y = np.arange(len(i)), len(i) + np.arange(len(k))
    z, w = len(i) + len(k) + np.arange(m), len(i) + len(k) + m + np.arange(n)
    quantity, blocks, lows, highs = network.demand[i, p], [], [], []

    def rows(number, low, high, *terms):
        parts = [np.broadcast_arrays(*term) for term in terms]
        row, column, value = (np.concatenate(each) for each in zip(*parts, strict=True))
        blocks.append(sparse.coo_array((value.astype(float), (row, column)), (number, len(x) + len(y) + m + n)))
        lows.append(np.full(number, float(low)))
        highs.append(np.full(number, float(high)))

    room = np.minimum(sites.capacity, wanted @ network.space)
    rows(customers * products, 1, 1, (i * products + p, x, 1))
    rows(m, -np.inf, 0, (j, x, quantity * network.space[p]), (np.arange(m), z, -room))
    most = m if rules.max_sites is None else rules.max_sites
    rows(1, *((rules.min_sites, most) if count is None else (count, count)), (0, z, 1))
    if strong:
        rows(len(x), -np.inf, 0, (x, x, 1), (x, z[j], -1))
        rows(1, wanted @ network.space, np.inf, (0, z, room))
    if n:
        rows(m * products, 0, 0, (j * products + p, x, quantity), (to * products + q, y, -1))
        rows(n, -np.inf, 0, (k, y, network.plant_usage[q]), (np.arange(n), w, -plants.capacity))
        rows(1, 0, rules.max_plants or n, (0, w, 1))
    if n and strong:
        limit = np.minimum(wanted[q], room[to] / network.space[q])
        rows(len(y), -np.inf, 0, (y - len(x), y, 1), (y - len(x), w[k], -limit))
        rows(1, wanted @ network.plant_usage, np.inf, (0, w, plants.capacity))
    parts = network.lane_cost[i, j, p] * quantity, network.inbound_cost[to, k, q], sites.fixed_cost, plants.fixed_cost
    cost, upper = np.concatenate(parts), np.concatenate([np.ones(len(x)), np.full(len(y), np.inf), np.ones(m + n)])
    integer = (np.arange(len(cost)) >= z[0]) & (not relaxed)
    return _loaded(cost, upper, integer, sparse.vstack(blocks), np.concatenate(lows), np.concatenate(highs))


def highs(network, strong, limit, counts=(None,)):
    """One solve for each of the counts, at the product's own gap. The value and the bound are the last solve's."""
    start, done = time.perf_counter(), 0
    for count in counts:
        model = textbook_model(network, strong, count)
        model.setOptionValue("time_limit", max(limit - (time.perf_counter() - start), 0.01))
        model.setOptionValue("mip_rel_gap", 1e-4)
        model.run()
        if model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            break
        done += 1
    info, label = model.getInfo(), "strong" if strong else "weak"
    label += f", {done} of {len(counts)} points" if 1 < len(counts) > done else ""
    value, bound = (
        each if math.isfinite(each) else None for each in (info.objective_function_value, info.mip_dual_bound)
    )
    return Run(time.perf_counter() - start, done == len(counts), value, bound, label)


def lp_bound(network):
    """The weak model's linear relaxation."""
    model = textbook_model(network, strong=False, relaxed=True)
    model.run()
    return model.getInfo().objective_function_value


def spopt(network, limit):
    import pulp
    from spopt.locate import PMedian

    start = time.perf_counter()
    model = PMedian.from_cost_matrix(network.lane_cost[:, :, 0], network.demand[:, 0], network.rules.max_sites)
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
        model = _loaded(cost, np.full(units + 1, np.inf), cost < 0, matrix, np.full(len(data), -np.inf), high)
        model.run()
        scores.append(model.getInfo().objective_function_value)
    finished = len(scores) == units
    label = "" if finished else f"{len(scores):,} of {units:,} units"
    return Run(time.perf_counter() - start, finished, sum(scores) if finished else None, label=label)
