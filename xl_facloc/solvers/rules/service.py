"""The service level's share of demand is served from within the service distance."""

from collections.abc import Iterator
from dataclasses import replace

from xl_facloc.model.evaluation.checks import TOLERANCE
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.solvers.aim import Measure
from xl_facloc.solvers.mip.programme import Expression
from xl_facloc.solvers.rules.base import Move, Rule
from xl_facloc.solvers.rules.draft import Draft
from xl_facloc.solvers.rules.terms import Terms


class ServiceLevel(Rule):
    def in_force(self) -> bool:
        return self.network.rules.service_level > 0

    @property
    def _wanted(self) -> float:
        return self.network.rules.service_level * self.network.total_demand

    def overall(self, model: Draft) -> None:
        model.programme.require(model.covered() >= self._wanted, "service level")

    def stated(self, terms: Terms) -> Terms:
        return replace(terms, held=(*terms.held, self.excess))

    @property
    def excess(self) -> Measure:
        return Measure(covered=-1, constant=self._wanted)

    def lifted(self) -> Network:
        return replace(self.network, rules=replace(self.network.rules, service_level=0))

    def overruns(self, model: Draft) -> Iterator[Expression]:
        yield self._wanted - model.covered()

    def moves(self, plan: Evaluation) -> Iterator[Move]:
        wanted, reached = self.network.rules.service_level, plan.covered / self.network.total_demand
        if reached < wanted - TOLERANCE:
            yield Move("Service level", None, wanted, reached)
