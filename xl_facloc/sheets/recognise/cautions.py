"""A last look over a layout for what it leaves unused, and for what it takes as it stands."""

import re
from collections.abc import Iterator, Mapping

from xl_facloc.sheets import schema
from xl_facloc.sheets.cells import ranges
from xl_facloc.sheets.cells.grid import Line
from xl_facloc.sheets.cells.merges import merged_figures
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.layout import MAPPED, Column, LaneList, Layout, Matrix, Records
from xl_facloc.sheets.options import DISTANCE_UNIT
from xl_facloc.sheets.recognise.book import Book
from xl_facloc.sheets.recognise.evidence import words
from xl_facloc.sheets.recognise.evidence.added import is_for_a_scenario
from xl_facloc.sheets.recognise.evidence.headers import Headers, full_header
from xl_facloc.sheets.recognise.evidence.lines import is_value, is_word
from xl_facloc.sheets.recognise.shapes.rows import is_total, is_workings
from xl_facloc.sheets.schema import Field, TableKind
from xl_facloc.sheets.settings import column_setting, table_setting
from xl_facloc.wording import listed

_SCALED = re.compile(r"[(\[].*(000|thousand|million|[$€£] ?[km]\b|\b[km] ?[$€£]|\bk\b).*[)\]]", re.I)
_CURRENCIES = {each: each for each in words.CURRENCIES} | {
    "dollar": "usd",
    "euro": "eur",
    "rmb": "cny",
    "rp": "idr",
    "rs": "inr",
}
_DISTANCE_UNITS = {"km": "km", "kilometre": "km", "kilometer": "km", "mile": "miles", "mi": "miles"}


def review(book: Book, layout: Layout) -> None:
    tables: list[tuple[TableKind, Records | LaneList | Matrix]] = [*layout.records.items()]
    tables += [(kind, part) for kind, found in layout.lanes.items() for part in found]
    used = {line.identity for _, table in tables if not isinstance(table, Matrix) for line in table.used}
    for kind, table in tables:
        _mention_merged(book, table)
        _mention_a_short_range(book, kind, table)
        if not isinstance(table, Matrix) and kind not in schema.VARYING:
            _mention_unused(
                book,
                [line for line in table.others if line.identity not in used and not is_for_a_scenario(layout, line)],
                layout.goal_names if kind is schema.SITES else (),
            )
    figures = [
        (kind, role, column)
        for kind, table in tables
        if not isinstance(table, Matrix)
        for role, column in table.columns.items()
        if role.kind == "number" and role not in schema.COORDINATES
    ]
    for _, _, column in figures:
        header = full_header(column.line)
        if _SCALED.search(header) or (words.has(header, words.SCALES) and len(words.words(header)) > 1):
            book.log.assume(
                f"{column.line.grid.name}: the figures under {shown(header)} are taken as they stand, not scaled."
            )
    _compare_units(
        book,
        [e for e in figures if e[1] in (schema.DEMAND, schema.CAPACITY, schema.MINIMUM)],
        words.MASSES | words.LOADS,
    )
    _compare_units(
        book, [e for e in figures if e[1] in (schema.DEMAND, schema.CAPACITY, schema.FIXED_COST)], words.PERIODS
    )
    _compare_units(book, figures, _CURRENCIES)
    for part in layout.lanes.get(schema.DISTANCES, ()):
        if DISTANCE_UNIT in book.settings.given:
            _compare_distance_unit(
                book, part.row_labels if isinstance(part, Matrix) else part.columns[schema.DISTANCE].line
            )
    for column in (column for kind, _, column in figures if kind is schema.TARIFFS):
        _compare_distance_unit(book, column.line)


def _compare_distance_unit(book: Book, line: Line) -> None:
    said = {_DISTANCE_UNITS[word] for word in words.words(full_header(line)) if word in _DISTANCE_UNITS}
    unit = book.settings.text(DISTANCE_UNIT)
    if said and unit not in said:
        book.log.assume(
            f"{line.place()} says {said.pop()}, but Distance unit is {unit}. The figures are taken as {unit}."
        )


def _mention_unused(book: Book, lines: list[Line], goals: tuple[str, ...]) -> None:
    lines = [line for line in lines if any(cell is not None for cell in line.cells) and site_goal(line, goals) is None]
    names = [shown(line.header) if line.header is not None else f"the one under {line.place().cell}" for line in lines]
    if names:
        book.log.note(f"{lines[0].grid.name}: columns not used: {listed(names, most=12)}.")


def site_goal(line: Line, goals: tuple[str, ...]) -> str | None:
    return next(
        (goal for goal in goals if words.words(goal) == words.words(as_text(line.header))[: len(words.words(goal))]),
        None,
    )


def _mention_merged(book: Book, table: Records | LaneList | Matrix) -> None:
    for line in _figure_lines(table):
        if merged := merged_figures(line.grid, line.corners):
            cells = listed(map(ranges.address, merged))
            text = f"{line.grid.name}: the figure in the merged cells {cells} holds for each of them in full."
            book.log.assume(f"{text} If they share it, type each one's part.")


def _figure_lines(table: Records | LaneList | Matrix) -> Iterator[Line]:
    if isinstance(table, Matrix):
        rows = [table.row(k) for k in range(len(table.rows))] if table.grid.merges() else []
        yield from rows
        yield from (Line(table.grid, c, 0, table.rows) for c in table.columns if rows)
    else:
        named = {column.line for role, column in table.columns.items() if role.kind == "name"}
        yield from (line for line in table.used if line not in named)


def _mention_a_short_range(book: Book, kind: TableKind, table: Records | LaneList | Matrix) -> None:
    """A range in Settings does not grow with the rows that are typed under it."""
    source = table.area and book.sheet(table.area.sheet)
    if not (source and table.area and book.settings.of_table(kind, "range")):
        return
    top, left, bottom, right = table.area.corners
    names = table.origins if not isinstance(table, Records) else table.names
    ways = [(False, (bottom + 1, left, bottom + 1, right)), (True, (top, right + 1, bottom, right + 1))]
    for is_across, beyond in (
        way for way in ways if isinstance(table, Matrix) or way[0] == (names.across != names.grid.turned)
    ):
        label, *rest = [cell for row in source.grid.part(beyond).rows for cell in row] or [None]
        is_edge = is_total(label) or is_workings(label) or words.resemblance(as_text(label))
        if (is_word(label) or is_value(label)) and not is_edge and 2 * sum(map(is_value, rest)) >= max(len(rest), 1):
            what = f"the {'column' if is_across else 'row'} {shown(label)}"
            text = f"{table_setting(kind, 'range')} ends just before {what}, which is not read."
            book.log.assume(f"{text} If it belongs, extend the range.")


def _compare_units(book: Book, figures: list[tuple[TableKind, Field, Column]], units: Mapping[str, str]) -> None:
    """Nothing is converted. Headers that the schema knows are read all the same; others only at the user's word."""
    stated = [
        (each, unit)
        for each in figures
        for unit in {units[w] for w in words.words(full_header(each[2].line)) if w in units}
    ]
    stated = [(each, unit) for each, unit in stated if sum(other is each for other, _ in stated) == 1]
    if (odd := next((each for each, unit in stated if unit != stated[0][1]), None)) is None:
        return
    both = stated[0][0], odd
    first, second = (shown(full_header(column.line)) for _, _, column in both)
    guessed = [
        (kind, role)
        for kind, role, column in both
        if column.evidence != MAPPED and not Headers(book.settings, kind).synonym(column.line.header)
    ]
    if guessed:
        setting = column_setting(*guessed[0])
        remedy = f'Convert one, and change its header; or, to take the figures as they stand, set "{setting}".'
        book.log.fault(odd[2].line.place(), f"{first} and {second} are in different units. {remedy}")
    else:
        book.log.assume(f"{first} and {second} are in different units, but are taken as they stand.")
