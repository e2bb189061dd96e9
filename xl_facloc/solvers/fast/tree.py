"""Branch and bound on the openings, after Görtz and Klose.

A node's multipliers start from its parent's. Places whose other decision would lift the bound past the cutoff are
fixed. The search dives, and when a dive ends goes on from the node with the lowest bound.
"""

import heapq
import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from xl_facloc.solvers.fast.bounds import Ascent
from xl_facloc.solvers.fast.instance import FREE, OPEN, States
from xl_facloc.solvers.fast.plans import Plans

_MOST_BYTES = 400e6
"""When the waiting nodes take more memory than this, the search finishes a subtree before it starts another."""


@dataclass(order=True, frozen=True)
class Node:
    bound: float
    number: int
    state: States = field(compare=False)
    prices: NDArray[np.float32] = field(compare=False)
    branch: tuple[int, int, float, float] | None = field(compare=False, default=None)
    """The place that was decided, which way, how far that moved its opening, and the parent's own bound."""


class Tree:
    def __init__(self, plans: Plans, root: Ascent) -> None:
        self.plans, self.nodes = plans, 0
        self._waiting: list[Node] = []
        self._dive = [Node(root.bound, 0, root.state.copy(), root.prices.astype(np.float32))]
        self._floor = math.inf
        """The lowest bound of all that has been ruled out."""
        self._gains, self._trials = np.zeros((2, len(root.state))), np.zeros((2, len(root.state)))

    @property
    def finished(self) -> bool:
        return not self._dive and not self._waiting

    @property
    def bound(self) -> float:
        return min(self._floor, self.plans.cost, *(node.bound for node in self._dive + self._waiting[:1]))

    def step(self) -> None:
        """Works on one node. If the time runs out, the node stays, and so the bound is still true."""
        if not self._dive:
            self._dive.append(heapq.heappop(self._waiting))
        node = self._dive[-1]
        children = self._children(node) if node.bound < self.plans.cutoff else self._rule_out(node.bound)
        self._dive.pop()
        if len(children) == 2 and len(self._waiting) * (node.prices.nbytes + node.state.nbytes + 600) < _MOST_BYTES:
            heapq.heappush(self._waiting, children.pop(0))
        self._dive += children

    def _rule_out(self, bound: float) -> list[Node]:
        self._floor = min(self._floor, bound)
        return []

    def _children(self, node: Node) -> list[Node]:
        plans, instance = self.plans, self.plans.instance
        self.nodes += 1
        state = node.state.copy()
        step, rounds, beyond, worthwhile = (0.4, 60, 0.3, 0.2) if instance.has_plants else (1.0, 30, 0.0, 0.3)
        ascent, bound = Ascent(state, node.prices.astype(np.float64), step), node.bound
        for _ in range(20):
            before, target = bound, 2 * plans.cost - plans.cutoff + beyond * (plans.cost - node.bound)
            plans.lagrangian.climb(instance, ascent, rounds, plans.cutoff, target, plans.clock)
            bound = max(bound, ascent.bound)
            if bound >= plans.cutoff:
                break
            decided = (state == FREE) & (ascent.flipped >= plans.cutoff)
            if decided.any():
                self._rule_out(float(ascent.flipped[decided].min()))
                state[decided] = ascent.chosen[decided]
            if bound - before < worthwhile * (plans.cutoff - bound) or not (state == FREE).any():
                break
        if node.branch is not None:
            place, way, moved, parent = node.branch
            self._gains[way, place] += (min(bound, plans.cost) - parent) / moved
            self._trials[way, place] += 1
        if bound >= plans.cutoff:
            return self._rule_out(bound)

        if not (state == FREE).any():
            return self._rule_out(max(bound, plans.offer(state == OPEN, ascent.prices)))
        if not instance.arrays.capacitated:
            plans.offer(ascent.chosen, ascent.prices)
            if self.nodes < 30 or self.nodes % 30 == 0:
                plans.swap_from(ascent.opening > 0.5)
        elif self.nodes < 10 or self.nodes % 10 == 0:
            plans.offer(ascent.chosen, ascent.prices)

        return self._split(ascent, bound)

    def _split(self, ascent: Ascent, bound: float) -> list[Node]:
        """Branches where both ways have raised the bound most so far. The likelier child comes last."""
        state, free = ascent.state, np.flatnonzero(ascent.state == FREE)
        opening = ascent.opening[free].clip(0.01, 0.99)
        moved = np.stack([opening, 1 - opening])
        typical = (self._gains.sum(axis=1, keepdims=True) + 1e-30) / (self._trials.sum(axis=1, keepdims=True) + 1e-30)
        gains = moved * (self._gains[:, free] + typical) / (self._trials[:, free] + 1)
        best = int((gains[0] * gains[1]).argmax())
        place, prices, children = int(free[best]), ascent.prices.astype(np.float32), []
        for way in (0, 1) if opening[best] > 0.5 else (1, 0):
            child = state.copy()
            child[place] = way
            own = bound if way == ascent.chosen[place] else max(bound, float(ascent.flipped[place]))
            children.append(Node(own, -2 * self.nodes - way, child, prices, (place, way, moved[way, best], bound)))
        return children
