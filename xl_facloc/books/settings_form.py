"""Where Set up's rows go on the Settings sheet. A file and a live workbook follow the same edits."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from xl_facloc.books.settings_marks import UNSETTLED
from xl_facloc.report.pages.page import BODY, CAUTION, HEADER, MUTED, Block, Box, Page, Style
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Grid, Source
from xl_facloc.sheets.cells.names import key
from xl_facloc.sheets.cells.values import as_text
from xl_facloc.sheets.log import Log
from xl_facloc.sheets.markings import Marking
from xl_facloc.sheets.read.settings import form_of
from xl_facloc.sheets.recognise.book import Book
from xl_facloc.sheets.settings import CHOICES_SHEET, Settings, find_setting
from xl_facloc.sheets.setup import SettingRow

WIDTHS = 30, 34, 90
_LONGEST_LIST = 255
"""Of the choices that a drop-down can hold by itself."""
_NAME = replace(BODY, bold=True)
_VALUE = Style(colour="1F3FBF", fill="FFFBE8")
_OPEN = replace(_VALUE, fill=UNSETTLED)


@dataclass(frozen=True)
class DropDown:
    row: int
    column: int
    choices: tuple[str, ...]
    source: Box | None
    """Where the choices are on the sheet of choices, if they are too long or have commas."""


@dataclass(eq=False)
class Edits:
    sheet: str
    is_new: bool
    cells: list[Block] = field(default_factory=list)
    """Each is one cell."""
    drop_downs: list[DropDown] = field(default_factory=list)
    choices: Page = field(default_factory=lambda: Page(CHOICES_SHEET, hidden=True))
    kept: list[str] = field(default_factory=list)
    """The overrides that were not written, as their cells hold formulas."""
    markings: Sequence[Marking] = ()
    """What goes beside the lists of places."""

    def put(self, row: int, column: int, text: str, style: Style) -> None:
        self.cells.append(Block(row, column, [[text or None]], [style]))


def edits_for(sources: Sequence[Source], rows: list[SettingRow], markings: Sequence[Marking] = ()) -> Edits:
    """What the user has typed stays, unless an override replaces it. Other rows go under the last that is in use."""
    region = Book(sources, Settings(), Log()).region(schema.SETTINGS)
    sheet = next((each for each in sources if each.sheet is None and key(each.name) == key(schema.SETTINGS.name)), None)
    edits = Edits(sheet.name if sheet else schema.SETTINGS.name, is_new=sheet is None, markings=markings)
    formulas = sheet.formulas() if sheet else {}
    if sheet is not None and region is not None:
        grid, form = region.grid, form_of(region.grid)
        labels = grid.column_numbers[form.labels]
        values = labels + 1 if form.values is None else grid.column_numbers[form.values]
        present = {_identity(as_text(grid.rows[r][form.labels])): grid.row_numbers[r] for r in form.rows}
        last = max([sheet.grid.extent[2], *(r for r, _ in formulas), *(each[2] for each in grid.merges())])
    else:
        grid, labels, values, present = Grid.of("", []), 0, 1, {}
        last = max((r + 1 for r, _ in formulas), default=0)
        for column, title in enumerate(("Setting", "Value", "What it does")):
            edits.put(last, column, title, HEADER)
        rows = _with_those_of(region.grid, rows) if region else rows

    remarks = max(labels, values) + 1
    for row in rows:
        if (r := present.get(_identity(row.name))) is None:
            r = last = last + 1
            edits.put(r, labels, row.name, _NAME)
        value, remark = (_text(grid, r, c) for c in (values, remarks))
        if (r, values) in formulas:
            edits.kept += [row.name] if row.is_override else []
            continue
        if row.is_override or not value or remark.startswith("Question:"):
            edits.put(
                r, values, row.value if row.is_override or not value else value, _OPEN if row.is_question else _VALUE
            )
        if (not remark or remark.startswith("Question:")) and (r, remarks) not in formulas:
            edits.put(r, remarks, row.remark, replace(CAUTION if row.is_question else MUTED, wrap=True))
        _offer(edits, r, values, row)
    return edits


def _identity(name: str) -> object:
    return find_setting(name) or key(name)


def _text(grid: Grid, row: int, column: int) -> str:
    cells = grid.part((row, column, row, column)).rows
    return as_text(cells[0][0]) if cells and cells[0] else ""


def _with_those_of(named: Grid, rows: list[SettingRow]) -> list[SettingRow]:
    """A sheet goes before a range called Settings, so the new sheet must say all that the range does."""
    form = form_of(named)
    pairs = [(as_text(named.rows[r][form.labels]), as_text(named.rows[r][form.values or 0])) for r in form.rows]
    replaced = {_identity(row.name) for row in rows if row.is_override}
    remark = f"Copied from the range Settings on {named.name}, which is no longer read."
    copies = [
        SettingRow(name, value, remark=remark)
        for name, value in pairs
        if name and value and _identity(name) not in replaced
    ]
    return copies + [row for row in rows if _identity(row.name) not in {_identity(each.name) for each in copies}]


def _offer(edits: Edits, r: int, column: int, row: SettingRow) -> None:
    if not row.choices:
        return
    source = None
    if len(",".join(row.choices)) > _LONGEST_LIST or any(
        set(each) & set(',;"\n') or each[0] in "=+-" for each in row.choices
    ):
        source = Box(1, len(edits.choices.blocks), len(row.choices))
        edits.choices.blocks.append(Block(0, source.left, [[row.name], *([each] for each in row.choices)], [BODY]))
    edits.drop_downs.append(DropDown(r, column, row.choices, source))
