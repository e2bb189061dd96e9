"""A site may hold several facilities, each with the site's fixed cost and capacity. Facility types count their own."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xl_facloc.model.network import Network
from xl_facloc.model.plan import Plan
from xl_facloc.solvers.mip.programme import Variable, total
from xl_facloc.solvers.rules.base import Decision, Rule
from xl_facloc.solvers.rules.draft import Draft
from xl_facloc.solvers.rules.terms import MOST_OPTIONS, Terms


class SeveralFacilities(Rule):
    def in_force(self) -> bool:
        return self.network.types is None and bool((self.network.sites.max_facilities > 1).any())

    def prepare(self, model: Draft) -> None:
        self._count: dict[int, Variable] = {}

    def at_site(self, model: Draft, j: int) -> None:
        sites = self.network.sites
        if (most := int(sites.max_facilities[j])) > 1:
            count = model.programme.variable(f"facilities {sites.names[j]}", most, integer=True)
            self._count[j] = model.units[j] = count
            count_facilities(model, j, [count])

    def counts(self, plan: Plan) -> Iterator[Decision]:
        return ((count, int(plan.facilities[j])) for j, count in self._count.items())

    def stated(self, terms: Terms) -> Terms:
        """A build for each number of facilities that could be needed, or for each run of numbers if they are many."""
        sites, need = self.network.sites, self.network.total_space
        useful = np.clip(np.ceil(need / np.where(sites.capacity > 0, sites.capacity, np.inf)), 1, sites.max_facilities)
        stride = np.ceil(useful / MOST_OPTIONS)
        builds, copy = terms.builds.repeated(np.ceil(useful / stride).astype(np.int64))
        site = builds.site
        least, most = copy * stride[site] + 1, np.minimum((copy + 1) * stride[site], useful[site])
        fixed = builds.fixed + (least - 1) * sites.fixed_cost[site]
        terms = terms.with_builds(builds, facilities=most.astype(np.int64), fixed=fixed)
        return replace(terms, exact=terms.exact and bool((least == most).all()))

    def flattened(self) -> Network:
        return with_one_facility(self.network)


def count_facilities(model: Draft, j: int, counts: list[Variable]) -> None:
    """These variables count a site's facilities: from one to its most if it is open, and otherwise none."""
    sites, is_open = model.network.sites, model.site_open[j]
    model.facilities_at[j] = counts
    model.programme.require(total(counts) >= is_open, f"least facilities {sites.names[j]}")
    model.programme.require(
        total(counts) <= int(sites.max_facilities[j]) * is_open, f"most facilities {sites.names[j]}"
    )


def with_one_facility(network: Network) -> Network:
    """Each site has one facility, of the greatest capacity that the site could be given if its status allowed."""
    sites = network.sites
    room = replace(network, sites=replace(sites, forced_closed=np.zeros(len(sites), dtype=bool))).site_room
    one = np.ones(len(sites), dtype=np.int64)
    return replace(network, sites=replace(sites, capacity=room, max_facilities=one, forced_closed=~network.openable))
