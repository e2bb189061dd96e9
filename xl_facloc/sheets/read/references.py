"""Finding in a network the sites, plants and products that another table names."""

from xl_facloc.model.network import Network
from xl_facloc.sheets.cells.grid import Line
from xl_facloc.sheets.cells.names import Names, did_you_mean, folded
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.read.table import Table
from xl_facloc.sheets.schema import Field


class Sources:
    """A name may be both a site's and a plant's."""

    def __init__(self, network: Network) -> None:
        self.sites, self.plants = Names(network.sites.names[: network.listed]), Names(network.plants.names)
        self._first_plant = len(network.sites)

    def find(self, name: str) -> list[int]:
        """The site first."""
        found = (self.sites.find(name), 0), (self.plants.find(name), self._first_plant)
        return [k + first for k, first in found if k is not None]

    def named(self, parser: Parser, line: Line, k: int) -> list[int]:
        """Nothing after a fault."""
        if not parser.usable(cell := line.cells[k], line.place(k)):
            return []
        if not (found := self.find(as_text(cell))):
            hint = did_you_mean(as_text(cell), self.sites.names + self.plants.names)
            parser.fault(line.place(k), f"{shown(cell)} is not a site or a plant.{hint} Correct it, or delete the row.")
        return found


def products_of(table: Table, role: Field, network: Network) -> list[int | None]:
    """Each row's: None for a blank, and -1 after a fault. The only product, if it has no name, may be given any one."""
    if (line := table.lines.get(role)) is None:
        return [None] * table.size
    texts = [as_text(cell) for cell in line.cells if cell is not None]
    is_one = not network.products and len(set(map(folded, texts))) == 1
    known = Names(texts[:1] if is_one else network.products)
    found: list[int | None] = []
    for k, cell in enumerate(line.cells):
        position = None if cell is None else known.find(as_text(cell))
        if cell is not None and table.parser.usable(cell, line.place(k)) and position is None:
            remedy = did_you_mean(as_text(cell), known.names) + " Correct it, or delete the row."
            remedy = remedy if known else " Give Customers a column of demand for each product."
            table.parser.fault(line.place(k), f"{shown(cell)} is not a product that Customers has.{remedy}")
        found.append(-1 if cell is not None and position is None else position)
    return found
