"""The flow on a lane, of one product or of all, is within its least and its most."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from xl_facloc.model.arrays import Floats, totals
from xl_facloc.model.business import LaneLimits
from xl_facloc.model.evaluation.checks import TOLERANCE
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.freight.stores import fits_a_matrix, row_blocks
from xl_facloc.model.network import Block, Network
from xl_facloc.solvers.cheapest_routes import lots_are_whole
from xl_facloc.solvers.mip.programme import Expression, total
from xl_facloc.solvers.rules.base import Cause, Move, Obstacle, Rule
from xl_facloc.solvers.rules.capacity import OR_GO_SHORT
from xl_facloc.solvers.rules.draft import Draft
from xl_facloc.solvers.rules.terms import ANY, Quotas, Terms
from xl_facloc.wording import figure, listed

_MOST_NAMED = 5
_UNUSABLE = (
    "it can carry nothing: an end of it is closed, out of reach, or has no use for the product. Clear the minimum."
)


class LimitedLanes(Rule):
    gives_way = True

    def in_force(self) -> bool:
        return self.network.limits is not None

    @property
    def _limits(self) -> LaneLimits:
        assert self.network.limits is not None
        return self.network.limits

    def overall(self, model: Draft) -> None:
        for name, overrun in self._overruns(model):
            model.programme.require(overrun <= 0, name)

    def _overruns(self, model: Draft) -> Iterator[tuple[str, Expression]]:
        limits, is_open = self._limits, model.site_open + model.plant_open
        site = np.where(limits.inbound, limits.destination, limits.source)
        for k, flow in enumerate(self._flows(model)):
            if limits.least[k] > 0:
                yield f"minimum {self.network.limited_lane(k)}", float(limits.least[k]) - flow
            if limits.most[k] < self.network.total_demand:
                most = float(limits.most[k]) * is_open[site[k]]
                yield f"maximum {self.network.limited_lane(k)}", total([flow, -most])

    def _flows(self, model: Draft) -> list[Expression]:
        limits, lanes, supplies = self._limits, model.lanes, list(model.inbound.values())
        terms: list[list[Expression]] = [[] for _ in range(len(limits))]
        for k, lane in zip(*limits.members(False, lanes.source, lanes.customer, lanes.product), strict=True):
            terms[k].append(float(lanes.quantity[lane]) * model.shares[lane])
        site, plant, product = model.inbound_lanes
        for k, lane in zip(*limits.members(True, plant + len(self.network.sites), site, product), strict=True):
            terms[k].append(supplies[lane])
        return list(map(total, terms))

    @cached_property
    def _possible(self) -> Floats:
        """The most that each limited lane could carry, going by its own two ends."""
        network, limits = self.network, self._limits
        possible = np.zeros((len(limits), network.demand.shape[1]))
        out, into = np.flatnonzero(~limits.inbound), np.flatnonzero(limits.inbound)
        customer, site = limits.destination[out], limits.destination[into]
        possible[out] = network.demand[customer] * network.usable_between(customer, limits.source[out])
        lanes = np.isfinite(network.usable_inbound[site, limits.source[into] - len(network.sites)])
        possible[into] = network.demand.sum(axis=0) * (
            lanes & network.offers[site] & network.offers[limits.source[into]]
        )
        return np.asarray((possible * limits.products(possible.shape[1])).sum(axis=1))

    def stated(self, terms: Terms) -> Terms | None:
        network, limits, possible = self.network, self._limits, self._possible
        if any(self._beyond_demand()) or (limits.least.any() and not fits_a_matrix(*network.shape)):
            return None  # with a least, the fast method must list every lane
        least, most = limits.least, limits.most
        if lots_are_whole(network):
            least = np.where(limits.inbound | (least == 0), least, possible)
            most = np.where(limits.inbound | (most >= possible * (1 - TOLERANCE)), most, 0)
        customer, site = (np.where(limits.inbound == each, limits.destination, ANY) for each in (False, True))
        ones = np.ones(len(limits))
        above = Quotas(limits.source, customer, site, limits.products(network.demand.shape[1]), ones, most)
        below = replace(above, sign=-ones, limit=least)
        return replace(terms, quotas=terms.quotas + above[most < possible] + below[least > 0])

    def obstacles(self) -> Iterator[Obstacle]:
        if self.in_force():
            yield from self._beyond_demand()
            yield from self._several_sources()
            yield from self._too_narrow()

    def _beyond_demand(self) -> Iterator[Obstacle]:
        network, limits = self.network, self._limits
        beyond = limits.least > self._possible * (1 + TOLERANCE)
        for k in np.flatnonzero(beyond)[:_MOST_NAMED].tolist():
            why = f"the demand is only {figure(self._possible[k])}. Lower the minimum."
            why = why if self._possible[k] else _UNUSABLE
            yield (
                Cause.LITTLE_DEMAND,
                f"The lane {network.limited_lane(k)} has a minimum of {figure(limits.least[k])}, but {why}",
            )

    def _several_sources(self) -> Iterator[Obstacle]:
        network, limits = self.network, self._limits
        out = ~limits.inbound & (limits.least > 0)
        pairs = np.unique(np.column_stack([limits.destination[out], limits.source[out]]), axis=0)
        sources = totals(pairs[:, 0], np.ones(len(pairs)), len(network.customers))
        for i in np.flatnonzero((sources > 1) & network.rules.single_sourcing)[:_MOST_NAMED].tolist():
            sentence = (
                f"{network.customers[i]} has lanes with a minimum from more than one source, against single sourcing. "
                "Keep one of those minimums, or turn single sourcing off."
            )
            yield Cause.LITTLE_DEMAND, sentence

    def _too_narrow(self) -> Iterator[Obstacle]:
        """The customers whose lanes cannot carry what they must get."""
        network, limits, cases = self.network, self._limits, []
        out, (_, sources, products) = np.flatnonzero(~limits.inbound & np.isfinite(limits.most)), network.shape
        customers, row = np.unique(limits.destination[out], return_inverse=True)
        for some in row_blocks(len(customers), sources * products):
            own, inside = customers[some], (some.start <= row) & (row < some.stop)
            most = np.full((len(own), sources, products + 1), np.inf)  # the last is for every product
            theirs = out[inside]
            most[row[inside] - some.start, limits.source[theirs], limits.product[theirs]] = limits.most[theirs]
            usable = Block(network, own, np.arange(sources)).usable
            required = network.required[own] * usable.any(axis=1)
            each = np.minimum((np.minimum(most[:, :, :-1], required[:, None]) * usable).sum(axis=2), most[:, :, -1])
            room, needed = each.max(axis=1) if network.rules.single_sourcing else each.sum(axis=1), required.sum(axis=1)
            for k in np.flatnonzero(needed > room * (1 + TOLERANCE)).tolist():
                cases.append(f"{network.customers[own[k]]} ({figure(needed[k])} against {figure(room[k])})")
        if cases:
            lanes = "Under single sourcing no lane can" if network.rules.single_sourcing else "The lanes cannot"
            yield (
                Cause.ROOM,
                f"{lanes} carry the demand of {listed(cases)}. Raise a Maximum in Lane limits. {OR_GO_SHORT}",
            )

    def lifted(self) -> Network:
        return replace(self.network, limits=None)

    def overruns(self, model: Draft) -> Iterator[Expression]:
        return (overrun for _, overrun in self._overruns(model))

    def moves(self, plan: Evaluation) -> Iterator[Move]:
        limits = self._limits
        carried = limits.carried(plan.plan.outbound, plan.plan.inbound, len(self.network.sites))
        for k in np.flatnonzero(carried > limits.most * (1 + TOLERANCE)).tolist():
            yield Move("maximum", f"the lane {self.network.limited_lane(k)}", limits.most[k], carried[k], is_room=True)
        for k in np.flatnonzero(limits.least > carried * (1 + TOLERANCE)).tolist():
            yield Move("minimum", f"the lane {self.network.limited_lane(k)}", limits.least[k], carried[k])
