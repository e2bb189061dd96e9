"""Reading the DEA table."""

import math
import re
from dataclasses import replace

import numpy as np

from xl_facloc.model.dea.units import Measure, Units
from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Line, Place
from xl_facloc.sheets.cells.names import folded, nearest
from xl_facloc.sheets.cells.values import interval_ends, shown
from xl_facloc.sheets.limits import MOST_UNITS
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.read.table import Table
from xl_facloc.sheets.schema import ORDINAL, Field
from xl_facloc.sheets.settings import Settings


def read_units(table: Table, settings: Settings) -> Units | None:
    parser = table.parser
    if table.size > MOST_UNITS:
        parser.fault(Place(table.name), f"There are {table.size:,} units, and the limit is {MOST_UNITS:,}. Split them.")
        return None
    measures: dict[str, Measure] = {}
    for column, name, is_input in table.records.measures:
        measure = _measure(parser, column.line, name, is_input)
        twin = measures.get(folded(measure.name))
        if twin is not None and twin.is_input == is_input:
            parser.fault(column.line.place(), f"Two columns are called {shown(measure.name)}. Rename one.")
        if twin is not None:
            measure = replace(measure, name=f"{measure.name} ({'in' if is_input else 'out'})")
        measures[folded(measure.name)] = measure
    units = Units(
        table.labels(schema.UNIT),
        tuple(measures.values()),
        settings.text(option.RETURNS) == "variable",
        settings.text(option.ORIENTATION) == "output",
    )
    _check(parser, units, table.records.names)
    return units


def _measure(parser: Parser, line: Line, name: str, is_input: bool) -> Measure:
    ordinal = bool(ORDINAL.search(name))
    name = ORDINAL.sub("", name).strip()
    if any(nearest(word, ["ordinal"], cutoff=0.85) for word in re.findall(r"\w+", name)):
        parser.fault(line.place(), f'{shown(line.header)} is not read as ranks. Write "(ordinal)" after the name.')
    field = Field(name, "number", "", low=-schema.LARGEST if ordinal else 0)
    ends = {k: pair for k, cell in enumerate(line.cells) if isinstance(cell, str) and (pair := interval_ends(cell))}
    exact = [k for k in range(len(line)) if k not in ends]
    low = np.full(len(line), math.nan)
    low[exact] = parser.numbers(line.taking(exact), field, None)
    high = low.copy()
    for k, pair in ends.items():
        low[k], high[k] = (parser.number(end or None, field, line.place(k), line.grid) for end in pair)
        if low[k] > high[k]:
            parser.fault(line.place(k), f"The interval {shown(line.cells[k])} runs backwards. Put the lower end first.")
    return Measure(name, is_input, ordinal, low, high)


def _check(parser: Parser, units: Units, labels: Line) -> None:
    """A unit that makes something from nothing has no score, and leaves none for the others."""
    for is_input, prefix, word in (True, "in", "input"), (False, "out", "output"):
        side = [measure for measure in units.measures if measure.is_input == is_input]
        if not side:
            remedy = f'Head one "{prefix}: Name", or list the headers in the setting "DEA {word}s".'
            parser.fault(labels.place(), f"No column is marked as an {word}. {remedy}")
        elif (is_input or units.output_oriented) and not any(measure.ordinal for measure in side):
            for k in np.flatnonzero(np.all([measure.low == 0 for measure in side], axis=0)).tolist():
                remedy = f"Give it an {word} above 0, or delete the row."
                parser.fault(labels.place(k), f"Every {word} of {shown(labels.cells[k])} is 0. {remedy}")
