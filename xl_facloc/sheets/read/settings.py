"""Reading the settings, from a sheet and from overrides."""

from collections.abc import Mapping, Set
from typing import NamedTuple

from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Cell, Grid, Place, as_cell
from xl_facloc.sheets.cells.names import key, meant_term, nearest, stem
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.options import (
    ALL,
    CANDIDATES,
    DECIMAL_MARK,
    MAXIMUM_SITES,
    MINIMUM_SITES,
    NUMBER_OF_SITES,
)
from xl_facloc.sheets.read.own_rows import ADDED, NEEDS, is_the_owners, lacks_its_table
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.schema import Field, TableKind
from xl_facloc.sheets.settings import MAPPING_NAMES, Entry, Settings, find_setting, is_setting
from xl_facloc.wording import listed

_VARIED = {stem(each.name) for each in schema.SCENARIOS.fields[1:] if each is not schema.REMARK}


class Form(NamedTuple):
    """The rows of a Settings sheet under its header, and its columns of names and of values."""

    rows: list[int]
    labels: int
    values: int | None


def read_settings(parser: Parser, grid: Grid | None, overrides: Mapping[str, object]) -> Settings:
    """An override replaces the sheet's value, and an override of None clears it."""
    settings, overridden = Settings(), set(map(find_setting, overrides))
    rows = [
        (setting, Entry(value, value_place, grid), label_place, label)
        for label, value, label_place, value_place in (_rows(parser, grid) if grid else ())
        if (setting := _identified(parser, as_text(label), label_place, strictly=False, blank=value is None))
        and value is not None
    ]
    kinds = (as_text(entry.cell) for setting, entry, *_ in rows if setting is CANDIDATES)
    wants_new_sites = CANDIDATES in overridden or any(nearest(e, CANDIDATES.choices, cutoff=0.7) for e in kinds)
    entries: dict[Field | str, Entry] = {}
    for setting, entry, label_place, label in rows:
        if isinstance(setting, Field) and setting in NEEDS:
            settings.waiting += [] if setting in overridden else [(setting, entry)]
        elif isinstance(setting, str) or not is_the_owners(parser, setting, entry, wants_new_sites):
            if setting in entries:
                _repeated(parser, label, label_place, entries[setting].place)
            entries[setting] = entry
    written = set(entries)
    for name, override in overrides.items():
        if setting := _identified(parser, name, Place(), strictly=True, blank=False):
            entries[setting] = override if isinstance(override, Entry) else Entry(as_cell(override))

    for setting in sorted(entries, key=lambda each: each is not DECIMAL_MARK):
        cell, place, source = entries[setting]
        if cell is None and isinstance(setting, str) and setting not in written:
            settings.cleared.add(setting)
        if cell is None or not parser.usable(cell, place):
            continue
        settings.places[setting] = place
        if isinstance(setting, str):
            settings.mappings[setting] = as_text(cell)
        elif (value := parser.setting(cell, setting, place, source)) is not None:
            settings.given[setting] = value
            if setting is DECIMAL_MARK:
                parser.mark = "." if value == "point" else ","
    _check_counts(parser, settings)
    return settings


def read_waiting(parser: Parser, settings: Settings, tables: Set[TableKind]) -> None:
    """The settings that hang on which tables there are."""
    for setting, entry in settings.waiting:
        if lacks_its_table(parser, setting, entry, tables):
            continue
        if setting in settings.places:
            _repeated(parser, setting.name, entry.place, settings.places[setting])
        settings.places[setting] = entry.place
        if (value := parser.setting(entry.cell, setting, entry.place, entry.grid)) is not None:
            settings.given[setting] = value


def _repeated(parser: Parser, label: Cell, place: Place, first: Place) -> None:
    parser.fault(place, f"{shown(label)} is already set in {first.cell}. Delete one of the two.")


def _identified(parser: Parser, name: str, place: Place, strictly: bool, blank: bool) -> Field | str | None:
    """The setting, or the name of a mapping. A name like no setting's may be the user's own, in a sheet."""
    if found := find_setting(name) or MAPPING_NAMES.get(key(name)):
        return found
    if blank:
        return None
    if stem(name) in _VARIED:
        parser.fault(
            place, f"{shown(name)} is not a setting. Make it a column of a Scenarios sheet, and run scenarios."
        )
        return None
    terms = [*(alias for each in ALL for alias in each.aliases), *MAPPING_NAMES.values()]
    like, meant = (
        match and (find_setting(match) or Field(match, "text", ""))
        for match in (nearest(name, terms, cutoff=0.7), meant_term(name, terms, cutoff=0.7))
    )
    hint = f' Did you mean "{meant.name}"?' if meant else ""
    if stem(name) == stem(schema.DEMAND_GROWTH.name):
        hint = " Give Periods a Demand factor, or make it a column of Scenarios."
    if strictly or (like and like.name not in ADDED):
        parser.fault(place, f"{shown(name)} is not a setting.{hint or ' See the manual.'}")
    else:
        parser.assume(f"{place}: {shown(name)} is not a setting, and was ignored.{hint}")
    return None


def form_of(grid: Grid) -> Form:
    """The header row is optional."""
    label_words, rows = {stem(alias) for alias in schema.SETTINGS.fields[0].aliases}, grid.filled_rows
    for k, r in enumerate(rows):
        stems = [stem(cell) if isinstance(cell, str) else "" for cell in grid.rows[r]]
        if "value" in stems and (named := [c for c, word in enumerate(stems) if word in label_words]):
            return Form(rows[k + 1 :], named[0], stems.index("value"))
    filled = [c for c in range(grid.width) if any(grid.rows[r][c] is not None for r in rows)]
    labels = max(filled, key=lambda c: sum(is_setting(grid.rows[r][c]) for r in rows))
    return Form(rows, labels, next((c for c in filled if c > labels), None))


def _rows(parser: Parser, grid: Grid) -> list[tuple[Cell, Cell, Place, Place]]:
    """Each label and value with their places."""
    rows, labels, values = form_of(grid)
    if not rows:
        return []
    if values is None:
        parser.assume(f"{grid.name} has no column of values beside a column of names, so nothing is set there.")
        return []
    first = grid.rows[rows[0]]
    if rows == grid.filled_rows and _are_side_by_side(grid, Form(rows, labels, values), first[values]):
        found = listed([shown(cell) for cell in first if is_setting(cell)])
        parser.fault(grid.at(rows[0], labels), f"{found} stand side by side. Put each setting in a row of its own.")
        return []
    cells = [(grid.rows[r][labels], grid.rows[r][values], grid.at(r, labels), grid.at(r, values)) for r in rows]
    for label, value, place, _ in cells:
        if label is None and value is not None:
            parser.fault(place, f"The value {shown(value)} has no setting's name. Type the name, or clear the value.")
    return [row for row in cells if row[0] is not None and parser.usable(row[0], row[2])]


def _are_side_by_side(grid: Grid, form: Form, value: Cell) -> bool:
    """A value may be named like a setting too, as the Orientation input is, or the Sweep Number of sites."""
    first, *below = (grid.rows[r] for r in form.rows)
    if sum(map(is_setting, first)) < 2 or not is_setting(value):
        return False
    if (setting := find_setting(as_text(first[form.labels]))) and setting.kind == "choice":
        return Parser().choice(value, setting, Place()) is None
    takes_text = setting is None or setting.kind == "text"
    return not takes_text or not all(is_setting(row[form.labels]) for row in below)


def _check_counts(parser: Parser, settings: Settings) -> None:
    for low, high in (MINIMUM_SITES, MAXIMUM_SITES), (MINIMUM_SITES, NUMBER_OF_SITES), (NUMBER_OF_SITES, MAXIMUM_SITES):
        least, most = settings.count(low), settings.count(high)
        if least is not None and most is not None and least > most:
            parser.fault(settings.place(low), f"{low.name} is {least}, but {high.name} is {most}. Change or clear one.")
