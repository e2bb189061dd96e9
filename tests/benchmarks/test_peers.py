"""The peers' textbook model and the product are written apart, so each checks the other on every rule."""

import math
import time
from functools import cache

import numpy as np
import pytest
from pytest import approx

from benchmarks import instances
from benchmarks.peers.answers import Peer
from benchmarks.peers.solvers import CP_SAT, HIGHS, SCIP
from benchmarks.studies import BUSINESS, RULES, study
from tests.support import read
from xl_facloc.solvers.clock import Clock
from xl_facloc.studies.inquiry import inquire

POINTS = np.random.default_rng(0).uniform((35, -100), (43, -88), (40, 2))
SOLVERS = [HIGHS, pytest.param(SCIP, marks=pytest.mark.slow), pytest.param(CP_SAT, marks=pytest.mark.slow)]


def small(rule, budget=None):
    """Six sites have too little room as drawn, so every size of a site is made three times as great."""
    sheets = study(rule, customers=12, sites=6, seed=2, points=POINTS)
    for name in "Sites", "Facility types", "Storage":
        header, *rows = sheets.get(name, [[]])
        for column in (k for k, title in enumerate(header) if title == "Capacity" or title.endswith("throughput")):
            for row in rows:
                row[column] *= 3
    for sheet, column in ("Production", -2), ("Lane limits", -1):
        for row in sheets.get(sheet, [])[1:]:
            row[column] = row[column] and 3 * row[column]
    if budget is not None:
        sheets["Goals"][1][2] = budget
    settings = {"gap": 0, "service_distance": 180}
    if "service" in rule:  # CP-SAT moves whole units, so the level is made a whole number of them
        total = read(sheets).network.demand.sum()
        settings["service_level"] = math.ceil(0.85 * total) / total
    return read(sheets, **settings)


@cache
def products_answer(rule, budget=None):
    outcome, findings = inquire(small(rule, budget), Clock.start(math.inf))
    assert outcome.status == "optimal"
    if outcome.attainments:
        return [each.miss for each in outcome.attainments]
    if outcome.curve:
        return [point.best.costs.total if point.best else math.inf for point in outcome.curve]
    return [each.cost for each in findings.alternatives] or [outcome.found.cost]


@pytest.mark.parametrize("strong", [False, True], ids=["weak", "strong"])
@pytest.mark.parametrize("solver", SOLVERS, ids=lambda solver: solver.name)
@pytest.mark.parametrize(("rule", "budget"), [*((rule, None) for rule in RULES), ("goals", 1000)])
def test_a_peer_finds_the_products_optimum(rule, budget, solver, strong):
    pytest.importorskip(solver.module, reason="needs the benchmarks extra")
    steps, wanted = Peer(solver, strong).steps(small(rule, budget), time.perf_counter() + 600)
    assert [step.finished for step in steps] == [True] * wanted
    assert [step.value for step in steps] == approx(products_answer(rule, budget), rel=1e-6, abs=1e-5)


@pytest.mark.parametrize("strong", [False, True], ids=["weak", "strong"])
@pytest.mark.parametrize("rule", BUSINESS)
def test_highs_finds_the_products_optimum_with_a_businesss_rules(rule, strong):
    (step,), _ = Peer(HIGHS, strong).steps(small(rule), time.perf_counter() + 600)
    assert [step.value] == approx(products_answer(rule), rel=1e-6)


@pytest.mark.parametrize("rule", RULES[1:])
def test_each_rule_changes_the_answer(rule):
    assert products_answer(rule) != approx(products_answer(rule.rpartition("+")[0] or "plain"), rel=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("reader", "name"),
    [(instances.holmberg, "p1"), (instances.single_sourcing, "delmaire19"), (instances.pmedcap, "pmedcap01")],
)
def test_a_peer_brackets_the_published_value(data, reader, name):
    run = Peer(HIGHS, strong=True)(read(reader(data, name), gap=0.01), 600)
    assert run.finished
    assert 0.99 * run.value <= run.bound <= instances.reference(data, name) + 1e-6 <= run.value + 2e-6


def test_a_rule_that_the_model_lacks_is_refused():
    with pytest.raises(ValueError, match="maximum distance"):
        Peer(HIGHS, strong=True)(read(study("plain", 12, 6), maximum_distance=5000), 600)
