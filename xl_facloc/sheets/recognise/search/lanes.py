"""A block of lanes, once it is known which way it runs, as a part of the layout."""

from dataclasses import replace

from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Line
from xl_facloc.sheets.cells.names import loose
from xl_facloc.sheets.cells.values import as_text
from xl_facloc.sheets.layout import MAPPED, Column, LaneList, Lanes, Matrix
from xl_facloc.sheets.recognise.book import Book
from xl_facloc.sheets.recognise.evidence import words
from xl_facloc.sheets.recognise.evidence.headers import headed
from xl_facloc.sheets.recognise.evidence.lines import first_repeat, holds_figures, keys, likeness, not_a_quantity
from xl_facloc.sheets.recognise.roles.columns import HEADER, Columns
from xl_facloc.sheets.recognise.roles.records import UnreadableError
from xl_facloc.sheets.recognise.roles.repeats import ask_which_version, filtered, versions
from xl_facloc.sheets.recognise.search.sides import starts_first
from xl_facloc.sheets.recognise.shapes.lane_blocks import LaneBlock, ListBlock, MatrixBlock
from xl_facloc.sheets.recognise.shapes.listings import Listing
from xl_facloc.sheets.schema import Field, TableKind
from xl_facloc.sheets.settings import column_setting


def lanes_of(
    book: Book, kind: TableKind, block: LaneBlock, origins: list[Listing], destinations: Listing | None, product: str
) -> Lanes:
    is_forwards, evidence = starts_first(book, kind, block, origins, destinations)
    if isinstance(block, ListBlock):
        return _list(book, kind, block, is_forwards)
    book.log.absorb(block.log)
    tables = [origins[0] if origins else None, destinations][:: 1 if is_forwards else -1]
    rows, columns = (_labels(book, kind, block, k, tables[k], k != is_forwards) for k in (0, 1))
    return Matrix(
        block.block.area, block.grid, block.rows, block.columns, rows, columns, is_forwards, evidence, product
    )


def _labels(book: Book, kind: TableKind, matrix: MatrixBlock, k: int, table: Listing | None, is_origins: bool) -> Line:
    """A side with no labels of its own takes those of its table, or of the other side, in their order."""
    side, other, what = matrix.sides[k], matrix.sides[1 - k], ("rows", "columns")[k]
    if not side.is_numbered:
        return side.names
    noun = kind.ends[not is_origins]
    if table is not None and len(table.names) != len(side.names):
        counts = f"There are {len(side.names):,} of them, and {len(table.names):,} {noun}."
        book.log.fault(
            matrix.grid.at(matrix.rows[0], matrix.columns[0]), f"The {what} have no labels. {counts} Label them."
        )
        raise UnreadableError(kind)
    like = table or (other if len(other.names) == len(side.names) else side)
    if table is not None or not like.is_numbered:
        order = f"the {noun} in the order of {like.block.grid.name}" if table else "in the order of the other side"
        book.log.assume(
            f"{matrix.grid.name}: the {what} have no labels, and are taken as {order}. If they are not, label them."
        )
    return like.names


def _list(book: Book, kind: TableKind, lanes: ListBlock, is_forwards: bool) -> LaneList:
    whole = replace(lanes.listing, lines=(lanes.second, *lanes.listing.lines))
    listing = filtered(book, kind, whole)
    columns, amount = Columns(book, kind, listing), kind.fields[-1]
    ends = [listing.names, listing.lines[0]][:: 1 if is_forwards else -1]
    found = {role: _end(columns, role, line) for role, line in zip(kind.fields, ends, strict=False)}
    columns.take_mapped(kind.fields[2:])
    columns.take_fitting([amount], by_synonym_only=kind.fields[2:])
    if schema.LANE_PRODUCT in kind.fields:
        columns.take_by_words(schema.LANE_PRODUCT, words.PRODUCTS)
    if amount not in columns.found:
        _guess_amount(columns, amount, lanes)
    telling = [*ends, *(each.line for role, each in columns.found.items() if role is not amount)]
    if (divided := versions(columns.own)) and first_repeat(telling) is not None:
        ask_which_version(book, kind, *divided)
    book.log.absorb(listing.log)
    return LaneList(listing.block.area, found | columns.found, tuple(columns.own), listing.filter)


def _end(columns: Columns, role: Field, line: Line) -> Column:
    mapping = columns.book.settings.of_column(columns.kind, role)
    if mapping and headed(mapping[1], [line]):
        columns.book.settings.used.add(mapping[0])
        return columns.column(line, MAPPED)
    column = columns.column(line, HEADER)
    return column if headed(column.word, [line]) else replace(column, word="")


def _guess_amount(columns: Columns, amount: Field, lanes: ListBlock) -> None:
    figures = [
        e
        for e in columns.own
        if holds_figures(e) and (schema.DISTANCE in likeness(e) or amount in likeness(e) or not not_a_quantity(e))
    ]
    if not figures or amount in columns.declined:
        remedy = f'Add it, or the setting "{amount.name} column".'
        columns.log.fault(columns.listing.names.place(), f"No column is headed {amount.name}. {remedy}")
        raise UnreadableError(columns.kind)
    line, header = figures[0], as_text(figures[0].header)
    if figures[1:] or (
        words.has(header, words.VEHICLES | words.PLANS | {"total"}) and schema.DISTANCE not in likeness(line)
    ):
        question = f"No column is headed {amount.name}. Which has the {amount.name.lower()} for one unit?"
        columns.log.ask(line.place(), question, (columns.answer(amount, each) for each in figures))
    elif not (lanes.measure and (words.says_nothing(header) or likeness(line))):
        setting = column_setting(columns.kind, amount)
        columns.log.assume(
            f'{line.place()}: {columns.called(line)} is read as {amount.name}. If it is not, set "{setting}".'
        )
    columns.found[amount] = columns.column(line, "its figures")


def both_legs(lanes: LaneList, customers: Line | None, sites: Line | None) -> tuple[LaneList, LaneList] | None:
    """The outbound rows and the inbound, where one list has lanes into the sites as well as out of them."""
    starts, ends = keys(lanes.origins), keys(lanes.destinations)
    served = ends - starts if customers is None else keys(customers)
    middle = (ends & (starts | (keys(sites) if sites else frozenset()))) - served
    if not middle or not served & ends:
        return None
    spelt = {cell: loose(as_text(cell)) in middle for cell in {*lanes.origins.cells, *lanes.destinations.cells}}
    pairs = zip(lanes.origins.cells, lanes.destinations.cells, strict=True)
    inward = [spelt[end] and not spelt[start] for start, end in pairs]
    if not any(inward):
        return None

    def leg(wanted: bool, roles: list[Field]) -> LaneList:
        rows = [k for k, each in enumerate(inward) if each == wanted]
        columns = (replace(each, line=each.line.taking(rows)) for each in lanes.columns.values())
        return replace(lanes, columns=dict(zip(roles, columns, strict=True)), shared=wanted)

    roles = list(lanes.columns)
    return leg(False, roles), leg(True, [*schema.INBOUND.fields[:2], *roles[2:]])
