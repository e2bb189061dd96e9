"""Whole commands, from the start of Python to the saved workbook; and Kim's procedure at its largest."""

import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial

from benchmarks import generated, measure
from benchmarks.peers import Run
from xl_facloc.starters import TEMPLATES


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


def jobs():
    curve = partial(generated.plane, 2000, 2000, model="cost-curve", method="paper")
    return {
        "`--help`": partial(command, "--help"),
        **{f"`solve {name}.xlsx`": partial(command, "solve", f"{name}.xlsx", template=name) for name in TEMPLATES},
        "Dropping from 2,000 sites to 1, for 2,000 customers (solving only)": partial(
            measure.timed, measure.product, curve
        ),
    }
