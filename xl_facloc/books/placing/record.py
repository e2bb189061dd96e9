"""The hidden sheet that says which results a workbook holds, and what was written where.

It is how an edit is told from what we wrote, after any program has saved the workbook.
"""

import hashlib
import json
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field

from xl_facloc.books.placing.existing import Content, Formula, our_sheet
from xl_facloc.report.content import Value
from xl_facloc.report.pages.layout import PREFIX
from xl_facloc.report.pages.page import LONGEST_TEXT, MUTED, Block, Page
from xl_facloc.sheets.cells.grid import Source
from xl_facloc.sheets.cells.values import as_text

RECORD = PREFIX + "Record"
_TITLE = "xl_facloc's record of the results in this workbook. Without it, edits to them cannot be told and kept."
_UNSEEN = re.compile(r"[\s\x00-\x1f\ud800-\udfff\u200b\ufeff\ufffe\uffff]+|_x[0-9A-Fa-f]{4}_|x005[Ff]_")
"""What programs store in ways of their own."""


@dataclass(frozen=True)
class Column:
    header: str
    ours: str | None
    """Our name for it; None for the user's own."""
    digest: str = ""


@dataclass(frozen=True)
class Written:
    height: int
    width: int
    digest: str
    table: str | None = None
    columns: Sequence[Column] = ()
    is_emptied: bool = False
    figures: Sequence[str] = ()
    """Those of a summary's page, which it keeps while it is empty."""


@dataclass
class Result:
    task: str
    inputs: dict[str, str]
    """The digests of the parts of the input that it rests on."""
    sheets: list[str]
    """Its front page is the first."""
    is_stale: bool = False
    """As its sheets are marked."""


@dataclass
class Record:
    results: dict[str, Result] = field(default_factory=dict)
    sheets: dict[str, Written] = field(default_factory=dict)
    """By their names in lower case."""

    def page(self, name: str) -> Page:
        """As JSON in one row. With these two characters escaped, no program trims it or finds an escape of its own."""
        text = json.dumps(asdict(self), separators=(",", ":")).replace(" ", "\\u0020").replace("_", "\\u005f")
        row = [_TITLE, *(text[start : start + LONGEST_TEXT] for start in range(0, len(text), LONGEST_TEXT))]
        return Page(name, [Block(0, 0, [row], [MUTED] * len(row))])


def read_record(sheets: Iterable[Source]) -> Record | None:
    """None for results of format 1, which has no record, and for one that was deleted or spoilt."""
    if (sheet := our_sheet(sheets, RECORD)) is not None:
        with suppress(ValueError, LookupError, TypeError, AttributeError):
            found = json.loads("".join(map(as_text, sheet.grid.rows[0][1:])))
            written = {
                name: Written(**each | {"columns": [Column(**column) for column in each["columns"]]})
                for name, each in found["sheets"].items()
            }
            return Record({slot: Result(**each) for slot, each in found["results"].items()}, written)
    return None


def spelt(cell: Content | Value) -> str:
    """A cell's content, the same whichever program has saved it."""
    if isinstance(cell, int | float):
        return f"{cell:.11g}"
    text = cell.text if isinstance(cell, Formula) else as_text(cell)
    return text if text.isalnum() else _UNSEEN.sub("", text)


def digest(texts: Iterable[str]) -> str:
    """The same in any order, so that sorting a table is no edit."""
    return hashlib.sha256("\n".join(sorted(texts)).encode()).hexdigest()[:10]
