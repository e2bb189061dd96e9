"""Branch and bound on the openings and the sizes, after Görtz and Klose.

A node's multipliers start from its parent's. Whatever would lift the bound past the cutoff is ruled out. A branch asks
whether at least so many sites are open, or whether a place has at least a given option. The search dives, and when a
dive ends goes on from the node with the lowest bound. Parts of a tree can be lent to other threads.
"""

import heapq
import math
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from xl_facloc.solvers.fast.arrays import CLOSED, FREE, OPEN, Decisions
from xl_facloc.solvers.fast.bounds import Ascent
from xl_facloc.solvers.fast.instance import SHUT, Instance
from xl_facloc.solvers.fast.neighbours import rounded
from xl_facloc.solvers.fast.plans import Plans
from xl_facloc.solvers.fast.trials import Trials

_MOST_BYTES = 400e6
"""When the waiting nodes take more memory than this, the search finishes a subtree before it starts another."""
_NODE_BYTES, _NODE_EFFORT = 800, 20_000
"""What Python adds to each node."""
_UNTRIED_PLANT = 10
"""A plant is taken to matter so many times more than a site, until its own branches have been tried."""
_DIVE = 0.3
"""A dive ends once it has climbed this share of the gap above the lowest bound."""
_EARLY, _NOW_AND_THEN = 10, 5
"""The first so many nodes try for a plan, and then one in so many."""
_FRACTION = 0.04
"""A number of open sites that is this close to a whole one counts as whole."""


class Stride(NamedTuple):
    """How a node's bound is raised."""

    step: float
    rounds: int
    beyond: float
    """Steps aim past the best plan by this share of the node's gap."""
    worthwhile: float
    """They go on while they close this share of what is left."""


_PLAIN, _COUPLED = Stride(0.4, 20, 0.1, 0.5), Stride(0.2, 30, 0.3, 0.3)


class Branch(NamedTuple):
    option: int
    way: int
    moved: float
    """How far this moves the relaxation's solution."""
    parent_bound: float


@dataclass(order=True, frozen=True)
class Node:
    bound: float
    decisions: Decisions = field(compare=False)
    prices: NDArray[np.float32] = field(compare=False)
    branch: Branch | None = field(compare=False, default=None)


class Tree:
    def __init__(self, dive: list[Node], options: int) -> None:
        self.nodes = 0
        self._dives, self._waiting, self._lent = [dive], list[Node](), dict["Tree", tuple[list[Node], int]]()
        self._floor = math.inf
        """The lowest bound of all that has been ruled out."""
        self._leaves: list[bytes] = []
        """The choices that are reached, but left unfinished."""
        self._ties: list[tuple[float, Decisions]] = []
        """The parts that it is done with, though a plan in them may be as good as the best."""
        self._known, self._learnt = np.zeros((2, 2, 2, options))
        """The gains and the trials of each way of each branch: from elsewhere, and from this tree."""
        self._crowded, self._elsewhere = False, math.inf
        """For a part that is lent: whether memory is short, and the lowest bound of the nodes that stayed behind."""

    @classmethod
    def below(cls, parts: list[Decisions], prices: NDArray[np.floating], bound: float) -> Self:
        nodes = [Node(bound, part, prices.astype(np.float32)) for part in parts]
        tree = cls(nodes[:1], len(parts[0].allowed))
        tree._waiting = nodes[1:]
        return tree

    @property
    def has_work(self) -> bool:
        return bool(self._dives or self._waiting)

    @property
    def is_lent(self) -> bool:
        return bool(self._lent)

    def bound(self, plans: Plans) -> float:
        """On every plan but those that are kept."""
        leaves = (plans.trials[key].bound for key in self._leaves)
        return min([self._floor, plans.bar, *leaves, *(node.bound for node in self._in_hand + self._waiting[:1])])

    def as_good(self, plans: Plans) -> list[Decisions]:
        """The parts that hold every plan that is as good as the best, if the plans keep their ties."""
        parts = self._ties + [(node.bound, node.decisions) for node in self._in_hand + self._waiting]
        return [decisions for bound, decisions in parts if bound < plans.beyond]

    @property
    def _in_hand(self) -> list[Node]:
        return [node for nodes in (*self._dives, *(nodes for nodes, _ in self._lent.values())) for node in nodes]

    def lend(self) -> Self:
        """A tree of the most promising nodes, to be worked on elsewhere and then taken back."""
        part = type(self)(self._dives.pop(0) if self._dives else [heapq.heappop(self._waiting)], self._known.shape[2])
        part._waiting = [heapq.heappop(self._waiting) for _ in range(min(len(self._waiting) // 8, 8))]
        node = part._dives[0][0]
        size = node.prices.nbytes + node.decisions.state.nbytes + node.decisions.allowed.nbytes + _NODE_BYTES
        part._crowded = len(self._waiting) * size > _MOST_BYTES
        part._elsewhere = min([self._elsewhere, *(each.bound for each in self._waiting[:1])])
        part.nodes, part._known = self.nodes, self._known + self._learnt
        self._lent[part] = part._dives[0] + part._waiting, self.nodes
        return part

    def take_back(self, part: Self) -> None:
        self.nodes += part.nodes - self._lent.pop(part)[1]
        self._dives += part._dives
        for node in part._waiting:
            heapq.heappush(self._waiting, node)
        self._floor, self._learnt = min(self._floor, part._floor), self._learnt + part._learnt
        self._leaves += part._leaves
        self._ties += part._ties

    def work(self, trials: Trials, effort: float) -> None:
        """If the time runs out, the node in hand stays, and so the bound is still true."""
        until = trials.effort + effort
        while self.has_work and trials.effort <= until:
            if not self._dives:
                self._dives.append([heapq.heappop(self._waiting)])
            dive, node = self._dives[0], self._dives[0][-1]
            children = self._children(node, trials)
            if len(children) == 2 and not self._crowded:
                heapq.heappush(self._waiting, children.pop(0))
            if children and not self._crowded and not self._may_dive(children[0], trials.plans):
                heapq.heappush(self._waiting, children.pop())
            dive[-1:] = children
            if not dive:
                self._dives.pop(0)

    def _may_dive(self, node: Node, plans: Plans) -> bool:
        lowest = min([self._elsewhere, *(each.bound for each in self._waiting[:1])])
        return not plans.kept or node.bound - lowest <= _DIVE * (plans.cutoff - lowest)

    def _rule_out(self, bound: float) -> list[Node]:
        self._floor = min(self._floor, bound)
        return []

    def _set_aside(self, bound: float, decisions: Decisions, plans: Plans) -> None:
        if plans.ties and bound < plans.beyond:
            self._ties.append((bound, decisions))

    def _children(self, node: Node, trials: Trials) -> list[Node]:
        plans, instance = trials.plans, trials.instance
        if node.bound >= plans.cutoff:
            self._set_aside(node.bound, node.decisions, plans)
            return self._rule_out(node.bound)
        self.nodes += 1
        trials.spend(_NODE_EFFORT)
        ascent, bound = self._bounded(node, trials)
        self._rule_out(ascent.floor)
        if (branch := node.branch) is not None:
            gain = (min(bound, plans.bar) - branch.parent_bound) / branch.moved
            self._learnt[:, branch.way, branch.option] += gain if plans.bar < instance.dearest else 0, 1
        if bound >= plans.cutoff:
            self._set_aside(bound, ascent.decisions, plans)
            return self._rule_out(bound)
        if _is_leaf(ascent.decisions):
            choice = np.full(len(ascent.decisions.state), SHUT)
            choice[ascent.decisions.state == OPEN] = np.flatnonzero(ascent.decisions.allowed)
            bound = max(bound, trials.offer(choice, ascent.prices))
            self._set_aside(bound, ascent.decisions, plans)
            if (trial := plans.trials.get(key := choice.tobytes())) is not None and trial.choice is not None:
                plans.note(key, trial._replace(bound=bound))
                self._leaves.append(key)
                return []
            return [] if plans.has(choice, bound) else self._rule_out(bound)

        if not instance.arrays.capacitated:
            trials.offer(ascent.choice, ascent.prices)
            if self.nodes < 3 * _EARLY or self.nodes % (6 * _NOW_AND_THEN) == 0:
                trials.swap_from(ascent.point.opening > 0.5)
        elif self.nodes < _EARLY or self.nodes % _NOW_AND_THEN == 0 or not plans.kept:
            trials.offer(ascent.choice if self.nodes % 4 else rounded(instance, ascent), ascent.prices)
        return _split_number(instance, ascent, bound) or self._split(instance, ascent, bound)

    def _bounded(self, node: Node, trials: Trials) -> tuple[Ascent, float]:
        plans, instance = trials.plans, trials.instance
        stride = _COUPLED if instance.is_coupled else _PLAIN
        ascent, bound = Ascent(instance, node.decisions.copy(), node.prices, stride.step), node.bound
        for _ in range(20):
            before, cutoff = bound, plans.beyond
            past = min(plans.bar - plans.cutoff, 1e-3 * abs(cutoff)) + stride.beyond * (plans.bar - node.bound)
            trials.lagrangian.climb(ascent, stride.rounds, cutoff, plans.bar + past)
            bound = max(bound, ascent.bound)
            if bound >= cutoff:
                break
            ascent.narrow(cutoff)
            if bound - before < stride.worthwhile * min(cutoff - bound, abs(bound)) or _is_leaf(ascent.decisions):
                break
        return ascent, bound

    def _split(self, instance: Instance, ascent: Ascent, bound: float) -> list[Node]:
        """Branches where both ways have raised the bound most so far. The likelier child comes last."""
        (state, allowed, _), point, first = ascent.decisions, ascent.point, instance.arrays.options.first
        options = np.flatnonzero(allowed)
        places, above = instance.place[options], point.usage[options]
        if len(allowed) > len(state):
            from_the_end = np.append(above[::-1].cumsum()[::-1], 0)
            above = from_the_end[:-1] - from_the_end[np.searchsorted(places, places, side="right")]
        can = state[places] == FREE
        can[1:] |= places[1:] == places[:-1]
        options, above = options[can], above[can].clip(0.01, 0.99)
        (gains, trials), moved = self._known + self._learnt, np.stack([above, 1 - above])
        typical = (gains.sum(axis=1, keepdims=True) + 1e-30) / (trials.sum(axis=1, keepdims=True) + 1e-30)
        hope = moved * (gains[:, options] + typical) / (trials[:, options] + 1)
        hope[:, (instance.place[options] >= instance.sites) & ~trials[:, options].all(axis=0)] *= _UNTRIED_PLANT
        best = int((hope[0] * hope[1]).argmax())
        option, place, prices = int(options[best]), instance.place[options[best]], ascent.prices.astype(np.float32)
        smaller, larger = slice(first[place], option), slice(option, first[place + 1])

        down, up = ascent.decisions.copy(), ascent.decisions.copy()
        down.allowed[larger], up.allowed[smaller], up.state[place] = False, False, OPEN
        down.state[place] = state[place] if down.allowed[smaller].any() else CLOSED
        if_shut = math.inf if state[place] == OPEN else point.flipped[place] if point.chosen[place] else bound
        bounds = min([if_shut, *point.if_used[smaller].tolist()]), point.if_used[larger].min()
        children = [
            Node(max(bound, float(bounds[way])), child, prices, Branch(option, way, moved[way, best], bound))
            for way, child in enumerate((down, up))
        ]
        return children if above[best] > 0.5 else children[::-1]


def _split_number(instance: Instance, ascent: Ascent, bound: float) -> list[Node]:
    """A fraction of a site in the total is not mended by a branch on one site, since another would take its place."""
    opened, (fewest, most) = float(ascent.point.opening[: instance.sites].sum()), ascent.decisions.number
    fewer = int(opened)
    if not (_FRACTION < opened - fewer < 1 - _FRACTION and fewest <= fewer < most):
        return []
    prices, numbers = ascent.prices.astype(np.float32), [(fewest, fewer), (fewer + 1, most)]
    children = [Node(bound, ascent.decisions._replace(number=each), prices) for each in numbers]
    return children if opened - fewer > 0.5 else children[::-1]


def _is_leaf(decisions: Decisions) -> bool:
    return bool(np.count_nonzero(decisions.allowed) == np.count_nonzero(decisions.state == OPEN))
