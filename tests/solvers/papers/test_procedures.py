"""The thesis's cuts and PLANWAR's subgradient steps, against the papers' figures and against enumeration."""

import math

import numpy as np
import pytest
from pytest import approx

from benchmarks.generated import planwar
from tests.support import example, read, solved
from tests.support.oracles.cases import medium_case, optimum, random_case
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.mip.programme import Programme
from xl_facloc.solvers.papers.gomory import cutting
from xl_facloc.solvers.papers.nine_steps import nine_steps


def test_the_cut_of_appendix_a():
    programme = Programme()
    first, second = programme.variable("x1", integer=True), programme.variable("x2")
    programme.require(3 * first + 5 * second <= 11)
    programme.require(4 * first + second <= 8)
    (before, _), (after, [cut]) = cutting(programme.matrix(-8 * first - 6 * second), Clock.start(60))
    assert -before.objective == approx(352 / 17)
    assert (*cut.on_slacks, cut.fraction) == approx((12 / 85, 5 / 17, 12 / 17))
    assert (*after.values, -after.objective) == approx((1, 1.6, 17.6))


@pytest.mark.parametrize("name", ["appendix-b", "appendix-b-grouped"])
def test_the_relaxation_and_the_optimum_of_appendix_b(name):
    report = solved(example(name), method="paper")
    openings = report.tables["Relaxation"].rows
    assert [sum(row[1] for row in openings if row[0][0] == at) for at in "ABC"] == approx([1.12955, 0.9715, 0.82145])
    bounds = report.tables["Trace"].column("Lower bound")
    assert bounds[0] == approx(16656.968, abs=5e-4)
    assert bounds[0] < bounds[1] <= bounds[-1] <= report.objective + 1e-6
    assert (report.status, report.objective) == ("optimal", approx(17165.158))
    assert report.charts[0].data.columns[1] == "Lower bound"


@pytest.mark.parametrize("seed", range(5000, 5080))
def test_cutting_reaches_the_optimum_and_never_cuts_it_off(seed):
    case = random_case(seed)
    least, report = optimum(case), solved(case.sheets(), model="fixed-charge", method="paper")
    assert report.status == ("infeasible" if least is None else "optimal")
    if least is not None:
        assert report.objective == approx(least, abs=1e-3)
        assert max(report.tables["Trace"].column("Lower bound")) <= least + 1e-3


@pytest.mark.parametrize("seed", range(400, 412))
def test_cutting_on_larger_networks(seed):
    sheets = medium_case(seed).sheets()
    report, exact = (solved(sheets, model="fixed-charge", method=method) for method in ("paper", "mip"))
    assert (report.status, report.objective) == (exact.status, approx(exact.objective))


@pytest.mark.parametrize("seed", range(6000, 6060))
def test_the_optimum_is_between_planwars_bounds(seed):
    case = random_case(seed, plants=1 + seed % 2)
    least, report = optimum(case), solved(case.sheets(), model="network", method="paper")
    if least is None:
        assert report.status in ("infeasible", "no-solution")
    elif report.status != "no-solution":
        assert report.bound - 1e-3 <= least <= report.objective + 1e-3
        assert report.status == "feasible" or report.objective == approx(least, rel=1e-4, abs=1e-3)


def test_planwars_bounds_close_in_on_the_papers_kind_of_network():
    sheets = planwar(30, 8, 4, 2)
    report, least = solved(sheets, method="paper"), solved(sheets, method="mip").objective
    lower, upper = (report.tables["Trace"].column(each) for each in ("Lower bound", "Upper bound"))
    assert lower == sorted(lower)
    assert upper == sorted(upper, key=lambda each: -(each or math.inf))
    assert lower[0] < 0.9 * least < lower[-1] <= least <= upper[-1] < 1.15 * least
    assert report.charts[0].data.columns[1:] == ("Lower bound", "Upper bound")


def test_the_nine_steps_worked_by_hand():
    """Small's penalty of 3 on a demand of 2 outranks Big's 4 on 4, so it takes Near first. Far has the greater demand,
    so its link to Cheap has the lower ratio and takes most of that plant."""
    sheets = {
        "Customers": [["Customer", "Demand"], ["Big", 4], ["Small", 2], ["Other", 3]],
        "Sites": [["Site", "Capacity"], ["Near", 3], ["Far", 9]],
        "Plants": [["Plant", "Capacity"], ["Cheap", 7], ["Dear", 9]],
        "Costs": [[None, "Near", "Far"], ["Big", 1, 5], ["Small", 1, 4], ["Other", 2, 2]],
        "Inbound costs": [[None, "Near", "Far"], ["Cheap", 2, 3], ["Dear", 9, 8]],
    }
    plan = nine_steps(read(sheets).network, np.ones(2, bool), np.ones(2, bool)).plan
    flows = [
        set(zip(each.origin, each.destination, each.quantity, strict=True)) for each in (plan.outbound, plan.inbound)
    ]
    assert flows == [{(0, 1, 2), (0, 0, 1), (1, 0, 3), (1, 2, 3)}, {(0, 1, 6), (0, 0, 1), (1, 0, 2)}]
