"""A small linear or mixed-integer model of an instance: some of its options, and some of their lanes.

With every option open it routes the flows. With some left free it is a model of the plans around a given one. Rows that
several lots share come first, so that any lane can be priced by their duals, whether or not it is in the model.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints, matches, totals
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.plan import Flows
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.arrays import OPEN
from xl_facloc.solvers.fast.instance import SHUT, Choice, Instance, Lanes
from xl_facloc.solvers.fast.presolve import minimised
from xl_facloc.solvers.mip.matrix import Matrix, Rows, Solution
from xl_facloc.solvers.mip.wide_rows import largest_entries

_ROUNDING, _CANCELLED = 1e-10, 1e-12
_SPECK = 1e-12
"""A smaller share than this is a solver's rounding."""


@dataclass(frozen=True, eq=False)
class Answer:
    cost: float
    bound: float
    lanes: Ints
    """Those of the model's lanes that carry something."""
    shares: Floats
    others: Floats
    """The openings, the supplies and the misses."""
    duals: Floats
    """Of the shared rows, for a linear programme."""


class Submodel:
    def __init__(
        self, instance: Instance, options: Ints, free: Bools | None = None, lanes: Lanes | None = None
    ) -> None:
        """`options` rise, and so end with the plants'. Those that are not `free` are open."""
        arrays, place = instance.arrays, instance.place[options]
        self.instance, self.options = instance, options
        self.free = np.zeros(len(options), dtype=bool) if free is None else free
        self.site, self.plant = place[place < instance.sites], place[place >= instance.sites] - instance.sites
        self.lanes = instance.lanes_from(self.site) if lanes is None else lanes
        count, products = len(self.site), arrays.lots.mix.shape[1] * instance.has_plants
        self.quotas = np.flatnonzero(np.isin(instance.quotas.place, place))
        """Those of its places."""
        sizes = [count, count, count, count * products, len(self.plant), len(self.quotas), len(arrays.sides.limit)]
        starts = np.cumsum([0, *sizes]).tolist()
        self.room, self.floor, self.ceiling, self.balance, self.made, self.quota, self.side, self.shared = starts
        """Where each kind of shared row starts, and their number."""
        self.supplies = np.nonzero(np.isfinite(arrays.supply.detour[self.site][:, self.plant]))
        """The site, the plant, the product and the mode of each, as positions in this model."""
        option = options[self.lanes.site]
        quantity = arrays.lots.quantity[self.lanes.lot]
        self.cost = self.lanes.cost + arrays.options.unit[option] * quantity
        self.terms = self._terms(option, quantity)
        """What the lanes add to the shared rows: for each kind of row, each lane's row and its coefficient."""
        self._other_cost, self._other_rows = self._others()
        self._rounding = np.zeros(self.shared)
        """What a shared row's limit may be out by. A side's is the difference of two sums, and may be all rounding."""
        self._rounding[self.side :][: len(instance.least) - 1] = _CANCELLED * np.abs(instance.least[1:]).sum(axis=1)

    def _terms(self, option: Ints, quantity: Floats) -> list[tuple[Ints, Floats]]:
        arrays, (site, lot, _, side, _), own = self.instance.arrays, self.lanes, self.options[: len(self.site)]
        terms = [(self.room + site, arrays.lots.size[lot])] if arrays.capacitated else []
        if arrays.options.floor[own].any():
            terms.append((self.floor + site, quantity))
        if np.isfinite(arrays.options.ceiling[own]).any():
            terms.append((self.ceiling + site, quantity))
        for p, mix in enumerate(arrays.lots.mix.T if self.instance.has_plants else ()):
            terms.append((self.balance + site * arrays.lots.mix.shape[1] + p, mix[lot]))
        for quota, value in (
            self.instance.quotas.terms(self.site[site], lot, arrays.lots.mix) if len(self.quotas) else ()
        ):
            terms.append((self.quota + np.searchsorted(self.quotas, quota), value))
        for r, unit in enumerate(arrays.options.side_unit.T):
            if r < side.shape[1] or unit.any():
                value = unit[option] * quantity + (side[:, r] if r < side.shape[1] else 0)
                terms.append((np.full(len(lot), self.side + r), value))
        return terms

    def _others(self) -> tuple[Floats, Rows]:
        """The costs of the columns that are not lanes, and the shared rows with those columns alone."""
        arrays, network, options, count = self.instance.arrays, self.instance.network, self.options, len(self.site)
        own, site, (j, k, p, mode) = options[:count], np.arange(count), self.supplies
        room, floor, ceiling = arrays.options.room, arrays.options.floor[own], arrays.options.ceiling[own]
        self._supply_limit = limit = np.minimum(network.demand.sum(axis=0)[p], room[own][j] / network.space[p])
        supply, soft = len(options) + np.arange(len(j)), np.flatnonzero(np.isfinite(arrays.sides.penalty))
        lane = self.site[j], self.plant[k], p, mode
        entries = [
            (self.room + site, site, -room[own]),
            (self.floor + site, site, -floor),
            (self.ceiling + site, site, -np.nan_to_num(ceiling, posinf=0)),
            (self.balance + j * arrays.lots.mix.shape[1] + p, supply, -limit),
            (self.made + k, supply, limit * arrays.supply.usage[p]),
            (self.made + np.arange(len(self.plant)), count + np.arange(len(self.plant)), -room[options[count:]]),
            (self.side + soft, len(options) + len(j) + np.arange(len(soft)), -arrays.sides.size[soft]),
        ]
        entries += self._quota_entries(limit) if len(self.quotas) else []
        for r in range(len(arrays.sides.limit)):
            value = np.append(arrays.options.side_fixed[options, r], arrays.supply.side[*lane, r] * limit)
            entries.append((np.full(len(value), self.side + r), np.arange(len(value)), value))
        lower, upper = np.full(self.shared, -np.inf), np.zeros(self.shared)
        upper[self.room : self.floor] = np.where(room[own] < arrays.counts.need[0], 0, np.inf)
        lower[self.floor : self.ceiling], upper[self.floor : self.ceiling] = np.where(floor > 0, 0, -np.inf), np.inf
        upper[self.ceiling : self.balance] = np.where(np.isfinite(ceiling), 0, np.inf)
        lower[self.balance : self.made], upper[self.side :] = 0, arrays.sides.limit
        costs = (
            arrays.options.fixed[options],
            arrays.supply.detour[lane] * limit,
            (arrays.sides.penalty * arrays.sides.size)[soft],
        )
        return np.concatenate(costs), _rows(entries, lower, upper)

    def _quota_entries(self, supplied: Floats) -> list[tuple[Ints, Ints, Floats]]:
        """Those of the openings and of the supplies, each of which is a share of what is `supplied`."""
        quotas, (j, k, p, _), shape = self.instance.quotas, self.supplies, self.instance.arrays.supply.detour.shape[:3]
        row, opening = matches(quotas.place[self.quotas], self.instance.place[self.options])
        entries = [(self.quota + row, opening, -(quotas.sign * quotas.limit)[self.quotas[row]])]
        if len(j):
            own = np.ravel_multi_index((self.site[j], self.plant[k], p), shape)
            entry, supply = matches(np.ravel_multi_index(quotas.supply[1:], shape), own)
            quota = quotas.supply[0][entry]
            row = self.quota + np.searchsorted(self.quotas, quota)
            entries.append((row, len(self.options) + supply, quotas.sign[quota] * supplied[supply]))
        return entries

    def ends(self, lanes: Ints) -> tuple[Ints, Ints]:
        """The customer of each lane, and its site as a position in this model, or -1 where demand goes unmet."""
        instance, site = self.instance, self.lanes.site[lanes]
        is_real = instance.source[self.site[site]] < len(instance.network.sources)
        return instance.routes.customer[self.lanes.lot[lanes]], np.where(is_real, site, -1)

    def priced(self, duals: Floats, cost: Floats | None = None) -> Floats:
        """Each lane's cost, less what it takes from the shared rows at these duals."""
        priced = (self.cost if cost is None else cost).copy()
        for row, value in self.terms:
            priced -= duals[row] * value
        return priced

    def cheapest(self, priced: Floats, among: Ints | slice = slice(None)) -> Floats:
        """For each lot, the least of these figures."""
        least = np.full(len(self.instance.arrays.lots.size), np.inf)
        np.minimum.at(least, self.lanes.lot[among], priced[among])
        return least

    def loosen(self) -> None:
        """Allows the limits a rounding error, far below what the evaluator allows."""
        rows, size = self._other_rows, largest_entries(self._other_rows)
        size[self.side :] = self.instance.arrays.sides.size
        slack = np.where(rows.lower < rows.upper, _ROUNDING * size + self._rounding, 0)
        self._other_rows = replace(rows, lower=rows.lower - slack, upper=rows.upper + slack)

    def limits(self, others: Floats) -> tuple[Floats, Floats]:
        """On what the lanes add to each shared row, with the other columns at these values."""
        rows = self._other_rows
        taken = totals(rows.row, rows.value * others[rows.column], self.shared)
        return rows.lower - taken, rows.upper - taken + self._rounding

    @property
    def count_row(self) -> int:
        return int(self.shared) + len(self.instance.arrays.lots.size)

    def matrix(self, lanes: Ints, whole: bool = False, counted: bool = False) -> Matrix:
        """The columns are the openings, the supplies, the misses, and then these lanes. The rows on the openings are
        there if any is free, or if `counted`. With `whole`, each customer has one source."""
        if whole and not self.instance.terms.whole:
            return self._with_one_source(self.matrix(lanes, False, counted), lanes)
        shared, lot, count = self._other_rows, self.lanes.lot[lanes], len(self._other_cost)
        column, ones = count + np.arange(len(lanes)), np.ones(len(self.instance.arrays.lots.size))
        entries = [(shared.row, shared.column, shared.value)]
        entries += [(row[lanes], column, value[lanes]) for row, value in self.terms]
        rows = _rows(entries, shared.lower, shared.upper) + Rows(lot, column, np.ones(len(lanes)), ones, ones)
        lower, upper = np.zeros(count + len(lanes)), np.full(count + len(lanes), np.inf)
        lower[: len(self.free)], upper[: len(self.free)] = ~self.free, 1
        integer = np.zeros(len(lower), dtype=bool)
        integer[: len(self.free)], integer[count:] = self.free, whole
        if counted or self.free.any():
            rows += self._opening_rows(lanes, column)
        alone = (np.bincount(lot)[lot] == 1) & ~self.free[self.lanes.site[lanes]]
        lower[count:], upper[count:] = alone, np.where(alone | whole, 1, np.inf)
        return Matrix(
            np.append(self._other_cost, self.cost[lanes]), self.instance.constant, lower, upper, integer, rows
        )

    def _with_one_source(self, matrix: Matrix, lanes: Ints) -> Matrix:
        """For lots that need not be whole: a last column for each source of a customer that has a choice of them."""
        (customer, site), sites = self.ends(lanes), len(self.site)
        pairs = np.unique((customer * sites + site)[site >= 0])
        pairs = pairs[np.bincount(pairs // sites)[pairs // sites] > 1]
        lane, pair = matches(np.where(site >= 0, customer * sites + site, -1), pairs)
        ties, first, tie = np.unique(
            self.lanes.lot[lanes[lane]] * sites + site[lane], return_index=True, return_inverse=True
        )
        column, zeros = len(matrix.cost) + np.arange(len(pairs)), np.zeros(len(ties))
        entries = [
            (tie, len(self._other_cost) + lane, np.ones(len(lane))),
            (np.arange(len(ties)), column[pair[first]], zeros - 1),
        ]
        customers, row = np.unique(pairs // sites, return_inverse=True)
        ones, one = np.ones(len(pairs)), np.ones(len(customers))
        rows = matrix.rows + _rows(entries, zeros - np.inf, zeros) + Rows(row, column, ones, one, one)
        return Matrix(
            np.append(matrix.cost, 0 * ones), matrix.offset, np.append(matrix.lower, 0 * ones),
            np.append(matrix.upper, ones), np.append(matrix.integer, ones > 0), rows,
        )  # fmt: skip

    def _opening_rows(self, lanes: Ints, column: Ints) -> Rows:
        """The counts, the room that must be open, one option to a place, and no flow without an opening."""
        instance, counts, opening = self.instance, self.instance.arrays.counts, np.arange(len(self.options))
        kind, ones = (opening >= len(self.site)).astype(np.int64), np.ones(len(opening))
        rows = Rows(kind, opening, ones, counts.fewest.astype(float), counts.most.astype(float))
        need = counts.need * (1, instance.has_plants)
        rows += Rows(
            kind,
            opening,
            instance.arrays.options.room[self.options],
            np.where(need > 0, need, -np.inf),
            np.full(2, np.inf),
        )
        places, place = np.unique(instance.place[self.options], return_inverse=True)
        rows += Rows(place, opening, ones, (instance.decisions.state[places] == OPEN) * 1.0, np.ones(len(places)))
        flow = np.append(column, len(opening) + np.arange(len(self.supplies[0])))
        owner = np.append(self.lanes.site[lanes], len(self.site) + self.supplies[1])
        flow, owner = flow[self.free[owner]], owner[self.free[owner]]
        link, ones = np.arange(len(flow)), np.ones(len(flow))
        return rows + _rows([(link, flow, ones), (link, owner, -ones)], -np.inf * ones, 0 * ones)

    def solve(
        self, lanes: Ints, clock: Clock, whole: bool = False, gap: float = 0, nodes: int | None = None,
        cutoff: float = math.inf,
    ) -> Answer:  # fmt: skip
        constant = self.instance.constant
        solution = minimised(self.matrix(lanes, whole), self._rounding, clock, gap, nodes, cutoff + constant)
        bound = cutoff if solution.bound >= cutoff + constant else solution.bound - constant
        return self._answer(lanes, replace(solution, objective=solution.objective - constant, bound=bound))

    def shortage(self, lanes: Ints, clock: Clock) -> Answer:
        """The least by which the shared rows must be broken, each as a share of its size."""
        matrix, row = self.matrix(lanes), np.tile(np.arange(self.shared), 2)
        size, rows = largest_entries(matrix.rows), matrix.rows
        slack = np.where(size[row] > 0, size[row], 1) * np.repeat([1, -1], self.shared)
        entries = [(rows.row, rows.column, rows.value), (row, len(matrix.cost) + np.arange(len(row)), slack)]
        zeros = np.zeros(len(row))
        elastic = Matrix(
            np.append(0 * matrix.cost, zeros + 1), 0.0, np.append(matrix.lower, zeros),
            np.append(matrix.upper, zeros + np.inf), np.append(matrix.integer, zeros > 0),
            _rows(entries, rows.lower, rows.upper),
        )  # fmt: skip
        return self._answer(lanes, minimised(elastic, self._rounding, clock, 0))

    def _answer(self, lanes: Ints, solution: Solution) -> Answer:
        count, duals = len(self._other_cost), np.zeros(0) if solution.duals is None else solution.duals[: self.shared]
        if solution.values is None:
            return Answer(math.inf, solution.bound, lanes[:0], np.zeros(0), np.zeros(0), duals)
        shares = solution.values[count : count + len(lanes)]
        used = shares > _SPECK
        return Answer(solution.objective, solution.bound, lanes[used], shares[used], solution.values[:count], duals)

    def choice(self, answer: Answer) -> Choice:
        choice = np.full(len(self.instance.decisions.state), SHUT)
        options = self.options[answer.others[: len(self.options)] > 0.5]
        choice[self.instance.place[options]] = options
        return choice

    def main_lanes(self, answer: Answer) -> Ints:
        """The lane that carries most of each lot."""
        main = np.zeros(len(self.instance.arrays.lots.size), dtype=np.int64)
        by_share = answer.lanes[np.argsort(answer.shares, kind="stable")]
        main[self.lanes.lot[by_share]] = by_share
        return main

    def by_cheapest_lanes(self, opened: Bools) -> Evaluation:
        """With these of its options open, the plan in which each lot takes its cheapest lane, whatever the limits."""
        lanes = np.flatnonzero(opened[self.lanes.site])
        lanes = lanes[np.argsort(self.cost[lanes], kind="stable")]
        lanes = lanes[np.unique(self.lanes.lot[lanes], return_index=True)[1]]
        shares, openings = np.ones(len(lanes)), opened.astype(float)
        return self.evaluation(Answer(math.nan, -math.inf, lanes, shares, openings, np.zeros(0)))

    def evaluation(self, answer: Answer) -> Evaluation:
        instance, lots = self.instance, self.instance.arrays.lots
        lot, source = self.lanes.lot[answer.lanes], instance.source[self.site[self.lanes.site[answer.lanes]]]
        shares = answer.shares / totals(lot, answer.shares, len(lots.size))[lot]
        order = np.lexsort((source, lot))
        lane, product = np.nonzero(lots.mix[lot[order]])
        lane = order[lane]
        quantity, mode = shares[lane] * lots.mix[lot[lane], product], self.lanes.mode[answer.lanes[lane]]
        outbound = Flows(
            source[lane], instance.routes.customer[lot[lane]], product, quantity, mode if mode.any() else None
        )
        outbound = outbound.taken(outbound.origin < len(instance.network.sources))
        inbound = self._inbound(answer, outbound) if instance.has_plants else None
        return instance.evaluation(self.choice(answer), outbound, inbound)

    def _inbound(self, answer: Answer, outbound: Flows) -> Flows:
        network, (j, k, p, mode) = self.instance.network, self.supplies
        j, k = self.instance.source[self.site[j]], self.plant[k]
        amount = answer.others[len(self.options) :][: len(j)] * self._supply_limit
        sent = outbound.sent(len(network.sources) + 1, network.demand.shape[1])
        used = (j < len(network.sites)) & (amount > _SPECK * sent[j, p]) & (sent[j, p] > 0)
        inbound = Flows(k, j, p, amount, mode if mode.any() else None).taken(used)
        j, p = inbound.destination, inbound.product
        return replace(inbound, quantity=inbound.quantity * (sent[j, p] / inbound.received(*sent.shape)[j, p]))


def _rows(entries: list[tuple[Ints, Ints, Floats]], lower: Floats, upper: Floats) -> Rows:
    row, column, value = (np.concatenate(each) for each in zip(*entries, strict=True))
    kept = value != 0
    return Rows(row[kept], column[kept], value[kept], lower, upper)
