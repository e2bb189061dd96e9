"""The column of a DEA table that says which period each row is for."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace

from xl_facloc.sheets import options as option
from xl_facloc.sheets.cells.grid import Line
from xl_facloc.sheets.cells.names import stem
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.layout import Column
from xl_facloc.sheets.recognise.book import Book
from xl_facloc.sheets.recognise.evidence import words
from xl_facloc.sheets.recognise.evidence.lines import first_repeat, holds_labels, holds_words, year_of
from xl_facloc.sheets.recognise.roles.columns import HEADER, Columns
from xl_facloc.sheets.recognise.roles.repeats import ask_which_version, versions
from xl_facloc.sheets.recognise.shapes.frames import Frame
from xl_facloc.sheets.recognise.shapes.listings import Listing
from xl_facloc.sheets.schema import DEA, UNIT, UNIT_PERIOD
from xl_facloc.sheets.settings import column_setting

_OF_TIME = words.WHEN - {"scenario"} | words.vocabulary("qtr half season semester periode periodo")
_BESIDE = words.NAMING | words.vocabulary("fiscal financial calendar academic reporting time end ending of")
_LONG_FORM = "The Malmquist index needs one table, with a row for each unit in each period, and a column headed Period."


def says_the_period(line: Line) -> bool:
    header = as_text(line.header)
    return stem(header) in ("time", "t") or (words.has(header, _OF_TIME) and words.is_only(header, _OF_TIME, _BESIDE))


def with_names_filled_down(frame: Frame) -> tuple[Frame, str]:
    """A panel may name each unit in its first row only. Also gives what is to be said, if that is so."""
    periods = [line for line in frame.lines if says_the_period(line)]
    names = next((e for e in frame.lines if e.header and e not in periods and holds_labels(e)), None)
    if not periods or names is None or not names.cells or names.cells[0] is None:
        return frame, ""
    times = list(zip(*(line.cells for line in periods), strict=True))
    counts, cells, filled = Counter(times), list(names.cells), []
    for k, time in enumerate(times):
        if cells[k] is None and None not in time and counts[time] > 1:
            cells[k] = cells[k - 1]
            filled.append(k)
    rows = [row for row in zip(cells, times, strict=True) if row[0] is not None]
    if len(filled) < 2 or len(set(rows)) < len(rows) or not (holds_words(names) or names is frame.lines[0]):
        return frame, ""
    lines = tuple(names.holding(cells) if line is names else line for line in frame.lines)
    text = "a row with no name is taken for the unit above it, in another period."
    return replace(frame, lines=lines), f"{names.place(filled[0])}: {text} If it is not, type its name."


def named_by_its_units(book: Book, listing: Listing, measures: Collection[Line]) -> Listing:
    """Years may be the units themselves, but not where they repeat."""
    is_a_panel = book.settings.yes(option.MALMQUIST) or first_repeat([listing.names]) is not None
    is_unnamed = listing.is_numbered or says_the_period(listing.names)
    if not (is_a_panel and is_unnamed) or book.settings.of_column(DEA, UNIT):
        return listing
    others = [e for e in listing.lines if e not in measures and not says_the_period(e) and holds_labels(e)]
    return listing.named_by(max(others, key=holds_words)) if others else listing


def period_column(columns: Columns) -> Column | None:
    """Once the measures have their lines. Year and Quarter together are one period."""
    book, names = columns.book, columns.listing.names
    columns.take_mapped([UNIT_PERIOD])
    if UNIT_PERIOD in columns.found:
        return columns.found[UNIT_PERIOD]
    lines = sorted(filter(says_the_period, columns.own), key=lambda line: stem(as_text(line.header)) != "period")
    if not lines or UNIT_PERIOD in columns.declined:
        book.log.fault(names.place(), f"{_LONG_FORM} {_remedy(columns)}")
        return None
    if columns.listing.is_numbered:
        book.log.fault(lines[0].place(), "No column names the units, so none can be followed. Add one headed Unit.")
        return None
    enough = [line for line in lines if first_repeat([names, line]) is None]
    dated = [line for line in lines if all(map(year_of, line.cells))]
    years = [line for line in dated if _varies_for_a_unit(names, line)]
    parts = [line for line in lines if line not in dated]
    if years and parts and not any(line in enough for line in years):
        return _joined(columns, years[0], parts[0])
    return columns.column((enough or lines)[0], HEADER)


def _varies_for_a_unit(names: Line, line: Line) -> bool:
    """As the year in which it opened does not."""
    return len(set(zip(names.cells, line.cells, strict=True))) > len(set(names.cells))


def _joined(columns: Columns, years: Line, parts: Line) -> Column:
    letter = as_text(parts.header)[:1].upper()
    within = [letter + text if text.isdigit() else text for text in map(as_text, parts.cells)]
    cells = [f"{as_text(year)} {part}" if part else None for year, part in zip(years.cells, within, strict=True)]
    columns.withhold([years, parts])
    return Column(replace(parts.holding(cells), title=f"{as_text(years.header)} and {as_text(parts.header)}"), HEADER)


def _remedy(columns: Columns) -> str:
    dated = [line for line in columns.listing.lines if year_of(line.header)]
    if len({year_of(line.header) for line in dated}) > 1:
        return f"Here the periods are side by side, as in {shown(dated[0].header)}: put them one under another."
    if len(sheets := [each.name for each in columns.book.sheets if year_of(each.name)]) > 1:
        return f"Here they have a sheet each, such as {shown(sheets[0])}: put them one under another."
    return f'Add it, name yours in the setting "{column_setting(DEA, UNIT_PERIOD)}", or clear Malmquist.'


def ask_which_period(columns: Columns) -> None:
    """Without Malmquist, a unit has one row."""
    columns.take_mapped([UNIT_PERIOD])
    if first_repeat([columns.listing.names]) is None:
        return
    mapped = [columns.found[UNIT_PERIOD].line] if UNIT_PERIOD in columns.found else []
    periods = [line for line in mapped or filter(says_the_period, columns.own) if len(set(line.cells)) > 1]
    last_first = [(line, [*filter(None, dict.fromkeys(map(as_text, line.cells[::-1])))]) for line in periods]
    if divided := versions(columns.own) or next(iter(last_first), None):
        hint = "To follow the units from one to the next, set Malmquist to yes. " if divided[0] in periods else ""
        ask_which_version(columns.book, DEA, *divided, hint)
