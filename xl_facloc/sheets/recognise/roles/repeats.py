"""Long lists, in which a name has several rows: which rows are wanted, and whether they add up."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Cell, Line
from xl_facloc.sheets.cells.names import folded
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.recognise.book import Book
from xl_facloc.sheets.recognise.evidence import words
from xl_facloc.sheets.recognise.evidence.headers import headed
from xl_facloc.sheets.recognise.evidence.lines import YEARS, numbers, sample, year_of
from xl_facloc.sheets.recognise.shapes.listings import Listing
from xl_facloc.sheets.schema import TableKind
from xl_facloc.sheets.settings import is_none, table_setting
from xl_facloc.wording import listed

ANY = "any"
"""In a filter, every value but a blank."""
_MOST_CHOICES = 12
_PERIODS = words.WHEN - {"scenario"}
_VERSIONS = words.vocabulary("scenario case version year yr fy")


def filtered(book: Book, kind: TableKind, listing: Listing) -> Listing:
    """The rows that a setting such as "Year: 2024" asks for."""
    setting, text = table_setting(kind, "filter"), book.settings.of_table(kind, "filter")
    if not text and not listing.filter:
        return _of_the_period(book, kind, listing)
    if listing.filter == text:
        book.settings.used.add(setting)
    if not text or is_none(text) or listing.filter == text:
        return listing
    header, _, value = (part.strip() for part in re.split(r"([:=])", text + ":", maxsplit=1))
    lines, value = [listing.names, *listing.lines], value.removesuffix(":").strip()
    if not (found := headed(header, lines)):
        return listing  # the column may be in a long list beside this table
    book.settings.used.add(setting)
    if not (rows := rows_with(found[0], value)):
        book.log.fault(book.settings.place(setting), f"{setting}: no row has {shown(value)} there. Correct it.")
    return replace(listing.taking(rows), filter=text) if rows else listing


def _of_the_period(book: Book, kind: TableKind, listing: Listing) -> Listing:
    """With Periods, a column such as Year that has their names divides the rows among them. A blank is every one."""
    if book.periods is None or kind in schema.VARYING or listing.is_edge:
        return listing
    names, k = book.periods.names, book.settings.period
    for line in listing.lines:
        header = as_text(line.header)
        if not (words.is_only(header, _PERIODS, words.NAMING) and words.has(header, _PERIODS)):
            continue
        if not any(rows := [rows_with(line, as_text(cell)) for cell in names.cells]):
            continue
        book.varied.add(kind)
        if own := sorted([*rows[k], *(r for r, cell in enumerate(line.cells) if cell is None)]):
            rest = tuple(each for each in listing.lines if each is not line)
            return replace(listing, lines=rest, filter=f"{header}: {as_text(names.cells[k])}").taking(own)
        remedy = f'Add them, or say which to use under "{table_setting(kind, "filter")}".'
        book.log.fault(names.place(k), f"{line.grid.name} has no rows for {shown(names.cells[k])}. {remedy}")
        return listing.taking(next(filter(None, rows)))
    return listing


def rows_with(line: Line, value: str) -> list[int]:
    """A year also matches the dates in it."""
    if value.casefold() == ANY:
        return [k for k, cell in enumerate(line.cells) if cell is not None]
    wanted = {cell for cell in set(line.cells) if folded(as_text(cell)) == folded(value) or str(year_of(cell)) == value}
    return [k for k, cell in enumerate(line.cells) if cell in wanted]


def first_repeat(lines: Sequence[Line]) -> int | None:
    """The first row that has the same names in these lines as an earlier one."""
    columns = [[spelt[cell] for cell in line.cells] for line in lines for spelt in [_spellings(line)]]
    seen: set[tuple[str, ...]] = set()
    for k, row in enumerate(zip(*columns, strict=True)):
        if row in seen and row[0]:
            return k
        seen.add(row)
    return None


def _spellings(line: Line) -> dict[Cell, str]:
    return {cell: folded(as_text(cell)) for cell in set(line.cells)}


def versions(lines: Sequence[Line]) -> tuple[Line, list[str]] | None:
    """A line that divides the rows among years or scenarios, which must not be added up; and those, likeliest first."""
    for line in lines:
        header, values = as_text(line.header), numbers(line)
        may_be_years = words.has(header, words.WHEN) or (values and all(value in YEARS for value in values))
        if may_be_years and all(map(year_of, sample(line))):
            if len(years := {year_of(cell) for cell in set(line.cells)} - {None}) > 1:
                return line, sorted(map(str, years), reverse=True)
        elif _names_versions(header) and len(set(line.cells)) > 1:
            return line, [text for text, _ in Counter(map(as_text, line.cells)).most_common() if text]
    return None


def _names_versions(header: str) -> bool:
    return words.has(header, _VERSIONS) and words.is_only(header, _VERSIONS, words.NAMING)


def ask_which_version(book: Book, kind: TableKind, line: Line, choices: list[str]) -> None:
    header, setting = as_text(line.header), table_setting(kind, "filter")
    question = f"The rows are for {listed(sorted(choices))}, which do not add up. Which are to be used?"
    book.log.ask(line.place(), question, ({setting: f"{header}: {each}"} for each in choices[:_MOST_CHOICES]))
