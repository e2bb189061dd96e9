"""The best plan so far, and the search for better ones near it. Costs leave out the instance's constant."""

import math
from collections.abc import Iterator

import numpy as np

from xl_facloc.model.arrays import Bools, Floats
from xl_facloc.model.evaluator import Evaluation
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.bounds import Ascent, Lagrangian
from xl_facloc.solvers.fast.flows import route
from xl_facloc.solvers.fast.instance import FREE, OPEN, Instance
from xl_facloc.solvers.fast.kernels import swaps
from xl_facloc.solvers.mip.solver import Mip


class Plans:
    def __init__(self, instance: Instance, lagrangian: Lagrangian, clock: Clock, gap: float) -> None:
        self.instance, self.lagrangian, self.clock, self._gap = instance, lagrangian, clock, gap
        self.cost, self.cutoff = math.inf, math.inf
        """No part of the search with a bound of `cutoff` or more is worth a look."""
        self.chosen: Bools | None = None
        self.prices: Floats | None = None
        self._evaluation: Evaluation | None = None
        self._bounds: dict[bytes, float] = {}

    @property
    def best(self) -> Evaluation | None:
        if self._evaluation is None and self.chosen is not None:
            return self.instance.routes.cheapest(self.instance.open_sites(self.chosen))
        return self._evaluation

    def _keep(self, chosen: Bools, cost: float, evaluation: Evaluation | None = None) -> None:
        self.cost, self.chosen, self._evaluation = cost, chosen.copy(), evaluation
        constant = self.instance.constant
        slack = max(0.99 * self._gap * abs(cost + constant), 1e-11 * (abs(cost) + abs(constant)))
        self.cutoff = cost - max(slack, 0.999 * self.instance.integral)

    def is_allowed(self, chosen: Bools) -> bool:
        """Whether the counts and the total capacities are in order."""
        arrays, sites = self.instance.arrays, self.instance.sites
        parts = enumerate([slice(sites), slice(sites, None)][: 1 + (len(chosen) > sites)])
        return all(
            arrays.fewest[kind] <= np.count_nonzero(chosen[part]) <= arrays.most[kind]
            and arrays.room[part] @ chosen[part] >= arrays.need[kind]
            for kind, part in parts
        )

    def offer(self, chosen: Bools, prices: Floats) -> float:
        """Keeps these places if they are the best yet. Gives their cost, or a bound on it that is past the cutoff."""
        key = np.packbits(chosen).tobytes()
        if key not in self._bounds:
            self._bounds[key] = self._priced(chosen, prices) if self.is_allowed(chosen) else math.inf
        return self._bounds[key]

    def _priced(self, chosen: Bools, prices: Floats) -> float:
        instance, arrays = self.instance, self.instance.arrays
        if not arrays.capacitated:
            cost = float(arrays.fixed @ chosen + arrays.cost[chosen].min(axis=0, initial=np.inf).sum())
            if cost < self.cost:
                self._keep(chosen, cost)
            return cost
        ascent = Ascent(chosen.astype(np.int8), prices)
        for _ in range(8 if self.chosen is not None else 0):  # most choices are ruled out long before they are priced
            before = ascent.bound
            self.lagrangian.climb(instance, ascent, 40, self.cost, self.cost * 1.002, self.clock)
            if ascent.bound >= self.cost:
                return ascent.bound
            if ascent.bound - before < 0.1 * (self.cost - ascent.bound):
                break
        self.lagrangian.effort += 3000 * len(arrays.size)  # about what a linear programme takes
        routing = route(instance, chosen, ascent.prices, self.clock)
        if routing is None:
            return math.inf
        if routing.cost < self.cost:
            plan = routing.evaluation()
            if plan.violations:  # only the solver's tolerances made it fit
                network = instance.routes.network
                exact = Mip(network.with_sites(plan.plan.open_sites), self.clock, 0).cheapest(self.clock).best
                self.clock.check()
                if exact is None:
                    return math.inf
                plan = Evaluation(network, exact.plan)
            if plan.costs.total - instance.constant < self.cost:
                self._keep(chosen, plan.costs.total - instance.constant, plan)
                self.prices = ascent.prices
        return routing.cost

    def swap_from(self, start: Bools) -> None:
        """Without capacities: local search from these sites, whether or not they are a plan."""
        arrays, state = self.instance.arrays, self.instance.state
        chosen = np.where(state == FREE, start, state == OPEN)
        while not swaps.improve(arrays, state, chosen, self.instance.unserved, 3 * 10**7) and not self.clock.expired:
            pass
        self.offer(chosen, arrays.size)

    def polish(self, guide: Ascent, tries: int) -> None:
        """With capacities: tries the best plan's neighbours, those first that the relaxation favours."""
        while self.chosen is not None and self.prices is not None:
            before, prices = self.cost, self.prices
            for neighbour in _neighbours(self.chosen, guide, self.instance.sites, self.cutoff):
                self.clock.check()
                if not self.is_allowed(neighbour):
                    continue
                self.offer(neighbour, (prices + guide.prices) / 2)
                tries -= 1
                if self.cost < before or tries <= 0:
                    break
            if self.cost == before or tries <= 0:
                return


def _neighbours(chosen: Bools, guide: Ascent, sites: int, cutoff: float) -> Iterator[Bools]:
    """Every closing, opening and swap of two places of a kind."""
    regret = np.where(guide.chosen != chosen, -1, 1) * (guide.flipped - guide.bound)
    doubt = np.append(np.abs(guide.opening - chosen) - regret / max(cutoff - guide.bound, 1e-300), 0)
    movable = (guide.state == FREE) & (guide.bound + regret < cutoff)
    out, into = (np.append(np.flatnonzero(movable & side), -1) for side in (chosen, ~chosen))
    a, b = (each.ravel() for each in np.meshgrid(out, into))
    alike = ((a < sites) == (b < sites)) | (a < 0) | (b < 0)
    a, b = a[alike & (a != b)], b[alike & (a != b)]
    for move in np.argsort(-(doubt[a] + doubt[b]), kind="stable"):
        neighbour = np.append(chosen, False)
        neighbour[a[move]], neighbour[b[move]] = False, True
        yield neighbour[:-1]
