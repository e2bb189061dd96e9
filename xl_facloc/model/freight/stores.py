"""Interchangeable ways to hold a figure for each lane: a matrix, a list, or coordinates to work it out from.

A store stands for an array of destinations (its rows) by origins (its columns) by layers, which is infinite where
there is no lane. There is a layer for each product, or one for them all. What a store returns may be its own memory,
so do not write to it. Stores are plain data, since a network may be sent to another process.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.model.geography import great_circle, planar, within

BLOCK_CELLS = 250_000
"""The figures in one block of a walk: enough to hide the cost of calling numpy, and few enough to stay in cache."""
MATRIX_CELLS = 25_000_000
"""The most figures that are held as one array."""

Shape = tuple[int, int, int]
Rows = slice | Ints


def row_blocks(rows: int, cells_in_a_row: int) -> Iterator[slice]:
    """Runs of rows, in order, each of at most `BLOCK_CELLS` figures or else of one row."""
    step = max(1, BLOCK_CELLS // max(1, cells_in_a_row))
    return (slice(first, min(first + step, rows)) for first in range(0, rows, step))


def fits_a_matrix(*sizes: int) -> bool:
    return math.prod(sizes) <= MATRIX_CELLS


def scaled(values: Floats, factor: float) -> Floats:
    """A lane that is absent stays so, even at a factor of 0."""
    return values * factor if factor > 0 else np.multiply(values, factor, out=values.copy(), where=np.isfinite(values))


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
        for rows in self.runs(columns):
            row, column = np.nonzero(self.present(rows, columns).any(axis=2))
            yield row + rows.start, columns[column]

    @property
    def most_pairs(self) -> int:
        """No more rows and columns than this are joined by a lane."""
        return self.shape[0] * self.shape[1]

    def runs(self, columns: Ints) -> Iterator[slice]:
        """All the rows, in runs that make modest blocks with these columns."""
        return row_blocks(self.shape[0], len(columns) * self.shape[2])

    def held(self) -> "Store":
        """As a matrix, which is the quickest to read, if that is small enough."""
        columns = np.arange(self.shape[1])
        return tabulated(self.shape, lambda rows: self.block(rows, columns)) if fits_a_matrix(*self.shape) else self

    def array(self) -> Floats:
        """Every figure at once, for a store that is known to be small."""
        return self.block(slice(None), np.arange(self.shape[1]))

    def scaled(self, factor: float = 1, per: Floats | None = None) -> "Store":
        """The figures times a factor, and divided by `per`, which is rows by layers."""
        return Scaled(self, factor, per).held()

    def taken(self, rows: Ints) -> "Store":
        """A store of these rows, which may repeat."""
        return _Taken(self, rows)

    def after(self, columns: int) -> "Store":
        """A store without so many of the first columns."""
        return Spliced(self, 0, columns, Uniform(self.shape[0], 0, np.inf))

    def confined(self, chosen: Bools, measure: "Store", limit: float) -> "Store":
        """Each chosen row and product keeps only its lanes that are within a limit by another store's measure."""
        return _Confined(self, chosen, measure, limit)


def tabulated(shape: Shape, block: Callable[[slice], Floats]) -> Store:
    """The store whose rows a function gives, with all their columns: a matrix if that is small enough, else a list."""
    runs = row_blocks(shape[0], shape[1] * shape[2])
    if fits_a_matrix(*shape):
        matrix = np.empty(shape)
        for rows in runs:
            matrix[rows] = block(rows)
        return Matrix(matrix)
    keys, values = [], []
    for rows in runs:
        figures = block(rows).reshape(-1, shape[2])
        lanes = np.flatnonzero(np.isfinite(figures).any(axis=1))
        keys.append(lanes + rows.start * shape[1])
        values.append(figures[lanes])
    return Listed(shape[0], shape[1], np.concatenate(keys), np.concatenate(values))


@dataclass(frozen=True, eq=False)
class Matrix(Store):
    """Every figure, as it was given."""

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

    def held(self) -> Store:
        return self


@dataclass(frozen=True, eq=False)
class Listed(Store):
    """Only the lanes that exist."""

    rows: int
    columns: int
    keys: Ints
    """Rising: each lane's row times the number of columns, plus its column."""
    values: Floats
    """Lanes by layers."""

    @classmethod
    def of(cls, shape: Shape, row: Ints, column: Ints, layer: Ints | int, values: Floats | float) -> Self:
        """From figures in any order. Of several for one lane and layer, the least holds."""
        keys, lane = np.unique(np.asarray(row, dtype=np.int64) * shape[1] + column, return_inverse=True)
        least = np.full((len(keys), shape[2]), np.inf)
        np.fmin.at(least.reshape(-1), lane * shape[2] + layer, values)
        return cls(shape[0], shape[1], keys, least)

    @property
    def shape(self) -> Shape:
        return self.rows, self.columns, self.values.shape[1]

    def at(self, row: Ints, column: Ints) -> Floats:
        wanted = np.asarray(row, dtype=np.int64) * self.columns + column
        if not len(self.keys):
            return np.full((*wanted.shape, self.shape[2]), np.inf)
        lane = np.minimum(np.searchsorted(self.keys, wanted), len(self.keys) - 1)
        return np.where((self.keys[lane] == wanted)[..., None], self.values[lane], np.inf)

    def block(self, rows: Rows, columns: Ints) -> Floats:
        return self._spread(rows, columns, self.values, np.inf)

    def present(self, rows: Rows, columns: Ints) -> Bools:
        return self._spread(rows, columns, self._finite, False)

    def pairs(self, columns: Ints) -> Iterator[tuple[Ints, Ints]]:
        row, column = self._ends
        lanes = np.flatnonzero(np.isin(column, columns) & self._finite.any(axis=1))
        for some in row_blocks(len(lanes), self.shape[2]):
            yield row[lanes[some]], column[lanes[some]]

    @property
    def most_pairs(self) -> int:
        return len(self.keys)

    def scaled(self, factor: float = 1, per: Floats | None = None) -> Store:
        values = scaled(self.values, factor)
        return replace(self, values=values if per is None else values / per[self._ends[0]])

    def taken(self, rows: Ints) -> Store:
        row, lane = self._lanes_of(rows)
        return Listed(len(rows), self.columns, row * self.columns + self._ends[1][lane], self.values[lane])

    def confined(self, chosen: Bools, measure: Store, limit: float) -> Store:
        return replace(self, values=_Confined(self, chosen, measure, limit).at(*self._ends))

    @cached_property
    def _ends(self) -> tuple[Ints, Ints]:
        """Each lane's row and column."""
        return np.divmod(self.keys, max(1, self.columns))

    @cached_property
    def _finite(self) -> Bools:
        return np.isfinite(self.values)

    @cached_property
    def _starts(self) -> Ints:
        """Where in the list each row starts, and where the last one ends."""
        return np.searchsorted(self.keys, np.arange(self.rows + 1) * self.columns)

    def _lanes_of(self, rows: Rows) -> tuple[Ints, Ints]:
        """For each lane of these rows, which of them it is in, and where it is in the list."""
        first, last = self._starts[:-1][rows], self._starts[1:][rows]
        row = np.repeat(np.arange(len(first)), last - first)
        return row, np.arange(len(row)) + (last - (last - first).cumsum())[row]

    def _spread(self, rows: Rows, columns: Ints, values: NDArray[Any], absent: float) -> NDArray[Any]:
        position = np.full(self.columns, -1)
        position[columns] = np.arange(len(columns))
        row, lane = self._lanes_of(rows)
        column = position[self._ends[1][lane]]
        wanted = column >= 0
        block = np.full((len(self._starts[1:][rows]), len(columns), self.shape[2]), absent)
        block[row[wanted], column[wanted]] = values[lane[wanted]]
        return block


@dataclass(frozen=True, eq=False)
class Measured(Store):
    """Distances that are worked out from coordinates when they are asked for. A point with a NaN has no lanes."""

    destinations: Floats
    origins: Floats
    unit: str | None
    """That of distances on the globe, between longitudes and latitudes. None on a plane."""
    road_factor: float = 1

    @property
    def shape(self) -> Shape:
        return len(self.destinations), len(self.origins), 1

    def at(self, row: Ints, column: Ints) -> Floats:
        return self._between(self.destinations[row], self.origins[column])

    def block(self, rows: Rows, columns: Ints) -> Floats:
        return self._between(self.destinations[rows][:, None], self.origins[columns])

    def present(self, rows: Rows, columns: Ints) -> Bools:
        return np.logical_and.outer(self._known[0][rows], self._known[1][columns])[..., None]

    @cached_property
    def _known(self) -> tuple[Bools, Bools]:
        return np.asarray(np.isfinite(self.destinations).all(axis=1)), np.asarray(np.isfinite(self.origins).all(axis=1))

    def _between(self, one: Floats, other: Floats) -> Floats:
        distance = planar(one, other) if self.unit is None else great_circle(one, other, self.unit)
        distance *= self.road_factor
        distance[np.isnan(distance)] = np.inf
        return distance[..., None]


@dataclass(frozen=True, eq=False)
class Scaled(Store):
    """As `Store.scaled`, but never held as a matrix."""

    base: Store
    factor: float
    per: Floats | None

    @property
    def shape(self) -> Shape:
        return self.base.shape

    def at(self, row: Ints, column: Ints) -> Floats:
        values = scaled(self.base.at(row, column), self.factor)
        return values if self.per is None else values / self.per[row]

    def block(self, rows: Rows, columns: Ints) -> Floats:
        values = scaled(self.base.block(rows, columns), self.factor)
        return values if self.per is None else values / self.per[rows][:, None]

    def present(self, rows: Rows, columns: Ints) -> Bools:
        return self.base.present(rows, columns)


@dataclass(frozen=True, eq=False)
class Uniform(Store):
    """One figure throughout."""

    rows: int
    columns: int
    value: float

    @property
    def shape(self) -> Shape:
        return self.rows, self.columns, 1

    def at(self, row: Ints, column: Ints) -> Floats:
        return np.full((*np.broadcast(row, column).shape, 1), self.value, dtype=float)

    def block(self, rows: Rows, columns: Ints) -> Floats:
        return self.at(_numbers(rows, self.rows)[:, None], columns)


@dataclass(frozen=True, eq=False)
class Derived(Store):
    """Worked out lane by lane from other stores, when it is asked for."""

    function: Callable[..., Floats]
    """Of the rows, and then of each store's figures, which have one more axis. It must pickle."""
    stores: tuple[Store, ...]
    layers: int

    @property
    def shape(self) -> Shape:
        return *self.stores[0].shape[:2], self.layers

    def at(self, row: Ints, column: Ints) -> Floats:
        row, column = np.broadcast_arrays(row, column)
        return self.function(row, *(each.at(row, column) for each in self.stores))

    def block(self, rows: Rows, columns: Ints) -> Floats:
        row = _numbers(rows, self.shape[0])[:, None]
        return self.function(row, *(each.block(rows, columns) for each in self.stores))


def _numbers(rows: Rows, count: int) -> Ints:
    return np.arange(*rows.indices(count)) if isinstance(rows, slice) else rows


@dataclass(frozen=True, eq=False)
class Spliced(Store):
    """A store with some of its columns replaced by those of another. One layer of either stands for every layer."""

    base: Store
    start: int
    stop: int
    extra: Store

    @property
    def shape(self) -> Shape:
        rows, columns, layers = self.base.shape
        return rows, columns + self._growth, max(layers, self.extra.shape[2])

    def at(self, row: Ints, column: Ints) -> Floats:
        row, column = np.broadcast_arrays(row, column)
        inside, own = self._found(column)
        values = np.empty((*row.shape, self.shape[2]))
        values[inside] = self.extra.at(row[inside], own[inside])
        values[~inside] = self.base.at(row[~inside], own[~inside])
        return values

    def block(self, rows: Rows, columns: Ints) -> Floats:
        inside, own = self._found(columns)
        extra = self.extra.block(rows, own[inside])
        values = np.empty((len(extra), len(columns), self.shape[2]))
        values[:, inside], values[:, ~inside] = extra, self.base.block(rows, own[~inside])
        return values

    @property
    def _growth(self) -> int:
        return self.extra.shape[1] - (self.stop - self.start)

    def _found(self, column: Ints) -> tuple[Bools, Ints]:
        """Whether each column is the extra store's, and its number in the store that has it."""
        inside = (column >= self.start) & (column < self.stop + self._growth)
        return inside, np.where(inside, column - self.start, column - self._growth * (column >= self.start))


@dataclass(frozen=True, eq=False)
class _Taken(Store):
    base: Store
    rows: Ints

    @property
    def shape(self) -> Shape:
        return len(self.rows), *self.base.shape[1:]

    def at(self, row: Ints, column: Ints) -> Floats:
        return self.base.at(self.rows[row], column)

    def block(self, rows: Rows, columns: Ints) -> Floats:
        return self.base.block(self.rows[rows], columns)

    def present(self, rows: Rows, columns: Ints) -> Bools:
        return self.base.present(self.rows[rows], columns)


@dataclass(frozen=True, eq=False)
class _Confined(Store):
    base: Store
    chosen: Bools
    measure: Store
    limit: float

    @property
    def shape(self) -> Shape:
        return *self.base.shape[:2], self.chosen.shape[1]

    def at(self, row: Ints, column: Ints) -> Floats:
        kept = ~self.chosen[row] | within(self.measure.at(row, column), self.limit)
        return np.where(kept, self.base.at(row, column), np.inf)

    def block(self, rows: Rows, columns: Ints) -> Floats:
        return np.where(self._kept(rows, columns), self.base.block(rows, columns), np.inf)

    def present(self, rows: Rows, columns: Ints) -> Bools:
        return self._kept(rows, columns) & self.base.present(rows, columns)

    def _kept(self, rows: Rows, columns: Ints) -> Bools:
        return ~self.chosen[rows][:, None] | within(self.measure.block(rows, columns), self.limit)
