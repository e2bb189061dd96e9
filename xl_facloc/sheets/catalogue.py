"""Which sheet or named range holds each table of the format."""

from collections.abc import Sequence
from contextlib import suppress
from functools import reduce

from xl_facloc.errors import InputError
from xl_facloc.sheets.grid import Grid, Place, Source
from xl_facloc.sheets.names import did_you_mean, key, nearest, stem
from xl_facloc.sheets.reading import Reading
from xl_facloc.sheets.schema import LAYOUTS, SETTINGS, Layout
from xl_facloc.sheets.values import as_text, shown
from xl_facloc.wording import listed


class Catalogue:
    def __init__(self, reading: Reading, sources: Sequence[Source]) -> None:
        self.reading, self.sources = reading, sources
        self._found: dict[Layout, Source | None] = {}

    @property
    def sheets(self) -> list[Source]:
        return [source for source in self.sources if source.sheet is None]

    def source(self, layout: Layout) -> Source | None:
        if layout not in self._found:
            found = self._looked_up(layout)
            self._found[layout] = found and self._alone(found)
        return self._found[layout]

    def grid(self, layout: Layout) -> Grid | None:
        """The table's cells, unless it is absent or has none."""
        source = self.source(layout)
        if source is None:
            return None
        if not source.grid.filled_rows:
            self.reading.note(f"{source.name} is empty, and is not used.")
            return None
        for remark in source.grid.remarks:
            self.reading.note(remark)
        return source.grid

    def assign(self, layout: Layout, source: Source) -> None:
        self._found[layout] = source

    def grids(self) -> list[Grid]:
        """Every table of the format that is there, whether or not this reading had a use for it."""
        trial, found = Catalogue(self.reading.trial(), self.sources), []
        for layout in LAYOUTS:
            source = self._found[layout] if layout in self._found else trial.source(layout)
            with suppress(InputError):
                found += [source.grid] if source else []
        return found

    def mention_near_misses(self) -> None:
        """A misspelt sheet is simply not read, and the user should hear of it."""
        absent = [layout.name for layout, source in self._found.items() if source is None]
        read = {source.sheet or source.name for source in self._found.values() if source}
        for sheet in self.sheets:
            if sheet.name not in read and (match := nearest(sheet.name, absent, cutoff=0.8)):
                self.reading.note(f"The sheet {shown(sheet.name)} was not read. If it is meant as {match}, rename it.")

    def _looked_up(self, layout: Layout) -> Source | None:
        if word := self.reading.mapped(f"{layout.name} sheet"):
            found = [source for source in self.sources if key(source.name) == key(word)]
            if not found:
                hint = did_you_mean(word, [source.name for source in self.sources])
                self.reading.fault(Place(), f"{layout.name} sheet is {shown(word)}, but there is no such sheet.{hint}")
            return self._only(layout, found)

        taken = {key(self.reading.mapping.get(key(f"{each.name} sheet"), "")) for each in LAYOUTS}
        free = [source for source in self.sources if key(source.name) not in taken]
        named = [source for source in free if key(source.name) == key(layout.name)]
        if exact := [source for source in named if source.sheet is None or _holds_a_table(source, layout)]:
            return self._only(layout, exact)
        if named:
            why = (
                "has no header, or no rows"
                if named[0].sheet
                else "is not one plain range in an .xlsx, .xls or .ods file"
            )
            self.reading.note(f"The name {named[0].name} {why}, so it was not read as a table.")
        words = {stem(alias) for alias in layout.aliases}
        # A range called Demand is far more often one column than a table, so only sheets go by other words.
        similar = [s for s in free if s.sheet is None and stem(s.name) in words and "(" not in s.name]
        if source := self._only(layout, similar):
            self.reading.note(f"The sheet {shown(source.name)} was read as {layout.name}.")
        return source

    def _only(self, layout: Layout, found: list[Source]) -> Source | None:
        """A sheet goes before a range of the same name, which may leave out its labels or its newest rows."""
        sheets = [source for source in found if source.sheet is None]
        if len(sheets) == 1:
            for other in found:
                if other.sheet not in (None, sheets[0].name):
                    self.reading.note(f"The sheet {layout.name} was read, not the range of that name on {other.sheet}.")
            return sheets[0]
        if len(found) > 1:
            names = listed([shown(source.name) for source in found])
            self.reading.fault(
                Place(), f'{names} could each be {layout.name}. Rename one, or add the setting "{layout.name} sheet".'
            )
        return found[0] if found else None

    def _alone(self, source: Source) -> Source:
        """A sheet without the ranges on it that are other tables of the format."""
        sheets, others = {key(each.name) for each in self.sheets}, []
        for layout in LAYOUTS if source.sheet is None else ():
            word = key(self.reading.mapped(f"{layout.name} sheet") or layout.name)
            here = (each for each in self.sources if each.sheet == source.name and key(each.name) == word)
            others += [each.corners for each in here if word not in sheets and _holds_a_table(each, layout)]
        if not others:
            return source
        return Source.holding(reduce(Grid.without, filter(None, others), source.grid), source.name)


def _holds_a_table(area: Source, layout: Layout) -> bool:
    """A range called Plants may be no more than the list behind a drop-down."""
    grid, words = area.grid, {stem(alias) for alias in layout.fields[0].aliases}
    if len(grid.filled_rows) < 2:
        return layout is SETTINGS and bool(grid.filled_rows) and grid.width > 1
    return grid.width > 1 or stem(as_text(grid.rows[grid.filled_rows[0]][0])) in words
