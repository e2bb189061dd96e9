"""An xlwings engine over a running LibreOffice Calc, with just what the product calls.

Each class has the name of its counterpart in xlwings' own engines, and every use of a public member is counted in
`CALLS`. Where Excel is known or reported to be more awkward than Calc, this behaves as Excel does:

- It is German. Number formats, formulas and error messages cross in that language.
- Typed text is converted, and clearing a table's header deletes the table.
- An error cell arrives as it does on the system chosen. On macOS it is left out of a block.
- A protected sheet refuses changes, and will not point out kinds of cells.
- A macro is the add-in's own VBA, run by `calc_vba`.
"""

import re
from collections import Counter
from decimal import Decimal
from pathlib import Path

from xlwings import base_classes

from tests.support.excel import calc_vba
from tests.support.excel.calc_cells import (
    Seen,
    corners_of,
    format_key,
    formulas,
    from_german,
    hides_formulas,
    in_english,
    property_value,
    set_list,
    struct,
    with_currency,
)
from xl_facloc.sheets.cells import ranges

CALLS = Counter()
"""By (class, member, "get" or "set")."""
MISSING_VALUE = object()
"""What macOS gives for an error cell that it does not leave out."""

_COM_ERRORS = {32767: -2146826246, 532: -2146826281}  # #N/A and #DIV/0!; any other stands for #SPILL!


class ExcelError(Exception):
    """Stands for pywin32's and appscript's."""


class Counted:
    def __getattribute__(self, name):
        if not name.startswith("_"):
            CALLS[type(self).__name__, name, "get"] += 1
        return object.__getattribute__(self, name)

    def __setattr__(self, name, value):
        if not name.startswith("_") and name != "options":
            assert hasattr(type(self), name), f"{type(self).__name__}.{name} is not in this engine"
            CALLS[type(self).__name__, name, "set"] += 1
        object.__setattr__(self, name, value)


class Listed(Counted):
    def __iter__(self):
        return iter(self._all())

    def __len__(self):
        return len(self._all())

    def __contains__(self, name):
        return any(each._name() == name for each in self._all())

    def __call__(self, key):
        members = self._all()
        return members[key - 1] if isinstance(key, int) else {each._name(): each for each in members}[key]


def _setter(apply):
    return property(None, apply)


class Engine:
    name, type = "calc", "desktop"

    def __init__(self, *apps):
        self.apps = apps

    @staticmethod
    def prepare_xl_data_element(value, options):
        return "" if value is None else value

    @staticmethod
    def clean_value_data(data, datetime_builder, empty_as, number_builder, err_to_str):
        known = {-2146826246: "#N/A", -2146826281: "#DIV/0!"}
        names = {code: name if err_to_str else None for code, name in known.items()} | {MISSING_VALUE: empty_as}
        return [[empty_as if cell == "" else names.get(cell, cell) for cell in row] for row in data]


class App(Counted):
    engine, pid = Engine(), 1
    calculation, screen_updating, enable_events, display_alerts = "automatic", True, True, True
    _has_addin = True
    _drops_errors = True
    """On macOS. Other versions give a missing value in the cell's place."""
    _errors_read = 0
    """How many blocks with an error in them were read on macOS, where that can crash Excel."""
    _refuses = staticmethod(lambda part, member, value: False)
    """Whether Excel refuses VBA the use of a member."""

    def __init__(self, desktop, windows):
        self._desktop, self._windows, self._books, self._alerts, self._statuses = desktop, windows, [], [], [False]

    books = property(lambda self: Books(self))
    status_bar = property(lambda self: self._statuses[-1], lambda self, text: self._statuses.append(text))

    def activate(self, steal_focus=False):
        pass

    def calculate(self):
        for book in self._books:
            book._document.calculateAll()

    def alert(self, prompt, title, buttons, mode, callback):
        self._alerts.append(prompt)

    def run(self, macro, args):
        book, _, name = macro.rpartition("!")
        if book != "'xl_facloc.xlam'" or not self._has_addin:
            if self._windows:
                raise ExcelError(f"Das Makro {macro} kann nicht ausgeführt werden.")
            return ""
        if name == "FL_Cells":
            return args[0].getDataArray()
        assert len(args) <= 30
        return calc_vba.run(self, name, [each[:255] if isinstance(each, str) else each for each in args])


class Books(Listed):
    def __init__(self, app):
        self._app = app

    app = property(lambda self: self._app)

    def _all(self):
        return self._app._books

    def open(self, path, *options):
        document = self._app._desktop.loadComponentFromURL(Path(path).as_uri(), "_blank", 0, ())
        self._app._books.append(Book(self._app, document, Path(path)))
        return self._app._books[-1]


class Book(Counted):
    def __init__(self, app, document, path):
        self._app, self._document, self._title, self._selected = app, document, path.name, None
        self._drawn, self._views, self._totals, self._seen = [], {}, {}, Seen(path)

    def _name(self):
        return self._title

    def _names(self):
        return Names(self)

    def _save_as(self, path):
        self._document.storeToURL(path.as_uri(), (property_value("FilterName", "Calc MS Excel 2007 XML"),))
        return path

    name = property(_name)
    app = property(lambda self: self._app)
    sheets = property(lambda self: Sheets(self))
    names = property(_names)

    def activate(self):
        pass


class Names(Counted):
    def __init__(self, book):
        self._book = book

    def _all(self):
        document = self._book._document
        scopes = [("", document), *((ranges.quoted(sheet.Name) + "!", sheet) for sheet in document.Sheets)]
        found = [(prefix + name, each.NamedRanges) for prefix, each in scopes for name in each.NamedRanges.ElementNames]
        return [Name(self._book, name, scope.getByName(name.rpartition("!")[2])) for name, scope in found]

    def snapshot(self):
        return [(each._title, each) for each in self._all()]

    def add(self, name, refers_to):
        sheet, _, local = name.rpartition("!")
        scope = self._book._document.Sheets.getByName(sheet.strip("'")) if sheet else self._book._document
        if scope.NamedRanges.hasByName(local):  # in any case of letters
            scope.NamedRanges.removeByName(local)
        scope.NamedRanges.addNewByName(local, _in_calc(refers_to), struct("table.CellAddress"), 0)


def _in_calc(formula):
    return "$" + formula.removeprefix("=").replace("!", ".")


def _in_german(formula):
    """Only as far as the tests' formulas go."""
    formula = re.sub(r"(?<=\d)\.(?=\d)", ",", formula.replace(",", ";")).replace("#REF!", "#BEZUG!")
    return formula.replace("SUMPRODUCT(", "SUMMENPRODUKT(").replace("SUM(", "SUMME(").replace("IF(", "WENN(")


class Name(Counted):
    def __init__(self, book, name, named):
        self._book, self._title, self._named = book, name, named

    def _english(self):
        return "=" + in_english(self._named.Content).replace("~", ",")

    name = property(lambda self: self._title)
    refers_to = property(
        lambda self: _in_german(self._english()),
        lambda self, formula: self._named.setContent(_in_calc(formula)),
    )

    @property
    def refers_to_range(self):
        cells = self._named.ReferredCells
        return Range(Sheet(self._book, cells.Spreadsheet), cells)


class Sheets(Listed):
    def __init__(self, book):
        self._book = book

    def _all(self):
        return [Sheet(self._book, sheet) for sheet in self._book._document.Sheets]

    def __call__(self, key):
        sheets = self._book._document.Sheets
        return Sheet(self._book, sheets.getByIndex(key - 1) if isinstance(key, int) else sheets.getByName(key))

    def __len__(self):
        return self._book._document.Sheets.Count

    def add(self, before, after, name):
        document, name = self._book._document, name or f"Tabelle{len(self) + 1}"
        assert len(name) <= 31
        if document.isProtected():
            raise ExcelError("Die Arbeitsmappe ist geschützt.")
        if self._book._app._windows and after._sheet.RangeAddress.Sheet + 1 == len(self) and not after._sheet.IsVisible:
            raise ExcelError("Die Move-Methode konnte nicht ausgeführt werden.")  # as for one that is very hidden
        document.Sheets.insertNewByName(name, after._sheet.RangeAddress.Sheet + 1)
        document.CurrentController.setActiveSheet(document.Sheets.getByName(name))
        return self(name)


class Sheet(Counted):
    def __init__(self, book, sheet):
        self._book, self._sheet = book, sheet

    def _name(self):
        return self._sheet.Name

    def _cells(self, top, left, bottom, right):
        return Range(self, self._sheet.getCellRangeByPosition(left, top, right, bottom))

    def _rename(self, name):
        assert len(name) <= 31
        self._sheet.Name = name
        if self._sheet.Name != name:
            raise ExcelError("Dieser Name wird bereits verwendet.")

    def _show(self, on):
        if self._book._document.isProtected():
            raise ExcelError("Die Visible-Eigenschaft kann nicht festgelegt werden.")
        self._sheet.IsVisible = on

    def _is_filtered(self):
        hidden = (each.EndRow + 1 for each in self._sheet.queryVisibleCells().RangeAddresses)
        return any(self._sheet.Rows.getByIndex(r).IsFiltered for r in hidden if r < 2**20)

    def _show_all(self):
        self.used_range._cells.Rows.IsFiltered = False
        self.used_range._cells.Rows.IsVisible = True

    def _require_unprotected(self):
        if self._sheet.isProtected():
            raise ExcelError("Dieser Befehl kann für ein geschütztes Blatt nicht verwendet werden.")

    name = property(_name, _rename)
    book = property(lambda self: self._book)
    visible = property(
        lambda self: -self._sheet.IsVisible if self._book._app._windows else self._sheet.IsVisible, _show
    )
    tables = property(lambda self: Tables(self))
    charts = property(lambda self: Charts(self))

    @property
    def used_range(self):
        cursor = self._sheet.createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        return self._cells(*corners_of(cursor.RangeAddress))

    def range(self, first, last=None):
        def corners(given):
            if isinstance(given, str):
                return ranges.parsed(given)[1]
            return (
                corners_of(given._cells.RangeAddress) if isinstance(given, Range) else (given[0] - 1, given[1] - 1) * 2
            )

        a, b = corners(first), corners(first if last is None else last)
        return self._cells(min(a[0], b[0]), min(a[1], b[1]), max(a[2], b[2]), max(a[3], b[3]))

    def activate(self):
        assert self._sheet.IsVisible
        self._book._document.CurrentController.setActiveSheet(self._sheet)

    def delete(self):
        self._book._document.Sheets.removeByName(self._name())


class Range(Counted, base_classes.Range):
    def __init__(self, sheet, cells):
        self._sheet, self._cells = sheet, cells
        self._top, self._left, self._bottom, self._right = corners_of(cells.RangeAddress)

    api = property(lambda self: self._cells)
    sheet = property(lambda self: self._sheet)
    row = property(lambda self: self._top + 1)
    column = property(lambda self: self._left + 1)
    shape = property(lambda self: (self._bottom - self._top + 1, self._right - self._left + 1))
    address = property(lambda self: self._cells.AbsoluteName.rpartition(".")[2])

    def __len__(self):
        return (self._bottom - self._top + 1) * (self._right - self._left + 1)

    def __call__(self, row, column=None):
        return self._sheet._cells(*(self._top + row - 1, self._left + (column or 1) - 1) * 2)

    @_setter
    def number_format(self, code):
        self._sheet._book._seen.has_currency |= "$" in code
        self._cells.NumberFormat = format_key(self._sheet._book._document, from_german(code))

    @property
    def raw_value(self):
        windows = self._sheet._book._app._windows
        rows = with_currency(self._sheet._book, self._cells, Decimal if windows else float)
        for area in self._errors():
            for r in range(area.StartRow - self._top, area.EndRow - self._top + 1):
                for c in range(area.StartColumn - self._left, area.EndColumn - self._left + 1):
                    code = self._cells.getCellByPosition(c, r).getError()
                    rows[r][c] = _COM_ERRORS.get(code, -2146826243) if windows else MISSING_VALUE
        return rows[0][0] if len(self) == 1 else rows if windows else self._as_on_a_mac(rows)

    def _as_on_a_mac(self, rows):
        app = self._sheet._book._app
        app._errors_read += any(MISSING_VALUE in row for row in rows)
        if app._drops_errors:
            rows = [kept for row in rows if (kept := [each for each in row if each is not MISSING_VALUE])]
        return rows[0] if rows and self._top == self._bottom else rows

    @raw_value.setter
    def raw_value(self, rows):
        self._sheet._require_unprotected()
        assert self.shape[0] == 1 or not self._sheet._is_filtered(), "Excel would garble the block"
        self._cells.setDataArray(tuple(tuple(map(_as_typed, row)) for row in rows))

    def _errors(self):
        return self._cells.queryFormulaCells(4).RangeAddresses

    def get_special_cells(self, cell_type, value_type):
        """xlwings makes an empty list of any refusal on macOS, and on Windows only of an English one."""
        windows, protected = self._sheet._book._app._windows, self._sheet._sheet.isProtected()
        if value_type == "errors":
            areas = self._errors() if cell_type == "formulas" else ()
        else:
            areas = self._cells.queryContentCells(16 if cell_type == "formulas" else 7).RangeAddresses
        if windows and (protected or not areas):
            raise ExcelError("Keine Zellen gefunden.")
        found = [] if protected else [self._sheet._cells(*corners_of(area)) for area in areas]
        return found if windows else found[:16]  # what an address of 255 characters has room for

    def clear(self):
        self.unmerge()
        self.clear_contents()
        self._cells.clearContents(8 | 32 | 64)

    def clear_contents(self):
        self._sheet._require_unprotected()
        if not self._holds(self.merge_area):
            raise ExcelError("Dies ist bei verbundenen Zellen nicht möglich.")
        for table in Tables(self._sheet)._all():
            if self._holds(table.range(1, 1)):
                self._sheet._book._document.DatabaseRanges.removeByName(table._name())
        self._cells.clearContents(1 | 2 | 4 | 16)

    def _holds(self, other):
        own = corners_of(self._cells.RangeAddress)
        return ranges.around(own, corners_of(other._cells.RangeAddress)) == own

    def unmerge(self):
        self.merge_area._cells.merge(False)

    def copy(self, destination):
        """It is repeated to fill a taller range."""
        destination = destination.impl
        destination._sheet._require_unprotected()
        assert destination.shape[0] % self.shape[0] == 0
        for r in range(0, destination.shape[0], self.shape[0]):
            self._sheet._sheet.copyRange(
                destination._cells.getCellByPosition(0, r).CellAddress, self._cells.RangeAddress
            )

    @property
    def merge_area(self):
        cursor = self._sheet._sheet.createCursorByRange(self._cells)
        cursor.collapseToMergedArea()
        return self._sheet._cells(*corners_of(cursor.RangeAddress))

    @property
    def merge_cells(self):
        """For a range that is partly merged, Windows gives None. macOS is taken to give the less helpful False."""
        if len(self) == 1:
            return len(self.merge_area) > 1
        firsts = (area.getCellByPosition(0, 0) for area in self._cells.CellFormatRanges)
        return None if self._sheet._book._app._windows and any(cell.getIsMerged() for cell in firsts) else False

    @property
    def formula(self):
        if hides_formulas(self._cells):
            raise ExcelError("Ausnahmefehler aufgetreten.")
        rows = [[_in_german(each) if each.startswith("=") else each for each in row] for row in formulas(self._cells)]
        is_flat = len(rows) == 1 and not self._sheet._book._app._windows
        return rows[0][0] if len(self) == 1 else rows[0] if is_flat else rows

    data_validation = property(lambda self: DataValidation(self._cells))

    def select(self):
        book = self._sheet._book
        assert book._document.CurrentController.ActiveSheet.Name == self._sheet._name()
        book._selected = self._cells.AbsoluteName


class DataValidation(Counted):
    def __init__(self, cells):
        self._cells = cells

    def set_list(self, source, in_cell_dropdown):
        """On Windows xlwings takes the letter for a row, Z in German, to be the separator of a list."""
        set_list(self._cells, source._cells.AbsoluteName if isinstance(source, Range) else f'"{"Z".join(source)}"')


def _as_typed(value):
    """What Excel makes of a value. A formula gets a marker here, which no test expects."""
    if not isinstance(value, str):
        return float(value)
    if value.startswith("'"):
        return value[1:]
    return float(value) if re.fullmatch(r"[\d.]+", value) else "a formula" if value.startswith("=") else value


class Tables(Listed):
    def __init__(self, sheet):
        self._sheet, self._ranges = sheet, sheet._book._document.DatabaseRanges

    def _all(self):
        index, areas = self._sheet._sheet.RangeAddress.Sheet, map(self._ranges.getByName, self._ranges.ElementNames)
        return [Table(self._sheet, area) for area in areas if area.DataArea.Sheet == index]

    def add(self, source, name, **options):
        self._ranges.addNewByName(name, source.api.RangeAddress)
        self._ranges.getByName(name).AutoFilter = True
        return self(name)


class Table(Counted):
    show_headers = True

    def __init__(self, sheet, area):
        self._sheet, self._area = sheet, area

    def _name(self):
        return self._area.Name

    name = property(_name)
    range = property(lambda self: self._sheet._cells(*corners_of(self._area.DataArea)))

    def _is_filtered(self):
        return bool(self._area.FilterDescriptor.FilterFields2)

    def _show_all(self):
        self._area.FilterDescriptor.setFilterFields(())
        self.range._cells.Rows.IsFiltered = False
        self.range._cells.Rows.IsVisible = True

    def _show_buttons(self, on):
        self._show_all()
        self._area.AutoFilter = on

    def _show_totals(self, on):
        """Excel remembers what the row held."""
        top, left, bottom, right = corners_of(self._area.DataArea)
        row, totals = self._sheet._cells(bottom + on, left, bottom + on, right)._cells, self._sheet._book._totals
        self._area.TotalsRow = on
        self.resize(self._sheet._cells(top, left, bottom + (1 if on else -1), right))
        if on:
            row.setFormulaArray(((*totals[self._name()], *[""] * (right - left + 1))[: right - left + 1],))
        else:
            totals[self._name()] = row.getFormulaArray()[0]
            row.clearContents(1 | 2 | 4 | 16)

    show_autofilter = property(lambda self: self._area.AutoFilter, _show_buttons)
    show_totals = property(lambda self: self._area.TotalsRow, _show_totals)

    def resize(self, cells):
        self._area.DataArea = cells.api.RangeAddress


class Charts(Listed):
    def __init__(self, sheet):
        self._sheet = sheet

    def _all(self):
        return [Chart(self._sheet, shape) for shape in self._sheet._sheet.DrawPage if hasattr(shape, "PersistName")]


class Chart(Counted):
    def __init__(self, sheet, shape):
        self._sheet, self._shape = sheet, shape

    def _name(self):
        return self._shape.Name

    name = property(_name)

    def delete(self):
        self._sheet._require_unprotected()
        book = self._sheet._book
        book._drawn = [each for each in book._drawn if each._shape != self._shape]
        self._sheet._sheet.DrawPage.remove(self._shape)
