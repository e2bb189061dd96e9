"""The self-test finds what is planted in its way, goes on after it, and gives nothing private away."""

import getpass
import socket
import threading
from pathlib import Path

import pytest

from tests.support import example, values
from tests.support.excel.whole_excel import Area, Books, ComError, with_addin
from xl_facloc import starters
from xl_facloc.addin import doctor
from xl_facloc.udfs import solving
from xl_facloc.udfs.registry import FUNCTIONS
from xl_facloc.udfs.selftest import report

pytestmark = pytest.mark.xdist_group("libreoffice")

SECRET = "Zebracorp"


@pytest.fixture
def self_test(opened, monkeypatch):
    """Runs the steps of these titles beside a workbook of the user's, and gives the report's lines by title."""
    excel = with_addin(opened(example("drop-trap") | {SECRET: [[SECRET]]}, True, f"{SECRET} merger.xlsx"), monkeypatch)
    every_step = report._steps

    def run(*titles):
        before = values(excel.saved())
        monkeypatch.setattr(report, "_steps", lambda app: [step for step in every_step(app) if step[0] in titles])
        excel.click("self-test")
        file = excel.path.with_name("xl_facloc self-test.txt")
        assert (excel.shown, excel.app._books, values(excel.saved())) == ([file.as_uri()], [excel.impl], before)
        assert not list(excel.path.parent.rglob("Self-test*"))
        run.text = file.read_text("ascii")
        lines = run.text.splitlines()
        return lines[0].partition(": ")[2], *(next(x for x in lines if x[8:].startswith(title)) for title in titles)

    run.excel = excel
    return run


def test_it_has_a_step_for_every_template_and_every_formula(self_test):
    titles = {title for title, _ in report._steps(self_test.excel.book.app)}
    assert {*(f"Solve {name}" for name in starters.TEMPLATES), *(each.name for each in FUNCTIONS)} <= titles


def test_a_sound_excel_passes_and_its_locale_is_told(self_test):
    verdict, excel, *_ = self_test("Excel", "A cell with an error", "FL_DEA")
    assert verdict == "all 3 steps passed."
    assert "version '16.0', build '19029'" in excel
    assert "language code '49', region code '49', decimal mark ',', thousands '.', list separator ';'" in excel


def after_writing(monkeypatch, spoil):
    write = solving.write
    monkeypatch.setattr(solving, "write", lambda book, report: [write(book, report), spoil(book) or []][1])


def put(sheet, cell, value):
    return lambda book: setattr(book.sheets[sheet].range(cell), "formula", str(value))


def lose_a_chart(book):
    book.sheets["Summary"].charts[0].delete()


@pytest.mark.parametrize(
    ("spoil", "said"),
    [
        (put("Result - Sites", "A2", SECRET), "Result - Sites!A2 should be 'A1', and is other text"),
        pytest.param(put("Summary", "B5", 17165.16), "Summary!B5 should be 17165.158", marks=pytest.mark.slow),
        pytest.param(lose_a_chart, "charts, and there are", marks=pytest.mark.slow),
        pytest.param(
            lambda book: [f"Excel could not draw the map ({SECRET} is locked)."],
            "the figures are right. Excel could not draw the map",
            marks=pytest.mark.slow,
        ),
    ],
)
def test_a_fault_in_the_results_fails_it(self_test, monkeypatch, spoil, said):
    after_writing(monkeypatch, spoil)
    verdict, solve = self_test("Solve fixed-charge")
    assert (verdict, solve[:6], said in solve) == ("1 of 1 steps FAILED.", "FAILED", True), solve
    assert SECRET not in self_test.text


def test_an_error_cell_that_goes_unseen_fails_it(self_test, monkeypatch):
    read = solving.read
    monkeypatch.setattr(solving, "read", lambda book: put("Sites", "B3", 20)(book) or read(book))
    assert self_test("A cell with an error")[1].endswith("the error in Sites!B3 was not pointed out")


def test_a_formula_that_shows_an_error_fails_it(self_test, monkeypatch):
    def fail(area, formula):
        area._cells.getCellByPosition(0, 0).String = rf"Error: could not load C:\Users\{SECRET}\xlwings64.dll"

    monkeypatch.setattr(Area, "Formula2", property(None, fail))
    assert self_test("FL_DEA")[1] == "FAILED  FL_DEA: Formulas!K1 should be 'Unit', and is an error message"


def test_it_survives_each_failure_and_tells_nothing_private(self_test, monkeypatch):
    folder = self_test.excel.path.parent
    private = f"'{SECRET} merger.xlsx' of {getpass.getuser()} on {socket.gethostname()} in {folder}"
    errors = [PermissionError(13, private, private), ComError(-2146827284, private)]
    open_it = Books.open

    def open_and_fail(books, *arguments):
        book = open_it(books, *arguments)
        if errors:
            raise errors.pop(0)
        return book

    monkeypatch.setattr(Books, "open", open_and_fail)
    monkeypatch.setattr(doctor, "examine", lambda: [doctor.Finding("Add-in", private, private)])
    verdict, installation, first, second, last = self_test(
        "Installation", "Solve dea", "Solve goals", "A cell with an error"
    )
    assert (verdict, installation) == (
        "3 of 4 steps FAILED.",
        "FAILED  Installation: Diagnose finds a problem with: Add-in",
    )
    assert first.startswith("FAILED  Solve dea: PermissionError 13 at scratch.py:")
    assert (second.startswith("FAILED  Solve goals: ComError 0x800A03EC at "), last[:2]) == (True, "ok")
    for word in SECRET, "merger", f"of {getpass.getuser()}", socket.gethostname(), Path(folder).name, "/", "\\":
        assert word not in self_test.text
    assert private in (folder / "xl_facloc-error.txt").read_text("utf-8")


def test_it_can_be_stopped_and_then_does_not_claim_to_have_passed(self_test, monkeypatch):
    stop = threading.Event()
    monkeypatch.setattr(report, "_steps", lambda app: [("First", stop.set), ("Second", pytest.fail)])
    text = report.of_self_test(self_test.excel.book, stop)
    assert text.startswith("xl_facloc self-test: stopped after 1 of 2 steps")
