"""Settles what a solver is free to leave either way: idle sites, and ties between identical ones."""

import hashlib
from dataclasses import replace

import numpy as np

from xl_facloc.model.evaluator import TOLERANCE, Evaluation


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
    own = [sites.fixed_cost, sites.capacity, sites.unit_cost, sites.minimum, sites.max_facilities]
    flags = [sites.forced_open, sites.forced_closed]
    tables = [np.column_stack(own), np.column_stack(flags), network.lane_cost.swapaxes(0, 1), network.inbound_cost]
    tables += [] if network.distance is None else [network.distance.T]
    if (types := network.types) is not None:
        tables += [types.allowed, types.fixed_cost, types.capacity, types.unit_cost, types.unit_revenue]
    twins: dict[bytes, list[int]] = {}
    for j in range(len(sites)):
        twins.setdefault(hashlib.sha256(b"".join(table[j].tobytes() for table in tables)).digest(), []).append(j)
    moved = np.arange(len(network.sources))
    for group in twins.values():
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
