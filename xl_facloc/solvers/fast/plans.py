"""The best plans so far, and what is known of each choice of places that has been tried.

Costs leave out the instance's constant.
"""

import copy
import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.instance import SHUT, Choice, Instance

_DWARFED = 100
"""A cost that no plan avoids, such as a big-M, widens the gap by no more than this many times the other costs."""
_TIE = 1e-6
"""Far more than the rounding by which a later search may exceed what it is held to."""


@dataclass(frozen=True, eq=False)
class Kept:
    instance: Instance
    choice: Choice
    cost: float
    prices: Floats | None = None
    flows: Evaluation | None = None
    """None where each lot simply takes its cheapest lane."""
    serving: Ints | None = None
    """The site that serves most of each lot."""

    @cached_property
    def evaluation(self) -> Evaluation:
        plan = self.flows or self.instance.routes.cheapest(self.instance.open_sites(self.choice != SHUT))
        assert plan is not None
        return plan

    @cached_property
    def identity(self) -> bytes:
        """Plans are distinct if they differ in their facilities, or in the plants that cost something to open."""
        instance, sites = self.instance, self.choice[: self.instance.sites]
        built = np.column_stack([instance.terms.builds.facilities, instance.terms.builds.built])[sites[sites != SHUT]]
        plants = self.choice[instance.sites :][: len(instance.network.plants)]
        paid = (plants != SHUT) & (instance.network.plants.fixed_cost[: len(plants)] > 0)
        return b"".join(each.tobytes() for each in (sites != SHUT, paid, built))


class Trial(NamedTuple):
    bound: float
    """No plan with this choice costs less."""
    choice: Choice | None = None
    prices: Floats | None = None
    """These two are kept where more work could find a cheaper plan with this choice, or raise the bound."""
    found: float = math.inf
    """The cost of the best plan with this choice so far."""
    patience: int = 0
    proofs: int = 0
    """How often a cheaper plan has been sought, and a proof."""


class Plans:
    def __init__(self, instance: Instance, gap: float, wanted: int = 1, ties: bool = False) -> None:
        """With `ties`, a later search will want every plan that is as good as the best."""
        self.instance, self.gap, self.wanted, self.ties = instance, gap, wanted, ties
        self.kept: list[Kept] = []
        """The cheapest distinct plans, in order."""
        self.bar = self.cutoff = instance.dearest
        """A plan is kept if it is below the bar. No part of the search with a bound at the cutoff is worth a look."""
        self.trials: dict[bytes, Trial] = {}
        self.unfinished: dict[bytes, Trial] = {}
        self._news: dict[bytes, Trial] = {}

    @property
    def best(self) -> Kept | None:
        return self.kept[0] if self.kept else None

    @property
    def cost(self) -> float:
        return self.kept[0].cost if self.kept else math.inf

    @property
    def beyond(self) -> float:
        """A part of the search with such a bound is ruled out, also for a later search."""
        return self.bar + _TIE * (abs(self.bar) + abs(self.instance.constant)) + 1e-9 if self.ties else self.cutoff

    def keep(self, plan: Kept) -> None:
        same = [each for each in self.kept if self.wanted == 1 or each.identity == plan.identity]
        if plan.cost >= min([self.bar, *(each.cost for each in same)]):
            return
        others = (each for each in self.kept if each not in same)
        self.kept = sorted([*others, plan], key=lambda each: each.cost)[: self.wanted]
        if len(self.kept) < self.wanted:
            return
        self.bar = self.kept[-1].cost
        met = plan.flows is not None and self.instance.aim.is_met(plan.flows)
        self.cutoff = -math.inf if met else self.cutoff_for(self.bar)

    def cutoff_for(self, cost: float) -> float:
        """The bound that proves this cost."""
        constant = self.instance.constant
        rounding = 1e-11 * (abs(cost) + abs(constant))
        whole = min(abs(cost + constant), _DWARFED * (abs(cost) + self.instance.typical))
        return cost - max(0.99 * self.gap * whole, rounding, 0.999 * self.instance.integral)

    def submit(
        self, plan: Evaluation, choice: Choice, prices: Floats | None = None, serving: Ints | None = None
    ) -> None:
        """Keeps a plan if the evaluator and the aim allow it, at the cost that they give it."""
        instance = self.instance
        if instance.aim.allows(plan):
            self.keep(Kept(instance, choice, instance.aim.value(plan) - instance.constant, prices, plan, serving))

    def has(self, choice: Choice, bound: float) -> bool:
        """Whether a kept plan stands for this choice, being like it and no dearer than this bound on it."""
        like, rounding = Kept(self.instance, choice, bound), 1e-9 * (abs(bound) + abs(self.instance.constant))
        return any(each.cost <= bound + rounding and each.identity == like.identity for each in self.kept)

    def tell(self, clock: Clock, bound: float) -> None:
        if self.kept:
            best, bound = self.cost + self.instance.constant, self.instance.full_bound(min(bound, self.cost))
            clock.tell_best(best, bound)

    def note(self, key: bytes, trial: Trial) -> None:
        if (old := self.trials.get(key)) is not None:
            trial = trial._replace(
                bound=max(old.bound, trial.bound),
                found=min(old.found, trial.found),
                patience=max(old.patience, trial.patience),
                proofs=max(old.proofs, trial.proofs),
            )
            trial = Trial(trial.bound) if old.choice is None else trial
        self.trials[key] = self._news[key] = trial
        self.unfinished.pop(key, None)
        if trial.choice is not None and trial.bound < self.cutoff:
            self.unfinished[key] = trial

    def fork(self) -> Self:
        """A copy for another thread."""
        other = copy.copy(self)
        other.trials, other.unfinished, other._news = self.trials.copy(), {}, {}
        return other

    def merge(self, fork: Self) -> None:
        for plan in fork.kept:
            self.keep(plan)
        for key, trial in fork._news.items():
            self.note(key, trial)
