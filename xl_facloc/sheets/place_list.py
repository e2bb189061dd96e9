"""A bare list of places to look up, with or without headers. What is not found is a row of the answer, and no fault."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xl_facloc.model.problem import Location
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Grid, Line, Source
from xl_facloc.sheets.cells.values import as_text
from xl_facloc.sheets.layout import LIKELY_HEADER, Column, Records
from xl_facloc.sheets.log import Log
from xl_facloc.sheets.read.table import Table
from xl_facloc.sheets.read.where.addresses import look_up, tell
from xl_facloc.sheets.read.where.gazetteer import read_guidance
from xl_facloc.sheets.read.where.places import read_points
from xl_facloc.sheets.reader import opened
from xl_facloc.sheets.recognise.evidence import words
from xl_facloc.sheets.recognise.evidence.address_headers import address_lines, address_role
from xl_facloc.sheets.recognise.evidence.headers import Headers
from xl_facloc.sheets.schema import Field
from xl_facloc.sheets.settings import Settings


@dataclass(frozen=True)
class PlaceList:
    locations: list[Location]
    """One for each row under the headers, even a blank one."""
    assumed: list[str]


def read_place_list(grid: Grid, sources: Sequence[Source]) -> PlaceList:
    """`sources` may have Settings and a Gazetteer. Coordinates that the list has are passed on."""
    parser, book = opened(sources, {})
    records = _records(grid, book.settings)
    names, typed = list(map(as_text, records.names.cells)), read_points(Table(parser, records))
    points = typed.points if typed else np.full((len(names), 2), np.nan)
    guidance, is_given = read_guidance(parser, book.settings), ~np.isnan(points).any(axis=1)
    parser.finish()
    rows = [k for k in np.flatnonzero(~is_given).tolist() if any(line.cells[k] is not None for line in records.used)]
    found = look_up(records, names, rows, guidance, points[is_given])
    tell(log := Log(), grid.name, [each for each in found if each.match.place])
    located = {
        k: Location(names[k], "", "coordinates", *points[k, ::-1].tolist()) for k in np.flatnonzero(is_given).tolist()
    }
    located |= {each.row: each.location for each in found}
    return PlaceList([located.get(k, Location("", "", "", None, None)) for k in range(len(names))], log.assumed)


def _records(grid: Grid, settings: Settings) -> Records:
    headers, end = Headers.of_places(settings), max(grid.filled_rows, default=0) + 1
    first = [as_text(cell) for cell in grid.rows[0]]
    if end == 1 or not any(headers.field(e) or address_role(e) or words.names_places(e) for e in first):
        texts = (", ".join(filter(None, map(as_text, row))) for row in grid.rows[:end])
        column = Column(Line.of(grid.name, "", texts), "its values")
        return Records(schema.CUSTOMERS, None, {schema.CUSTOMER: column, schema.CITY: column})
    lines = [Line(grid, c, 0, range(1, end)) for c in range(grid.width)]
    named = (e for e in lines if headers.field(e.header) is headers.fields[0] or words.names_places(as_text(e.header)))
    names = next(named, lines[0])
    columns: dict[Field, Column] = {schema.CUSTOMER: Column(names, "")}
    columns |= {
        role: Column(line, "" if is_clear else LIKELY_HEADER)
        for role, (line, is_clear) in address_lines(lines, names).items()
    }
    if schema.CITY not in columns and [each.line for each in columns.values()].count(names) == 1:
        columns[schema.NAME_AS_TOWN] = columns[schema.CUSTOMER]
    for line in lines:
        columns |= {
            role: Column(line, "")
            for role in (schema.LATITUDE, schema.LONGITUDE)
            if role in words.resemblance(as_text(line.header))
        }
    return Records(schema.CUSTOMERS, None, columns)
