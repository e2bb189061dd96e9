"""Times the product or its peers on one instance. `sheets` is always a function that makes the instance."""

import math
import re
import time
from dataclasses import replace
from importlib import import_module

from benchmarks.peers import dea, libraries
from benchmarks.peers.answers import Peer
from benchmarks.peers.solvers import CP_SAT, HIGHS, SCIP
from benchmarks.processes import LIMIT, side_by_side, timed
from benchmarks.run import Run, finite
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.compiling import compiler
from xl_facloc.studies.inquiry import inquire

GRACE = 20
"""The seconds past its limit in which a contender may still hand in its plan."""

# The peers of one heat run together, and have two cores between them.
_FORMS = True, False
_OTHERS = [Peer(SCIP, strong) for strong in _FORMS], *([Peer(CP_SAT, strong, cores=2)] for strong in _FORMS)
ROOT_HEATS = [Peer(HIGHS, strong) for strong in _FORMS], *_OTHERS
"""For a rough gap in a large model. HiGHS's second thread is for its tree, so here the other form has that core."""
TREE_HEATS = *([Peer(HIGHS, strong, cores=2)] for strong in _FORMS), *_OTHERS

_HAS_A_PLAN = re.compile(r"best -?\d")


def product(sheets, limit=LIMIT):
    return timed(answer, sheets, limit, GRACE, prepare=lambda: compiler.compile_now(print))


def answer(problem, limit):
    """The product's, as a user would get it."""
    plans = []

    def listen(message):
        if _HAS_A_PLAN.search(message):
            plans.append(time.perf_counter() - start)

    start = time.perf_counter()
    outcome, findings = inquire(problem, Clock.start(limit, listen))
    seconds = time.perf_counter() - start
    if outcome.scores is not None:
        return Run(seconds, outcome.status == "optimal", sum(each.value for each in outcome.scores.optimistic if each))
    found, gap = outcome.proof, _worst_gap(problem, outcome, findings)
    first = None if found.cost == math.inf else min(plans, default=seconds)
    value = outcome.tied.value if outcome.tied else found.cost
    return Run(seconds, bool(gap <= problem.gap), finite(value), finite(found.bound), first_plan=first, worst_gap=gap)


def _worst_gap(problem, outcome, findings):
    gaps = [outcome.worst_gap]
    if problem.extras.alternatives > 1:
        ranked = [each.gap for each in findings.alternatives if each.gap is not None]
        gaps += ranked if len(ranked) == problem.extras.alternatives else [math.inf]
    return max(gaps)


def fastest(sheets, limit, heats=ROOT_HEATS, grace=0):
    """The run of the peer that is the first to prove the gap. Each is stopped once it can no longer be that.

    If none does, it is the run that came closest, with the limit for its seconds.
    """
    runs = []
    for heat in heats:
        runs += _heat(heat, sheets, min([limit, *(run.seconds for run in runs if run.finished)]), grace)
    best = min(runs, key=lambda run: (run.seconds if run.finished else math.inf, run.gap))
    return best if best.finished else replace(best, seconds=limit)


def cheapest(sheets, limit, known):
    """The run of the peer with the best plan. No more are tried once one is proven, or matches the best `known`."""
    runs = []
    for heat in TREE_HEATS:
        runs += _heat(heat, sheets, limit, GRACE)
        if any(run.finished or (run.value is not None and run.value <= known) for run in runs):
            break
    return min(runs, key=lambda run: (math.inf if run.value is None else run.value, run.gap))


def _heat(peers, sheets, limit, grace):
    grace += max(peer.solver.untimed for peer in peers)
    runs = side_by_side(peers, sheets, limit, grace, _importing(*(peer.solver.module for peer in peers)))
    return [replace(run, label=run.label or peer.label) for peer, run in zip(peers, runs, strict=True)]


def highs(sheets):
    return fastest(sheets, LIMIT, [[Peer(HIGHS, strong)] for strong in _FORMS], GRACE)


def spopt(sheets):
    return timed(
        lambda problem, limit: libraries.spopt(problem.network, limit), sheets, prepare=_importing("spopt.locate")
    )


def pyfrontier(sheets):
    prepare = _importing("Pyfrontier.frontier_model")
    return timed(lambda problem, _: libraries.pyfrontier(*_inputs_and_outputs(problem)), sheets, prepare=prepare)


def full_lps(sheets):
    return timed(dea.full_lps, sheets, grace=5)


def _importing(*modules):
    return lambda: [import_module(module) for module in modules]


def _inputs_and_outputs(problem):
    columns = problem.units.columns
    return columns.favourable[:, columns.is_input], columns.favourable[:, ~columns.is_input]
