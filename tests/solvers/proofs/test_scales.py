"""Big-M figures, kilograms and rupiah change no proof. `oracles/scales.py` says how the optima are known."""

import random

import numpy as np
import pytest
from pytest import approx

from benchmarks.instances import location
from tests.solvers.proofs.test_cases import OTHER_SOLVER
from tests.support import seeds, solved
from tests.support.oracles.cases import choices, optimum, random_case
from tests.support.oracles.scales import LARGEST, MODERATE, UNITS, extrapolated, in_units, with_big_m


def drawn(seed):
    """Big M, and the factors on money and on goods."""
    draw = random.Random(-seed)
    money, goods = draw.choice(list(UNITS.values()))
    return min(draw.choice([1e6, 1e9, 1e12, 1e15]), LARGEST / money), money, goods


@pytest.mark.parametrize("seed", seeds(20_000, 12, 24))
def test_the_least_cost(seed):
    assert_least_cost(seed, {"method": "best"}, {"method": "mip"}, {"solver": OTHER_SOLVER})


def assert_least_cost(seed, *ways):
    case, (m, money, goods) = random_case(seed, bands=seed % 2), drawn(seed)
    known = [optimum(with_big_m(case, seed, each)) for each in (MODERATE, 2 * MODERATE)]
    sheets = in_units(with_big_m(case, seed, m), money, goods).sheets()
    for how in ways:
        report = solved(sheets, model="network" if case.plants else "fixed-charge", **how)
        if None in known:
            assert report.status == "infeasible"
        else:
            least = approx(money * extrapolated(*known, m), rel=1e-9, abs=1e-4 * money)
            assert (report.status, report.objective, report.bound) == ("optimal", least, least)


@pytest.mark.parametrize("seed", seeds(21_000, 12, 24))
def test_goals(seed):
    """With no unit costs, the cheapest flows of a choice are the best for every goal, so choices can be compared."""
    draw, case, (m, money, goods) = random.Random(seed), random_case(seed, types=0, bands=0), drawn(seed)
    for place in case.sites + case.plants:
        place.unit = 0
    targets = {"Fixed cost": 30 * money, "Transport cost": 60 * money, "Total cost": 120 * money, "Number of sites": 1}
    names = draw.sample(sorted(targets), 2)

    def ranking(achieved):
        return [*(max(achieved[name] - targets[name], 0) for name in names), achieved["Total cost"]]

    def achieved(one, other):
        fixed = money * round(extrapolated(one.fixed, other.fixed, m), 6)
        transport = money * round(extrapolated(one.transport, other.transport, m), 6)
        return dict(zip(targets, (fixed, transport, fixed + transport, len(one.sites)), strict=True))

    pairs = zip(*(choices(with_big_m(case, seed, each)) for each in (MODERATE, 2 * MODERATE)), strict=True)
    best = min((ranking(achieved(*pair)) for pair in pairs), default=None)
    sheets = in_units(with_big_m(case, seed, m), money, goods).sheets()
    sheets["Goals"] = [["Goal", "Direction", "Target", "Priority"]]
    sheets["Goals"] += [[name, "at most", targets[name], k + 1] for k, name in enumerate(names)]
    for how in {}, {"solver": OTHER_SOLVER}:
        report = solved(sheets, **how)
        if best is None:
            assert report.status == "infeasible"
            continue
        rows = report.tables["Goals"].records()
        found = ranking({row["Goal"]: row["Achieved"] for row in rows} | {"Total cost": report.objective})
        # Once a priority pays big M, the ordinary costs are rounding to it, and what follows cannot be compared.
        paying = next((k for k, figure in enumerate(best) if figure > MODERATE * money * 1e3), len(best))
        assert found[: paying + 1] == approx(best[: paying + 1], rel=1e-7, abs=1e-6 * min(money, 1))
        assert report.status == "optimal" or paying < len(names)


@pytest.mark.parametrize("m", [1e9, 1e12, 1e15])
def test_a_goal_to_be_met_exactly_that_must_pay_big_m(m):
    """The first customer can only be served from a site that costs `m`."""
    sheets = location([1, 1], np.array([[2, np.inf], [90, 3]]), [m, 10])
    sheets["Costs"][1][2] = None
    sheets["Goals"] = [["Goal", "Direction", "Target", "Priority"], ["Fixed cost", "exactly", 25, 1]]
    report = solved(sheets)
    assert (report.status, report.objective) == ("optimal", approx(m, rel=1e-6))
