"""From a formula's arguments to a report, solved once for all the formulas that share them."""

import hashlib
import re
from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from xl_facloc import pipeline
from xl_facloc.books.excel_values import with_errors
from xl_facloc.errors import Fault, InputError, VerificationError
from xl_facloc.report.content import Report
from xl_facloc.report.distances import distance_report, unsolved_report
from xl_facloc.report.locations import locations_table
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Broken, Grid, Source
from xl_facloc.sheets.cells.values import as_text
from xl_facloc.sheets.reader import read_problem
from xl_facloc.solvers.fast.compiling import compiler

from .registry import PLACES, PLAN, SECONDS, SETTINGS, Argument, Function
from .views import Spill, shortened, view_of

run = partial(pipeline.run, drawn=False)
"""A formula shows no chart, and a map takes longer than many a solve."""

Cells = Sequence[Sequence[object]]

MOST_REPORTS, MOST_ROWS = 32, 1_000_000
"""The cache keeps no more reports than this, nor more rows in all but for the latest report."""
_reports: OrderedDict[bytes, Report] = OrderedDict()
_stopgaps: set[bytes] = set()
"""The reports that are unproven and came before the fast method was compiled. They are kept only until it is."""


def answer(function: Function, values: Sequence[Cells | None]) -> Spill:
    """What a formula shows. A problem is one line of text, as a cell has no other way to explain itself."""
    given = {each: with_errors(value) for each, value in zip(function.arguments, values, strict=False) if value}
    try:
        view = next((_view(cells) for each, cells in given.items() if each.kind is None), None)
        tables = {each: cells for each, cells in given.items() if each.kind is not None}
        return view_of(_report(function, tables), view or function.default_view)
    except InputError as error:
        more = f" (and {len(error.faults) - 1} more)" if len(error.faults) > 1 else ""
        return shortened(f"Error: {_located(function, error.faults[0])}", 255 - len(more)) + more
    except VerificationError as error:
        return shortened(f"Error: the answer failed the independent check. {error}")


def _view(cells: Cells) -> str:
    grid = Grid.of("view", cells)
    if len(grid.rows) * grid.width > 1:
        raise InputError([Fault("It has several cells. Give one name, or check the order of the arguments.", "view")])
    if isinstance(cell := grid.rows[0][0], Broken):
        raise InputError([Fault(f"The cell holds the error {cell.error}. Mend it.", "view")])
    return as_text(cell)


def _report(function: Function, tables: dict[Argument, list[list[object]]]) -> Report:
    key = hashlib.sha256(
        repr((function.name, [(each.name, cells) for each, cells in tables.items()])).encode()
    ).digest()
    if key not in _reports or (key in _stopgaps and compiler.ready()):
        _reports[key] = _solved(function, tables)
        unproven = _reports[key].status in ("feasible", "no-solution")
        _stopgaps.discard(key)
        if unproven and compiler.is_compiling():
            _stopgaps.add(key)
        while len(_reports) > MOST_REPORTS or (len(_reports) > 1 and _rows_kept() > MOST_ROWS):
            _reports.popitem(last=False)
    _reports.move_to_end(key)
    return _reports[key]


def _rows_kept() -> int:
    tables = (table for report in _reports.values() for table in report.tables.values())
    return sum(len(table.rows) * max(1, len(table.columns) // 8) for table in tables)


def _solved(function: Function, tables: dict[Argument, list[list[object]]]) -> Report:
    grids = {
        each: replace(Grid.of(each.name, _as_table(each, cells)), addressed=False) for each, cells in tables.items()
    }
    for argument, grid in grids.items():
        if len(grid.rows) * grid.width == 1 and isinstance(cell := grid.rows[0][0], Broken):
            raise InputError([Fault(f"It is the error {cell.error}. Give one unbroken range.", argument.name)])
        if len(grid.rows) == 1 and grid.filled_rows and argument not in (SETTINGS, PLAN, PLACES):
            raise InputError([Fault("It has only one row. Give the table with its headers.", argument.name)])
    for argument in function.arguments[: function.required]:
        is_tableau = argument.kind is schema.CUSTOMERS and any(each.kind is schema.COSTS for each in grids)
        if not is_tableau and (argument not in grids or not grids[argument].filled_rows):
            raise InputError([Fault(f"It is empty. {argument.help}", argument.name)])
    sources = [Source.holding(grid, each.kind.name) for each, grid in grids.items() if each.kind is not None]
    if PLACES in grids:
        return _places_report(grids[PLACES], sources)
    if function.name == "FL_DISTANCES":
        return distance_report(read_problem(sources, {"Model": function.model, "Maximum distance": None}))
    problem = read_problem(sources, {"Model": function.model} if function.model else {}, function.task)
    return run(replace(problem, time_limit=min(problem.time_limit, SECONDS)))


def _places_report(grid: Grid, sources: list[Source]) -> Report:
    from xl_facloc.sheets.place_list import read_place_list  # no other formula need wait for its imports

    found = read_place_list(grid, sources)
    table = locations_table(found.locations)
    coordinates = replace(table.excerpt(["Latitude", "Longitude"], len(table.rows)), name="Coordinates")
    return unsolved_report([table, coordinates], found.assumed, found.assumed)


def _as_table(argument: Argument, cells: list[list[object]]) -> Cells:
    """Settings may be one line of text."""
    if argument is not SETTINGS or len(cells) != 1 or len(cells[0]) != 1 or cells[0][0] is None:
        return cells
    text = cells[0][0]
    if isinstance(text, Broken) or (isinstance(text, str) and text.startswith("#")):
        return cells
    pairs = [part.split("=") for part in re.split(r";(?=[^;]*=)", str(text).strip("; "))]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError([Fault(f"It is not understood. {argument.help}", argument.name)])
    return pairs


def _located(function: Function, fault: Fault) -> str:
    arguments = {each.kind.name: each.name for each in function.arguments if each.kind is not None}
    place = " ".join(filter(None, (arguments.get(fault.sheet or "", fault.sheet), fault.cell)))
    return f"{place}: {fault.message}" if place else fault.message
