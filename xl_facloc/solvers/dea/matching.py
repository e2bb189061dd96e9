"""Whether any mix of the other units can match a unit, however far its inputs or outputs are scaled.

A solver's word that a programme is infeasible is not always to be had. So this asks a programme that always has an
optimum: the least share by which a mix must fall short, in the measures that scaling cannot help.
"""

import numpy as np

from xl_facloc.model.dea.units import Units
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.mip import highs
from xl_facloc.solvers.mip.matrix import Matrix, Rows

_ROUNDING = 1e-9


def is_unmatched(units: Units, unit: int, clock: Clock) -> bool:
    """True only if that is proven."""
    own, rivals = units.view(True)
    mine, others, is_input = own[unit], np.delete(rivals, unit, axis=0), units.columns.is_input
    others = others[~(others[:, is_input & (mine == 0)] > 0).any(axis=1)]  # nothing scales up an input of zero
    held = (is_input == units.output_oriented) & (mine > 0)
    ratios = others[:, held] / mine[held]
    if not units.variable_returns:
        return not units.output_oriented and not ratios.any(axis=0).all()
    if not len(others):
        return True
    # The columns are the shares of the mix, and then the shortfall.
    behind = ratios - 1 if units.output_oriented else 1 - ratios
    table = np.block([[behind.T, -np.ones((held.sum(), 1))], [np.ones((1, len(others))), np.zeros((1, 1))]])
    row, column = np.nonzero(table)
    upper = np.append(np.zeros(held.sum()), 1.0)
    rows = Rows(row, column, table[row, column], np.where(upper == 1, 1.0, -np.inf), upper)
    cost = np.append(np.zeros(len(others)), 1.0)
    matrix = Matrix(cost, 0.0, np.zeros(len(cost)), np.full(len(cost), np.inf), np.zeros(len(cost), dtype=bool), rows)
    return highs.minimise(matrix, clock, 0, strict=True).bound > _ROUNDING
