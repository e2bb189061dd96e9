"""Reading workbook files. calamine gives the values; what it reports as blank is looked up in the file itself."""

import io
import re
from functools import partial

from python_calamine import CalamineWorkbook, SheetTypeEnum

from xl_facloc.books.graft import existing_sheets
from xl_facloc.books.package import Package
from xl_facloc.sheets.grid import Broken, Grid, Source, column_number

_FLAGGED = re.compile(rb"""<(?:\w+:)?f[\s>/]|\st=["']e["']""")
_CELL = re.compile(rb"<(?:\w+:)?c(\s[^>]*)?>(.*?)</(?:\w+:)?c>", re.S)
_ADDRESS = re.compile(rb"""\sr=["']([A-Z]+)(\d+)["']""")
_TYPE = re.compile(rb"""\st=["'](\w+)["']""")
_VALUE = re.compile(rb"<(?:\w+:)?v(?:\s[^>]*)?(?:/>|>([^<]*)<)")


def workbook_sources(data: bytes, package: Package | None) -> list[Source]:
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    results = set() if package is None else {sheet.name for sheet in existing_sheets(package) if sheet.ours}
    names = [each.name for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    return [Source(name, partial(_grid, book, package, name)) for name in names if name not in results]


def _grid(book: CalamineWorkbook, package: Package | None, name: str) -> Grid:
    rows: list[list[object]] = book.get_sheet_by_name(name).to_python(skip_empty_area=False)  # type: ignore[assignment]
    if package is not None:
        part = next(sheet.part for sheet in package.sheets() if sheet.name == name)
        for (r, c), broken in _broken_cells(package.read(part), _has_placeholders(package)).items():
            rows.extend([] for _ in range(r + 1 - len(rows)))
            rows[r].extend([None] * (c + 1 - len(rows[r])))
            rows[r][c] = broken
    return Grid.of(name, rows)


def _has_placeholders(package: Package) -> bool:
    """XlsxWriter stores 0 for a formula that it has not calculated. These two attributes are its signature."""
    settings = package.view(package.workbook).find("{*}calcPr")
    return settings is not None and (settings.get("calcId"), settings.get("fullCalcOnLoad")) == ("124519", "1")


def _broken_cells(xml: bytes, placeholders: bool) -> dict[tuple[int, int], Broken]:
    """The error cells, and the formulas that were never calculated."""
    found: dict[tuple[int, int], Broken] = {}
    for flag in _FLAGGED.finditer(xml):
        start = xml.rfind(b"<", 0, flag.start() + (0 if flag[0].startswith(b"<") else 1))
        cell = _CELL.match(xml, start)
        if cell is None or (address := _ADDRESS.search(cell[1] or b"")) is None:
            continue
        kind, value = (match[1] if (match := _TYPE.search(cell[1])) else b"n"), _VALUE.search(cell[2])
        text = (value[1] or b"") if value else b""
        position = int(address[2]) - 1, column_number(address[1].decode())
        if kind == b"e":
            found[position] = Broken(text.decode(errors="replace") or "#N/A")
        elif (not text and not (kind == b"str" and value) and kind != b"inlineStr") or (placeholders and text == b"0"):
            found[position] = Broken(None)
    return found
