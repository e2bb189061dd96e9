"""What a person sees in the terminal."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from xl_facloc.model.problem import Problem
from xl_facloc.report.content import Report, Table
from xl_facloc.report.pages.page import displayed
from xl_facloc.report.pages.summary import excerpts
from xl_facloc.report.sentences import assumptions, set_up
from xl_facloc.sheets.setup import Proposal

QUIET_SECONDS = 2
"""A solve this short shows no progress."""


def _console(stderr: bool = False) -> Console:
    console = Console(stderr=stderr, markup=False, emoji=False, highlight=False, soft_wrap=True)
    console.width = console.width if console.is_terminal else 200
    return console


@contextmanager
def progress(
    first: str = "Solving", hint: str = "Ctrl-C stops with the best plan so far"
) -> Iterator[Callable[[str], None]]:
    """Shows the latest message on standard error: as a live line in a terminal, and every few seconds in a log."""
    console, started, done, latest = _console(stderr=True), time.monotonic(), threading.Event(), [first]

    def line() -> Text:
        return Text(f"{time.monotonic() - started:.0f} s  {latest[0]}")

    def watch() -> None:
        if done.wait(QUIET_SECONDS):
            return
        if not console.is_terminal:
            while not done.is_set():
                print(line().plain, file=sys.stderr, flush=True)
                done.wait(5)
            return
        with console.status(line()) as status:
            while not done.wait(0.2):
                status.update(line().append(f"  ({hint})", style="dim"))

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield lambda message: latest.__setitem__(0, message)
    finally:
        done.set()
        watcher.join()


def show_report(report: Report) -> None:
    console = _console()
    console.print(Text.assemble((report.lead, "bold"), report.decision.removeprefix(report.lead)))
    for line in assumptions(report.assumed):
        console.print(line, style="yellow")
    console.print(report.proof)
    console.print(
        f"Model {report.model}, method {report.method}: {report.status} in {report.seconds:.2f} s.", style="dim"
    )
    for table in excerpts(report):
        console.print(f"\n{table.name}", style="bold")
        console.print(_drawn(table), soft_wrap=False)
    _show_notes(console, [note for note in report.notes if note not in (report.proof, *report.assumed)])


def show_check(lines: list[str], problem: Problem) -> None:
    console = _console()
    for k, line in enumerate(lines):
        console.print(line, style=None if k else "bold")
    console.print("\nHow the input was read", style="bold")
    for table, text in problem.how_read:
        console.print(f"- {table}: {text}")
    _show_notes(console, [note for note in problem.notes if note not in problem.assumed])


def show_setup(proposal: Proposal) -> None:
    console = _console()
    console.print(set_up(len(proposal.questions)), style="bold")
    rows = [(row.name, "?" if row.is_question else row.value, row.remark) for row in proposal.rows]
    console.print(_drawn(Table("Settings", ("Setting", "Value", "Why"), [*rows])), soft_wrap=False)
    for line in proposal.marked:
        console.print(line)
    for line in (*assumptions(tuple(proposal.assumed)), *map(str, proposal.faults)):
        console.print(line, style="yellow")


def _drawn(table: Table) -> RichTable:
    drawn, formats = RichTable(box=box.SIMPLE_HEAD, show_edge=False), [table.format(each) for each in table.columns]
    for header, format in zip(table.columns, formats, strict=True):
        drawn.add_column(Text(header), justify="left" if format == "General" else "right", overflow="fold")
    for row in table.rows:
        drawn.add_row(*(Text(displayed(value, format)) for value, format in zip(row, formats, strict=True)))
    return drawn


def _show_notes(console: Console, notes: list[str]) -> None:
    if notes:
        console.print("\nNotes", style="bold")
    for note in notes:
        console.print(f"- {note}")
