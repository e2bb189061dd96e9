"""Brings a matrix to sizes that a solver's absolute tolerances suit, whatever the units and the big-M figures in it.

No one factor suits both a cost of 0.001 and one of 1E+15. So the objective is scaled by the size that it is expected to
have, and costs far above that are capped. Capping only makes plans cheaper, so a bound on the scaled model is a bound
on the real one; and a solution that pays no capped cost is a real one, as are its duals. If it does pay one, or is far
smaller than was expected, the scaling is fitted to that solution and the model is solved again.
"""

import math
from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Bools, Floats
from xl_facloc.solvers.mip.gauge import DUST, HEADROOM, Gauge, ordinary, power_of_two
from xl_facloc.solvers.mip.matrix import Matrix, Rows, Solution
from xl_facloc.solvers.mip.wide_rows import (
    WideRow,
    column_units,
    largest_entries,
    narrowed,
    wide_rows,
    with_slacks_taken_up,
)

_ROW_SIZE, _OBJECTIVE_SIZE = 2.0**10, 2.0**20
"""What a row and the objective are scaled to."""
_MODERATE = (1.0, 1e5)
"""An objective whose typical cost is in this range is left as it is."""
_VISIBLE = 10.0
"""A scaled objective below this is blurred by tolerances of 1E-06, and so is its bound."""
_NEAR_CEILING = 1 / 16


class Scaling:
    """A matrix, the `scaled` one that stands for it, and the way back."""

    def __init__(
        self,
        matrix: Matrix,
        cutoff: float = math.inf,
        gauge: Gauge | None = None,
        wide: tuple[WideRow, ...] | None = None,
    ) -> None:
        self.matrix, self.cutoff = matrix, cutoff
        self._wide = wide = wide_rows(matrix) if wide is None else wide
        self.units = units = column_units(matrix, wide)
        lower, upper, cost = matrix.lower / units, matrix.upper / units, matrix.cost * units
        self._free = lower < upper
        self._gauge = gauge = gauge or _guess(cost[self._free], cutoff)
        self.factor = power_of_two(_OBJECTIVE_SIZE / gauge.size)

        self._cheap_end = np.where(cost > 0, matrix.lower, np.where(cost < 0, matrix.upper, 0.0))
        self.capped: Bools = (np.abs(cost) > gauge.ceiling) & np.isfinite(self._cheap_end)
        kept = np.where(self.capped, np.sign(cost) * gauge.ceiling * self._free, cost)
        self._offset = matrix.offset + float(((cost - kept) / units)[self.capped] @ self._cheap_end[self.capped])
        self.capped &= self._free
        self.is_exact = not wide and not self.capped.any()

        rows = narrowed(matrix.rows, wide, units) if wide else matrix.rows
        size = largest_entries(rows)
        size[[row.row for row in wide]] = [row.size(units) for row in wide]
        size[(size == 0) | (size == 1)] = _ROW_SIZE
        self.row_factor = factor = 2 ** np.round(np.log2(_ROW_SIZE / size))
        rows = Rows(rows.row, rows.column, rows.value * factor[rows.row], rows.lower * factor, rows.upper * factor)
        # A linear programme has no gap for the offset to count in, and a huge one fails HiGHS's own check.
        self._left_out = 0.0 if matrix.integer.any() else self._offset
        offset = (self._offset - self._left_out) * self.factor
        self.scaled = Matrix(kept * self.factor, offset, lower, upper, matrix.integer, rows)

    def restored(self, solution: Solution) -> Solution:
        """A solution of the scaled model in the real one's terms, with a bound only as far as it can be trusted."""
        matrix, values = self.matrix, solution.values
        objective, bound = (each / self.factor + self._left_out for each in (solution.objective, solution.bound))
        if values is not None and not self.is_exact:
            values = np.clip(values * self.units, matrix.lower, matrix.upper)
            values = np.where(np.abs(values - self._cheap_end) > DUST * self.units, values, self._cheap_end)
            objective = matrix.objective(values)
        duals = None if solution.duals is None else solution.duals * self.row_factor / self.factor
        found = Solution(values, objective, min(bound, objective, self.cutoff), duals)
        return replace(found, bound=min(found.bound, self._floor)) if self._is_blurred(found) else found

    def is_outgrown(self, scaled_bound: float) -> bool:
        """Whether every plan is so dear that the caps will not keep it off the capped columns."""
        above = scaled_bound / self.factor - self._offset
        return not self.is_exact and _NEAR_CEILING * self._gauge.ceiling < above < math.inf

    def pays_a_capped_cost(self, values: Floats) -> bool:
        return not self.is_exact and bool((np.abs(values - self._cheap_end) > DUST * self.units)[self.capped].any())

    def breaks_a_row(self, values: Floats) -> bool:
        """Whether the values may hold only because a row was capped."""
        return any(row.overflows(values, self.units) for row in self._wide)

    def refitted(self, found: Solution) -> "Scaling | None":
        """The scaling that a restored solution calls for, unless it is this one."""
        outgrown = self.is_outgrown(found.bound * self.factor)
        if (values := found.values) is None:
            gauge = self._gauge.refitted(found.bound - self._offset, overflowed=True)
            return Scaling(self.matrix, self.cutoff, gauge, self._wide) if outgrown else None
        wide = tuple(row.refitted(values, self.units) for row in self._wide)
        overflowed = self.pays_a_capped_cost(values)
        too_coarse = self._gross(values) * self.factor < _VISIBLE and found.objective > self._floor
        if wide == self._wide and not (overflowed or too_coarse or outgrown):
            return None
        size = self._gross(with_slacks_taken_up(values, self._wide) * self._free)
        return Scaling(self.matrix, self.cutoff, self._gauge.refitted(size, overflowed) if size else None, wide)

    @property
    def _floor(self) -> float:
        """The bound that needs no solver."""
        return self.matrix.objective(self._cheap_end)

    def _gross(self, values: Floats) -> float:
        return float(np.abs(self.matrix.cost) @ np.abs(values))

    def _is_blurred(self, found: Solution) -> bool:
        if abs(found.bound) * self.factor >= _VISIBLE:
            return False
        # A total near zero is sound if it is the difference of large costs and revenues.
        proven = 0.0 if found.values is None else self._gross(found.values) - (found.objective - found.bound)
        return proven * self.factor < _VISIBLE


def _guess(costs: Floats, cutoff: float) -> Gauge:
    sizes = np.abs(costs[costs != 0])
    if not len(sizes):
        return Gauge.of(_OBJECTIVE_SIZE)
    usual = ordinary(sizes)
    typical = float(np.partition(usual, len(usual) // 2)[len(usual) // 2])
    gauge = Gauge.of(HEADROOM * min(typical, abs(cutoff) or typical))
    is_moderate = _MODERATE[0] <= typical <= _MODERATE[1] and abs(cutoff) >= _VISIBLE and sizes.max() <= gauge.ceiling
    return replace(gauge, size=_OBJECTIVE_SIZE) if is_moderate else gauge
