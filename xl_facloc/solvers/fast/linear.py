"""A network without capacities as a matrix for HiGHS: for one too small to be worth compiled code, and for the lanes
that the Lagrangian leaves of a large one. The linear relaxation is often whole, so it is tried first, and kept warm."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from xl_facloc.model.arrays import Bools, Floats
from xl_facloc.model.evaluator import Evaluation
from xl_facloc.model.outcome import Found
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.instance import OPEN, Instance
from xl_facloc.solvers.mip import highs
from xl_facloc.solvers.mip.matrix import Matrix, Rows


class Linear:
    def __init__(self, instance: Instance, gap: float, lanes: Bools | None = None) -> None:
        """The columns are the openings and then the lanes. The first row counts the openings."""
        self._instance, self._gap, arrays, sites = instance, gap, instance.arrays, instance.sites
        site, lot = np.nonzero(np.isfinite(arrays.cost) if lanes is None else lanes)
        lane, ones, lots = np.arange(len(site)), np.ones(len(site)), len(arrays.size)
        counts = arrays.fewest[:1].astype(float), arrays.most[:1].astype(float)
        rows = Rows(np.zeros(sites, dtype=np.int64), np.arange(sites), np.ones(sites), *counts)
        rows += Rows(lot, sites + lane, ones, np.ones(lots), np.ones(lots))
        rows += Rows(np.tile(lane, 2), np.append(sites + lane, site), np.append(ones, -ones), -np.inf * ones, 0 * ones)
        cost, lower = np.append(arrays.fixed, arrays.cost[site, lot]), np.append(instance.state == OPEN, 0 * ones)
        self._matrix = Matrix(cost, instance.constant, lower, np.ones(len(cost)), np.arange(len(cost)) < sites, rows)

    @cached_property
    def _relaxation(self) -> highs.Relaxation:
        return highs.Relaxation(self._matrix)

    def cheapest(self, clock: Clock, start: Evaluation | None = None, count: int | None = None) -> Found:
        arrays, rows = self._instance.with_count(count).arrays, self._matrix.rows
        if arrays.fewest[0] > arrays.most[0]:
            return Found(None, np.inf)
        self._relaxation.limit(0, arrays.fewest[0], arrays.most[0])
        solution = self._relaxation.solve(clock)
        found = Found(self._plan(solution.values), solution.bound).merged(Found(start))
        if found.settled(self._gap):
            return found
        lower, upper = np.append(arrays.fewest[0], rows.lower[1:]), np.append(arrays.most[0], rows.upper[1:])
        matrix = replace(self._matrix, rows=replace(rows, lower=lower, upper=upper))
        hint = dict(enumerate((self._instance.places(found.best.plan) * 1.0).tolist())) if found.best else None
        solution = highs.minimise(matrix, clock, self._gap, hint, lean=True)
        return found.merged(Found(self._plan(solution.values), solution.bound))

    def _plan(self, values: Floats | None) -> Evaluation | None:
        instance = self._instance
        if values is None or np.abs((opening := values[: instance.sites]) - opening.round()).max(initial=0) > 1e-5:
            return None
        return instance.routes.cheapest(instance.open_sites(opening > 0.5))
