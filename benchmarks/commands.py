"""Whole commands, from the start of Python to the saved workbook; formulas; and Kim's procedure at its largest."""

import re
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import openpyxl

from benchmarks import generated, measure
from benchmarks.processes import timed
from benchmarks.run import Run
from xl_facloc import templates
from xl_facloc.starters import TEMPLATES
from xl_facloc.udfs import formulas
from xl_facloc.udfs.registry import FUNCTIONS


def command(*arguments, template=None):
    """The median of five runs."""
    with tempfile.TemporaryDirectory() as folder:

        def seconds(*words):
            start = time.perf_counter()
            subprocess.run([sys.executable, "-m", "xl_facloc", *words], cwd=folder, check=True, capture_output=True)
            return time.perf_counter() - start

        if template:
            seconds("new", template)
        return Run(statistics.median(seconds(*arguments) for _ in range(5)), True)


def formula(template, cached):
    """The template's first ready formula, from its arguments' values to its result. The median of five calls."""
    book = openpyxl.load_workbook(Path(templates.__file__).with_name(f"{template}.xlsx"))
    name, texts = re.fullmatch(r"=(\w+)\((.*)\)", book["Formulas"]["B5"].value).groups()
    function = next(each for each in FUNCTIONS if each.name == name)
    values = [
        [[cell.value for cell in row] for row in book[sheet.strip("'")][cells]]
        if sheet
        else [[cells.strip('"') or None]]
        for sheet, _, cells in (text.rpartition("!") for text in texts.split(","))
    ]

    def seconds():
        if not cached:
            formulas._reports.clear()
        start = time.perf_counter()
        assert not str(formulas.answer(function, values)).startswith("Error")
        return time.perf_counter() - start

    return timed(lambda *_: Run(statistics.median(seconds() for _ in range(5)), True), partial(generated.units, 2))


def jobs():
    curve = partial(generated.plane, 2000, 2000, model="cost-curve", method="paper")
    yield ("commands", "--help", "best"), partial(command, "--help")
    yield ("commands", "drop", "best"), partial(measure.product, curve)
    for name in TEMPLATES:
        yield ("commands", name, "solve"), partial(command, "solve", f"{name}.xlsx", template=name)
        yield ("commands", name, "new"), partial(formula, name, cached=False)
        yield ("commands", name, "cached"), partial(formula, name, cached=True)
