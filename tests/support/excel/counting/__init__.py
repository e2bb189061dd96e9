"""Counts the calls into Excel that xlwings' real engines make, over stubs of appscript and pywin32.

`model` is the little of a workbook that those engines need in order to carry on. `mac` and `windows` put it behind
each system's way of calling, and count.
"""

from types import SimpleNamespace
from unittest.mock import patch

import xlwings as xw

from tests.support.excel.counting import mac, windows
from xl_facloc.books.live import reading

SYSTEMS = {"macOS": mac, "Windows": windows}


def calls_of(action, system, sheets, times=2):
    """How many calls `action(book)` makes each time, on one workbook that starts with these sheets."""
    app, book, calls = SYSTEMS[system].connect(sheets)
    counts = []
    with (
        patch.object(xw.engines, "active", xw.Engine(impl=SimpleNamespace(apps=[app]))),
        patch.object(reading, "ON_WINDOWS", system == "Windows"),
    ):
        for _ in range(times):
            calls.clear()
            action(xw.Book(impl=book))
            counts.append(len(calls))
    return counts
