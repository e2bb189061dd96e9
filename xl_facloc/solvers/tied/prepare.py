"""Prepares a bundle's networks for the fast method, and finds what their options have in common."""

from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Ints
from xl_facloc.solvers.aim import TOTAL_COST, Aim
from xl_facloc.solvers.cheapest_routes import plants_are_free
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.instance import Instance
from xl_facloc.solvers.fast.prepare import prepare
from xl_facloc.solvers.rules.terms import MOST_OPTIONS
from xl_facloc.solvers.tied.bundle import Bundle
from xl_facloc.solvers.tied.member import Member


def members_of(bundle: Bundle, clock: Clock) -> list[Member]:
    """Plants are tied only if it can matter which of them are open."""
    sites = len(bundle.networks[0].sites)
    with_plants = bool(bundle.changes[..., sites:].any()) or not all(map(plants_are_free, bundle.agreed))
    # An aim of its own, unlike the usual one, makes places of the plants even in a network where they are free.
    aims = [replace(TOTAL_COST) if with_plants and plants_are_free(each) else TOTAL_COST for each in bundle.agreed]
    instances = [prepare(network, Aim(aim), clock) for network, aim in zip(bundle.agreed, aims, strict=True)]
    most = np.array([_most_facilities(each) for each in instances])
    ways = [_ways(each, most[bundle.groups[g]].min(axis=0)) for each, g in zip(instances, bundle.group, strict=True)]
    states = 2 + max(int(each.max()) for each in ways)
    return [Member(each, _sources(each, with_plants), own, states) for each, own in zip(instances, ways, strict=True)]


def _sources(instance: Instance, with_plants: bool) -> Ints:
    network, plants = instance.network, np.arange(len(instance.decisions.state) - instance.sites)
    sites = np.where(instance.source < len(network.sites), instance.source, -1)
    return np.append(sites, np.where((plants < len(network.plants)) & with_plants, len(network.sites) + plants, -1))


def _most_facilities(instance: Instance) -> Ints:
    """At each site, in any of its options. It is 1 where the options stand for runs of numbers."""
    builds, sites = instance.terms.builds, instance.network.sites
    most, real = np.ones(len(sites), dtype=np.int64), builds.site < len(sites)
    np.maximum.at(most, builds.site[real], builds.facilities[real])
    return np.where(most <= MOST_OPTIONS, most, 1)


def _ways(instance: Instance, most: Ints) -> Ints:
    """The state of each option: its type, or its number of facilities up to the `most` that all of the group can use.

    A network has options only for the mixes of types that suit its own demand, so all mixes are one state.
    """
    builds, network = instance.terms.builds, instance.network
    ways, real = np.zeros(len(instance.place), dtype=np.int64), np.flatnonzero(builds.site < len(network.sites))
    if network.types is None:
        ways[real] = np.minimum(builds.facilities[real], most[builds.site[real]]) - 1
    else:
        ways[real] = builds.built[real].argmax(axis=1) * (network.sites.max_facilities[builds.site[real]] == 1)
    return ways
