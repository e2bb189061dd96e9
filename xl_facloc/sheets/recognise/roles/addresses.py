"""The columns that say where places are by name: which they are, when they count, and telling namesakes apart."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

from xl_facloc.model.goals import SERVICE
from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Line
from xl_facloc.sheets.cells.names import folded
from xl_facloc.sheets.cells.values import as_text
from xl_facloc.sheets.layout import LIKELY_HEADER, MAPPED, Column
from xl_facloc.sheets.recognise.evidence.address_headers import address_lines
from xl_facloc.sheets.recognise.evidence.headers import headed
from xl_facloc.sheets.recognise.evidence.lines import first_repeat, keys, keys_of, likeness
from xl_facloc.sheets.recognise.roles.columns import HEADER, Columns
from xl_facloc.sheets.recognise.roles.written import review_written, written_in
from xl_facloc.sheets.recognise.shapes.listings import Listing
from xl_facloc.sheets.schema import CITY, CUSTOMERS, PLANTS, POSTCODE, SITES, STATE, Field, TableKind
from xl_facloc.sheets.settings import Settings, is_none

_TELLING = STATE, schema.COUNTRY, CITY, POSTCODE
"""What may be added to a name, the most natural first."""


def needing_points(settings: Settings, tables: Collection[TableKind], goals: Sequence[str]) -> set[TableKind]:
    """The places that must have coordinates, given the tables that there are. No others are looked up."""
    is_measured = settings.given.keys() & {option.MAXIMUM_DISTANCE, option.SERVICE_DISTANCE} or any(
        folded(goal) in map(folded, SERVICE) for goal in goals
    )
    lacks_lanes = schema.DISTANCES not in tables and (schema.COSTS not in tables or is_measured)
    if lacks_lanes or settings.located or settings.yes(option.FIND_PLACES) or option.CANDIDATES in settings.given:
        return {CUSTOMERS, SITES, PLANTS}
    return {SITES, PLANTS} if PLANTS in tables and schema.INBOUND not in tables else set()


@dataclass(frozen=True)
class Addressing:
    needing: Collection[TableKind]
    ends: Sequence[Line]
    """The labels of any lanes to the customers, which have the last word on what the places are called."""

    def take(self, columns: Columns, names: Column) -> Column:
        """Hands out the columns of an address, if coordinates are needed and some lack. Gives the names, told apart."""
        return _take(columns, names, columns.kind in self.needing, self.ends)

    def each_once(self, listing: Listing) -> Listing:
        """The first row of each place."""
        address = {
            role: line for role, (line, _) in address_lines([listing.names, *listing.lines], listing.names).items()
        }
        points = [line for line in listing.lines if likeness(line).keys() & set(schema.COORDINATES)]
        apart = told_apart(listing.names, address, points, self.ends, bool(written_in(listing.lines)))
        return listing.each_once(apart)


def _take(columns: Columns, names: Column, is_needed: bool, ends: Sequence[Line]) -> Column:
    found, written = address_columns(columns), written_in(columns.own)
    lines = {role: column.line for role, column in found.items()}
    may_be_towns = not (CITY in columns.declined or columns.listing.is_numbered or names.line in lines.values())
    if may_be_towns and (CITY not in found or found[CITY].evidence == LIKELY_HEADER):
        found[schema.NAME_AS_TOWN] = names
    if written:
        review_written(columns, written, names.line if schema.NAME_AS_TOWN in found else None, lines)
    points = [columns.found[role].line for role in schema.COORDINATES if role in columns.found]
    is_planar = schema.X in columns.found or schema.Y in columns.found
    if is_needed and not is_planar and (written or not points or any(None in line.cells for line in points)):
        columns.found |= {role: columns.column(column.line, column.evidence) for role, column in found.items()}
    if (apart := told_apart(names.line, lines, points, ends, bool(written))) is names.line:
        return names
    columns.own = [line for line in columns.own if line.identity != apart.identity]
    columns.listing = replace(columns.listing, names=apart)
    return replace(names, line=apart, word=names.word if apart.identity == names.line.identity else "")


def address_columns(columns: Columns) -> dict[Field, Column]:
    """By the user's mappings, or else by their headers. The names may be one of them."""
    settings, names = columns.book.settings, columns.listing.names
    lines = [names, *columns.own, *columns.foreign]
    mapped: dict[Field, Column] = {}
    for role in schema.ADDRESS:
        if (mapping := settings.of_column(columns.kind, role)) is None:
            continue
        if is_none(mapping[1]):
            columns.declined.add(role)
        elif (line := next(iter(headed(mapping[1], lines)), None) or columns.lookup(mapping[1])) is not None:
            mapped[role] = Column(line, MAPPED, mapping[1])
        else:
            continue
        settings.used.add(mapping[0])
    free = [line for line in lines if all(line is not each.line for each in mapped.values())]
    known = {
        role: Column(line, HEADER if is_clear else LIKELY_HEADER)
        for role, (line, is_clear) in address_lines(free, names).items()
        if role not in columns.declined
    }
    return {role: column for role in schema.ADDRESS if (column := mapped.get(role) or known.get(role))}


def told_apart(
    names: Line, address: Mapping[Field, Line], points: Sequence[Line], ends: Sequence[Line], is_set_up: bool = False
) -> Line:
    """Springfield in two states becomes "Springfield, IL" and "Springfield, MO". The same line, if none changes."""
    if not address or first_repeat([names]) is None:
        return names
    is_a_region = any(address.get(role) is names for role in (STATE, schema.COUNTRY))
    base = address[CITY] if is_a_region and CITY in address else names
    parts = [address[role].cells for role in _TELLING if role in address and address[role] is not base]
    rows: dict[str, list[int]] = {}
    for k, cell in enumerate(base.cells):
        rows.setdefault(folded(as_text(cell)), []).append(k)
    cells = list(base.cells)
    for name, group in rows.items():
        if not name or len(group) < 2 or (points and not is_set_up and _share_a_point(group, points)):
            continue
        said = [tuple(as_text(each[k]) for each in parts) for k in group]
        for k, texts in zip(group, _fewest(said), strict=True):
            cells[k] = ", ".join(filter(None, (as_text(cells[k]), *texts))) if texts else cells[k]
    new = keys_of(cells) - keys(names)
    if not new or (ends and new.isdisjoint(frozenset[str]().union(*map(keys, ends)))):
        return names
    return base.holding(cells)


def _share_a_point(rows: list[int], points: Sequence[Line]) -> bool:
    """Further rows of one place may leave its coordinates out."""
    first = [line.cells[rows[0]] for line in points]
    return None not in first and all(
        line.cells[k] in (None, own) for line, own in zip(points, first, strict=True) for k in rows
    )


def _fewest(addresses: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    """The fewest parts that tell these addresses apart as well as all of them do."""

    def variety(chosen: Sequence[int]) -> int:
        return len({tuple(folded(each[k]) for k in chosen) for each in addresses})

    every = range(len(addresses[0]))
    choices, most = (chosen for size in range(len(every) + 1) for chosen in combinations(every, size)), variety(every)
    chosen = next(each for each in choices if variety(each) == most)
    return [tuple(each[k] for k in chosen) for each in addresses]
