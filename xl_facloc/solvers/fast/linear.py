"""A network without capacities as a matrix for HiGHS: for one too small to be worth compiled code, and for the lanes
that the Lagrangian leaves of a large one. The linear relaxation is often whole, so it is tried first, and kept warm."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.model.evaluator import Evaluation
from xl_facloc.model.outcome import Found
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.arrays import FREE
from xl_facloc.solvers.fast.instance import SHUT, Instance, Lanes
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
        model = Submodel(instance, np.arange(instance.sites), instance.decisions.state == FREE, lanes)
        self._instance, self._gap, self._count_row = instance, gap, model.count_row
        self._matrix = model.matrix(np.arange(len(model.lanes.lot)), counted=True)

    @cached_property
    def _relaxation(self) -> highs.Relaxation:
        return highs.Relaxation(self._matrix)

    def cheapest(self, clock: Clock, start: Evaluation | None = None, count: int | None = None) -> Found:
        counts, rows = self._instance.with_count(count).arrays.counts, self._matrix.rows
        if counts.fewest[0] > counts.most[0]:
            return Found(None, np.inf)
        self._relaxation.limit(self._count_row, counts.fewest[0], counts.most[0])
        solution = self._relaxation.solve(clock)
        found = Found(start)  # it may use lanes that are not in the model, and be cheaper than any plan that is
        found = Found(self._plan(solution.values), min(solution.bound, found.cost)).merged(found)
        if found.settled(self._gap):
            return found
        lower, upper = rows.lower.copy(), rows.upper.copy()
        lower[self._count_row], upper[self._count_row] = counts.fewest[0], counts.most[0]
        matrix = replace(self._matrix, rows=replace(rows, lower=lower, upper=upper))
        hint = dict(enumerate(((self._instance.choice(found.best) != SHUT) * 1.0).tolist())) if found.best else None
        solution = highs.minimise(matrix, clock, self._gap, hint, lean=True)
        return found.merged(Found(self._plan(solution.values), min(solution.bound, found.cost)))

    def _plan(self, values: Floats | None) -> Evaluation | None:
        instance = self._instance
        if values is None or np.abs((opening := values[: instance.sites]) - opening.round()).max(initial=0) > 1e-5:
            return None
        return instance.routes.cheapest(instance.open_sites(opening > 0.5))
