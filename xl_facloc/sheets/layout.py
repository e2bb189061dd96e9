"""What is where in an input. Recognition makes this value, and reading follows it and guesses nothing.

Showing how a file was read, and writing that into Settings, are views of it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from xl_facloc.model.problem import Model, SavedCost
from xl_facloc.sheets.cells.grid import Corners, Grid, Line
from xl_facloc.sheets.cells.ranges import around, overlap, reference
from xl_facloc.sheets.schema import Field, TableKind

MAPPED = "a setting"
"""The evidence for what the user has said themselves."""
LIKELY_HEADER = "a likely header"
BY_PERIOD = "the name of its period"


@dataclass(frozen=True)
class Area:
    """Where a table stands."""

    sheet: str
    corners: Corners
    name: str = ""
    """The sheet or the named range that it has to itself, if it has one."""

    def holds(self, other: "Area") -> bool:
        return self.sheet == other.sheet and around(self.corners, other.corners) == self.corners

    def meets(self, other: "Area") -> bool:
        return self.sheet == other.sheet and overlap(self.corners, other.corners)

    @classmethod
    def of(cls, line: Line) -> "Area":
        return cls(line.grid.sheet, line.corners)

    def __str__(self) -> str:
        return reference(self.sheet, self.corners)


@dataclass(frozen=True, eq=False)
class Column:
    line: Line
    evidence: str
    """Why it has its role, such as "its header"."""
    word: str = ""
    """How a mapping would name it: by its header, or else by its range. Empty if it stands in no cells."""
    part: int | None = None
    """Which of the two coordinates in each cell is meant, if there are two."""


class MeasureColumn(NamedTuple):
    column: Column
    name: str
    """With its marks, as a setting would give it."""
    is_input: bool
    marks: frozenset[str] = frozenset()
    """Those that count. Any other is part of its name."""


class Orders(NamedTuple):
    """The rows of a long list of demand, which are added up by customer and product."""

    customer: Line
    product: Column | None
    terms: frozenset[Field] = frozenset()
    """Those of the Price and the Shortage cost that are given for each row, rather than for each customer."""
    idle: frozenset[int] = frozenset()
    """The positions of rows that are another period's, and only say that there is such a customer and product."""


@dataclass(frozen=True, eq=False)
class Records:
    """A table with a row for each thing. Its lines are in step with one another, wherever each stands."""

    kind: TableKind
    area: Area | None
    """None where it is only the labels and edges of a matrix, or was worked out from a Solver model."""
    columns: Mapping[Field, Column]
    others: tuple[Line, ...] = ()
    """The lines with no role."""
    products: tuple[Column, ...] = ()
    """In Customers, the demand for each product."""
    orders: Orders | None = None
    """If given, the Demand and the products are in step with these rows, and not with the names."""
    measures: tuple[MeasureColumn, ...] = ()
    flag: str = ""
    """What 1 or yes means in the Status column."""
    sources: tuple[Line, ...] = ()
    """The lines that its own were gathered from, if they were."""
    filter: str = ""
    """Which rows are taken, as the setting would say it."""

    @property
    def names(self) -> Line:
        """Its first column, in a table that may do without names."""
        return (self.columns.get(self.kind.fields[0]) or next(iter(self.columns.values()))).line

    @property
    def used(self) -> list[Line]:
        listed = [self.orders.product] if self.orders and self.orders.product else []
        columns = [*self.columns.values(), *self.products, *listed, *(each.column for each in self.measures)]
        return [*self.sources, *(each.line for each in columns)]


@dataclass(frozen=True, eq=False)
class Matrix:
    """Lanes, with a row for each place at one end and a column for each at the other."""

    area: Area | None
    grid: Grid
    rows: Sequence[int]
    columns: Sequence[int]
    row_labels: Line
    column_labels: Line
    rows_are_origins: bool
    evidence: str
    product: str = ""
    """The one product that it is for, where each has a matrix."""

    @property
    def origins(self) -> Line:
        return self.row_labels if self.rows_are_origins else self.column_labels

    @property
    def destinations(self) -> Line:
        return self.column_labels if self.rows_are_origins else self.row_labels

    @property
    def used(self) -> list[Line]:
        return [self.row_labels, self.column_labels, self.row(0)]

    def row(self, k: int) -> Line:
        return Line(self.grid, self.rows[k], self.columns[0], self.columns, across=True)


@dataclass(frozen=True, eq=False)
class LaneList:
    """Lanes, with a row for each. The first two columns are the origins and the destinations."""

    area: Area | None
    columns: Mapping[Field, Column]
    others: tuple[Line, ...] = ()
    filter: str = ""
    shared: bool = False
    """Whether these are the inbound rows of a list that is found, and mapped, as the outbound table."""

    @property
    def origins(self) -> Line:
        return next(iter(self.columns.values())).line

    @property
    def destinations(self) -> Line:
        return list(self.columns.values())[1].line

    @property
    def used(self) -> list[Line]:
        return [each.line for each in self.columns.values()]


Lanes = Matrix | LaneList


@dataclass(frozen=True, eq=False)
class Layout:
    model: Model
    records: Mapping[TableKind, Records] = field(default_factory=dict)
    lanes: Mapping[TableKind, tuple[Lanes, ...]] = field(default_factory=dict)
    """Where two parts of one table have the same lane, they add up."""
    implied: Mapping[Field, float | str] = field(default_factory=dict)
    """Settings that the input states outside Settings. The user's own go first."""
    solver_sheet: str = ""
    """The sheet whose saved Solver model was taken over."""
    solver_cells: str = ""
    """Where that model's decisions and objective are."""
    saved: SavedCost | None = None
    inbound_is_distance: bool = False
    """Whether the inbound lanes give distances, which are priced as the outbound ones are."""
    goal_names: tuple[str, ...] = ()
    by_period: frozenset[TableKind] = frozenset()
    """The tables of which only the first period's column or rows were taken, or those of the period asked for."""
    unreadable: frozenset[TableKind] = frozenset()
    """The tables that are there, but that a fault or a question leaves without a layout."""
    named: Mapping[TableKind, Grid] = field(default_factory=dict)
    """Every table that a name leads to, read or not."""
    unnamed: tuple[Grid, ...] = ()
    """The other sheets that are read. A result's fingerprint covers both."""

    @property
    def lines(self) -> list[Line]:
        """All that are read, with the labels of a matrix standing for it."""
        tables = [*self.records.values(), *(part for parts in self.lanes.values() for part in parts)]
        return [line for table in tables for line in table.used]

    @property
    def mapped_lines(self) -> list[Line]:
        columns = (each for table in self.records.values() for each in (*table.columns.values(), *table.products))
        return [each.line for each in columns if each.evidence == MAPPED]
