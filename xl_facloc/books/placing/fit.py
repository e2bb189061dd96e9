"""What fitting a page over an earlier one comes to."""

from dataclasses import dataclass, field

from xl_facloc.books.placing.change import Change
from xl_facloc.books.placing.existing import Existing
from xl_facloc.books.placing.record import Written
from xl_facloc.report.pages.layout import SHEET_ROWS
from xl_facloc.report.pages.page import Box
from xl_facloc.report.pages.standing import is_stamp


@dataclass(eq=False)
class Fit:
    change: Change
    written: Written
    lost: Box | None = None
    """A range that has work of the user's which the change would overwrite."""
    notes: list[str] = field(default_factory=list)
    is_shared: bool = False
    """Whether anything of the user's stays on the sheet."""


def is_blocked(sheet: Existing, area: Box, own_table: str | None = None) -> bool:
    """Whether something that cannot be written over in part is in the way."""
    tables = [table.area for table in sheet.objects.tables if table.name != own_table]
    return area.top + area.height > SHEET_ROWS or any(area.overlaps(box) for box in (*tables, *sheet.objects.immovable))


def make_room(fit: Fit, sheet: Existing, before: Box | None, after: Box, is_edited: bool) -> list[Box]:
    """Clears what is ours or in the way, and gives the user's cells that stay."""
    others = sheet.outside(before)
    stamps = [box for box, content in others.items() if is_stamp(content)]
    theirs = [box for box, content in others.items() if not is_stamp(content)]
    staying = [box for box in theirs if not after.overlaps(box)]
    fit.change.cleared += stamps
    if is_edited or len(staying) < len(theirs):
        fit.lost = after.around(before or after)
    fit.is_shared |= bool(staying or sheet.objects.comments or len(sheet.charts()) > len(fit.change.charts))
    return staying
