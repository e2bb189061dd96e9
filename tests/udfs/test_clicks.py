"""What goes on around a macro: a second click, Stop, a run that is killed, and what is said when something fails."""

import subprocess
import sys
import tempfile
from dataclasses import replace

import pytest
from pytest import approx

from tests.support import TEMPLATES, example
from tests.support.excel.whole_excel import App, ComError, CommandError, meanwhile, with_addin
from xl_facloc import pipeline
from xl_facloc.books.live.editing import quietly
from xl_facloc.studies import inquiry
from xl_facloc.udfs import failures, macros, messages, solving, stopping
from xl_facloc.udfs.turns import Turns

pytestmark = pytest.mark.xdist_group("libreoffice")

ESCAPE = 27


@pytest.fixture
def loaded(opened, monkeypatch):
    """Formats and charts take most of the stand-in's time, and are beside the point here."""

    def plainly(book, report):
        written.append(report)
        return []

    def load(given=None, windows=False, writing=False):
        if not writing:
            monkeypatch.setattr(solving, "write", plainly)
        excel = with_addin(opened(given or example("appendix-b"), windows), monkeypatch)
        excel.written = written
        return excel

    written = []
    return load


def click(excel, tag):
    excel.app._addin.click("FL_OnThisBook", tag)


def settings(app):
    return app.calculation, app.enable_events, app.screen_updating


@pytest.mark.parametrize("second", ["solve", "clear", "setup"])
def test_a_second_click_leaves_the_first_alone(loaded, monkeypatch, second):
    def again(*_):
        with quietly(excel.app):
            click(excel, second)
            seen.append((excel.app.status_bar, settings(excel.app)))

    excel, seen = loaded(), []
    with meanwhile(monkeypatch, solving, "write", again):
        excel.click("solve")
    assert seen == [("Facility location: still at work, so that click was ignored", ("manual", False, False))]
    assert [report.objective for report in excel.written] == [approx(17165.158)]
    assert "No problems found" in excel.click("check", alerts=1)


def test_a_run_that_is_killed_frees_the_turn_and_other_excels_never_wait(tmp_path, monkeypatch):
    program = (
        "import sys, tempfile; tempfile.tempdir = sys.argv[1]; from xl_facloc.udfs.turns import Turns\n"
        "with Turns(7).taken() as mine: print(mine, flush=True); input()"
    )
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", program, tmp_path], **pipes) as holder:
        assert holder.stdout.readline() == "True\n"
        assert (Turns(7).is_taken(), Turns(8).is_taken()) == (True, False)
        holder.kill()
    with Turns(7).taken() as mine:
        assert mine


@pytest.mark.parametrize("calculation", ["automatic", "manual"])
def test_the_next_click_puts_back_what_a_killed_run_left_off(loaded, monkeypatch, calculation):
    def die(*_):
        excel.app.calculation, excel.app.enable_events, excel.app.screen_updating = "manual", False, False
        raise KeyboardInterrupt

    excel = loaded()
    excel.app.calculation = calculation
    with meanwhile(monkeypatch, solving, "write", die), pytest.raises(KeyboardInterrupt):
        excel.click("solve")
    excel.click("check", alerts=1)
    assert settings(excel.app) == (calculation, True, True)


def test_manual_calculation_that_the_user_chose_after_a_failure_stays(loaded, monkeypatch):
    excel = loaded()
    with meanwhile(monkeypatch, solving, "write", lambda *_: 1 / 0):
        excel.click("solve", alerts=1)
    excel.app.calculation = "manual"
    excel.click("check", alerts=1)
    assert excel.app.calculation == "manual"


def asking_to_stop(excel):
    """As a user would, once the status bar has said how."""

    def ask(problem, clock, *_):
        assert not clock.stop.is_set()
        if excel.app._windows:
            excel.keyboard.held.add(ESCAPE)
        else:
            macros.run("stop", "")
        assert clock.stop.wait(30)
        excel.keyboard.held.clear()

    return ask


@pytest.mark.parametrize(("windows", "how"), [(True, "Press Esc"), (False, "Click Stop")])
@pytest.mark.parametrize(("task", "stage"), [("scenarios", "verdicts"), ("sensitivity", "swept")])
def test_stopping_keeps_the_plan_and_does_not_stop_the_next_solve(loaded, monkeypatch, windows, how, task, stage):
    excel = loaded(TEMPLATES / "fixed-charge.xlsx", windows)
    with meanwhile(monkeypatch, inquiry, stage, asking_to_stop(excel)):
        excel.click(task)
    excel.click("solve")
    stopped, following = excel.written
    assert (stopped.status, stopped.objective, following.status) == ("feasible", approx(17165.158), "optimal")
    assert stopped.decision.startswith("Stopped with 0 of ")
    assert any(f"{how} to end with the best plan so far" in str(status) for status in excel.app._statuses)


def test_stopping_before_there_is_a_plan_leaves_the_earlier_results(loaded, monkeypatch):
    excel = loaded(TEMPLATES / "dea.xlsx")
    with meanwhile(monkeypatch, pipeline, "inquire", asking_to_stop(excel)):
        assert "The workbook is as it was" in excel.click("solve", alerts=1)
    assert excel.written == []
    assert excel.click("stop", alerts=1) == "Nothing is being solved."


def test_escape_in_another_program_is_not_for_us(loaded):
    keyboard = loaded(windows=True).keyboard
    keyboard.in_front = 7
    assert not stopping.is_escape_down(7)
    keyboard.held.add(ESCAPE)
    assert (stopping.is_escape_down(7), stopping.is_escape_down(8)) == (True, False)


@pytest.mark.parametrize("edit", [None, 99999, "lots"])
def test_an_edit_during_a_long_solve_is_pointed_out(loaded, monkeypatch, edit):
    def slowly(*arguments, **named):
        if edit is not None:
            excel.cell("Sites", "B6").Formula = str(edit)
        return replace(run(*arguments, **named), seconds=60)

    excel, run = loaded(writing=edit == 99999), pipeline.run
    monkeypatch.setattr(pipeline, "run", slowly)
    said = excel.click("solve", alerts=edit is not None)
    assert said is None or said.startswith("The input changed during the solve")
    assert edit != 99999 or "stale" in excel.cell("Summary", "A6").String


def test_a_dialog_that_is_open_as_the_solve_ends_does_not_lose_it(loaded, monkeypatch):
    def calculation(app):
        if minutes:
            raise CommandError(minutes.pop())
        return "automatic"

    excel, minutes = loaded(), []
    monkeypatch.setattr(App, "calculation", property(calculation), raising=False)
    monkeypatch.setattr(solving, "write", lambda book, report: [f"Written in {book.app.calculation} mode"])
    with meanwhile(monkeypatch, pipeline, "run", lambda *_, **__: minutes.extend([-1712] * 3)):
        assert excel.click("solve", alerts=1) == "Written in automatic mode"


@pytest.mark.parametrize("macro", ["solve", "clear"])
def test_formats_and_charts_that_failed_are_told(loaded, monkeypatch, macro):
    for name in "write_results", "clear_results":
        monkeypatch.setattr(solving, name, lambda *_: ["No map.", "No bold type."])
    assert loaded(writing=True).click(macro, alerts=1) == "No map.\n\nNo bold type."


def test_a_message_left_open_for_a_minute_is_no_failure(loaded, monkeypatch):
    def alert(app, prompt, *_):
        app._alerts.append((prompt[:17], app.status_bar))
        raise CommandError(-1712, "Apple event timed out.")

    monkeypatch.setattr(App, "alert", alert)
    assert loaded().click("check", alerts=1) == ("No problems found", False)


def test_if_macos_forbids_controlling_excel_the_message_comes_another_way(monkeypatch, tmp_path):
    def refuse():
        raise CommandError(-1743, "The user has declined permission.")

    commands = []
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(macros, "_excel", refuse)
    monkeypatch.setattr(messages.subprocess, "run", lambda command, **_: commands.append(command))
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "darwin")
        macros.run("solve", "")
    ((program, *_, text),) = commands
    assert (program, "Privacy & Security" in text) == ("/usr/bin/osascript", True)


@pytest.mark.parametrize(
    ("error", "words", "advice"),
    [
        (ComError(-2146827284, "Die Arbeitsmappe ist geschützt."), "Die Arbeitsmappe ist geschützt.", "protected"),
        (ComError(-2146777998), "Ausnahme", "Finish editing"),
        (CommandError(-1712, "Apple event timed out."), "Apple event timed out.", "Finish editing"),
        (CommandError(-1728, "No such object."), "No such object.", "closed or renamed"),
        (MemoryError(), "MemoryError", "not enough memory"),
        (OSError(28, "No space left"), "[Errno 28] No space left", "disk is not full"),
        (ImportError("DLL load failed"), "DLL load failed", "install xl_facloc again"),
        (ZeroDivisionError("division by zero"), "division by zero", "fault in xl_facloc"),
    ],
)
def test_the_advice_suits_the_failure(monkeypatch, tmp_path, error, words, advice):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    first, second = failures.explained(error).lines
    assert (first, advice in second) == (f"Excel could not finish: {words}", True)
    assert ("protected" in second) == (advice == "protected")
    assert type(error).__name__ in (tmp_path / "xl_facloc-error.txt").read_text("utf-8")


def test_a_failure_is_told_even_if_its_details_cannot_be_saved(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    (tmp_path / "xl_facloc-error.txt").mkdir()
    assert "details" not in str(failures.explained(MemoryError()))
