"""Which sheet or named range holds each table of the format."""

from collections.abc import Sequence

from xl_facloc.sheets.grid import Grid, Place, Source
from xl_facloc.sheets.names import did_you_mean, key, nearest, stem
from xl_facloc.sheets.reading import Reading
from xl_facloc.sheets.schema import LAYOUTS, Layout
from xl_facloc.sheets.values import shown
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
            self._found[layout] = self._looked_up(layout)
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

    def mention_near_misses(self) -> None:
        """A misspelt sheet is simply not read, and the user should hear of it."""
        absent = [layout.name for layout, source in self._found.items() if source is None]
        for sheet in self.sheets:
            if sheet not in self._found.values() and (match := nearest(sheet.name, absent, cutoff=0.8)):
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
        if exact := [source for source in free if key(source.name) == key(layout.name)]:
            return self._only(layout, exact)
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
