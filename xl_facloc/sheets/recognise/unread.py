"""The sheets and columns that look meant for shortage, production, freight or periods, but that were not read."""

from collections.abc import Set

from xl_facloc.errors import InputError
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Cell, Line, Source
from xl_facloc.sheets.cells.names import nearest, stem
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.layout import Layout, Records
from xl_facloc.sheets.recognise.book import Book
from xl_facloc.sheets.recognise.evidence import words
from xl_facloc.sheets.recognise.evidence.added import headers_of, is_for_a_scenario, is_headed, lacking
from xl_facloc.sheets.recognise.evidence.headers import Headers, headed
from xl_facloc.sheets.recognise.evidence.lines import holds_figures, says_when
from xl_facloc.sheets.recognise.roles.added import is_asked_for
from xl_facloc.sheets.recognise.shapes.blocks import Block
from xl_facloc.sheets.schema import Field, TableKind
from xl_facloc.sheets.settings import NONE, column_setting, table_setting
from xl_facloc.wording import listed

_RELATED = {
    schema.PRODUCTION: words.vocabulary("production manufacturing capability"),
    schema.LANE_LIMITS: words.vocabulary("limit bound"),
    schema.TARIFFS: words.vocabulary("tariff rate freight mode"),
    schema.PERIODS: words.vocabulary("period year month quarter horizon timeline"),
    schema.WEIGHT_LIMITS: words.vocabulary("weight limit bound restriction constraint assurance ratio"),
}
"""A sheet with one of these words in its name is worth a look at its headers."""
_ASKED_BY = {
    schema.PRICE: "the Objective profit",
    schema.SHIPMENT_SIZE: "a Tariffs table",
    **dict.fromkeys(schema.CHANGES, "a Periods table"),
}
_OF_SHORTAGE = words.vocabulary("shortage shortfall penalty stockout unmet lost")
_OF_GROWTH = words.vocabulary("growth cagr trend increase inflation escalation")
_WITHOUT_IT = {
    schema.TARIFFS: "Each lane goes by the cheapest row of its leg that is in Range, at that row's rates alone.",
    schema.PRODUCTION: "Each row lets its place handle its product, from nothing up to the Capacity.",
    schema.LANE_LIMITS: "Each row holds as its Minimum and Maximum stand.",
    schema.WEIGHT_LIMITS: "Each row holds for every unit, in every period.",
}


def mention_unread_tables(book: Book, layout: Layout, read: Set[str]) -> None:
    """`read` are the sheets that some table was read from."""
    for kind in (each for each in _RELATED if each not in (*layout.records, *layout.unreadable)):
        if book.is_declined(kind):
            continue
        is_of_no_use = schema.DEA not in layout.records if kind is schema.WEIGHT_LIMITS else layout.model == "dea"
        if book.muted().region(kind):
            if is_of_no_use:
                without = " without a DEA table" if layout.model == "goals" else ""
                book.log.note(f"The model {layout.model} does not use the {kind.name} sheet{without}.")
            continue
        if is_of_no_use and kind is schema.WEIGHT_LIMITS:
            continue
        if kind is schema.WEIGHT_LIMITS:
            _mention_limits_beside(book, layout.records[schema.DEA])
        for sheet in (each for each in book.sheets if each.name not in read and not each.is_result):
            try:
                _mention_sheet(book, kind, sheet)
            except InputError as error:
                if stem(sheet.name) == stem(kind.name):
                    book.log.assume(f"The sheet {shown(sheet.name)} was not read. {error.faults[0].message}")


def _mention_limits_beside(book: Book, units: Records) -> None:
    kind, sheet = schema.WEIGHT_LIMITS, book.sheet(units.names.grid.sheet)
    for block in book.blocks(sheet) if sheet else ():
        if {schema.NUMERATOR, schema.DENOMINATOR} < Headers(book.settings, kind).among(headers_of(block, kind)):
            remedy = f'If it is meant as {kind.name}, set "{table_setting(kind, "range")}" to that.'
            book.log.assume(f"{block.area} was not read. {remedy}")


def _mention_sheet(book: Book, kind: TableKind, sheet: Source) -> None:
    is_called = stem(sheet.name) == stem(kind.name)
    is_like = words.has(sheet.name, _RELATED[kind]) or nearest(sheet.name, [kind.name], cutoff=0.8)
    if not (is_called or is_like) or words.is_stale(sheet.name) or book.is_named(sheet) or not sheet.grid.filled_rows:
        return
    headers, setting = headers_of(Block(sheet.grid), kind), table_setting(kind, "sheet")
    fitting = sum(any(_resembles(e, role) for e in headers for role in group) for group in kind.telling)
    if is_called:
        needs = " and no ".join(listed((e.name for e in group), 3, "or") for group in lacking(headers, kind))
        text = f"The sheet {shown(sheet.name)} was not read, as it has no column headed {needs}."
        tell = book.log.assume if fitting else book.log.note
        renamed = [
            f"{shown(e)} as {role.name}"
            for group in lacking(headers, kind)
            for role in group
            for e in headers
            if stem(as_text(e)) in map(stem, role.aliases)
        ]
        remedy = f"head {listed(renamed)}" if renamed else "use those headers"
        tell(f'{text} If it is meant as that table, {remedy}, or set "{setting}" to {sheet.name}.')
    elif fitting == len(kind.telling):
        remedy = f'If it is meant as {kind.name}, rename it; if not, set "{setting}" to {NONE}.'
        book.log.assume(f"The sheet {shown(sheet.name)} was not read. {remedy}")


def _resembles(header: Cell, role: Field) -> bool:
    text = as_text(header)
    is_a_synonym = stem(text) in map(stem, role.aliases) or nearest(text, [role.name], cutoff=0.8)
    return bool(is_a_synonym) or role in words.resemblance(text) or words.words(role.name)[0] in words.words(text)


def mention_unread_columns(book: Book, layout: Layout) -> None:
    used = {line.identity for line in layout.lines}
    for table in (each for kind, each in layout.records.items() if kind not in schema.VARYING):
        chosen_by = headed(table.filter.partition(":")[0], table.others) if table.filter else []
        for line in (e for e in table.others if e.identity not in used and e not in chosen_by):
            if line.cells.count(None) == len(line) or is_for_a_scenario(layout, line) or _is_a_remark(line):
                continue
            if table.kind.telling:
                _mention_a_condition(book, table.kind, line)
            elif advice := _about_time(book, table.kind, line):
                book.log.assume(f"{line.place()}: {shown(line.header)} is not used. {advice}")
            elif holds_figures(line):
                _mention_column(book, table, line)


def _is_a_remark(line: Line) -> bool:
    return stem(as_text(line.header)) in map(stem, schema.REMARK.aliases)


def _mention_a_condition(book: Book, kind: TableKind, line: Line) -> None:
    """In a table of rates or of limits, any further column may say what a row is for, or add to it."""
    said = f"{line.place()}: {'this column' if line.header is None else shown(line.header)}"
    if kind is schema.TARIFFS and words.has(as_text(line.header), words.PRODUCTS) and not holds_figures(line):
        remedy = "Give rates by product in Costs, or a product's bulk as its Space. If it is a remark, head it Notes."
        book.log.fault(line.place(), f"A row of Tariffs holds for every product, so none can have its own. {remedy}")
    else:
        book.log.assume(f"{said} is not used. {_WITHOUT_IT[kind]} If it is a remark, head it Notes.")


def _about_time(book: Book, kind: TableKind, line: Line) -> str | None:
    """What to do about a column that seems to say when something holds, or how it changes."""
    header = as_text(line.header)
    if kind is schema.ASSIGNMENTS and words.has(header, words.WHEN) and len(set(line.cells) - {None}) > 1:
        return 'All of its rows are taken as one plan. To choose among them, set "Assignments filter".'
    if book.periods is None:
        return None
    if words.has(header, _OF_GROWTH) and holds_figures(line):
        return 'For a figure that changes, give each period a column, with its name in the header: "Demand 2028".'
    if kind in (schema.SITES, schema.PLANTS) and says_when(line, book.periods.names):
        return "To say when a place is there, name it under Open or Close in those rows of Periods."
    if kind is schema.TYPES and holds_figures(line):
        return "What is built costs its Fixed cost in each period. A cost that is paid once belongs in Sites or Plants."
    return None


def _mention_column(book: Book, table: Records, line: Line) -> None:
    role = next((each for each in schema.ADDED_COLUMNS if is_headed(line.header, each)), None)
    said, kind = f"{line.place()}: {shown(line.header)}", table.kind
    if role is None and schema.SHORTAGE_COST in kind.optional and schema.SHORTAGE_COST not in table.columns:
        is_like = words.has(as_text(line.header), _OF_SHORTAGE) or nearest(as_text(line.header), ["Shortage cost"], 0.8)
        if is_like and not book.settings.of_column(kind, schema.SHORTAGE_COST):
            setting = column_setting(kind, schema.SHORTAGE_COST)
            book.log.assume(f'{said} is not used. If it is the cost of a unit not delivered, set "{setting}".')
    elif role is None:
        return
    elif role in kind.optional and not is_asked_for(book, role):
        book.log.note(f"{said} counts only with {_ASKED_BY[role]}.")
    elif role not in kind.optional and is_asked_for(book, role):
        homes = [each for each in schema.TABLES if role in each.optional]
        book.log.assume(f"{said} is not used. It belongs in {listed((e.name for e in homes), last='or')}.")
