"""What a search did not use, though it looks like a part of the problem."""

from collections.abc import Iterable, Mapping, Set

from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells import ranges
from xl_facloc.sheets.cells.grid import Grid, Line
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.layout import Records
from xl_facloc.sheets.recognise.evidence import words
from xl_facloc.sheets.recognise.evidence.headers import full_header
from xl_facloc.sheets.recognise.evidence.lines import AKIN, akin, keys, likeness, number, numbers
from xl_facloc.sheets.recognise.evidence.scalars import scalars, setting_meant
from xl_facloc.sheets.recognise.evidence.words import Strength, is_stale
from xl_facloc.sheets.recognise.roles.records import UnreadableError
from xl_facloc.sheets.recognise.search.best_lanes import are_alike, touches
from xl_facloc.sheets.recognise.search.best_places import is_located, party_of
from xl_facloc.sheets.recognise.search.network import Search
from xl_facloc.sheets.recognise.search.survey import Survey
from xl_facloc.sheets.recognise.shapes.lane_blocks import LaneBlock
from xl_facloc.sheets.recognise.shapes.listings import Listing
from xl_facloc.sheets.schema import CUSTOMERS, SITES, Field, TableKind
from xl_facloc.sheets.settings import NONE, column_setting, table_setting
from xl_facloc.wording import figure

_ROLES = (CUSTOMERS, schema.DEMAND), (SITES, schema.FIXED_COST), (SITES, schema.CAPACITY)


def mention_blocks(search: Search, survey: Survey, records: Mapping[TableKind, Records], may_ask: bool) -> None:
    """Without `may_ask` the blocks are on sheets that the format leaves to the user."""
    log, chosen = search.log, {each.block for found in search.chosen.values() for each in found}
    for lanes in survey.lanes:
        kind = schema.DISTANCES if lanes.measure == "distance" else schema.COSTS
        is_wanted = (
            lanes.measure != "plan"
            and not is_stale(lanes.caption, lanes.block.name)
            and not search.book.is_declined(kind)
        )
        is_settled = search.book.settings.of_table(kind, "range") or (
            not may_ask and (kind in search.lanes or schema.COSTS in search.lanes)
        )
        is_rival = touches(lanes, search.places[CUSTOMERS]) and (not akin(*lanes.ends) or not search.lanes)
        is_copy = any(are_alike(lanes, each) for found in search.chosen.values() for each in found)
        if (
            lanes.block not in chosen
            and not is_copy
            and is_wanted
            and is_rival
            and not is_settled
            and not log.questions
        ):
            remedy = f'If they are the {kind.name.lower()}, set "{table_setting(kind, "range")}".'
            log.assume(f"{lanes.block.area} has figures between these places, which are not used. {remedy}")
    if may_ask and not search.lanes and not is_located(search.places[CUSTOMERS]):
        _mention_other_names(search, [*survey.lanes, *survey.possible_lanes])
    used = {line.identity for table in records.values() for line in (*table.used, *table.others)}
    for kind, table in records.items():
        _mention_more_rows(search, survey, kind, table, used)
    for listing in (each for each in survey.listings if not is_stale(each.title)):
        for kind, role in _ROLES:
            lines = [
                e for e in listing.lines if likeness(e).get(role) == Strength.CLEAR and e.identity not in listing.sums
            ]
            if lines and any(numbers(lines[0])) and not used & {line.identity for line in listing.lines}:
                _mention_listing(search, listing, lines[0], kind, role, records, may_ask)
                break


def _mention_more_rows(search: Search, survey: Survey, kind: TableKind, table: Records, used: Set[object]) -> None:
    """A block of the same shape under a table may be the rest of it."""
    for listing in survey.listings if table.area and not search.book.settings.of_table(kind, "range") else ():
        area = listing.block.area
        is_under = table.area and (area.sheet, area.corners[1::2]) == (table.area.sheet, table.area.corners[1::2])
        is_used = used & {line.identity for line in (listing.names, *listing.lines)}
        if is_under and search.book.region(kind) and not (is_used or listing.is_edge or is_stale(listing.title)):
            search.log.assume(
                f'{area} is not read as part of {kind.name}. If it is, set "{table_setting(kind, "range")}".'
            )


def _mention_other_names(search: Search, options: list[LaneBlock]) -> None:
    """Lanes to as many places as there are customers, but under other names."""
    names = search.places[CUSTOMERS].names
    ends = (end for lanes in options if lanes.measure != "plan" for end in lanes.ends)
    if end := next((each for each in ends if len(keys(each)) == len(keys(names)) and not akin(each, names)), None):
        theirs = f"{shown(names.cells[0])} and so on in {names.grid.name}"
        remedy = "If they are the same places, give them the same names."
        search.log.fault(
            end.place(0), f"These lanes lead to {shown(end.cells[0])}, but the customers are {theirs}. {remedy}"
        )
        raise UnreadableError(schema.COSTS)


def _mention_listing(
    search: Search,
    listing: Listing,
    line: Line,
    kind: TableKind,
    role: Field,
    records: Mapping[TableKind, Records],
    may_ask: bool,
) -> None:
    book, table = search.book, records.get(kind)
    if book.is_declined(kind) or book.settings.of_column(kind, role) or book.log.questions:
        return
    is_filled = table is not None and (role in table.columns or bool(table.products))
    is_filled = is_filled or (kind is SITES and schema.TYPES in records)
    is_akin = any(listing.kinship(each.names) >= AKIN for each in search.places.values())
    text, where = f"{shown(full_header(line))} would go unused", str(listing.block.area)
    if is_akin and may_ask:
        return  # its columns have been weighed with that table's own
    if may_ask and not is_filled and not book.settings.of_table(kind, "range"):
        answers = [{table_setting(kind, "range"): where}, {column_setting(kind, role): NONE}]
        book.log.ask(
            line.place(), f"{text}, as its names are not those of the {kind.name.lower()}. Are they to be?", answers
        )
    elif (may_ask and not is_akin) or (not is_filled and (is_akin or (table is None and party_of(listing) == "site"))):
        meant = schema.PLANTS if kind is SITES and is_filled and schema.PLANTS not in records else kind
        remedy = f'If it is the {meant.name} table, set "{table_setting(meant, "range")}".'
        book.log.assume(f"{where}, with its {shown(full_header(line))}, is not used. {remedy}")


def stated_settings(
    search: Search, grids: Iterable[Grid], records: dict[TableKind, Records]
) -> dict[Field, float | str]:
    """The settings that single figures on the searched sheets state. One for all the sites joins their table."""
    book, found = search.book, dict[Field, float | str]()
    tables = [line.corners for table in records.values() for line in table.used]
    for line in (each for grid in grids for each in scalars(grid)):
        label, value = as_text(line.header), number(line.cells[0])
        is_in_a_table = any(ranges.overlap(line.corners, each) for each in tables)
        if not value or (is_in_a_table and line.grid.sheet in {e.grid.sheet for t in records.values() for e in t.used}):
            continue
        if (setting := setting_meant(label)) is None:
            _ask_about_a_common_figure(search, line, records)
            continue
        rivals = option.COUNTS if setting in option.COUNTS else [setting]
        is_set = setting in found or any(each in book.settings.places for each in rivals)
        if not is_set and _takes(search, setting, line, value):
            found[setting] = value
    return found


def _takes(search: Search, setting: Field, line: Line, value: float) -> bool:
    log, place, said = search.log, line.place(0), f"{shown(line.header)} is {figure(value)}"
    if setting is option.COST_PER_DISTANCE and schema.COSTS in search.lanes:
        return False
    if not setting.low <= value <= setting.high or (setting.kind == "whole" and not value.is_integer()):
        return False
    if setting is not option.NUMBER_OF_SITES:
        log.assume(f"{place}: {said}, which is read as the setting {setting.name}. If it is not, set that.")
        return True
    sites = search.places.get(SITES) or search.places[CUSTOMERS]
    if value < len(sites.names) and value != len(search.places[CUSTOMERS].names):  # or it only counts the rows
        answers = [{setting.name: as_text(value)}, {option.MAXIMUM_SITES.name: as_text(value)}, {setting.name: NONE}]
        log.ask(place, f"{said}. Must that many open, or at most that many?", answers)
    elif value <= len(sites.names):
        log.assume(
            f'{place}: {said}, which is taken for a count of rows. If that many must open, set "{setting.name}".'
        )
    return False


def _ask_about_a_common_figure(search: Search, line: Line, records: dict[TableKind, Records]) -> None:
    """Such as "Fixed cost per warehouse", which may as well be a result of the user's own."""
    book, sites = search.book, records.get(SITES)
    for role in schema.FIXED_COST, schema.CAPACITY:
        is_open = (sites is None or role not in sites.columns) and not book.settings.of_column(SITES, role)
        if (
            is_open
            and words.resemblance(as_text(line.header)).get(role) == Strength.CLEAR
            and not words.has(as_text(line.header), frozenset(["total"]))
        ):
            setting, cell = column_setting(SITES, role), ranges.reference(line.grid.sheet, line.corners)
            question = f"{shown(line.header)} would go unused. Is it the {role.name} of every site?"
            book.log.ask(line.place(0), question, [{setting: cell}, {setting: NONE}])
