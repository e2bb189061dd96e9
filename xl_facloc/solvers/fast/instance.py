"""A network and an aim as the fast method sees them, and the way back from its decisions to a plan.

A plant that delivers directly also appears as a site: one that is always open, costs nothing and is supplied by that
plant alone. Demand that goes unmet comes from one more such plant, after the network's own. Costs
here leave out a constant.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.model.plan import Flows, Plan
from xl_facloc.solvers.aim import Aim
from xl_facloc.solvers.cheapest_routes import Routes
from xl_facloc.solvers.fast.arrays import CLOSED, OPEN, Arrays, Decisions
from xl_facloc.solvers.fast.coefficients import Coefficients, lane_tables
from xl_facloc.solvers.fast.quotas import PlacedQuotas
from xl_facloc.solvers.rules.terms import Terms

Choice: TypeAlias = Ints
"""The option of each place, or `SHUT`."""
SHUT = -1


class Lanes(NamedTuple):
    """Some lanes, in order of site."""

    site: Ints
    """A position among the sites that were asked for."""
    lot: Ints
    cost: Floats
    side: Floats
    mode: Ints

    def taken(self, which: Ints | Bools) -> "Lanes":
        return Lanes._make(column[which] for column in self)


@dataclass(frozen=True, eq=False)
class Instance:
    routes: Routes
    aim: Aim
    terms: Terms
    """Its builds are the sites' options."""
    arrays: Arrays
    decisions: Decisions
    """What is settled from the start."""
    source: Ints
    """The network's source for each site here."""
    quotas: PlacedQuotas
    modes: int
    """The most lanes that a lot has from one site."""
    on_lanes: tuple[Coefficients, ...]
    """The objective, and the sides that depend on lanes."""
    least: Floats
    """Those by lots: what was taken out of each lot's lanes."""
    constant: float
    integral: bool
    """Every plan costs a whole number."""
    dearest: float
    """More than any plan costs."""
    typical: float
    """The order of magnitude of a good plan's cost."""
    is_sketch: bool = False
    """Its lots are groups of the network's, and so it has choices but no plans."""

    @property
    def network(self) -> Network:
        return self.routes.network

    @property
    def sites(self) -> int:
        return len(self.source)

    @property
    def has_plants(self) -> bool:
        return len(self.decisions.state) > self.sites

    @property
    def is_coupled(self) -> bool:
        """Whether there are other multipliers than the lots'."""
        return self.has_plants or len(self.arrays.sides.limit) + len(self.quotas) > 0

    @property
    def kinds(self) -> list[slice]:
        """The sites, and the plants if they are places."""
        return [slice(0, self.sites), slice(self.sites, None)][: 1 + self.has_plants]

    @cached_property
    def place(self) -> Ints:
        """Of each option."""
        first = self.arrays.options.first
        return np.repeat(np.arange(len(first) - 1), np.diff(first))

    def with_count(self, count: int | None) -> Self:
        if count is None:
            return self
        counts, count = self.arrays.counts, count + int((self.source >= len(self.network.sites)).sum())
        fewest, most = counts.fewest.copy(), counts.most.copy()
        fewest[0], most[0] = max(fewest[0], count), min(most[0], count)
        return replace(self, arrays=self.arrays._replace(counts=counts._replace(fewest=fewest, most=most)))

    def with_sites(self, sites: Bools) -> Self:
        """With these of the network's sites open, which must be able to be, and no others."""
        state, real = self.decisions.state.copy(), np.flatnonzero(self.source < len(sites))
        state[real] = sites[self.source[real]]
        return replace(self, decisions=Decisions(state, self.decisions.allowed & (state != CLOSED)[self.place]))

    def decided(self, choice: Choice) -> Decisions:
        """The part of the search that has this choice alone."""
        allowed = np.zeros(len(self.place), dtype=bool)
        allowed[choice[choice != SHUT]] = True
        return Decisions(np.where(choice == SHUT, CLOSED, OPEN).astype(np.int8), allowed)

    def allows(self, choice: Choice) -> bool:
        """Whether the counts and the total capacities are in order."""
        counts, room = self.arrays.counts, self.arrays.options.room
        for kind, part in enumerate(self.kinds):
            used = choice[part][choice[part] != SHUT]
            if not counts.fewest[kind] <= len(used) <= counts.most[kind] or room[used].sum() < counts.need[kind]:
                return False
        return True

    def lanes_from(self, sites: Ints) -> Lanes:
        """All the lanes from these sites, which may repeat; also those that the arrays leave out."""
        arrays, by_site = self.arrays, self.arrays.by_site
        if not arrays.complete:
            return self._lanes_afresh(sites)
        counts = by_site.first[sites + 1] - by_site.first[sites]
        runs = [slice(0, 0), *(slice(by_site.first[j], by_site.first[j + 1]) for j in sites.tolist())]
        lot, cost = (np.concatenate([column[run] for run in runs]) for column in (by_site.lot, by_site.cost))
        side, mode = np.zeros((len(lot), 0)), np.zeros(len(lot), dtype=np.int64)
        if len(by_site.lane):
            lane = np.concatenate([by_site.lane[run] for run in runs])
            side, mode = arrays.by_lot.side[lane], mode + (arrays.by_lot.mode[lane] if self.modes > 1 else 0)
        site = np.repeat(np.arange(len(sites)), counts)
        return Lanes(site, lot.astype(np.int64), np.asarray(cost, np.float64), side, mode)

    def _lanes_afresh(self, sites: Ints) -> Lanes:
        distinct, column = np.unique(sites, return_inverse=True)
        blocks = [
            np.stack(each) for _, each in lane_tables(self.routes, self.source, distinct, self.on_lanes, self.modes)
        ]
        tables = np.concatenate(blocks, axis=1) - self.least[:, :, None]
        tables = tables.reshape(*self.least.shape, len(distinct), self.modes)[:, :, column]
        site, lot, mode = np.nonzero(np.isfinite(tables[0].swapaxes(0, 1)))
        return Lanes(site, lot, tables[0, lot, site, mode], tables[1:, lot, site, mode].T, mode)

    def full_bound(self, bound: float) -> float:
        """A bound on the costs here, as one on the aim's value."""
        if self.integral and math.isfinite(bound):
            bound = math.ceil(bound - 1e-6 - 1e-12 * abs(bound))
        return max(bound + self.constant, self.aim.enough)

    def open_sites(self, chosen: Bools) -> Bools:
        """The network's sites among the chosen places."""
        sources = np.zeros(len(self.network.sources) + 1, dtype=bool)
        sources[self.source] = chosen[: self.sites]
        return sources[: len(self.network.sites)]

    def choice(self, evaluation: Evaluation) -> Choice:
        """The options that a plan uses, or the nearest to them."""
        plan, builds, plants = evaluation.plan, self.terms.builds, len(evaluation.plan.open_plants)
        is_open = np.append(plan.open_sites, np.ones(plants + 1, dtype=bool))[self.source]
        is_open = np.concatenate([is_open, plan.open_plants, [True]])[: len(self.decisions.state)]
        misfit, real = 8.0 * ~self.decisions.allowed, np.flatnonzero(builds.site < len(plan.facilities))
        site, throughput = builds.site[real], evaluation.throughput[builds.site[real]]
        misfit[real] += 4 * (builds.room[real] < evaluation.space_used[site] * (1 - 1e-9))
        misfit[real] += 2 * (
            (throughput < builds.floor[real] * (1 - 1e-9)) | (throughput > builds.ceiling[real] * (1 + 1e-9))
        )
        misfit[real] += builds.facilities[real] != plan.facilities[site]
        if plan.built is not None:
            misfit[real] += (builds.built[real] != plan.built[site]).any(axis=1)
        return np.where(is_open, np.lexsort((misfit, self.place))[self.arrays.options.first[:-1]], SHUT)

    def evaluation(self, choice: Choice, outbound: Flows, inbound: Flows | None) -> Evaluation:
        """The plan with these flows. Without `inbound`, each site draws on its cheapest plant."""
        network, builds = self.network, self.terms.builds
        sites = choice[: self.sites]
        used = sites[(sites != SHUT) & (self.source < len(network.sites))]
        facilities = np.zeros(len(network.sites), dtype=np.int64)
        built = np.zeros((len(facilities), builds.built.shape[1]), dtype=np.int64)
        facilities[builds.site[used]], built[builds.site[used]] = builds.facilities[used], builds.built[used]
        if inbound is None:
            plan = replace(self.routes.stocked(facilities > 0, outbound).plan, facilities=facilities)
        else:
            plan = Plan(facilities, choice[self.sites :][: len(network.plants)] != SHUT, outbound, inbound)
        plan = replace(plan, built=built) if built.shape[1] else plan
        for finish in self.terms.finishers:
            plan = finish(plan)
        return Evaluation(network, plan)
