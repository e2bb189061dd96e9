"""One source serves all of a customer's demand."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xl_facloc.model.checks import TOLERANCE
from xl_facloc.model.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.model.plan import Plan
from xl_facloc.solvers.rules.base import Cause, Decision, Move, Obstacle, Rule
from xl_facloc.solvers.rules.draft import Draft
from xl_facloc.solvers.rules.terms import Terms
from xl_facloc.wording import figure, listed


class SingleSourcing(Rule):
    all_or_nothing = True

    def in_force(self) -> bool:
        return self.network.rules.single_sourcing

    def prepare(self, model: Draft) -> None:
        model.indivisible[:] = True

    def start(self, model: Draft, plan: Plan) -> Iterator[Decision]:
        source = np.full(len(self.network.customers), -1)
        source[plan.outbound.destination] = plan.outbound.origin
        return zip(model.shares, (source[model.lanes.customer] == model.lanes.source).tolist(), strict=True)

    def stated(self, terms: Terms) -> Terms:
        return replace(terms, whole=True)

    def obstacles(self) -> Iterator[Obstacle]:
        if not self.in_force():
            return
        network, largest = self.network, np.zeros(len(self.network.customers))
        for block in network.blocks(np.arange(len(network.sites))):
            largest[block.customers] = np.where(block.usable.any(axis=2), network.site_room, 0).max(axis=1)
        size = network.demand @ network.space
        needs_a_site = network.reached.any(axis=1) & ~network.reached_directly.any(axis=1)
        too_large = needs_a_site & (size > largest * (1 + TOLERANCE))
        if too_large.any():
            cases = [
                f"{network.customers[i]} ({figure(size[i])} against {figure(largest[i])})"
                for i in np.flatnonzero(too_large)
            ]
            sentence = (
                f"Under single sourcing no site is large enough for {listed(cases)}. "
                "Raise a capacity, split the customer, or turn single sourcing off."
            )
            yield Cause.ROOM, sentence

    def lifted(self) -> Network:
        return replace(self.network, rules=replace(self.network.rules, single_sourcing=False))

    def moves(self, plan: Evaluation) -> Iterator[Move]:
        yield Move("Single sourcing")
