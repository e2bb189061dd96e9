"""A rule has one home: a class and a line in the registry are all that the model and the explanations need."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from tests.support import ROOT, read
from tests.support.oracles.cases import random_case, with_business
from xl_facloc.pipeline import run
from xl_facloc.solvers.aim import Measure
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.explain.obstacles import obstacles
from xl_facloc.solvers.mip import highs
from xl_facloc.solvers.mip.formulation import Formulation
from xl_facloc.solvers.mip.programme import weighted
from xl_facloc.solvers.rules.base import Cause, Move, Rule
from xl_facloc.solvers.rules.registry import RULES, in_force, without


class NoiseCap(Rule):
    """The open sites make no more than 10 of noise."""

    MOST = 10

    def noise(self):
        return self.network.sites.attributes["Noise"]

    def in_force(self):
        return "Noise" in self.network.sites.attributes

    def overall(self, model):
        model.programme.require(weighted(self.noise(), model.site_open) <= self.MOST, "noise")

    def obstacles(self):
        if self.in_force() and self.noise().min() > self.MOST:
            yield Cause.FEW_CANDIDATES, "Every site is too noisy."

    def lifted(self):
        return replace(self.network, sites=replace(self.network.sites, attributes={}))

    def overruns(self, model):
        yield weighted(self.noise(), model.site_open) - self.MOST

    def moves(self, plan):
        if (noise := self.noise() @ plan.plan.open_sites) > self.MOST:
            yield Move("Noise cap", None, self.MOST, noise)


@pytest.fixture
def register():
    """Rules go in first, and are taken out again after the test."""
    before = list(RULES)
    yield lambda kind: RULES.insert(0, kind)
    RULES[:] = before


def noisy(*noise, capacity=None, costs=(("a", 1, 9, 2), ("b", 9, 1, 2)), **settings):
    """Two customers of 6, each with a site of its own at a unit cost of 1. A third site serves either at 2."""
    sheets = {
        "Customers": [["Customer", "Demand"], ["a", 6], ["b", 6]],
        "Sites": [["Site", "Capacity"], *([name, capacity] for name in "XYZ")],
        "Costs": [["Customer", *"XYZ"], *map(list, costs)],
    }
    problem = read(sheets, method="mip", **settings)
    sites = replace(problem.network.sites, attributes={"Noise": np.array(noise, dtype=float)})
    return replace(problem, network=replace(problem.network, sites=sites))


def test_a_new_rule_is_obeyed_once_it_is_registered(register):
    assert run(noisy(6, 7, 8)).objective == approx(12)
    register(NoiseCap)
    assert run(noisy(6, 7, 8)).objective == approx(24)
    assert run(noisy(6, 7, 4)).objective == approx(18)


@pytest.mark.usefixtures("always_compiled")
def test_a_new_rule_that_is_not_stated_to_the_fast_method_is_obeyed_all_the_same(register):
    register(NoiseCap)
    report = run(replace(noisy(6, 7, 8), method="best"))
    assert (report.status, report.objective) == ("optimal", approx(24))


@pytest.mark.usefixtures("unaided")
def test_the_fast_method_alone_proves_a_new_rule_that_is_stated_to_it(register):
    class Stated(NoiseCap):
        def stated(self, terms):
            return replace(terms, held=(*terms.held, Measure(per_site=self.noise(), constant=-self.MOST)))

    register(Stated)
    report = run(replace(noisy(6, 7, 8), method="best"))
    assert (report.status, report.objective) == ("optimal", approx(24))


def test_a_new_rule_is_named_among_the_remedies(register):
    register(NoiseCap)
    report = run(noisy(6, 7, 8, capacity=9))
    assert report.status == "infeasible"
    assert report.notes[0] == "The limits conflict. For a plan to exist, raise Noise cap from 10 to 13."
    assert report.notes[1].startswith("Or else raise the total capacity of ")
    assert report.notes[1].endswith(" from 9 to 12.")


def test_a_new_rule_is_moved_with_others_where_none_would_do_alone(register):
    register(NoiseCap)
    problem = noisy(6, 7, 8, costs=[("a", 1, None, None), ("b", None, 1, 2)], maximum_sites=1)
    assert run(problem).notes[0] == (
        "The limits conflict. For a plan to exist, raise Noise cap from 10 to 13 and raise Maximum sites from 1 to 2."
    )


def test_a_new_rules_obstacle_takes_its_place_among_the_others(register):
    register(NoiseCap)
    first, second = obstacles(noisy(11, 12, 13, capacity=3).network)
    assert first == "Every site is too noisy."
    assert second.startswith("Demand needs a capacity of 12")


def test_a_new_rule_can_add_a_way_to_meet_demand(register):
    class BuyingIn(Rule):
        def at_lot(self, model, lot):
            lot.shares.append(model.programme.variable(f"bought {lot.name}", 1))
            model.operating.append(5 * float(self.network.demand[lot.customer, lot.product]) * lot.shares[-1])

    register(BuyingIn)
    model = Formulation(noisy(0, 0, 0, capacity=3).network, Clock.start(60))
    solution = highs.minimise(model.programme.matrix(model.total_cost), Clock.start(60), 0)
    assert solution.objective == approx(3 * 1 + 3 * 1 + 3 * 2 + 3 * 5)


def test_lifting_a_limit_ends_it_and_leaves_the_other_rules_in_force():
    lifted = set()
    for seed in range(60):
        case = with_business(random_case(seed, types=0), seed)
        case.settings |= {"Service distance": 5, "Service level": 0.5}
        network = read(case.sheets()).network
        kinds = {type(rule) for rule in in_force(network)}
        for kind in (kind for kind in kinds if kind.lifted is not Rule.lifted):
            after = {type(rule) for rule in in_force(without(network, [kind]))}
            assert kinds - after == {kind}, seed
            lifted.add(kind)
    assert lifted == {kind for kind in RULES if kind.lifted is not Rule.lifted}


def test_the_rules_load_neither_a_compiler_nor_a_solver():
    code = "import sys, xl_facloc.solvers.rules.registry; print({'numba', 'pulp', 'highspy'} & set(sys.modules))"
    loaded = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, check=True)
    assert loaded.stdout.strip() == "set()"
