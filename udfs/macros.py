"""The ribbon's macros. The VBA calls `run` with a macro's name and the active workbook's."""

import os
import sys
import tempfile
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

import xlwings as xw

from xl_facloc import starters
from xl_facloc.addin import doctor, exits
from xl_facloc.books.live.settings import apply_edits
from xl_facloc.books.outputs import save_bytes
from xl_facloc.books.placing.kept import freshness
from xl_facloc.books.settings_form import edits_for
from xl_facloc.checking import obstacles_of
from xl_facloc.errors import Fault, InputError, VerificationError
from xl_facloc.report import sentences
from xl_facloc.sheets.reader import read_problem
from xl_facloc.sheets.setup import propose
from xl_facloc.solvers.export import exported

from . import documents, failures, solving, stopping
from .help import help_page
from .messages import Message, announce, show, show_without_excel
from .turns import Turns

Macro = Callable[..., Message | None]
"""Takes the workbook, an event that is set when the user asks to stop, and the user's answers if it needs any."""

STOP = "stop"
"""The one button that works while another does."""

exits.disarm()


def run(macro: str, *encoded: str) -> None:
    """Takes the workbook's name, and then anything that the VBA has asked the user for.

    They come as hexadecimal UTF-16, so that nothing in them can mean anything to a shell.
    """
    try:
        excel = _excel()
        turns = Turns(excel().pid)
        with turns.taken() as mine:
            if not mine:
                return _meanwhile(macro, excel(), turns)
            name, *answers = (bytes.fromhex(each).decode("utf-16-be") for each in encoded)
            message = _outcome(macro, name, answers, excel(), turns)
            announce(excel(), None)
            if message is not None:
                show(excel(), message)
    except Exception as error:
        show_without_excel(failures.explained(error))
    if "--from_xl=1" in sys.argv and any(thread.name == "HiGHS" for thread in threading.enumerate()):
        os._exit(0)  # Python, and on Windows Excel too, would wait for a solve that was given up
    return None


def _excel() -> Callable[[], xw.App]:
    """To be asked each time. On Windows an App remembers a window, and Excel shuts a blank one as it opens a file."""
    if sys.platform == "darwin":
        app = xw.apps.active
        assert app is not None
        return lambda: app
    addin = xw.Book.caller()
    return lambda: addin.app


def _meanwhile(macro: str, app: xw.App, turns: Turns) -> None:
    """A message box would hold up the run that is under way, so this keeps to the status bar."""
    if macro == STOP:
        turns.ask_to_stop()
    announce(app, "stopping" if macro == STOP else "still at work, so that click was ignored")
    if not turns.is_taken():
        announce(app, None)


def _outcome(macro: str, name: str, answers: list[str], app: xw.App, turns: Turns) -> Message | None:
    try:
        with turns.keeping_settings(app), stopping.watching(app.pid, turns.is_asked_to_stop) as stop:
            book = app.books[name]
            try:
                return MACROS[macro](book, stop, *answers)
            except InputError as error:
                return _pointed_out(book, error.faults)
    except VerificationError as error:
        return Message([f"The answer failed the independent check, and is not shown. {error}"], bad=True)
    except Exception as error:
        return failures.explained(error)


def new(template: str, book: xw.Book, stop: threading.Event) -> None:
    is_open = {each.name.casefold() for each in book.app.books}  # Excel cannot open two workbooks of one name
    book.app.books.open(str(starters.create(template, documents.new_path(template, ".xlsx", is_open))))


def check(book: xw.Book, stop: threading.Event) -> Message:
    source = solving.read(book)
    problem = read_problem(source.sources, task="check")
    reasons = obstacles_of(problem)
    lines = sentences.checked(problem, reasons, freshness(source.results, problem.digests.parts))
    lines += solving.mark(book, problem.digests.parts)
    how = "\n".join(f"{table}: {text}" for table, text in problem.how_read)
    return Message([*lines, how, *(note for note in problem.notes if note not in problem.assumed)], bool(reasons))


def set_up(book: xw.Book, stop: threading.Event) -> Message:
    sources = solving.read(book).sources
    proposal = propose(sources, {})
    setbacks = apply_edits(book, edits_for(sources, proposal.rows, proposal.markings))
    lines = [
        sentences.set_up(len(proposal.questions)),
        *proposal.marked,
        *sentences.assumptions(tuple(proposal.assumed)),
    ]
    return Message([*lines, *map(str, proposal.faults), *setbacks], bool(proposal.faults))


def distances(book: xw.Book, stop: threading.Event, server: str) -> Message:
    from . import roads  # no other button has anything to do with the network

    return roads.fill(book, stop, server)


def show_map(book: xw.Book, stop: threading.Event) -> Message:
    from . import maps  # only a map needs the plotting library

    return maps.show(book, stop)


def export(book: xw.Book, stop: threading.Event) -> Message:
    problem = read_problem(solving.read(book).sources)
    save_bytes(path := documents.new_path(f"{problem.model} model", ".lp"), exported(problem, ".lp"))
    return Message([f"The model is saved as {path}."])


def clear(book: xw.Book, stop: threading.Event) -> Message | None:
    setbacks = solving.write(book, None)
    return Message(setbacks) if setbacks else None


def show_help(book: xw.Book, stop: threading.Event) -> Message | None:
    page = Path(tempfile.mkdtemp(prefix="xl_facloc-")) / "help.html"
    page.write_text(help_page(), encoding="utf-8")
    return None if webbrowser.open(page.as_uri()) else Message([f"Open this page in a browser: {page}"])


def diagnose(book: xw.Book, stop: threading.Event) -> Message:
    announce(book.app, "checking the installation")
    findings = doctor.examine()
    further = "To try everything in this Excel, and get a report to send, choose Self-test."
    return Message(["\n".join(map(str, findings)), further], any(finding.remedy for finding in findings))


def self_test(book: xw.Book, stop: threading.Event) -> Message | None:
    from .selftest import report  # it needs modules that no other click should wait for

    text = report.of_self_test(book, stop)
    save_bytes(path := documents.new_path(report.NAME, ".txt"), text.replace("\n", os.linesep).encode())
    return None if webbrowser.open(path.as_uri()) else Message([text.partition("\n")[0], f"The report is {path}."])


MACROS: dict[str, Macro] = {
    **{f"new-{template}": partial(new, template) for template in starters.TEMPLATES},
    "setup": set_up,
    "check": check,
    "distances": distances,
    **{task: partial(solving.answer, task) for task in ("solve", "evaluate", "scenarios", "sensitivity")},
    STOP: lambda book, stop: Message(["Nothing is being solved."]),
    "map": show_map,
    "export": export,
    "clear": clear,
    "help": show_help,
    "diagnose": diagnose,
    "self-test": self_test,
}


def _pointed_out(book: xw.Book, faults: tuple[Fault, ...]) -> Message:
    with suppress(Exception):  # a protected sheet may forbid selecting, and the faults matter more
        sheets = set(book.sheet_names)
        if first := next((fault for fault in faults if fault.sheet in sheets), None):
            sheet = book.sheets[str(first.sheet)]
            if sheet.visible:
                sheet.activate()
                sheet.range(first.cell or "A1").select()
    advice = ["Set up puts each question into Settings, with a drop-down of its answers."] if faults[0].answers else []
    return Message([*advice, *map(str, faults)], bad=True)
