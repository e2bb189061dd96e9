"""Helpers for the tests."""

import csv
import io
import os
from pathlib import Path

import openpyxl
import pytest

import xl_facloc
from xl_facloc import starters
from xl_facloc.errors import InputError
from xl_facloc.pipeline import run
from xl_facloc.sheets.cells.grid import Grid, Source
from xl_facloc.sheets.reader import read_problem

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "tests" / "examples"
TEMPLATES = ROOT / "templates"
EACH_TEMPLATE = [
    pytest.param(name, marks=pytest.mark.slow if name == "five-year" else ()) for name in starters.TEMPLATES
]
"""That of five years takes seconds to solve."""


def needs(present, what):
    """Skips a test that cannot run on this machine. In CI everything must run."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def seeds(first, quick, slow):
    """So many seeds for every run, and so many more for the slow one."""
    later = range(first + quick, first + quick + slow)
    return [*range(first, first + quick), *(pytest.param(seed, marks=pytest.mark.slow) for seed in later)]


def data_folder():
    folder = Path(os.environ.get("XL_FACLOC_DATA", ROOT.parent / "shared" / "data"))
    needs(folder.is_dir(), "the public benchmark data: set XL_FACLOC_DATA to its folder")
    return folder


def sources(sheets):
    return [Source.holding(Grid.of(name, rows)) for name, rows in sheets.items()]


def read(sheets, task="solve", **settings):
    """Reads sheets given as lists of rows. Settings are keywords, such as number_of_sites=2."""
    return read_problem(sources(sheets), settings, task)


def solved(sheets, **settings):
    return run(read(sheets, **settings))


def faults(sheets, **settings):
    with pytest.raises(InputError) as caught:
        read(sheets, **settings)
    return [str(fault) for fault in caught.value.faults]


def answered(data, settings=None):
    """The result that comes of taking the first answer to each question, and the answers that were taken."""
    taken = {}
    for _ in range(5):
        try:
            return xl_facloc.solve(data, (settings or {}) | taken), taken
        except InputError as error:
            if not (answers := [fault.answers[0] for fault in error.faults if fault.answers]):
                raise
            taken |= {name: value for answer in answers for name, value in answer.items()}
    raise AssertionError(f"the questions do not end: {taken}")


def question(sheets, **settings):
    """The one question that these sheets raise."""
    with pytest.raises(InputError) as caught:
        read(sheets, **settings)
    (found,) = (fault for fault in caught.value.faults if fault.answers)
    return found


def example(name, folder=EXAMPLES):
    """One of the papers' examples as lists of rows."""

    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text or None

    texts = {file.stem: file.read_text(encoding="utf-8") for file in sorted((folder / name).glob("*.csv"))}
    return {stem: [list(map(cell, row)) for row in csv.reader(text.splitlines())] for stem, text in texts.items()}


def workbook(path, sheets):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(path)
    return path


def edit(path, change):
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)


def values(path):
    """Every sheet's values, without trailing blanks. Read-only, openpyxl spares itself the charts."""
    sheets = {}
    for sheet in openpyxl.load_workbook(io.BytesIO(Path(path).read_bytes()), read_only=True, data_only=True):
        sheet.reset_dimensions()
        rows = [list(row) for row in sheet.iter_rows(values_only=True)]
        for row in rows:
            while row and row[-1] is None:
                row.pop()
        while rows and not rows[-1]:
            rows.pop()
        sheets[sheet.title] = rows
    return sheets
