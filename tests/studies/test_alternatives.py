"""Runners-up and the case for each site, against the thesis and enumeration."""

import copy

import pytest
from pytest import approx

from tests.end_to_end.test_papers import NINE_CASES
from tests.support import example, read, seeds, solved
from tests.support.oracles.cases import choices, medium_case, optimum, random_case
from xl_facloc.solvers.clock import Clock
from xl_facloc.studies.inquiry import inquire


@pytest.mark.parametrize("method", ["best", "mip", "paper"])
def test_the_nine_cases_of_appendix_b(method):
    report = solved(example("appendix-b-grouped"), alternatives=12, method=method)
    table = report.tables["Alternatives"]
    assert table.column("Total cost") == approx(list(NINE_CASES.values()))
    assert table.column("Above the best")[:2] == approx([0, 134.05])
    assert table.column("Facilities")[:2] == ["1 at A, 1 at B, 1 at C", "2 at A, 1 at C"]
    assert set(table.column("Status")) == {"optimal"}
    assert "Alternatives lists every plan that there is: 9." in report.notes


@pytest.mark.parametrize("seed", seeds(10_000, 20, 40))
def test_the_best_distinct_plans_in_order(seed):
    case, least = random_case(seed), {}
    paid = {plant.name for plant in case.plants if plant.fixed}
    for choice in choices(case):
        identity = choice.sites, choice.built, frozenset(paid & set(choice.plants))
        least[identity] = min(least.get(identity, choice.total), choice.total)
    for method in ("best", "mip") if least else ():
        table = solved(case.sheets(), alternatives=6, method=method, model="fixed-charge").tables["Alternatives"]
        assert table.column("Total cost") == approx(sorted(least.values())[:6], abs=1e-3)


@pytest.mark.parametrize("seed", range(500, 506))
def test_partition_and_exclusion_agree_on_larger_networks(seed):
    case = medium_case(seed, extras=False)
    for plant in case.plants:
        plant.fixed = 0
    one, other = (
        solved(case.sheets(), alternatives=5, method=each).tables.get("Alternatives") for each in ("best", "mip")
    )
    assert (one and one.column("Total cost")) == (other and approx(other.column("Total cost")))


def test_under_goals_the_runners_up_go_by_priority():
    sheets = example("appendix-b-grouped") | {
        "Goals": [["Goal", "Direction", "Target"], ["Fixed cost", "at least", 22_000]]
    }
    costs = solved(sheets, model="goals", alternatives=4).tables["Alternatives"].column("Total cost")
    assert costs == approx(
        [22656.515, 27937.515, 22440.095, 23012.690]
    )  # fixed costs of 22,104, 27,385, 21,861 and 21,610


@pytest.mark.parametrize("seed", seeds(11_000, 13, 27))
def test_each_site_decided_the_other_way(seed):
    case = random_case(seed)
    report = solved(case.sheets(), explain_sites="yes", model="fixed-charge")
    for row in report.tables["Why this site"].records() if report.tables else ():
        other = copy.deepcopy(case)
        site = next(each for each in other.sites if each.name == row["Site"])
        site.status = "closed" if site.name in report.open_sites else "open"
        least = optimum(other)
        assert row["Extra cost"] == (None if least is None else approx(least - optimum(case), abs=1e-3))
        if row.get("Worth of capacity") is not None and not case.types and site.most == 1:
            for each in other.sites:
                each.status = "open" if each.name in report.open_sites else "closed"
            site.capacity += 1
            assert row["Worth of capacity"] == approx(report.objective - optimum(other), abs=1e-3)
    assert bool(report.tables) == (optimum(case) is not None)


def test_the_worth_of_capacity_in_appendix_b():
    """A unit more at B takes a unit of Mill 4 from C, at 25 for 32. One more at A takes it at 29."""
    rows = solved(example("appendix-b"), explain_sites="yes").tables["Why this site"].records()
    assert {row["Site"]: row["Worth of capacity"] for row in rows[:3]} == {"A1": 3, "B1": 7, "C1": None}
    assert [row["Extra cost"] for row in rows] == approx([0, 0, 498.686, 0, 0], abs=1e-3)


def test_the_case_for_each_site_keeps_no_flows():
    """There is one for every candidate, and no map shows them. The alternatives are mapped."""
    _, findings = inquire(read(example("appendix-b"), explain_sites="yes", alternatives=2), Clock.start(60))
    assert [case.reversed.sketch for case in findings.site_cases] == [None] * 5
    assert [each.sketch.operations.total_cost for each in findings.alternatives] == approx([17165.158] * 2)
