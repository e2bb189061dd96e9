"""The add-in in a running Excel, by way of its own VBA.

If you have Excel: install the add-in, start Excel, set the environment variable XL_FACLOC_EXCEL to 1, and run this
file. The same tests also run against the stand-in, so that they are known to work.
"""

import os
import shutil
import time
from types import SimpleNamespace

import pytest
import xlwings as xw
from pytest import approx

from tests.support import TEMPLATES, example
from tests.support.excel.whole_excel import with_addin
from xl_facloc.udfs import documents
from xl_facloc.udfs.messages import TITLE

pytestmark = pytest.mark.xdist_group("libreoffice-2")

REAL = pytest.param("Excel", marks=pytest.mark.skipif(not os.environ.get("XL_FACLOC_EXCEL"), reason="needs Excel"))
SLOW = [pytest.param(name, marks=pytest.mark.slow) for name in ("Windows stand-in", "macOS stand-in")]


@pytest.fixture
def book(request, tmp_path, monkeypatch):
    """The active workbook, which is a copy of the template with the five mills."""
    if request.param != "Excel":
        with_addin(request.getfixturevalue("opened")(example("drop-trap"), "Windows" in request.param), monkeypatch)
    assert xw.apps.active is not None, "Start Excel first."
    opened = xw.apps.active.books.open(shutil.copy(TEMPLATES / "fixed-charge.xlsx", tmp_path / "mills; é.xlsx"))
    yield opened
    opened.close()


def click(book, tag):
    """On macOS the macro returns at once, and Python has the status bar until it has finished."""
    book.activate()
    book.app.macro("'xl_facloc.xlam'!FL_Run")(tag)
    for _ in range(900):
        if not str(book.app.status_bar).startswith(("Running", TITLE)):
            return time.sleep(1 if os.environ.get("XL_FACLOC_EXCEL") else 0)  # for that Python to exit
        time.sleep(1)
    return pytest.fail(f"Excel still says {book.app.status_bar}")


@pytest.mark.parametrize("book", [REAL, "Windows stand-in", SLOW[1]], indirect=True)
def test_solve_follows_an_unsaved_edit(book):
    def total_cost():
        return next(name for name in book.names if name.name == "Summary_Total_cost").refers_to_range.value

    click(book, "solve")
    assert total_cost() == approx(17165.158)
    book.sheets["Sites"].range("B6").formula = "99999"
    click(book, "solve")
    assert total_cost() == approx(17663.844)
    assert len(book.sheets["Summary"].charts) > 0
    assert (book.app.screen_updating, book.app.enable_events) == (True, True)


@pytest.mark.parametrize("book", [REAL, *SLOW], indirect=True)
def test_the_self_test_passes(book, request, monkeypatch):
    if "macOS stand-in" in request.node.name:  # the other stand-in goes through every template
        monkeypatch.setattr("xl_facloc.udfs.selftest.report.starters", SimpleNamespace(TEMPLATES=["dea"]))
    names, path = {each.name for each in book.app.books}, documents.new_path("xl_facloc self-test", ".txt")
    click(book, "self-test")
    print(report := path.read_text(encoding="ascii"))
    assert report.splitlines()[0].endswith("steps passed."), report
    assert ("ok      FL_LOCATE" in report) != ("Formulas: they need Excel for Windows" in report)
    assert {each.name for each in book.app.books} == names
    assert "Summary" not in book.sheet_names
