"""What opens and closes in each period."""

from typing import NamedTuple

import numpy as np

from xl_facloc.model.arrays import Bools
from xl_facloc.model.evaluation.timeline import Course, Step, change_costs


class Moves(NamedTuple):
    opened: list[str]
    closed: list[str]
    rebuilt: list[str]
    """The sites that stay open with other facilities."""


def decided(course: Course) -> Bools:
    """The sources whose opening is a decision: the sites, and the plants that cost something to keep, open or close."""
    networks = [step.plan.network for _, step in course.weighted]
    costs = ([np.append(np.ones(len(e.sites)), e.plants.fixed_cost), *change_costs(e)] for e in networks)
    return np.asarray(np.any(list(costs), axis=(0, 1)))


def moves(course: Course) -> list[Moves]:
    """For each period."""
    steps, shown = course.timelines[0].steps, decided(course)
    names = steps[0].plan.network.sources
    found = []
    for before, step in zip((steps[0], *steps), steps, strict=False):
        changes = step.opened & shown, step.closed & shown, _rebuilt(before, step)
        found.append(Moves(*([names[j] for j in np.flatnonzero(each)] for each in changes)))
    return found


def _rebuilt(before: Step, after: Step) -> Bools:
    one, other = before.plan.plan, after.plan.plan
    differs = one.facilities != other.facilities
    if one.built is not None and other.built is not None:
        differs |= (one.built != other.built).any(axis=1)
    return np.asarray(differs & one.open_sites & other.open_sites)
