"""A sheet that the workbook has already, as far as placing results needs to know it."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from xl_facloc.report.pages.layout import PREFIX, SUMMARY
from xl_facloc.report.pages.page import Box
from xl_facloc.sheets.cells import ranges
from xl_facloc.sheets.cells.grid import Cell, Source

MARK = "xl_facloc_result"
"""The name that each result sheet defines for itself. It survives saving in any spreadsheet program."""


@dataclass(frozen=True)
class Formula:
    text: str


Content = Cell | Formula


@dataclass(frozen=True)
class FoundTable:
    name: str | None
    """None for one that was converted to a plain range."""
    box: Box
    """Its header and its rows."""
    columns: tuple[str, ...]
    has_totals: bool = False

    @property
    def body(self) -> Box:
        return Box(self.box.top + 1, self.box.left, self.box.height - 1, self.box.width)

    @property
    def area(self) -> Box:
        return Box(self.box.top, self.box.left, self.box.height + self.has_totals, self.box.width)


@dataclass(frozen=True)
class FoundChart:
    name: str
    key: str
    """What its writer knows it by."""
    reads: frozenset[str]
    """The sheets of its data, in lower case."""


@dataclass(frozen=True)
class Objects:
    """What a sheet has besides values and charts."""

    corner: Box
    """Where its mark points: A1, until rows or columns are inserted before that."""
    tables: Sequence[FoundTable] = ()
    immovable: Sequence[Box] = ()
    """Pivot tables and array formulas."""
    comments: Sequence[Box] = ()
    is_pointed_at: bool = True
    """Whether anything might rely on where its columns are."""


@dataclass(frozen=True, eq=False)
class Existing:
    """Nothing is fetched until it is needed."""

    source: Source
    look: Callable[[], Objects]
    charts: Callable[[], Sequence[FoundChart]]

    @property
    def name(self) -> str:
        return self.source.name

    @cached_property
    def objects(self) -> Objects:
        return self.look()

    def cells(self, box: Box) -> list[list[Content]]:
        part = self.source.grid.part(box.corners)
        rows: list[list[Content]] = [[None] * box.width for _ in range(box.height)]
        places = [c - box.left for c in part.column_numbers]
        for r, row in zip(part.row_numbers, part.rows, strict=True):
            target = rows[r - box.top]
            for c, cell in zip(places, row, strict=True):
                target[c] = cell
        for (r, c), text in self.source.formulas().items():
            if box.holds(r, c):
                rows[r - box.top][c - box.left] = Formula(text)
        return rows

    def outside(self, area: Box | None) -> dict[Box, Content]:
        """The cells that hold anything, but for those of this area."""
        grid = self.source.grid if area is None else self.source.grid.without(area.corners)
        found: dict[Box, Content] = {
            Box(*grid.on_sheet(r, c)): cell
            for r in grid.filled_rows
            for c, cell in enumerate(grid.rows[r])
            if cell is not None
        }
        formulas = self.source.formulas().items()
        return found | {Box(*at): Formula(text) for at, text in formulas if area is None or not area.holds(*at)}


def is_ours(sheet: Source) -> bool:
    """A result sheet that the user has renamed or copied, which adds "(2)", is theirs to keep."""
    name = sheet.name.casefold()
    return sheet.is_result and (name == SUMMARY.casefold() or name.startswith(PREFIX.casefold())) and name[-1] != ")"


def is_named(name: str, wanted: str) -> bool:
    """Whether this is one of the names that a sheet gets, in place of the one wanted if that is taken."""
    stem = PREFIX + SUMMARY if wanted == SUMMARY else wanted
    pattern = f"{re.escape(wanted)}|{re.escape(stem)}|{re.escape(stem[:24])} new( \\d+)?"
    return re.fullmatch(pattern, name, re.I) is not None


def our_sheet(sheets: Iterable[Source], wanted: str) -> Source | None:
    return next((sheet for sheet in sheets if is_ours(sheet) and is_named(sheet.name, wanted)), None)


def is_ours_to_point(formula: str, sheets: Iterable[Source]) -> bool:
    """Whether a defined name that has one of our names is ours: it is broken, or points at a Summary's headline."""
    sheet = (ranges.parsed(formula) or (None,))[0]
    if sheet is not None and not any(each.name == sheet and not each.is_result for each in sheets):
        return True
    return "#REF!" in formula or re.search(r"!\$(A\$[123]|[A-F]\$5|[D-F]\$8)$", formula) is not None
