"""The space that a site uses is at most its capacity."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Bools, Floats
from xl_facloc.model.evaluation.checks import TOLERANCE
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.facilities import Candidates
from xl_facloc.model.network import Network
from xl_facloc.solvers.mip.programme import Expression, weighted
from xl_facloc.solvers.rules.base import Cause, Move, Obstacle, Rule
from xl_facloc.solvers.rules.draft import Draft
from xl_facloc.solvers.rules.terms import Terms
from xl_facloc.wording import counted, figure, rounded_up

OR_GO_SHORT = "Or set a Shortage cost, to let some demand go unmet."


class SiteCapacity(Rule):
    gives_way = True

    def in_force(self) -> bool:
        return bool(np.isfinite(self.network.site_room[self.network.openable]).any())

    def prepare(self, model: Draft) -> None:
        if not model.tight:
            model.tied[: len(self.network.sites)] &= self.network.site_room >= self.network.total_space

    def at_site(self, model: Draft, j: int) -> None:
        sites = self.network.sites
        if sites.capacity[j] < self.network.total_space:
            model.programme.require(self._overrun(model, j) <= 0, f"capacity {sites.names[j]}")

    def _overrun(self, model: Draft, j: int) -> Expression:
        return weighted([*self.network.space, -self.network.sites.capacity[j]], [*model.shipped[j], model.units[j]])

    def stated(self, terms: Terms) -> Terms:
        builds = terms.builds
        room = self.network.sites.capacity[builds.site] * (builds.facilities if self.network.types is None else 1)
        return terms.with_builds(builds, room=np.minimum(builds.room, room))

    def obstacles(self) -> Iterator[Obstacle]:
        network, sites = self.network, self.network.openable
        if sites.any():
            indirect = np.where(network.reached_directly, 0, network.required).sum(axis=0)
            room, forced = network.site_room[sites], network.sites.forced_open[sites]
            yield from too_little_room("site", room, forced, network.rules.max_sites, float(indirect @ network.space))

    def lifted(self) -> Network:
        return replace(self.network, sites=unlimited(self.network.sites))

    @property
    def scale(self) -> float:
        return self.network.total_space

    def overruns(self, model: Draft) -> Iterator[Expression]:
        return (self._overrun(model, j) for j in model.shipped if np.isfinite(self.network.sites.capacity[j]))

    def moves(self, plan: Evaluation) -> Iterator[Move]:
        return enlargements(self.network.sites, plan.space_used)


def unlimited(places: Candidates) -> Candidates:
    return replace(places, capacity=np.full(len(places), np.inf))


def enlargements(places: Candidates, used: Floats) -> Iterator[Move]:
    for k in np.flatnonzero(used > places.capacity * (1 + TOLERANCE)).tolist():
        yield Move("total capacity", places.names[k], places.capacity[k], used[k], is_room=True)


def too_little_room(kind: str, room: Floats, forced: Bools, most: int | None, needed: float) -> Iterator[Obstacle]:
    """Whether the forced places, and the largest of the others that the count allows, hold less than is needed."""
    count = len(room) if most is None else max(min(most, len(room)), int(forced.sum()))
    available = float(room[np.lexsort((-room, ~forced))][:count].sum())
    if needed > available * (1 + TOLERANCE):
        which = f"all the {kind}s" if count == len(room) else f"the {counted(count, kind)} allowed, at best,"
        sentence = (
            f"Demand needs a capacity of {figure(needed)}, but {which} can give only {figure(available)}. "
            f"Add {rounded_up(needed - available)} of capacity, or allow more {kind}s. {OR_GO_SHORT}"
        )
        yield Cause.ROOM, sentence
