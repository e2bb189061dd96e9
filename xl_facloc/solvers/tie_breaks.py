"""Settles what a solver is free to leave either way: idle sites, and ties between identical ones."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Bools
from xl_facloc.model.evaluation.checks import TOLERANCE
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.freight.lanes import Emissions
from xl_facloc.model.freight.stores import Store
from xl_facloc.model.network import Network


def without_idle(evaluation: Evaluation, keep_sites: bool = False) -> Evaluation:
    """Closes idle sites and plants and spare facilities, as far as the rules allow. No cost can rise."""
    network, plan = evaluation.network, evaluation.plan
    keep = plan.open_sites.copy()
    if not keep_sites:
        idle = np.flatnonzero(keep & (evaluation.throughput == 0) & ~network.sites.forced_open)
        keep[idle[::-1][: max(0, keep.sum() - network.rules.min_sites)]] = False

    built = None
    with np.errstate(divide="ignore", invalid="ignore"):
        if network.types is None or plan.built is None or plan.handled is None:
            needed = np.nan_to_num(np.ceil(evaluation.space_used / network.sites.capacity * (1 - TOLERANCE / 2)))
            facilities = np.minimum(plan.facilities, np.maximum(needed, 1)).astype(np.int64) * keep
        else:
            used = plan.handled @ network.space
            needed = np.maximum(np.nan_to_num(np.ceil(used / network.types.capacity * (1 - TOLERANCE / 2))), used > 0)
            built = np.minimum(plan.built, needed).astype(np.int64)
            for j in np.flatnonzero(keep & ~built.any(axis=1)):
                built[j, plan.built[j].argmax()] = 1
            facilities = built.sum(axis=1)
    plants = plan.open_plants & ((evaluation.plant_used > 0) | network.plants.forced_open)
    return Evaluation(network, replace(plan, facilities=facilities, open_plants=plants, built=built))


def earliest_twins(evaluation: Evaluation) -> Evaluation:
    """Of sites that differ only in name, opens today's and then those listed first, so that a tie falls one way."""
    network, plan, sites = evaluation.network, evaluation.plan, evaluation.network.sites
    moved = np.arange(len(network.sources))
    for group in _twins(network, plan.open_sites):
        moved[sorted(group, key=lambda j: not plan.facilities[j])] = sorted(group, key=lambda j: not sites.current[j])
    before = np.argsort(moved[: len(sites)])
    plan = replace(
        plan,
        facilities=plan.facilities[before],
        outbound=replace(plan.outbound, origin=moved[plan.outbound.origin]),
        inbound=replace(plan.inbound, destination=moved[plan.inbound.destination]),
        built=None if plan.built is None else plan.built[before],
        handled=None if plan.handled is None else plan.handled[before],
    )
    return Evaluation(network, plan)


def _twins(network: Network, is_open: Bools) -> list[list[int]]:
    """The groups of sites that differ only in name, and of which one is open."""
    sites = network.sites
    own = [sites.fixed_cost, sites.capacity, sites.unit_cost, sites.minimum, sites.max_facilities]
    tables = [np.column_stack(own), np.column_stack([sites.forced_open, sites.forced_closed]), network.inbound_cost]
    if (types := network.types) is not None:
        tables += [types.allowed, types.fixed_cost, types.capacity, types.unit_cost, types.unit_revenue]
    if (production := network.production) is not None:
        tables += [production.handles, production.capacity, production.unit_cost]
    if (limits := network.limits) is not None:
        limited = np.isin(np.arange(len(sites)), np.where(limits.inbound, limits.destination, limits.source))
        tables.append(np.where(limited, np.arange(len(sites)), -1))
    tables += [store.array() for store in _stores(network.inbound_emissions)]
    figures = {j: b"".join(table[j].tobytes() for table in tables) for j in range(len(sites))}
    groups = _split([list(figures)], figures, is_open)
    for store in filter(None, (network.lanes.cost, network.lanes.distance, *_stores(network.lanes.emissions))):
        for rows in store.runs(np.arange(len(sites))):
            if not groups:
                return []
            left = np.sort(np.concatenate(groups))
            columns = map(np.ndarray.tobytes, store.block(rows, left).swapaxes(0, 1))
            groups = _split(groups, dict(zip(left.tolist(), columns, strict=True)), is_open)
    return groups


def _stores(emissions: Emissions | None) -> list[Store]:
    if emissions is None:
        return []
    return [emissions.usual, *(store for mode in emissions.cleaner for store in (mode.surcharge, mode.emissions))]


def _split(groups: list[list[int]], figures: Mapping[int, bytes], is_open: Bools) -> list[list[int]]:
    """Parts the sites whose figures differ, and keeps the groups that still matter."""
    parts: dict[tuple[int, bytes], list[int]] = {}
    for number, group in enumerate(groups):
        for j in group:
            parts.setdefault((number, figures[j]), []).append(j)
    return [part for part in parts.values() if len(part) > 1 and is_open[part].any()]
