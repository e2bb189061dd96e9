"""The fast method from start to end: a good plan, the root's bound, then the tree."""

import math

import numpy as np

from xl_facloc.model.arrays import Bools, Floats
from xl_facloc.model.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.model.outcome import Found
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.fast.bounds import Ascent, Lagrangian, full_prices
from xl_facloc.solvers.fast.instance import CLOSED, FREE, Instance, prepare
from xl_facloc.solvers.fast.linear import Linear
from xl_facloc.solvers.fast.plans import Plans
from xl_facloc.solvers.fast.tree import Tree
from xl_facloc.wording import figure

REVIEW = 200
"""After each run of this many nodes, the search asks whether HiGHS would finish sooner."""


class Search:
    """Solves a network for which `plain.is_plain` holds, for one number of sites after another if need be."""

    def __init__(self, network: Network, clock: Clock, gap: float) -> None:
        self._instance, self._gap = prepare(network, clock), gap
        self._lagrangian = Lagrangian(self._instance)
        self._earlier: dict[int, tuple[Bools, Floats]] = {}
        """The places and the multipliers of each solve so far, by its number of sites."""
        self._root: Ascent | None = None

    def cheapest(
        self, clock: Clock, start: Evaluation | None = None, count: int | None = None, effort: float = math.inf
    ) -> Found:
        """It gives up, with time left, if it finds no plan at all, if the bound is too close to close by subgradient
        steps, or once it has visited `effort` lanes."""
        instance = self._instance.with_count(count)
        plans, tree, self._root = Plans(instance, self._lagrangian, clock, self._gap), None, None
        last_effort = self._lagrangian.effort + effort
        try:
            root = self._rooted(plans, start, count)
            if plans.chosen is not None:
                self._earlier[int(instance.open_sites(plans.chosen).sum())] = plans.chosen, root.prices
                tree = Tree(plans, root)
                self._branch(tree, root, last_effort)
        except OutOfTimeError:
            pass
        bound = tree.bound if tree else self._root.bound if self._root else -math.inf
        found = Found(plans.best, instance.full_bound(min(bound, plans.cost)))
        if instance.arrays.capacitated or found.settled(self._gap) or clock.expired or effort < math.inf:
            return found
        rest = Linear(instance, self._gap, self._promising(found.cost, whole_lots=True)).cheapest(clock, found.best)
        return found.merged(Found(rest.best, min(rest.bound, found.cost)))

    def usable(self, cost: float, whole_lots: bool) -> Bools:
        """Of the network's lanes, those that a plan of at most this cost could use, by the latest solve's root."""
        routes = self._instance.routes
        usable, (customer, product, lot) = np.zeros_like(routes.network.usable), routes.wants
        usable[customer[:, None], self._instance.source, product[:, None]] = self._promising(cost, whole_lots)[:, lot].T
        return usable

    def _promising(self, cost: float, whole_lots: bool) -> Bools:
        """Sites by lots. A lane can be ruled out by its own reduced cost only if no lot is ever split."""
        instance, root = self._instance, self._root
        lanes: Bools = np.isfinite(instance.arrays.cost)
        if root is None or math.isinf(cost):
            return lanes
        if_open = np.where((root.state == FREE) & ~root.chosen, root.flipped, root.bound)[: instance.sites, None]
        room = cost - instance.constant - if_open + 1e-9 * (abs(cost) + abs(instance.constant))
        lanes &= room >= 0
        return lanes & (instance.arrays.cost <= root.prices[: lanes.shape[1]] + room) if whole_lots else lanes

    def _rooted(self, plans: Plans, start: Evaluation | None, count: int | None) -> Ascent:
        """Raises the bound on the whole problem for as long as that pays, trying what it chooses on the way."""
        instance, clock = plans.instance, plans.clock
        capacitated, rounds = instance.arrays.capacitated, 200 if instance.has_plants else 40
        places, prices = None if start is None else instance.places(start.plan), None
        if count is not None and self._earlier:
            neighbour, prices = self._earlier[min(self._earlier, key=lambda other: abs(other - count))]
            if not capacitated:
                plans.swap_from(neighbour)
        if not capacitated:
            plans.swap_from(np.zeros(instance.sites, dtype=bool) if places is None else places)
            if prices is None:
                prices = instance.arrays.cost[plans.chosen if plans.chosen is not None else []].min(0, initial=np.inf)
                prices = np.nan_to_num(prices, posinf=0)
        if prices is None:
            prices = max((self._probed(plans, share) for share in (1, 0)), key=lambda each: each.bound).prices
        root = self._root = Ascent(instance.state.copy(), prices)
        if capacitated and places is not None:
            plans.offer(places, prices)

        for turn in range(200):
            before = root.bound
            self._climb(plans, root, rounds)
            if root.bound >= plans.cutoff:
                return root
            if not capacitated:
                plans.swap_from(root.opening > 0.5 if turn % 2 else root.chosen)
            elif turn < 10 or turn % 5 == 0 or plans.chosen is None:
                plans.offer(root.chosen, root.prices)
            _tell(instance, clock, plans.cost, root.bound)
            if root.bound - before < 0.003 * (plans.cost - root.bound) and (root.step <= 0.01 or turn >= 30):
                break
            root.step = max(root.step, 0.02)
        if capacitated:
            if plans.chosen is None:
                plans.offer(instance.state != CLOSED, root.prices)
            plans.polish(root, 300)
        return root

    def _probed(self, plans: Plans, share: float) -> Ascent:
        ascent = Ascent(plans.instance.state.copy(), full_prices(plans.instance, share))
        for _ in range(3):
            ascent.step = 1.0
            self._climb(plans, ascent, 40)
        return ascent

    def _climb(self, plans: Plans, ascent: Ascent, rounds: int) -> None:
        """Aims at the best plan's cost, or while there is none a little above the bound."""
        instance, target = plans.instance, plans.cost
        if plans.chosen is None:
            if ascent.turn == 0:
                self._lagrangian.climb(instance, ascent, 1, math.inf, ascent.prices.sum(), plans.clock)
            target = ascent.bound + 0.05 * abs(ascent.bound) + 1e-6 * instance.unserved
        if ascent.bound < math.inf:
            self._lagrangian.climb(instance, ascent, rounds, plans.cutoff, target, plans.clock)

    def _branch(self, tree: Tree, root: Ascent, last_effort: float) -> None:
        plans, review, polished = tree.plans, REVIEW, tree.plans.cost
        while not tree.finished and self._lagrangian.effort < last_effort:
            tree.step()
            if tree.nodes < review:
                continue
            review += REVIEW
            _tell(plans.instance, plans.clock, plans.cost, tree.bound)
            if self._better_left_to_highs(tree):
                return
            if plans.instance.arrays.capacitated and plans.cost < polished:
                plans.polish(root, 100)
                polished = plans.cost

    def _better_left_to_highs(self, tree: Tree) -> bool:
        """With many sites open, a problem falls into regions whose gaps multiply the tree; HiGHS's cuts close them."""
        plans = tree.plans
        if plans.cost - tree.bound < 1e-6 * plans.cost:
            return True
        if plans.instance.arrays.capacitated or plans.chosen is None or plans.chosen.sum() < 25:
            return False
        return int(self._promising(plans.cost + plans.instance.constant, whole_lots=True).sum()) <= 100_000


def _tell(instance: Instance, clock: Clock, cost: float, bound: float) -> None:
    if math.isfinite(cost):
        clock.tell(f"best {figure(cost + instance.constant)}, bound {figure(bound + instance.constant)}")
