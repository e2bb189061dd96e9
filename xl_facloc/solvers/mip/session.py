"""One scaled matrix in HiGHS: running it within the clock, and reading what its status means."""

import math
import threading
from dataclasses import replace
from typing import Any

import highspy
import numpy as np

from xl_facloc.errors import VerificationError
from xl_facloc.model.arrays import Floats
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.mip.matrix import NOTHING, Matrix, Solution
from xl_facloc.solvers.mip.scaling import Scaling

_Status = highspy.HighsModelStatus
_NO_PLAN = (_Status.kInfeasible, _Status.kUnboundedOrInfeasible)  # every model here is bounded
_STOPPED = (_Status.kTimeLimit, _Status.kInterrupt, _Status.kSolutionLimit)

_SMALL = 20_000
"""HiGHS reads the clock often enough on a model with fewer entries than this."""
_POLL, _GRACE = 0.05, 0.2
"""Seconds between looks at the clock while HiGHS runs aside, and the seconds that it then gets to stop."""
_PRIMAL_SIMPLEX = 4
_RETRIES: tuple[dict[str, Any], ...] = (
    {"presolve": "off"},
    {"simplex_strategy": _PRIMAL_SIMPLEX, "mip_feasibility_tolerance": 1e-8, "primal_feasibility_tolerance": 1e-8},
    {"presolve": "on", "mip_feasibility_tolerance": 1e-7, "primal_feasibility_tolerance": 1e-7},
)
"""What to change, one after the other, while HiGHS ends with no verdict."""


def new_highs() -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    return highs


def run(highs: highspy.Highs) -> None:
    """HiGHS keeps a pool of workers for each thread that calls it. On Windows a thread that ends with a pool can hang,
    and `resetGlobalScheduler` is not thread-safe. So only the main thread gets one."""
    highs.setOptionValue("threads", 0 if threading.current_thread() is threading.main_thread() else 1)
    if highs.run() == highspy.HighsStatus.kError and highs.getModelStatus() == _Status.kNotset:
        highs.setOptionValue("threads", 0)  # other code has given this thread a pool
        highs.run()


class Session:
    def __init__(self, scaling: Scaling, options: dict[str, Any]) -> None:
        self.scaling, self.highs, self.abandoned = scaling, holding(scaling.scaled), False
        self._whole, self._large = bool(scaling.matrix.integer.any()), len(scaling.matrix.rows.value) >= _SMALL
        self._latest = NOTHING
        self._set(options | ({"objective_bound": scaling.cutoff * scaling.factor} if self._whole else {}))

    def solve(self, clock: Clock, start: Floats | None = None) -> Solution:
        """`start` has a value for every column."""
        if self._whole:
            self._listen(clock)
        for retry in ({}, *_RETRIES):
            if clock.expired or self.abandoned:
                return NOTHING
            self._set(retry | {"time_limit": self.highs.getRunTime() + clock.left})
            if start is not None and self._whole:
                whole = np.where(self.scaling.matrix.integer, start.round(), start) / self.scaling.units
                self.highs.setSolution(len(whole), np.arange(len(whole), dtype=np.int32), whole)
            if not self._ran(clock):
                return self.scaling.restored(self._latest)
            if (solution := self._solution()) is not None:
                return self.scaling.restored(solution)
            status, self._latest = self.highs.modelStatusToString(self.highs.getModelStatus()), NOTHING
            self.highs.clearSolver()
        raise VerificationError(f"HiGHS stopped with the status '{status}'.")

    def _set(self, options: dict[str, Any]) -> None:
        for name, value in options.items():
            self.highs.setOptionValue(name, value)

    def _listen(self, clock: Clock) -> None:
        scaling = self.scaling

        def watch(event: Any) -> None:
            best, bound = event.data_out.mip_primal_bound, event.data_out.mip_dual_bound
            known = math.isfinite(best) and math.isfinite(bound)
            if known and not clock.expired:
                self._latest = Solution(self._latest.values, self._latest.objective, bound)
                if clock.listener is not None:
                    clock.tell_best(best / scaling.factor, bound / scaling.factor)
            event.interrupt(clock.expired or (known and scaling.is_outgrown(bound)))

        def keep(event: Any) -> None:
            found = event.data_out
            self._latest = replace(
                self._latest, values=np.array(found.mip_solution), objective=found.objective_function_value
            )

        self.highs.cbMipInterrupt.subscribe(watch)
        if self._large:
            self.highs.cbMipImprovingSolution.subscribe(keep)

    def _ran(self, clock: Clock) -> bool:
        """On a large model HiGHS can go many seconds without a look at the clock. Then it is left to stop in its own
        time."""
        if not self._large:
            run(self.highs)
            return True
        worker = threading.Thread(target=run, args=[self.highs], name="HiGHS")
        worker.start()
        while worker.is_alive() and not clock.expired:
            worker.join(_POLL)
        worker.join(_GRACE)
        if worker.is_alive():
            self.abandoned = True
            self.highs.setOptionValue("time_limit", 0.0)
        return not self.abandoned

    def _solution(self) -> Solution | None:
        """In the scaled model's terms; or None if HiGHS failed."""
        status, info = self.highs.getModelStatus(), self.highs.getInfo()
        if status in _NO_PLAN:
            return Solution(None, math.inf, math.inf)
        if status != _Status.kOptimal and status not in _STOPPED:
            return None
        objective = info.objective_function_value
        if self._whole:
            bound = info.mip_dual_bound if info.mip_node_count >= 0 else -math.inf
        else:
            bound = objective if status == _Status.kOptimal else -math.inf
        if status != _Status.kOptimal and info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return Solution(None, math.inf, bound if bound < math.inf else -math.inf)
        solution = self.highs.getSolution()
        duals = np.array(solution.row_dual) if solution.dual_valid else None
        return Solution(np.array(solution.col_value), objective, bound, duals)


def holding(matrix: Matrix) -> highspy.Highs:
    rows, highs = matrix.rows, new_highs()
    order = np.argsort(rows.row, kind="stable")
    highs.setOptionValue("infinite_cost", math.inf)
    status = highs.passModel(
        len(matrix.cost),
        len(rows),
        len(order),
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        matrix.offset,
        matrix.cost,
        matrix.lower,
        matrix.upper,
        rows.lower,
        rows.upper,
        np.searchsorted(rows.row[order], np.arange(len(rows))).astype(np.int32),
        rows.column[order].astype(np.int32),
        rows.value[order],
        matrix.integer.astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise VerificationError("HiGHS did not accept the model.")
    return highs
