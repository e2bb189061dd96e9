"""Just enough of Excel's objects, under the names that they have on Windows, for xlwings to carry on."""

import builtins
import types
from pathlib import Path
from unittest.mock import MagicMock
from urllib.parse import quote

import xlwings as xw

from xl_facloc.sheets.cells import ranges

_OF_THE_SYSTEM = "aem appscript atexit ctypes osax psutil pythoncom pywintypes subprocess win32 _win32".split()


def engine(file, **stubs):
    """A private copy of one of xlwings' engines, which reaches nothing of the system that it is meant for."""

    def imported(name, *arguments, **options):
        if name in stubs:
            return stubs[name]
        return (
            MagicMock(__file__="")
            if name.startswith(tuple(_OF_THE_SYSTEM))
            else __import__(name, *arguments, **options)
        )

    module = types.ModuleType("xlwings.counted")
    module.__package__, module.__builtins__ = "xlwings", vars(builtins) | {"__import__": imported}
    exec((Path(xw.__file__).parent / file).read_text(encoding="utf-8"), vars(module))
    return module


class Thing:
    """Whatever is not spelt out is accepted, and gives another thing."""

    def __init__(self, **members):
        vars(self).update(members)

    def __getattr__(self, name):
        return vars(self).setdefault(name, Thing())

    def __call__(self, *arguments, **options):
        return Thing()


class Items(Thing):
    def __init__(self, make=None, members=()):
        self.make, self.members = make, list(members)

    Count = property(lambda self: len(self.members))

    def __iter__(self):
        return iter(list(self.members))

    def Item(self, key=None):
        if key is None:
            return self
        return self.members[key - 1] if isinstance(key, int) else {each.Name: each for each in self.members}[key]

    __call__ = Item

    def Add(self, *arguments, **options):
        self.members.append(made := self.make(*arguments, **options))
        made.Delete = types.MethodType(self.members.remove, made)
        return made


class Application(Thing):
    ScreenUpdating = EnableEvents = DisplayAlerts = True
    Calculation, Hwnd = -4105, 1

    def __init__(self, sheets):
        self.ActiveWorkbook = Workbook(self, sheets)
        self.Workbooks = Items(members=[self.ActiveWorkbook])

    ActiveSheet = property(lambda self: self.ActiveWorkbook.ActiveSheet)

    def Run(self, macro, *pieces):
        """Every step succeeds. Only those that bear on later calls are followed."""
        book, steps = self.ActiveWorkbook, [step.split(";") for step in "".join(pieces).split("|")[1:-1]]
        for step in steps:
            if step[0] == "chart":
                sheet, name = (each.replace("%0020", " ") for each in step[1:3])
                book.Worksheets(sheet).ChartObjects.Add().Name = name
        names = "".join(f";{quote(each.Name)};{quote(each.RefersTo)}" for each in book.Names)
        return f"{len(steps)}|1;found{names}|end" if steps == [["names"]] else f"{len(steps)}|end"


class Workbook(Thing):
    Name = "plan.xlsx"

    def __init__(self, application, sheets):
        self.Application, self.Names = application, Items(lambda name, formula: Thing(Name=name, RefersTo=formula))
        self.Worksheets = Items(lambda **_: Worksheet(self))
        for name in sheets:
            self.Worksheets.Add().Name = name


class Worksheet(Thing):
    Name, is_visible = "New", True

    def __init__(self, book):
        self.Parent, self.Application, self.values, self.used = book, book.Application, {}, (0, 0, 0, 0)
        self.ListObjects, self.ChartObjects, self.Names = Items(ListObject), Items(ChartObject), Items()
        self.Activate()

    Index = property(lambda self: self.Parent.Worksheets.members.index(self) + 1)
    Visible = property(lambda self: -self.is_visible, lambda self, on: setattr(self, "is_visible", on))
    UsedRange = property(lambda self: Range(self, self.used))

    def Activate(self):
        self.Parent.ActiveSheet = self

    def Cells(self, row, column):
        return Range(self, (row - 1, column - 1) * 2)

    def Range(self, first, last=None):
        return Range(self, ranges.parsed(first)[1] if last is None else ranges.around(first.corners, last.corners))


class Range(Thing):
    Left = Top = Width = Height = 100.0

    def __init__(self, sheet, corners):
        top, left, bottom, right = self.corners = corners
        self.Worksheet, self.Row, self.Column, self.Address = sheet, top + 1, left + 1, ranges.address(corners)
        self.Rows, self.Columns = Thing(Count=bottom - top + 1), Thing(Count=right - left + 1)

    def __call__(self, row, column):
        return self.Worksheet.Cells(self.Row + row - 1, self.Column + column - 1)

    @property
    def Value(self):
        top, left, bottom, right = self.corners
        return [[self.Worksheet.values.get((r, c), "") for c in range(left, right + 1)] for r in range(top, bottom + 1)]

    @Value.setter
    def Value(self, rows):
        sheet, (top, left, _, _) = self.Worksheet, self.corners
        sheet.used = ranges.around(sheet.used, self.corners)
        for r, row in enumerate(rows, top):
            sheet.values |= {(r, c): v.removeprefix("'") if isinstance(v, str) else v for c, v in enumerate(row, left)}


class ListObject(Thing):
    Name, ShowTotals, ShowHeaders = "New", False, True

    def __init__(self, Source, **options):
        self.Range = Source

    def Resize(self, cells):
        self.Range = cells


class ChartObject(Thing):
    Name = "New"

    def __init__(self, *frame):
        self.Chart = Chart()


class Chart(Thing):
    def SetSourceData(self, cells, by):
        self.SeriesCollection = Items(members=[Thing() for _ in range(cells.Columns.Count)])
