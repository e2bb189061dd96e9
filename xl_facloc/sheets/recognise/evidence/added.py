"""Whether a table that is called Production, or the like, is that table of the format, or something of the user's."""

from collections.abc import Sequence

from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Cell, Line
from xl_facloc.sheets.cells.names import key, stem, unitless
from xl_facloc.sheets.cells.values import as_text
from xl_facloc.sheets.layout import Layout
from xl_facloc.sheets.options import FURTHER_SCORING, OBJECTIVE
from xl_facloc.sheets.recognise.evidence.headers import Headers
from xl_facloc.sheets.recognise.evidence.lines import year_of
from xl_facloc.sheets.recognise.shapes.blocks import Block
from xl_facloc.sheets.recognise.shapes.frames import frame_of
from xl_facloc.sheets.schema import Field, TableKind
from xl_facloc.sheets.settings import Settings, find_setting, is_setting, mapping_name


def is_headed(header: Cell, role: Field) -> bool:
    """By the format's own word for it, with or without units."""
    return unitless(as_text(header)).removesuffix("s") == stem(role.name)


def headers_of(block: Block, kind: TableKind) -> list[Cell]:
    also = is_setting if kind is schema.PERIODS else lambda header: False
    frame = frame_of(block, Headers(Settings(), kind, also=also))
    return [line.header for line in frame.lines if line.header is not None] if frame.has_header else []


def lacking(headers: Sequence[Cell], kind: TableKind) -> list[tuple[Field, ...]]:
    """The groups of the table's telling headers of which these have none."""
    return [group for group in kind.telling if not any(is_headed(e, role) for e in headers for role in group)]


def is_the_table(block: Block, kind: TableKind) -> bool:
    return not kind.telling or not block.grid.addressed or _are_telling(headers_of(block, kind), kind)


def _are_telling(headers: Sequence[Cell], kind: TableKind) -> bool:
    """It has the telling headers. Or it lacks only the last, has none but ours, and still says something."""
    if (missing := lacking(headers, kind)) != [kind.telling[-1]]:
        return not missing
    roles = [_role(header, kind) for header in headers]
    if kind is schema.PERIODS:
        return all(roles) and any(isinstance(e, str) or (e and e.kind in ("number", "whole")) for e in roles)
    return all(roles) and len(roles) > 1 and kind is not schema.LANE_LIMITS


def _role(header: Cell, kind: TableKind) -> Field | str | None:
    """A column's field; or in Periods its setting, or the name of its mapping."""
    own = next((role for role in (*kind.mappable, schema.REMARK) if is_headed(header, role)), None)
    if own or kind is not schema.PERIODS:
        return own
    setting = find_setting(as_text(header))
    return None if setting in FURTHER_SCORING else setting or mapping_name(as_text(header))


def are_years_of_demand(periods: Block, customers: Block) -> bool:
    """Whether one is a list of years under the header Period, and the other has no Demand but a column for each."""
    lines, headers = (
        frame_of(periods, Headers(Settings(), schema.PERIODS)).lines,
        headers_of(customers, schema.CUSTOMERS),
    )
    listed = next((line.cells for line in lines if is_headed(line.header, schema.PERIOD)), [])
    years = {year_of(cell) for cell in listed if cell is not None}
    has_a_demand = schema.DEMAND in Headers(Settings(), schema.CUSTOMERS).among(headers)
    return len(years) > 1 and years <= set(map(year_of, headers)) - {None} and not has_a_demand


def is_for_a_scenario(layout: Layout, line: Line) -> bool:
    """Whether it is a Price that the base case has no use for, but a row of Scenarios does."""
    table = layout.records.get(schema.SCENARIOS)
    aims = [e for e in table.others if find_setting(as_text(e.header)) is OBJECTIVE] if table else []
    is_wanted = any(key(as_text(cell)) == "profit" for each in aims for cell in each.cells)
    return is_wanted and stem(as_text(line.header)) in map(stem, schema.PRICE.aliases)


def has_only_synonyms(periods: Block) -> bool:
    """Whether it would be the table of periods, if its first column were headed Period."""
    headers, names = headers_of(periods, schema.PERIODS), {stem(each) for each in schema.PERIOD.aliases}
    return _are_telling([schema.PERIOD.name if stem(as_text(e)) in names else e for e in headers], schema.PERIODS)
