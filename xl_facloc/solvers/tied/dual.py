"""The bound on a bundle by dual decomposition: the ties are priced, and each network is then bounded by itself.

    δ[n, j, k]  network n has source j in state k just when the others of its group do. Over a group, Σ weight·δ = 0
    α[g, j]     what a change of j costs in group g is at least α·(open now − open before), for α in [−close, open]
    q[s]        under regret: the worst regret is at least the mean, with any weights on the scenarios

δ and α become charges on a network's openings. They take a subgradient step after every few steps of the networks' own
multipliers, along how often each state was chosen in those steps. Any values give a lower bound.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.bounds import Ascent
from xl_facloc.solvers.tied.apart import instalments
from xl_facloc.solvers.tied.bundle import Bundle, TiedAim
from xl_facloc.solvers.tied.member import Member

_ROUNDS, _STEP = 10, 0.15
"""Of each network's own multipliers in a turn."""
_GROWTH, _SHRINK, _PATIENCE, _PATIENCE_IN_REGRET = 1.15, 0.7, 3, 5
"""All steps grow with each better bound, and shrink after so many turns without one. The weights of
the scenarios make for more such turns."""
_NARROWEST, _WIDEST = 1e-4, 0.03
"""Steps aim above the bound by between these shares of the cost."""
_LEAST_NORM = 0.3
"""Networks that all but agree have a small slope, which must not make for a huge step."""
_LEAST_CHANCE, _CHANCE_STEP = 1e-3, 0.5
_LEVELLING = 0.7
"""The share of the unevenness that a full step takes away."""
_RECENT = 0.3
"""The weight of the latest turn in how often a state is taken."""

Each: TypeAlias = Callable[[Callable[[int], float], range], Iterable[float]]
"""`map`, in one thread or in several."""


class Prices(NamedTuple):
    own: list[NDArray[np.floating]]
    """Each network's multipliers."""
    ties: Floats
    changes: Floats
    chances: Floats
    """δ, α and q."""

    @classmethod
    def first(cls, bundle: Bundle, members: list[Member], allowed: Bools, clock: Clock) -> Self:
        weights = bundle.group_shares[:, None]
        changes = (instalments(bundle) * weights)[::-1].cumsum(axis=0)[::-1]
        prices = cls([], np.zeros((len(members), *allowed.shape[1:])), changes, bundle.probabilities)
        charges = Ledger(bundle, prices).charges
        own = zip(members, allowed[bundle.group], charges, strict=True)
        return prices._replace(own=[member.first_prices(states, each, clock) for member, states, each in own])


class Ledger:
    """What prices come to, once they are put within their ranges."""

    def __init__(self, bundle: Bundle, prices: Prices) -> None:
        self._bundle, self.chances = bundle, prices.chances
        self.weights: Floats = (bundle.weights * prices.chances[:, None]).ravel()
        in_group = (bundle.group == np.arange(len(bundle.groups))[:, None]) * self.weights
        self.totals: Floats = in_group.sum(axis=1)
        self._mean = in_group / self.totals[:, None]
        self.opening, self.closing = np.einsum("s,csgj->cgj", prices.chances, bundle.changes)
        self.changes: Floats = prices.changes.clip(-self.closing, self.opening)
        self.changes[0] = np.where(bundle.start, -self.closing[0], self.opening[0])
        self.ties: Floats = prices.ties - self.mean(prices.ties)[bundle.group]
        self.charges = self.ties.copy()
        for_being_open = -np.diff(self.changes, axis=0, append=0) / self.totals[:, None]
        self.charges[:, :, :-1] += for_being_open[bundle.group, :, None]
        self.constant = -float(self.changes[0] @ bundle.start)

    def mean(self, by_network: Floats) -> Floats:
        """By group."""
        return np.asarray(np.einsum("gn,njk->gjk", self._mean, by_network))

    def rises(self, penalties: Floats) -> Floats:
        """What the bound rises by with a source in a state in one group, from what that adds in each group alone.

        It is a shortest path through the groups, on which a change costs what α has left of it.
        """
        own = np.stack([penalties[:, :, -1], penalties[:, :, :-1].min(axis=2)], axis=1)
        moves = np.stack([self.closing + self.changes, self.opening - self.changes], axis=1)  # into shut, into open
        before, after = np.zeros_like(own), np.zeros_like(own)
        for g in range(1, len(own)):
            so_far, to_come = before[g - 1] + own[g - 1], after[-g] + own[-g]
            before[g] = np.minimum(so_far, so_far[::-1] + moves[g])
            after[-g - 1] = np.minimum(to_come, (to_come + moves[-g])[::-1])
        is_open = (np.arange(penalties.shape[2]) < penalties.shape[2] - 1).astype(int)
        return np.asarray(penalties + (before + after)[:, is_open].swapaxes(1, 2))


@dataclass(eq=False)
class Node:
    """A part of the search."""

    allowed: Bools
    """Groups by sources by states."""
    numbers: Ints
    """For each group, the fewest and the most open sites."""
    prices: Prices
    bound: float = -math.inf


class Climb:
    """Raises a node's bound, and takes from the node whatever cannot be below the cutoff."""

    def __init__(
        self, bundle: Bundle, aim: TiedAim, members: list[Member], node: Node, step: float, each: Each
    ) -> None:
        self._each = each
        self._bundle, self._members, self.node, self._prices = bundle, members, node, node.prices
        self._yardsticks = np.array([own.cost for own in aim.own])
        self._ascents = [
            Ascent(member.instance, member.decisions(node.allowed[g], node.numbers[g]), own, _STEP)
            for member, g, own in zip(members, bundle.group, node.prices.own, strict=True)
        ]
        self._bounds = np.full(len(members), math.inf)
        self._step, self._stalled, self._best = step, 0, -math.inf
        self.widest = self.floor = math.inf
        """The most that steps aim above the bound, and a bound on all that has been taken from the node."""
        self.usage: Floats = node.allowed / node.allowed.sum(axis=2, keepdims=True).clip(min=1)
        self.rises: Floats = np.zeros(node.allowed.shape)

    def turn(self, cutoff: float, target: float, clock: Clock) -> None:
        """Some steps in each network, and one on the ties."""
        node, ledger = self.node, Ledger(self._bundle, self._prices)
        if self._best == -math.inf:
            self._climb(ledger, 1, math.inf, clock)
        if np.isfinite(self._bounds).all():
            self._climb(ledger, _ROUNDS, self._gap(ledger, target) / ledger.weights.sum(), clock)
        if np.isinf(self._bounds).any() or self._is_above_every_course(ledger):
            node.bound = math.inf
            return
        bound = self._total(ledger)
        if bound > self._best:
            own: list[NDArray[np.floating]] = [each.prices.astype(np.float32) for each in self._ascents]
            self._best, self._stalled, node.prices = bound, 0, Prices(own, ledger.ties, ledger.changes, ledger.chances)
            self._step = min(self._step * _GROWTH, 1.0)
        elif (stalled := self._stalled + 1) < (_PATIENCE_IN_REGRET if len(self._yardsticks) else _PATIENCE):
            self._stalled = stalled
        else:
            self._stalled, self._step = 0, self._step * _SHRINK
        usage = np.array([member.usage(each) for member, each in zip(self._members, self._ascents, strict=True)])
        self.usage += (ledger.mean(usage) - self.usage) * (1 if self._ascents[0].turn <= _ROUNDS + 1 else _RECENT)
        self._narrow(ledger, bound, cutoff)
        self._prices = self._stepped(ledger, usage, self._gap(ledger, target))

    def _climb(self, ledger: Ledger, rounds: int, reach: float, clock: Clock) -> None:
        def climbed(n: int) -> float:
            self._ascents[n].step = _STEP * self._step
            return self._members[n].climb(self._ascents[n], ledger.charges[n], rounds, self._bounds[n] + reach, clock)

        self._bounds = np.array(list(self._each(climbed, range(len(self._members)))))

    def _is_above_every_course(self, ledger: Ledger) -> bool:
        dearest = [each.instance.dearest + each.instance.constant for each in self._members]
        return bool(
            ledger.weights @ (self._bounds - dearest) + ledger.constant > (ledger.opening + ledger.closing).sum()
        )

    def _total(self, ledger: Ledger) -> float:
        owed = float(ledger.chances @ self._yardsticks) if len(self._yardsticks) else 0.0
        return float(ledger.weights @ self._bounds) + ledger.constant - owed

    def _gap(self, ledger: Ledger, target: float) -> float:
        own = zip(self._bounds, (each.instance for each in self._members), strict=True)
        size = float(ledger.weights @ [abs(bound - instance.constant) + instance.typical for bound, instance in own])
        self.widest = _WIDEST * size
        return float(np.clip(target - max(self._best, self._total(ledger)), _NARROWEST * size, self.widest))

    def _narrow(self, ledger: Ledger, bound: float, cutoff: float) -> None:
        bundle, node = self._bundle, self.node
        penalties = np.where(node.allowed, 0.0, np.inf)
        for member, ascent, g, weight in zip(self._members, self._ascents, bundle.group, ledger.weights, strict=True):
            penalties[g] += weight * member.penalties(ascent) if weight else 0
        self.rises = ledger.rises(penalties)
        node.bound = max(node.bound, bound + float(self.rises.min(axis=2).max()))
        useless = node.allowed & (bound + self.rises >= cutoff)
        if node.bound < cutoff and useless.any():
            self.floor = min(self.floor, bound + float(self.rises[useless].min()))
            node.allowed = node.allowed & ~useless
            for member, ascent, g in zip(self._members, self._ascents, bundle.group, strict=True):
                ascent.decisions = member.decisions(node.allowed[g], node.numbers[g])

    def _unevenness(self, ledger: Ledger) -> Floats:
        """By how much less each state is worth to a network's group than to the network, by their latest values.

        Slopes tell only of the states that were chosen. This moves δ for all the others too, before they are.
        """
        values = np.array([member.values() for member in self._members]) * self.node.allowed[self._bundle.group]
        return np.asarray(ledger.mean(values)[self._bundle.group] - values)

    def _stepped(self, ledger: Ledger, usage: Floats, gap: float) -> Prices:
        bundle, mean = self._bundle, ledger.mean(usage)
        apart = (usage - mean[bundle.group]) * (self.node.allowed.sum(axis=2, keepdims=True) > 1)[bundle.group]
        apart[:, :, -1] = 0
        is_open, weight = 1 - mean[:, :, -1], ledger.totals.mean()
        moves = np.diff(is_open, axis=0, prepend=is_open[:1])
        moves[np.where(moves > 0, ledger.changes >= ledger.opening, ledger.changes <= -ledger.closing)] = 0
        norm = float(ledger.weights @ (apart**2).sum(axis=(1, 2)) + weight * (moves**2).sum())
        length = self._step * gap / max(norm, _LEAST_NORM * ledger.weights.sum())
        chances = ledger.chances
        if len(self._yardsticks):
            costs = self._bounds - (ledger.charges * mean[bundle.group]).sum(axis=(1, 2))
            regrets = bundle.totals(costs, is_open) - self._yardsticks
            spread = max(float(np.abs(regrets - chances @ regrets).max()), gap)
            chances = chances * np.exp(_CHANCE_STEP * self._step * (regrets - chances @ regrets) / spread)
            chances = (chances := chances.clip(min=_LEAST_CHANCE)) / chances.sum()
        ties = ledger.ties + length * apart + _LEVELLING * self._step * self._unevenness(ledger)
        return Prices([], ties, ledger.changes + length * weight * moves, chances)
