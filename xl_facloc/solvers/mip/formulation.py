"""The mixed-integer model of a network, stated once for all the location models.

    minimise   fixed costs of what is open + unit costs of what moves
    such that  a source's share of a demand is at most its opening
               and whatever the rules in force add

With every rule this is Pirkul and Jayaraman's PLANWAR with the Medford thesis's facility types and Kim's storage cost.
With few it is the fixed-charge model or the p-median.
"""

from functools import cached_property

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.model.network import Network
from xl_facloc.model.plan import Flows, Plan
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.mip.programme import BATCH, Expression, Variable, total, weighted
from xl_facloc.solvers.rules.base import Decision
from xl_facloc.solvers.rules.draft import Draft, Lot
from xl_facloc.solvers.rules.registry import in_force

SPECK = 1e-12
"""A value no larger than this is the solver's rounding error."""


class Formulation(Draft):
    def __init__(self, network: Network, clock: Clock, tight: bool = True) -> None:
        """If not `tight`, a source is tied to its flows by no more than it must be, as the thesis writes it."""
        super().__init__(network, tight)
        self._rules, self._clock = in_force(network), clock
        for rule in self._rules:
            rule.prepare(self)
        self._open_sources()
        self._serve_customers()
        self._run_sites()
        self._run_plants()
        for rule in self._rules:
            rule.overall(self)

        self.fixed_cost = total(self.fixed)
        self.transport_cost = total(self.transport)
        clock.check()
        self.total_cost = total([self.fixed_cost, self.transport_cost, *self.operating])

    @cached_property
    def operating_cost(self) -> Expression:
        """What is neither fixed nor transport: handling, storage and production, less revenue."""
        return total(self.operating)

    def _open_sources(self) -> None:
        openings = [
            self.programme.variable(f"open {name}", int(may), int(must), integer=True)
            for name, may, must in zip(self.network.sources, self.may_open, self.must_open, strict=True)
        ]
        sites = len(self.network.sites)
        self.site_open, self.plant_open = openings[:sites], openings[sites:]
        self.units, self.facilities_at = list(self.site_open), [[opening] for opening in self.site_open]

    def _serve_customers(self) -> None:
        lanes, programme, sources = self.lanes, self.programme, self.network.sources
        is_open, tied = self.site_open + self.plant_open, self.tied.tolist()
        first = np.searchsorted(lanes.customer, np.arange(len(self.network.customers) + 1))
        for i, whole in enumerate(self.indivisible.tolist()):
            self._clock.check()
            lots, own = self._lots(i), slice(first[i], first[i + 1])
            shares: dict[tuple[int, Lot], Variable] = {}
            for source, product in zip(lanes.source[own].tolist(), lanes.product[own].tolist(), strict=True):
                lot = lots[None if whole else product]
                if (source, lot) not in shares:
                    lane = f"{sources[source]} to {lot.name}"
                    share = shares[source, lot] = programme.variable(f"share {lane}", 1, integer=whole)
                    lot.shares.append(share)
                    if tied[source]:
                        programme.require(share <= is_open[source], f"only if open {lane}")
                self.shares.append(shares[source, lot])
            for lot in lots.values():
                for rule in self._rules:
                    rule.at_lot(self, lot)
        for start in range(0, len(self.shares), BATCH):
            self._clock.check()
            some = slice(start, start + BATCH)
            self.transport.append(weighted(lanes.cost[some] * lanes.quantity[some], self.shares[some]))

    def _lots(self, i: int) -> dict[int | None, Lot]:
        """A customer's lots, by product."""
        name, products = self.network.customers[i], np.flatnonzero(self.network.demand[i]).tolist()
        if products and self.indivisible[i]:
            return {None: Lot(name, i, None, [])}
        return {p: Lot(name + self.suffix[p], i, p, []) for p in products}

    def _sent(self, source: int) -> list[Expression]:
        """The quantity of each product that a source sends to customers."""
        own = self.lanes_from(source)
        by_product = [own[self.lanes.product[own] == product] for product in range(len(self.wanted))]
        return [weighted(self.lanes.quantity[some], [self.shares[k] for k in some]) for some in by_product]

    def _run_sites(self) -> None:
        sites = self.network.sites
        for j in np.flatnonzero(self.may_open[: len(sites)]).tolist():
            self._clock.check()
            self.shipped[j] = self._sent(j)
            self.operating.append(float(sites.unit_cost[j]) * total(self.shipped[j]))
            for rule in self._rules:
                rule.at_site(self, j)
            self.fixed.append(float(sites.fixed_cost[j]) * self.units[j])

    def _run_plants(self) -> None:
        plants = self.network.plants
        self.made = [self._sent(len(self.network.sites) + k) for k in range(len(plants))]
        for (_, k, p), quantity in self.inbound.items():
            self.made[k][p] += quantity
        for k, is_open in enumerate(self.plant_open):
            self.fixed.append(float(plants.fixed_cost[k]) * is_open)
            self.operating.append(float(plants.unit_cost[k]) * total(self.made[k]))
            for rule in self._rules:
                rule.at_plant(self, k)

    def shares_beyond(self, radius: float) -> list[tuple[Variable, float]]:
        """The shares of demand on longer lanes than this, each with its lane's distance."""
        distance = self.lanes.distance
        return [(self.shares[k], float(distance[k])) for k in np.flatnonzero(distance > radius)]

    def facilities(self, values: Floats) -> Floats:
        """The number of facilities at each site, which in a relaxation need not be whole."""
        return np.array([values[self.programme.columns(counts)].sum() for counts in self.facilities_at])

    def counts(self, plan: Plan) -> list[Decision]:
        """The variables that count facilities, other than the sites' openings, with their values in a plan."""
        return [decision for rule in self._rules for decision in rule.counts(plan)]

    def start(self, plan: Plan) -> dict[int, float]:
        """All of a plan's whole-number decisions by column, for the solver to complete."""
        decisions = [*zip(self.site_open + self.plant_open, [*plan.open_sites, *plan.open_plants], strict=True)]
        for rule in self._rules:
            decisions += rule.start(self, plan)
        return {self.programme.column(variable): float(value) for variable, value in decisions}

    def plan(self, values: Floats) -> Plan:
        """The plan that the solver's values describe."""
        lanes, columns = self.lanes, self.programme.columns
        values = self.programme.rounded(np.where(values > SPECK, values, 0))
        share = values[columns(self.shares)]
        used = share > 0
        outbound = Flows(lanes.source[used], lanes.customer[used], lanes.product[used], (share * lanes.quantity)[used])
        facilities = self.facilities(values).astype(np.int64)
        plan = Plan(facilities, values[columns(self.plant_open)] > 0, outbound, Flows.none())
        for rule in self._rules:
            plan = rule.read(self, values, plan)
        return plan
