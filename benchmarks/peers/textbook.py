"""The textbook model of a network, with the rules that the benchmarks use.

The weak form ties flows to openings by the capacities alone. The strong one also bounds each flow by its opening, and
asks for enough open capacity in all.
"""

import math

import numpy as np

from benchmarks.peers.programme import Builder


def lane_arrays(network):
    """Unit costs, customers by sources by products; and distances, customers by sources."""
    lanes = network.whole("The textbook model")
    return lanes.cost, lanes.distance


class Textbook:
    """Customers i get products p from sites j, which plants k supply. A flow is a share of a demand.

    With `whole`, for a solver that has only integers, a flow that may be split counts whole units of demand.
    """

    def __init__(self, network, strong, whole=False):
        self.network, self._strong, self._whole, self._builder = network, strong, whole, Builder()
        self._lane_cost, self._distance = lane_arrays(network)
        self._refuse_what_is_left_out()
        self._wanted = network.demand.sum(axis=0)
        self._room = np.minimum(network.sites.capacity, self._wanted @ network.space)
        if network.types is not None:
            self._room = np.minimum(self._room, network.types.capacity.max(axis=1))
        self.fixed_cost, self.transport_cost, self._operating_cost = [], [], []
        """Terms of (column, coefficient)."""
        self._deliveries()
        self._sites()
        if network.plants:
            self._plants()
        if (types := network.types) is not None:
            self._sizes(types.fixed_cost, types.unit_cost - types.unit_revenue, 0, types.capacity)
        if (bands := network.storage) is not None:
            self._sizes(bands.fixed_cost, bands.unit_cost, bands.start, np.append(bands.start[1:], np.inf))
        if network.production is not None:
            self._production()
        if network.limits is not None:
            self._lane_limits()
        if network.rules.max_emissions is not None:
            self._emissions()
        if level := network.rules.service_level:
            self._at_least(level * self._wanted.sum(), self.covered)

    def programme(self):
        return self._builder.programme([*self.fixed_cost, *self.transport_cost, *self._operating_cost])

    def vector(self, terms):
        return self._builder.vector(terms)

    @property
    def covered(self):
        near = self._distance[self._i, self._j] <= self.network.rules.service_distance
        return [(self._flow[near], self._quantity[near])]

    def shortfall(self, goal):
        """The terms of a goal's unwanted deviation."""
        if (goal.name, goal.direction) == ("Demand covered", "at least"):
            miss = self._builder.columns(1, self._wanted.sum(), self._whole)
            self._at_least(goal.aim(self.network), [*self.covered, (miss, 1)])
            return [(miss, 1)]
        if goal.direction != "at most":
            raise ValueError(f"The textbook model has no goal of {goal.name} {goal.direction}.")
        cost = {"Fixed cost": self.fixed_cost, "Transport cost": self.transport_cost}[goal.name]
        if goal.target == 0:
            return cost
        most = math.ceil(self.vector(cost) @ self.programme().upper)
        miss = self._builder.columns(1, most, self._whole)
        self._builder.rows(1, -np.inf, goal.target, (0, miss, -1), *((0, *term) for term in cost))
        return [(miss, 1)]

    def _refuse_what_is_left_out(self):
        network, types = self.network, self.network.types
        places, sized = (network.sites, network.plants), types is not None
        left_out = {
            "statuses": any(each.forced_open.any() or each.forced_closed.any() for each in places),
            "several facilities on a site": (network.sites.max_facilities > 1).any(),
            "a maximum distance": network.rules.max_distance is not None,
            "direct deliveries": np.isfinite(self._lane_cost[:, len(network.sites) :]).any(),
            "types that a site may not have": sized and not types.allowed.all(),
            "types with products of different sizes": sized and (network.space != 1).any(),
            "single sourcing with a shortage": network.rules.single_sourcing and network.shortage is not None,
            "fractions of demand in whole units": self._whole and (network.demand % 1).any(),
        }
        if names := [name for name, present in left_out.items() if present]:
            raise ValueError(f"The textbook model leaves out {', '.join(names)}.")

    def _deliveries(self):
        """Each lane and product has a `_flow` column, of which one unit carries `_quantity`."""
        network, build, single = self.network, self._builder, self.network.rules.single_sourcing
        cost, wanted = self._lane_cost[:, : len(network.sites)], network.demand[:, None, :] > 0
        usable = np.isfinite(cost) & wanted & network.handles[: len(network.sites)]
        if single:
            usable &= (usable == wanted).all(axis=2, keepdims=True)
        i, j, p = self._i, self._j, self._p = np.nonzero(usable)
        demand = network.demand[i, p]
        # An order is what has to be met in full: all that a customer wants under single sourcing, else one product.
        order = np.unique(i if single else i * cost.shape[2] + p, return_inverse=True)[1]
        _, first, column = np.unique(order * cost.shape[1] + j, return_index=True, return_inverse=True)
        in_full = demand if self._whole and not single else np.ones(len(i))
        flows = build.columns(len(first), in_full[first], single or self._whole)
        self._flow, self._quantity = flows[column], demand / in_full
        self.open = build.columns(len(network.sites), integer=True)
        needed = in_full[np.unique(order, return_index=True)[1]]
        build.rows(len(needed), needed, needed, (order[first], flows, 1), *self._unmet(order, needed))
        if self._strong:
            each = np.arange(len(flows))
            build.rows(len(flows), -np.inf, 0, (each, flows, 1), (each, self.open[j[first]], -in_full[first]))
        self.transport_cost.append((self._flow, cost[i, j, p] * self._quantity))
        self._opening, self._legs = self.open, [(i, j, p, self._flow, self._quantity)]
        """Each source's opening; and for each leg its lanes' destinations, sources, products, columns and units."""

    def _unmet(self, order, needed):
        """The term of the demand that goes short, if any may. Every demand must have a lane."""
        if (shortage := self.network.shortage) is None:
            return []
        lane = np.unique(order, return_index=True)[1]
        want, build = (self._i[lane], self._p[lane]), self._builder
        optional = np.isfinite(shortage.cost[want])
        unmet, one = build.columns(len(lane), needed * optional, self._whole), build.columns(1, integer=True)
        loss = np.where(optional, shortage.cost[want] + shortage.price[want], 0)
        build.rows(1, 1, 1, (0, one, 1))
        self._operating_cost += [
            (unmet, loss * self._quantity[lane]),
            (one, -(shortage.price * self.network.demand).sum()),
        ]
        return [(np.arange(len(lane)), unmet, 1)]

    def _sites(self):
        network, sites, rules, build = self.network, self.network.sites, self.network.rules, self._builder
        each, space = np.arange(len(sites)), self._quantity * network.space[self._p]
        build.rows(len(sites), -np.inf, 0, (self._j, self._flow, space), (each, self.open, -self._room))
        build.rows(1, rules.min_sites, len(sites) if rules.max_sites is None else rules.max_sites, (0, self.open, 1))
        if sites.minimum.any():
            build.rows(len(sites), 0, np.inf, (self._j, self._flow, self._quantity), (each, self.open, -sites.minimum))
        if self._strong:
            self._at_least(network.required.sum(axis=0) @ network.space, [(self.open, self._room)])
        self.fixed_cost.append((self.open, sites.fixed_cost))
        self._operating_cost.append((self._flow, sites.unit_cost[self._j] * self._quantity))

    def _plants(self):
        network, plants, build = self.network, self.network.plants, self._builder
        sites, _, products = network.inbound_cost.shape
        j, k, p = np.nonzero(np.isfinite(network.inbound_cost) & network.handles[sites:])
        supply = build.columns(len(j), self._wanted[p], self._whole)
        running, each = build.columns(len(plants), integer=True), np.arange(len(plants))
        usage = self._wanted @ network.plant_usage
        room, shipped = np.minimum(plants.capacity, usage), (self._j * products + self._p, self._flow, self._quantity)
        build.rows(sites * products, 0, 0, shipped, (j * products + p, supply, -1))
        build.rows(len(plants), -np.inf, 0, (k, supply, network.plant_usage[p]), (each, running, -room))
        build.rows(1, 0, network.rules.max_plants or len(plants), (0, running, 1))
        if self._strong:
            most, lane = np.minimum(self._wanted[p], self._room[j] / network.space[p]), np.arange(len(j))
            build.rows(len(j), -np.inf, 0, (lane, supply, 1), (lane, running[k], -most))
            self._at_least(network.required.sum(axis=0) @ network.plant_usage, [(running, room)])
        self.fixed_cost.append((running, plants.fixed_cost))
        self.transport_cost.append((supply, network.inbound_cost[j, k, p]))
        self._operating_cost.append((supply, plants.unit_cost[k]))
        self._legs.append((j, sites + k, p, supply, np.ones(len(j))))
        self._opening = np.append(self.open, running)

    def _production(self):
        production, build = self.network.production, self._builder
        source, product = np.nonzero(np.isfinite(production.capacity))
        row = np.full(production.capacity.shape, -1)
        row[source, product] = np.arange(len(source))
        terms = [(row[source, product], self._opening[source], -production.capacity[source, product])]
        for _, origin, p, column, quantity in self._legs:
            limited = row[origin, p] >= 0
            terms.append((row[origin, p][limited], column[limited], quantity[limited]))
            self._operating_cost.append((column, production.unit_cost[origin, p] * quantity))
        build.rows(len(source), -np.inf, 0, *terms)

    def _lane_limits(self):
        """In the strong form, a lane's most is nothing unless its site is open."""
        limits, build = self.network.limits, self._builder
        if (limits.product >= 0).any():
            raise ValueError("The textbook model leaves out lane limits by product.")
        terms, capped = [], np.isfinite(limits.most)
        for inbound, (destination, origin, _, column, quantity) in enumerate(self._legs):
            own, row = (
                np.flatnonzero(limits.inbound == inbound),
                np.full((destination.max() + 1, len(self._opening)), -1),
            )
            row[limits.destination[own], limits.source[own]] = own
            limited = row[destination, origin] >= 0
            terms.append((row[destination, origin][limited], column[limited], quantity[limited]))
        build.rows(len(limits), limits.least, limits.most, *terms)
        if self._strong:
            site = np.where(limits.inbound, limits.destination, limits.source)
            opening = np.flatnonzero(capped), self.open[site[capped]], -limits.most[capped]
            build.rows(len(limits), -np.inf, np.where(capped, 0, np.inf), *terms, opening)

    def _emissions(self):
        """Each cleaner mode takes a part of a lane's flow."""
        network, build, emitted = self.network, self._builder, []
        legs = (network.lanes.emissions, 0), (network.inbound_emissions, len(network.sites))
        for (emissions, first), (destination, origin, p, column, quantity) in zip(legs, self._legs, strict=False):

            def of(store, lanes=(destination, origin - first, p)):
                return np.broadcast_to(store.array(), (*store.shape[:2], len(self._wanted)))[lanes]

            emitted.append((column, of(emissions.usual) * quantity))
            parts = [(np.arange(len(column)), column, -1)]
            for mode in emissions.cleaner:
                lane = np.flatnonzero(np.isfinite(of(mode.surcharge)))
                part = build.columns(len(lane), self._wanted[p[lane]], self._whole)
                parts.append((lane, part, 1))
                emitted.append((part, (of(mode.emissions) - of(emissions.usual))[lane] * quantity[lane]))
                self.transport_cost.append((part, of(mode.surcharge)[lane] * quantity[lane]))
            build.rows(len(column), -np.inf, 0, *parts)
        build.rows(1, -np.inf, network.rules.max_emissions, *((0, *term) for term in emitted))

    def _sizes(self, fixed_cost, unit_cost, least, most):
        """An open site takes one size, a type or a band, and its throughput lies between that size's least and most.

        On the edge between two bands the cheaper one counts, which is right so long as costs fall from band to band.
        """
        build, sites, each = self._builder, len(self.open), np.arange(len(self.open))
        greatest = np.minimum(self._wanted.sum(), np.ceil(self._room / self.network.space.min()))
        tables = np.broadcast_arrays(each[:, None], fixed_cost, unit_cost, least, np.minimum(most, greatest[:, None]))
        site, fixed_cost, unit_cost, least, most = (table.ravel() for table in tables)
        chosen, handled = build.columns(len(site), integer=True), build.columns(len(site), most, self._whole)
        size = np.arange(len(site))
        build.rows(sites, 0, 0, (site, chosen, 1), (each, self.open, -1))
        build.rows(sites, 0, 0, (site, handled, 1), (self._j, self._flow, -self._quantity))
        build.rows(len(size), -np.inf, 0, (size, handled, 1), (size, chosen, -most))
        build.rows(len(size), 0, np.inf, (size, handled, 1), (size, chosen, -least))
        if self._strong:
            self._at_least(self._wanted.sum(), [(chosen, most)])
        self.fixed_cost.append((chosen, fixed_cost))
        self._operating_cost.append((handled, unit_cost))

    def _at_least(self, amount, terms):
        self._builder.rows(1, amount, np.inf, *((0, *term) for term in terms))
