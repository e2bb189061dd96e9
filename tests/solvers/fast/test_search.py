"""The fast method against enumeration and against the mixed-integer model. Here it takes networks of any size."""

import itertools
import math
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from benchmarks.generated import plane, planwar
from tests.support import TEMPLATES, read, solved
from tests.support.cases import medium_case, optimum, random_case
from xl_facloc.solvers import best, dispatch
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast import compiler
from xl_facloc.solvers.fast.instance import CLOSED, FREE, OPEN
from xl_facloc.solvers.fast.kernels import ascent, relaxation, selection, swaps
from xl_facloc.solvers.fast.kernels.knapsack import fill


@pytest.fixture(autouse=True)
def always_compiled(monkeypatch):
    monkeypatch.setattr(best, "LARGE", dict.fromkeys(best.LARGE, 0))


@pytest.mark.parametrize("seed", range(4000, 4150))
def test_small_networks_of_every_kind(seed):
    case = random_case(seed)
    expected, report = optimum(case), solved(case.sheets(), model="network" if case.plants else "fixed-charge")
    assert report.status == ("infeasible" if expected is None else "optimal")
    assert expected is None or (report.objective, report.bound) == approx((expected, expected), abs=1e-3)


@pytest.mark.parametrize("seed", range(100))
def test_best_equals_mip_and_no_bound_is_above_the_optimum(seed):
    sheets = medium_case(seed).sheets()
    exact, report = solved(sheets, method="mip"), solved(sheets)
    assert report.status == exact.status
    if exact.status == "infeasible":
        return
    assert report.objective == approx(exact.objective, abs=1e-6)
    rough = solved(sheets, gap=0.05)
    assert rough.bound - 1e-6 <= exact.objective <= rough.objective + 1e-6


@pytest.mark.parametrize("seed", range(200, 215))
def test_every_point_of_a_warm_started_curve(seed):
    sheets = medium_case(seed, extras=False).sheets() | {"Storage": [["From throughput", "Fixed cost"], [0, 25]]}
    exact, report = solved(sheets, method="mip"), solved(sheets)
    assert report.status == exact.status
    if exact.status != "infeasible":
        assert report.tables["Curve"].column("Total cost") == approx(exact.tables["Curve"].column("Total cost"))


class Countdown(Clock):
    """Runs out after it has been read `end` times."""

    @property
    def now(self):
        self._excused.append(0)
        return len(self._excused)


@pytest.mark.parametrize("sheets", [plane(120, 40, fixed=9e4, seed=3), planwar(15, 8, 4, 2)], ids=["plane", "planwar"])
def test_a_search_that_is_stopped_at_any_point_has_a_true_bound(sheets):
    problem, least, statuses = read(sheets, gap=0), solved(sheets, method="mip", gap=0).objective, set()
    compiler.load(Clock.start(60))
    for readings in np.unique(np.geomspace(2, 1e5, 40).round()):
        found = dispatch.solve(problem, Countdown(readings)).found
        assert found.bound <= least * (1 + 1e-9)
        assert found.cost >= least * (1 - 1e-9)
        statuses.add(found.status)
    assert statuses == {"no-solution", "feasible", "optimal"}


@pytest.mark.parametrize("seed", range(300, 310))
def test_a_finished_solve_gives_the_same_plan_every_time(seed):
    sheets = medium_case(seed).sheets()
    first, second = (solved(sheets, time_limit=limit).as_json()["tables"] for limit in (60, 600))
    assert first == second


@pytest.mark.parametrize("seed", range(30))
def test_the_knapsack(seed):
    draw = np.random.default_rng(seed)
    rate, size, room = -draw.integers(1, 6, 20) * 1.0, draw.integers(1, 9, 20) * 1.0, float(draw.integers(0, 110))
    key, item = rate.copy(), np.arange(20)
    whole, spare = fill(key, item, 20, size, room)
    total = key[:whole] @ size[item[:whole]] + (key[whole] * spare if whole < 20 else 0)
    assert total == approx(linprog(rate * size, [size], [room], bounds=(0, 1)).fun)


@pytest.mark.parametrize("seed", range(60))
def test_the_choice_of_places(seed):
    draw = np.random.default_rng(seed)
    value, room = draw.integers(-4, 9, 8) * 1.0, draw.integers(0, 9, 8) * 1.0
    state = draw.choice([FREE] * 6 + [OPEN, CLOSED], 8).astype(np.int8)
    fewest, most, need = int(draw.integers(0, 4)), int(draw.integers(3, 9)), float(draw.integers(0, 22))
    options = [
        each
        for each in map(np.array, itertools.product([False, True], repeat=8))
        if (each == state)[state != FREE].all() and fewest <= each.sum() <= most and room @ each >= need
    ]
    chosen, flipped = np.zeros(8, dtype=bool), np.zeros(8)
    least = selection.choose(value, room, state, fewest, most, need, selection.Desk.of(8), chosen, flipped)
    assert least == approx(min((value @ each for each in options), default=math.inf))
    for place in np.flatnonzero(state == FREE) if options else ():
        others = [value @ each for each in options if each[place] != chosen[place]]
        assert flipped[place] <= min(others, default=math.inf) + 1e-9


def test_the_one_off_compilation_covers_every_kind_of_network():
    compiler.load(Clock.start(60))
    for sheets in plane(60, 20, number_of_sites=4), planwar(15, 8, 4, 2):
        assert solved(sheets).status == "optimal"
    assert [len(entry.signatures) for entry in (ascent.ascend, swaps.improve)] == [1, 1]
    assert all(len(each.signatures) <= 1 for each in vars(relaxation).values() if hasattr(each, "signatures"))


def in_a_new_python(code, **environment):
    return subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True, text=True, check=True)


def test_no_template_loads_the_compiler():
    code = f"""
import pathlib, sys, xl_facloc
templates = pathlib.Path({str(TEMPLATES)!r}).glob("*.xlsx")
print({{xl_facloc.solve(each).status for each in templates}}, "numba" in sys.modules)
"""
    assert in_a_new_python(code).stdout == "{'optimal'} False\n"


def test_where_it_may_not_compile_it_solves_without(tmp_path):
    code = """
from benchmarks.generated import plane
from tests.support import read, run
print(run(read(plane(150, 40, number_of_sites=3)), print, may_compile=False).status)
"""
    lines = in_a_new_python(code, NUMBA_CACHE_DIR=str(tmp_path), PYTHONPATH=str(TEMPLATES.parent)).stdout.splitlines()
    assert lines[-1] == "optimal"
    assert not list(tmp_path.rglob("*.nbc"))
    assert not any(compiler.ANNOUNCEMENT in line for line in lines)
