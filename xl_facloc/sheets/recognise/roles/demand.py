"""Which lines of the customers are their demand: one, or one for each product; in one row each, or in a long list."""

import re
from collections.abc import Sequence

from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Line
from xl_facloc.sheets.cells.names import Names, did_you_mean, stem, unitless
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.layout import MAPPED, Column, Orders
from xl_facloc.sheets.recognise.evidence import words
from xl_facloc.sheets.recognise.evidence.added import is_headed
from xl_facloc.sheets.recognise.evidence.headers import full_header
from xl_facloc.sheets.recognise.evidence.lines import (
    akin,
    first_repeat,
    holds_figures,
    holds_labels,
    is_plainly_no_quantity,
    keys,
    likeness,
    names_no_quantity,
    not_a_quantity,
    numbers,
    same_values,
    year_of,
)
from xl_facloc.sheets.recognise.evidence.words import Strength
from xl_facloc.sheets.recognise.roles.columns import HEADER, Columns
from xl_facloc.sheets.recognise.roles.repeats import ask_which_version, versions
from xl_facloc.sheets.settings import PRODUCT_COLUMNS, column_setting, joined, parts
from xl_facloc.wording import listed

_SETTING = column_setting(schema.CUSTOMERS, schema.DEMAND)
_FORECASTS = (
    words.vocabulary("forecast actual budget base peak average low medium high best worst current future") | words.STALE
)


def product_columns(columns: Columns, listed_products: Line | None, priced: Sequence[Line]) -> tuple[Column, ...]:
    """The demand for each product, or nothing where one line is the Demand. `priced` are the lanes' products."""
    if text := columns.book.settings.mappings.get(PRODUCT_COLUMNS):
        return _mapped(columns, text)
    if listed_products is not None and (found := _of_listed_products(columns, listed_products)):
        return found
    if not columns.is_open(schema.DEMAND):
        return ()
    own = [line for line in columns.own if _may_be_demand(columns, line)]
    own = own or [e for e in columns.own if is_headed(e.header, schema.SHIPMENT_SIZE) and holds_figures(e)]
    foreign = [
        line
        for line in columns.foreign
        if _strength(line) >= (Strength.FAINT if columns.listing.is_edge else Strength.CLEAR)
    ]
    foreign = foreign or [line for line in columns.foreign if line.identity in columns.bare and not own]
    foreign = [line for line in foreign if holds_figures(line) and any(numbers(line))]
    lines = own + [line for line in foreign if not any(same_values(line, each) for each in own)]
    known = frozenset[str]().union(*map(keys, priced))
    if lines and all(keys(Line.of("", "", [line.header])) <= known for line in lines) and lines[0].header:
        return tuple(columns.column(line, "the products of the lanes") for line in lines)
    if not lines:
        return _none(columns)
    found = _guessed(columns, lines)
    if _strength(lines[0]) < Strength.CLEAR and (rest := [e for e in _perhaps_products(columns) if e not in lines]):
        names = listed([columns.called(line) for line in rest])
        columns.log.assume(f'{rest[0].place()}: the demand leaves out {names}. To add any, set "{PRODUCT_COLUMNS}".')
    return found


def _perhaps_products(columns: Columns) -> list[Line]:
    """Figures that were left for their header alone, which may yet name a product, as "Zip ties" does."""
    lines = (e for e in columns.own if holds_figures(e) and e.header is not None and e.identity not in columns.sums)
    lines = (e for e in lines if not any(is_headed(e.header, role) for role in schema.ADDED_COLUMNS))
    return [e for e in lines if not is_plainly_no_quantity(header := as_text(e.header)) or header.endswith("s")]


def _strength(line: Line) -> int:
    return likeness(line).get(schema.DEMAND, 0)


def _may_be_demand(columns: Columns, line: Line) -> bool:
    if is_headed(line.header, schema.SHIPMENT_SIZE):
        return False
    if not holds_figures(line) or (line.identity in columns.sums and not _strength(line)):
        return False
    if _strength(line) > Strength.FAINT or (_strength(line) and not_a_quantity(line) != "its header"):
        return True
    if _names_goods(as_text(line.header)) and not columns.listing.is_edge:
        return True
    return not not_a_quantity(line) and not likeness(line).keys() & {schema.FIXED_COST, schema.CAPACITY}


def _names_goods(header: str) -> bool:
    """It ends in a plural that is no measure, so that "Zip ties" are ties and not zips."""
    match = re.fullmatch(r"[^\W\d_]+ ([^\W\d_]{2,}[^\Wsu\d_]s)", header)
    return bool(
        match
        and not (
            words.says_nothing(match[1])
            or words.resemblance(match[1])
            or names_no_quantity(match[1])
            or words.names_places(match[1])
        )
    )


def _none(columns: Columns) -> tuple[Column, ...]:
    doubtful = [line for line in columns.own if holds_figures(line) and not_a_quantity(line) not in (None, HEADER)]
    text = f"{columns.listing.block.grid.name} has no Demand column, so every customer has a demand of 1."
    if doubtful:
        why = f"{columns.called(doubtful[0])} looks like {not_a_quantity(doubtful[0])}"
        columns.log.assume(f'{text} {why}; if it is the demand, set "{_SETTING}".')
    elif unused := _perhaps_products(columns):
        names = listed([columns.called(line) for line in unused])
        columns.log.assume(f'{text} To use {names}, set "{_SETTING}" or "{PRODUCT_COLUMNS}".')
    elif columns.listing.is_edge:
        columns.log.assume("No demand is given, so every customer has a demand of 1.")
    else:
        columns.log.note(text)
    return ()


def _guessed(columns: Columns, lines: list[Line]) -> tuple[Column, ...]:
    """Several columns of figures are products, unless they are the same thing in other years or other measures."""
    lines = sorted(lines, key=lambda line: -_strength(line)) if len({_strength(each) for each in lines}) > 1 else lines
    best, rest, place = lines[0], lines[1:], lines[0].place()
    dated = [line for line in lines if year_of(full_header(line))]
    spellings = [unitless(as_text(line.header)) for line in lines]
    measures = [
        e
        for e, spelt in zip(lines, spellings, strict=True)
        if (_strength(e) and _is_plain(e)) or spellings.count(spelt) > 1
    ]
    if len({year_of(full_header(line)) for line in dated}) > 1:
        latest = sorted(dated, key=lambda line: -(year_of(full_header(line)) or 0))
        return _ask(columns, latest, "are for different years", may_add=not all(map(_is_plain, dated)))
    if rest and any(words.has(as_text(line.header), _FORECASTS) for line in lines):
        return _ask(
            columns,
            sorted(lines, key=lambda e: words.has(as_text(e.header), words.STALE)),
            "may be one demand in other cases",
        )
    if _strength(best) == Strength.CLEAR and _is_plain(best) and all(_strength(e) < Strength.CLEAR for e in rest):
        if rest:
            others = listed([columns.called(line) for line in rest])
            text = f"{place}: the demand is {columns.called(best)}, without {others}."
            columns.log.assume(f'{text} To add them, set "{PRODUCT_COLUMNS}".')
        columns.found[schema.DEMAND] = columns.column(best, HEADER)
        return ()
    has_no_header = any(line.header is None for line in lines)
    if (measures or has_no_header) if rest else (has_no_header and not _strength(best)):
        return _ask(columns, lines, "could each be the demand" if rest else "has no header")
    if best.header is None or (not rest and (_strength(best) or columns.listing.is_edge)):
        if _strength(best) < Strength.CLEAR:
            columns.log.assume(f'{place}: {columns.called(best)} is read as Demand. If it is not, set "{_SETTING}".')
        columns.found[schema.DEMAND] = columns.column(best, "a likely header")
        return ()
    lines = sorted(lines, key=lambda line: (line not in columns.own, line.index))
    taken = f"{best.grid.name}: demand is taken from {listed([shown(line.header) for line in lines], most=12)}."
    added = ' They are read as products, and so add up. To use only one, name it in the setting "Demand column".'
    columns.log.assume(taken + added if rest else taken)
    return tuple(columns.column(line, "its figures") for line in lines)


def _is_plain(line: Line) -> bool:
    """Whether its header names a measure, such as Weight, and no product beside it, as "Drums demand" does."""
    if re.search(r" [A-Z]$", as_text(line.header)):
        return False
    said = [word for word in words.words(as_text(line.header)) if not word.isdigit()]
    return all(
        words.says_nothing(word) or words.resemblance(word) or word in words.PLACES | words.WHEN | {"number", "total"}
        for word in said
    )


def _ask(columns: Columns, lines: list[Line], what: str, may_add: bool = True) -> tuple[Column, ...]:
    answers = [columns.answer(schema.DEMAND, line) for line in lines]
    answers += [{PRODUCT_COLUMNS: joined([columns.word(line) for line in lines])}] if may_add and lines[1:] else []
    answers += [] if lines[1:] else [columns.answer(schema.DEMAND, None)]
    question = f"{listed([columns.called(line) for line in lines])} {what}. Which is the demand?"
    columns.log.ask(lines[0].place(), question, answers)
    columns.found[schema.DEMAND] = columns.column(lines[0], "a question")
    return ()


def _mapped(columns: Columns, text: str) -> tuple[Column, ...]:
    settings, found = columns.book.settings, []
    if schema.DEMAND in columns.found and columns.found[schema.DEMAND].evidence == MAPPED:
        return ()
    for word in parts(text):
        if (line := columns.lookup(word)) is not None:
            found.append(columns.column(line, MAPPED))
        else:
            hint = did_you_mean(word, [as_text(each.header) for each in columns.own])
            columns.log.fault(
                settings.place(PRODUCT_COLUMNS), f"{PRODUCT_COLUMNS}: {shown(word)} heads no column.{hint}"
            )
    _release_demand(columns, found)
    return tuple(found)


def _release_demand(columns: Columns, products: Sequence[Column]) -> None:
    if (total := columns.found.pop(schema.DEMAND, None)) and total.line not in [each.line for each in products]:
        columns.own.append(total.line)


def _of_listed_products(columns: Columns, products: Line) -> tuple[Column, ...]:
    """A column that Products leaves out is a product all the same: demand must never be dropped in silence."""
    names = [as_text(cell) for cell in products.cells]
    known, stems = Names(names), {stem(name) for name in names}
    lines = [line for line in (*columns.own, *columns.foreign) if line.header is not None]
    found = [e for e in lines if known.find(as_text(e.header)) is not None or stem(as_text(e.header)) in stems]
    if not found:
        return ()
    unlisted = [e for e in lines if e in columns.own and e not in found and _may_be_demand(columns, e)]
    if unlisted:
        headers = listed(shown(line.header) for line in unlisted)
        columns.log.assume(f"{headers}: not in {products.grid.name}, so read as more products, with a Space of 1.")
    _release_demand(columns, ())
    return tuple(columns.column(line, "the Products table") for line in (*found, *unlisted))


def orders_of(columns: Columns, products: Sequence[Line], has_products: bool) -> Orders | None:
    """The rows as a long list, if that is what they are. `products` are those that other tables name.

    `has_products` says that even one of those is a reason to tell the products apart.
    """
    book, names = columns.book, columns.listing.names
    is_repeated = first_repeat([names]) is not None
    columns.take_mapped([schema.PRODUCT])
    if is_repeated or has_products or any(len(keys(line)) > 1 for line in products):
        columns.take_fitting([], by_synonym_only=[schema.PRODUCT])
        columns.take_by_words(schema.PRODUCT, words.PRODUCTS)
        for line in [line for line in columns.own if holds_labels(line) and any(akin(line, e) for e in products)]:
            if columns.is_open(schema.PRODUCT) and not holds_figures(line):
                columns.found[schema.PRODUCT] = columns.column(line, "the products of other tables")
    product = columns.found.pop(schema.PRODUCT, None)
    if not is_repeated:
        return Orders(names, product) if product else None

    repeat = first_repeat([names, product.line] if product else [names])
    adds, divided = option.REPEATED_CUSTOMERS in book.settings.given, versions(columns.own)
    if repeat is not None and divided and not adds:
        ask_which_version(book, schema.CUSTOMERS, *divided)
    elif divided:
        text = f"{divided[0].place()}: the rows for {listed(sorted(divided[1]))} are added up."
        book.log.assume(f'{text} To take one, set "Customers filter".')
    elif repeat is not None and not adds:
        _ask_about_repeats(columns, repeat)
    return Orders(names, product)


def _ask_about_repeats(columns: Columns, repeat: int) -> None:
    """Rows in different places, or with different IDs, are different customers with one name."""
    names = columns.listing.names
    places = [each.line for role, each in columns.found.items() if role in schema.COORDINATES]
    ids = [e for e in columns.listing.labels[1:] if len(keys(e)) == len(e) and words.names_places(full_header(e))]
    are_apart = len(set(zip(*(line.cells for line in (names, *places)), strict=True))) > len(set(names.cells))
    add, by_id = [{option.REPEATED_CUSTOMERS.name: "add"}], [columns.answer(schema.CUSTOMER, line) for line in ids]
    repeats = len(names) - len(keys(names))
    text = f"The customer {shown(names.cells[repeat])} has several rows"
    text += f", and {repeats:,} rows in all repeat a name" if repeats > 1 else ""
    if answers := by_id if are_apart else add + by_id:
        columns.log.ask(names.place(repeat), f"{text}. Are they one customer's, to be added up?", answers)
