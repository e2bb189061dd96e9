"""The tables that are found by name: by a mapping, or by the name of a sheet, an Excel table or a named range."""

import copy
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from typing import Literal

from xl_facloc.errors import InputError
from xl_facloc.sheets.cells import ranges
from xl_facloc.sheets.cells.grid import Corners, Grid, Line, Place, Source
from xl_facloc.sheets.cells.names import did_you_mean, key, nearest, stem
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.layout import Records
from xl_facloc.sheets.log import Log
from xl_facloc.sheets.options import DISCOUNT_RATE, GAZETTEER, NEW_COST_TO_CLOSE, NEW_COST_TO_OPEN
from xl_facloc.sheets.recognise.evidence.added import (
    are_years_of_demand,
    has_only_synonyms,
    headers_of,
    is_headed,
    is_the_table,
)
from xl_facloc.sheets.recognise.evidence.lines import is_word
from xl_facloc.sheets.recognise.shapes.blocks import Block, blocks_of
from xl_facloc.sheets.schema import (
    CHANGES,
    CUSTOMERS,
    DEMAND,
    NAMED_TABLES,
    PERIODS,
    SETTINGS,
    SITES,
    TABLES,
    TableKind,
)
from xl_facloc.sheets.settings import PRODUCT_COLUMNS, Settings, is_none, mapping_name, parts, table_setting
from xl_facloc.wording import listed

_LONGEST_NAME = 31
"""Of a sheet. A file's longer name is cut to this where it becomes one."""
_FOR_PERIODS = frozenset([DISCOUNT_RATE, NEW_COST_TO_OPEN, NEW_COST_TO_CLOSE])


@dataclass(frozen=True, eq=False)
class Region:
    """Where a table is to be looked for."""

    source: Source
    grid: Grid
    by: Literal["range", "mapping", "name", "synonym"]


class Book:
    """An input's sheets and ranges, under the user's mappings."""

    def __init__(self, sources: Sequence[Source], settings: Settings, log: Log) -> None:
        self.sources, self.settings, self.log = sources, settings, log
        self.sheets = [source for source in sources if source.sheet is None]
        self._regions: dict[TableKind, Region | None] = {}
        self._blocks: dict[Grid, list[Block]] = {}
        self.present: set[TableKind] = set()
        """Of the tables that must have telling headers, those that were found."""
        self.periods: Records | None = None
        self.varied: set[TableKind] = set()
        """The tables that have a column, or rows, for each of those periods."""

    def region(self, kind: TableKind) -> Region | None:
        """None if no name leads to the table, or to any cells."""
        if kind not in self._regions:
            found = self._by_range(kind) if self.settings.of_table(kind, "range") else self._by_name(kind)
            if found is not None and not found.grid.filled_rows:
                self.log.note(f"{found.source.name} is empty, and is not used.")
            self._regions[kind] = found if found and found.grid.filled_rows else None
        return self._regions[kind]

    @property
    def period_mappings(self) -> dict[str, Line]:
        return mapping_lines(self.periods) if self.periods else {}

    def period_sheets(self) -> list[Source]:
        """Those that Periods names for any period, as a table's sheet or in a range."""
        found = []
        for name, line in self.period_mappings.items():
            for word in {part for cell in line.cells for part in as_text(cell).split(" + ") if part}:
                named = _called(word, self.sources) if name.endswith(("sheet", "range")) else []
                cells = self.cells(word, "") if "!" in word else None
                found += [self.sheet(each.sheet or each.name) for each in named] + [cells and cells[0]]
        return [sheet for sheet in self.sheets if sheet in found]

    def muted(self) -> "Book":
        """The same book, for trying something whose faults and questions nobody will see."""
        trial = copy.copy(self)
        trial.log, trial._regions = Log(), dict(self._regions)
        return trial

    def is_named(self, source: Source) -> bool:
        """Whether a table has this sheet to itself by name. No sheet is loaded to find out."""
        if GAZETTEER in self.settings.given and source in self.settings.gazetteer:
            return True
        for kind in TABLES:
            word = self.settings.of_table(kind, "sheet")
            if self.settings.of_table(kind, "range") or is_none(word):
                if key(source.name) == key(kind.name) and self.is_declined(kind):
                    return True  # and the user has turned it down
            elif source in (_called(word, self.sources) if word else self._matching(kind)[0]):
                return True
        return False

    def gazetteer(self) -> list[Source | str]:
        """The tables that the setting names, and the words that name none. Without it, the table called Gazetteer."""
        if not (text := self.settings.text(GAZETTEER)):
            return [*_called(GAZETTEER.name, self.sources)[:1]]
        return [] if is_none(text) else [next(iter(_called(word, self.sources)), word) for word in parts(text)]

    def is_declined(self, kind: TableKind) -> bool:
        return any(is_none(self.settings.of_table(kind, aspect)) for aspect in ("sheet", "range"))

    def sheet(self, word: str) -> Source | None:
        return next(iter(_called(word, self.sheets)), None)

    def blocks(self, source: Source, with_figures: bool = True) -> list[Block]:
        if source.grid not in self._blocks:
            self._blocks[source.grid] = blocks_of(source.grid, source.name)
        return [each for each in self._blocks[source.grid] if each.has_figures == with_figures]

    def candidates(self, region: Region) -> list[Block]:
        """The blocks that may be the table. A sheet with no second table is read whole, gaps and all."""
        if region.by == "range":
            around = (e for e in self.blocks(region.source) if ranges.overlap(e.grid.extent, region.grid.extent))
            return [Block(region.grid, next((each.caption for each in around), ""))]
        blocks = self.blocks(region.source)
        blocks = [each for each in blocks if not any(_is_the_start_of(each, other) for other in blocks)]
        return blocks if sum(each.is_table for each in blocks) > 1 else [Block(region.grid, name=region.source.name)]

    def named_grids(self) -> dict[TableKind, Grid]:
        """Every table of the format that a name leads to, whether or not this reading had a use for it."""
        trial = Book(self.sources, self.settings, Log())
        found: dict[TableKind, Grid] = {}
        for kind in TABLES:
            with suppress(InputError):
                region = trial._by_range(kind) if self.settings.of_table(kind, "range") else trial._by_name(kind)
                found |= {kind: region.source.grid} if region else {}
        return found

    def mention_near_misses(self, read: set[str]) -> None:
        """A misspelt sheet is simply not read, and the user should hear of it."""
        unfound = (kind for kind, region in self._regions.items() if region is None and not kind.telling)
        absent = [kind.name for kind in unfound if not self.is_declined(kind)]
        read = read | {region.grid.sheet for region in self._regions.values() if region}
        for sheet in self.sheets:
            if sheet.name not in read and (match := nearest(sheet.name, absent, cutoff=0.8)):
                self.log.assume(f"The sheet {shown(sheet.name)} was not read. If it is meant as {match}, rename it.")

    def _by_range(self, kind: TableKind) -> Region | None:
        found = self.ranges(kind)
        return found[0] if found else None

    def ranges(self, kind: TableKind) -> list[Region]:
        """What a mapping gives as a table's range. Lanes may be several, with a plus between them."""
        setting, text = table_setting(kind, "range"), self.settings.of_table(kind, "range")
        whole = self._range(kind, text)
        found = [whole] if whole else [self._range(kind, part) for part in text.split(" + ")]
        if None in found and not is_none(text):
            example = f"{self.sheets[0].name if self.sheets else 'Data'}!B3:F7"
            remedy = f"Give a sheet and its cells, headers included, such as {example}."
            self.log.fault(self.settings.place(setting), f"{setting} is {shown(text)}, which is no range. {remedy}")
        return [each for each in found if each]

    def _range(self, kind: TableKind, text: str) -> Region | None:
        if named := [source for source in _called(text, self.sources) if source.corners and "!" not in text]:
            return Region(named[0], named[0].grid, "range")
        if (cells := self.cells(text, self.settings.of_table(kind, "sheet") or kind.name)) is None:
            return None
        source, corners = cells
        return Region(source, source.grid.part(_with_labels(source.grid, corners)), "range")

    def cells(self, text: str, otherwise: str) -> tuple[Source, Corners] | None:
        """The sheet and the range of a reference. One that names no sheet is on `otherwise`, or on the only one."""
        if (parsed := ranges.parsed(text) or ranges.parsed(f"'{text}")) is None:
            return None
        others = [sheet for sheet in self.sheets if key(sheet.name) != key(SETTINGS.name)]
        source = self.sheet(parsed[0] or otherwise) or (others[0] if len(others) == 1 and not parsed[0] else None)
        return (source, parsed[1]) if source else None

    def _by_name(self, kind: TableKind) -> Region | None:
        if word := self.settings.of_table(kind, "sheet"):
            found = [] if is_none(word) else _called(word, self.sources)
            if not found and not is_none(word):
                hint = did_you_mean(word, [source.name for source in self.sources])
                self.log.fault(Place(), f"{kind.name} sheet is {shown(word)}, but there is no such sheet.{hint}")
            return self._region(kind, found, "name" if key(word) == key(kind.name) else "mapping")

        return self._region(kind, *self._matching(kind))

    def _matching(self, kind: TableKind) -> tuple[list[Source], Literal["name", "synonym"]]:
        mapped = (self.settings.of_table(each, "sheet") for each in TABLES)
        taken = [source for word in mapped if word for source in _called(word, self.sources)]
        free = [source for source in self.sources if source not in taken]
        if kind.telling:
            ranged = [ranges.parsed(self.settings.of_table(each, "range")) for each in NAMED_TABLES]
            free = [e for e in free if key(e.name) not in {key(each[0] or "") for each in ranged if each}]
            called = (e for e in free if stem(e.name) == stem(kind.name) and "(" not in e.name)
            return [source for source in called if self._is_headed_as(source, kind)], "name"
        named = [source for source in free if key(source.name) == key(kind.name)]
        if exact := [source for source in named if source.sheet is None or _holds_a_table(source, kind)]:
            return exact, "name"
        if named:
            plain = "is not one plain range in an .xlsx, .xls or .ods file"
            why = "has no header, or no rows" if named[0].sheet else plain
            self.log.note(f"The name {named[0].name} {why}, so it was not read as a table.")
        stems = {stem(alias) for alias in kind.aliases}
        # A range called Demand is far more often one column than a table, so only sheets go by other words.
        similar = [s for s in free if s.sheet is None and stem(s.name) in stems and "(" not in s.name]
        return similar if len(similar) == 1 else [], "synonym"

    def _is_headed_as(self, source: Source, kind: TableKind) -> bool:
        """One that cannot be loaded is the user's own."""
        with suppress(InputError):
            if not source.grid.filled_rows:
                return False
            if is_the_table(Block(source.grid), kind) or any(is_the_table(e, kind) for e in self.blocks(source)):
                return True
            return kind is PERIODS and (self._has_years_of_demand(source.grid) or self._is_wanted_as_periods(source))
        return False

    def _is_wanted_as_periods(self, source: Source) -> bool:
        """Year will do for Period, where the input has something else that is of use only with periods."""
        if source.sheet is not None or not has_only_synonyms(Block(source.grid)):
            return False
        region = self.muted().region(SITES)
        headers = headers_of(Block(region.grid), SITES) if region else []
        said = {*self.settings.given, *(setting for setting, _ in self.settings.waiting)}
        return bool(said & _FOR_PERIODS) or any(is_headed(each, role) for each in headers for role in CHANGES)

    def _has_years_of_demand(self, periods: Grid) -> bool:
        """A bare list of years is the periods, if nothing else says which of the customers' years is their demand."""
        mapped = self.settings.of_column(CUSTOMERS, DEMAND) or PRODUCT_COLUMNS in self.settings.mappings
        region = None if mapped else self.muted().region(CUSTOMERS)
        return region is not None and are_years_of_demand(Block(periods), Block(region.grid))

    def _region(self, kind: TableKind, found: list[Source], by: Literal["mapping", "name", "synonym"]) -> Region | None:
        """A sheet goes before a range of the same name, which may leave out its labels or its newest rows."""
        sheets = [source for source in found if source.sheet is None]
        if len(sheets) == 1:
            for other in found:
                if other.sheet not in (None, sheets[0].name):
                    self.log.note(f"The sheet {kind.name} was read, not the range of that name on {other.sheet}.")
        elif len(found) > 1:
            names = listed([shown(source.name) for source in found])
            remedy = f'Rename one, or add the setting "{kind.name} range".'
            self.log.fault(Place(), f"{names} could each be {kind.name}. {remedy}")
        source = self._alone((sheets or found)[0]) if found else None
        return Region(source, source.grid, by) if source else None

    def _alone(self, source: Source) -> Source:
        """A sheet without the named ranges on it that are other tables of the format."""
        sheets, others = {key(each.name) for each in self.sheets}, []
        for kind in TABLES if source.sheet is None else ():
            word = key(self.settings.of_table(kind, "sheet") or kind.name)
            here = (each for each in self.sources if each.sheet == source.name and key(each.name) == word)
            here = (each for each in here if not kind.telling or self._is_headed_as(each, kind))
            others += [each.corners for each in here if word not in sheets and _holds_a_table(each, kind)]
        if not others:
            return source
        return Source.holding(reduce(Grid.without, filter(None, others), source.grid), source.name)


def _is_the_start_of(part: Block, whole: Block) -> bool:
    """An empty row and an empty column together may cut a corner off a table."""
    return part is not whole and part.area.corners[:2] == whole.area.corners[:2] and whole.area.holds(part.area)


def mapping_lines(periods: Records) -> dict[str, Line]:
    """Its columns that say where something is."""
    return {name: line for line in periods.others if (name := mapping_name(as_text(line.header)))}


def _called(word: str, sources: Sequence[Source]) -> list[Source]:
    """A file may be named with its suffix, and by its whole name where a sheet has only the start of it."""
    spellings = word, word.rpartition(".")[0], word[:_LONGEST_NAME]
    matches = ([source for source in sources if key(source.name) == key(each)] for each in spellings if each)
    return next((found for found in matches if found), [])


def _with_labels(grid: Grid, corners: Corners) -> Corners:
    """A range of figures alone takes in the words that are directly above it and to its left."""
    top, left, bottom, right = corners

    def are_words(edge: Corners) -> bool:
        cells = [cell for row in grid.part(edge).rows for cell in row] if min(edge) >= 0 else []
        return 2 * sum(map(is_word, cells)) > len(cells)

    has_header, has_names = are_words((top, left, top, right)), are_words((top, left, bottom, left))
    if not has_header and are_words((top - 1, left + has_names, top - 1, right)):
        top -= 1
    if not has_names and not has_header and are_words((corners[0], left - 1, bottom, left - 1)):
        left -= 1
    return top, left, bottom, right


def _holds_a_table(area: Source, kind: TableKind) -> bool:
    """A range called Plants may be no more than the list behind a drop-down."""
    grid, stems = area.grid, {stem(alias) for alias in kind.fields[0].aliases}
    if len(grid.filled_rows) < 2:
        return kind is SETTINGS and bool(grid.filled_rows) and grid.width > 1
    return grid.width > 1 or stem(as_text(grid.rows[grid.filled_rows[0]][0])) in stems
