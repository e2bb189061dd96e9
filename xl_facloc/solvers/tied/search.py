"""Branch and bound on a bundle's openings, with the bound of `dual.py`. Each node's relaxation suggests a course.

Budgets are counted in turns and in effort, not in seconds, so that a search that ends always goes the same way.
"""

import heapq
import itertools
import math
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from xl_facloc.model.arrays import Bools, Ints
from xl_facloc.model.evaluation.tied import Tied
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.fast.crew import HANDS
from xl_facloc.solvers.fast.trials import SECOND
from xl_facloc.solvers.tied.branching import Branch, Brancher
from xl_facloc.solvers.tied.bundle import Bundle, TiedAim, plans_of
from xl_facloc.solvers.tied.diving import dive, rounded
from xl_facloc.solvers.tied.dual import Climb, Each, Node, Prices
from xl_facloc.solvers.tied.moves import descend
from xl_facloc.solvers.tied.offers import Offers
from xl_facloc.solvers.tied.prepare import members_of

_TRYING_TURNS = (0, 15, 63)
"""Those of the root's turns at which its relaxation is rounded."""
_MORE_SITES = (0, 1, -1, 2, 4, 8)
"""The first course is sought with about as many sites as the relaxation opens. A service level may need more."""
_PLUNGE_EVERY = 16
_SHARE, _FADING = 0.4, 4
"""Local search's share of the effort, which fades with the effort that it has spent in vain."""
_DESCENT = SECOND // 3
"""The most effort of one local search, for each network."""
_DIVE_STEP, _DIVE_TURNS, _LEEWAY = 0.3, 6, 0.01
"""A dive goes on until it is this share of the cost above the best, since local search may yet mend it."""
_MANY_LANES = 10_000
"""From so many in a network, its turn is long enough to be worth another thread."""
_TIE_NODES = 200
"""Once the least regret is proven, so many more nodes are searched for a cheaper course that has it too."""


class _Stride(NamedTuple):
    step: float
    turns: int
    patience: int
    flat: float
    """A climb is over when its patience's worth of turns closes less than this share of the gap."""


_AT_THE_ROOT, _BELOW = _Stride(1.0, 400, 25, 0.02), _Stride(0.15, 30, 3, 0.1)


class Search:
    """What it learns of each network is kept from one aim to the next."""

    def __init__(self, bundle: Bundle, clock: Clock) -> None:
        self.bundle, self.members = bundle, members_of(bundle, clock)
        self.possible: Bools = np.array([np.all([self.members[n].possible for n in g], axis=0) for g in bundle.groups])
        self._prices: Prices | None = None

    def best(self, aim: TiedAim, clock: Clock, gap: float, known: Tied, effort: float) -> Tied:
        if not self.possible.any(axis=2).all():
            return aim.found(None, math.inf)
        with ThreadPoolExecutor(HANDS, "tied") as pool, suppress(OutOfTimeError):
            each: Each = pool.map if self.bundle.agreed[0].lane_count >= _MANY_LANES else map
            tree = _Tree(self, Offers(self.bundle, self.members, aim, gap, known), each, clock)
            prices = self._prices or Prices.first(self.bundle, self.members, self.possible, clock)
            chances = self.bundle.probabilities
            root = Node(
                self.possible,
                np.tile([0, len(self.bundle.networks[0].sites)], (len(self.possible), 1)),
                prices._replace(chances=(chances + 1 / len(chances)) / 2 if aim.own else chances),
            )
            try:
                tree.grow(root, effort)
            finally:
                self._prices = root.prices
        return tree.found


class _Tree:
    def __init__(self, search: Search, offers: Offers, each: Each, clock: Clock) -> None:
        self._search, self._offers, self._each, self._clock = search, offers, each, clock
        self._waiting: list[tuple[float, int, Node, Branch | None]] = []
        self._brancher = Brancher(search.bundle, search.possible.shape)
        self._in_hand: Node | None = None
        self._floor, self._number, self._has_begun = math.inf, itertools.count(), False
        self._descended: set[bytes] = set()
        self._plunges = self._dives = self._spent = self._in_vain = 0
        offers.tell = self._tell

    @property
    def found(self) -> Tied:
        found = self._offers.found
        bounds = [self._floor, *(bound for bound, *_ in self._waiting[:1]), found.value]
        bound = min(*bounds, self._in_hand.bound if self._in_hand else math.inf) if self._has_begun else -math.inf
        return replace(found, bound=max(found.bound, bound))

    def grow(self, root: Node, effort: float) -> None:
        self._in_hand, self._has_begun, spare = root, True, _TIE_NODES
        if (known := self._offers.found.best) is not None:
            plans, members = plans_of(known), self._search.members
            picks = np.array([members[group[0]].pick_of(plans[group[0]]) for group in self._search.bundle.groups])
            self._offers.priced(picks, root.prices, math.inf, self._clock)
        branch: Branch | None = None
        for visit in itertools.count():
            assert self._in_hand is not None
            children = self._visit(self._in_hand, branch, is_root=not visit)
            is_due = self._offers.found.best is None or self._plunges % _PLUNGE_EVERY == _PLUNGE_EVERY - 1
            plunges = bool(children) and is_due
            for child, way in children[1:] if plunges else children:
                heapq.heappush(self._waiting, (child.bound, next(self._number), child, way))
            self._plunges += not plunges
            if plunges:
                self._in_hand, branch = children[0]
            else:
                self._in_hand, branch = heapq.heappop(self._waiting)[2:] if self._waiting else (None, None)
            self._tell()
            if self._is_proven and not (self._offers.seeks_ties and (spare := spare - 1)):
                return
            if self._in_hand is None or self._offers.effort > effort:
                return
            self._improve(root)
            self._offers.polish(self._clock)

    @property
    def _is_proven(self) -> bool:
        found = self.found
        return found.best is not None and found.bound >= self._offers.enough

    def _tell(self) -> None:
        if (found := self.found).best is not None:
            self._clock.tell_best(found.value, found.bound)

    def _visit(self, node: Node, branch: Branch | None, is_root: bool) -> list[tuple[Node, Branch | None]]:
        """What is left of the node, the likelier part first."""
        offers = self._offers
        if node.bound < offers.cutoff and not self._is_decided(node):
            if offers.is_barred(node.allowed):
                return []
            climb = self._climb(node, is_root)
            self._brancher.learn(branch, min(node.bound, offers.cutoff))
            if node.bound < offers.cutoff and not self._is_decided(node):
                return self._brancher.halves(node, climb)
        if node.bound < offers.cutoff:
            bound, is_final = offers.settle(node.allowed.argmax(axis=2), node.prices, self._clock)
            node.bound = max(node.bound, bound)
            if node.bound < offers.cutoff and not is_final:
                heapq.heappush(self._waiting, (node.bound, next(self._number), node, None))
                return []
        self._floor = min(self._floor, node.bound)
        return []

    @staticmethod
    def _is_decided(node: Node) -> bool:
        return bool((node.allowed.sum(axis=2) == 1).all())

    def _climb(self, node: Node, is_root: bool) -> Climb:
        search, offers, bounds = self._search, self._offers, list[float]()
        step, turns, patience, flat = _AT_THE_ROOT if is_root else _BELOW
        climb = Climb(search.bundle, offers.aim, search.members, node, step, self._each)
        for turn in range(turns):
            climb.turn(offers.cutoff, offers.found.value, self._clock)
            self._floor = min(self._floor, climb.floor)
            if node.bound >= offers.cutoff or (is_root and self._is_proven and not offers.seeks_ties):
                return climb
            if is_root and turn in _TRYING_TURNS:
                self._try(climb, _MORE_SITES)
            bounds.append(node.bound)
            gap = min(offers.cutoff - node.bound, climb.widest)
            if turn >= patience and node.bound - bounds[-1 - patience] <= flat * gap:
                break
        self._try(climb, _MORE_SITES if is_root else (0,))
        return climb

    def _try(self, climb: Climb, more_sites: tuple[int, ...]) -> None:
        offers = self._offers
        for more in more_sites:
            picks = rounded(offers.bundle, offers.members, climb, more)
            offers.priced(picks, climb.node.prices, offers.bar, self._clock)
            if offers.found.best is not None:
                return

    def _improve(self, root: Node) -> None:
        """Descends from the best picks if they are new, and from the end of a dive if that is due."""
        offers, before, value = self._offers, self._offers.effort, self._offers.found.value
        if not self._dives or self._spent * (before + _FADING * self._in_vain) <= _SHARE * before**2:
            last, self._dives = dive(root, self._climbed_a_little, self._dives), self._dives + 1
            if last is not None:
                self._descend(rounded(offers.bundle, offers.members, last), root, last.node.prices)
        if offers.best is not None:
            self._descend(offers.best, root, root.prices)
        spent = offers.effort - before
        self._spent, self._in_vain = self._spent + spent, 0 if offers.found.value < value else self._in_vain + spent

    def _climbed_a_little(self, node: Node) -> Climb | None:
        offers = self._offers
        if offers.aim.own:  # a scenario that counts for little in the bound must be served all the same
            node.prices = node.prices._replace(chances=(node.prices.chances + 1 / len(node.prices.chances)) / 2)
        climb = Climb(offers.bundle, offers.aim, offers.members, node, _DIVE_STEP, self._each)
        for _ in range(_DIVE_TURNS):
            climb.turn(offers.bar + _LEEWAY * offers.found.gross, offers.found.value, self._clock)
            if node.bound >= offers.bar + _LEEWAY * offers.found.gross:
                return None
        return climb

    def _descend(self, start: Ints, root: Node, prices: Prices) -> None:
        offers = self._offers
        if start.tobytes() in self._descended or self._is_proven:
            return
        self._descended.add(start.tobytes())
        for member, own in zip(offers.members, root.prices.own, strict=True):
            member.estimate(own, self._clock)
        useful = root.allowed | (start[:, :, None] == np.arange(root.allowed.shape[2]))
        if (end := descend(offers, start, useful, prices, _DESCENT * len(offers.members), self._clock)) is not None:
            self._descended.add(end.tobytes())
