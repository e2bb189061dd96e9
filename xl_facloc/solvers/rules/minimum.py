"""An open site handles at least its minimum throughput."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xl_facloc.model.evaluation.checks import TOLERANCE
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.solvers.mip.programme import Expression, total
from xl_facloc.solvers.rules.base import Cause, Move, Obstacle, Rule
from xl_facloc.solvers.rules.draft import Draft
from xl_facloc.solvers.rules.terms import Terms
from xl_facloc.wording import figure


class MinimumThroughput(Rule):
    gives_way = True

    def in_force(self) -> bool:
        return bool(self.network.sites.minimum.any())

    def at_site(self, model: Draft, j: int) -> None:
        sites = self.network.sites
        if sites.minimum[j] > 0:
            model.programme.require(self._surplus(model, j) >= 0, f"minimum {sites.names[j]}")

    def _surplus(self, model: Draft, j: int) -> Expression:
        return total([*model.shipped[j], -float(self.network.sites.minimum[j]) * model.site_open[j]])

    def stated(self, terms: Terms) -> Terms:
        builds = terms.builds
        return terms.with_builds(builds, floor=np.maximum(builds.floor, self.network.sites.minimum[builds.site]))

    def obstacles(self) -> Iterator[Obstacle]:
        network, sites = self.network, self.network.sites
        others = np.sort(sites.minimum[network.openable & ~sites.forced_open])
        extra = max(0, network.rules.min_sites - int(sites.forced_open.sum()))
        least = float(sites.minimum[sites.forced_open].sum() + others[:extra].sum())
        demand = network.total_demand
        if least > demand * (1 + TOLERANCE):
            sentence = (
                f"The sites that must open have minimum throughputs of {figure(least)} in all, but demand is only "
                f"{figure(demand)}. Lower the minimums, or open fewer sites."
            )
            yield Cause.LITTLE_DEMAND, sentence

    def lifted(self) -> Network:
        sites = self.network.sites
        return replace(self.network, sites=replace(sites, minimum=np.zeros(len(sites))))

    def overruns(self, model: Draft) -> Iterator[Expression]:
        return (-self._surplus(model, j) for j in model.shipped if self.network.sites.minimum[j] > 0)

    def moves(self, plan: Evaluation) -> Iterator[Move]:
        sites = self.network.sites
        for j in np.flatnonzero(plan.plan.open_sites & (sites.minimum > plan.throughput * (1 + TOLERANCE))).tolist():
            yield Move("minimum throughput", sites.names[j], sites.minimum[j], plan.throughput[j])
