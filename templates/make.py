"""Makes the template workbooks: `python -m xl_facloc.templates.make`."""

import math
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from xl_facloc.report.content import NAVY, TEAL, number_format
from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.names import stem
from xl_facloc.sheets.schema import Field

from . import illustrative, published
from .content import SPARE_ROWS, Sheet, Template
from .five_year import five_year
from .formulas import ready_formulas

CHECKED_ROWS = 5_000
_EDGE = Side(style="thin", color="E3DCC0")


def templates() -> list[Template]:
    return [
        illustrative.cost_curve(),
        published.fixed_charge(),
        illustrative.facility_types(),
        published.dea(),
        published.goals(),
        illustrative.network(),
        illustrative.greenfield(),
        five_year(),
    ]


def workbook(template: Template) -> Workbook:
    book = Workbook()
    book.properties.creator, book.properties.title = "xl_facloc", template.title
    book.worksheets[0].title = "Start here"
    _start_here(book.worksheets[0], template)
    _settings(book.create_sheet(schema.SETTINGS.name), template)
    for sheet in template.sheets:
        _table(book.create_sheet(sheet.kind.name), sheet)
    _formulas(book.create_sheet("Formulas"), template)
    for page in book.worksheets:
        wide = sum(each.width for each in page.column_dimensions.values())
        page.sheet_view.showGridLines = False
        page.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        page.page_setup.fitToWidth, page.page_setup.fitToHeight = math.ceil(wide / 190), 0
        page.page_setup.orientation = "landscape" if wide > 125 else "portrait"
        page.page_margins.left = page.page_margins.right = 0.5
        assert page.oddHeader is not None
        page.oddHeader.left.text = "&A"
    return book


def _text(page: Worksheet, row: int, column: int, text: str | None, span: int = 1, **font: Any) -> None:
    """Wrapped text, in a row made tall enough for it."""
    cell = page.cell(row, column, text)
    font = {"name": "Calibri", "size": 11, "color": "222222", **font}
    cell.font = Font(**font)
    cell.alignment = Alignment(wrap_text=True, vertical="center")
    if span > 1:
        page.merge_cells(start_row=row, end_row=row, start_column=column, end_column=column + span - 1)
    width = sum(page.column_dimensions[get_column_letter(column + k)].width for k in range(span))
    size = font["size"]
    height = math.ceil(len(text or "") * size / 11 / width) * size * 1.35 + 4
    page.row_dimensions[row].height = max(page.row_dimensions[row].height or 0, height)


def _header(page: Worksheet, row: int, column: int, text: str, right: bool = False) -> None:
    cell = page.cell(row, column, text)
    cell.font, cell.fill = Font(name="Calibri", bold=True, color="FFFFFF"), PatternFill("solid", fgColor=NAVY)
    cell.alignment = Alignment(horizontal="right" if right else "left", vertical="center", indent=1)
    page.row_dimensions[row].height = 21


def _input(page: Worksheet, row: int, column: int, value: str | float | None, format: str, right: bool) -> None:
    cell = page.cell(row, column, value)
    cell.font, cell.fill = Font(name="Calibri", color="1F3FBF"), PatternFill("solid", fgColor="FFFBE8")
    cell.border, cell.number_format = Border(_EDGE, _EDGE, _EDGE, _EDGE), format
    cell.alignment = Alignment(horizontal="right" if right else "left", vertical="center", indent=1)


def _start_here(page: Worksheet, template: Template) -> None:
    for letter, width in zip("ABC", (17, 50, 46), strict=True):
        page.column_dimensions[letter].width = width
    page.sheet_properties.tabColor = TEAL
    _text(page, 1, 1, template.title, 3, bold=True, size=18, color=NAVY)
    _text(page, 2, 1, template.question, 3, size=12)
    steps = [
        "1.  Put your own figures in the cream cells. Add or delete rows as you like, and keep the headers.",
        "2.  Click Solve on the Facility Location tab. Without the add-in, save and run:  xl-facloc solve FILE.xlsx",
        "3.  Read the Summary sheet. If something is wrong with the input, the message names the cell.",
    ]
    further = [
        "To see what the plan saves, type yes under Current in Sites for the sites that you have today.",
        "For what-ifs, edit the Scenarios sheet and click Scenarios. Settings can ask for runners-up and service.",
    ]
    tips = [*template.tips, *(further if option.ALTERNATIVES in template.offered else ())]
    row = _section(page, 4, "Three steps", steps)
    for column, title in enumerate(("Sheet", "What it holds", "Where the figures come from"), 1):
        _header(page, row, column, title)
        page.cell(row, column).alignment = Alignment(vertical="center")
    entries = [(schema.SETTINGS, ""), *((sheet.kind, sheet.origin) for sheet in template.sheets)]
    for kind, origin in entries:
        row += 1
        _text(page, row, 1, kind.name, bold=True, color="2F6DB5", underline="single")
        page.cell(row, 1).hyperlink = Hyperlink(ref=f"A{row}", location=f"'{kind.name}'!A1")
        _text(page, row, 2, kind.help)
        _text(page, row, 3, origin or None, color="595959")
        for column in (1, 2, 3):
            page.cell(row, column).border = Border(bottom=Side(style="thin", color="D9DEE5"))
    row = _section(page, row + 2, "Good to know", [f"•  {tip}" for tip in tips])
    if template.paper:
        _section(page, row, "The paper", [template.paper])


def _section(page: Worksheet, row: int, title: str, lines: list[str]) -> int:
    _text(page, row, 1, title, 3, bold=True, size=12, color=NAVY)
    for k, line in enumerate(lines, 1):
        _text(page, row + k, 1, line, 3)
    return row + len(lines) + 2


def _settings(page: Worksheet, template: Template) -> None:
    for column, (title, width) in enumerate((("Setting", 21), ("Value", 20), ("What it does", 76)), 1):
        page.column_dimensions[get_column_letter(column)].width = width
        _header(page, 1, column, title)
    for row, setting in enumerate((each for each in option.ALL if each in template.offered), 2):
        _text(page, row, 1, setting.name, bold=True)
        _input(page, row, 2, template.settings.get(setting, setting.default), "General", right=False)
        _text(page, row, 3, setting.help, color="595959")
        for column in (1, 3):
            page.cell(row, column).alignment = Alignment("left", "center", wrap_text=True, indent=1)
        _validate(page, setting, f"B{row}")
    page.freeze_panes = "A2"


def _table(page: Worksheet, sheet: Sheet) -> None:
    known = *sheet.kind.fields, *(each for each in sheet.kind.optional if each.kind == "number")
    fields = {stem(alias): each for each in known for alias in each.aliases}
    rows = [[*row, *[None] * (len(sheet.headers) - len(row))] for row in sheet.rows]
    rows += [[None] * len(sheet.headers)] * SPARE_ROWS
    shared = number_format(value for row in rows for value in row[1:])
    for c, header in enumerate(sheet.headers):
        values, letter = [row[c] for row in rows], get_column_letter(c + 1)
        field = (schema.COST if c else None) if sheet.is_matrix else fields.get(stem(header))
        numeric = c > 0 if field is None else field.kind in ("number", "whole")
        format = shared if sheet.is_matrix else number_format(values)
        format = "0.0000" if field in (schema.LATITUDE, schema.LONGITUDE) else format
        format = "0%" if field in (schema.PROBABILITY, schema.DEMAND_GROWTH) else format
        # Names are text, so that 007 keeps its zeros. Whole-number formats would hide a decimal that is typed later.
        format = "@" if not numeric else "General" if format == "#,##0" and _largest(values) < 1e3 else format
        _header(page, 1, c + 1, header, numeric)
        for r, value in enumerate(values, 2):
            _input(page, r, c + 1, value, format, numeric)
        longest = max(len(f"{value:,}" if isinstance(value, int | float) else value or "") for value in values)
        page.column_dimensions[letter].width = max(len(header) + 4, longest + 5, 9 if sheet.is_matrix else 13)
        if field is not None and not sheet.is_matrix:
            _validate(page, field, f"{letter}2:{letter}{CHECKED_ROWS}")
    page.freeze_panes, page.print_title_rows = "B2" if sheet.is_matrix else "A2", "1:1"
    page.print_title_cols = "A:A" if sheet.is_matrix else None


def _formulas(page: Worksheet, template: Template) -> None:
    """They are text, and so show no error to someone without the add-in."""
    page.column_dimensions["A"].width, page.column_dimensions["B"].width = 36, 86
    _text(page, 1, 1, "Live formulas", 2, bold=True, size=18, color=NAVY)
    advice = (
        "With the add-in, in Excel for Windows: double-click a cell below, copy its text, and paste it into an empty "
        "sheet. The result spills, and follows your edits. If your Excel separates arguments with semicolons, "
        "replace the commas."
    )
    _text(page, 2, 1, advice, 2)
    for column, title in enumerate(("For", "Copy this"), 1):
        _header(page, 4, column, title)
    for row, (purpose, formula) in enumerate(ready_formulas(template), 5):
        _text(page, row, 1, purpose)
        _text(page, row, 2, formula, name="Consolas", size=10)
        page.row_dimensions[row].height = 14 * math.ceil(len(formula) / 80) + 8
        page.cell(row, 2).data_type, page.cell(row, 2).quotePrefix = "s", True


def _largest(values: list[str | float | None]) -> float:
    return max((value for value in values if isinstance(value, int | float)), default=0)


def _validate(page: Worksheet, field: Field, cells: str) -> None:
    """A drop-down or a range check, with the field's help shown when a cell is selected."""
    choices = ("yes", "no") if field.kind == "yes/no" else tuple(each for each in field.choices if each != "free")
    if choices:
        rule = DataValidation("list", f'"{",".join(choices)}"', error=f"Choose from: {', '.join(choices)}.")
    elif field.kind in ("number", "whole"):
        rule = DataValidation("whole" if field.kind == "whole" else "decimal", f"{field.low:g}", f"{field.high:g}")
        rule.error = f"Type a {'whole number' if field.kind == 'whole' else 'number'}. {field.help}"
    else:
        return
    rule.allow_blank = rule.showErrorMessage = True
    rule.showInputMessage, rule.promptTitle, rule.prompt = page.title != schema.SETTINGS.name, field.name, field.help
    rule.add(cells)
    page.add_data_validation(rule)


if __name__ == "__main__":
    for each in templates():
        workbook(each).save(Path(__file__).with_name(f"{each.name}.xlsx"))
