"""Reading the sites and the plants, and the coordinates of any places."""

import math
from dataclasses import dataclass

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.model.facilities import Candidates
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells import coordinates
from xl_facloc.sheets.cells.grid import Line
from xl_facloc.sheets.cells.names import key, stem
from xl_facloc.sheets.cells.values import NO, YES, as_text, looks_numeric, shown
from xl_facloc.sheets.layout import Column
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.read.table import Table
from xl_facloc.sheets.schema import Field

_FLAGS = {
    "must open": ("open", "free"),
    "may open": ("free", "closed"),
    "must close": ("closed", "free"),
    "exactly these": ("open", "closed"),
}
"""The status that yes stands for, and the one that no does."""
_POINTS = {schema.LATITUDE: ("", "N", "S"), schema.LONGITUDE: ("", "E", "W")}


@dataclass(frozen=True, eq=False)
class Located:
    """Coordinates, NaN where they are blank."""

    points: Floats
    geographic: bool
    line: Line
    """One of their columns, for messages."""


def read_points(table: Table | None) -> Located | None:
    if table is None:
        return None
    for pair in (schema.LONGITUDE, schema.LATITUDE), (schema.X, schema.Y):
        present = [each for each in pair if each in table.lines and any(c is not None for c in table.lines[each].cells)]
        if len(present) == 1:
            missing = next(each for each in pair if each not in present)
            table.parser.fault(table.lines[present[0]].place(), f"There is no {missing.name} to go with it. Add one.")
        elif present:
            points = np.column_stack(
                [read_coordinate(table.parser, table.records.columns[each], each) for each in pair]
            )
            return Located(points, pair[0] is schema.LONGITUDE, table.lines[pair[0]])
    return None


def read_coordinate(parser: Parser, column: Column, role: Field) -> Floats:
    line, is_paired = column.line, column.part is not None
    texts = {k: c for k, c in enumerate(line.cells) if isinstance(c, str) and (is_paired or not looks_numeric(c))}
    plain = [k for k in range(len(line)) if k not in texts]
    values = np.full(len(line), math.nan)
    for k in plain if is_paired else ():
        if line.cells[k] is not None and parser.usable(line.cells[k], line.place(k)):
            texts[k] = as_text(line.cells[k])
    if not is_paired:
        values[plain] = parser.numbers(line.taking(plain) if texts else line, role, math.nan)
    for k, text in texts.items():
        both = coordinates.pair(text) if is_paired else (text, text)
        angle = both and coordinates.angle(both[column.part or 0])
        if angle and angle[1] in _POINTS.get(role, ("",)):
            values[k] = parser.number(angle[0], role, line.place(k))
        elif is_paired:
            parser.fault(line.place(k), f"{shown(text)} is not two coordinates. Type them as in 51.51, -0.13.")
        elif role in _POINTS:
            parser.fault(
                line.place(k), f"{role.name} is {shown(text)}, which is no {role.name.lower()}. Type it in degrees."
            )
        else:
            parser.number(text, role, line.place(k))
    return values


def read_candidates(table: Table, name: Field) -> Candidates:
    status = np.array(_statuses(table))
    most = np.nan_to_num(table.numbers(schema.MAX_FACILITIES), nan=1).astype(np.int64)
    candidates = Candidates(
        names=table.labels(name),
        fixed_cost=table.numbers(schema.FIXED_COST),
        capacity=table.numbers(schema.CAPACITY),
        unit_cost=table.numbers(schema.UNIT_COST),
        minimum=table.numbers(schema.MINIMUM),
        max_facilities=np.maximum(most, 1),
        forced_open=status == "open",
        forced_closed=(status == "closed") | (most == 0),
        current=np.array(table.choices(schema.CURRENT)) == "yes",
        cost_to_open=table.numbers(schema.COST_TO_OPEN) if schema.COST_TO_OPEN in table.lines else None,
        cost_to_close=table.numbers(schema.COST_TO_CLOSE) if schema.COST_TO_CLOSE in table.lines else None,
    )
    for k in np.flatnonzero(candidates.forced_open & (most == 0)).tolist():
        place = table.lines[schema.MAX_FACILITIES].place(k)
        table.parser.fault(place, "Max facilities is 0, but the status is open. Change one of them.")
    return candidates


def _statuses(table: Table) -> list[str | None]:
    if not table.records.flag:
        return table.choices(schema.STATUS)
    line, (yes, no) = table.lines[schema.STATUS], _FLAGS[table.records.flag]
    texts = [as_text(cell).casefold() for cell in line.cells]
    return [
        yes
        if text in YES
        else no
        if text in NO or not text
        else table.parser.choice(cell, schema.STATUS, line.place(k))
        for k, (cell, text) in enumerate(zip(line.cells, texts, strict=True))
    ]


def site_column(sites: Table, name: str) -> Line | None:
    """The column of Sites that a goal names."""
    numeric = [line for each, line in sites.lines.items() if each.kind in ("number", "whole")]
    for same in key, stem:
        for line in (*sites.records.others, *numeric):
            if line.header is not None and same(as_text(line.header)) == same(name):
                return line
    return next((line for each, line in sites.lines.items() if line in numeric and key(each.name) == key(name)), None)
