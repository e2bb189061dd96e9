"""The columns that count only where they are asked for. Elsewhere a Price or a Cost to open is the user's own."""

from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.values import as_text
from xl_facloc.sheets.layout import LIKELY_HEADER
from xl_facloc.sheets.recognise.book import Book
from xl_facloc.sheets.recognise.evidence import words
from xl_facloc.sheets.recognise.evidence.added import is_headed
from xl_facloc.sheets.recognise.evidence.headers import Headers
from xl_facloc.sheets.recognise.evidence.lines import holds_figures, likeness
from xl_facloc.sheets.recognise.roles.columns import Columns
from xl_facloc.sheets.recognise.roles.periods import take_period_columns
from xl_facloc.sheets.schema import Field
from xl_facloc.sheets.settings import column_setting

_ONCE = words.vocabulary("opening setup capex investment build building construction startup")


def is_asked_for(book: Book, role: Field) -> bool:
    if role is schema.PRICE:
        return book.settings.text(option.OBJECTIVE) == "profit"
    if role is schema.SHIPMENT_SIZE:
        return schema.TARIFFS in book.present
    return role is schema.SHORTAGE_COST or schema.PERIODS in book.present


def take_added(columns: Columns) -> None:
    """Call it before the other roles are given out, so that none of them takes one of these lines."""
    roles = [role for role in columns.kind.optional if role in schema.ADDED_COLUMNS]
    asked = [role for role in roles if is_asked_for(columns.book, role)]
    columns.take_mapped(roles)
    for role in (each for each in roles if each not in asked):
        columns.found.pop(role, None)
    take_period_columns(columns, asked)
    lines = *columns.own, *columns.foreign
    present = [e for e in asked if e is not schema.SHORTAGE_COST or any(is_headed(line.header, e) for line in lines)]
    columns.take_fitting([], by_synonym_only=present)
    if schema.COST_TO_OPEN in asked:
        _weigh_an_opening_cost(columns)
    if schema.COST_TO_OPEN in roles and columns.book.region(columns.kind) is None:  # it may be the customers' table too
        columns.withhold([line for line in lines if is_headed(line.header, schema.SHORTAGE_COST)])


def _weigh_an_opening_cost(columns: Columns) -> None:
    """In one period an Opening cost is a fixed cost. Over several, it matters whether it is paid once."""
    role, fixed = schema.COST_TO_OPEN, Headers(columns.book.settings, columns.kind, [schema.FIXED_COST])
    lines = [e for e in columns.own if holds_figures(e) and schema.FIXED_COST in likeness(e)]
    once = [line for line in lines if words.has(as_text(line.header), _ONCE)]
    if not once or not columns.is_open(role):
        return
    line, setting = once[0], column_setting(columns.kind, role)
    if lines == once and columns.is_open(schema.FIXED_COST) and fixed.synonym(line.header):
        text = f"{columns.called(line)} is paid in every period in which it is open."
        columns.log.assume(f'{line.place()}: {text} If it is paid once, set "{setting}".')
    else:
        text = f"{columns.called(line)} is read as {role.name}, and paid once."
        columns.log.assume(f'{line.place()}: {text} If it is not, set "{setting}".')
        columns.found[role] = columns.column(line, LIKELY_HEADER)
