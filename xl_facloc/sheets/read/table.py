"""A table of the layout, with the parser that turns its cells into values."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.sheets.cells.grid import Line
from xl_facloc.sheets.cells.values import shown
from xl_facloc.sheets.layout import LIKELY_HEADER, Records
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.schema import ADDRESS, CITY, POSTCODE, Field
from xl_facloc.wording import figure


@dataclass(frozen=True, eq=False)
class Table:
    parser: Parser
    records: Records

    @cached_property
    def lines(self) -> dict[Field, Line]:
        return {role: column.line for role, column in self.records.columns.items()}

    @property
    def name(self) -> str:
        return self.records.names.grid.name

    @property
    def size(self) -> int:
        return len(self.records.names)

    @property
    def has_an_address(self) -> bool:
        """Whether some column surely holds towns or postcodes."""
        columns = self.records.columns
        return any(columns[role].evidence != LIKELY_HEADER for role in (CITY, POSTCODE) if role in columns)

    def rows_with_an_address(self) -> set[int]:
        """One that says more than the row's name."""
        lines = (
            line
            for role, line in self.lines.items()
            if role in ADDRESS and line.identity != self.records.names.identity
        )
        return {k for line in lines for k, cell in enumerate(line.cells) if cell is not None}

    def numbers(self, column: Field) -> Floats:
        return self.parser.column(self.lines.get(column), column, self.size)

    def doubt_shares(self, column: Field, values: Floats, demand: Floats) -> None:
        """The column is in units, but may have been meant as shares."""
        if (line := self.lines.get(column)) is None:
            return
        for k in (k for k, cell in enumerate(line.cells) if isinstance(cell, str) and cell.endswith("%")):
            self.parser.fault(
                line.place(k), f"{column.name} is {shown(line.cells[k])}, but is in units. Type how many."
            )
        if demand.max(initial=0) > 1 and len(small := np.flatnonzero((values > 0) & (values < 1))):
            text = f"{line.place(int(small[0]))}: a {column.name} of {figure(values[small[0]])} is in units."
            self.parser.assume(f"{text} If it is meant as a share, type how many units that is.")

    def choices(self, column: Field) -> list[str | None]:
        return self.parser.choices(self.lines.get(column), column, self.size)

    def labels(self, column: Field, unique: bool = True) -> tuple[str, ...]:
        return self.parser.labels(self.lines[column], column.name.lower(), unique)
