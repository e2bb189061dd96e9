"""The search by prices beside the stacked model, on cases too large to enumerate; and stopped along the way."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from tests.support import seeds
from tests.support.countdown import stopping
from tests.support.oracles.cases import medium_case, with_business, with_rules
from tests.support.oracles.futures import futures_of
from xl_facloc.solvers import dispatch
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.compiling import compiler
from xl_facloc.solvers.tied import stack
from xl_facloc.studies.inquiry import inquire


def medium(seed):
    case = medium_case(seed)
    case = with_rules(case, seed) if seed % 4 == 1 else with_business(case, seed) if seed % 4 == 2 else case
    shape, aim = [((1, 3), None), ((3, 0), "expected cost"), ((2, 2), "regret")][seed % 3]
    return futures_of(case, seed, *shape).problem(aim)


def solve(problem, **changes):
    return dispatch.solve(replace(problem, **changes), Clock.start(60)).tied


@pytest.fixture
def no_stack(always_compiled, monkeypatch):
    monkeypatch.setattr(stack, "MOST_LANES", 0)


@pytest.mark.parametrize("seed", seeds(0, 0, 5))
def test_the_search_alone_brackets_the_optimum(seed, no_stack):
    problem = medium(seed)
    exact, found = solve(problem, method="mip"), solve(problem)
    slack = 1e-6 * exact.gross
    assert found.bound <= exact.value + slack
    assert exact.value - slack <= found.value <= exact.value + 0.01 * exact.gross


@pytest.fixture(scope="module")
def timeline():
    problem = medium(0)
    return problem, solve(problem, method="mip").cost


def test_wherever_it_is_stopped_the_bound_holds(timeline, no_stack):
    problem, least = timeline

    def stopped(looks):
        clock = stopping(looks)
        return inquire(problem, clock)[0], clock.stop.taken

    whole, looks = stopped(np.inf)
    assert (whole.status, whole.tied.cost) == ("optimal", approx(least))
    early = [stopped(count)[0] for count in np.geomspace(1, 0.9 * looks, 8).round()]
    assert all(each.tied.bound <= least + 1e-6 * abs(least) <= each.tied.cost + 2e-6 * abs(least) for each in early)
    assert {"no-solution", "feasible"} <= {each.status for each in early}
    assert all(each.notes[0] == "The solve was interrupted." for each in early if each.status != "optimal")


@pytest.mark.parametrize("is_compiling", [False, True])
def test_without_the_fast_method_it_still_comes_to_the_optimum(timeline, is_compiling, always_compiled, monkeypatch):
    (problem, least), messages = timeline, []
    monkeypatch.setattr(compiler, "ready", lambda: False)
    monkeypatch.setattr(compiler, "is_compiling", lambda: is_compiling)
    found = dispatch.solve(problem, Clock.start(60, messages.append)).tied
    assert (found.status, found.cost) == ("optimal", approx(least))
    assert any(compiler.ANNOUNCEMENT in message for message in messages) == is_compiling
    assert any(message.startswith("Solving: best ") for message in messages)
