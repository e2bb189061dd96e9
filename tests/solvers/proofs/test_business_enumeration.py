"""Shortage, profit, production, lane limits and tariffs against enumeration, mixed with the other rules."""

import pytest
from pytest import approx

from tests.support import read, seeds, solved
from tests.support.oracles.cases import choices, medium_case, optimum, random_case, with_business, with_rules
from xl_facloc.solvers.aim import Aim
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast import lane_lists, search
from xl_facloc.solvers.fast.coarse import coarse_plan
from xl_facloc.solvers.fast.prepare import can_be_prepared, prepare
from xl_facloc.solvers.rules.registry import stated


def close(value):
    """A band ends a hair short of the next, by a slightly different hair in each, and a shortage can be dear."""
    return approx(value, rel=2e-6, abs=1e-3)


def small(seed, parts=None):
    case = random_case(seed)
    return with_business(with_rules(case, seed) if seed % 2 else case, seed, parts)


def assert_optimum(case, expected, **settings):
    report = solved(case.sheets(), model="network" if case.plants else "fixed-charge", **settings)
    assert report.status == ("infeasible" if expected is None else "optimal")
    if expected is not None:
        assert (report.objective, report.bound) == (close(expected), close(expected))
        assert sum(report.tables["Costs"].column("Cost")) == close(expected)


def assert_fast_optimum(case, expected, request):
    """HiGHS may finish only where a rule is stated loosely, or where there is no plan to find."""
    request.getfixturevalue("always_compiled")
    if expected is not None and stated(read(case.sheets()).network).exact:
        request.getfixturevalue("unaided")
    assert_optimum(case, expected)


@pytest.mark.parametrize("seed", seeds(20_000, 24, 50))
def test_every_method_finds_the_optimum(seed, request):
    expected = optimum(case := small(seed))
    for method in "mip", "best":
        assert_optimum(case, expected, method=method)
    assert_fast_optimum(case, expected, request)


@pytest.mark.parametrize("seed", seeds(21_000, 4, 8))
def test_the_fast_method_equals_the_model_on_larger_networks(seed, request):
    case = with_business(medium_case(seed), seed)
    exact = solved(case.sheets(), method="mip", model="fixed-charge")
    assert exact.status in ("optimal", "infeasible")
    assert_fast_optimum(case, exact.objective, request)


@pytest.mark.parametrize("seed", seeds(22_000, 6, 12))
def test_lanes_that_are_left_out_are_priced(seed, request, monkeypatch):
    monkeypatch.setattr(lane_lists, "MOST_LANES", 1)
    case = small(seed, [["shortage", "production"], ["profit", "tariffs"], ["limits"]][seed % 3])
    assert_fast_optimum(case, optimum(case), request)


@pytest.mark.parametrize("seed", seeds(23_000, 4, 10))
def test_a_search_that_a_sketch_leads(seed, request, monkeypatch):
    for name, value in {"_MANY_LOTS": 0, "_GROUPS": 2, "_SKETCH_EFFORT": 10**6}.items():
        monkeypatch.setattr(search, name, value)
    assert_fast_optimum(case := small(seed), optimum(case), request)


@pytest.mark.parametrize("seed", seeds(24_000, 4, 10))
def test_every_point_of_the_curve(seed, request):
    if seed % 2:
        request.getfixturevalue("always_compiled")
    case = with_business(random_case(seed, types=0, bands=1), seed)
    options, report = list(choices(case)), solved(case.sheets(), model="cost-curve")
    assert report.status == ("optimal" if options else "infeasible")
    least = {n: min(c.total for c in options if len(c.sites) == n) for n in {len(c.sites) for c in options}}
    rows = report.tables["Curve"].records() if options else []
    assert {row["Sites"]: row["Total cost"] for row in rows if row["Status"] != "infeasible"} == close(least)


@pytest.mark.parametrize("seed", seeds(25_000, 4, 8))
@pytest.mark.parametrize("model", ["cost-curve", "fixed-charge", "network"])
def test_a_papers_procedure_claims_no_more_than_is_true(seed, model):
    case = with_business(random_case(seed, bands=1), seed)
    expected, report = optimum(case), solved(case.sheets(), model=model, method="paper")
    if expected is None or report.objective is None:
        assert report.status == "no-solution" or (report.status, expected) == ("infeasible", None)
    else:
        assert (-1e99 if report.bound is None else report.bound) - 1e-3 <= expected <= report.objective + 1e-3


@pytest.mark.parametrize("seed", seeds(26_000, 6, 12))
def test_the_least_emissions_and_then_the_least_cost(seed, request):
    if seed % 2:
        request.getfixturevalue("always_compiled")
    case = with_business(random_case(seed), seed, ["tariffs", ["production", "limits", "shortage"][seed % 3]])
    case.settings.pop("Maximum emissions", None)
    least = min((choice.emissions for choice in choices(case, cleanest=True)), default=None)
    target = 0 if seed % 4 < 2 else 1.2 * (least or 0)
    report = solved(case.sheets() | {"Goals": [["Goal", "Direction", "Target"], ["Emissions", "at most", target]]})
    assert report.status == ("infeasible" if least is None else "optimal")
    if least is not None:
        case.settings["Maximum emissions"] = max(least + 1e-8, target)
        assert report.tables["Goals"].column("Achieved")[0] <= case.settings["Maximum emissions"] + 1e-6
        assert report.objective == close(optimum(case))


@pytest.mark.parametrize("seed", seeds(27_000, 4, 10))
def test_todays_sites_are_priced_with_their_best_flows(seed):
    case = small(seed)
    options = list(choices(case))
    sites = next((choice.sites for choice in options if choice.sites), None)
    sheets = case.sheets()
    sheets["Sites"] = [[*row, row[0] in (sites or ["S0"]) if k else "Current"] for k, row in enumerate(sheets["Sites"])]
    report = solved(sheets, task="evaluate")
    if sites is None:
        assert report.status in ("infeasible", "no-solution")
    else:
        assert report.objective == close(min(choice.total for choice in options if choice.sites == sites))


@pytest.mark.parametrize("seed", seeds(28_000, 4, 8))
def test_a_plans_own_flows_are_priced_at_its_cost(seed):
    case = small(seed)
    sheets, best = case.sheets(), solved(case.sheets(), model="network")
    flows = [] if best.objective is None else best.tables["Flows"].records()
    if not flows:
        assert best.objective == optimum(case) or best.objective == close(optimum(case))
        return
    typed = {(site, None, None): None for site in best.tables["Sites"].column("Site")}
    for row in flows:
        lane = row["Site"], row["Customer"], row.get("Product")
        typed[lane] = typed.get(lane, 0) + row["Quantity"]
    sheets["Assignments"] = [["Site", "Customer", "Product", "Quantity"], *([*k, q] for k, q in typed.items())]
    report = solved(sheets, task="evaluate")
    assert (report.status, report.objective) == ("feasible", close(best.objective))


@pytest.mark.parametrize("seed", seeds(29_000, 4, 8))
def test_the_best_distinct_plans(seed, request):
    if seed % 2:
        request.getfixturevalue("always_compiled")
    case, least = with_business(random_case(seed, types=0), seed), {}
    for site in case.sites:
        site.most = 1
    paid = {plant.name for plant in case.plants if plant.fixed}
    for choice in choices(case):
        identity = choice.sites, frozenset(paid & set(choice.plants))
        least[identity] = min(choice.total, least.get(identity, choice.total))
    report = solved(case.sheets(), model="network", alternatives=4)
    assert (report.tables["Alternatives"].column("Total cost") if least else []) == close(sorted(least.values())[:4])


@pytest.mark.parametrize("seed", seeds(30_000, 4, 8))
def test_the_plan_that_needs_no_compiled_code_obeys_the_rules(seed):
    case = with_business(medium_case(seed), seed)
    network, exact = read(case.sheets()).network, solved(case.sheets(), method="mip", model="network", gap=0.5)
    clock = Clock.start(60)
    plan = coarse_plan(prepare(network, Aim(), clock), clock) if can_be_prepared(network) else None
    assert (plan is None) == (exact.status == "infeasible")
    assert plan is None or (plan.violations == () and plan.costs.total >= exact.bound - 1e-6)


@pytest.mark.parametrize("seed", seeds(31_000, 2, 6))
@pytest.mark.parametrize(("money", "goods"), [(1e-6, 1), (1e7, 1e-4), (1e3, 1e7)])
def test_the_answer_does_not_depend_on_the_units(seed, money, goods, request):
    case = with_business(random_case(seed, types=0, bands=0), seed)
    expected, rate = optimum(case), money / goods

    def times(factor, figure):
        return figure and figure * factor

    case.demand = {c: {p: q * goods for p, q in each.items()} for c, each in case.demand.items()}
    for name in "cost", "inbound", "shortage", "price":
        setattr(case, name, {key: cost * rate for key, cost in getattr(case, name).items()})
    for place in case.sites + case.plants:
        place.fixed, place.unit, place.minimum = place.fixed * money, place.unit * rate, place.minimum * goods
        place.capacity = times(goods, place.capacity)
    case.production = {key: (times(goods, most), unit * rate) for key, (most, unit) in case.production.items()}
    case.limits = [(*lane, times(goods, least), times(goods, most)) for *lane, least, most in case.limits]
    case.tariffs = [(leg, mode, each * rate, *rest) for leg, mode, each, *rest in case.tariffs]
    case.settings |= {key: value * goods for key, value in case.settings.items() if key == "Maximum emissions"}
    for compiled in False, True:
        if compiled:
            request.getfixturevalue("always_compiled")
        report = solved(case.sheets(), model="network")
        assert report.status == ("infeasible" if expected is None else "optimal")
        assert expected is None or report.objective / money == close(expected)
