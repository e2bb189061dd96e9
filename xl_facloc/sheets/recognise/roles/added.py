"""The columns that count only where they are asked for. Elsewhere a Price or a Cost to open is the user's own."""

from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.recognise.book import Book
from xl_facloc.sheets.recognise.evidence.added import is_headed
from xl_facloc.sheets.recognise.roles.columns import HEADER, Columns
from xl_facloc.sheets.schema import Field


def _is_asked_for(book: Book, role: Field) -> bool:
    if role is schema.PRICE:
        return book.settings.text(option.OBJECTIVE) == "profit"
    if role is schema.SHIPMENT_SIZE:
        return schema.TARIFFS in book.present
    return role is schema.SHORTAGE_COST or schema.PERIODS in book.present


def take_added(columns: Columns) -> None:
    """Call it before the other roles are given out, so that none of them takes one of these lines."""
    roles = [role for role in columns.kind.optional if role in schema.ADDED_COLUMNS]
    asked = [role for role in roles if _is_asked_for(columns.book, role)]
    columns.take_mapped(roles)
    for role in (each for each in roles if each not in asked):
        columns.found.pop(role, None)
    for role in asked:
        for line in [each for each in (*columns.own, *columns.foreign) if is_headed(each.header, role)]:
            if columns.is_open(role):
                columns.found[role] = columns.column(line, HEADER)
    columns.take_fitting([], by_synonym_only=[role for role in asked if role.synonyms])
