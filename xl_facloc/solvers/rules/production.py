"""A plant or a site has a capacity and a unit cost for each product. What it does not handle has no usable lane."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xl_facloc.model.business import Production
from xl_facloc.model.evaluation.checks import TOLERANCE
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.solvers.mip.programme import Expression, total, weighted
from xl_facloc.solvers.rules.base import Cause, Move, Obstacle, Rule
from xl_facloc.solvers.rules.capacity import OR_GO_SHORT
from xl_facloc.solvers.rules.draft import Draft
from xl_facloc.solvers.rules.terms import ANY, Quotas, Terms
from xl_facloc.wording import figure, rounded_up


class ProductCosts(Rule):
    built_in = True

    def in_force(self) -> bool:
        return self.network.production is not None

    def overall(self, model: Draft) -> None:
        model.operating += (weighted(self.network.product_cost[source], sent) for source, sent in model.sent.items())


class ProductCapacity(Rule):
    gives_way = True

    def in_force(self) -> bool:
        return self.network.production is not None and bool(np.isfinite(self._production.capacity).any())

    @property
    def _production(self) -> Production:
        assert self.network.production is not None
        return self.network.production

    def overall(self, model: Draft) -> None:
        for name, overrun in self._overruns(model):
            model.programme.require(overrun <= 0, f"capacity {name}")

    def _overruns(self, model: Draft) -> Iterator[tuple[str, Expression]]:
        capacity, is_open = self._production.capacity, model.site_open + model.plant_open
        for source, sent in model.sent.items():
            for p in np.flatnonzero(capacity[source] < model.wanted).tolist():
                name = self.network.sources[source] + model.suffix[p]
                yield name, total([sent[p], -float(capacity[source, p]) * is_open[source]])

    def stated(self, terms: Terms) -> Terms:
        network, builds, wanted = self.network, terms.builds, self.network.demand.sum(axis=0)
        most = np.where(network.offers, np.minimum(self._production.capacity, wanted), 0)
        source, product = np.nonzero(network.offers & (most < wanted))
        anywhere, products = np.full(len(source), ANY), product[:, None] == np.arange(len(wanted))
        quotas = Quotas(source, anywhere, anywhere, products, np.ones(len(source)), most[source, product])
        terms = terms.with_builds(builds, room=np.minimum(builds.room, (most @ network.space)[builds.site]))
        return replace(terms, quotas=terms.quotas + quotas)

    def obstacles(self) -> Iterator[Obstacle]:
        if not self.in_force():
            return
        network, sites = self.network, len(self.network.sites)
        room = np.where(network.offers, self._production.capacity, 0)
        stages = [("sites", room[:sites], np.where(network.reached_directly, 0, network.required))]
        stages += [("plants", room[sites:], network.required)] if network.plants else []
        for kind, each, demand in stages:
            available, needed = each.sum(axis=0), (demand * network.reached).sum(axis=0)
            for p in np.flatnonzero(needed > available * (1 + TOLERANCE)).tolist():
                sentence = (
                    f"Demand{self._of(p)} is {figure(needed[p])}, but in Production all the {kind} can give only "
                    f"{figure(available[p])}. Add {rounded_up(needed[p] - available[p])} of capacity. {OR_GO_SHORT}"
                )
                yield Cause.ROOM, sentence

    def _of(self, product: int) -> str:
        return f" for {self.network.products[product]}" if self.network.products else ""

    def lifted(self) -> Network:
        unlimited = np.full_like(self._production.capacity, np.inf)
        return replace(self.network, production=replace(self._production, capacity=unlimited))

    def overruns(self, model: Draft) -> Iterator[Expression]:
        return (overrun for _, overrun in self._overruns(model))

    def moves(self, plan: Evaluation) -> Iterator[Move]:
        capacity = self._production.capacity
        for source, p in np.argwhere(plan.handled > capacity * (1 + TOLERANCE)).tolist():
            place = self.network.sources[source] + self._of(p)
            yield Move("capacity in Production", place, capacity[source, p], plan.handled[source, p], is_room=True)
