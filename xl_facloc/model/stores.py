"""Interchangeable ways to hold a figure for each lane: a matrix, a list, or coordinates to work it out from.

A store stands for an array of destinations (its rows) by origins (its columns) by layers, which is infinite where
there is no lane. There is a layer for each product, or one for them all. What a store returns may be its own memory,
so do not write to it. Stores are plain data, since a network may be sent to another process.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints

BLOCK_CELLS = 500_000
"""The figures in one block of a walk: enough to hide the cost of calling numpy, and few enough to stay in cache."""
MATRIX_CELLS = 25_000_000
"""The most figures that are held as one array."""

Shape = tuple[int, int, int]
Rows = slice | Ints


def row_blocks(rows: int, cells_in_a_row: int) -> Iterator[slice]:
    """Runs of rows, in order, each of at most `BLOCK_CELLS` figures or else of one row."""
    step = max(1, BLOCK_CELLS // max(1, cells_in_a_row))
    return (slice(first, min(first + step, rows)) for first in range(0, rows, step))


def fits_a_matrix(shape: Shape) -> bool:
    return shape[0] * shape[1] * shape[2] <= MATRIX_CELLS


class Store(ABC):
    @property
    @abstractmethod
    def shape(self) -> Shape: ...

    @abstractmethod
    def at(self, row: Ints, column: Ints) -> Floats:
        """The figures at these rows and columns, which broadcast together. The layers are the last axis."""

    @abstractmethod
    def block(self, rows: Rows, columns: Ints) -> Floats:
        """Rows by columns by layers. The columns rise."""

    def present(self, rows: Rows, columns: Ints) -> Bools:
        """Where the block is finite, which some stores can say far sooner than what is in it."""
        return np.isfinite(self.block(rows, columns))

    def pairs(self, columns: Ints) -> Iterator[tuple[Ints, Ints]]:
        """The row and the column of each lane in these rising columns, by row and then column, a batch at a time."""
        for rows in row_blocks(self.shape[0], len(columns) * self.shape[2]):
            row, column = np.nonzero(self.present(rows, columns).any(axis=2))
            yield row + rows.start, columns[column]


@dataclass(frozen=True, eq=False)
class Matrix(Store):
    values: Floats

    @property
    def shape(self) -> Shape:
        rows, columns, layers = self.values.shape
        return rows, columns, layers

    def at(self, row: Ints, column: Ints) -> Floats:
        return self.values[row, column]

    def block(self, rows: Rows, columns: Ints) -> Floats:
        if len(columns) == self.shape[1]:
            return self.values[rows]
        return self.values[rows].take(columns, axis=1) if isinstance(rows, slice) else self.at(rows[:, None], columns)
