"""Small translations between Excel's terms and those of LibreOffice's Python bridge."""

import re
import zipfile
from decimal import Decimal

from tests.support.office import uno_module
from xl_facloc.sheets.cells import ranges

POINT = 35.28
"""In hundredths of a millimetre."""


def struct(name, *values):
    return uno_module().createUnoStruct(f"com.sun.star.{name}", *values)


def enum(kind, name):
    return uno_module().Enum(f"com.sun.star.{kind}", name)


def property_value(name, value):
    found = struct("beans.PropertyValue")
    found.Name, found.Value = name, value
    return found


def corners_of(address):
    return address.StartRow, address.StartColumn, address.EndRow, address.EndColumn


def rgb(colour):
    """Calc has red highest, and Excel blue."""
    return int.from_bytes(int(colour).to_bytes(3, "little"), "big")


def format_key(document, code):
    locale = struct("lang.Locale", "en", "US", "")
    key = document.NumberFormats.queryKey(code, locale, True)
    return key if key >= 0 else document.NumberFormats.addNew(code, locale)


def from_german(code):
    """The English number format that a German Excel takes this one for."""
    if code == "General":
        raise ValueError("Die NumberFormat-Eigenschaft kann nicht festgelegt werden.")
    return "General" if code == "Standard" else code.translate(str.maketrans(",.", ".,"))


def in_english(formula):
    """As Excel spells it, with commas between arguments and Sheet!A1."""
    return re.sub(r"\$?('[^']+'|[^\W\d]\w*|#REF!)\.(?=\$?[A-Z#])", r"\1!", formula).replace(";", ",").replace("!!", "!")


def formulas(cells):
    return [[in_english(text) if text.startswith("=") else text for text in row] for row in cells.getFormulaArray()]


class Seen:
    """What a workbook may have, from its file and from what is set later. To ask Calc cell by cell takes long."""

    def __init__(self, path):
        with zipfile.ZipFile(path) as package:
            text = "".join(package.read(name).decode() for name in package.namelist() if name.endswith(".xml"))
        self.has_currency = bool(re.search(r'numFmtId="([5-8]|4[24])"|formatCode="[^"]*\$(?!-)', text))
        self.links = {ranges.parsed(each)[1][:2] for each in re.findall(r'<hyperlink [^>]*?ref="([^"]+)', text)}
        """Rows and columns, on any sheet."""


def hides_formulas(cells):
    return cells.Spreadsheet.isProtected() and any(a.CellProtection.IsFormulaHidden for a in cells.CellFormatRanges)


def with_currency(book, cells, kind):
    """The values, with those in a currency format rounded to four decimals and of this kind."""
    rows, (first_row, first_column, _, _) = list(map(list, cells.getDataArray())), corners_of(cells.RangeAddress)
    for area in cells.CellFormatRanges if book._seen.has_currency else ():
        if "$" in book._document.NumberFormats.getByKey(area.NumberFormat).FormatString.replace("[$-", ""):
            top, left, bottom, right = corners_of(area.RangeAddress)
            for row in rows[top - first_row : bottom - first_row + 1]:
                for c in range(left - first_column, right - first_column + 1):
                    row[c] = kind(round(Decimal(row[c]), 4)) if isinstance(row[c], float) else row[c]
    return rows


def set_list(cells, formula):
    rule = cells.Validation
    rule.Type, rule.ShowList = enum("sheet.ValidationType", "LIST" if formula else "ANY"), 1
    rule.setFormula1(formula)
    cells.Validation = rule
