"""Fixtures that open a workbook in LibreOffice, behind xlwings, and click the ribbon's buttons."""

import shutil
from unittest import mock

import pytest
import xlwings as xw

from tests.support import office, workbook
from tests.support.excel import calc_engine
from xl_facloc.books.live import reading
from xl_facloc.udfs import macros


class Excel:
    """One open workbook, and the buttons."""

    def __init__(self, app, path):
        self.app, self.path, self.impl = app, path, app.books.open(path)
        self.book, self.alerts = xw.Book(impl=self.impl), app._alerts
        self.book.set_mock_caller()

    def click(self, macro, alerts=0):
        self.alerts.clear()
        with mock.patch("tempfile.tempdir", str(self.path.parent)):  # every stand-in has the same process number
            macros.run(macro, self.path.name.encode("utf-16-be").hex())
        assert alerts in (None, len(self.alerts)), self.alerts
        assert (self.app.status_bar, self.app.screen_updating, self.app.enable_events) == (False, True, True)
        return self.alerts[0] if alerts else None

    def cell(self, sheet, address):
        return self.impl._document.Sheets.getByName(sheet).getCellRangeByName(address)

    def saved(self):
        return self.impl._save_as(self.path.with_name("saved.xlsx"))


@pytest.fixture(scope="session")
def desktop(tmp_path_factory):
    with office.desktop(tmp_path_factory.mktemp("office")) as running:
        yield running


@pytest.fixture
def opened(desktop, tmp_path, monkeypatch):
    apps = []

    def open_book(given, windows=False, name="plan.xlsx"):
        monkeypatch.setattr(reading, "ON_WINDOWS", windows)
        path = tmp_path / name
        workbook(path, given) if isinstance(given, dict) else shutil.copy(given, path)
        apps.append(calc_engine.App(desktop, windows))
        monkeypatch.setattr(xw.engines, "active", xw.Engine(impl=calc_engine.Engine(apps[-1])))
        return Excel(apps[-1], path)

    yield open_book
    for book in (book for app in apps for book in app._books):
        book._document.close(True)
    if hasattr(xw.Book, "_mock_caller"):
        del xw.Book._mock_caller
