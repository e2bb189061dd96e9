"""What is to be done to a workbook, for a writer to follow."""

from dataclasses import dataclass, field

from xl_facloc.books.placing.existing import FoundChart, FoundTable
from xl_facloc.report.pages.page import Box, Page


@dataclass(eq=False)
class Change:
    """To the sheet of the page's name. Whatever it does not mention stays as it is."""

    page: Page
    is_new: bool = False
    cleared: list[Box] = field(default_factory=list)
    """These lose their values, formats, merges and links first."""
    is_whole: bool = True
    """False where the page only marks a result that stays. Then no row or table is touched."""
    visible: bool | None = True
    """None leaves it as it is."""
    table: FoundTable | None = None
    """The table that becomes the page's."""
    carried: dict[int, list[int | None]] = field(default_factory=dict)
    """For each of that table's columns that is the user's, the former row that each row copies, as Excel pastes."""
    charts: list[FoundChart] = field(default_factory=list)
    """These are deleted."""


@dataclass(eq=False)
class Arrangement:
    changes: list[Change] = field(default_factory=list)
    """The last is the record's."""
    copies: list[Change] = field(default_factory=list)
    """New sheets, with the user's work that the changes overwrite."""
    notes: list[str] = field(default_factory=list)
    """What the user should know of what became of their work, and of their other results."""
    front: str | None = None
    """The sheet to show."""
