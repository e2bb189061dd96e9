"""Tiny linear programmes by the thousand. SciPy's linprog, which also calls HiGHS, spends longer on its arguments."""

import highspy
import numpy as np

Status = highspy.HighsModelStatus


class Programme:
    """The least `cost @ x` with `rows @ x <= limits`, `equal @ x == amounts` and `x >= 0`."""

    def __init__(self, cost, rows, limits, equal, amounts):
        matrix, self._columns = np.array([*rows, *equal], dtype=float), np.arange(len(cost))
        row, column = np.nonzero(matrix)
        lower, upper = [*np.full(len(limits), -np.inf), *amounts], [*limits, *amounts]
        starts = np.searchsorted(row, np.arange(len(matrix)))
        self._highs = highspy.Highs()
        self._highs.silent()
        self._highs.addVars(len(cost), np.zeros(len(cost)), np.full(len(cost), np.inf))
        self._highs.changeColsCost(len(cost), self._columns, cost)
        self._highs.addRows(len(matrix), lower, upper, len(row), starts, column, matrix[row, column])

    def solved(self, usable):
        """The best x in which only the usable columns are above 0. None if there is none."""
        count = len(self._columns)
        self._highs.changeColsBounds(count, self._columns, np.zeros(count), np.where(usable, np.inf, 0))
        self._highs.run()
        status = self._highs.getModelStatus()
        assert status in (Status.kOptimal, Status.kInfeasible), status
        return np.array(self._highs.getSolution().col_value) if status == Status.kOptimal else None
