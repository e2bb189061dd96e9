"""Prices the user's own plan. What it leaves open is filled in at least cost, breaking as little as possible."""

from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints, totals
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.freight.lanes import TooManyLanesError
from xl_facloc.model.freight.stores import Listed
from xl_facloc.model.network import Network
from xl_facloc.model.outcome import Found, Outcome
from xl_facloc.model.plan import Flows, GivenPlan, Plan
from xl_facloc.solvers.best import Best
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.explain.excess import cheapest_overload
from xl_facloc.solvers.rules.counts import PlantCount, SiteCount
from xl_facloc.solvers.rules.distance import MaximumDistance
from xl_facloc.solvers.rules.emissions import EmissionsCap
from xl_facloc.solvers.rules.registry import without
from xl_facloc.solvers.rules.service import ServiceLevel
from xl_facloc.solvers.rules.single_sourcing import SingleSourcing

MOST_NOTES = 10
"""The broken rules that are told."""


def evaluate(network: Network, given: GivenPlan, clock: Clock, gap: float) -> Outcome:
    try:
        return _evaluated(network, given, clock, gap)
    except TooManyLanesError as error:  # which must not end a solve that prices today's network only to compare
        return Outcome("no-solution", reasons=(str(error),))


def _evaluated(network: Network, given: GivenPlan, clock: Clock, gap: float) -> Outcome:
    pinned, owner = _pinned(network, given)
    found, proven = _cheapest(pinned, clock, gap), True
    for limit in ServiceLevel, PlantCount, EmissionsCap:
        if found.status == "infeasible" and limit(pinned).in_force():
            found = _cheapest(pinned := without(pinned, [limit]), clock, gap)
    if found.status == "infeasible":
        least, proven = cheapest_overload(pinned, clock.share(0.7))
        found = Found() if least is None else _cheapest(_stretched(pinned, least), clock, gap)
    if found.best is None:
        return Outcome("no-solution")
    plan = Evaluation(network, _merged(found.best.plan, owner, network))
    doubts = () if proven and found.status == "optimal" else ("Its flows are not proven to be the cheapest.",)
    return Outcome(
        "infeasible" if plan.violations else "feasible", given=plan, doubts=doubts, notes=plan.violations[:MOST_NOTES]
    )


def _cheapest(network: Network, clock: Clock, gap: float) -> Found:
    return Best(network, clock, gap).cheapest(clock.at("Pricing the given network"), sites=network.sites.forced_open)


def _pinned(network: Network, given: GivenPlan) -> tuple[Network, Ints]:
    """A network whose only plans are those that agree with the given one, and the customer behind each of its own.

    A typed quantity becomes a customer with one lane, and demand whose source is named is met in full. Of the demand
    that must be met, what cannot be reached at all is left out, for the evaluator to report, and only what has no
    source within the maximum distance may go beyond it.
    """
    flows, sites = given.flows, given.sites & network.buildable
    base = (network if given.plants is None else network.with_plants(given.plants)).with_sites(sites)
    base = without(base, [SiteCount, MaximumDistance, *([] if given.plants is None else [PlantCount])])

    (customers, sources, products), typed = network.shape, ~np.isnan(flows.quantity)
    fixed = Flows(flows.origin[typed], flows.destination[typed], flows.product[typed], flows.quantity[typed])
    rows = np.arange(len(fixed.quantity))
    owner = np.concatenate([np.arange(customers), fixed.destination])
    customer = flows.destination.copy()
    customer[typed] = customers + rows
    named = np.zeros((len(owner), products), dtype=bool)
    named[customer, flows.product] = True

    spoken_for = np.zeros((customers, products), dtype=bool)
    spoken_for[fixed.destination, fixed.product] = True
    rest = np.maximum(network.demand - fixed.received(customers, products), 0) * named[:customers]
    demand = np.vstack([np.where(spoken_for, rest, network.demand), np.zeros((len(rows), products))])
    demand[customer[typed], fixed.product] = fixed.quantity

    lanes = network.lanes.to(owner) if len(rows) else network.lanes
    if named.any():
        listed = Listed.of((len(owner), sources, products), customer, flows.origin, flows.product, 0)
        lanes = replace(lanes, cost=lanes.cost.confined(named, listed, 0))
    if named.any() and network.rules.single_sourcing and network.shortage is not None:
        has_a_source = np.isin(np.arange(len(owner)), flows.destination)[:, None]
        its_own = Listed.of((len(owner), sources, 1), flows.destination, flows.origin, 0, 0)
        lanes = replace(lanes, cost=lanes.cost.confined(has_a_source & (network.required[owner] == 0), its_own, 0))
    pinned = replace(base, customers=tuple(network.customers[i] for i in owner), demand=demand, lanes=lanes)
    if (shortage := network.shortage) is not None:
        shortage = shortage.of_customers(owner)
        pinned = replace(pinned, shortage=replace(shortage, cost=np.where(named, np.inf, shortage.cost)))
    if (limits := network.limits) is not None:
        used = limits.carried(fixed, Flows.none(), len(sites))
        least, most = (np.maximum(limit - used, 0) for limit in (limits.least, limits.most))
        pinned = replace(pinned, limits=replace(limits, least=least, most=most))
    if pinned.reached.sum() < (split := without(pinned, [SingleSourcing])).reached.sum():
        pinned = split
    if (radius := network.rules.max_distance) is not None and lanes.distance is not None:
        near_enough = replace(pinned, rules=replace(pinned.rules, max_distance=radius)).reached
        lanes = replace(
            lanes, cost=lanes.cost.confined(near_enough | (pinned.required < demand), lanes.distance, radius)
        )
    return replace(pinned, demand=demand * (pinned.reached | (pinned.required < demand)), lanes=lanes), owner


def _stretched(network: Network, least: Evaluation) -> Network:
    """The network with its limits moved as far as this plan needs."""
    sites, types, room = network.sites, network.types, least.network.sites.capacity
    needed = np.where(least.space_used > room, least.space_used / sites.max_facilities, 0)
    production, limits, carried = network.production, network.limits, least.limited_flows
    own = needed if types is None else needed * sites.max_facilities
    return replace(
        network,
        sites=replace(
            sites, capacity=np.maximum(sites.capacity, own), minimum=np.minimum(sites.minimum, least.throughput)
        ),
        plants=replace(network.plants, capacity=np.maximum(network.plants.capacity, least.plant_used)),
        types=types and replace(types, capacity=_enlarged(types.capacity, types.allowed, needed)),
        production=production and replace(production, capacity=np.maximum(production.capacity, least.handled)),
        limits=limits
        and replace(limits, least=np.minimum(limits.least, carried), most=np.maximum(limits.most, carried)),
    )


def _enlarged(capacity: Floats, allowed: Bools, needed: Floats) -> Floats:
    """Only the largest type at a site grows, since that is what its room was reckoned by."""
    largest = np.where(allowed, capacity, -1).max(axis=1, keepdims=True)
    return np.where(capacity == largest, np.maximum(capacity, needed[:, None]), capacity)


def _merged(plan: Plan, owner: Ints, network: Network) -> Plan:
    out = plan.outbound
    shape = len(network.sources), *network.demand.shape, 1 + out.modes.max(initial=0)
    lanes, index = np.unique(
        np.ravel_multi_index((out.origin, owner[out.destination], out.product, out.modes), shape), return_inverse=True
    )
    origin, customer, product, mode = (each.astype(np.int64) for each in np.unravel_index(lanes, shape))
    quantity = totals(index, out.quantity, len(lanes))
    return replace(plan, outbound=Flows(origin, customer, product, quantity, mode if mode.any() else None))
