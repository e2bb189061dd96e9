"""Settles what a solver is free to leave either way in a course. An idle site may have to stay open all the same."""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.evaluation.timeline import Course, open_sources
from xl_facloc.model.plan import Plan
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.tie_breaks import without_idle
from xl_facloc.solvers.tied.bundle import Bundle, plans_of
from xl_facloc.solvers.tied.running import run


def without_idle_places(bundle: Bundle, course: Course) -> Course:
    """Closes what is idle in all of a group, and drops spare facilities, where no scenario pays more for that."""
    steps = course.plans
    busy = np.array([np.concatenate([each.throughput, each.plant_used]) > 0 for each in steps])
    idle = np.array([open_sources(steps[group[0]].plan) & ~busy[group].any(axis=0) for group in bundle.groups])
    course = _no_worse(course, bundle.course(_without_spares(bundle, steps)))
    for source in np.flatnonzero(idle.any(axis=0)).tolist():
        for groups in _stretches(idle[:, source].tolist()):
            plans = zip(plans_of(course), bundle.group, strict=True)
            course = _no_worse(course, bundle.course(_shut(each, source) if g in groups else each for each, g in plans))
    return course


def with_cheapest_flows(bundle: Bundle, course: Course, which: list[int], clock: Clock, gap: float) -> Course:
    """For the networks whose costs a solver had no reason to keep down."""
    plans = plans_of(course)
    for k, n in enumerate(which):
        network = bundle.networks[n]
        found = run(network, plans[n], clock.share(1 / (len(which) - k)), gap)
        if found.best is not None and found.cost < Evaluation(network, plans[n]).costs.total:
            plans[n] = found.best.plan
    return _no_worse(course, bundle.course(plans))


def _no_worse(old: Course, new: Course) -> Course:
    dearer = any(b.total > a.total + 1e-12 * old.gross for a, b in zip(old.timelines, new.timelines, strict=True))
    return old if dearer or new.violations else new


def _stretches(idle: list[bool]) -> Iterator[range]:
    """Each run of idle groups as a whole, and then ever more of it from either end."""
    for is_idle, run_of in itertools.groupby(range(len(idle)), idle.__getitem__):
        if is_idle:
            first, *rest = run_of
            stop = first + len(rest) + 1
            yield range(first, stop)
            yield from (part for cut in rest for part in (range(first, cut), range(cut, stop)))


def _shut(plan: Plan, source: int) -> Plan:
    stays = np.arange(len(plan.facilities) + len(plan.open_plants)) != source
    sites, plants = np.split(stays, [len(plan.facilities)])
    built = None if plan.built is None else plan.built * sites[:, None]
    return replace(plan, facilities=plan.facilities * sites, open_plants=plan.open_plants & plants, built=built)


def _without_spares(bundle: Bundle, steps: list[Evaluation]) -> Iterator[Plan]:
    needed = [without_idle(each, keep_sites=True).plan for each in steps]
    for step, g in zip(steps, bundle.group, strict=True):
        group = [needed[n] for n in bundle.groups[g]]
        if step.plan.built is None:
            yield replace(step.plan, facilities=np.max([each.facilities for each in group], axis=0))
        else:
            built = np.max([each.built for each in group if each.built is not None], axis=0)
            yield replace(step.plan, facilities=built.sum(axis=1), built=built)
