"""If you have Excel: install the add-in, start Excel, and run: XL_FACLOC_EXCEL=1 pytest tests/test_in_excel.py"""

import os
import shutil
import sys

import pytest
import xlwings as xw
from pytest import approx

from tests.support import TEMPLATES
from xl_facloc import solve, starters
from xl_facloc.udfs import macros

pytestmark = pytest.mark.skipif(not os.environ.get("XL_FACLOC_EXCEL"), reason="needs Excel: set XL_FACLOC_EXCEL=1")


@pytest.fixture
def opened(tmp_path):
    books = []

    def open_template(name):
        books.append(xw.apps.active.books.open(shutil.copy(TEMPLATES / f"{name}.xlsx", tmp_path)))
        return books[-1]

    yield open_template
    for book in books:
        book.close()


@pytest.mark.parametrize("name", starters.TEMPLATES)
def test_solve_twice(opened, name):
    book, expected = opened(name), solve(TEMPLATES / f"{name}.xlsx")
    for _ in range(2):
        macros.solve(book)
        assert book.names["Summary_Decision"].refers_to_range.value == expected.decision
        assert len(book.sheets["Summary"].charts) > 0


@pytest.mark.skipif(sys.platform != "win32", reason="formulas need Excel for Windows")
def test_a_formula(opened):
    cell = opened("fixed-charge").sheets.add().range("A1")
    cell.formula2 = '=FL_LOCATE(Customers!A:B,Sites!A:C,Costs!A1:F6,"Total cost")'
    assert cell.value == approx(17165.158)
