"""The terms in which a rule states itself to the fast method, which knows no rule by name.

A rule can add to the ways in which a site may be run, limit a measure of the whole plan or some of a place's flows, or
keep lots whole. What it states may be looser than the rule, but never tighter: bounds come from it, while plans go by
the evaluator.
"""

from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.model.network import Network
from xl_facloc.model.plan import Plan
from xl_facloc.solvers.aim import Measure

MOST_OPTIONS = 150
"""A rule with more ways than this to run one site states a few loose ones instead."""
ANY = -1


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
class Quotas:
    """Limits on what an open source sends, one to a position in each array. There may be many, as each is small."""

    source: Ints
    customer: Ints
    site: Ints
    """Where the goods go: to this customer, or from a plant to this site. With both `ANY`, anywhere."""
    products: Bools
    """Those that count. A site's quota on goods to anywhere has just one, and is its only such quota on that one."""
    sign: Floats
    """1 for a most, and -1 for a least, whose ends must be among the network's `kept_open`."""
    limit: Floats

    @classmethod
    def none(cls, network: Network) -> Self:
        empty = np.zeros(0, dtype=np.int64)
        return cls(empty, empty, empty, np.zeros((0, network.demand.shape[1]), dtype=bool), np.zeros(0), np.zeros(0))

    def __len__(self) -> int:
        return len(self.source)

    def __getitem__(self, which: Bools) -> Self:
        return type(self)(*(getattr(self, each.name)[which] for each in fields(self)))

    def __add__(self, other: Self) -> Self:
        pairs = ((getattr(self, each.name), getattr(other, each.name)) for each in fields(self))
        return type(self)(*map(np.concatenate, pairs))


@dataclass(frozen=True, eq=False)
class Terms:
    builds: Builds
    quotas: Quotas
    held: tuple[Measure, ...] = ()
    """None of these may be above zero."""
    whole: bool = False
    """A lot has one source."""
    single: bool = False
    """A customer has one source. Unless lots are whole, the bounds take no account of that."""
    exact: bool = True
    """Nothing is stated more loosely than its rule."""
    finishers: tuple[Callable[[Plan], Plan], ...] = ()
    """Each fills in a part of a plan that follows from its builds and its flows."""

    def with_builds(self, builds: Builds, **columns: Floats | Ints) -> Self:
        return replace(self, builds=replace(builds, **columns))  # type: ignore[arg-type]
