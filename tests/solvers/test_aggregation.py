"""Customers that a priority cannot tell apart."""

import pytest
from pytest import approx

from benchmarks.studies import study
from tests.support import read
from xl_facloc.solvers.aggregation import Aggregation
from xl_facloc.solvers.aim import Aim, Measure
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.coarse import coarse_plan
from xl_facloc.solvers.fast.prepare import prepare

COVERED, FIXED = Aim(Measure(covered=-1)), Aim(Measure(fixed=1))


def on_a_line(**settings):
    """Sites at 0 and 10, and a service distance of 3."""
    sheets = {
        "Customers": [["Customer", "Demand", "X", "Y"], *([f"at {x}", x + 1, x, 0] for x in (1, 9, 2, 4, 5))],
        "Sites": [["Site", "Fixed cost", "X", "Y"], ["A", 1, 0, 0], ["B", 1, 10, 0]],
    }
    return read(sheets, service_distance=3, **settings).network


@pytest.mark.parametrize(
    ("aim", "settings", "demands"),
    [
        (COVERED, {}, [2 + 3, 10, 5 + 6]),
        (FIXED, {}, [26]),
        (FIXED, {"service_level": 0.1}, [2 + 3, 10, 5 + 6]),
        (FIXED, {"maximum_distance": 5}, [2 + 3 + 5, 10, 6]),
    ],
)
def test_customers_are_one_where_the_same_sites_reach_and_cover_them(aim, settings, demands):
    assert Aggregation.of(on_a_line(**settings), aim).network.demand[:, 0].tolist() == demands


def test_transport_costs_and_single_sourcing_tell_all_customers_apart():
    assert Aggregation.of(on_a_line(), Aim(Measure(covered=-1), held=(Measure(transport=1),))) is None
    assert Aggregation.of(on_a_line(single_sourcing=True), COVERED) is None


@pytest.mark.parametrize("rule", ["service", "service+plants+types"])
def test_a_plan_that_is_merged_and_parted_keeps_its_rules_and_its_figures(rule):
    network, clock = read(study(rule, 200, 40, seed=2)).network, Clock.start(600)
    plan, groups = coarse_plan(prepare(network, Aim(), clock), clock), Aggregation.of(network, COVERED)
    assert len(groups.network.customers) < 150
    for other in groups.merged(plan), groups.parted(groups.merged(plan)):
        assert other.violations == ()
        assert (other.covered, other.costs.fixed) == approx((plan.covered, plan.costs.fixed))
