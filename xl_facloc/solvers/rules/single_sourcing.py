"""One source serves all of a customer's demand, or all of it that is met."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xl_facloc.model.evaluation.checks import TOLERANCE
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.model.plan import Plan
from xl_facloc.solvers.cheapest_routes import lots_are_whole
from xl_facloc.solvers.mip.programme import Variable, total
from xl_facloc.solvers.rules.base import Cause, Decision, Move, Obstacle, Rule
from xl_facloc.solvers.rules.capacity import OR_GO_SHORT
from xl_facloc.solvers.rules.draft import Draft
from xl_facloc.solvers.rules.terms import Terms
from xl_facloc.wording import figure, listed


class SingleSourcing(Rule):
    all_or_nothing = True

    def in_force(self) -> bool:
        return self.network.rules.single_sourcing

    def prepare(self, model: Draft) -> None:
        model.indivisible[:] = ~self.network.may_go_short

    def overall(self, model: Draft) -> None:
        """A customer that may go short has shares that need not be whole, so its source is a decision of its own."""
        network, programme, lanes = self.network, model.programme, model.lanes
        self._serves: dict[int, dict[int, Variable]] = {}
        for k in np.flatnonzero(network.may_go_short[lanes.customer]).tolist():
            i, source = int(lanes.customer[k]), int(lanes.source[k])
            serves, name = self._serves.setdefault(i, {}), f"{network.sources[source]} to {network.customers[i]}"
            if source not in serves:
                serves[source] = programme.variable(f"serves {name}", 1, integer=True)
            programme.require(
                model.shares[k] <= serves[source], f"only from its source {name}{model.suffix[lanes.product[k]]}"
            )
        for i, serves in self._serves.items():
            programme.require(total(serves.values()) <= 1, f"one source {network.customers[i]}")

    def start(self, model: Draft, plan: Plan) -> Iterator[Decision]:
        source = np.full(len(self.network.customers), -1)
        source[plan.outbound.destination] = plan.outbound.origin
        used = source[model.lanes.customer] == model.lanes.source
        yield from ((model.shares[k], int(used[k])) for k in np.flatnonzero(model.indivisible[model.lanes.customer]))
        yield from ((each, int(source[i] == j)) for i, serves in self._serves.items() for j, each in serves.items())

    def stated(self, terms: Terms) -> Terms:
        whole = lots_are_whole(self.network)
        return replace(terms, whole=whole, single=True, exact=terms.exact and whole)

    def obstacles(self) -> Iterator[Obstacle]:
        if not self.in_force():
            return
        network, largest = self.network, np.zeros(len(self.network.customers))
        for block in network.blocks(np.arange(len(network.sites))):
            largest[block.customers] = np.where(block.usable.any(axis=2), network.site_room, 0).max(axis=1)
        size = network.required @ network.space
        needs_a_site = network.reached.any(axis=1) & ~network.reached_directly.any(axis=1)
        too_large = needs_a_site & (size > largest * (1 + TOLERANCE))
        if too_large.any():
            cases = [
                f"{network.customers[i]} ({figure(size[i])} against {figure(largest[i])})"
                for i in np.flatnonzero(too_large)
            ]
            sentence = (
                f"Under single sourcing no site is large enough for {listed(cases)}. "
                "Raise a capacity, split the customer, or turn single sourcing off. " + OR_GO_SHORT
            )
            yield Cause.ROOM, sentence

    def lifted(self) -> Network:
        return replace(self.network, rules=replace(self.network.rules, single_sourcing=False))

    def moves(self, plan: Evaluation) -> Iterator[Move]:
        yield Move("Single sourcing")
