"""The parts of a table that are for one period: a column headed by its name, or the rows that have its name."""

from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Line
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.layout import MAPPED, Records
from xl_facloc.sheets.recognise.evidence import words
from xl_facloc.sheets.recognise.evidence.headers import full_header, headed
from xl_facloc.sheets.recognise.evidence.lines import holds_figures
from xl_facloc.sheets.recognise.roles.columns import Columns
from xl_facloc.sheets.settings import PRODUCT_COLUMNS, mapping_name
from xl_facloc.wording import listed

_OF_DEMAND = words.vocabulary("demand forecast volume quantity qty sales order weight fy year period")


def mapping_lines(periods: Records) -> dict[str, Line]:
    """Its columns that say where something is."""
    return {name: line for line in periods.others if (name := mapping_name(as_text(line.header)))}


def take_period_demand(columns: Columns) -> None:
    """The demand of the period that is being read. No other period's column is left to be taken for a product."""
    book, periods = columns.book, columns.book.periods
    if periods is None:
        return
    stated, own = mapping_lines(periods), columns.found.get(schema.DEMAND)
    lines = [e for e in (*([own.line] if own else []), *columns.own, *columns.foreign) if holds_figures(e)]
    names, said = [as_text(cell) for cell in periods.names.cells], stated.get(schema.DEMAND_COLUMN.name)
    is_given_otherwise = PRODUCT_COLUMNS in (*stated, *book.settings.mappings)
    if said is not None:
        found = [headed(as_text(cell), lines) for cell in said.cells]
    elif is_given_otherwise or (own and own.evidence != MAPPED and schema.DEMAND_FACTOR in periods.columns):
        return
    else:
        found = [headed(name, lines) or [e for e in lines if _is_demand_in(name, e)] for name in names]
    if not any(found):
        return
    book.varied.add(schema.CUSTOMERS)
    k, theirs = book.settings.period, [line for each in found for line in each]
    if said is None and len(found[k]) == 1:
        if own and own.line not in theirs and own.evidence == MAPPED:
            text = f"Each period has its own column of demand, so {columns.called(own.line)} is not used."
            book.log.assume(f"{text} To use it, give Periods a Demand column.")
        columns.found[schema.DEMAND] = columns.column(found[k][0], "the Periods table")
        columns.own += [own.line] if own and own.line not in theirs else []
    elif own and said is None:
        text = f"{periods.names.place(k)}: no one column is named for it, so its demand is {columns.called(own.line)}."
        book.log.assume(text)
    elif not own and not (said and said.cells[k]) and not is_given_otherwise:
        others = listed(columns.called(line) for line in theirs)
        text = f"No one column has the demand in {shown(names[k])}; those for periods are {others}."
        book.log.fault((said or periods.names).place(k), f"{text} Name it under Demand column.")
        columns.found[schema.DEMAND] = columns.column(theirs[0], "a question")
    columns.own, columns.foreign = ([e for e in each if e not in theirs] for each in (columns.own, columns.foreign))


def _is_demand_in(period: str, line: Line) -> bool:
    """Such as "Demand 2027 (t)"."""
    said, name = words.words(full_header(line)), words.words(period)
    rest = " ".join(word for word in said if word not in name and word not in _OF_DEMAND)
    return bool(name) and set(name) <= set(said) and words.says_nothing(rest)
