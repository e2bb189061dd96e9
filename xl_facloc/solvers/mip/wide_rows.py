"""Rows with big-M coefficients, such as that of a goal on cost where some lanes cost 1E+12.

Scaled by its largest entry, such a row's ordinary entries would vanish in a solver's tolerances. So it is scaled by
the size of its sum, and its entries are brought within reach of that in ways that shut out no solution.
"""

from dataclasses import dataclass, replace

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.solvers.mip.gauge import DUST, HEADROOM, Gauge, ordinary, power_of_two
from xl_facloc.solvers.mip.matrix import Matrix, Rows

_WIDE = 1e5
"""No row is wide unless its entries differ by this factor."""
_FAINT = 1e-9
"""An entry below this share of its row's size would only unsettle a solver."""


@dataclass(frozen=True, eq=False)
class WideRow:
    """As `Σ value·x ≤ limit` over `x ≥ 0`. Positive entries use the limit up, and negative ones relieve it."""

    row: int
    side: float
    """-1 for a row that the matrix states as a ≥."""
    entries: Ints
    column: Ints
    value: Floats
    upper: Floats
    limit: float
    slack: Bools
    """The relieving entries whose columns have no end, such as a goal's deviation."""
    least: float
    """The size of the sum if it has no big-M in it."""
    gauge: Gauge

    @classmethod
    def of(cls, matrix: Matrix, row: int, side: float) -> "WideRow | None":
        """None if the row needs no more than scaling."""
        rows = matrix.rows
        entries = np.flatnonzero((rows.row == row) & (rows.value != 0))
        column, value = rows.column[entries], side * rows.value[entries]
        limit, upper = float(rows.upper[row] if side > 0 else -rows.lower[row]), matrix.upper[column]
        slack = (value < 0) & (upper == np.inf) & ~matrix.integer[column]
        if slack.all() or (matrix.lower[column] < 0).any():
            return None
        # One whole unit need relieve the row of no more than all that could be asked of it.
        asked = max(float(value[value > 0] @ upper[value > 0]) - limit, 0.0)
        whole = matrix.integer[column] | (matrix.lower[column] == upper) & (upper == upper.round())
        if whole[~slack].all() and _has_few_specks(np.abs(value[~slack])):
            return None
        exact = np.where(whole, np.maximum(value, -asked), value)
        relief = -float(exact[~slack].min(initial=0))
        plain = max(abs(limit), float(ordinary(np.abs(value[~slack])).max()))
        least = max(plain, relief / HEADROOM if slack.any() else relief)
        if np.abs(value).max() <= HEADROOM * (plain if slack.any() else least):
            return None
        if slack.any() and relief > HEADROOM**2 * plain:
            # A solver's tolerance on one column is then worth more than all the ordinary entries: the row says nothing.
            exact, limit, slack = np.zeros_like(exact), np.inf, np.zeros_like(slack)
        return cls(row, side, entries, column, exact, upper, limit, slack, least, Gauge.of(least))

    def size(self, units: Floats) -> float:
        """What the row is scaled by. It is more than the gauge if another row has made a slack's unit large."""
        return max(self.gauge.size, -float((self.value * units[self.column])[self.slack].min(initial=0)))

    def without(self, faint: float) -> "WideRow":
        """With the entries up to this size taken at their most helpful."""
        gone = ~self.slack & (np.abs(self.value) <= faint)
        relieving = gone & (self.value < 0)
        limit = self.limit - float(self.value[relieving] @ self.upper[relieving])
        return replace(self, value=np.where(gone, 0.0, self.value), limit=limit)

    def shortfall(self, values: Floats) -> float:
        return max(float(self.value @ values[self.column]) - self.limit, 0.0)

    def overflows(self, values: Floats, units: Floats) -> bool:
        """Whether the values gain by a capped entry."""
        unit = units[self.column]
        return bool((values[self.column] > DUST * unit)[self.value * unit > self.gauge.ceiling].any())

    def refitted(self, values: Floats, units: Floats) -> "WideRow":
        """Itself, if its gauge suits these values."""
        size = max(self.least, float(np.abs(self.value * values[self.column])[~self.slack].sum()))
        overflowed = self.overflows(values, units)
        if overflowed or HEADROOM * size < self.gauge.size:
            return replace(self, gauge=self.gauge.refitted(size, overflowed))
        return self


def _has_few_specks(sizes: Floats) -> bool:
    """Whether it is the tiny entries that are odd, as where a site's score all but equals a goal's target."""
    return bool(sizes.max() <= _WIDE and 2 * len(ordinary(sizes)) <= len(sizes))


def wide_rows(matrix: Matrix) -> tuple[WideRow, ...]:
    rows, sizes = matrix.rows, np.abs(matrix.rows.value)
    if sizes.max(initial=0) <= _WIDE * sizes.min(initial=np.inf, where=sizes > 0):
        return ()
    side = np.isfinite(rows.upper) * 1.0 - np.isfinite(rows.lower)
    tiny = (sizes > 0) & (_WIDE * sizes < largest_entries(rows)[rows.row])
    suspects = np.unique(rows.row[tiny & (side != 0)[rows.row]]).tolist()
    return tuple(wide for row in suspects if (wide := WideRow.of(matrix, row, float(side[row]))))


def column_units(matrix: Matrix, wide: tuple[WideRow, ...]) -> Floats:
    """What each column is counted in. A slack has no unit of its own, and takes the size of its largest row."""
    units = np.zeros(len(matrix.cost))
    for row in wide:
        for column, value in zip(row.column[row.slack].tolist(), row.value[row.slack].tolist(), strict=True):
            units[column] = max(units[column], power_of_two(row.gauge.size / HEADROOM / -value))
    return np.where(units > 0, units, 1.0)


def with_slacks_taken_up(values: Floats, wide: tuple[WideRow, ...]) -> Floats:
    """The values, with each slack as large as its row needs once no entry is capped."""
    values = values.copy()
    for row in wide:
        for column, value in zip(row.column[row.slack].tolist(), row.value[row.slack].tolist(), strict=True):
            values[column] += row.shortfall(values) / -value
    return values


def narrowed(rows: Rows, wide: tuple[WideRow, ...], units: Floats) -> Rows:
    """The rows over columns in these units, with the wide ones capped."""
    value, lower, upper = rows.value * units[rows.column], rows.lower.copy(), rows.upper.copy()
    for row in (each.without(_FAINT * each.size(units)) for each in wide):
        value[row.entries] = row.side * np.minimum(row.value * units[row.column], row.gauge.ceiling)
        (upper if row.side > 0 else lower)[row.row] = row.side * row.limit
    return Rows(rows.row, rows.column, value, lower, upper)


def largest_entries(rows: Rows) -> Floats:
    largest = np.zeros(len(rows))
    np.maximum.at(largest, rows.row, np.abs(rows.value))
    return largest
