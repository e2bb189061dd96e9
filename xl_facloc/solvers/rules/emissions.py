"""A plan emits no more than the cap. For that, or for a goal, part of a lane's flow may go by a cleaner mode."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xl_facloc.model.arrays import Floats, matches, totals
from xl_facloc.model.evaluation.checks import TOLERANCE
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.freight.lanes import Emissions
from xl_facloc.model.network import Network
from xl_facloc.model.plan import Flows, Plan
from xl_facloc.solvers.aim import Measure
from xl_facloc.solvers.mip.programme import Expression, Variable, total, weighted
from xl_facloc.solvers.rules.base import Move, Rule
from xl_facloc.solvers.rules.draft import Draft
from xl_facloc.solvers.rules.terms import Terms

_SPECK = 1e-11
"""A smaller share of a shipment than this is the solver's rounding."""


@dataclass(frozen=True, eq=False)
class _Switches:
    """The variables of one leg, each for the share of some quantity that goes by a cleaner mode."""

    flows: Flows
    variables: list[Variable]

    def applied(self, flows: Flows, shares: Floats) -> Flows:
        """The flows, parted among the modes."""
        switched = replace(self.flows, quantity=self.flows.quantity * shares).taken(shares > 0)
        shape = 1 + np.hstack([self.flows.lanes, flows.lanes]).max(axis=1)
        which, of = matches(*(np.ravel_multi_index(each.lanes, tuple(shape)) for each in (switched, flows)))
        switched = switched.taken(which)
        moved = totals(of, switched.quantity, len(flows.quantity))
        stays = moved < flows.quantity * (1 - _SPECK)
        exact = np.where(stays[of], 1, flows.quantity[of] / moved[of])
        usual = replace(flows, quantity=flows.quantity - moved).taken(stays)
        return Flows.joined([usual, replace(switched, quantity=switched.quantity * exact)])


class ChoiceOfMode(Rule):
    built_in = True

    def in_force(self) -> bool:
        return self.network.has_emissions

    def overall(self, model: Draft) -> None:
        network, lanes = self.network, model.lanes
        deliveries = Flows(lanes.source, lanes.customer, lanes.product, lanes.quantity)
        self._outbound = self._leg(
            model, network.lanes.emissions, deliveries, model.shares, network.sources, network.customers
        )
        site, plant, product = model.inbound_lanes
        supplies = Flows(plant, site, product, model.wanted[product])
        shares = [
            quantity / float(most) for quantity, most in zip(model.inbound.values(), supplies.quantity, strict=True)
        ]
        self._inbound = self._leg(
            model, network.inbound_emissions, supplies, shares, network.plants.names, network.sites.names
        )

    @staticmethod
    def _leg(
        model: Draft, emissions: Emissions | None, lanes: Flows, shares: Sequence[Expression],
        origins: Sequence[str], destinations: Sequence[str],
    ) -> _Switches | None:  # fmt: skip
        """Each lane carries its share of its quantity."""
        if emissions is None:
            return None
        usual = emissions.of(lanes)
        model.emitted.append(lambda: weighted(usual * lanes.quantity, shares))
        count, modes = len(usual), len(emissions.cleaner)
        lane = np.repeat(np.arange(count), modes)
        offered = replace(lanes.taken(lane), mode=np.tile(np.arange(1, modes + 1), count))
        possible = np.isfinite(emissions.surcharges(offered))
        if not possible.any():
            return None
        offered, lane = offered.taken(possible), lane[possible]
        variables: list[Variable] = []
        for own in np.split(np.arange(len(lane)), np.flatnonzero(np.diff(lane)) + 1):
            k = lane[own[0]]
            name = f"{origins[lanes.origin[k]]} to {destinations[lanes.destination[k]]}{model.suffix[lanes.product[k]]}"
            new = [
                model.programme.variable(f"by {emissions.cleaner[m - 1].name} {name}", 1) for m in offered.modes[own]
            ]
            model.programme.require(total(new) <= shares[k], f"modes {name}")
            variables += new
        model.transport.append(weighted(emissions.surcharges(offered) * offered.quantity, variables))
        model.emitted.append(lambda: weighted((emissions.of(offered) - usual[lane]) * offered.quantity, variables))
        return _Switches(offered, variables)

    def read(self, model: Draft, values: Floats, plan: Plan) -> Plan:
        def by_mode(flows: Flows, switches: _Switches | None) -> Flows:
            return switches.applied(flows, values[model.programme.columns(switches.variables)]) if switches else flows

        return replace(
            plan, outbound=by_mode(plan.outbound, self._outbound), inbound=by_mode(plan.inbound, self._inbound)
        )


class EmissionsCap(Rule):
    def in_force(self) -> bool:
        return self.network.rules.max_emissions is not None

    @property
    def _most(self) -> float:
        assert self.network.rules.max_emissions is not None
        return self.network.rules.max_emissions

    def overall(self, model: Draft) -> None:
        model.programme.require(model.emissions() <= self._most, "maximum emissions")

    def stated(self, terms: Terms) -> Terms:
        return replace(terms, held=(*terms.held, self.excess))

    @property
    def excess(self) -> Measure:
        return Measure(emissions=1, constant=-self._most)

    def lifted(self) -> Network:
        return replace(self.network, rules=replace(self.network.rules, max_emissions=None))

    @property
    def scale(self) -> float:
        return self._most or 1.0

    def overruns(self, model: Draft) -> Iterator[Expression]:
        yield model.emissions() - self._most

    def moves(self, plan: Evaluation) -> Iterator[Move]:
        if plan.emissions > self._most * (1 + TOLERANCE):
            yield Move("Maximum emissions", None, self._most, plan.emissions)
