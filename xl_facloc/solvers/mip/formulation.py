"""The mixed-integer model of a network, stated once for all the location models.

    minimise   fixed costs of what is open + unit costs of what moves − revenue
    such that  each customer's shares of each product, over its sources, sum to 1
               a share is at most its source's opening
               minimum throughput ≤ a site's throughput;  the space it uses ≤ the capacity built
               a site receives from the plants what it ships;  a plant's usage ≤ its capacity
               the numbers of open sites and plants are within their limits
               the service level's share of demand comes from within the service distance

This is Pirkul and Jayaraman's PLANWAR with the Medford thesis's facility types and Kim's storage cost. Parts that a
network lacks are left out, which gives the fixed-charge model and the p-median.
"""

import math

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints, totals
from xl_facloc.model.network import Candidates, FacilityTypes, Network, Storage
from xl_facloc.model.plan import Flows, Plan
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.mip.programme import Expression, Programme, Variable, total, weighted

BAND_MARGIN = 1e-7
"""A band ends just short of the next one's start. The model keeps this share of that start clear."""


class Formulation:
    def __init__(self, network: Network, clock: Clock, tight: bool = True) -> None:
        """If not `tight`, a site with a capacity is tied to its flows by that alone, as the thesis writes it."""
        self.network, self.programme, self._clock = network, Programme(), clock
        self._wanted: Floats = network.demand.sum(axis=0)
        unlimited = network.site_room >= self._wanted @ network.space
        self._linked = np.append(unlimited | tight, np.ones(len(network.plants), dtype=bool)).tolist()
        self._of = [f" {name}" for name in network.products] or [""]
        self._fixed: list[Expression] = []
        self._transport: list[Expression] = []
        self._operating: list[Expression] = []
        self._count: dict[int, Variable] = {}
        self._built: dict[tuple[int, ...], Variable] = {}
        self._handled: dict[tuple[int, ...], Variable] = {}
        self._inbound: dict[tuple[int, ...], Variable] = {}

        self.shipped: dict[int, list[Expression]] = {}
        """What each site that may open sends of each product. `made` is the same for the plants."""
        self.site_open = self._openings(network.sites, network.openable)
        self.plant_open = self._openings(network.plants, ~network.plants.forced_closed)
        self._serve_customers()
        for site in np.flatnonzero(network.openable).tolist():
            clock.check()
            self._run_site(site)
        self._run_plants()
        self._apply_rules()

        self.fixed_cost = total(self._fixed)
        self.transport_cost = total(self._transport)
        clock.check()
        self.total_cost = total([self.fixed_cost, self.transport_cost, *self._operating])

    def _openings(self, candidates: Candidates, allowed: Bools) -> list[Variable]:
        return [
            self.programme.variable(f"open {name}", int(allowed[k]), int(candidates.forced_open[k]), integer=True)
            for k, name in enumerate(candidates.names)
        ]

    def _serve_customers(self) -> None:
        network, model = self.network, self.programme
        whole, is_open, sources = network.rules.single_sourcing, self.site_open + self.plant_open, network.sources
        self._customer, self._source, self._product = (axis.astype(np.int64) for axis in np.nonzero(network.usable))
        self._quantity: Floats = network.demand[self._customer, self._product]
        self._shares: list[Variable] = []
        for i, demand in enumerate(network.demand):
            self._clock.check()
            shares: dict[tuple[int, int], Variable] = {}
            choices: dict[int, list[Variable]] = {0 if whole else int(p): [] for p in np.flatnonzero(demand)}
            for source, product in np.argwhere(network.usable[i]).tolist():
                lot = 0 if whole else product  # under single sourcing one share covers all the products
                if (source, lot) not in shares:
                    lane = f"{sources[source]} to {network.customers[i]}{'' if whole else self._of[lot]}"
                    share = shares[source, lot] = model.variable(f"share {lane}", 1, integer=whole)
                    choices[lot].append(share)
                    if self._linked[source]:
                        model.require(share <= is_open[source], f"only if open {lane}")
                self._shares.append(shares[source, lot])
            for lot, options in choices.items():
                model.require(total(options) == 1, f"demand {network.customers[i]}{'' if whole else self._of[lot]}")
        unit_cost = network.lane_cost[self._customer, self._source, self._product]
        for first in range(0, len(unit_cost), 20_000):
            self._clock.check()
            some = slice(first, first + 20_000)
            self._transport.append(weighted(unit_cost[some] * self._quantity[some], self._shares[some]))

    def _shipped(self, source: int) -> list[Expression]:
        """The quantity of each product that a source sends to customers."""
        lanes = np.flatnonzero(self._source == source)
        by_product = [lanes[self._product[lanes] == product] for product in range(len(self._wanted))]
        return [weighted(self._quantity[some], [self._shares[k] for k in some]) for some in by_product]

    def _run_site(self, j: int) -> None:
        network, model, sites, is_open = self.network, self.programme, self.network.sites, self.site_open[j]
        shipped, most = self._shipped(j), int(sites.max_facilities[j])
        count, self.shipped[j], name = is_open, shipped, sites.names[j]
        if network.types is not None:
            self._build_types(j, network.types, shipped)
        elif most > 1:
            count = self._count[j] = model.variable(f"facilities {name}", most, integer=True)
            model.require(count >= is_open, f"least facilities {name}")
            model.require(count <= most * is_open, f"most facilities {name}")
        self._fixed.append(float(sites.fixed_cost[j]) * count)
        self._operating.append(float(sites.unit_cost[j]) * total(shipped))
        if sites.capacity[j] < self._wanted @ network.space:
            model.require(weighted(network.space, shipped) <= float(sites.capacity[j]) * count, f"capacity {name}")
        if sites.minimum[j] > 0:
            model.require(total(shipped) >= float(sites.minimum[j]) * is_open, f"minimum {name}")
        if network.storage is not None:
            self._choose_band(j, network.storage, total(shipped))
        if network.plants:
            self._stock(j, shipped)

    def _build_types(self, j: int, types: FacilityTypes, shipped: list[Expression]) -> None:
        model, space, most = self.programme, self.network.space, int(self.network.sites.max_facilities[j])
        kinds, products = np.flatnonzero(types.allowed[j]).tolist(), range(len(space))
        site = self.network.sites.names[j]
        for t in kinds:
            name = f"{types.names[t]} at {site}"
            built = self._built[j, t] = model.variable(f"built {name}", most, integer=True)
            for p in products:
                self._handled[j, t, p] = model.variable(f"handled {name}{self._of[p]}", 1)  # a share of all demand
            shares = [self._handled[j, t, p] for p in products]
            room = float(min(types.capacity[j, t], self._wanted @ space))
            model.require(weighted(self._wanted * space, shares) <= room * built, f"capacity {name}")
            self._fixed.append(float(types.fixed_cost[j, t]) * built)
            self._operating.append(weighted((types.unit_cost[j, t] - types.unit_revenue[j, t]) * self._wanted, shares))
        for p in products:
            handled = float(self._wanted[p]) * total(self._handled[j, t, p] for t in kinds)
            model.require(handled == shipped[p], f"types {site}{self._of[p]}")
        count = total(self._built[j, t] for t in kinds)
        model.require(count >= self.site_open[j], f"least facilities {site}")
        model.require(count <= most * self.site_open[j], f"most facilities {site}")

    def _choose_band(self, j: int, storage: Storage, throughput: Expression) -> None:
        """Each lane's share is split among the bands: a larger model than one total for each band, but far tighter."""
        model = self.programme
        if len(storage) == 1:
            self._fixed.append(float(storage.fixed_cost[0]) * self.site_open[j])
            self._operating.append(float(storage.unit_cost[0]) * throughput)
            return
        lanes, bands = np.flatnonzero(self._source == j), range(len(storage))
        site, customers = self.network.sites.names[j], self.network.customers
        names = [f"{site} to {customers[self._customer[k]]}{self._of[self._product[k]]}" for k in lanes]
        chosen = [model.variable(f"band {b + 1} {site}", 1, integer=True) for b in bands]
        parts = [[model.variable(f"share in band {b + 1} {name}", 1) for name in names] for b in bands]
        model.require(total(chosen) == self.site_open[j], f"one band {site}")
        for k, name, *split in zip(lanes, names, *parts, strict=True):
            model.require(total(split) == self._shares[k], f"bands {name}")
        for b, end in enumerate(_band_ends(storage)):
            for part, name in zip(parts[b], names, strict=True):
                model.require(part <= chosen[b], f"only in band {b + 1} {name}")
            held = weighted(self._quantity[lanes], parts[b])
            model.require(held >= float(storage.start[b]) * chosen[b], f"start of band {b + 1} {site}")
            if end < self._wanted.sum():
                model.require(held <= end * chosen[b], f"end of band {b + 1} {site}")
            self._fixed.append(float(storage.fixed_cost[b]) * chosen[b])
            self._operating.append(float(storage.unit_cost[b]) * held)

    def _stock(self, j: int, shipped: list[Expression]) -> None:
        network, model = self.network, self.programme
        for p in np.flatnonzero(self._wanted).tolist():
            cost, most = network.inbound_cost[j, :, p], self._inbound_limit(j, p)
            plants = np.flatnonzero(np.isfinite(cost) & ~network.plants.forced_closed).tolist()
            for k in plants:
                lane = f"{network.plants.names[k]} to {network.sites.names[j]}{self._of[p]}"
                self._inbound[j, k, p] = model.variable(f"supply {lane}", 1)  # a share of `most`
                model.require(self._inbound[j, k, p] <= self.plant_open[k], f"only if open {lane}")
            shares = [self._inbound[j, k, p] for k in plants]
            model.require(most * total(shares) == shipped[p], f"balance {network.sites.names[j]}{self._of[p]}")
            self._transport.append(weighted(most * cost[plants], shares))

    def _inbound_limit(self, j: int, p: int) -> float:
        return float(min(self._wanted[p], self.network.site_room[j] / self.network.space[p]))

    def _run_plants(self) -> None:
        network, plants = self.network, self.network.plants
        made = self.made = [self._shipped(len(network.sites) + k) for k in range(len(plants))]
        for (j, k, p), share in self._inbound.items():
            made[k][p] += self._inbound_limit(j, p) * share
        for k, is_open in enumerate(self.plant_open):
            if plants.capacity[k] < self._wanted @ network.plant_usage:
                used = weighted(network.plant_usage, made[k])
                self.programme.require(used <= float(plants.capacity[k]) * is_open, f"capacity {plants.names[k]}")
            self._fixed.append(float(plants.fixed_cost[k]) * is_open)
            self._operating.append(float(plants.unit_cost[k]) * total(made[k]))

    def _apply_rules(self) -> None:
        rules, model = self.network.rules, self.programme
        if rules.min_sites:
            model.require(total(self.site_open) >= rules.min_sites, "minimum sites")
        if rules.max_sites is not None:
            model.require(total(self.site_open) <= rules.max_sites, "maximum sites")
        if rules.max_plants is not None:
            model.require(total(self.plant_open) <= rules.max_plants, "maximum plants")
        if rules.service_level:
            model.require(self.covered() >= rules.service_level * float(self._wanted.sum()), "service level")

    def delivered(self, weight: Floats) -> Expression:
        """The quantity delivered, weighted by customer and source."""
        return weighted(weight[self._customer, self._source] * self._quantity, self._shares)

    def covered(self) -> Expression:
        return self.delivered(self.network.near.astype(float))

    def shares_beyond(self, radius: float) -> list[tuple[Variable, float]]:
        """The shares of demand on longer lanes than this, each with its lane's distance."""
        assert self.network.distance is not None
        distance = self.network.distance[self._customer, self._source]
        return [(self._shares[k], float(distance[k])) for k in np.flatnonzero(distance > radius)]

    def facilities(self, values: Floats) -> Floats:
        """The number of facilities at each site, which in a relaxation need not be whole."""
        column = self.programme.column
        if self.network.types is None:
            return values[[column(self._count.get(j, is_open)) for j, is_open in enumerate(self.site_open)]]
        sites = np.array([key[0] for key in self._built], dtype=np.int64)
        return totals(sites, values[[column(built) for built in self._built.values()]], len(self.site_open))

    def counts(self, plan: Plan) -> list[tuple[Variable, int]]:
        """The variables that count facilities, other than the sites' openings, with their values in a plan."""
        counts = [(count, int(plan.facilities[j])) for j, count in self._count.items()]
        return counts if plan.built is None else [(built, int(plan.built[key])) for key, built in self._built.items()]

    def start(self, plan: Plan) -> dict[int, float]:
        """A plan's whole-number decisions by column, for the solver to complete."""
        decisions = [*zip(self.site_open, plan.open_sites, strict=True), *self.counts(plan)]
        decisions += zip(self.plant_open, plan.open_plants, strict=True)
        if self.network.rules.single_sourcing:
            source = np.full(len(self.network.customers), -1)
            source[plan.outbound.destination] = plan.outbound.origin
            decisions += zip(self._shares, source[self._customer] == self._source, strict=True)
        return {self.programme.column(variable): float(value) for variable, value in decisions}

    def plan(self, values: Floats) -> Plan:
        """The plan that the solver's values describe."""
        network = self.network
        values = np.where(values > 1e-12, values, 0)

        def read(variables: list[Variable]) -> Floats:
            return np.take(values, np.array([self.programme.column(variable) for variable in variables], dtype=int))

        def table(variables: dict[tuple[int, ...], Variable], *shape: int) -> Floats:
            array = np.zeros(shape)
            for key, value in zip(variables, read(list(variables.values())), strict=True):
                array[key] = value
            return array

        sites, products = len(network.sites), len(self._wanted)
        facilities = _whole(self.facilities(values))
        share = read(self._shares).round() if network.rules.single_sourcing else read(self._shares)
        used = share > 0
        outbound = Flows(self._source[used], self._customer[used], self._product[used], (share * self._quantity)[used])
        stock = table(self._inbound, sites, len(network.plants), products)
        j, k, p = np.nonzero(stock)
        limit = np.array([self._inbound_limit(*lane) for lane in zip(j.tolist(), p.tolist(), strict=True)])
        built = handled = None
        if network.types is not None:
            built = _whole(table(self._built, *network.types.allowed.shape))
            handled = table(self._handled, *built.shape, products) * self._wanted
        inbound = Flows(k, j, p, stock[j, k, p] * limit)
        return Plan(facilities, read(self.plant_open) > 0.5, outbound, inbound, built, handled)


def _whole(values: Floats) -> Ints:
    return values.round().astype(np.int64)


def _band_ends(storage: Storage) -> list[float]:
    """The most that each band holds. It may touch the next band where that costs no more at the boundary."""
    edge = storage.start[1:]
    step = np.diff(storage.fixed_cost) + np.diff(storage.unit_cost) * edge
    rises = step > 1e-12 * np.abs(storage.unit_cost[1:] * edge)
    return [*np.where(rises, edge * (1 - BAND_MARGIN), edge).tolist(), math.inf]
