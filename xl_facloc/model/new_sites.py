"""From a network whose new sites may go where they like to an ordinary one, with those sites at given points.

The listed sites come first in both, so they keep their numbers.
"""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.business import Production
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.facilities import Candidates, FacilityTypes
from xl_facloc.model.freight.lanes import Lanes
from xl_facloc.model.freight.splicing import with_destinations, with_sources
from xl_facloc.model.freight.stores import Matrix, Measured, Uniform
from xl_facloc.model.greenfield import Greenfield
from xl_facloc.model.network import Network

Table = TypeVar("Table", Candidates, FacilityTypes)

PATTERN = "a new site"
"""The pattern's name, as it reads in a message."""


def with_pattern(network: Network, sites: Candidates, field: Greenfield) -> Network:
    """`sites` are the network's own, and then the pattern, which handles every product."""
    listed, production = len(network.sites), network.production
    points = np.full((listed + 1, 2), np.nan)
    points[:listed] = np.nan if network.sites.points is None else network.sites.points
    if production is not None:
        production = Production(
            np.insert(production.handles, listed, True, axis=0),
            np.insert(production.capacity, listed, np.inf, axis=0),
            np.insert(production.unit_cost, listed, 0, axis=0),
        )
    outbound = Lanes(Uniform(len(network.customers), 1, np.inf))
    network = _with_new(network, listed, outbound, Lanes(Uniform(1, len(network.plants), 0)))
    return replace(network, sites=replace(sites, points=points), production=production, greenfield=field)


def least_costs(network: Network) -> tuple[Floats, Floats]:
    """For each site: the least that opening it costs, and the least that its size adds to a unit."""
    fixed, unit, types, storage = network.sites.fixed_cost, np.zeros(len(network.sites)), network.types, network.storage
    if types is not None:
        allowed = types.allowed | ~types.allowed.any(axis=1, keepdims=True)
        fixed = fixed + types.fixed_cost.min(axis=1, where=allowed, initial=np.inf)
        unit = unit + (types.unit_cost - types.unit_revenue).min(axis=1, where=allowed, initial=np.inf)
    if storage is not None:
        fixed, unit = fixed + storage.fixed_cost.min(), unit + storage.unit_cost.min()
    return fixed, unit


def longest_delivery(network: Network) -> float:
    """From a new site, by the maximum distance and the tariff's ranges."""
    assert network.greenfield is not None
    return min(network.greenfield.outbound.reach, np.inf if (most := network.rules.max_distance) is None else most)


def only_listed(network: Network) -> Network:
    return network if network.greenfield is None else placed(network, np.zeros((0, 2)))


def new_lanes(network: Network, points: Floats) -> Measured:
    """The distances to the customers from new sites at these points."""
    assert network.greenfield is not None
    assert network.customer_points is not None
    unit = network.distance_unit if network.geographic else None
    return Measured(network.customer_points, points, unit, network.greenfield.road_factor)


def placed(network: Network, points: Floats, names: Sequence[str] | None = None) -> Network:
    """A copy of the pattern stands at each point."""
    field, listed, plants = network.greenfield, network.listed, network.plants
    assert field is not None
    distance, copied = new_lanes(network, points), np.minimum(np.arange(listed + len(points)), listed)
    supply = replace(distance, destinations=points, origins=points[:0] if plants.points is None else plants.points)
    sources = np.append(copied, len(network.sites) + np.arange(len(plants)))
    own = np.full((listed, 2), np.nan) if network.sites.points is None else network.sites.points[:listed]
    called = (*network.sites.names[:listed], *([PATTERN] * len(points) if names is None else names))
    return replace(
        _with_new(network, listed, field.outbound.lanes(distance), field.inbound.lanes(supply)),
        sites=replace(_rows(network.sites, copied), names=called, points=np.vstack([own, points])),
        types=network.types and _rows(network.types, copied),
        production=network.production and network.production.of_sources(sources),
        greenfield=None,
    )


def carried(plan: Evaluation, network: Network, sites: Ints) -> Evaluation:
    """The same plan in a network with other sites. `sites` has the number there of each site of the plan's own."""
    old, is_open, count = plan.plan, plan.plan.open_sites, len(network.sites)
    source = np.append(sites, count + np.arange(len(network.plants)))

    def spread(by_site: np.ndarray) -> np.ndarray:
        values = np.zeros((count, *by_site.shape[1:]), by_site.dtype)
        values[sites[is_open]] = by_site[is_open]
        return values

    moved = replace(
        old,
        facilities=spread(old.facilities),
        outbound=replace(old.outbound, origin=source[old.outbound.origin]),
        inbound=replace(old.inbound, destination=sites[old.inbound.destination]),
        built=None if old.built is None else spread(old.built),
        handled=None if old.handled is None else spread(old.handled),
    )
    return Evaluation(network, moved)


def at_listed_sites(plan: Evaluation, network: Network) -> Evaluation:
    """A plan that uses no new site, in a network that has them placed."""
    return plan if plan.network.greenfield is None else carried(plan, network, np.arange(len(plan.network.sites)))


def _with_new(network: Network, listed: int, outbound: Lanes, inbound: Lanes) -> Network:
    """With the lanes of other sites after the listed ones, and so with other numbers for the plants."""
    sites, limits, count = len(network.sites), network.limits, outbound.cost.shape[1]
    own = Lanes(Matrix(network.inbound_cost), None, network.inbound_modes, network.inbound_emissions)
    supply = with_destinations(own, listed, replace(inbound, distance=None))
    if limits is not None:
        limits = replace(limits, source=limits.source + (limits.source >= sites) * (listed + count - sites))
    return replace(
        network,
        lanes=with_sources(network.lanes, listed, sites, outbound),
        inbound_cost=supply.cost.array(),
        inbound_modes=supply.modes,
        inbound_emissions=supply.emissions,
        limits=limits,
    )


def _rows(table: Table, rows: Ints) -> Table:
    """Of every array that is by site."""
    columns = {each.name: getattr(table, each.name) for each in fields(table)}
    taken: dict[str, Any] = {name: each[rows] for name, each in columns.items() if isinstance(each, np.ndarray)}
    return replace(table, **taken)
