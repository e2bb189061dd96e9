"""A site or a plant with the status open is open, and one with the status closed is not."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.facilities import Candidates
from xl_facloc.model.network import Network
from xl_facloc.solvers.mip.programme import Expression, weighted
from xl_facloc.solvers.rules.base import Move, Rule
from xl_facloc.solvers.rules.draft import Draft


class Statuses(Rule):
    built_in = True

    def in_force(self) -> bool:
        return any((each.forced_open | each.forced_closed).any() for each in (self.network.sites, self.network.plants))

    def prepare(self, model: Draft) -> None:
        sites, plants = self.network.sites, self.network.plants
        model.must_open |= np.append(sites.forced_open, plants.forced_open)
        model.may_open &= ~np.append(sites.forced_closed, plants.forced_closed)

    def lifted(self) -> Network:
        return replace(self.network, sites=_freed(self.network.sites), plants=_freed(self.network.plants))

    @property
    def scale(self) -> float:
        return 1.0

    def overruns(self, model: Draft) -> Iterator[Expression]:
        """The number of statuses that are broken."""
        for places, openings in (self.network.sites, model.site_open), (self.network.plants, model.plant_open):
            yield weighted(places.forced_closed * 1.0 - places.forced_open, openings) + int(places.forced_open.sum())

    def moves(self, plan: Evaluation) -> Iterator[Move]:
        for places, is_open in (self.network.sites, plan.plan.open_sites), (self.network.plants, plan.plan.open_plants):
            for name in places.named(np.where(is_open, places.forced_closed, places.forced_open)):
                yield Move("status", name)


def _freed(places: Candidates) -> Candidates:
    none = np.zeros(len(places), dtype=bool)
    return replace(places, forced_open=none, forced_closed=none)
