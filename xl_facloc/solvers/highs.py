"""Runs HiGHS on a sparse matrix, and reports only what it proved."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import highspy
import numpy as np

from xl_facloc.errors import VerificationError
from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.solvers.clock import Clock
from xl_facloc.wording import figure

_Status = highspy.HighsModelStatus
_NO_PLAN = (_Status.kInfeasible, _Status.kUnboundedOrInfeasible)  # every model here is bounded
_STOPPED = (_Status.kTimeLimit, _Status.kInterrupt)


@dataclass(frozen=True, eq=False)
class Rows:
    """Constraints `lower ≤ A·x ≤ upper`, with A as (row, column, value) entries."""

    row: Ints
    column: Ints
    value: Floats
    lower: Floats
    upper: Floats

    def __len__(self) -> int:
        return len(self.lower)

    def __add__(self, other: "Rows") -> "Rows":
        return Rows(
            np.concatenate([self.row, other.row + len(self)]),
            np.concatenate([self.column, other.column]),
            np.concatenate([self.value, other.value]),
            np.concatenate([self.lower, other.lower]),
            np.concatenate([self.upper, other.upper]),
        )


@dataclass(frozen=True, eq=False)
class Matrix:
    """Minimise `cost·x + offset` over `lower ≤ x ≤ upper` and the rows."""

    cost: Floats
    offset: float
    lower: Floats
    upper: Floats
    integer: Bools
    rows: Rows

    def with_integers_at(self, values: Floats) -> Self:
        """The linear programme that is left once the whole-number decisions are made."""
        whole = np.round(values)
        lower, upper = np.where(self.integer, whole, self.lower), np.where(self.integer, whole, self.upper)
        return replace(self, lower=lower, upper=upper, integer=np.zeros_like(self.integer))


@dataclass(frozen=True, eq=False)
class Solution:
    values: Floats | None
    objective: float
    bound: float
    """Infinite when the model is infeasible."""


def new_highs() -> highspy.Highs:
    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.setOptionValue("output_flag", False)
    return highs


def minimise(
    matrix: Matrix, clock: Clock, gap: float, start: dict[int, float] | None = None, strict: bool = False
) -> Solution:
    """Solves the model. `strict` tightens the tolerances, which is slower, for models on a knife's edge.

    HiGHS takes 0.000001 for zero, and a site that is open by that much can still carry goods. So the flows are
    solved again with the whole numbers rounded.
    """
    found = _run(matrix, clock, gap, start, strict)
    if found.values is None or not matrix.integer.any():
        return found
    exact = _run(matrix.with_integers_at(found.values), Clock.start(math.inf), gap, None, strict=True)
    return found if exact.values is None else Solution(exact.values, exact.objective, found.bound)


def _run(matrix: Matrix, clock: Clock, gap: float, start: dict[int, float] | None, strict: bool) -> Solution:
    if clock.expired:
        return Solution(None, math.inf, -math.inf)
    highs, scale = _loaded(matrix)
    highs.setOptionValue("time_limit", clock.left)
    highs.setOptionValue("mip_rel_gap", 0.99 * gap)
    highs.setOptionValue("mip_abs_gap", 0.0)
    if strict:
        highs.setOptionValue("mip_feasibility_tolerance", 1e-9)
        highs.setOptionValue("primal_feasibility_tolerance", 1e-9)
    if start:
        highs.setSolution(len(start), np.array(list(start), dtype=np.int32), np.array(list(start.values())))

    def watch(event: Any) -> None:
        best, bound = event.data_out.mip_primal_bound / scale, event.data_out.mip_dual_bound / scale
        if math.isfinite(best) and math.isfinite(bound):
            clock.tell(f"best {figure(best)}, bound {figure(bound)}")
        event.interrupt(clock.expired)

    highs.cbMipInterrupt.subscribe(watch)
    highs.run()

    status, info = highs.getModelStatus(), highs.getInfo()
    if status in _NO_PLAN:
        return Solution(None, math.inf, math.inf)
    if status != _Status.kOptimal and status not in _STOPPED:
        raise VerificationError(f"HiGHS stopped with the status '{highs.modelStatusToString(status)}'.")
    objective = info.objective_function_value / scale
    if matrix.integer.any():
        bound = info.mip_dual_bound / scale if info.mip_node_count >= 0 else -math.inf
    else:
        bound = objective if status == _Status.kOptimal else -math.inf
    if status != _Status.kOptimal and info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return Solution(None, math.inf, bound if bound < math.inf else -math.inf)
    return Solution(np.array(highs.getSolution().col_value), objective, bound)


def _loaded(matrix: Matrix) -> tuple[highspy.Highs, float]:
    """HiGHS holding the model, and the factor on its objective.

    Its tolerances are absolute, so the objective and the rows are first brought to a moderate size. The factors are
    powers of two, which lose no digits.
    """
    rows, sizes = matrix.rows, np.abs(matrix.cost[matrix.cost != 0])
    typical = float(np.median(sizes)) if len(sizes) else 1.0
    scale = 1.0 if 1 <= typical <= 1e5 else 2.0 ** round(math.log2(1000 / typical))
    largest = np.zeros(len(rows))
    np.maximum.at(largest, rows.row, np.abs(rows.value))
    factor = np.where(np.isin(largest, (0, 1)), 1, 2 ** np.round(np.log2(1024 / np.where(largest, largest, 1))))

    order = np.argsort(rows.row, kind="stable")
    highs = new_highs()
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
    return highs, scale
