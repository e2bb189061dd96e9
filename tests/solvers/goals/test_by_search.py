"""Goals by the fast method, against enumeration and against the mixed-integer model."""

import random
from dataclasses import replace

import pytest
from pytest import approx

from benchmarks.studies import study
from tests.solvers.proofs import test_enumeration, test_scales
from tests.support import read, seeds
from tests.support.countdown import stopping
from tests.support.oracles.cases import random_case, with_rules
from xl_facloc.model.findings import Findings
from xl_facloc.report.build import build_report
from xl_facloc.solvers import best, dispatch
from xl_facloc.solvers.fast import remainder
from xl_facloc.solvers.goals import by_search

pytestmark = pytest.mark.usefixtures("always_compiled")


@pytest.mark.parametrize("seed", seeds(2000, 30, 50))
def test_goals_in_order_of_priority(seed):
    test_enumeration.test_goals_in_order_of_priority(seed)


@pytest.mark.parametrize("seed", seeds(21_000, 8, 40))
def test_goals_with_big_m_costs_kilograms_and_rupiah(seed):
    test_scales.test_goals(seed)


def with_goals(case, seed, size):
    """Three goals that the fast method can state, the greatest distance having a priority to itself."""
    draw = random.Random(seed)
    goals = [
        ["Fixed cost", "at most", size * draw.randint(10, 80)],
        ["Transport cost", "at most", size * draw.randint(0, 150)],
        ["Total cost", "at most", size * draw.randint(60, 200)],
        ["Number of sites", draw.choice(["at most", "at least", "exactly"]), draw.randint(1, 4)],
        ["Demand covered", "at least", draw.choice([0.7, 0.9, 1])],
    ]
    rows = [[*goal, 2 * draw.randint(1, 3), draw.choice([1, 0.5, 7])] for goal in draw.sample(goals, 3)]
    rows += [["Greatest distance", "at most", draw.randint(3, 9), draw.choice([1, 3, 7]), 1]][: seed % 2]
    case.settings.setdefault("Service distance", 4)
    return case.sheets() | {"Goals": [["Goal", "Direction", "Target", "Priority", "Weight"], *rows]}


@pytest.mark.parametrize("seed", seeds(100, 30, 60))
def test_goals_with_every_rule_mixed(seed, request):
    case = with_rules(random_case(seed, bands=0), seed)
    case.bands, case.products = [], dict.fromkeys(case.products, (1, 2))
    sheets = with_goals(case, seed, 1)
    exact = dispatch.solve(read(sheets, method="mip"), stopping(1e9))
    if exact.status != "infeasible":
        request.getfixturevalue("unaided")
    found = dispatch.solve(read(sheets), stopping(1e9))
    assert found.status == exact.status
    assert [each.value for each in found.shortfalls] == approx([each.value for each in exact.shortfalls], abs=1e-4)
    assert found.found.cost == approx(exact.found.cost, abs=1e-4)


def tied(seed):
    """Equal sites and demands, so that many choices cover as much as the best, and only transport tells them apart."""
    draw = random.Random(seed)
    customers = [[f"C{i}", 1, draw.uniform(0, 10), draw.uniform(0, 10)] for i in range(24)]
    sites = [[f"S{j}", 10, 9, draw.uniform(0, 10), draw.uniform(0, 10)] for j in range(14)]
    goals = [
        ["Fixed cost", "at most", 35, 1],
        ["Demand covered", "at least", 24, 2],
        ["Transport cost", "at most", 0, 3],
    ]
    return {
        "Settings": [["Setting", "Value"], ["Service distance", 2.5], ["Single sourcing", "yes" if seed % 2 else "no"]],
        "Customers": [["Customer", "Demand", "X", "Y"], *customers],
        "Sites": [["Site", "Fixed cost", "Capacity", "X", "Y"], *sites],
        "Goals": [["Goal", "Direction", "Target", "Priority"], *goals],
    }


def assert_as_the_mip(sheets, gap=0):
    exact, found = (dispatch.solve(read(sheets, method=each, gap=gap), stopping(1e9)) for each in ("mip", "best"))
    assert found.status == exact.status == "optimal"
    assert [each.value for each in found.shortfalls] == approx([each.value for each in exact.shortfalls], abs=1e-3)


@pytest.mark.usefixtures("unaided")
@pytest.mark.parametrize("seed", seeds(0, 12, 30))
def test_a_later_priority_chooses_among_all_that_tie_at_an_earlier_one(seed, monkeypatch):
    if seed % 3 == 0:
        monkeypatch.setattr(remainder, "_MOST_PARTS", 1)
    if seed % 4 == 0:
        monkeypatch.setattr(by_search, "_LEAST_TURN", 1)
        monkeypatch.setattr(by_search, "_TURN", 10**4)
    assert_as_the_mip(tied(seed))


@pytest.mark.usefixtures("unaided")
@pytest.mark.parametrize("seed", seeds(0, 6, 20))
def test_whole_customers_may_cover_less_than_split_ones(seed):
    sheets, draw = tied(2 * seed + 1), random.Random(seed)
    sheets["Customers"][1:] = [[name, draw.choice([2, 3.5, 5]), *point] for name, _, *point in sheets["Customers"][1:8]]
    sheets["Settings"][1][1], sheets["Goals"][1][2], sheets["Goals"][2][2] = 4, 45, 40
    assert_as_the_mip(sheets)


@pytest.mark.slow
@pytest.mark.usefixtures("unaided")
@pytest.mark.parametrize("rule", ["goals", "goals+minimum", "goals+types", "plants+goals"])
def test_the_goals_of_a_study(rule):
    assert_as_the_mip(study(rule, 40, 14, seed=2), gap=1e-9)


@pytest.fixture(scope="module")
def stopped():
    """A study with goals: its optimum by the mixed-integer model, and the fast method's outcome at many stops."""
    problem, whole = read(study("goals", 50, 16, seed=2), gap=0), stopping(1e9)
    exact = dispatch.solve(read(study("goals", 50, 16, seed=2), method="mip", gap=0), stopping(1e9))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(best, "LARGE", dict.fromkeys(best.LARGE, 0))
        dispatch.solve(problem, whole)
        looks = [whole.stop.taken * k // 12 for k in range(1, 12)]
        return problem, exact, [dispatch.solve(problem, stopping(each)) for each in looks]


@pytest.mark.slow
@pytest.mark.xdist_group("stopped goals")
def test_the_first_priority_that_is_not_proven_has_a_true_gap(stopped):
    problem, exact, outcomes = stopped
    unproven = [each for each in outcomes if each.unproven]
    assert unproven
    for outcome in unproven:
        first, report = outcome.unproven, build_report(problem, outcome, Findings())
        least = exact.shortfalls[first.priority - 1].value
        assert first.bound <= least * (1 + 1e-7) <= first.value * (1 + 2e-7)
        assert (report.status, report.bound, report.gap) == ("feasible", None, approx(1 - first.bound / first.value))
        assert report.proof.startswith(f"Not proven optimal at priority {first.priority}")


@pytest.mark.slow
@pytest.mark.xdist_group("stopped goals")
def test_a_stopped_solve_has_the_best_flows_for_its_sites(stopped):
    problem, _, outcomes = stopped
    for outcome in (each for each in outcomes if each.plan):
        pinned = problem.network.with_sites(outcome.plan.plan.open_sites)
        exact = dispatch.solve(replace(problem, network=pinned, method="mip"), stopping(1e9))
        assert outcome.found.cost == approx(exact.found.cost, rel=1e-6)
