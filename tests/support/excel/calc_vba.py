"""Runs the add-in's own VBA, in pyOpenVBA's interpreter, on the workbooks that `calc_engine` has open.

The classes are those of Excel's object model, with just the members that the VBA uses.
"""

import traceback
from contextlib import contextmanager
from functools import cache, cached_property, partial

import pytest
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter._values import NULL, VBAArray, VBACurrency
from xlwings import constants

from tests.support import ROOT
from tests.support.excel.calc_cells import (
    POINT,
    corners_of,
    format_key,
    formulas,
    hides_formulas,
    rgb,
    set_list,
    with_currency,
)
from tests.support.excel.calc_charts import ChartObjects, draw_changed
from tests.support.excel.vba_objects import Listing, Part, refusal
from xl_facloc.books.ooxml.worksheet import reference
from xl_facloc.report.pages.page import Box
from xl_facloc.sheets.cells import ranges


@cache
def _interpreter():
    interpreter = ExcelApplication().interpreter
    for name in "FaclocSteps", "FaclocDress", "FaclocCharts":
        interpreter.add_module((ROOT / "udfs" / "vba" / f"{name}.bas").read_text(encoding="ascii"), name=name)
    return interpreter


def run(app, macro, arguments):
    interpreter = _interpreter()
    interpreter.host.application = application = Application(app)
    Part.refuses = staticmethod(app._refuses)
    try:
        with _unpainted([book._document for book in app._books]):
            result = interpreter.run(macro, arguments)
        assert application.EnableCancelKey == constants.EnableCancelKey.xlInterrupt
        for book in app._books:
            draw_changed(book)
    except Exception:  # Excel would open its debugger. The product must not take this for a missing macro
        pytest.fail(traceback.format_exc())
    return result


@contextmanager
def _unpainted(documents):
    """As the macro has Excel, with screen updating off."""
    for document in documents:
        document.lockControllers()
        document.addActionLock()
    try:
        yield
    finally:
        for document in documents:
            document.removeActionLock()
            document.unlockControllers()


def _kept_in(target, name, convert=lambda value: value):
    """A property of Excel's that can be set, and is one of Calc's."""
    return property(None, lambda self, value: setattr(target(self), name, convert(value)))


def _number(value):
    assert not isinstance(value, str), "Excel would read it with a decimal comma"
    return float(value)


def _count(cells):
    return sum(
        (bottom - top + 1) * (right - left + 1) for top, left, bottom, right in map(corners_of, cells.RangeAddresses)
    )


class Application(Part):
    ThisWorkbook = Caller = None
    ReferenceStyle = constants.ReferenceStyle.xlR1C1
    EnableCancelKey = constants.EnableCancelKey.xlInterrupt

    def __init__(self, app):
        self._app, self._active = app, app._books[-1]
        self._workbook = cache(partial(Workbook, self))  # each object that Calc hands over takes long

    ScreenUpdating = property(
        lambda self: self._app.screen_updating, lambda self, on: setattr(self._app, "screen_updating", on)
    )
    WorksheetFunction = property(lambda self: WorksheetFunction())
    ActiveWindow = property(lambda self: Window(self._active))

    @property
    def ActiveSheet(self):
        return self._workbook(self._active).Worksheets(self._active._document.CurrentController.ActiveSheet.Name)

    def Workbooks(self, name):
        if found := [book for book in self._app._books if book._title == name]:
            return self._workbook(found[-1])
        raise refusal("Index außerhalb des gültigen Bereichs")

    def International(self, index):
        kinds = constants.ApplicationInternational
        return {kinds.xlDecimalSeparator: ",", kinds.xlThousandsSeparator: "."}[index]


class WorksheetFunction(Part):
    def CountA(self, area):
        return float(_count(area._cells.queryContentCells(1 | 2 | 4 | 16)))


class Window(Part):
    """Calc has one setting of gridlines for all sheets, so the workbook notes these by sheet."""

    def __init__(self, book):
        self._noted = book._views.setdefault(book._document.CurrentController.ActiveSheet.Name, {})

    def _set(self, name, value):
        self._noted[name] = value


class Workbook(Part):
    def __init__(self, application, book):
        self._application, self._book, self._sheets = application, book, {}

    Names = property(lambda self: Listing([*map(Name, self._book._names()._all())]))

    def Worksheets(self, name):
        if name not in self._sheets:
            sheets = self._book._document.Sheets
            self._sheets[name] = Worksheet(self, sheets.getByName(name)) if sheets.hasByName(name) else None
        if self._sheets[name] is None:
            raise refusal("Index außerhalb des gültigen Bereichs")
        return self._sheets[name]

    def Activate(self):
        self._application._active = self._book


class Name(Part):
    def __init__(self, name):
        self.Name, self.RefersTo = name._title, name._english()


class Worksheet(Part):
    def __init__(self, parent, sheet):
        self.Parent, self._sheet, self._document = parent, sheet, parent._book._document
        self._cells, self._format_key = cache(sheet.getCellRangeByPosition), cache(partial(format_key, self._document))

    _name = cached_property(lambda self: self._sheet.Name)
    ProtectContents = property(lambda self: self._sheet.isProtected())
    Tab = property(lambda self: Tab(self._sheet))
    Hyperlinks = property(lambda self: Hyperlinks(self))

    @property
    def UsedRange(self):
        cursor = self._sheet.createCursor()
        cursor.gotoStartOfUsedArea(False)
        cursor.gotoEndOfUsedArea(True)
        return Range(self, *corners_of(cursor.RangeAddress))

    def Range(self, address):
        return Range(self, *ranges.parsed(address)[1])

    @property
    def PivotTables(self):
        found = (corners_of(each.OutputRange) for each in self._sheet.DataPilotTables)
        return Listing([PivotTable(Range(self, *corners)) for corners in found])

    @property
    def Comments(self):
        places = (each.Position for each in self._sheet.Annotations)
        return Listing([Comment(Range(self, *(each.Row, each.Column) * 2)) for each in places])

    def _counterpart(self):
        return self.Parent._book.sheets(self._sheet.Name)

    ListObjects = property(lambda self: Listing([*map(ListObject, self._counterpart().tables)]))
    FilterMode = property(lambda self: self._counterpart()._is_filtered())

    def ShowAllData(self):
        self._counterpart()._show_all()

    def ChartObjects(self, name=None):
        holders = ChartObjects(self.Parent._book, self._sheet)
        return holders if name is None else holders.named(name)

    def Activate(self):
        if not self._sheet.IsVisible:
            raise refusal("Die Activate-Methode konnte nicht ausgeführt werden.")
        self._document.CurrentController.setActiveSheet(self._sheet)


class PivotTable(Part):
    def __init__(self, cells):
        self.TableRange2 = cells


class Comment(Part):
    def __init__(self, cell):
        self.Parent = cell


class ListObject(Part):
    def __init__(self, table):
        self.ShowAutoFilter, self.AutoFilter = table._area.AutoFilter, AutoFilter(table)


class AutoFilter(Part):
    def __init__(self, table):
        self._table, self.FilterMode = table, table._is_filtered()

    def ShowAllData(self):
        self._table._show_all()


class Validation(Part):
    def __init__(self, cells):
        self._cells = cells

    def Delete(self):
        set_list(self._cells, "")

    def Add(self, kind, alert, operator, choices):
        if self._cells.Validation.getFormula1() not in ("", "0"):
            raise refusal("Anwendungs- oder objektdefinierter Fehler")
        assert kind == constants.DVType.xlValidateList
        set_list(self._cells, ";".join(f'"{each}"' for each in choices.split(",")))


class Tab(Part):
    def __init__(self, sheet):
        self._sheet = sheet

    Color = _kept_in(lambda self: self._sheet, "TabColor", rgb)


class Hyperlinks(Part):
    def __init__(self, sheet, corners=None):
        self._sheet, self._document, self._corners = sheet, sheet._document, corners
        self._places = sheet.Parent._book._seen.links

    def _linked(self):
        inside = (place for place in self._places if ranges.overlap(place * 2, self._corners))
        cells = (self._sheet._sheet.getCellByPosition(c, r) for r, c in inside)
        return [cell for cell in cells if cell.TextFields.Count]

    Count = property(lambda self: len(self._linked()))

    def Delete(self):
        for cell in self._linked():
            cell.String = cell.String

    def Add(self, anchor, address, place):
        self._places.add(anchor._corners[:2])
        cell, link = (
            anchor._cells.getCellByPosition(0, 0),
            self._document.createInstance("com.sun.star.text.TextField.URL"),
        )
        link.URL, link.Representation = f"{address}#{place}", cell.String
        cell.String = ""
        cell.insertTextContent(cell.createTextCursor(), link, False)
        cell.CharHeight = 11.0  # the Hyperlink style's font


_ACROSS = {constants.HAlign.xlHAlignLeft: 1, constants.HAlign.xlHAlignCenter: 2, constants.HAlign.xlHAlignRight: 3}


class Range(Part):
    def __init__(self, sheet, top, left, bottom, right):
        if not (0 <= top <= bottom < 2**20 and 0 <= left <= right < 2**14):
            raise refusal("Anwendungs- oder objektdefinierter Fehler")
        self.Worksheet, self.Row, self.Column = sheet, top + 1, left + 1
        self._corners, self._shape = (top, left, bottom, right), (bottom - top + 1, right - left + 1)

    @cached_property
    def _cells(self):
        top, left, bottom, right = self._corners
        return self.Worksheet._cells(left, top, right, bottom)

    def _own(self):
        return self._cells

    Rows = property(lambda self: Listing(range(self._shape[0])))
    Columns = property(lambda self: Listing(range(self._shape[1])))
    EntireRow = property(lambda self: self)
    Left = property(lambda self: self._cells.Position.X / POINT)
    Top = property(lambda self: self._cells.Position.Y / POINT)
    Width = property(lambda self: self._cells.Size.Width / POINT)
    Height = property(lambda self: self._cells.Size.Height / POINT)
    Font = property(lambda self: Font(self._cells))
    Interior = property(lambda self: Interior(self._cells))
    HorizontalAlignment = _kept_in(_own, "HoriJustify", _ACROSS.__getitem__)
    VerticalAlignment = _kept_in(_own, "VertJustify", {constants.VAlign.xlVAlignCenter: 2}.__getitem__)
    WrapText = _kept_in(_own, "IsTextWrapped")
    IndentLevel = _kept_in(_own, "ParaIndent", lambda level: round(_number(level) * 10 * POINT))
    ColumnWidth = _kept_in(lambda self: self._cells.Columns, "Width", lambda width: round(_number(width) * 196))
    RowHeight = _kept_in(lambda self: self._cells.Rows, "Height", lambda height: round(_number(height) * POINT))

    def _format(self, code):
        self.Worksheet.Parent._book._seen.has_currency |= "$" in code
        self._cells.NumberFormat = self.Worksheet._format_key(code)

    NumberFormat = property(None, _format)
    Validation = property(lambda self: Validation(self._cells))
    Value = property(lambda self: self._array(with_currency(self.Worksheet.Parent._book, self._cells, VBACurrency)))
    Value2 = property(lambda self: self._array(self._cells.getDataArray()))

    @property
    def Formula(self):
        if hides_formulas(self._cells):
            raise refusal("Anwendungs- oder objektdefinierter Fehler")
        return self._array(formulas(self._cells))

    def _array(self, rows):
        by_column = [cell for column in zip(*rows, strict=True) for cell in column]
        return rows[0][0] if self._shape == (1, 1) else VBAArray([(1, n) for n in self._shape], items=by_column)

    def Resize(self, height, width=None):
        top, left, _, right = self._corners
        return Range(self.Worksheet, top, left, top + height - 1, right if width is None else left + width - 1)

    def Offset(self, down, across=0):
        return Range(self.Worksheet, *(int(a + b) for a, b in zip(self._corners, (down, across) * 2, strict=True)))

    @property
    def Cells(self):
        top, left, bottom, right = self._corners
        return Listing(
            [Range(self.Worksheet, r, c, r, c) for r in range(top, bottom + 1) for c in range(left, right + 1)]
        )

    @property
    def HasFormula(self):
        found = _count(self._cells.queryContentCells(16))
        return NULL if 0 < found < self.Count else bool(found)

    @property
    def HasArray(self):
        found = sum(bool(cell.ArrayFormula) for cell in self._cells.queryContentCells(16).Cells)
        return NULL if 0 < found < self.Count else bool(found)

    @property
    def CurrentArray(self):
        cursor = self.Worksheet._sheet.createCursorByRange(self._cells)
        cursor.collapseToCurrentArray()
        return Range(self.Worksheet, *corners_of(cursor.RangeAddress))

    def _restyle(self, name):
        assert name == "Normal"
        kept = self._cells.ConditionalFormat
        self._cells.clearContents(32)
        self._cells.ConditionalFormat = kept

    Style = property(None, _restyle)
    Count = property(lambda self: self._shape[0] * self._shape[1])
    Hyperlinks = property(lambda self: Hyperlinks(self.Worksheet, self._corners))

    def Address(self, *options):
        if not options:
            return ranges.address(self._corners)
        fixed_row, fixed_column, style, external = options
        assert (fixed_row, fixed_column, style, external) == (True, True, Application.ReferenceStyle, True)
        return self._absolute

    @property
    def _absolute(self):
        return "$" + reference(self.Worksheet._name, Box.between(self._corners)).replace("'!", "'.")

    def AutoFit(self):
        self._cells.Rows.OptimalHeight = True

    def Merge(self):
        """Excel keeps only the first value."""
        first = self._cells.getCellByPosition(0, 0).getDataArray()[0][0]
        rows = [[""] * self._shape[1] for _ in range(self._shape[0])]
        if sum(value != "" for row in self._cells.getDataArray() for value in row) > (first != ""):
            rows[0][0] = first
            self._cells.setDataArray(tuple(map(tuple, rows)))
        self._cells.merge(True)


class Font(Part):
    def __init__(self, cells):
        self._cells = cells

    Bold = _kept_in(Range._own, "CharWeight", {True: 150.0, False: 100.0}.__getitem__)
    Size = _kept_in(Range._own, "CharHeight", _number)
    Color = _kept_in(Range._own, "CharColor", rgb)


class Interior(Part):
    def __init__(self, cells):
        self._cells = cells

    Color = _kept_in(Range._own, "CellBackColor", rgb)
