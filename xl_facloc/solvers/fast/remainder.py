"""What one search leaves for the next: the parts of its tree that may hold a plan as good as its best.

A later priority must keep what an earlier one has reached, so it need look nowhere else. Often one choice is left.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from xl_facloc.model.arrays import Ints
from xl_facloc.solvers.fast.arrays import CLOSED, FREE, OPEN, Decisions
from xl_facloc.solvers.fast.instance import Instance

_MOST_PARTS = 500
"""More would be the branches that suited the earlier aim, and slow to search for another."""


@dataclass(frozen=True, eq=False)
class Remainder:
    parts: tuple[Decisions, ...]
    options: bytes
    """What the sites' options are, by which the parts are numbered."""

    @classmethod
    def of(cls, instance: Instance, parts: list[Decisions]) -> Self:
        return cls(tuple(parts) if len(parts) <= _MOST_PARTS else (_hull(parts),), _options(instance))

    def within(self, instance: Instance, decisions: Decisions) -> list[Decisions]:
        """Its parts, less what these decisions rule out. All of the decisions, if the instance has other options."""
        if self.options != _options(instance):
            return [decisions.copy()]
        return [both for part in self.parts if (both := _both(part, decisions, instance.place)) is not None]

    def around(self, instance: Instance) -> Decisions:
        """The narrowest decisions that allow all its parts."""
        return _hull(self.within(instance, instance.decisions) or [instance.decisions])


def _options(instance: Instance) -> bytes:
    builds = instance.terms.builds
    columns = instance.source, builds.site, builds.facilities, builds.built, builds.floor
    return b"".join(each.tobytes() for each in columns)


def _hull(parts: list[Decisions]) -> Decisions:
    states, numbers = np.array([each.state for each in parts]), np.array([each.number for each in parts])
    state = np.where((states == states[0]).all(axis=0), states[0], FREE).astype(np.int8)
    allowed = np.logical_or.reduce([each.allowed for each in parts])
    return Decisions(state, allowed, (int(numbers[:, 0].min()), int(numbers[:, 1].max())))


def _both(part: Decisions, decisions: Decisions, place: Ints) -> Decisions | None:
    """None if they contradict each other. Only one of them may have the plants as places."""
    state, allowed, (fewest, most) = decisions.copy()
    allowed[: len(part.allowed)] &= part.allowed[: len(allowed)]
    state[np.flatnonzero(part.state[: len(state)] == OPEN)] = OPEN
    possible, number = np.bincount(place, allowed) > 0, (max(fewest, part.number[0]), min(most, part.number[1]))
    if (~possible & (state == OPEN)).any() or number[0] > number[1]:
        return None
    state[~possible] = CLOSED
    return Decisions(state, allowed, number)
