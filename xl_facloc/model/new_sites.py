"""From a network whose new sites may go where they like to an ordinary one, with those sites at given points.

The listed sites come first in both, so they keep their numbers.
"""

from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any, TypeVar

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.evaluator import Evaluation
from xl_facloc.model.greenfield import Greenfield
from xl_facloc.model.lanes import Lanes
from xl_facloc.model.network import Candidates, FacilityTypes, Network
from xl_facloc.model.stores import Listed, Matrix, Measured, Scaled, Spliced, Store

Table = TypeVar("Table", Candidates, FacilityTypes)

PATTERN = "a new site"
"""The pattern's name, as it reads in a message."""


def no_lanes(rows: int, columns: int) -> Store:
    return Listed(rows, columns, np.zeros(0, dtype=np.int64), np.zeros((0, 1)))


def joined(first: Candidates, second: Candidates) -> Candidates:
    """Neither has its points yet."""
    columns = {each.name: (getattr(first, each.name), getattr(second, each.name)) for each in fields(first)}
    both: dict[str, Any] = {name: np.append(*pair) for name, pair in columns.items() if isinstance(pair[1], np.ndarray)}
    return replace(first, names=first.names + second.names, **both)


def with_pattern(network: Network, sites: Candidates, field: Greenfield) -> Network:
    """`sites` are the network's own, and then the pattern."""
    listed, lanes, modes = len(network.sites), network.lanes, network.inbound_modes

    def widened(store: Store) -> Store:
        return Spliced(store, listed, listed, no_lanes(store.shape[0], 1))

    points = np.full((listed + 1, 2), np.nan)
    points[:listed] = np.nan if network.sites.points is None else network.sites.points
    return replace(
        network,
        sites=replace(sites, points=points),
        lanes=Lanes(
            widened(lanes.cost),
            lanes.distance and widened(lanes.distance),
            lanes.modes and replace(lanes.modes, codes=widened(lanes.modes.codes)),
        ),
        inbound_cost=np.pad(network.inbound_cost, ((0, 1), (0, 0), (0, 0))),
        inbound_modes=modes and replace(modes, codes=Matrix(_with_a_blank_row(modes.codes.array()))),
        greenfield=field,
    )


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
    field, listed, lanes = network.greenfield, network.listed, network.lanes
    assert field is not None
    distance, rows = new_lanes(network, points), len(network.customers)
    copied = np.minimum(np.arange(listed + len(points)), listed)

    def spliced(base: Store, extra: Store | None = None) -> Store:
        return Spliced(base, listed, listed + 1, no_lanes(base.shape[0], len(points)) if extra is None else extra)

    outbound = Lanes(
        spliced(lanes.cost, Scaled(distance, field.rate, field.per)),
        spliced(lanes.distance or no_lanes(rows, len(network.sources)), distance),
        lanes.modes and replace(lanes.modes, codes=spliced(lanes.modes.codes)),
    )
    inbound, modes = network.inbound_cost[copied], network.inbound_modes
    if network.plants:
        assert network.plants.points is not None
        inbound[listed:] = Scaled(
            replace(distance, destinations=points, origins=network.plants.points), field.rate, None
        ).array()
    own = np.full((listed, 2), np.nan) if network.sites.points is None else network.sites.points[:listed]
    called = (*network.sites.names[:listed], *([PATTERN] * len(points) if names is None else names))
    return replace(
        network,
        sites=replace(_rows(network.sites, copied), names=called, points=np.vstack([own, points])),
        types=network.types and _rows(network.types, copied),
        lanes=outbound,
        inbound_cost=inbound,
        inbound_modes=modes and replace(modes, codes=modes.codes.taken(copied)),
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


def _with_a_blank_row(codes: Floats) -> Floats:
    return np.pad(codes, ((0, 1), (0, 0), (0, 0)), constant_values=np.inf)


def _rows(table: Table, rows: Ints) -> Table:
    """Of every array that is by site."""
    columns = {each.name: getattr(table, each.name) for each in fields(table)}
    taken: dict[str, Any] = {name: each[rows] for name, each in columns.items() if isinstance(each, np.ndarray)}
    return replace(table, **taken)
