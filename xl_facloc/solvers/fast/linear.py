"""A network without capacities as a matrix for HiGHS: for one too small to be worth compiled code, and for the lanes
that the Lagrangian leaves of a large one. The linear relaxation is often whole, so it is tried first, and kept warm.

The range of throughput that a size has is left out, which keeps the matrix small. Where costs are concave in size, as
they usually are, a site takes the size that holds its throughput all the same. Otherwise this gives only a bound.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.outcome import Found
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.arrays import OPEN
from xl_facloc.solvers.fast.instance import Instance, Lanes
from xl_facloc.solvers.fast.submodel import Submodel
from xl_facloc.solvers.mip import highs


def promising_lanes(instance: Instance, prices: Floats, if_open: Floats, cost: float) -> Lanes:
    """The lanes that a plan of at most this cost could use, given the bound if each site opens at these prices."""
    room = cost - if_open + 1e-9 * (abs(cost) + abs(instance.constant))
    sites = np.flatnonzero(room >= 0)
    lanes = instance.lanes_from(sites)
    lanes = lanes._replace(site=sites[lanes.site])
    return lanes.taken(lanes.cost <= prices[lanes.lot] + room[lanes.site])


class Linear:
    def __init__(self, instance: Instance, gap: float, lanes: Lanes | None = None) -> None:
        options, state = instance.arrays.options, instance.decisions.state
        options = options._replace(floor=0 * options.floor, ceiling=options.ceiling + np.inf)
        self._instance = replace(instance, arrays=instance.arrays._replace(options=options, capacitated=False))
        free = ((state != OPEN) | (np.diff(options.first) > 1))[instance.place]
        self._gap, self._model = gap, Submodel(self._instance, np.arange(len(free)), free, lanes)
        self._matrix = self._model.matrix(np.arange(len(self._model.lanes.lot)), counted=True)

    @cached_property
    def _relaxation(self) -> highs.Relaxation:
        return highs.Relaxation(self._matrix)

    def cheapest(self, clock: Clock, start: Evaluation | None = None, count: int | None = None) -> Found:
        counts, rows = self._instance.with_count(count).arrays.counts, self._matrix.rows
        if counts.fewest[0] > counts.most[0]:
            return Found(None, np.inf)
        self._relaxation.limit(self._model.count_row, counts.fewest[0], counts.most[0])
        solution = self._relaxation.solve(clock)
        found = Found(start)  # it may use lanes that are not in the model, and be cheaper than any plan that is
        found = Found(self._plan(solution.values), min(solution.bound, found.cost)).merged(found)
        if found.settled(self._gap):
            return found
        lower, upper = rows.lower.copy(), rows.upper.copy()
        lower[self._model.count_row], upper[self._model.count_row] = counts.fewest[0], counts.most[0]
        matrix = replace(self._matrix, rows=replace(rows, lower=lower, upper=upper))
        hint = None if found.best is None else self._hint(found.best)
        solution = highs.minimise(matrix, clock, self._gap, hint, lean=True)
        return found.merged(Found(self._plan(solution.values), min(solution.bound, found.cost)))

    def _hint(self, plan: Evaluation) -> dict[int, float]:
        return dict(enumerate(self._instance.decided(self._instance.choice(plan)).allowed.astype(float).tolist()))

    def _plan(self, values: Floats | None) -> Evaluation | None:
        instance, model = self._instance, self._model
        if values is None or np.abs((opening := values[: len(model.free)]) - opening.round()).max(initial=0) > 1e-5:
            return None
        if len(opening) == instance.sites:
            plan = instance.routes.cheapest(instance.open_sites(opening > 0.5))
        else:
            plan = model.by_cheapest_lanes(opening > 0.5)
        return None if plan is None or plan.violations else plan
