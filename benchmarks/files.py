"""Reading and writing large inputs."""

import csv
import tempfile
import time
from functools import partial
from pathlib import Path

import openpyxl

from benchmarks import generated
from benchmarks.processes import timed
from benchmarks.run import Run
from xl_facloc.books import outputs
from xl_facloc.books.inputs import open_input
from xl_facloc.pipeline import run
from xl_facloc.sheets.reader import read_problem

SIZES = (1000, 200), (4000, 500), (10_000, 500)
STEPS = "read xlsx", "openpyxl", "write xlsx", "read csv", "write csv"


def _written(folder, customers, sites):
    """The instance as a workbook and as CSV files. Costs have two decimals, as an analyst's would."""
    if not (path := folder / f"{customers}.xlsx").exists():
        book = openpyxl.Workbook(write_only=True)
        (folder / str(customers)).mkdir()
        for name, rows in generated.plane(customers, sites, number_of_sites=5, gap=0.05).items():
            rows = [[round(cell, 2) if isinstance(cell, float) else cell for cell in row] for row in rows]
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
            with (folder / str(customers) / f"{name}.csv").open("w", newline="") as file:
                csv.writer(file).writerows(rows)
        book.save(path)
    return path


def _step(step, path):
    start = time.perf_counter()
    if step == "openpyxl":
        for sheet in openpyxl.load_workbook(path, read_only=True, data_only=True):
            list(sheet.values)
        return Run(time.perf_counter() - start, True)
    source = open_input(path if step.endswith("xlsx") else path.with_suffix(""))
    problem = read_problem(source.sources)
    if step.startswith("write"):
        report, start = run(problem), time.perf_counter()
        outputs.save(source, report, path.with_name("out.xlsx"))
    return Run(time.perf_counter() - start, True)


def jobs():
    def job(step, size):
        nothing = partial(generated.units, 2)
        timed(lambda *_: Run(0, bool(_written(Path(folder), *size))), nothing, 600)
        return timed(lambda *_: _step(step, _written(Path(folder), *size)), nothing, 600)

    with tempfile.TemporaryDirectory() as folder:
        for size in SIZES:
            for step in STEPS:
                yield ("files", str(size[0] * size[1]), step), partial(job, step, size)
