"""Loads the compiled code, and compiles it if this is its first use on the computer."""

import threading
import time
from dataclasses import replace

import numpy as np
from numba.core import event

from xl_facloc.model.lanes import Lanes
from xl_facloc.model.network import Candidates, Network
from xl_facloc.model.stores import Matrix
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.fast.search import Search

ANNOUNCEMENT = "Compiling the fast method. This happens once, and takes about half a minute"

_loaded = threading.Event()


class _NotAllowedError(Exception):
    pass


class _Watcher(event.Listener):
    def __init__(self, clock: Clock) -> None:
        self.clock, self.compiled = clock, False

    def on_start(self, event: event.Event) -> None:
        if not self.clock.may_compile:
            raise _NotAllowedError
        if self.clock.stop.is_set():
            raise OutOfTimeError
        if not self.compiled:
            self.clock.tell(ANNOUNCEMENT)
        self.compiled = True

    def on_end(self, event: event.Event) -> None:
        pass


def load(clock: Clock) -> bool:
    """False if the code would have to be compiled, and may not be. Compiling does not count against the clock."""
    if _loaded.is_set():
        return True
    watcher, started, endless = _Watcher(clock), time.monotonic(), Clock.start(np.inf)
    try:
        with event.install_listener("numba:compile", watcher):
            Search(_sample(), endless, 0).cheapest(endless)
    except _NotAllowedError:
        return False
    finally:
        if watcher.compiled:
            clock.put_back(time.monotonic() - started)
    _loaded.set()
    return True


def _sample() -> Network:
    """Solving any network without capacities calls all the compiled code."""
    sites, one = replace(Candidates.free(("A", "B")), fixed_cost=np.ones(2)), np.ones(1)
    costs = np.eye(2)[:, :, None]
    return Network(
        ("a", "b"), (), np.ones((2, 1)), one, one, sites, Candidates.free(()), Lanes(Matrix(costs)), np.zeros((2, 0, 1))
    )
