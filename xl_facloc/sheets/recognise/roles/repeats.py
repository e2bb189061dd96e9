"""Long lists, in which a name has several rows: which rows are wanted, and whether they add up."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from xl_facloc.sheets.cells.grid import Line
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.recognise.book import Book
from xl_facloc.sheets.recognise.evidence import words
from xl_facloc.sheets.recognise.evidence.headers import headed
from xl_facloc.sheets.recognise.evidence.lines import YEARS, numbers, rows_with, sample, year_of
from xl_facloc.sheets.recognise.roles.period_rows import of_the_period
from xl_facloc.sheets.recognise.shapes.listings import Listing
from xl_facloc.sheets.schema import TableKind
from xl_facloc.sheets.settings import is_none, table_setting
from xl_facloc.wording import listed

_MOST_CHOICES = 12
_VERSIONS = words.vocabulary("scenario case version year yr fy")


def filtered(book: Book, kind: TableKind, listing: Listing) -> Listing:
    """The rows that a setting such as "Year: 2024" asks for."""
    setting, text = table_setting(kind, "filter"), book.settings.of_table(kind, "filter")
    if not text:
        return of_the_period(book, kind, listing)
    if listing.filter == text:
        book.settings.used.add(setting)
    if is_none(text) or listing.filter == text:
        return listing
    header, _, value = (part.strip() for part in re.split(r"([:=])", text + ":", maxsplit=1))
    lines, value = [listing.names, *listing.lines], value.removesuffix(":").strip()
    if not (found := headed(header, lines)):
        return of_the_period(book, kind, listing)  # the column may be in a long list beside this table
    book.settings.used.add(setting)
    if not (rows := rows_with(found[0], value)):
        book.log.fault(book.settings.place(setting), f"{setting}: no row has {shown(value)} there. Correct it.")
    return of_the_period(book, kind, replace(listing.taking(rows), filter=text), found[0]) if rows else listing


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


def ask_which_version(book: Book, kind: TableKind, line: Line, choices: list[str], hint: str = "") -> None:
    header, setting = as_text(line.header), table_setting(kind, "filter")
    question = f"The rows are for {listed(sorted(choices))}, which do not add up. {hint}Which are to be used?"
    book.log.ask(line.place(), question, ({setting: f"{header}: {each}"} for each in choices[:_MOST_CHOICES]))
