"""DEA the plain way: a fresh programme over all the units, in HiGHS, for each score.

It takes exact figures alone. Unlike the product, it has no second stage for the slacks, and checks nothing.
"""

import time
from dataclasses import replace

import highspy
import numpy as np
from scipy import sparse

from benchmarks.peers.programme import Programme
from benchmarks.peers.solvers import in_highs
from benchmarks.run import Run


class FullProgrammes:
    def __init__(self, units, rivals):
        self.units, self.data = units, units.columns.favourable * units.columns.sign
        shared = np.vstack([self.data[rivals], units.trade_offs]).T
        if units.variable_returns:
            shared = np.vstack([shared, np.arange(shared.shape[1]) < len(rivals)])
        self.shared = np.vstack([shared, np.zeros(shared.shape[1])]) if units.kind == "slacks" else shared

    def solve(self, head, cost, rhs):
        """The optimum, or NaN; and the duals. The rows after the measures' are equalities."""
        matrix, rows = np.column_stack([*head, self.shared]), np.arange(len(rhs))
        costs = np.append(cost, np.zeros(self.shared.shape[1]))
        low, upper = np.where(rows < self.data.shape[1], -np.inf, rhs), np.full(len(costs), np.inf)
        model = in_highs(Programme(costs, upper, upper < 0, sparse.csc_array(matrix), low, rhs))
        model.setOptionValue("presolve", "off")  # which is faster here
        model.run()
        is_solved = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return model.getInfo().objective_function_value if is_solved else np.nan, model.getSolution().row_dual

    def score(self, row):
        units, columns, ones = self.units, self.units.columns, np.eye(len(self.shared))
        own = np.append(self.data[row], [1.0] if units.variable_returns else [])
        moving = np.append(self.data[row] * columns.moves, np.zeros(len(ones) - len(columns.moves)))
        if units.kind == "radial":
            return abs(self.solve([-moving], [-1 if units.output_oriented else 1], own - moving)[0])
        if units.kind == "directional":
            return -self.solve([abs(moving)], [-1], own)[0]
        inputs, outputs = (side / side.sum() for side in (columns.is_input, ~columns.is_input))
        slacks = (abs(own[k]) * ones[k] + part * ones[-1] for k, part in enumerate(outputs))
        return self.solve([np.append(-own, 1), *slacks], [1, *-inputs], ones[-1])[0]

    def ratings(self, row):
        """Of every unit by this one, with the aggressive aim."""
        is_input, own = self.units.columns.is_input, self.data[row]
        others = (abs(self.data).sum(axis=0) - abs(own)) / len(self.data)  # or the weights are as small as a tolerance
        held = np.where(is_input, self.score(row), 1) * own
        head = [-others * is_input, others * is_input, -held]
        weights = -np.array(self.solve(head, [1, -1, 0], others * ~is_input)[1])
        return abs(self.data) @ (weights * ~is_input) / (self.data @ (weights * is_input))


def full_lps(problem, limit):
    """The value is the sum of the figures that the problem asks for last: see `benchmarks.dea.total`."""
    start, figures = time.perf_counter(), []
    rows, figure = _figure(problem.units, problem.extras)
    while len(figures) < len(rows) and time.perf_counter() - start < limit:
        figures.append(figure(len(figures)))
    finished = len(figures) == len(rows)
    label = "" if finished else f"{len(figures):,} of {len(rows):,} units"
    return Run(time.perf_counter() - start, finished, float(np.nansum(figures)) if finished else None, label=label)


def _figure(units, extras):
    """The rows, and each one's figure. A second period has the units of the first, in the same order."""
    rows = units.cohorts[0]
    first = FullProgrammes(units, rows)
    if extras.cross_efficiency:
        return rows, lambda row: first.ratings(row).mean()
    if extras.scale_efficiency:
        variable = FullProgrammes(replace(units, variable_returns=True), rows)
        return rows, lambda row: first.score(row) / variable.score(row)
    if extras.super_efficiency:
        return rows, lambda row: FullProgrammes(units, np.delete(rows, row)).score(row)
    if units.periods:
        both = first, FullProgrammes(units, units.cohorts[1])
        return rows, lambda row: np.sqrt(np.prod([each.score(row + len(rows)) / each.score(row) for each in both]))
    return rows, first.score
