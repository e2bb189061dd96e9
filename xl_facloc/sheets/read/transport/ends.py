"""What a list and a matrix of lanes have in common: the places at their ends, and what is read."""

from dataclasses import dataclass, field

import numpy as np

from xl_facloc.model.arrays import Ints
from xl_facloc.model.freight.lanes import Modes
from xl_facloc.model.freight.stores import Store
from xl_facloc.sheets.cells.grid import Broken, Line
from xl_facloc.sheets.cells.names import Names, did_you_mean, folded
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.log import ALIKE
from xl_facloc.sheets.read.parser import Parser


@dataclass(eq=False)
class End:
    """The places at one end of the lanes. If no sheet lists them, they are gathered from the lanes themselves."""

    noun: str
    sheet: str
    known: Names
    gathering: bool = False
    gathered: dict[str, str] = field(default_factory=dict)

    @property
    def names(self) -> tuple[str, ...]:
        return (*self.known.names, *self.gathered.values())

    def resolve(self, parser: Parser, line: Line) -> Ints:
        """The position of each label, or -1 after a fault."""
        positions = {name: len(self.known) + k for k, name in enumerate(self.gathered)}
        seen: dict[str, int] = {}
        found, unknown = np.full(len(line), -1), 0
        if not self.gathering and self._refused_as_a_whole(parser, line):
            return found
        for k, cell in enumerate(line.cells):
            name = as_text(cell)
            if cell is None:
                parser.fault(line.place(k), f"The {self.noun} is blank, but has figures. Type its name.")
            elif isinstance(cell, Broken):
                parser.usable(cell, line.place(k))
            elif name in seen:
                found[k] = seen[name]
            elif (position := self.known.find(name)) is not None:
                found[k] = seen[name] = position
            elif self.gathering:
                self.gathered.setdefault(folded(name), name)
                found[k] = seen[name] = positions.setdefault(folded(name), len(self.known) + len(positions))
            else:
                unknown += 1
                seen[name], hint = -1, did_you_mean(name, self.known.names) if unknown < ALIKE else ""
                remedy = f"{hint} Correct it, or add it to {self.sheet}."
                parser.fault(line.place(k), f"{shown(cell)} is not a {self.noun} in {self.sheet}.{remedy}")
        return found

    def _refused_as_a_whole(self, parser: Parser, line: Line) -> bool:
        """Many labels, none of them known, are one fault."""
        distinct = {cell for cell in line.cells if isinstance(cell, str | float)}
        labels = set(map(as_text, distinct))
        if len(labels) <= 3 or self.known.count(labels):
            return False
        first = next(k for k, cell in enumerate(line.cells) if as_text(cell) in labels)
        parser.fault(
            line.place(first),
            f"{shown(line.cells[first])} is not a {self.noun} in {self.sheet}, nor are the other {len(labels) - 1}. "
            "If the sheet is left from an example, replace or delete it. Otherwise use the same names in both.",
        )
        return True


@dataclass(frozen=True, eq=False)
class Figures:
    """The costs or the distances that a table gives."""

    values: Store
    """Destinations by origins by products; one product if the lanes name none. Infinite where there is no lane."""
    origins: Ints
    destinations: Ints
    """The positions of the places that are named at each end."""
    modes: Modes | None = None
