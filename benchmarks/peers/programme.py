"""A mixed-integer programme as a sparse matrix, for any solver to minimise."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse


@dataclass(frozen=True, eq=False)
class Programme:
    """Minimise cost·x, where 0 ≤ x ≤ upper and low ≤ matrix·x ≤ high."""

    cost: np.ndarray
    upper: np.ndarray
    integer: np.ndarray
    matrix: sparse.sparray
    low: np.ndarray
    high: np.ndarray

    def with_row(self, low, high, coefficients):
        matrix = sparse.vstack([self.matrix, sparse.csr_array(coefficients[None])], format="csr")
        return replace(self, matrix=matrix, low=np.append(self.low, low), high=np.append(self.high, high))


class Builder:
    """Gathers a programme, a block of columns or of rows at a time."""

    def __init__(self):
        self._columns, self._entries, self._limits = [], [], []
        self._width = self._height = 0

    def columns(self, count, upper=1.0, integer=False):
        """The indices of that many new columns."""
        self._columns.append((np.broadcast_to(upper, count).astype(float), np.full(count, integer)))
        self._width += count
        return np.arange(self._width - count, self._width)

    def rows(self, count, low, high, *terms):
        """A term is (row, column, coefficient), three arrays that broadcast. Its rows count from this block's first."""
        for term in terms:
            row, column, coefficient = (each.ravel() for each in np.broadcast_arrays(*term))
            self._entries.append((self._height + row, column, coefficient.astype(float)))
        self._limits.append([np.broadcast_to(each, count).astype(float) for each in (low, high)])
        self._height += count

    def vector(self, terms):
        """A coefficient for every column so far, from terms of (column, coefficient)."""
        total = np.zeros(self._width)
        for column, coefficient in terms:
            np.add.at(total, column, coefficient)
        return total

    def programme(self, cost):
        row, column, coefficient = _joined(self._entries)
        matrix = sparse.coo_array((coefficient, (row, column)), (self._height, self._width)).tocsr()
        matrix.eliminate_zeros()
        return Programme(self.vector(cost), *_joined(self._columns), matrix, *_joined(self._limits))


def _joined(blocks):
    return [np.concatenate(each) for each in zip(*blocks, strict=True)]
