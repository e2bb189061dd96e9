"""The stand-in with the add-in loaded: the ribbon's VBA runs, workbooks close, and on Windows formulas calculate."""

import re
import tempfile
import webbrowser
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import xlwings as xw

from tests.support.excel import calc_engine, ribbon
from tests.support.excel.windows import MISSING, xlwings_udfs
from xl_facloc.udfs import stopping
from xl_facloc.udfs.registry import FUNCTIONS, MODULE

_CALCULATIONS = {"automatic": ribbon.AUTOMATIC, "manual": ribbon.MANUAL}


class CommandError(Exception):
    """As appscript raises it."""

    def __init__(self, number, words="Command failed"):
        super().__init__(f"Command failed: OSERROR: {number} MESSAGE: {words} COMMAND: app(pid=1).get()")
        self.errornumber, self.errormessage = number, words


class ComError(Exception):
    """As pywin32 raises it, for an exception in Excel."""

    def __init__(self, number, words="Ausnahme"):
        self.hresult, self.excepinfo = -2147352567, (0, "Microsoft Excel", words, "xlmain11.chm", 0, number)
        super().__init__(self.hresult, "Ausnahmefehler aufgetreten.", self.excepinfo, None)


class App(calc_engine.App):
    books = property(lambda self: Books(self))

    def run(self, macro, args):
        book, _, name = macro.rpartition("!")
        if book.strip("'") != "xl_facloc.xlam" or name not in ("FL_Run", "FL_Failed", "FL_Facts", "FL_Enter"):
            return super().run(macro, args)
        if name == "FL_Enter":
            args = Area(self._active(), args[0]), args[1]
        return self._addin.run(name, *args)

    def _active(self):
        return self._books[-1]


class Books(calc_engine.Books):
    def open(self, path, *options):
        book = super().open(path, *options)
        book.__class__ = Book
        return book


class Book(calc_engine.Book):
    def close(self):
        self._app._books.remove(self)
        self._document.close(True)

    def activate(self):
        self._app._books.remove(self)
        self._app._books.append(self)


class Application(ribbon.Application):
    """As VBA sees the stand-in."""

    def __init__(self, app):
        self._app = app

    def _shared(name):
        return property(lambda self: getattr(self._app, name), lambda self, value: setattr(self._app, name, value))

    EnableEvents, ScreenUpdating, StatusBar = map(_shared, ("enable_events", "screen_updating", "status_bar"))
    ActiveWorkbook = property(lambda self: ribbon.Thing(Name=self._app._active().name))

    @property
    def Calculation(self):
        return _CALCULATIONS[self._app.calculation]

    @Calculation.setter
    def Calculation(self, value):
        self._app.calculation = next(word for word, number in _CALCULATIONS.items() if number == value)


class Area(ribbon.Thing):
    """A formula that is entered here goes to xlwings' own code for formulas, and its answer spills."""

    def __init__(self, book, cells):
        self._sheets, self._cells, self.Worksheet = book._document.Sheets, cells, ribbon.Thing(Calculate=lambda: None)

    def Resize(self, height, width):
        return self

    def _enter(self, formula):
        name, texts = re.fullmatch(r"=(\w+)\((.*)\)", formula).groups()
        count = next(len(each.arguments) for each in FUNCTIONS if each.name == name)
        given = [self._argument(text) for text in (texts + "," * count).split(",")[:count]]
        with xlwings_udfs() as udfs:
            rows = udfs.call_udf(MODULE, name, given)
        at = self._cells.RangeAddress
        last = at.StartColumn + len(rows[0]) - 1, at.StartRow + len(rows) - 1
        spill = self._cells.Spreadsheet.getCellRangeByPosition(at.StartColumn, at.StartRow, *last)
        spill.setDataArray(tuple(tuple(v if isinstance(v, str) else float(v) for v in row) for row in rows))

    def _argument(self, text):
        sheet, _, cells = text.rpartition("!")
        if not sheet:
            return text.strip('"') or MISSING
        rows = self._sheets.getByName(sheet.strip("'")).getCellRangeByName(cells).getDataArray()
        return tuple(tuple(None if value == "" else value for value in row) for row in rows)

    Formula2 = property(None, _enter)


def _type_in(cell, text):
    cell._cells.getCellByPosition(0, 0).Formula = text


def with_addin(excel, monkeypatch):
    """Takes what the fixture `opened` gives. The home folder and the temporary one become the workbook's."""
    app, folder, windows = excel.app, excel.path.parent, excel.app._windows
    app.__class__, excel.impl.__class__ = App, Book
    app._addin = ribbon.AddIn(Application(app), mac=not windows)
    excel.keyboard, excel.shown = ribbon.Keyboard(in_front=app.pid), []
    reading = getattr(vars(calc_engine.Range).get("formula"), "fget", None)
    monkeypatch.setattr(calc_engine.Range, "formula", property(reading, _type_in))
    monkeypatch.setattr(stopping, "ON_WINDOWS", windows)
    monkeypatch.setattr(stopping, "_user32", lambda: excel.keyboard)
    monkeypatch.setattr(xw, "_xlmac", SimpleNamespace(cleanup=print), raising=False)
    monkeypatch.setattr(Path, "home", lambda: folder)
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.setattr(webbrowser, "open", lambda url: excel.shown.append(url) or True)
    return excel


@contextmanager
def meanwhile(monkeypatch, owner, name, action):
    """Does something as the function of this name is first called."""
    real, done = getattr(owner, name), []

    def hooked(*arguments, **named):
        if not done:
            done.append(True)
            action(*arguments, **named)
        return real(*arguments, **named)

    with monkeypatch.context() as patch:
        patch.setattr(owner, name, hooked)
        yield
    assert done, f"{name} was never called"
