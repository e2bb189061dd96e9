"""The tables that have a row for each thing, and are found by name or by caption."""

from collections.abc import Callable
from dataclasses import replace

from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Cell, Line
from xl_facloc.sheets.cells.names import did_you_mean, stem
from xl_facloc.sheets.cells.values import as_text
from xl_facloc.sheets.layout import Column, Records
from xl_facloc.sheets.recognise.book import Book
from xl_facloc.sheets.recognise.evidence.added import is_headed
from xl_facloc.sheets.recognise.evidence.headers import Headers
from xl_facloc.sheets.recognise.evidence.lines import kinship
from xl_facloc.sheets.recognise.roles.added import take_added
from xl_facloc.sheets.recognise.roles.columns import Columns, with_mapped_names
from xl_facloc.sheets.recognise.roles.periods import take_period_columns
from xl_facloc.sheets.recognise.roles.repeats import filtered
from xl_facloc.sheets.recognise.shapes.blocks import Block
from xl_facloc.sheets.recognise.shapes.frames import Frame, frame_of
from xl_facloc.sheets.recognise.shapes.listings import Listing, listing_of
from xl_facloc.sheets.schema import Field, TableKind
from xl_facloc.sheets.settings import is_setting, table_setting
from xl_facloc.wording import listed

_FIGURES = schema.FIXED_COST, schema.UNIT_COST, schema.CAPACITY
_OF_A_GOAL = "target", "priority", "weight"


class UnreadableError(Exception):
    """A table is there, but a fault or a question leaves it without a layout."""

    def __init__(self, kind: TableKind) -> None:
        self.kind = kind


def best_frame(book: Book, kind: TableKind, blocks: list[Block], headers: Headers) -> Frame:
    """Of a sheet's blocks, the one with most of the table's headers. Two with as many are a question."""
    region = book.region(kind)
    if region and blocks[1:] and (kind.telling or len({block.grid.extent[::2] for block in blocks}) == 1):
        blocks = [*blocks, Block(region.grid, name=region.source.name, is_table=False)]  # perhaps one, with a gap
    frames = [frame_of(block, headers) for block in blocks]
    names = {stem(alias) for alias in kind.aliases}
    scores = [
        (len(headers.among(row)) + sum(map(headers.also, row)), stem(frame.caption) in names, frame.block.is_table)
        for frame in frames
        for row in [[line.header for line in frame.lines]]
    ]
    best, *rivals = (frame for frame, score in zip(frames, scores, strict=True) if score == max(scores))
    if rivals:
        ask_which_block(book, kind, [each.block for each in (best, *rivals)])
    if (
        kind.telling
        and region
        and (rest := [str(e.area) for e in blocks if e.is_table and not best.block.area.meets(e.area)])
    ):
        remedy = f'If it belongs, set "{table_setting(kind, "range")}".'
        book.log.assume(f"{kind.name} is {best.block.area}, without {listed(rest)}. {remedy}")
    return best


def ask_which_block(book: Book, kind: TableKind, blocks: list[Block]) -> None:
    whole = all(block.name for block in blocks)
    options = [block.name if whole else str(block.area) for block in blocks]
    setting = table_setting(kind, "sheet" if whole else "range")
    question = f"{options[0]} and {options[1]} could both be the {kind.name} table. Which is it?"
    book.log.ask(blocks[0].grid.at(blocks[0].grid.filled_rows[0], 0), question, ({setting: each} for each in options))


def named_listing(book: Book, frame: Frame, headers: Headers, needs_rows: bool = False) -> Listing | None:
    """The rows of a table that was found by name; None if it has none."""
    kind, corner = headers.kind, frame.lines[0].place()
    listing = (
        listing_of(frame, headers)
        if frame.has_header or kind in (schema.CUSTOMERS, schema.SITES, schema.PLANTS)
        else None
    )
    if listing is None and frame.lines[0]:
        book.log.fault(corner, f"No column is headed {kind.fields[0].name}. Add that header above the {kind.name}.")
        raise UnreadableError(kind)
    if listing is None or not listing.names:
        if needs_rows:
            book.log.fault(corner, "The table has a header but no rows. Add at least one row.")
            raise UnreadableError(kind)
        if kind is not schema.WEIGHT_LIMITS:  # the template has it ready
            book.log.note(f"{frame.block.grid.name} has no rows, and is not used.")
        return None
    return filtered(book, kind, with_mapped_names(book, kind, listing, headers.fields[0]))


def plain_records(book: Book, kind: TableKind, blocks: list[Block], needs_rows: bool = False) -> Records | None:
    """A table whose columns are what their headers say."""
    if kind is schema.ASSIGNMENTS and (bare := _bare_names(book, blocks[0])):
        return bare
    also: Callable[[Cell], bool] = _is_varied if kind in schema.VARYING else lambda header: False
    fields = kind.mappable if kind in schema.VARYING else kind.fields
    frame = best_frame(book, kind, blocks, headers := Headers(book.settings, kind, fields, also))
    if kind in (schema.PRODUCTION, schema.TARIFFS):
        fields = _fullest_first(frame, headers)
    if (listing := named_listing(book, frame, Headers(book.settings, kind, fields, also), needs_rows)) is None:
        return None
    if not listing.names:
        return None  # it has no rows for this period
    columns = Columns(book, kind, listing, lead=fields[0])
    names, figures = columns.names(), [role for role in _FIGURES if role in fields]
    kept = [line for line in columns.own if also(line.header) and not headers.field(line.header)]
    if kind is schema.TYPES and book.periods:  # what is paid once is then no Fixed cost
        kept += [line for line in columns.own if any(is_headed(line.header, role) for role in schema.CHANGES)]
    columns.own = [line for line in columns.own if line not in kept]
    take_added(columns)
    columns.take_mapped(fields[1:])
    take_period_columns(columns, fields[1:] if kind not in schema.VARYING else ())
    columns.take_fitting(figures, by_synonym_only=fields)
    if kind not in schema.VARYING:  # whose reader refuses any column that it does not know
        columns.ask_about_lookalikes([e for e in fields[1:] if e.kind in ("number", "whole") and not e.required])
    book.log.absorb(listing.log)
    missing = [role.name for role in kind.fields[1:] if role.required and role not in columns.found]
    for name in missing:
        hint = did_you_mean(name, [as_text(line.header) for line in columns.own]).replace("Did you mean", "Is it")
        book.log.fault(names.line.place(), f"No column is headed {name}.{hint} Add that header.")
    if missing:
        raise UnreadableError(kind)
    others = sorted([*columns.own, *kept], key=lambda line: line.index)
    found = {fields[0]: names} | columns.found
    found = {role: found[role] for role in kind.mappable if role in found} if kind.telling else found
    return Records(kind, listing.block.area, found, tuple(others), filter=listing.filter)


def _fullest_first(frame: Frame, headers: Headers) -> tuple[Field, ...]:
    """The fields of a table that can do without its first, led by the one that most rows have."""
    filled = {headers.field(line.header): len(line) - line.cells.count(None) for line in frame.lines}
    lead = max(headers.fields, key=lambda role: (role in filled, role.kind != "number", filled.get(role, 0)))
    return lead, *(role for role in headers.fields if role is not lead)


def keyed_like(table: Records, labels: Line) -> Records:
    """Named by whichever of its columns another table uses, such as an ID in place of a name."""
    best = max([table.names, *table.others], key=lambda line: kinship(line, labels))
    if best is table.names:
        return table
    columns = {**table.columns, table.kind.fields[0]: Column(best, "the names in other tables", as_text(best.header))}
    return replace(
        table, columns=columns, others=tuple(line for line in (table.names, *table.others) if line is not best)
    )


def _is_varied(header: Cell) -> bool:
    """Whether a column of Scenarios is a setting, or a part of a goal."""
    return is_setting(header) or (isinstance(header, str) and stem(header).endswith(_OF_A_GOAL))


def _bare_names(book: Book, block: Block) -> Records | None:
    """The open sites in one row or one column, with no header."""
    grid = block.grid
    filled = [(r, c) for r in grid.filled_rows[:200] for c, cell in enumerate(grid.rows[r]) if cell is not None]
    rows, columns = ({cell[k] for cell in filled} for k in (0, 1))
    cells = [grid.rows[r][c] for r, c in filled]
    if min(len(rows), len(columns)) > 1 or Headers(book.settings, schema.ASSIGNMENTS).among(cells[:2]):
        return None
    (r, c), across = filled[0], len(columns) > 1
    line = Line(grid, r, c, sorted(columns), True, "") if across else Line(grid, c, r, grid.filled_rows, title="")
    return Records(schema.ASSIGNMENTS, block.area, {schema.SERVED_BY: Column(line, "its values")})
