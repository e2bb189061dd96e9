"""The networks of a problem, and how their openings are tied.

There is a network for each period of each scenario. A *group* is the networks that open the same: one period in every
scenario, or all of them where nothing may change. Each group pays for its changes from the group before.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints, totals
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.evaluation.proof import ANY_PLAN
from xl_facloc.model.evaluation.tied import Own, Tied
from xl_facloc.model.evaluation.timeline import Course, Timeline, change_costs, open_now, where
from xl_facloc.model.facilities import Candidates
from xl_facloc.model.network import Network
from xl_facloc.model.plan import Plan
from xl_facloc.model.problem import Period, Problem, shares_one_plan


def is_tied(problem: Problem) -> bool:
    return bool(problem.periods) or shares_one_plan(problem)


@dataclass(frozen=True, eq=False)
class Bundle:
    networks: tuple[Network, ...]
    """By scenario, and within one by period."""
    weights: Floats
    """Of the periods: scenarios by periods."""
    scenarios: tuple[str, ...]
    probabilities: Floats
    periods: tuple[str, ...]
    before: Bools | None
    """The sources that are open before the first period. None without periods."""
    steady: bool = False
    """Nothing may change after the first period."""

    @classmethod
    def of(cls, problem: Problem) -> Self:
        assert problem.network is not None
        shared = shares_one_plan(problem)
        futures = problem.scenarios if shared else (("", problem),)
        rows = [each.periods or (Period("", 1.0, each.network or problem.network),) for _, each in futures]
        return cls(
            tuple(period.network for row in rows for period in row),
            np.array([[period.weight for period in row] for row in rows], dtype=float),
            tuple(name for name, _ in futures),
            np.array(problem.probabilities if shared else [1.0]),
            tuple(period.name for period in rows[0]),
            open_now(problem.network) if problem.periods else None,
        )

    def only(self, scenarios: Sequence[int]) -> Self:
        """These scenarios, equally likely."""
        count = len(self.periods)
        return replace(
            self,
            networks=tuple(self.networks[s * count + t] for s in scenarios for t in range(count)),
            weights=self.weights[list(scenarios)],
            scenarios=tuple(self.scenarios[s] for s in scenarios),
            probabilities=np.full(len(scenarios), 1 / len(scenarios)),
        )

    @cached_property
    def scenario(self) -> Ints:
        """Of each network."""
        return np.arange(len(self.networks)) // len(self.periods)

    @cached_property
    def group(self) -> Ints:
        """Of each network."""
        return np.arange(len(self.networks)) % (1 if self.steady else len(self.periods))

    @cached_property
    def groups(self) -> list[list[int]]:
        return [np.flatnonzero(self.group == g).tolist() for g in range(self.group.max() + 1)]

    @property
    def shares(self) -> Floats:
        """What each network's cost counts for in the expected total."""
        return np.asarray(self.weights * self.probabilities[:, None]).ravel()

    @property
    def group_shares(self) -> Floats:
        return totals(self.group, self.shares, len(self.groups))

    @property
    def lane_count(self) -> int:
        return sum(each.lane_count for each in self.agreed)

    def label(self, n: int) -> str:
        """Heads a sentence about one of the networks."""
        return where(self.scenarios[self.scenario[n]], self.periods[n % len(self.periods)])

    @cached_property
    def changes(self) -> Floats:
        """The weighted costs to open, and to close: two by scenarios by groups by sources."""
        costs = np.array([change_costs(each) for each in self.networks]).swapaxes(0, 1) * (self.before is not None)
        weighted = costs.reshape(2, *self.weights.shape, -1) * self.weights[:, :, None]
        return np.asarray(weighted[:, :, : len(self.groups)])

    @property
    def start(self) -> Bools:
        """`before`, or nothing open."""
        return np.zeros(len(self.networks[0].sources), dtype=bool) if self.before is None else self.before

    def cost_of_changes(self, openings: Floats | Bools) -> Floats:
        """Scenarios by sources. The openings are groups by sources, and may be fractions."""
        moves = np.diff(np.vstack([self.start, openings]).astype(float), axis=0)
        return np.asarray((self.changes[0] * moves.clip(min=0) - self.changes[1] * moves.clip(max=0)).sum(axis=1))

    def totals(self, costs: Floats | list[float], openings: Floats | Bools) -> Floats:
        """Each scenario's total, from the cost of each network and what is open in each group."""
        running = (self.weights * np.reshape(costs, self.weights.shape)).sum(axis=1)
        return np.asarray(running + self.cost_of_changes(openings).sum(axis=1))

    @cached_property
    def agreed(self) -> tuple[Network, ...]:
        """The networks, each with what any other of its group requires or forbids to be open or built."""
        return tuple(
            _agreeing(network, [self.networks[k] for k in self.groups[g]])
            for network, g in zip(self.networks, self.group, strict=True)
        )

    def course(self, plans: Iterable[Plan]) -> Course:
        """From a plan for each network."""
        priced, count = [Evaluation(*each) for each in zip(self.networks, plans, strict=True)], len(self.periods)
        rows = (
            zip(self.periods, row, priced[s * count :], strict=False) for s, row in enumerate(self.weights.tolist())
        )
        futures = zip(rows, self.scenarios, self.probabilities.tolist(), strict=True)
        return Course(tuple(Timeline.of(list(row), self.before, name, chance) for row, name, chance in futures))


@dataclass(frozen=True, eq=False)
class TiedAim:
    """What a search of a bundle makes least: the expected cost, or with `own` the worst regret."""

    own: tuple[Own, ...] = ()
    barred: tuple[Bools, ...] = ()
    """Choices of sites, each groups by sites, that are not wanted because they are already listed."""

    def found(self, course: Course | None = None, bound: float = -math.inf) -> Tied:
        return Tied(course, max(bound, 0.0) if self.own else bound, self.own, by_regret=bool(self.own))

    def value(self, bundle: Bundle, costs: Floats) -> Floats:
        """From the total costs, which have the scenarios first."""
        by_scenario = np.moveaxis(costs, 0, -1)
        if self.own:
            return np.asarray((by_scenario - [own.cost for own in self.own]).max(axis=-1))
        return np.asarray(by_scenario @ bundle.probabilities)

    def from_expected(self, bundle: Bundle, bound: float) -> float:
        """A bound on the aim's value, from one on the expected cost: the worst regret is no less than the mean."""
        return bound - float(bundle.probabilities @ [own.cost for own in self.own]) if self.own else bound

    def is_met(self, found: Tied, gap: float) -> bool:
        """Whether this search has done its part. Under regret, the own bests may leave a gap all the same."""
        if gap >= ANY_PLAN and found.best is not None:
            return True
        return replace(found, own=tuple(Own(own.cost, own.cost) for own in self.own)).settled(gap)

    def allows(self, sites: Bools) -> bool:
        return not any(np.array_equal(sites, each) for each in self.barred)


def plans_of(course: Course) -> list[Plan]:
    """In the order of a bundle's networks."""
    return [each.plan for each in course.plans]


def sites_of(bundle: Bundle, plans: Sequence[Plan]) -> Bools:
    """Groups by sites."""
    return np.array([plans[group[0]].open_sites for group in bundle.groups])


def _agreeing(network: Network, group: list[Network]) -> Network:
    def joint(own: Candidates, all_of: list[Candidates]) -> Candidates:
        return replace(
            own,
            forced_open=np.any([each.forced_open for each in all_of], axis=0),
            forced_closed=np.any([each.forced_closed for each in all_of], axis=0),
            max_facilities=np.min([each.max_facilities for each in all_of], axis=0),
        )

    if len(group) == 1:
        return network
    types = network.types
    if types is not None:
        types = replace(types, allowed=np.all([each.types.allowed for each in group if each.types], axis=0))
    sites = joint(network.sites, [each.sites for each in group])
    return replace(network, sites=sites, plants=joint(network.plants, [each.plants for each in group]), types=types)
