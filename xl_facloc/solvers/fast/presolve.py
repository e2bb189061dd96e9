"""Solves a small model without the columns that have one value."""

import math
from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Floats, totals
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.mip import highs
from xl_facloc.solvers.mip.matrix import Matrix, Rows, Solution


def minimised(
    matrix: Matrix, rounding: Floats, clock: Clock, gap: float, nodes: int | None = None, cutoff: float = math.inf
) -> Solution:
    """Most lots have one lane. They are taken out first, which is quicker than to let HiGHS find them. The first
    rows may then be broken by `rounding`."""
    rows, moving = matrix.rows, matrix.lower < matrix.upper
    values, live = np.where(moving, 0, matrix.lower), moving[rows.column]
    parts = rows.value * values[rows.column]
    taken, slack = totals(rows.row, parts, len(rows)), 1e-11 * totals(rows.row, np.abs(parts), len(rows))
    slack[: len(rounding)] += rounding
    lower, upper = rows.lower - taken, rows.upper - taken
    kept = np.bincount(rows.row[live], minlength=len(rows)) > 0
    if (~kept & ((lower > slack) | (upper < -slack))).any():
        return Solution(None, math.inf, math.inf)
    offset, duals = float(matrix.cost @ values) + matrix.offset, np.zeros(len(rows))
    if not moving.any():
        return Solution(values, offset, offset, duals)
    kept &= np.isfinite(lower) | np.isfinite(upper)
    live &= kept[rows.row]
    row, column = (kept.cumsum() - 1)[rows.row[live]], (moving.cumsum() - 1)[rows.column[live]]
    left = Rows(row, column, rows.value[live], lower[kept], upper[kept])
    smaller = Matrix(
        matrix.cost[moving], offset, matrix.lower[moving], matrix.upper[moving], matrix.integer[moving], left
    )
    solution = highs.minimise(smaller, clock.quiet, gap, strict=not smaller.integer.any(), nodes=nodes, cutoff=cutoff)
    if solution.values is None:
        return solution
    values[moving] = solution.values
    if solution.duals is not None:
        duals[kept] = solution.duals
    return replace(solution, values=values, duals=duals)
