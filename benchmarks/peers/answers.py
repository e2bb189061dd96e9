"""A general solver's answer to a problem: one solve of the textbook model, or one for each priority, count or rank."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np

from benchmarks.peers.solvers import Solver, in_highs
from benchmarks.peers.textbook import Textbook
from benchmarks.run import Run, finite, gap_of

_SLACK = 1e-9
"""The share by which a later priority may give up an earlier one, for rounding's sake."""


@dataclass(frozen=True)
class Step:
    """One solve. The value is infinite if there is no plan."""

    finished: bool
    value: float
    bound: float
    values: np.ndarray | None
    untimed: float

    @property
    def gap(self):
        return 0.0 if self.bound == math.inf else gap_of(finite(self.value), finite(self.bound))


@dataclass(frozen=True)
class Peer:
    solver: Solver
    strong: bool
    cores: int = 1

    @property
    def label(self):
        return f"{self.solver.name}, {'strong' if self.strong else 'weak'}"

    def __call__(self, problem, limit):
        """The value is the least cost; with goals, the last priority's shortfall."""
        start = time.perf_counter()
        steps, wanted = self.steps(problem, start + limit)
        seconds = time.perf_counter() - start - sum(step.untimed for step in steps)
        finished, label = sum(step.finished for step in steps), self.label
        if wanted > 1 and finished < wanted:
            label += f", {finished} of {wanted} solves"
        counted = steps[wanted - 1 :] if problem.goals else steps
        value = min((step.value for step in counted), default=math.inf)
        bound = min(step.bound for step in counted) if len(steps) == wanted else -math.inf
        worst = max(step.gap for step in steps) if len(steps) == wanted else math.inf
        return Run(seconds, finished == wanted, finite(value), finite(bound), label, worst_gap=worst)

    def steps(self, problem, end):
        """The solves up to the first that does not finish, and how many the whole answer takes."""

        def solve(programme, start=None):
            nonlocal end
            began = time.perf_counter()
            found = self.solver.minimise(programme, problem.gap, end, start, self.cores)
            untimed = 0 if found.seconds is None else time.perf_counter() - began - found.seconds
            end += untimed
            value = math.inf if found.values is None else float(programme.cost @ found.values)
            return Step(found.finished, value, found.bound, found.values, untimed)

        model = Textbook(problem.network, self.strong, self.solver.whole)
        if problem.goals:
            wanted, solves = len({goal.priority for goal in problem.goals}), _priorities(model, problem.goals, solve)
        elif problem.model == "cost-curve":
            counts = range(max(1, problem.network.site_range.start), problem.network.site_range.stop)
            wanted, solves = len(counts), _curve(model, counts, solve)
        else:
            wanted = problem.extras.alternatives
            solves = _ranks(model, wanted, solve)
        steps = []
        for step in solves:
            steps.append(step)
            if not step.finished:
                return steps, wanted
        return steps, len(steps)


def _priorities(model, goals, solve):
    """Each priority starts from the plan of the one before, and holds what that reached."""
    shortfalls = [(goal, model.shortfall(goal)) for goal in goals]
    programme, start = model.programme(), None
    for priority in sorted({goal.priority for goal in goals}):
        cost = sum(goal.weight * model.vector(terms) for goal, terms in shortfalls if goal.priority == priority)
        yield (step := solve(replace(programme, cost=cost), start))
        if step.values is None:
            return
        programme, start = programme.with_row(-np.inf, step.value * (1 + _SLACK), cost), step.values


def _curve(model, counts, solve):
    if model.network.storage is not None:
        raise ValueError("The textbook curve has no storage bands.")
    programme, count = model.programme(), model.vector([(model.open, 1)])
    for each in counts:
        yield solve(programme.with_row(each, each, count))


def _ranks(model, wanted, solve):
    """The best plan, and then the best whose open sites differ from those of every plan before."""
    programme = model.programme()
    for _ in range(wanted):
        yield (step := solve(programme))
        if step.values is None:
            return
        is_open = step.values[model.open] > 0.5
        programme = programme.with_row(1 - is_open.sum(), np.inf, model.vector([(model.open, 1 - 2 * is_open)]))


def lp_bound(network):
    """The weak model's linear relaxation."""
    programme = Textbook(network, strong=False).programme()
    model = in_highs(replace(programme, integer=np.zeros_like(programme.integer)))
    model.run()
    return model.getInfo().objective_function_value
