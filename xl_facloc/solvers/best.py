"""The method `best`: the quickest way to a proven optimum for the kind and size of network."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from xl_facloc.model.arrays import Bools
from xl_facloc.model.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.model.outcome import Found
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.fast.instance import prepare
from xl_facloc.solvers.fast.linear import Linear
from xl_facloc.solvers.mip.solver import Mip
from xl_facloc.solvers.papers.plain import Plain, is_plain
from xl_facloc.solvers.routes import Routes, is_separable, plants_are_free
from xl_facloc.solvers.tidy import without_idle

if TYPE_CHECKING:
    from xl_facloc.solvers.fast.search import Search

LARGE = {"separable": 5000, "capacitated": 2500, "plants": 1000}
"""From this many lanes on, compiled code saves more than it takes to load."""

_EFFORT = 3e8
"""The lanes that a search may visit in a network that is only a relaxation of the real one."""


def is_large(network: Network) -> bool:
    kind = "separable" if is_separable(network) else "capacitated" if plants_are_free(network) else "plants"
    return int(network.usable.sum()) >= LARGE[kind]


class Best:
    """Answers as `Mip` does."""

    def __init__(self, network: Network, clock: Clock, gap: float) -> None:
        self.network, self.gap, self._clock = network, gap, clock
        self._plain, self._mip = Plain(network), Mip(network, clock, gap, lean=True)

    @cached_property
    def _engine(self) -> "Search | Linear | None":
        plain, clock = self._plain.network, self._clock
        if not plain.demand.any() or not plain.openable.any() or plain.stranded.any():
            return None
        if is_large(self.network):
            from xl_facloc.solvers.fast import compiler, search

            if compiler.load(clock):
                return search.Search(plain, clock, self.gap)
        return Linear(prepare(plain, clock), self.gap) if is_separable(plain) else None

    def cheapest(
        self, clock: Clock, start: Evaluation | None = None, count: int | None = None, sites: Bools | None = None
    ) -> Found:
        if sites is not None:
            return self._at(sites, clock).merged(Found(start))
        try:
            clock.check()
            engine = self._engine
        except OutOfTimeError:
            return Found(start)
        if engine is None:
            return self._mip.cheapest(clock, start, count)
        if is_plain(self.network):
            found = Found(start).merged(engine.cheapest(clock, start, count))
        else:
            found = self._roughly(engine, clock, start, count)
        if not found.settled(self.gap) and not clock.expired:
            found = found.merged(self._remainder(engine, clock, found, count))
        return Found(found.best and without_idle(found.best, keep_sites=count is not None), found.bound)

    def _at(self, sites: Bools, clock: Clock) -> Found:
        network = self.network
        if (network.sites.forced_open & ~sites).any() or (sites & ~network.openable).any():
            return Found(None, np.inf)
        if int(sites.sum()) not in network.site_range:
            return Found(None, np.inf)
        if is_separable(network) and is_plain(network):
            plan = Routes(network).cheapest(sites)
            return Found(plan, np.inf if plan is None else plan.costs.total)
        pinned = network.with_sites(sites)
        solver = Best if is_plain(network) else Mip
        return self._own(solver(pinned, clock, self.gap).cheapest(clock))

    def _roughly(self, engine: "Search | Linear", clock: Clock, start: Evaluation | None, count: int | None) -> Found:
        """A bound from the plain network, and a plan at the sites that are best there."""
        if isinstance(engine, Linear):
            rough = engine.cheapest(clock.share(0.5), None, count)
        else:
            rough = engine.cheapest(clock.share(0.5), None, count, _EFFORT)
        found = Found(start).merged(Found(self._plain.lifted(rough.best), rough.bound))
        if rough.best is None or found.settled(self.gap) or not is_large(self.network):
            return found
        sites = self._plain.sites(rough.best.plan.open_sites)
        if count in (None, sites.sum()) and int(sites.sum()) in self.network.site_range:
            guess = Mip(self.network.with_sites(sites), clock, max(self.gap, 0.003)).cheapest(clock.share(0.5))
            found = found.merged(Found(self._own(guess).best))
        return found

    def _remainder(self, engine: "Search | Linear", clock: Clock, found: Found, count: int | None) -> Found:
        """The mixed-integer model, without the lanes that no better plan can use."""
        if found.best is None or isinstance(engine, Linear):
            return self._mip.cheapest(clock, found.best, count)
        network, out = self.network, found.best.plan.outbound
        lanes = engine.usable(found.cost, network.rules.single_sourcing)
        lanes = lanes if is_plain(network) else self._plain.lanes(lanes)
        lanes[out.destination, out.origin, out.product] = True
        smaller = network.narrowed(*np.nonzero(lanes))
        return self._own(Mip(smaller, clock, self.gap).cheapest(clock, Evaluation(smaller, found.best.plan), count))

    def _own(self, found: Found) -> Found:
        """What was found in a narrower network, checked in this one."""
        return Found(found.best and Evaluation(self.network, found.best.plan), found.bound)


Solver: TypeAlias = Callable[[Network, Clock, float], Best | Mip]
