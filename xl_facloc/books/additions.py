"""Sheets of input that a command adds to a workbook. A file and a live workbook follow the same addition."""

import hashlib
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from xl_facloc.books.settings_form import Edits
from xl_facloc.report.pages.page import Page
from xl_facloc.sheets.cells.grid import Grid, Source

MARK = "xl_facloc_made_"
"""Starts the name that such a sheet has for its first cell. The rest is a digest of its values."""


@dataclass(frozen=True, eq=False)
class Addition:
    pages: Sequence[Page]
    """Each replaces any sheet of its name, once those in `renamed` have made way."""
    renamed: Mapping[str, str]
    settings: Edits | None


def grid_of(page: Page) -> Grid:
    """The page as it will be read. Its blocks stand one under another."""
    return Grid.of(page.name, (row for block in page.blocks for row in block.rows))


def mark_of(grid: Grid) -> str:
    digest = hashlib.sha256()
    for r in grid.filled_rows:
        digest.update(ascii([(c, cell) for c, cell in enumerate(grid.rows[r]) if cell is not None]).encode())
    return MARK + digest.hexdigest()[:16]


def marks(names: Iterable[str]) -> list[str]:
    return [name for name in names if re.search(f"(^|!){MARK}", name)]


def is_as_made(sheet: Source) -> bool:
    """Whether it was added so, and nobody has typed in it since."""
    return bool(own := marks(sheet.names)) and mark_of(sheet.grid) in own and not sheet.formulas()
