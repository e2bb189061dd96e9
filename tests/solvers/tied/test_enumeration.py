"""Periods and one plan for all against enumeration, with the rules mixed, by each route."""

from dataclasses import replace

import pytest
from pytest import approx

from tests.support import seeds
from tests.support.oracles.futures import random_futures
from xl_facloc.model.problem import Extras
from xl_facloc.solvers.clock import Clock
from xl_facloc.studies.inquiry import inquire


def close(value):
    return approx(value, abs=5e-3)  # a band ends a hair short of the next, by a slightly different hair in each


@pytest.fixture
def answer(request, seed):
    """Even seeds go to HiGHS, and odd ones to the search by prices."""
    if seed % 2:
        request.getfixturevalue("always_compiled")
    return lambda problem: inquire(problem, Clock.start(60))


def cost_of(verdict):
    return None if verdict.status == "infeasible" else verdict.cost


@pytest.mark.parametrize("seed", seeds(0, 6, 14))
def test_the_best_timeline_and_the_best_network_that_never_changes(seed, answer):
    futures = random_futures(seed, 1, 2 + seed % 4 // 2)
    outcome, findings = answer(futures.problem())
    courses = list(futures.courses())
    if not courses:
        assert (outcome.status, bool(outcome.reasons)) == ("infeasible", True)
        return
    best = min(cost for _, (cost,) in courses)
    assert (outcome.status, outcome.tied.cost, outcome.tied.bound) == ("optimal", close(best), close(best))
    steady = min((cost for course, (cost,) in courses if len({*course}) == 1), default=None)
    assert cost_of(findings.steady) == (None if steady is None else close(steady))


@pytest.mark.parametrize("seed", seeds(100, 4, 12))
def test_one_plan_by_expected_cost_and_by_regret(seed, answer):
    futures = random_futures(seed, *[(3, 0), (2, 2)][seed % 8 // 6])
    courses, own = list(futures.courses()), [futures.own_best(s) for s in range(len(futures.cases))]
    for aim in "expected cost", "regret":
        outcome, findings = answer(futures.problem(aim))
        assert [cost_of(each) for each in findings.scenarios] == [None if cost is None else close(cost) for cost in own]
        if not courses:
            assert (outcome.status, bool(outcome.reasons)) == ("infeasible", True)
            continue
        rated = [(max(c - z for c, z in zip(costs, own, strict=True)), futures.expected(costs)) for _, costs in courses]
        least = min(regret for regret, _ in rated)
        cost = min(cost for regret, cost in rated if aim == "expected cost" or regret <= least + 1e-5)
        value = least if aim == "regret" else cost
        found = outcome.status, outcome.tied.cost, outcome.tied.value, outcome.tied.bound
        assert found == ("optimal", close(cost), close(value), close(value))
        assert [each.total for each in outcome.course.timelines] in [close(costs) for _, costs in courses]


@pytest.mark.parametrize("seed", seeds(200, 2, 4))
def test_alternatives_and_the_case_for_each_site(seed, answer):
    futures = random_futures(3 * seed, 1, 2)
    for case in futures.cases[0]:
        for site in case.sites:
            site.status = None
    outcome, findings = answer(replace(futures.problem(), extras=Extras(alternatives=4, explain_sites=True)))
    by_sites = {}
    for course, (cost,) in futures.courses():
        key = tuple(sites for sites, _, _ in course)
        by_sites[key] = min(cost, by_sites.get(key, cost))
    assert [each.cost for each in findings.alternatives] == close(sorted(by_sites.values())[:4])
    assert len(findings.site_cases) == len(futures.cases[0][0].sites) * bool(by_sites)
    for case in findings.site_cases:
        used = any(step.is_open[case.site] for step in outcome.course.timelines[0].steps)
        others = [cost for key, cost in by_sites.items() if all((f"S{case.site}" in each) != used for each in key)]
        assert cost_of(case.reversed) == (close(min(others)) if others else None)
