"""The goals of each priority, as measures of a plan."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import numpy as np

from xl_facloc.errors import VerificationError
from xl_facloc.model import goals as names
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.goals import Goal
from xl_facloc.model.network import Network
from xl_facloc.model.outcome import OPTIMAL_GAP, Found, Outcome, Shortfall
from xl_facloc.solvers.aim import TOTAL_COST, Aim, Measure
from xl_facloc.solvers.tie_breaks import without_idle
from xl_facloc.wording import listed

_MEASURES = {
    names.FIXED_COST: Measure(fixed=1),
    names.TRANSPORT_COST: Measure(transport=1),
    names.TOTAL_COST: TOTAL_COST,
    names.DEMAND_COVERED: Measure(covered=1),
    names.EMISSIONS: Measure(emissions=1),
}
_MOST_MISSES = 4
"""To hold a sum of misses takes a constraint for each subset of them."""
_FAR_BEYOND = 10_000
"""So many times rounding is a fault."""
_UNPROVEN = "Priority {} is not proven: a plan may come closer to its goals."


def deviation(goal: Goal, network: Network) -> Measure:
    """What is achieved less the target, for any goal but the greatest distance."""
    if goal.per_site is None:
        return replace(_MEASURES[goal.name], constant=-goal.aim(network))
    if goal.name == names.EFFICIENCY:
        return Measure(per_site=np.where(network.openable, goal.per_site - goal.target, 0))
    return Measure(per_site=np.where(network.openable, goal.per_site, 0), constant=-goal.target)


@dataclass(frozen=True, eq=False)
class Level:
    """The goals of one priority."""

    network: Network
    goals: tuple[Goal, ...]

    @property
    def priority(self) -> int:
        return self.goals[0].priority

    @property
    def is_centre(self) -> bool:
        """A greatest distance with a priority to itself is far quicker found by bisection."""
        return [goal.name for goal in self.goals] == [names.GREATEST_DISTANCE] and self.goals[0].weight > 0

    @property
    def is_linear(self) -> bool:
        """Whether `aim` and `held` can state it."""
        return all(goal.name != names.GREATEST_DISTANCE for goal in self.goals) and len(self.misses) <= _MOST_MISSES

    @cached_property
    def misses(self) -> tuple[Measure, ...]:
        """The shortfall is the sum of those that are above zero."""
        signs = {"at most": (1,), "at least": (-1,), "exactly": (1, -1)}
        weighed = (goal for goal in self.goals if goal.weight)
        return tuple(sign * g.weight * deviation(g, self.network) for g in weighed for sign in signs[g.direction])

    def aim(self, held: tuple[Measure, ...]) -> Aim:
        if len(self.misses) == 1:
            return Aim(self.misses[0], held=held, enough=0)
        return Aim(Measure(), self.misses, held, enough=0)

    def held(self, reached: float) -> tuple[Measure, ...]:
        """The shortfall is at most `reached` just when none of these is above zero."""
        sizes = range(1, 1 + (len(self.misses) if reached else 1))
        subsets = (subset for size in sizes for subset in combinations(self.misses, size))
        return tuple(sum(subset, Measure(constant=-reached)) for subset in subsets)

    def shortfall(self, plan: Evaluation) -> float:
        return sum(goal.weight * goal.measured(plan).miss for goal in self.goals)

    def rounding(self, plan: Evaluation) -> float:
        """How much of the shortfall could be rounding. A goal that is met with room to spare adds none."""
        measured = (goal.measured(plan) for goal in self.goals)
        attainments = [each for each in measured if each.miss > 0 or abs(each.deviation) <= 1e-6 * abs(each.target)]
        return 1e-9 * sum(each.goal.weight * (abs(each.target) + abs(each.achieved)) for each in attainments)

    def beats(self, plan: Evaluation, shortfall: float) -> bool:
        """Whether the plan's shortfall is below this one by more than rounding."""
        return self.shortfall(plan) < shortfall - 10 * self.rounding(plan)

    def proof(self, plan: Evaluation, bound: float) -> Shortfall:
        value, bound = float(self.shortfall(plan)), max(float(bound), 0.0)
        if bound > value + _FAR_BEYOND * (self.rounding(plan) + 1e-9 * (1 + value)):
            raise VerificationError(f"The bound on priority {self.priority}, {bound}, is above a plan's {value}.")
        return Shortfall(self.priority, value, value if value - bound <= self.rounding(plan) else bound)


def levels_of(network: Network, goals: Sequence[Goal]) -> list[Level]:
    priorities = sorted({goal.priority for goal in goals})
    return [Level(network, tuple(goal for goal in goals if goal.priority == k)) for k in priorities]


def improves(levels: Sequence[Level], reached: Sequence[float], plan: Evaluation, old: Evaluation) -> bool:
    """Whether the plan gives up nothing that the first levels have `reached`, and is better at the next, or else in
    cost. A gain that is only rounding is none: it would undo the work of the later levels for nothing."""
    pairs, k = zip(levels, reached, strict=False), len(reached)
    if any(level.shortfall(plan) > value + 10 * level.rounding(plan) + 1e-12 for level, value in pairs):
        return False
    return levels[k].beats(plan, levels[k].shortfall(old)) if k < len(levels) else plan.costs.total < old.costs.total


def with_ties_broken(levels: Sequence[Level], plan: Evaluation) -> Evaluation:
    """Without what is idle, as far as the goals allow."""
    for tidier in (without_idle(plan, keep_sites) for keep_sites in (False, True)):
        if all(level.shortfall(tidier) <= level.shortfall(plan) * (1 + 1e-12) for level in levels):
            return tidier
    return plan


def outcome_of(levels: Sequence[Level], goals: Sequence[Goal], best: Evaluation, bounds: Sequence[float]) -> Outcome:
    """`bounds` has one for each level, and then one on the total cost of the plans that do as well."""
    shortfalls = tuple(level.proof(best, bound) for level, bound in zip(levels, bounds, strict=False))
    unproven = [str(each.priority) for each in shortfalls if each.gap > OPTIMAL_GAP]
    cheapest = Found(best, bounds[-1])
    found = Found(best, -math.inf) if unproven else cheapest
    several = f"Priorities {listed(unproven)} are not proven: a plan may come closer to their goals."
    notes = (several,) if len(unproven) > 1 else tuple(map(_UNPROVEN.format, unproven))
    attainments = tuple(goal.measured(best) for goal in goals)
    return Outcome(
        found.status, found, attainments=attainments, shortfalls=shortfalls, cost_gap=cheapest.gap, notes=notes
    )
