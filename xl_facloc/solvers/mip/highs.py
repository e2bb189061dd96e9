"""Runs HiGHS on a sparse matrix, and reports only what it proved."""

import math
import threading
from dataclasses import replace
from typing import Any

import highspy
import numpy as np

from xl_facloc.errors import VerificationError
from xl_facloc.model.arrays import Floats
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.mip.matrix import NOTHING, Matrix, Rows, Solution
from xl_facloc.wording import figure

_Status = highspy.HighsModelStatus
_NO_PLAN = (_Status.kInfeasible, _Status.kUnboundedOrInfeasible)  # every model here is bounded
_STOPPED = (_Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit)

_SMALL = 20_000
"""HiGHS reads the clock often enough on a model with fewer entries than this."""
_STRICT = {"mip_feasibility_tolerance": 1e-9, "primal_feasibility_tolerance": 1e-9}
_LEAN = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
}


def new_highs() -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    return highs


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
    """Solves the model. `strict` tightens the tolerances, which is slower, for models on a knife's edge. `lean` goes
    without the heuristics, where there are so few decisions that branching is quicker.

    `nodes` limits the branch and bound, and unlike the clock gives the same answer every time. Only plans cheaper than
    `cutoff` are wanted: if there is none, the bound is the cutoff.
    """
    options: dict[str, Any] = {"mip_rel_gap": 0.99 * gap, "mip_abs_gap": 0.0}
    options |= (_STRICT if strict else {}) | (_LEAN if lean and matrix.integer.sum() <= 60 else {})
    options |= {} if nodes is None else {"mip_max_nodes": nodes}
    if clock.expired:
        return NOTHING
    started = clock.now
    found = _Model(matrix, options, cutoff).solve(clock, start).below(cutoff)
    return polished(matrix, found, clock.left + max(0.4, 0.03 * (clock.now - started))).below(cutoff)


def polished(matrix: Matrix, found: Solution, seconds: float) -> Solution:
    """A solver takes 0.000001 for zero, and a site that is open by that much can still carry goods. So the flows are
    solved again with the whole numbers rounded."""
    if found.values is None or not matrix.integer.any():
        return found
    exact = _Model(matrix.with_integers_at(found.values), _STRICT).solve(Clock.start(seconds))
    return found if exact.bound < exact.objective or exact.values is None else replace(exact, bound=found.bound)


class _Model:
    """A matrix in HiGHS."""

    def __init__(self, matrix: Matrix, options: dict[str, Any], cutoff: float = math.inf) -> None:
        self.highs, self.scale, self.factor = _loaded(matrix)
        self._whole, self._large = bool(matrix.integer.any()), len(matrix.rows.value) >= _SMALL
        self._latest, self._abandoned = NOTHING, False
        for name, value in options.items():
            self.highs.setOptionValue(name, value)
        if self._whole:
            self.highs.setOptionValue("objective_bound", cutoff * self.scale)

    def solve(self, clock: Clock, start: dict[int, float] | None = None) -> Solution:
        highs = self.highs
        if clock.expired or self._abandoned:
            return NOTHING
        highs.setOptionValue("time_limit", highs.getRunTime() + clock.left)
        if start:
            highs.setSolution(len(start), np.array(list(start), dtype=np.int32), np.array(list(start.values())))

        def watch(event: Any) -> None:
            best, bound = event.data_out.mip_primal_bound / self.scale, event.data_out.mip_dual_bound / self.scale
            if math.isfinite(best) and math.isfinite(bound) and not clock.expired:
                clock.tell(f"best {figure(best)}, bound {figure(bound)}")
                self._latest = replace(self._latest, bound=bound)
            event.interrupt(clock.expired)

        def keep(event: Any) -> None:
            objective = event.data_out.objective_function_value / self.scale
            self._latest = Solution(np.array(event.data_out.mip_solution), objective, self._latest.bound)

        if self._whole:
            highs.cbMipInterrupt.subscribe(watch)
        if not self._large:
            highs.run()
            return self._solution()
        highs.cbMipImprovingSolution.subscribe(keep)
        return self._solution() if self._ran_aside(clock) else self._latest

    def _ran_aside(self, clock: Clock) -> bool:
        """HiGHS can go many seconds without a look at the clock. Then it is left to stop in its own time."""

        def run() -> None:
            self.highs.run()
            highspy.Highs.resetGlobalScheduler(False)

        worker = threading.Thread(target=run, name="HiGHS")
        worker.start()
        while worker.is_alive() and not clock.expired:
            worker.join(0.05)
        worker.join(0.2)
        if worker.is_alive():
            self._abandoned = True
            self.highs.setOptionValue("time_limit", 0.0)
        return not self._abandoned

    def _solution(self) -> Solution:
        highs, scale = self.highs, self.scale
        status, info = highs.getModelStatus(), highs.getInfo()
        if status in _NO_PLAN:
            return Solution(None, math.inf, math.inf)
        if status != _Status.kOptimal and status not in _STOPPED:
            raise VerificationError(f"HiGHS stopped with the status '{highs.modelStatusToString(status)}'.")
        objective = info.objective_function_value / scale
        if self._whole:
            bound = info.mip_dual_bound / scale if info.mip_node_count >= 0 else -math.inf
        else:
            bound = objective if status == _Status.kOptimal else -math.inf
        if status != _Status.kOptimal and info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return Solution(None, math.inf, bound if bound < math.inf else -math.inf)
        solution = highs.getSolution()
        duals = np.array(solution.row_dual) * self.factor / scale if solution.dual_valid else None
        return Solution(np.array(solution.col_value), objective, bound, duals)


class Relaxation(_Model):
    """A model without its whole numbers. After a change, it is solved from where the last solve ended."""

    def __init__(self, matrix: Matrix) -> None:
        super().__init__(replace(matrix, integer=np.zeros_like(matrix.integer)), {"presolve": "off"})

    def limit(self, row: int, lower: float, upper: float) -> None:
        if not self._abandoned:
            self.highs.changeRowBounds(row, lower * self.factor[row], upper * self.factor[row])

    def add(self, rows: Rows) -> None:
        """The entries must be in order of row, and of moderate size."""
        starts = np.searchsorted(rows.row, np.arange(len(rows))).astype(np.int32)
        self.highs.addRows(
            len(rows), rows.lower, rows.upper, len(rows.value), starts, rows.column.astype(np.int32), rows.value
        )
        self.factor = np.append(self.factor, np.ones(len(rows)))

    def tableau_row(self, column: int) -> Floats:
        """The multiples of the rows whose sum has this basic column in it, and no other basic one."""
        highs: Any = self.highs  # its type stubs lack these two methods
        position = int(np.flatnonzero(np.array(highs.getBasicVariables()[1]) == column)[0])
        return np.asarray(highs.getBasisInverseRow(position)[1] * self.factor)


def _loaded(matrix: Matrix) -> tuple[highspy.Highs, float, Floats]:
    """HiGHS holding the model, and the factors on its objective and on its rows.

    Its tolerances are absolute, so the objective and the rows are first brought to a moderate size. The factors are
    powers of two, which lose no digits.
    """
    rows, sizes = matrix.rows, np.abs(matrix.cost[matrix.cost != 0])
    typical = float(np.median(sizes)) if len(sizes) else 1.0
    scale = 1.0 if 1 <= typical <= 1e5 else 2.0 ** round(math.log2(1000 / typical))
    largest = np.zeros(len(rows))
    np.maximum.at(largest, rows.row, np.abs(rows.value))
    factor = np.where(np.isin(largest, (0, 1)), 1, 2 ** np.round(np.log2(1024 / np.where(largest, largest, 1))))
    return holding(matrix, scale, factor), scale, factor


def holding(matrix: Matrix, scale: float, factor: Floats) -> highspy.Highs:
    rows, highs = matrix.rows, new_highs()
    order = np.argsort(rows.row, kind="stable")
    highs.setOptionValue("infinite_cost", math.inf)
    status = highs.passModel(
        len(matrix.cost),
        len(rows),
        len(order),
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        matrix.offset * scale,
        matrix.cost * scale,
        matrix.lower,
        matrix.upper,
        rows.lower * factor,
        rows.upper * factor,
        np.searchsorted(rows.row[order], np.arange(len(rows))).astype(np.int32),
        rows.column[order].astype(np.int32),
        (rows.value * factor[rows.row])[order],
        matrix.integer.astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise VerificationError("HiGHS did not accept the model.")
    return highs
