"""Whenever a solve is stopped, its bound holds for the whole problem. The stops are counted in effort, not in time."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.instances import location
from tests.solvers.proofs.test_cases import CASES
from tests.support import example, read
from tests.support.countdown import assert_true, stops
from xl_facloc.solvers import dispatch
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.mip import session
from xl_facloc.solvers.mip.solver import Mip

SITES, EDGE, BELOW, ABOVE = 7, 12, 900, 100


def banded(big_m=None):
    """Twenty customers of one unit each, and at most two sites, whose handling is far cheaper from a throughput of 12.
    Only one site can reach that, and it takes the customers whom the change suits best; which gives the optimum."""
    draw = np.random.default_rng(4)
    cost, fixed = draw.integers(100, 2000, (20, SITES)).astype(float), draw.integers(500, 900, SITES)
    if big_m:
        cost[draw.random(cost.shape) < 0.2] = big_m
    sheets = location(np.ones(20), cost, fixed)
    sheets["Storage"] = [["From throughput", "Fixed cost", "Unit cost"], [0, 0, BELOW], [EDGE, 0, ABOVE]]
    totals = [fixed[j] + cost[:, j].sum() + 20 * ABOVE for j in range(SITES)]
    for (j, k), moved in itertools.product(itertools.permutations(range(SITES), 2), range(10, 21)):
        order = np.argsort(cost[:, j] - cost[:, k])
        handling = moved * (ABOVE if moved >= EDGE else BELOW) + (20 - moved) * BELOW
        totals.append(fixed[j] + fixed[k] + cost[order[:moved], j].sum() + cost[order[moved:], k].sum() + handling)
    return sheets, min(totals)


@pytest.mark.parametrize("big_m", [None, 1e13])
@pytest.mark.parametrize("method", ["best", "mip"])
def test_size_bands(method, big_m):
    sheets, least = banded(big_m)
    problem = read(sheets, method=method, model="fixed-charge", maximum_sites=2)
    assert_true(stops(lambda clock: dispatch.solve(problem, clock).found, 20), least)


@pytest.mark.parametrize("abandoned", [False, True])
def test_the_sites_of_a_poor_start_do_not_bound_the_problem(monkeypatch, abandoned):
    sheets, least = banded()
    network = read(sheets, model="fixed-charge", maximum_sites=2).network
    mip, told = Mip(network, Clock.start(600), 0), []
    pairs = [np.isin(np.arange(SITES), pair) for pair in ([0, 1], [2, 3], [4, 5])]
    poor = max((mip.cheapest(Clock.start(600), sites=sites) for sites in pairs), key=lambda found: found.cost).best
    if abandoned:  # as on a large model, where HiGHS is left running and only its reports are known
        monkeypatch.setattr(session, "_SMALL", 0)
        monkeypatch.setattr(session, "_POLL", 0.001)
        monkeypatch.setattr(session, "_GRACE", 0)
    assert_true(stops(lambda clock: mip.cheapest(replace(clock, listener=told.append), poor), 20), least)
    assert max(float(message.partition("bound ")[2].replace(",", "")) for message in told) <= least + 0.01


@pytest.mark.slow
def test_size_bands_on_a_large_network():
    problem = read(example("bands_false_optimal", CASES))
    findings = stops(lambda clock: dispatch.solve(problem, clock).found, 4)
    assert_true(findings, 758_759.11)
    assert np.flatnonzero(findings[0].best.plan.open_sites).tolist() == [4, 15, 17]
