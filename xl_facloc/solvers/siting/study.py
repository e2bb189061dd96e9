"""The best plan that can be found for a range of numbers of sites."""

import math
from copy import copy
from dataclasses import dataclass, replace
from typing import Self

from xl_facloc.model.arrays import Floats
from xl_facloc.model.network import Network
from xl_facloc.model.outcome import Found
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.siting.bounds import Bounds
from xl_facloc.solvers.siting.counts import site_counts
from xl_facloc.solvers.siting.covering import Cover, sparest
from xl_facloc.solvers.siting.ground import Ground
from xl_facloc.solvers.siting.groups import grouped
from xl_facloc.solvers.siting.plans import Planner, Sited, cheaper
from xl_facloc.solvers.siting.relaxed import Placement, Relaxed
from xl_facloc.solvers.siting.search import Search
from xl_facloc.solvers.siting.shortlists import SHORTLIST_GAP, mended
from xl_facloc.solvers.siting.tolling import Tolling, relaxed_under
from xl_facloc.solvers.siting.tolls import Limits, dearest_detours

_GROUPS, _GROUPS_A_SITE, _MOST_GROUPS = 1200, 20, 5000
"""More customers than the first are searched in groups: so many, or more where there are many sites."""
_MORE_SITES = 3
"""How often one more site is tried, where fewer seemed to do but turn out not to."""


@dataclass(frozen=True, eq=False)
class Attempt:
    counts: range
    """Of sites."""
    placement: Placement
    """The plan's; or, without one, the nearest miss."""
    sited: Sited | None
    bound: float = -math.inf
    tolls: Floats | None = None
    """Those under which it was found, if any limit needed one."""

    @property
    def found(self) -> Found:
        is_idle = self.sited is not None and self.bound <= 0 < self.sited.cost  # it would say nothing
        return Found(self.sited.plan if self.sited else None, -math.inf if is_idle else self.bound)

    def with_plan(self, other: Sited | None) -> Self:
        """If it is cheaper."""
        best = cheaper(self.sited, other)
        return replace(self, placement=best.placement, sited=best) if best else self


class Study:
    def __init__(self, network: Network, gap: float, clock: Clock, cover: Cover | None = None) -> None:
        """`cover` is one that has been found for the same places and limits."""
        self.network, self.gap, counts, ground = network, gap, site_counts(network), Ground.of(network)
        most_groups = min(max(_GROUPS, _GROUPS_A_SITE * counts.start), _MOST_GROUPS)
        groups, owner = grouped(network, ground.surface, most_groups)
        self.fine = self.coarse = Planner(network, Relaxed.of(network, ground), gap)
        if groups is not network:
            self.coarse = Planner(groups, Relaxed.of(groups, ground), SHORTLIST_GAP / 3)
        self._direct = int((self.fine.relaxed.sources >= network.listed).sum())
        self.limits, self._plain = Limits(network), self
        self._detours = dearest_detours(network) if self.limits else 0.0
        if cover is None and self.coarse.relaxed.has_steps and (network.required.any() or network.rules.service_level):
            cover = sparest(self.coarse.relaxed, groups is network, clock.at("Counting the sites").share(0.3))
        self.cover = cover or Cover()
        self.counts = range(max(counts.start, self.cover.least - self._direct), counts.stop)
        """Those that are not ruled out."""
        most = self.sources(counts).stop - 1
        self.bounds = Bounds(self.fine.relaxed, self.coarse.relaxed, owner, most, self.cover.points)

    @property
    def groups(self) -> int | None:
        return None if self.coarse is self.fine else len(self.coarse.network.customers)

    def sites_of(self, placement: Placement) -> int:
        return len(placement) - self._direct

    def ceiling_for(self, sources: int) -> float:
        """A bound above this proves that there is no plan of so many sources."""
        return self._plain.fine.relaxed.ceiling_for(sources) + self._detours

    def under(self, tolls: Floats | None) -> "Study":
        """The same study, whose search and bounds pay these tolls."""
        if tolls is None:
            return self._plain

        def planner(plain: Planner) -> Planner:
            return Planner(
                plain.network, relaxed_under(plain.network, plain.relaxed.ground, self.limits, tolls), plain.gap
            )

        other = copy(self._plain)
        other.fine = other.coarse = planner(self._plain.fine)
        if self.groups is not None:
            other.coarse = planner(self._plain.coarse)
        other.bounds = self.bounds.beside(other.fine.relaxed, other.coarse.relaxed)
        return other

    def sparest(self, clock: Clock) -> Placement:
        """With as few sites as seem to keep to the distances."""
        relaxed, cover, counts = self.coarse.relaxed, self.cover.placement, self.sources(self.counts)
        dear = replace(relaxed, fixed_cost=relaxed.ceiling, listed_fixed=relaxed.listed_fixed + relaxed.ceiling)
        search = Search(dear, counts)
        if cover is not None and len(cover) <= max(self.cover.least, counts.start):
            return Search(relaxed, range(counts.start, counts.start + 1)).started(cover)
        return search.improved(search.started(cover), 1, clock)

    def attempted(self, counts: range, clock: Clock, like: Placement | None = None, effort: float = 1) -> Attempt:
        if not counts:  # too few are allowed, so this only finds how near they come
            nearest = self._attempted(range(counts.stop - 1, counts.stop), clock, like, effort / 4)
            return Attempt(counts, nearest.placement, None, math.inf)
        attempt = self._attempted(counts, clock, like, effort)
        for _ in range(_MORE_SITES):
            more = range(self.sites_of(attempt.placement) + 1, counts.stop)
            if attempt.sited is None and more and not clock.expired:
                attempt = self._attempted(more, clock, attempt.placement, effort)
        return replace(attempt, counts=counts)

    def resized(self, attempt: Attempt, clock: Clock) -> Attempt:
        """Improves a plan that was placed without regard to the sites' sizes."""
        start = self.coarse.priced(attempt.placement, clock.share(0.2))
        found = mended(self.coarse, start, [attempt.placement], attempt.counts, clock.share(0.7))
        found = found if found is None or self.coarse is self.fine else self.fine.priced(found.placement, clock)
        return attempt.with_plan(found)

    def sources(self, sites: range) -> range:
        """Plants that deliver directly count as open sources."""
        return range(sites.start + self._direct, sites.stop + self._direct)

    def _attempted(self, counts: range, clock: Clock, like: Placement | None, effort: float) -> Attempt:
        if not self.limits:
            return self._searched(counts, clock, like, effort)

        def tolling(planner: Planner) -> Tolling:
            sources = self.sources(counts)
            return Tolling(
                planner.network, planner.relaxed.ground, self.limits, sources, self.ceiling_for(sources.stop)
            )

        found = tolling(self.coarse).sought(like, effort, clock.share(0.4))
        if self.groups is not None:
            found = tolling(self.fine).refined(found, clock.share(0.3))
        tolls = found.tolls if found.tolls.any() else None
        study = self.under(tolls)
        if found.is_hopeless:
            return Attempt(counts, study.fine.relaxed.scored(found.placement), None, tolls=tolls)
        kept = None if tolls is None or found.keeping is None else self.fine.priced(found.keeping, clock.share(0.2))
        return replace(study._searched(counts, clock, found.placement, effort / 2).with_plan(kept), tolls=tolls)

    def _searched(self, counts: range, clock: Clock, like: Placement | None, effort: float) -> Attempt:
        coarse, fine = self.coarse, self.fine
        search, turn = Search(coarse.relaxed, self.sources(counts)), clock.share(0.3)
        placement, cover = search.improved(search.started(like), effort, turn), self.cover.placement
        is_missed = not coarse.relaxed.keeps_the_rules(placement)
        if cover is not None and len(cover) < search.counts.stop and (is_missed or like is None):
            other = search.improved(search.started(cover), effort / 2, clock.share(0.2))
            placement = min(placement, other, key=lambda each: each.score)
        placement = search.polished(placement, clock.share(0.2))
        sited, binds = None, False
        if coarse.relaxed.keeps_the_rules(placement):
            sited = coarse.priced(placement, clock.share(0.3))
            binds = sited is None or sited.is_dearer_than(placement)
        if binds:
            sited = mended(
                self.coarse, sited, [placement, *search.visited], counts, clock.share(1 if fine is coarse else 0.5)
            )
            placement = placement if sited is None else sited.placement
        if fine is coarse:
            return Attempt(counts, placement, sited)
        return self.for_everyone(counts, placement, binds, effort, clock)

    def for_everyone(self, counts: range, placement: Placement, binds: bool, effort: float, clock: Clock) -> Attempt:
        """From a placement for the groups."""
        fine = self.fine
        search, placement = Search(fine.relaxed, self.sources(counts)), fine.relaxed.scored(placement)
        if not (binds and fine.relaxed.keeps_the_rules(placement)):
            placement = search.polished(placement, clock.share(0.3))
        if not fine.relaxed.keeps_the_rules(placement):
            placement = search.improved(placement, effort, clock.share(0.4))
        sited = fine.priced(placement, clock) if fine.relaxed.keeps_the_rules(placement) else None
        sited = fine.relocated(sited) if sited and binds else sited
        return Attempt(counts, sited.placement if sited else placement, sited)
