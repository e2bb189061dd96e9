"""The tables of an input that are found so far, and the blocks that are left to look among."""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property, partial

from xl_facloc.errors import InputError
from xl_facloc.sheets.cells import ranges
from xl_facloc.sheets.cells.grid import Grid, Source
from xl_facloc.sheets.cells.names import stem
from xl_facloc.sheets.cells.values import as_text
from xl_facloc.sheets.layout import Records
from xl_facloc.sheets.recognise.book import Book
from xl_facloc.sheets.recognise.evidence.added import is_the_table
from xl_facloc.sheets.recognise.roles.records import UnreadableError, plain_records
from xl_facloc.sheets.recognise.shapes.blocks import Block
from xl_facloc.sheets.schema import (
    CUSTOMERS,
    TableKind,
)
from xl_facloc.sheets.settings import CHOICES_SHEET


class Found:
    def __init__(self, book: Book) -> None:
        self.book = book
        self.records: dict[TableKind, Records] = {}
        self.unreadable: set[TableKind] = set()
        customers = book.region(CUSTOMERS)
        self.is_in_format = customers is not None and customers.by == "name"
        """Whether it has a table called Customers. Its other sheets are then the user's own."""

    @cached_property
    def free_sheets(self) -> list[Source]:
        """Those that no table has to itself by name."""
        return [
            sheet
            for sheet in self.book.sheets
            if not self.book.muted().is_named(sheet) and not sheet.is_result and sheet.name != CHOICES_SHEET
        ]

    def blocks(self, sheets: list[Source], with_figures: bool = True) -> list[Block]:
        """Their blocks, but for those that are another table already. A sheet that cannot be loaded has none."""
        found = []
        for sheet in sheets:
            with suppress(InputError):
                found += [] if _is_a_solver_report(sheet.grid) else self.book.blocks(sheet, with_figures)
        taken = [table.area for table in self.records.values() if table.area]
        return [
            b
            for b in found
            if not any(e.sheet == b.area.sheet and ranges.overlap(e.corners, b.area.corners) for e in taken)
        ]

    def named_blocks(self, kind: TableKind) -> list[Block]:
        """By name; or else, outside the format, under a caption that is its name."""
        if region := self.book.region(kind):
            return self.book.candidates(region)
        if self.is_in_format or self.book.is_declined(kind):
            return []
        names = {stem(alias) for alias in kind.aliases}
        return [e for e in self.blocks(self.free_sheets) if stem(e.caption) in names and is_the_table(e, kind)]

    def has(self, kind: TableKind) -> bool:
        """Readable or not."""
        return kind in self.records or kind in self.unreadable

    def add(self, kind: TableKind, find: Callable[[], Records | None]) -> None:
        try:
            if (found := find()) is not None:
                self.records[kind] = found
        except UnreadableError as error:
            self.unreadable.add(error.kind)

    def add_plain(self, kind: TableKind) -> None:
        if blocks := self.named_blocks(kind):
            self.add(kind, partial(plain_records, self.book, kind, blocks))


def _is_a_solver_report(grid: Grid) -> bool:
    return any(as_text(cell).startswith("Microsoft Excel ") for r in grid.filled_rows[:1] for cell in grid.rows[r][:3])
