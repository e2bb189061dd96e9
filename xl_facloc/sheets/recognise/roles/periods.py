"""The columns of a table of places that are each for one period, such as "Capacity 2027"."""

from collections.abc import Sequence
from dataclasses import replace

from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Line
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.layout import BY_PERIOD, MAPPED
from xl_facloc.sheets.recognise.book import Book
from xl_facloc.sheets.recognise.evidence import words
from xl_facloc.sheets.recognise.evidence.headers import Headers, full_header, headed
from xl_facloc.sheets.recognise.evidence.lines import holds_figures
from xl_facloc.sheets.recognise.roles.columns import Columns
from xl_facloc.sheets.recognise.roles.period_rows import mention_blanks, odd_blanks
from xl_facloc.sheets.schema import Field
from xl_facloc.sheets.settings import PRODUCT_COLUMNS, column_setting, parts
from xl_facloc.wording import listed

_OF_TIME = words.vocabulary("fy year period")
_OF_DEMAND = words.vocabulary("demand forecast volume quantity qty sales order weight")


def take_period_columns(columns: Columns, roles: Sequence[Field]) -> None:
    """Those of the period that is being read, once the mappings have had theirs. No other's is left to any role."""
    if columns.book.periods is None:
        return
    for role in (each for each in roles if each.kind == "number" and each not in schema.COORDINATES):
        _take(columns, role)
    if said := columns.book.period_mappings.get(PRODUCT_COLUMNS):
        own = set(parts(columns.book.settings.mappings.get(PRODUCT_COLUMNS, "")))
        others = {word for cell in said.cells for word in parts(as_text(cell))} - own
        columns.withhold([line for word in others for line in headed(word, columns.own)])


def _take(columns: Columns, role: Field) -> None:
    book, periods, setting = columns.book, columns.book.periods, column_setting(columns.kind, role)
    assert periods is not None
    names, stated, mapped = periods.names, book.period_mappings, columns.found.get(role)
    lines = [*([mapped.line] if mapped else []), *columns.own, *columns.foreign]
    usual = (
        [mapped.line] if mapped else [e for e in lines if Headers(book.settings, columns.kind, [role]).field(e.header)]
    )
    has_products = role is schema.DEMAND and PRODUCT_COLUMNS in (*stated, *book.settings.mappings)
    if said := stated.get(setting) or stated.get(f"{role.name} column"):
        found = [headed(as_text(cell), lines) for cell in said.cells]
    elif (
        has_products
        or role in columns.declined
        or (role is schema.DEMAND and usual and not mapped and schema.DEMAND_FACTOR in periods.columns)
    ):
        return
    else:
        found = [[e for e in lines if holds_figures(e) and _is_for(as_text(cell), role, e)] for cell in names.cells]
    if not (theirs := [line for each in found for line in each]):
        return
    book.varied.add(columns.kind)
    found = [[line for line in each if line not in columns.foreign] or each for each in found]
    k, usual = book.settings.period, [line for line in usual if line not in theirs]
    if said is None and len(found[k]) == 1:
        if mapped:
            text = f"Each period has its own column of {role.name}, so the setting for it ({mapped.word}) is not used."
            book.log.assume(f'{text} To use other columns, name them in Periods under "{setting}".')
        columns.withhold(usual)
        column = columns.column(found[k][0], BY_PERIOD)
        columns.found[role] = replace(column, line=_filled(book, role, column.line, usual[0])) if usual else column
    elif said is None and usual:
        book.log.assume(
            f"{names.place(k)}: it has no column of its own, so its {role.name} is {columns.called(usual[0])}."
        )
    elif not (usual or has_products or (said and (said.cells[k] or (mapped and mapped.evidence == MAPPED)))):
        text = f"No one column has the {role.name} in {shown(names.cells[k])}. Those for periods are"
        remedy = f'Add one, or name it in Periods under "{setting}".'
        book.log.fault((said or names).place(k), f"{text} {listed(map(columns.called, theirs))}. {remedy}")
        columns.found[role] = columns.column(theirs[0], "a question")
    if role in columns.found:
        mention_blanks(book, role, columns.found[role].line, [*usual, *theirs])
    is_own = [line for line in theirs if said and Headers(book.settings, columns.kind, [role]).synonym(line.header)]
    columns.withhold([line for line in theirs if mapped or line not in is_own])


def _filled(book: Book, role: Field, line: Line, usual: Line) -> Line:
    """A period's column, with the usual one's figures in its blanks."""
    if not (blanks := odd_blanks(line, [usual])):
        return line
    cells = listed(line.place(k).cell or "" for k in blanks)
    text = f"{line.place()}: where {shown(line.header)} is blank ({cells}), {shown(usual.header)} holds."
    book.log.assume(f"{text} For another {role.name}, type it.")
    return line.holding([other if cell is None else cell for cell, other in zip(line.cells, usual.cells, strict=True)])


def _is_for(period: str, role: Field, line: Line) -> bool:
    """Such as "Capacity 2027 (t)". For the demand, the period's name alone will do."""
    said, name = words.words(full_header(line)), words.words(period)
    if not name or not any(said[k : k + len(name)] == name for k in range(len(said))):
        return False
    rest = [word for word in said if word not in name and word not in _OF_TIME]
    if role is schema.DEMAND:
        return words.says_nothing(" ".join(word for word in rest if word not in _OF_DEMAND))
    known = [words.words(alias) for alias in role.aliases]
    return any(set(e) <= set(rest) and words.says_nothing(" ".join(set(rest) - set(e))) for e in known)
