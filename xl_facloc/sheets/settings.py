"""The settings of one reading, among them the user's mappings: their word on what is where."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Cell, Grid, Place, Source
from xl_facloc.sheets.cells.names import key, stem
from xl_facloc.sheets.options import ALL
from xl_facloc.sheets.schema import Field, TableKind

NONE = "none"
"""A mapping's value for a table or a column that is not there."""
PRODUCT_COLUMNS, SOLVER_SHEET = "Product columns", "Solver sheet"
CHOICES_SHEET = "Set up choices"
"""A hidden sheet, for the drop-downs that are too long to hold their own."""
WHERE_IS = "Where is"
"""With an address after it, the name of the setting that says which place that is."""

Aspect = Literal["sheet", "range", "rows", "filter"]


def table_setting(kind: TableKind, aspect: Aspect) -> str:
    return f"{kind.name} {aspect}"


def column_setting(kind: TableKind, column: Field) -> str:
    return "Demand column" if column is schema.DEMAND else f"{kind.name} {column.name} column"


def mappings_of(tables: Sequence[TableKind], but: Collection[Field] = ()) -> list[str]:
    """The name of every mapping that these tables have, other than for some columns."""
    kinds = [kind for kind in tables if kind is not schema.SETTINGS]
    columns = [(kind, each) for kind in kinds for each in kind.mappable if each not in but]
    return [
        *(table_setting(kind, aspect) for kind in kinds for aspect in ("sheet", "range", "filter")),
        *(table_setting(kind, "rows") for kind in schema.LANES),
        *(f"{each.name} column" for _, each in columns),
        *(f"{kind.name} {each.name} column" for kind, each in columns),
        PRODUCT_COLUMNS,
        SOLVER_SHEET,
    ]


MAPPING_NAMES = {key(name): name for name in mappings_of(schema.TABLES)}
_BY_STEM = {stem(alias): each for each in ALL for alias in each.aliases}


class Entry(NamedTuple):
    """A value, and where it was typed."""

    cell: Cell
    place: Place = Place()
    grid: Grid | None = None


@dataclass(eq=False)
class Settings:
    given: dict[Field, float | str] = field(default_factory=dict)
    mappings: dict[str, str] = field(default_factory=dict)
    """By their names in MAPPING_NAMES."""
    cleared: set[str] = field(default_factory=set)
    """The mappings that an override has emptied."""
    places: dict[Field | str, Place] = field(default_factory=dict)
    """Where each setting or mapping was given."""
    used: set[Field | str] = field(default_factory=set)
    """Of the settings and mappings that only some inputs have a use for, those that were used."""
    located: bool = False
    """Whether the command needs every place's coordinates, whatever lanes there are."""
    gazetteer: list[Source | str] = field(default_factory=list)
    """The user's own: each a table of the input, or else a file's name."""
    folder: Path | None = None
    """The input's, if it is a file."""
    period: int = 0
    """With Periods, the number of the one that is being read."""
    borrowed: set[str] = field(default_factory=set)
    """The names of the settings that only Periods gives, and that the base case takes from its first row."""
    waiting: list[tuple[Field, Entry]] = field(default_factory=list)
    """The rows that are settings only beside a certain table."""

    def value(self, setting: Field) -> float | str | None:
        return self.given.get(setting, setting.default)

    def text(self, setting: Field) -> str:
        return str(self.value(setting) or "")

    def yes(self, setting: Field) -> bool:
        return self.value(setting) == "yes"

    def number(self, setting: Field) -> float:
        return float(self.value(setting) or 0)

    def limit(self, setting: Field) -> float | None:
        return self.number(setting) if setting in self.given else None

    def count(self, setting: Field) -> int | None:
        return int(self.number(setting)) if setting in self.given else None

    def place(self, setting: Field | str) -> Place:
        return self.places.get(setting, Place("Settings"))

    def of_table(self, kind: TableKind, aspect: Aspect) -> str:
        return self.mappings.get(table_setting(kind, aspect), "")

    def of_column(self, kind: TableKind, column: Field) -> tuple[str, str] | None:
        """The mapping that holds for this table's column, and its value."""
        names = f"{kind.name} {column.name} column", f"{column.name} column"
        return next(((name, self.mappings[name]) for name in names if name in self.mappings), None)


def find_setting(name: str) -> Field | None:
    if name[: len(WHERE_IS) + 1].casefold() == f"{WHERE_IS} ".casefold():
        return Field(WHERE_IS + name[len(WHERE_IS) :], "text", "A fuller address, or a latitude and a longitude.")
    return _BY_STEM.get(stem(name))


def mapping_name(text: str) -> str | None:
    name = MAPPING_NAMES.get(key(text))
    return "Demand column" if name == "Customers Demand column" else name


def is_setting(cell: Cell) -> bool:
    """Or a mapping."""
    return isinstance(cell, str) and (find_setting(cell) is not None or key(cell) in MAPPING_NAMES)


def is_none(word: str) -> bool:
    return word.casefold() == NONE


def parts(text: str) -> list[str]:
    """The headers in a setting that lists them. Semicolons separate headers that have commas of their own."""
    return [word.strip() for word in text.split(";" if ";" in text else ",") if word.strip()]


def joined(headers: list[str]) -> str:
    """The reverse of `parts`."""
    if not any("," in each for each in headers):
        return ", ".join(headers)
    return "; ".join(headers) if headers[1:] else f"{headers[0]};"
