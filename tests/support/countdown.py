"""Stopping a solve at a chosen point, whatever the speed of the machine."""

import threading
from dataclasses import replace

import numpy as np

from benchmarks.instances import location
from xl_facloc.solvers.clock import Clock


class Countdown(threading.Event):
    """A request to stop that comes when it has been asked after so many times."""

    def __init__(self, looks):
        super().__init__()
        self.looks, self.taken = looks, 0

    def is_set(self):
        self.taken += 1
        return self.taken > self.looks


def stopping(looks, listener=None):
    return replace(Clock.start(600, listener), stop=Countdown(looks))


def stops(solve, count):
    """What `solve` finds with no limit, and when it is stopped at points all along the way."""
    unlimited = stopping(np.inf)
    whole = solve(unlimited)
    return [
        whole,
        *(solve(stopping(looks)) for looks in np.linspace(1, unlimited.stop.taken, count, endpoint=False).round()),
    ]


def assert_true(findings, least):
    assert max(found.bound for found in findings) <= least * (1 + 1e-7)
    assert min(found.cost for found in findings) >= least * (1 - 1e-7)
    assert findings[0].status == "optimal"
    assert "feasible" in {found.status for found in findings}


def hard_case(customers=60, sites=40):
    """Costs with no geometry behind them, on which bounds are poor."""
    draw = np.random.default_rng(1)
    return location(np.ones(customers), draw.integers(1000, 2000, (customers, sites)), np.full(sites, 3000))
