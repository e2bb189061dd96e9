"""Reading the DEA table, and the model that its units are scored by."""

import datetime
import math
import re
from dataclasses import replace
from typing import cast

import numpy as np

from xl_facloc.model.dea.units import Direction, Kind, Measure, Units
from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Cell, Place
from xl_facloc.sheets.cells.marks import BAD, FIXED, ORDINAL, marked, unmarked
from xl_facloc.sheets.cells.names import folded
from xl_facloc.sheets.cells.values import NOTHING, as_text, interval_ends, looks_numeric, shown
from xl_facloc.sheets.layout import MeasureColumn
from xl_facloc.sheets.limits import MOST_UNITS
from xl_facloc.sheets.read.dea.allowed import Rules
from xl_facloc.sheets.read.dea.periods import with_periods
from xl_facloc.sheets.read.dea.weight_limits import read_limits
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.read.table import Table
from xl_facloc.sheets.schema import Field
from xl_facloc.sheets.settings import Settings


def read_units(table: Table, limits: Table | None, settings: Settings) -> Units | None:
    parser, columns = table.parser, table.records.measures
    if table.size > MOST_UNITS:
        parser.fault(Place(table.name), f"There are {table.size:,} units, and the limit is {MOST_UNITS:,}. Split them.")
        return None
    measures, kind = (
        _measures(parser, columns, schema.UNIT_PERIOD in table.lines),
        cast(Kind, settings.text(option.MEASURE)),
    )
    units = Units(
        table.labels(schema.UNIT, unique=not settings.yes(option.MALMQUIST) and not parser.questions),
        measures,
        variable_returns=settings.text(option.RETURNS) == "variable",
        output_oriented=kind == "radial" and settings.text(option.ORIENTATION) == "output",
        kind=kind,
        direction=cast(Direction, settings.text(option.DEA_DIRECTION)),
        limits=read_limits(limits, measures, [each.name for each in columns]) if limits and measures else (),
    )
    if schema.UNIT_PERIOD in table.lines:
        units = with_periods(table, units)
    limited = limits.records.names.place(0) if limits and units.limits else None
    Rules(parser, settings, units, table.records.names, [each.column.line for each in columns], limited).check()
    return units


def settings_used(units: Units, settings: Settings) -> list[Field]:
    """Those that bear on the scores. A further one that is left at its default is listed only if it picks a model."""
    picking = {
        option.RETURNS: True,
        option.ORIENTATION: units.kind == "radial",
        option.DEA_DIRECTION: units.kind == "directional",
        option.CROSS_AIM: settings.yes(option.CROSS_EFFICIENCY),
    }
    asking = option.SUPER_EFFICIENCY, *option.FURTHER_SCORING
    changed = {each: settings.value(each) != each.default for each in asking}
    return [each for each, is_used in (changed | picking).items() if is_used]


def _measures(parser: Parser, columns: tuple[MeasureColumn, ...], is_a_panel: bool) -> tuple[Measure, ...]:
    """Namesakes are told apart by their sides, or as the good one and the bad one."""
    measures: list[Measure] = []
    named: dict[str, Measure] = {}
    for column in columns:
        measure = _measure(parser, column, is_a_panel)
        if (twin := named.get(folded(measure.name))) and twin.is_input != measure.is_input:
            measure = replace(measure, name=f"{measure.name} ({'in' if measure.is_input else 'out'})")
        elif twin and twin.bad != measure.bad:
            measure = replace(measure, name=marked(measure.name, [BAD]) if measure.bad else f"{measure.name} (good)")
        if named.setdefault(folded(measure.name), measure) is not measure:
            parser.fault(column.column.line.place(), f"Two columns are called {shown(measure.name)}. Rename one.")
        measures.append(measure)
    return tuple(measures)


def _measure(parser: Parser, column: MeasureColumn, is_a_panel: bool) -> Measure:
    line, marks = column.column.line, column.marks
    field = Field(unmarked(column.name, marks) or column.name, "number", "", low=-schema.LARGEST)
    ends = {k: pair for k, cell in enumerate(line.cells) if isinstance(cell, str) and (pair := interval_ends(cell))}
    exact = [k for k in range(len(line)) if k not in ends]
    low = np.full(len(line), math.nan)
    low[exact] = parser.numbers(line.taking(exact), field, None, remedy=lambda cell: _remedy(cell, is_a_panel))
    high = low.copy()
    for k, pair in ends.items():
        low[k], high[k] = (parser.number(end or None, field, line.place(k), line.grid) for end in pair)
        if low[k] > high[k]:
            parser.fault(line.place(k), f"The interval {shown(line.cells[k])} runs backwards. Put the lower end first.")
    return Measure(field.name, column.is_input, ORDINAL in marks, low, high, fixed=FIXED in marks, bad=BAD in marks)


def _remedy(cell: Cell, is_a_panel: bool) -> str:
    if cell is None or as_text(cell).casefold() in NOTHING:
        return "Type a number, or delete the row: a unit may lack a period." if is_a_panel else ""
    if isinstance(cell, datetime.date):  # as Excel makes of 11-13
        return "Format the cell as General, and type a number, or an interval such as [11, 13]."
    ends = re.split(r"\s*[-–]\s*", as_text(cell))
    return f"For an interval, type [{ends[0]}, {ends[1]}]." if len(ends) == 2 and all(map(looks_numeric, ends)) else ""
