"""Each of DEA's models on 2,000 units, beside a full linear programme for each unit."""

import math
import time
from functools import partial

import numpy as np

from benchmarks import generated
from benchmarks.peers.dea import full_lps
from benchmarks.processes import timed
from benchmarks.run import Run
from docs.update import table
from xl_facloc.solvers.clock import Clock
from xl_facloc.studies.inquiry import inquire

UNITS = 2000
_LIMIT = 300
"""Seconds, so that the peer finishes."""
_VARIABLE = {"Returns to scale": "variable"}
_LIMITS = [["input 1", "input 2", 0.5, 2], ["output 1", "output 2", 0.5, 2]]


def study(settings, count, marks=(), loss=0, limits=()):
    """`marks` are added to the headers of their columns, and `loss` is taken off the last output."""
    periods = 2 if "Malmquist" in settings else 1
    header, *rows = generated.units(count * periods)["DEA"]
    header = [title + dict(marks).get(k, "") for k, title in enumerate(header)]
    rows = [[*row[:-1], row[-1] - loss] for row in rows]
    if periods > 1:
        header, rows = [*header, "Period"], [[f"U{k % count}", *row[1:], 1 + k // count] for k, row in enumerate(rows)]
    sheets = {"DEA": [header, *rows], "Settings": [["Setting", "Value"], *map(list, settings.items())]}
    return sheets | (
        {"Weight limits": [["Numerator", "Denominator", "At least", "At most"], *limits]} if limits else {}
    )


MODELS = {
    "Radial": partial(study, {}),
    "Radial, variable returns": partial(study, _VARIABLE),
    "Radial, variable returns, output": partial(study, _VARIABLE | {"Orientation": "output"}),
    "Slacks": partial(study, {"Measure": "slacks"}),
    "Slacks, variable returns, a bad output": partial(study, _VARIABLE | {"Measure": "slacks"}, marks={6: " (bad)"}),
    "Directional, a bad output": partial(study, {"Measure": "directional"}, marks={6: " (bad)"}),
    "Directional, variable returns, losses": partial(study, _VARIABLE | {"Measure": "directional"}, loss=40),
    "A fixed input": partial(study, {}, marks={3: " (fixed)"}),
    "Two weight limits": partial(study, {}, limits=_LIMITS),
    "Super-efficiency": partial(study, {"Super-efficiency": "yes"}),
    "Scale efficiency": partial(study, {"Scale efficiency": "yes"}),
    "Cross-efficiency": partial(study, {"Cross-efficiency": "yes"}),
    "Malmquist, two periods": partial(study, {"Malmquist": "yes"}),
}


def total(scores, insights):
    """Of the figure that is the study's point: an index, another efficiency, or else the score."""
    figures = [each.index for each in insights.changes] or [each.efficiency for each in insights.scales]
    return float(
        np.sum(figures or insights.cross_scores or insights.super_scores or [e.value for e in scores.optimistic])
    )


def product(problem, limit):
    start = time.perf_counter()
    outcome, findings = inquire(problem, Clock.start(limit))
    seconds, finished = time.perf_counter() - start, outcome.status == "optimal" and findings.dea.is_complete
    return Run(seconds, finished, total(outcome.scores, findings.dea) if finished else None)


def jobs():
    for name, sheets in MODELS.items():
        for who, contender in ("best", product), ("peer", full_lps):
            yield ("dea-models", name, who), partial(timed, contender, partial(sheets, UNITS), _LIMIT, 5)


def beside_full_lps(runs):
    rows = []
    for name in MODELS:
        ours, peer = runs["dea-models", name, "best"], runs["dea-models", name, "peer"]
        sums = ["none" if run.value is None else f"{run.value:,.4f}" for run in (ours, peer)]
        ratio = f"**{math.floor(peer.seconds / ours.seconds)}×**" if ours.finished else "not proven"
        rows.append([name, f"{ours.seconds:.2f}", f"{peer.seconds:.1f}", ratio, *sums])
    return table(["Model", "Seconds", "The peer's seconds", "Ratio", "Sum of the figures", "The peer's sum"], rows)
