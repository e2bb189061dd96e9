"""Each location model against enumeration, on small random networks with their options mixed."""

import dataclasses
import math
import random

import pytest
from pytest import approx

from tests.support import seeds, solved
from tests.support.oracles.cases import choices, optimum, random_case


def close(value):
    return approx(value, abs=1e-3)  # a band ends a hair short of the next, by a slightly different hair in each


@pytest.mark.parametrize("seed", seeds(0, 50, 100))
def test_the_optimum_of_any_network(seed):
    case = random_case(seed)
    best = optimum(case)
    for method in "best", "mip":
        report = solved(case.sheets(), model="network" if case.plants else "fixed-charge", method=method)
        if best is None:
            assert report.status == "infeasible"
        else:
            assert (report.status, report.objective, report.bound) == ("optimal", close(best), close(best))
            assert sum(report.tables["Costs"].column("Cost")) == approx(report.objective)


@pytest.mark.parametrize("seed", seeds(1000, 16, 34))
def test_every_point_of_the_curve(seed):
    case = random_case(seed, types=0, bands=1 + seed % 2)
    best, report = optimum(case), solved(case.sheets(), model="cost-curve")
    if best is None:
        assert report.status == "infeasible"
        return
    assert (report.status, report.objective) == ("optimal", close(best))
    options = list(choices(case if len(case.bands) == 1 else dataclasses.replace(case, bands=[])))
    for row in report.tables["Curve"].records():
        expected = min((choice.total for choice in options if len(choice.sites) == row["Sites"]), default=None)
        assert row["Status"] == ("infeasible" if expected is None else "optimal")
        if expected is not None and len(case.bands) == 1:
            assert row["Total cost"] == close(expected)
    assert {len(choice.sites) for choice in options} <= set(report.tables["Curve"].column("Sites"))


@pytest.mark.parametrize("seed", seeds(1100, 10, 20))
def test_with_several_bands_a_point_has_the_least_transport_cost(seed):
    case = random_case(seed, plants=0, types=0, bands=2)
    for site in case.sites:
        site.fixed = site.unit = 0
    options, report = list(choices(dataclasses.replace(case, bands=[]))), solved(case.sheets(), model="cost-curve")
    least = {n: min(c.transport for c in options if len(c.sites) == n) for n in {len(c.sites) for c in options}}
    rows = report.tables["Curve"].records() if options else []
    assert {row["Sites"]: row["Transport cost"] for row in rows if row["Status"] == "optimal"} == approx(least)


@pytest.mark.parametrize("seed", seeds(1200, 13, 27))
def test_a_dropped_plan_is_a_real_plan_and_never_called_optimal(seed):
    case = random_case(seed, types=0, bands=1)
    options, report = list(choices(case)), solved(case.sheets(), model="cost-curve", method="paper")
    assert report.status in (("feasible", "no-solution") if options else ("infeasible", "no-solution"))
    for row in report.tables["Curve"].records() if report.status == "feasible" else ():
        if row["Total cost"] is not None:
            same_sites = [choice.total for choice in options if ", ".join(choice.sites) == row["Open sites"]]
            assert row["Total cost"] == close(min(same_sites))


@pytest.mark.parametrize("seed", seeds(2000, 26, 54))
def test_goals_in_order_of_priority(seed):
    """With no unit costs, the cheapest flows of a choice are the best for every goal, so choices can be compared."""
    draw, case = random.Random(seed), random_case(seed, types=0, bands=0)
    for place in case.sites + case.plants:
        place.unit = 0
    quality = {site.name: site.quality for site in case.sites}
    measures = {
        "Fixed cost": lambda choice: choice.fixed,
        "Transport cost": lambda choice: choice.transport,
        "Total cost": lambda choice: choice.total,
        "Number of sites": lambda choice: len(choice.sites),
        "Quality": lambda choice: sum(map(quality.get, choice.sites)),
    }
    either = ["at most", "at least", "exactly"]
    goals = [
        ["Fixed cost", draw.choice(either), draw.randint(10, 80)],
        ["Transport cost", "at most", draw.randint(30, 150)],
        ["Total cost", "at most", draw.randint(60, 200)],
        ["Number of sites", draw.choice(either), draw.randint(1, 3)],
        ["Quality", draw.choice(either), draw.randint(4, 20)],
    ]
    goals = [[*goal, draw.randint(1, 3), draw.choice([1, 1, 0.5, 7])] for goal in draw.sample(goals, 4)]

    def shortfalls(achieved):
        levels = [0, 0, 0]
        for name, direction, target, priority, weight in goals:
            over = achieved[name] - target
            levels[priority - 1] += weight * {"at most": max(over, 0), "at least": max(-over, 0)}.get(
                direction, abs(over)
            )
        return [round(level, 6) for level in levels]

    ranked = [(shortfalls({name: f(choice) for name, f in measures.items()}), choice.total) for choice in choices(case)]
    report = solved(case.sheets() | {"Goals": [["Goal", "Direction", "Target", "Priority", "Weight"], *goals]})
    if not ranked:
        assert report.status == "infeasible"
        return
    levels, cost = min(ranked)
    achieved = {row["Goal"]: row["Achieved"] for row in report.tables["Goals"].records()}
    assert (report.status, shortfalls(achieved), report.objective) == ("optimal", close(levels), close(cost))


@pytest.mark.parametrize("seed", seeds(3000, 10, 20))
@pytest.mark.parametrize(("money", "goods"), [(1e-6, 1), (1e7, 1), (1, 1e-4), (1e3, 1e7)])
def test_the_answer_does_not_depend_on_the_units(seed, money, goods):
    case = random_case(seed, types=0, bands=0)
    expected, rate = optimum(case), money / goods
    case.demand = {c: {p: q * goods for p, q in each.items()} for c, each in case.demand.items()}
    case.cost, case.inbound = ({key: cost * rate for key, cost in lanes.items()} for lanes in (case.cost, case.inbound))
    for place in case.sites + case.plants:
        place.fixed, place.unit, place.minimum = place.fixed * money, place.unit * rate, place.minimum * goods
        place.capacity = place.capacity and place.capacity * goods
    report = solved(case.sheets())
    assert report.status == ("infeasible" if expected is None else "optimal")
    assert expected is None or math.isclose(report.objective / money, expected, abs_tol=1e-5)
