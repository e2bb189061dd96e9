"""Minimises a matrix with HiGHS, and reports only what it proved about the whole of that matrix."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from xl_facloc.errors import VerificationError
from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.mip.matrix import NOTHING, Matrix, Rows, Solution
from xl_facloc.solvers.mip.scaling import Scaling
from xl_facloc.solvers.mip.session import Session

_STRICT = {"mip_feasibility_tolerance": 1e-9, "primal_feasibility_tolerance": 1e-9}
_LEAN = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
}
_FEW_DECISIONS = 60
_MOST_SCALINGS = 10
_COMPLETION_NODES = 500
_POLISH_SECONDS, _POLISH_SHARE = 0.4, 0.03
"""A plan may be polished after the time is up: for these seconds, or for this share of the time that it took."""


def minimise(
    matrix: Matrix,
    clock: Clock,
    gap: float,
    start: dict[int, float] | None = None,
    strict: bool = False,
    lean: bool = False,
    *,
    nodes: int | None = None,
    cutoff: float = math.inf,
) -> Solution:
    """Solves the model, from a `start` that gives some or all of its columns. `strict` tightens the tolerances, which
    is slower, for models on a knife's edge. `lean` goes without the heuristics, where there are so few decisions that
    branching is quicker.

    `nodes` limits the branch and bound, and unlike the clock gives the same answer every time. Only plans cheaper than
    `cutoff` are wanted: if there is none, the bound is the cutoff.
    """
    if clock.expired:
        return NOTHING
    options: dict[str, Any] = {"mip_rel_gap": 0.99 * gap, "mip_abs_gap": 0.0}
    options |= (_STRICT if strict else {}) | (_LEAN if lean and matrix.integer.sum() <= _FEW_DECISIONS else {})
    options |= {} if nodes is None else {"mip_max_nodes": nodes}
    started, scaling, known = clock.now, Scaling(matrix, cutoff), NOTHING

    def completed(columns: Ints, values: Floats) -> Solution:
        """HiGHS would complete a start itself, but meanwhile report the bounds of that narrower search as its own."""
        rest, quiet = matrix.with_columns_at(columns, values), clock.share(0.5).quiet
        effort = _COMPLETION_NODES if nodes is None else min(nodes, _COMPLETION_NODES)
        whole = _if_possible(rest, quiet, gap, strict or not rest.integer.any(), lean, effort).values
        return NOTHING if whole is None else Solution(whole, matrix.objective(whole), -math.inf)

    def polish(found: Solution) -> Solution | None:
        if found.objective >= cutoff:
            return None
        return polished(matrix, found, clock.left + max(_POLISH_SECONDS, _POLISH_SHARE * (clock.now - started)))

    if start and matrix.integer.any():
        columns, values = np.array(list(start)), np.array(list(start.values()), dtype=float)
        values = np.where(matrix.integer[columns], values.round(), values)
        allowed = (matrix.lower[columns] <= values) & (values <= matrix.upper[columns])
        known = completed(columns[allowed], values[allowed])
    found = _rescaling(scaling, clock, gap, lambda each, best: Session(each, options).solve(clock, best), polish, known)
    if found.values is not None and found.objective < cutoff and scaling.pays_a_capped_cost(found.values):
        # Beside a big-M cost that cannot be avoided, any plan for the rest is within the gap. Make it a good one.
        big_m = np.flatnonzero(scaling.capped)
        found = found.merged(replace(completed(big_m, found.values[big_m]), duals=found.duals))
    return found.below(cutoff)


def polished(matrix: Matrix, found: Solution, seconds: float) -> Solution | None:
    """A solver takes 0.000001 for zero, and a site that is open by that much can still carry goods. So the flows are
    solved again with the whole numbers rounded. None if there is nothing to round, or that leaves no solution."""
    if found.values is None or not matrix.integer.any():
        return None
    exact = _if_possible(matrix.with_integers_at(found.values), Clock.start(seconds), 0, strict=True)
    return replace(exact, bound=found.bound) if math.isfinite(exact.bound) and exact.values is not None else None


def _if_possible(
    matrix: Matrix, clock: Clock, gap: float, strict: bool, lean: bool = False, nodes: int | None = None
) -> Solution:
    """For a step that the answer can do without."""
    try:
        return minimise(matrix, clock, gap, strict=strict, lean=lean, nodes=nodes)
    except VerificationError:
        return NOTHING


def _rescaling(
    scaling: Scaling,
    clock: Clock,
    gap: float,
    solve: Callable[[Scaling, Floats | None], Solution],
    polish: Callable[[Solution], Solution | None] = lambda _: None,
    best: Solution = NOTHING,
) -> Solution:
    """Solves, from the best values so far, until the scaling suits the solution."""
    for _ in range(_MOST_SCALINGS):
        try:
            found = solve(scaling, best.values)
        except VerificationError:
            if best.values is None:
                raise
            break
        if found.values is not None and scaling.breaks_a_row(found.values):
            best = best.merged(polish(found) or replace(NOTHING, bound=found.bound))
        else:
            best = best.merged(polish(found) or found)
            if best.is_within(gap):
                break
        if clock.expired or found.bound >= scaling.cutoff or (refitted := scaling.refitted(found)) is None:
            break
        scaling = refitted
    return best


class Relaxation:
    """A model without its whole numbers. After a change, it is solved from where the last solve ended."""

    def __init__(self, matrix: Matrix) -> None:
        self._session = self._loaded(Scaling(replace(matrix, integer=np.zeros_like(matrix.integer)), wide=()))

    def solve(self, clock: Clock) -> Solution:
        def solve(scaling: Scaling, _: Floats | None) -> Solution:
            if scaling is not self._session.scaling:
                self._session = self._loaded(scaling)
            return self._session.solve(clock)

        return _rescaling(self._session.scaling, clock, 0, solve)

    def limit(self, row: int, lower: float, upper: float) -> None:
        scaling, rows = self._session.scaling, self._session.scaling.matrix.rows
        rows = replace(rows, lower=rows.lower.copy(), upper=rows.upper.copy())
        rows.lower[row], rows.upper[row] = lower, upper
        scaling.matrix = replace(scaling.matrix, rows=rows)
        if not self._session.abandoned:
            self._session.highs.changeRowBounds(row, lower * scaling.row_factor[row], upper * scaling.row_factor[row])

    def add(self, rows: Rows) -> None:
        """The entries must be in order of row, and of moderate size."""
        scaling, starts = self._session.scaling, np.searchsorted(rows.row, np.arange(len(rows))).astype(np.int32)
        self._session.highs.addRows(
            len(rows), rows.lower, rows.upper, len(rows.value), starts, rows.column.astype(np.int32), rows.value
        )
        scaling.matrix = replace(scaling.matrix, rows=scaling.matrix.rows + rows)
        scaling.row_factor = np.append(scaling.row_factor, np.ones(len(rows)))

    def tableau_row(self, column: int) -> Floats:
        """The multiples of the rows whose sum has this basic column in it, and no other basic one."""
        highs: Any = self._session.highs  # its type stubs lack these two methods
        position = int(np.flatnonzero(np.array(highs.getBasicVariables()[1]) == column)[0])
        return np.asarray(highs.getBasisInverseRow(position)[1] * self._session.scaling.row_factor)

    @staticmethod
    def _loaded(scaling: Scaling) -> Session:
        return Session(scaling, {"presolve": "off"})
