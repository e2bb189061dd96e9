"""The columns of the customers, the sites and the plants."""

from collections.abc import Sequence
from dataclasses import replace

from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Line
from xl_facloc.sheets.cells.names import folded, key, stem
from xl_facloc.sheets.cells.values import YES, as_text
from xl_facloc.sheets.layout import Column, Orders, Records
from xl_facloc.sheets.recognise.evidence import words
from xl_facloc.sheets.recognise.evidence.lines import (
    first_repeat,
    holds_figures,
    holds_flags,
    keys,
    likeness,
    not_a_quantity,
    numbers,
    sample,
    says_when,
)
from xl_facloc.sheets.recognise.roles.added import take_added
from xl_facloc.sheets.recognise.roles.addresses import Addressing
from xl_facloc.sheets.recognise.roles.columns import HEADER, Columns
from xl_facloc.sheets.recognise.roles.demand import orders_of, product_columns
from xl_facloc.sheets.recognise.roles.periods import take_period_columns
from xl_facloc.sheets.recognise.roles.positions import ask_for_coordinates, refuse_split_coordinates, settle_coordinates
from xl_facloc.sheets.recognise.roles.repeats import ask_which_version, versions
from xl_facloc.sheets.settings import column_setting
from xl_facloc.wording import listed

_FIGURES = schema.FIXED_COST, schema.UNIT_COST, schema.CAPACITY, schema.MINIMUM
_FLAGS = {
    "must close": words.vocabulary("close closed exclude excluded banned forbidden"),
    "must open": words.vocabulary("must keep force forced mandatory required fixed locked committed"),
    "may open": words.vocabulary("available allowed eligible include included candidate feasible"),
}
_DEAR = 1000
"""No unit costs this much to handle, in most currencies."""


def customers_of(
    columns: Columns,
    long: Columns | None,
    listed_products: Line | None,
    priced: Sequence[Line],
    has_products: bool,
    has_lanes: bool,
    addressing: Addressing,
) -> Records:
    """`long` is another table with their demand in a long list, and `priced` are the lanes' lines of products."""
    names, rows = columns.names(), long or columns
    columns.take_mapped(schema.COORDINATES)
    rows.take_mapped([schema.DEMAND])
    for each in dict.fromkeys([rows, columns]):
        take_added(each)
    take_period_columns(rows, [schema.DEMAND])
    columns.take_fitting(schema.COORDINATES)
    rows.take_fitting([], by_synonym_only=[schema.DEMAND])
    settle_coordinates(columns)
    refuse_split_coordinates(columns)
    if not has_lanes:
        ask_for_coordinates(columns)
    names = addressing.take(columns, names)
    orders = orders_of(rows, [*priced, *([listed_products] if listed_products else [])], has_products)
    products = product_columns(rows, None if orders and orders.product else listed_products, priced)
    orders = orders or (Orders(rows.listing.names, None) if long or rows.listing.idle else None)
    orders = orders and orders._replace(terms=frozenset(schema.TERMS).intersection(rows.found), idle=rows.listing.idle)
    records = replace(_records(columns, names), products=products, orders=orders)
    if long is not None:
        columns.log.absorb(long.listing.log)
        if size := long.found.pop(schema.SHIPMENT_SIZE, None):
            remedy = f"Give it for each customer, in {names.line.grid.name}."
            columns.log.assume(f"{size.line.place()}: {long.called(size.line)} is not used. {remedy}")
        return replace(records, columns={**records.columns, **long.found}, orders=orders, filter=long.listing.filter)
    if orders is None:
        return records
    firsts = {folded(as_text(cell)): k for k, cell in reversed(list(enumerate(names.line.cells)))}
    _check_one_place_each(columns, firsts)
    kept, once = sorted(firsts.values()), dict(records.columns)
    by_row = schema.DEMAND, *orders.terms
    once |= {role: replace(each, line=each.line.taking(kept)) for role, each in once.items() if role not in by_row}
    if size := records.columns.get(schema.SHIPMENT_SIZE):
        once[schema.SHIPMENT_SIZE] = replace(size, line=_one_each(columns, size.line, kept))
    return replace(records, columns=once)


def _one_each(columns: Columns, line: Line, kept: list[int]) -> Line:
    """Of a figure that a customer has only one of, the first that its rows give."""
    names, first = [folded(as_text(cell)) for cell in columns.listing.names.cells], dict[str, int]()
    filled = [k for k, cell in enumerate(line.cells) if cell is not None]
    if other := [k for k in filled if line.cells[k] != line.cells[first.setdefault(names[k], k)]]:
        text = f"a customer has one {as_text(line.header)} for all its rows, so that of the first is used."
        columns.log.assume(f"{line.place(other[0])}: {text}")
    return line.taking(first.get(names[k], k) for k in kept)


def _check_one_place_each(columns: Columns, firsts: dict[str, int]) -> None:
    names = columns.listing.names
    lines = [each.line for role, each in columns.found.items() if role in schema.COORDINATES]
    rows = {cell: firsts[folded(as_text(cell))] for cell in set(names.cells)}
    for k, cell in enumerate(names.cells if lines and not columns.log.questions else ()):
        if cell is not None and any(line.cells[k] not in (None, line.cells[rows[cell]]) for line in lines):
            message = f'The customer "{as_text(cell)}" is already in {names.place(rows[cell]).cell}, in another place.'
            columns.log.fault(names.place(k), f"{message} Rename it, or correct its coordinates.")


def candidates_of(columns: Columns, goals: Sequence[str], demand: float | None, addressing: Addressing) -> Records:
    """The sites or the plants. `goals` may name further columns, and `demand` is the total, if it is known."""
    names, fields = columns.names(), columns.kind.fields[1:]
    columns.take_mapped(fields)
    take_added(columns)
    take_period_columns(columns, fields)
    columns.take_fitting([], by_synonym_only=fields)
    wanted = {spelt(goal) for goal in goals for spelt in (key, stem)}
    kept = [line for line in columns.own if line.header and stem(as_text(line.header)) in wanted]
    if periods := columns.book.periods:
        kept += [line for line in columns.own if line not in kept and says_when(line, periods.names)]
    columns.own = [line for line in columns.own if line not in kept]
    columns.take_fitting([role for role in fields if role in (*_FIGURES, *schema.COORDINATES)])
    settle_coordinates(columns)
    refuse_split_coordinates(columns)
    names = addressing.take(columns, names)
    _doubt_a_dear_unit_cost(columns)
    columns.ask_about_lookalikes([role for role in _FIGURES if role in fields], demand)
    flag = _status_flag(columns)
    _mention_unknown_figures(columns)
    if first_repeat([names.line]) is not None and (divided := versions(columns.own)):
        ask_which_version(columns.book, columns.kind, *divided)
    columns.own += kept
    return replace(_records(columns, names), flag=flag)


def _records(columns: Columns, names: Column) -> Records:
    listing, kind = columns.listing, columns.kind
    columns.log.absorb(listing.log)
    area = None if listing.is_edge else listing.block.area
    return Records(
        kind,
        area,
        {kind.fields[0]: names}
        | {
            e: columns.found[e]
            for e in (*kind.fields, *schema.PLACING, *schema.ADDED_COLUMNS, schema.MATCHED, schema.LOOKED_UP)
            if e in columns.found
        },
        tuple(columns.own),
        filter=listing.filter,
    )


def _doubt_a_dear_unit_cost(columns: Columns) -> None:
    """Operating cost is a synonym of Unit cost, but is as often a site's cost for a year."""
    column = columns.found.get(schema.UNIT_COST)
    if column is None or column.evidence != HEADER or not columns.is_open(schema.FIXED_COST):
        return
    line, header = column.line, as_text(column.line.header)
    if words.has(header, frozenset(words.PERIODS)) and not words.has(header, words.UNITS):
        answers = [columns.answer(role, line) for role in (schema.FIXED_COST, schema.UNIT_COST)]
        columns.log.ask(line.place(), f"Is {columns.called(line)} paid once if open, or on each unit?", answers)
    elif "operating" in words.words(header) and min(numbers(line), default=0) >= _DEAR:
        setting = column_setting(columns.kind, schema.FIXED_COST)
        columns.log.assume(
            f'{line.place()}: {columns.called(line)} is paid on each unit. If it is paid once, set "{setting}".'
        )


def _status_flag(columns: Columns) -> str:
    """What 1 or yes means, where the Status column has those."""
    for line in list(columns.own) if columns.is_open(schema.STATUS) else ():
        if holds_flags(line) and _meaning(line) and _has_effect(line):
            answers = [columns.answer(schema.STATUS, line), columns.answer(schema.STATUS, None)]
            question = f"{columns.called(line)} would go unused. Does it say which {_meaning(line)}?"
            columns.log.ask(line.place(), question, answers)
            columns.found[schema.STATUS] = columns.column(line, "a question")
            break
    column = columns.found.get(schema.STATUS)
    if column and schema.FIXED_COST in columns.found and "active" in keys(column.line):
        columns.log.assume(f'{column.line.place()}: a place that is "active" may close. If it must not, type open.')
    if column is None or not any(holds_flags(Line.of("", "", [cell])) for cell in set(column.line.cells)):
        return ""
    if flag := columns.book.settings.text(option.STATUS_FLAG) or _meaning(column.line):
        return flag
    remedy = f'If not, set "{option.STATUS_FLAG.name}" to {listed(option.STATUS_FLAG.choices[1:], last="or")}.'
    columns.log.assume(f"{column.line.place()}: 1 or yes means that it must open, and 0 or no leaves it free. {remedy}")
    return "must open"


def _meaning(line: Line) -> str:
    return next((meaning for meaning, among in _FLAGS.items() if words.has(as_text(line.header), among)), "")


def _has_effect(line: Line) -> bool:
    marks = [as_text(cell).casefold() in YES for cell in line.cells]
    return not all(marks) if _meaning(line) == "may open" else any(marks)


def _mention_unknown_figures(columns: Columns) -> None:
    """Where the table lacks a fixed cost or a capacity, a figure that is not understood may be it."""
    unknown = [e for e in columns.own if holds_figures(e) and not (likeness(e) or not_a_quantity(e) or holds_flags(e))]
    lacking = [role for role in (schema.FIXED_COST, schema.CAPACITY) if columns.is_open(role)]
    if lacking and any(map(sample, unknown)):
        what = " or ".join(role.name.lower() for role in lacking)
        settings = " or ".join(f'"{column_setting(columns.kind, role)}"' for role in lacking)
        names = listed([columns.called(line) for line in unknown])
        columns.log.assume(f"The {columns.kind.name.lower()} have no {what}. To use {names}, set {settings}.")
