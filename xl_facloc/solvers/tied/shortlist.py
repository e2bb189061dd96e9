"""New sites for a bundle: those that each network would choose by itself, pooled, for all of them to choose from.

A search of the shortlist proves nothing about other places. The bound is that of the networks apart, which does.
"""

import math
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from operator import or_
from typing import Self

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.evaluation.timeline import Course
from xl_facloc.model.network import Network
from xl_facloc.model.new_sites import carried, only_listed, placed
from xl_facloc.model.outcome import OPTIMAL_GAP, Outcome
from xl_facloc.model.plan import Flows
from xl_facloc.model.problem import Problem
from xl_facloc.solvers.best import Best
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.siting import solve as siting
from xl_facloc.solvers.siting.naming import named
from xl_facloc.solvers.tied.apart import each_alone
from xl_facloc.solvers.tied.bundle import Bundle, plans_of
from xl_facloc.solvers.tied.conflicts import binding_statuses
from xl_facloc.wording import counted

_GAP = 0.005
"""The networks apart bound a course more loosely than this anyway."""
_GAP_ON_IT = 0.001
"""Nor is a closer proof on the shortlist worth its time, unless the Gap has been tightened."""


@dataclass(frozen=True, eq=False)
class Shortlist:
    free: Bundle
    """With the pattern of the new sites."""
    own: list[Outcome]
    bound: float
    """On the expected cost, wherever the new sites go."""

    @classmethod
    def of(cls, bundle: Bundle, clock: Clock, gap: float) -> Self:
        bundle = replace(bundle, networks=tuple(_priced(each, bundle.before is not None) for each in bundle.networks))

        def alone(network: Network, turn: Clock) -> Outcome:
            if network.openable[-1]:
                return siting.cheapest(network, turn, max(gap, _GAP))
            found = Best(only_listed(network), turn, gap).cheapest(turn)
            return Outcome(found.status, found)

        own, bound = each_alone(bundle, alone, clock.at("Placing the sites"))
        is_for_a_count = bound < math.inf and any(map(_wants_fewest, bundle.networks))
        return cls(bundle, own, -math.inf if is_for_a_count else bound)

    @cached_property
    def points(self) -> Floats:
        """A point is there as often as any one plan has a site at it."""
        chosen = (Counter(map(tuple, _new_points(each.plan, self._listed).tolist())) for each in self.own if each.plan)
        return np.array([*reduce(or_, chosen, Counter()).elements()], dtype=float).reshape(-1, 2)

    @property
    def _listed(self) -> int:
        return self.free.networks[0].listed

    @cached_property
    def _named(self) -> Network:
        return self._names(self.points)

    def listed(self, problem: Problem) -> Problem:
        """The problem, its periods and the scenarios that share its plan, with the shortlist for listed sites.

        Where nothing prices the sites, a period has no more than the neediest of its networks does alone.
        """
        counts = np.array([0 if each.plan is None else each.plan.plan.open_sites.sum() for each in self.own])
        counts[counts == 0] = counts.max()

        def on_it(network: Network, period: int) -> Network:
            placed = _placed_like(network, self._named)
            if not _wants_fewest(_priced(network, bool(problem.periods))):
                return placed
            return replace(placed, rules=replace(placed.rules, max_sites=int(counts[self.free.groups[period]].max())))

        assert problem.network is not None
        return replace(
            problem,
            network=on_it(problem.network, 0),
            periods=tuple(replace(each, network=on_it(each.network, t)) for t, each in enumerate(problem.periods)),
            scenarios=tuple((name, self.listed(each)) for name, each in problem.scenarios if problem.one_plan),
            gap=max(problem.gap, _GAP_ON_IT) if problem.gap >= OPTIMAL_GAP else problem.gap,
        )

    def bound_in(self, scenario: int) -> float:
        """On that scenario alone, wherever its sites go. There is none if other scenarios' statuses were put on it."""
        free, own = self.free, np.flatnonzero(self.free.scenario == scenario).tolist()
        if self.bound == -math.inf or binding_statuses(free):
            return -math.inf
        return float(free.weights[scenario] @ [self.own[n].found.bound for n in own])

    def _names(self, points: Floats) -> Network:
        """A network whose new sites are at these points, in this order, and have their names."""
        free, count = self.free.networks[0], self._listed + len(points)
        plan = next(each.plan.plan for each in self.own if each.plan)
        shown = np.ones(count, dtype=np.int64)
        empty = replace(plan, facilities=shown, outbound=Flows.none(), inbound=Flows.none(), built=None, handled=None)
        return named(free, Evaluation(placed(free, points), empty)).network

    def carried(self, course: Course, bundle: Bundle) -> Course:
        """A course that has only the listed sites, in the networks of the shortlist."""
        return _carried(course, bundle, np.arange(self._listed))

    def without_unused(self, course: Course) -> Course:
        """The course in networks that have only the new sites that it opens, in the order in which it opens them."""
        plans, listed = plans_of(course), self._listed
        is_open = np.array([each.open_sites[listed:] for each in plans[: len(self.free.periods)]])
        used = np.array(sorted(np.flatnonzero(is_open.any(axis=0)), key=lambda j: is_open[:, j].argmax()), dtype=int)
        bundle = _with_sites_at(self.free, self._names(self.points[used]))
        number = np.append(np.arange(listed), np.zeros(len(self.points), dtype=np.int64))
        number[listed + used] = listed + np.arange(len(used))
        return _carried(course, bundle, number)

    @property
    def note(self) -> str:
        varies = {"period": self.free.before is not None, "scenario": any(self.free.scenarios)}
        each = " and ".join(word for word, is_so in varies.items() if is_so)
        return (
            f"The new sites were chosen from a shortlist of {counted(len(self.points), 'place')}: those that each "
            f"{each} would choose by itself."
        )

    @property
    def scope(self) -> str:
        return "The bound is on every plan, wherever its new sites go, so it is looser than one on the shortlist."


def _new_points(plan: Evaluation, listed: int) -> Floats:
    """Of the new sites that a plan opens."""
    points = plan.network.sites.points
    return np.zeros((0, 2)) if points is None else points[listed:][plan.plan.open_sites[listed:]]


def listed_only(bundle: Bundle) -> Bundle:
    first = bundle.networks[0]
    return bundle if first.greenfield is None else _with_sites_at(bundle, only_listed(first))


def _with_sites_at(free: Bundle, like: Network) -> Bundle:
    """With the new sites of a network that has them placed."""
    listed, before = free.networks[0].listed, free.before
    if before is not None:
        before = np.concatenate([before[:listed], np.zeros(len(like.sites) - listed, dtype=bool), before[listed + 1 :]])
    return replace(free, networks=tuple(_placed_like(each, like) for each in free.networks), before=before)


def _placed_like(free: Network, like: Network) -> Network:
    sites = like.sites
    assert sites.points is not None
    network = placed(free, sites.points[free.listed :], sites.names[free.listed :])
    return replace(network, sites=replace(network.sites, near=sites.near))


def _carried(course: Course, bundle: Bundle, sites: Ints) -> Course:
    pairs = zip(course.plans, bundle.networks, strict=True)
    return bundle.course(carried(plan, network, sites).plan for plan, network in pairs)


def _wants_fewest(network: Network) -> bool:
    return network.greenfield is not None and network.greenfield.fewest


def _priced(network: Network, has_periods: bool) -> Network:
    """A cost to open prices the new sites as a fixed cost does."""
    costs, field = network.sites.cost_to_open, network.greenfield
    if field is None or not has_periods or costs is None or not costs[-1]:
        return network
    return replace(network, greenfield=replace(field, fewest=False))
