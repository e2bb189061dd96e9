"""The VBA's own decisions: a second click, a Python that dies, and whether the function wizard is open."""

import atexit
import re
import sys
from types import SimpleNamespace

import pytest
import xlwings as xw
from pyopenvba.interpreter._values import NOTHING, error
from xlwings import constants

from tests.support.excel.ribbon import AUTOMATIC, MANUAL, AddIn, Application, Thing
from xl_facloc.udfs import macros


def tag_of(command):
    return re.search(r"m\.run\('(.*?)'", command)[1]


def test_while_windows_waits_for_python_only_stop_starts_another():
    started = []

    def start(command):
        started.append(tag_of(command))
        for tag in ("solve", "clear", "stop") if len(started) == 1 else ():
            addin.click("FL_OnThisBook", tag)

    addin = AddIn(Application(StartPython=start))
    addin.click("FL_OnThisBook", "solve")
    addin.click("FL_OnThisBook", "check")
    assert started == ["solve", "stop", "check"]


@pytest.mark.parametrize("calculation", [AUTOMATIC, MANUAL])
def test_on_windows_a_python_that_dies_as_it_writes_leaves_excel_as_it_was_and_the_ribbon_working(calculation):
    escapes = []

    def die(command):
        escapes.append(excel.EnableCancelKey)
        vars(excel).update(Calculation=MANUAL, EnableEvents=False, ScreenUpdating=False, StatusBar="Writing")
        raise error(440, "Automation error")

    addin = AddIn(excel := Application(StartPython=die, Calculation=calculation))
    for _ in range(2):
        addin.click("FL_OnThisBook", "solve")
        assert (excel.Calculation, excel.EnableEvents, excel.ScreenUpdating) == (calculation, True, True)
        assert excel.StatusBar is False
    assert escapes == [constants.EnableCancelKey.xlDisabled] * 2


@pytest.mark.parametrize("mac", [False, True])
@pytest.mark.parametrize("tag", ["x'); print('", 'x" & calc', "$(id)", "a|b"])
def test_only_a_plain_word_reaches_the_command_line(tag, mac):
    started = []
    addin = AddIn(Application(StartPython=started.append), mac)
    for each in tag, "new-dea":
        addin.run("FL_Run", each)
    assert list(map(tag_of, started)) == ["new-dea"]


@pytest.mark.parametrize("installed", [True, False])
def test_on_macos_nobodys_cleanup_runs_and_a_failure_to_start_is_still_shown(monkeypatch, installed):
    def clean_up():
        raise AssertionError("xlwings would now run CleanUp, whoever's that is")

    def macro(name):
        book, _, name = name.partition("!")
        assert book == "xl_facloc.xlam"
        return SimpleNamespace(run=lambda: addin.run(name))

    def start(command):
        assert not set(command) & set('"$`|\\')  # which AppleScript or the shell would act on
        try:
            exec(command, {})
        except ImportError:
            assert not installed
        for handler in handlers:
            handler()

    handlers = [clean_up]
    monkeypatch.setattr(atexit, "register", lambda handler: handlers.append(handler) or handler)
    monkeypatch.setattr(atexit, "unregister", handlers.remove)
    monkeypatch.setattr(xw, "_xlmac", SimpleNamespace(cleanup=clean_up), raising=False)
    monkeypatch.setattr(xw, "apps", SimpleNamespace(active=SimpleNamespace(macro=macro)))
    monkeypatch.setattr(macros, "run", lambda macro, name: None)
    monkeypatch.setitem(sys.modules, macros.__name__, macros if installed else None)
    addin = AddIn(excel := Application(StartPython=start), mac=True)
    addin.click("FL_OnThisBook", "solve")
    assert excel.logs_shown == (not installed)


def cell(address):
    return Thing(Address=lambda *_: address, Cells=lambda *_: cell(address))


def dialog(process=1, visible=1, kind="bosa_sdm_XL9"):
    return Thing(Kind=kind, Process=process, Visible=visible)


@pytest.mark.parametrize(
    ("toolbar", "active", "windows", "put_off"),
    [
        pytest.param(False, cell("A1"), [dialog(2), dialog(visible=0), dialog()], True, id="the wizard"),
        pytest.param(True, cell("A1"), [], False, id="a formula is entered"),
        pytest.param(False, cell("A1"), [], False, id="a workbook opens at the formula"),
        pytest.param(False, NOTHING, [dialog()], False, id="a workbook opens with no active cell"),
        pytest.param(False, cell("B2"), [dialog()], False, id="another cell than the wizard's"),
        pytest.param(False, cell("A1"), [dialog(2), dialog(visible=0)], False, id="others' and hidden dialogs"),
        pytest.param(False, cell("A1"), [dialog(kind="#32770")], False, id="the dialog that opens files"),
        pytest.param(True, cell("A1"), [dialog()], False, id="Replace enters the formula"),
    ],
)
def test_only_the_wizard_puts_a_formula_off_and_the_next_calculation_tries_again(toolbar, active, windows, put_off):
    bar = Thing(Controls=lambda index: Thing(Enabled=toolbar))
    excel = Application(CommandBars=lambda name: bar, Caller=cell("A1"), ActiveCell=active, windows=windows)
    assert AddIn(excel).run("FL_Excuse") == ("Not solved yet: press OK, or F9." if put_off else "")
    assert excel.is_volatile is put_off


def test_on_macos_a_formula_says_what_to_use_instead():
    assert "Use Solve" in AddIn(Application(), mac=True).run("FL_Excuse")


def test_an_excel_that_cannot_spill_gets_an_array_formula():
    area = Thing(FormulaArray="", Resize=lambda *_: Thing(), Worksheet=Thing(Calculate=lambda: None))
    AddIn(Application()).run("FL_Enter", area, "=FL_DEA(A1:C3)")
    assert area.FormulaArray == "=FL_DEA(A1:C3)"
