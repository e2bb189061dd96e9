"""A table as it is in one period: the rows that a column such as Year gives it, and the columns headed by its name."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Line
from xl_facloc.sheets.cells.names import key, stem
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.recognise.book import Book
from xl_facloc.sheets.recognise.evidence import words
from xl_facloc.sheets.recognise.evidence.headers import Headers
from xl_facloc.sheets.recognise.evidence.lines import first_repeat, holds_figures, rows_with, year_of
from xl_facloc.sheets.recognise.shapes.listings import Listing
from xl_facloc.sheets.schema import Field, TableKind
from xl_facloc.sheets.settings import parts, table_setting
from xl_facloc.wording import listed

_OF_TIME = words.WHEN - {"scenario"}


def of_the_period(book: Book, kind: TableKind, listing: Listing, but: Line | None = None) -> Listing:
    """The rows of the period that is being read, and those that name none. `but` is the column of a filter."""
    if book.periods is None or kind in schema.VARYING or listing.is_edge:
        return listing
    names, k = book.periods.names, book.settings.period
    listing = _its_columns(book, kind, listing, [as_text(cell) for cell in names.cells])
    for line in (e for e in listing.lines if _may_divide(kind, listing, e) and not (but and but.index == e.index)):
        if not any(rows := [rows_with(line, as_text(cell)) for cell in names.cells]):
            if first_repeat([listing.names]) is not None or kind.telling:
                said = f"{shown(line.header)} names none of the periods, so every row holds in each of them."
                book.log.assume(f"{line.place()}: {said} If it should, use the names that Periods has.")
            continue
        always = [r for r, cell in enumerate(line.cells) if cell is None]
        if kind is schema.ASSIGNMENTS:
            return _one_plan(book, listing, line, rows, always)
        book.varied.add(kind)
        if others := set(range(len(line))).difference(always, *rows):
            left = listed(dict.fromkeys(shown(line.cells[r]) for r in sorted(others)))
            book.log.assume(f"{line.place(min(others))}: the rows for {left} are not used, as Periods has no such row.")
        listing, own = replace(listing, lines=tuple(e for e in listing.lines if e is not line)), {*rows[k], *always}
        if not own and kind is not schema.LANE_LIMITS:
            remedy = f'Add them, or say which to use in a column "{table_setting(kind, "filter")}".'
            book.log.fault(names.place(k), f"{line.grid.name} has no rows for {shown(names.cells[k])}. {remedy}")
            own = set(next(filter(None, rows)))
        keys = _keys(book, kind, listing)
        present = {keys[r] for r in own}
        absent = sorted({keys[r]: r for each in rows for r in each if keys[r] not in present}.values())
        if absent and kind is schema.PRODUCTION:
            places = listed("".join(keys[r]) for r in absent)
            book.log.assume(f"{line.grid.name} has no row for {places} in {shown(names.cells[k])}, so no limits there.")
        if kind is schema.CUSTOMERS:
            return replace(listing, idle=frozenset(line.positions[r] for r in absent)).taking(sorted({*own, *absent}))
        return listing.taking(sorted(own))
    return listing


def _one_plan(book: Book, listing: Listing, line: Line, rows: list[list[int]], always: list[int]) -> Listing:
    """Assignments is one network, so the rows of several periods must not be pooled."""
    first, *later = filter(None, rows)
    if later:
        text = f"Assignments is one plan, so only its rows for {shown(line.cells[first[0]])} are used."
        book.log.assume(f'{line.place()}: {text} To take another period, set "Assignments filter".')
    return replace(listing, lines=tuple(e for e in listing.lines if e is not line)).taking(sorted([*first, *always]))


def _its_columns(book: Book, kind: TableKind, listing: Listing, periods: list[str]) -> Listing:
    """Of "Ale 2027" and "Ale 2028", one is left, as "Ale". Every period must have one, and no mapping may name any."""
    if not all(year_of(name) or (len(name) > 1 and not name.isdigit()) for name in periods):
        return listing  # "Zone 1" is no zone's first period
    mapped = [*book.settings.mappings.values(), *(as_text(c) for e in book.period_mappings.values() for c in e.cells)]
    taken = {key(part) for word in mapped for part in (word, *parts(word))}
    groups: dict[str, dict[int, tuple[Line, str]]] = {}
    for line in (each for each in listing.lines if key(as_text(each.header)) not in taken and holds_figures(each)):
        for k, name in enumerate(periods):
            rest, count = re.subn(rf"(?i)[(\[]?(?<![^\W_]){re.escape(name)}(?![^\W_])[)\]]?", " ", as_text(line.header))
            if count and not words.is_only(rest, _OF_TIME) and not words.says_nothing(rest):
                groups.setdefault(key(rest), {})[k] = line, " ".join(rest.split()).strip("-_:,/ ")
    lines, headers = list(listing.lines), {key(as_text(line.header)) for line in listing.lines}
    for group in (each for rest, each in groups.items() if len(each) == len(periods) and rest not in headers):
        book.varied.add(kind)
        own, title = group[book.settings.period]
        others = [line for line, _ in group.values() if line is not own]
        if role := Headers(book.settings, kind).field(title):
            mention_blanks(book, role, own, others)
        lines = [replace(line, title=title) if line is own else line for line in lines if line not in others]
    return replace(listing, lines=tuple(lines))


def _may_divide(kind: TableKind, listing: Listing, line: Line) -> bool:
    """Where each place has one row, a Year is rather something about it, such as when it was built."""
    header = as_text(line.header)
    if not (words.has(header, _OF_TIME) and words.is_only(header, _OF_TIME, words.NAMING)):
        return False
    return stem(header) == "period" or bool(kind.telling) or first_repeat([listing.names]) is not None


def _keys(book: Book, kind: TableKind, listing: Listing) -> list[tuple[str, ...]]:
    """What each row is about: a place, and for a customer its product too."""
    lines = [listing.names]
    if kind is schema.PRODUCTION:
        places = Headers(book.settings, kind, [schema.MAKER, schema.HANDLER])
        lines = [line for line in (listing.names, *listing.lines) if places.field(line.header)] or lines
    elif kind is schema.CUSTOMERS:
        lines += [line for line in listing.lines if words.has(as_text(line.header), words.PRODUCTS)][:1]
    return [tuple(map(as_text, row)) for row in zip(*(line.cells for line in lines), strict=True)]


def mention_blanks(book: Book, role: Field, line: Line, others: Sequence[Line]) -> None:
    for k in odd_blanks(line, others)[:1] if role.default is not None else ():
        meaning = "unlimited" if role.default == math.inf else role.default
        text = f"{line.place(k)}: a blank {role.name} is {meaning} in this period, though the row has one for another."
        book.log.assume(f"{text} If that one holds, repeat it.")


def odd_blanks(line: Line, others: Sequence[Line]) -> list[int]:
    """Its blanks that are not blank in all of the others."""
    return [k for k, cell in enumerate(line.cells) if cell is None and any(e.cells[k] is not None for e in others)]
