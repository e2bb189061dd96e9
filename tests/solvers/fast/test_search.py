"""The fast method against enumeration and against the mixed-integer model. Here it takes networks of any size."""

import threading

import numpy as np
import pytest
from pytest import approx

from benchmarks import instances
from benchmarks.generated import plane, planwar
from benchmarks.studies import study
from tests.solvers.proofs.test_scales import assert_least_cost
from tests.support import read, seeds, solved
from tests.support.countdown import assert_true, stops
from tests.support.oracles.cases import choices, medium_case, optimum, random_case, with_rules
from xl_facloc.solvers import dispatch
from xl_facloc.solvers.aim import Aim
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast import crew, lane_lists, search
from xl_facloc.solvers.fast.kernels import ascent, swaps, tabu
from xl_facloc.solvers.fast.kernels.work import Work
from xl_facloc.solvers.fast.plans import Plans
from xl_facloc.solvers.fast.polishing import start_afresh
from xl_facloc.solvers.fast.prepare import prepare
from xl_facloc.solvers.fast.trials import SECOND, Trials
from xl_facloc.solvers.rules import facilities, mixes
from xl_facloc.solvers.rules.registry import stated

pytestmark = pytest.mark.usefixtures("always_compiled")


def assert_solves(case, expected, request, **settings):
    """HiGHS may finish only where a rule is stated loosely, or where there is no plan to find."""
    network = read(case.sheets()).network
    if expected is not None and stated(network).exact:
        request.getfixturevalue("unaided")
    report = solved(case.sheets(), model="network" if case.plants else "fixed-charge", **settings)
    assert report.status == ("infeasible" if expected is None else "optimal")
    assert expected is None or (report.objective, report.bound) == approx((expected, expected), rel=1e-9, abs=1e-3)


@pytest.mark.parametrize("seed", seeds(4000, 30, 120))
def test_small_networks_of_every_kind(seed, request):
    assert_solves(case := random_case(seed), optimum(case), request)


@pytest.mark.parametrize("seed", seeds(5000, 60, 90))
def test_small_networks_with_every_rule_mixed(seed, request):
    assert_solves(case := with_rules(random_case(seed), seed), optimum(case), request)


@pytest.mark.parametrize("seed", seeds(6000, 20, 60))
def test_big_m_costs_kilograms_and_rupiah(seed):
    assert_least_cost(seed, {"method": "best"})


@pytest.mark.parametrize("seed", seeds(0, 20, 80))
def test_best_equals_mip_and_no_bound_is_above_the_optimum(seed):
    sheets = medium_case(seed).sheets()
    exact, report = solved(sheets, method="mip"), solved(sheets)
    assert report.status == exact.status
    if exact.status == "infeasible":
        return
    assert report.objective == approx(exact.objective, abs=1e-6)
    rough = solved(sheets, gap=0.05)
    assert rough.bound - 1e-6 <= exact.objective <= rough.objective + 1e-6


@pytest.mark.parametrize("seed", seeds(0, 4, 16))
def test_best_equals_mip_with_every_rule_mixed(seed, request):
    case = with_rules(medium_case(seed), seed)
    exact = solved(case.sheets(), method="mip", model="fixed-charge")
    assert exact.status in ("optimal", "infeasible")
    assert_solves(case, exact.objective, request)


@pytest.mark.parametrize("seed", range(7000, 7020))
def test_a_rule_with_too_many_builds_is_stated_loosely(seed, request, monkeypatch):
    for module in facilities, mixes:
        monkeypatch.setattr(module, "MOST_OPTIONS", 1)
    case = random_case(seed, types=2 * (seed % 2), bands=0)
    load = sum(q * case.products[p][0] for each in case.demand.values() for p, q in each.items())
    for site in case.sites:
        site.most, site.capacity = 2, None if case.types else load / 3
    assert_solves(case, optimum(case), request)


@pytest.mark.parametrize("seed", seeds(8000, 20, 40))
def test_lanes_that_are_left_out_are_priced(seed, request, monkeypatch):
    monkeypatch.setattr(lane_lists, "MOST_LANES", 1)
    assert_solves(case := with_rules(random_case(seed), seed), optimum(case), request)


@pytest.mark.parametrize("seed", seeds(9000, 15, 30))
def test_a_search_that_a_sketch_leads(seed, request, monkeypatch):
    monkeypatch.setattr(search, "_MANY_LOTS", 0)
    monkeypatch.setattr(search, "_GROUPS", 2)
    monkeypatch.setattr(search, "_SKETCH_EFFORT", 10**6)
    assert_solves(case := with_rules(random_case(seed), seed), optimum(case), request)


@pytest.mark.parametrize("seed", seeds(10_000, 25, 35))
def test_the_best_distinct_plans_from_one_search(seed):
    case, least = random_case(seed), {}
    case.settings["Single sourcing"] = "no"
    for site in case.sites:
        site.most = 1
    paid = {plant.name for plant in case.plants if plant.fixed}
    for choice in choices(case):
        identity = choice.sites, choice.built, frozenset(paid & set(choice.plants))
        least[identity] = min(least.get(identity, choice.total), choice.total)
    table = solved(case.sheets(), alternatives=6, model="fixed-charge").tables.get("Alternatives")
    assert (table.column("Total cost") if table else []) == approx(sorted(least.values())[:6], abs=1e-3)
    assert not table or set(table.column("Status")) == {"optimal"}


def test_a_fresh_start_rules_out_no_runner_up():
    """Its own best plan is no bar to a choice that ranks second."""
    instance, clock = prepare(read(study("plain", 100, 20)).network, Aim(), Clock.start(600)), Clock.start(600)
    (first := search.Search(instance, 0)).advance(clock, 0)
    trials = Trials(Plans(instance, 0, wanted=50), Work.of(instance.arrays), clock)
    start_afresh(trials, first._root, instance.decisions, 1, 1e9)
    priced = [trial for trial in trials.plans.trials.values() if trial.bound < instance.dearest]
    assert len(trials.plans.kept) == len(priced) > 1


@pytest.mark.parametrize("seed", seeds(200, 6, 9))
def test_every_point_of_a_warm_started_curve(seed):
    sheets = medium_case(seed, extras=False).sheets() | {"Storage": [["From throughput", "Fixed cost"], [0, 25]]}
    exact, report = solved(sheets, method="mip"), solved(sheets)
    assert report.status == exact.status
    if exact.status != "infeasible":
        assert report.tables["Curve"].column("Total cost") == approx(exact.tables["Curve"].column("Total cost"))


SMALL_STUDIES = {
    "plane": lambda: plane(120, 40, fixed=9e4, seed=3),
    "planwar": lambda: planwar(15, 8, 4, 2),
    "sizes": lambda: study("types+minimum", 40, 12, seed=2),
    "bands": lambda: study("bands", 40, 14),
    "whole": lambda: with_rules(medium_case(31, extras=False), 3).sheets(),
}


@pytest.mark.parametrize("name", SMALL_STUDIES)
def test_a_search_that_is_stopped_at_any_point_has_a_true_bound(name):
    sheets = SMALL_STUDIES[name]()
    problem, least = read(sheets, gap=0, model="fixed-charge"), solved(sheets, method="mip", gap=0).objective
    assert_true(stops(lambda clock: dispatch.solve(problem, clock).found, 15), least)


@pytest.mark.parametrize(("rule", "led"), [("minimum", False), ("types+single", True), ("plants", False)])
def test_a_finished_solve_gives_the_same_plan_on_one_core_as_on_two(rule, led, monkeypatch):
    if led:
        monkeypatch.setattr(search, "_MANY_LOTS", 0)
        monkeypatch.setattr(search, "_SKETCH_EFFORT", 10**6)
    instance, ends, threads = (
        prepare(read(study(rule, 150, 25)).network, Aim(), clock := Clock.start(600)),
        set(),
        set(),
    )
    run = search.Search._run
    monkeypatch.setattr(search.Search, "_run", lambda *given: threads.add(threading.get_ident()) or run(*given))
    for spare in 1, 0, 1:
        monkeypatch.setattr(crew, "_spare_cores", threading.Semaphore(spare))
        (whole := search.Search(instance, 0.002)).advance(clock)
        flows = whole.plans.best.evaluation.plan.outbound
        ends.add((whole.effort, whole.bound, flows.origin.tobytes(), flows.quantity.tobytes()))
    assert len(ends) == 1
    assert len(threads) > 2


@pytest.mark.parametrize("seed", range(300, 305))
def test_a_finished_solve_does_not_depend_on_its_time_limit(seed):
    sheets = medium_case(seed).sheets()
    first, second = (solved(sheets, time_limit=limit).as_json()["tables"] for limit in (60, 600))
    assert first == second


@pytest.mark.parametrize(
    ("reader", "name"),
    [
        *((instances.holmberg, name) for name in ("p1", "p25", "p56", "p67")),
        *((instances.pmedcap, name) for name in ("pmedcap01", "pmedcap07", "pmedcap10")),
        (instances.single_sourcing, "delmaire41"),
        pytest.param(instances.holmberg, "p30", marks=pytest.mark.slow),
        pytest.param(instances.single_sourcing, "delmaire7", marks=pytest.mark.slow),
    ],
)
def test_published_optima_with_single_sourcing(data, unaided, reader, name):
    report = solved(reader(data, name), gap=0)
    assert (report.status, report.objective) == ("optimal", approx(instances.reference(data, name)))


def test_the_one_off_compilation_covers_every_kind_of_network():
    for sheets in plane(60, 20, number_of_sites=4), planwar(15, 8, 4, 2), study("plants+single+bands+service", 200, 60):
        assert solved(sheets, gap=0.05).objective
    entries = ascent.ascend, swaps.improve, swaps.lower_to_cheapest, tabu.search
    assert [len(entry.signatures) for entry in entries] == [1] * 4


def test_minimum_throughputs_beside_a_service_level_soon_have_a_plan():
    """Sites must take far customers to reach their floors, which only a price below a lot's cheapest lane shows."""
    clock = Clock.start(600)
    hunt = search.Search(prepare(read(study("service+minimum", 1000, 60)).network, Aim(), clock), 0.05)
    hunt.advance(clock, 2 * SECOND)
    assert hunt.is_within(0.05)


def bulky(rule, customers, sites):
    """A site reaches the cheap band, or its minimum, only if it takes enough of the dense product."""
    sheets = study("plain", customers, sites)
    total = sum(row[1] for row in sheets["Customers"][1:])
    customers = ([name, 0.3 * demand, 0.7 * demand, *point] for name, demand, *point in sheets["Customers"][1:])
    sheets["Customers"] = [["Customer", "Dense", "Bulky", "X", "Y"], *customers]
    sheets["Products"] = [["Product", "Space"], ["Dense", 0.5], ["Bulky", 3]]
    room, floor = 8 * total / sites, 4 * total / sites
    rows = [[name, fixed, room, *point, 0] for name, fixed, _, *point in sheets["Sites"][1:]]
    if rule == "bands":
        sheets["Storage"] = [["From throughput", "Fixed cost", "Unit cost"], [0, 0, 12], [floor, 0, 6]]
    for row in rows[::2] if rule == "minimum" else ():
        row[1], row[-1] = 0.3 * row[1], floor
    return sheets | {"Sites": [["Site", "Fixed cost", "Capacity", "X", "Y", "Minimum throughput"], *rows]}


@pytest.mark.parametrize("rule", ["bands", "minimum"])
def test_a_floor_that_only_the_denser_product_can_reach(rule, unaided):
    small = bulky(rule, 12, 6)
    exact, report = (solved(small, method=each, model="fixed-charge", gap=1e-7) for each in ("mip", "best"))
    assert (report.status, report.objective) == ("optimal", approx(exact.objective))
    clock = Clock.start(600)
    hunt = search.Search(prepare(read(bulky(rule, 200, 30), model="fixed-charge").network, Aim(), clock), 0.1)
    hunt.advance(clock, SECOND)
    assert hunt.is_within(0.1)


@pytest.mark.parametrize("seed", seeds(0, 8, 20))
def test_a_service_level_of_all_demand_is_a_maximum_distance(seed, unaided):
    """Its limit, less what each lot covers at best, is zero but for rounding either way."""
    draw = np.random.default_rng(seed)
    sheets = {
        "Customers": [["Customer", "A", "B", "X", "Y"], *([f"C{i}", *draw.uniform(2, 30, 4)] for i in range(14))],
        "Products": [["Product"], ["A"], ["B"]],
        "Sites": [
            ["Site", "Fixed cost", "Capacity", "X", "Y"],
            *([f"S{j}", 90, 130, *draw.uniform(2, 30, 2)] for j in range(8)),
        ],
    }
    exact = solved(sheets, method="mip", single_sourcing="yes", maximum_distance=17)
    report = solved(sheets, single_sourcing="yes", service_distance=17, service_level=1)
    assert (report.status, report.objective) == (exact.status, approx(exact.objective))
