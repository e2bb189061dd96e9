"""The terms in which a rule states itself to the fast method, which knows no rule by name.

A rule can add to the ways in which a site may be run, add a limit on a measure of the whole plan, or keep lots whole.
What it states may be looser than the rule, but never tighter: bounds come from it, while plans go by the evaluator.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.network import Network
from xl_facloc.model.plan import Plan
from xl_facloc.solvers.measure import Measure

MOST_OPTIONS = 150
"""A rule with more ways than this to run one site states a few loose ones instead."""


@dataclass(frozen=True, eq=False)
class Builds:
    """Ways to run a site, one to a position in each array. A site that is open is run in just one of its ways."""

    site: Ints
    facilities: Ints
    built: Ints
    """The facilities by type."""
    fixed: Floats
    unit: Floats
    lump: Floats
    """The operating cost is `lump` plus `unit` for each unit of throughput."""
    room: Floats
    """The most space."""
    floor: Floats
    ceiling: Floats
    """The least and the most throughput."""

    @classmethod
    def plain(cls, network: Network) -> Self:
        """One facility without limits at each site that may open."""
        site = np.flatnonzero(network.openable)
        zero, endless = np.zeros(len(site)), np.full(len(site), np.inf)
        fixed, unit = network.sites.fixed_cost[site], network.sites.unit_cost[site]
        built = np.zeros((len(site), 0), dtype=np.int64)
        return cls(site, np.ones_like(site), built, fixed, unit, zero, endless, zero, endless)

    def __getitem__(self, positions: Ints) -> Self:
        return type(self)(*(getattr(self, each.name)[positions] for each in fields(self)))

    def repeated(self, times: Ints) -> tuple[Self, Ints]:
        """Each build as often as `times` gives for its site, and the number of each copy, from 0."""
        counts = times[self.site]
        original = np.repeat(np.arange(len(counts)), counts)
        return self[original], np.arange(len(original)) - (counts.cumsum() - counts)[original]


@dataclass(frozen=True, eq=False)
class Terms:
    builds: Builds
    held: tuple[Measure, ...] = ()
    """None of these may be above zero."""
    whole: bool = False
    """A lot has one source."""
    exact: bool = True
    """Nothing is stated more loosely than its rule."""
    finishers: tuple[Callable[[Plan], Plan], ...] = ()
    """Each fills in a part of a plan that follows from its builds and its flows."""

    def with_builds(self, builds: Builds, **columns: Floats | Ints) -> Self:
        return replace(self, builds=replace(builds, **columns))  # type: ignore[arg-type]
