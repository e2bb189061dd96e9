"""Knowing a table's headers: by the user's own words where they gave any, or else by the schema's."""

from collections.abc import Callable, Sequence

from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Cell, Line
from xl_facloc.sheets.cells.names import key, stem, unitless
from xl_facloc.sheets.cells.values import as_text
from xl_facloc.sheets.schema import Field, TableKind
from xl_facloc.sheets.settings import Settings, is_none

LONGEST = 100
"""Longer text is a note, and no header."""


class Headers:
    def __init__(
        self,
        settings: Settings,
        kind: TableKind,
        fields: Sequence[Field] | None = None,
        also: Callable[[Cell], bool] = lambda header: False,
    ) -> None:
        """`also` knows the headers that are not fields, such as a DEA table's measures."""
        self.kind, self.fields, self.also = kind, kind.fields if fields is None else fields, also
        mapped = ((each, settings.of_column(kind, each)) for each in self.fields)
        self._own = {key(mapping[1]): each for each, mapping in mapped if mapping and not is_none(mapping[1])}
        self._by_stem = {
            stem(alias): (each, rank)
            for each in reversed(self.fields)
            for rank, alias in reversed(list(enumerate(each.aliases)))
        }

    @classmethod
    def of_places(cls, settings: Settings) -> "Headers":
        """For a table that may be the customers, the sites or the plants."""
        kinds = schema.CUSTOMERS, schema.SITES, schema.PLANTS
        aliases = [alias for kind in kinds for alias in kind.fields[0].aliases]
        name = Field("Place", "name", "", ", ".join(dict.fromkeys(aliases)))
        headers = cls(settings, schema.CUSTOMERS, (name, schema.DEMAND, *schema.SITES.fields[1:]))
        for kind in kinds:
            theirs = cls(settings, kind)._own.items()
            headers._own |= {word: name if role is kind.fields[0] else role for word, role in theirs}
        return headers

    def synonym(self, cell: Cell) -> tuple[Field, int] | None:
        """The field that the schema knows by this header, and the word's rank among its own: 0 for its name."""
        return self._by_stem.get(stem(cell)) if isinstance(cell, str) and len(cell) < LONGEST else None

    def mapped(self, cell: Cell) -> Field | None:
        if not self._own or not isinstance(cell, str | float):
            return None
        return self._own.get(key(as_text(cell))) or self._own.get(unitless(as_text(cell)))

    def field(self, cell: Cell) -> Field | None:
        return self.mapped(cell) or (match[0] if (match := self.synonym(cell)) else None)

    def among(self, row: Sequence[Cell]) -> set[Field]:
        return {found for cell in row if cell is not None and (found := self.field(cell))}


def headed(word: str, lines: Sequence[Line]) -> list[Line]:
    """The lines that a user means by a header. It may leave out its units, unless it is a header as it stands."""
    wanted = key(word)
    ways: tuple[Callable[[Line], str], ...] = (
        lambda line: key(as_text(line.header)),
        lambda line: key(full_header(line)),
        lambda line: unitless(as_text(line.header)),
        lambda line: key(line.banner) if line.banner_follows else "",
    )
    return next((found for way in ways if wanted and (found := [line for line in lines if way(line) == wanted])), [])


def full_header(line: Line) -> str:
    texts = line.banner, as_text(line.header)
    return " ".join(texts[::-1] if line.banner_follows else texts).strip()
