"""Which means the method `best` takes, also before the fast method has been compiled."""

import subprocess
import sys

import pytest
from pytest import approx

from benchmarks.generated import plane
from benchmarks.studies import study
from tests.support import TEMPLATES, read, solved
from xl_facloc.pipeline import run
from xl_facloc.solvers import best, dispatch
from xl_facloc.solvers.aim import Aim
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.coarse import coarse_plan
from xl_facloc.solvers.fast.compiling import compiler
from xl_facloc.solvers.fast.prepare import prepare


def in_a_new_python(code):
    return subprocess.run(
        [sys.executable, "-c", code], cwd=TEMPLATES.parent, capture_output=True, text=True, check=True
    )


def test_no_template_loads_the_compiler():
    code = f"""
import pathlib, sys, xl_facloc
templates = pathlib.Path({str(TEMPLATES)!r}).glob("*.xlsx")
print({{xl_facloc.solve(each).status for each in templates}}, "numba" in sys.modules)
"""
    assert in_a_new_python(code).stdout == "{'optimal'} False\n"


def test_without_numba_a_large_network_is_solved_all_the_same():
    code = """
import sys
sys.modules["numba"] = None
from benchmarks.generated import plane
from tests.support import solved
from xl_facloc.solvers.fast.compiling import cache
cache.folder = lambda: None
sheets = plane(150, 40, number_of_sites=3)
goals = {"Goals": [["Goal", "Direction", "Target"], ["Number of sites", "at most", 3]]}
print(solved(sheets).status, solved(sheets | goals).status, solved(sheets).objective)
"""
    *statuses, cost = in_a_new_python(code).stdout.split()
    assert (statuses, float(cost)) == (["optimal"] * 2, approx(solved(plane(150, 40, number_of_sites=3)).objective))


@pytest.mark.parametrize("rule", ["service", "minimum+types", "bands", "plants+single+service"])
def test_the_coarse_model_gives_a_plan_that_meets_every_rule(rule):
    network, clock = read(study(rule, 200, 40, seed=2)).network, Clock.start(600)
    assert coarse_plan(prepare(network, Aim(), clock), clock).violations == ()


@pytest.fixture
def compiling(monkeypatch):
    """The compilation goes on until something is put in this list."""
    finished = []
    monkeypatch.setattr(compiler, "ready", lambda: bool(finished))
    monkeypatch.setattr(compiler, "is_compiling", lambda: not finished)
    return finished


@pytest.mark.parametrize("rule", ["service", "goals"])
@pytest.mark.parametrize("fits_mip", [True, False])
def test_a_plan_comes_first_and_the_fast_method_takes_over_once_it_is_compiled(compiling, monkeypatch, rule, fits_mip):
    if not fits_mip:
        monkeypatch.setattr(best, "_MOST_MIP_LANES", 0)
    told = []

    def listen(message):
        told.append(message)
        if any(compiler.ANNOUNCEMENT in each for each in told) and any("best " in each for each in told):
            compiling.append(True)

    report = run(read(study(rule, 200, 40, seed=2), gap=0.05), listen)
    assert compiling
    assert report.gap <= 0.05


def test_a_solve_that_ends_before_the_compilation_has_a_plan_and_says_so(compiling):
    clock = Clock.start(600, lambda message: clock.stop.set() if "best " in message else None)
    outcome = dispatch.solve(read(study("minimum", 200, 40, seed=2)), clock)
    assert outcome.status == "feasible"
    assert "still being compiled" in outcome.notes[1]
