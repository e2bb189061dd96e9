"""Prices the user's own plan. What it leaves open is filled in at least cost, breaking as little as possible."""

from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints, totals
from xl_facloc.model.evaluator import Evaluation
from xl_facloc.model.network import Network, within
from xl_facloc.model.outcome import Found, Outcome
from xl_facloc.model.plan import Flows, GivenPlan, Plan
from xl_facloc.solvers.best import Best
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.explain.excess import Limit, cheapest_overload, in_force, without


def evaluate(network: Network, given: GivenPlan, clock: Clock, gap: float) -> Outcome:
    pinned, owner = _pinned(network, given)
    found, proven = _cheapest(pinned, clock, gap), True
    for limit in Limit.SERVICE, Limit.PLANT_COUNT:
        if found.status == "infeasible" and limit in in_force(pinned):
            found = _cheapest(pinned := without(pinned, [limit]), clock, gap)
    if found.status == "infeasible":
        least, proven = cheapest_overload(pinned, clock.share(0.7))
        found = Found() if least is None else _cheapest(_stretched(pinned, least), clock, gap)
    if found.best is None:
        return Outcome("no-solution")
    plan = Evaluation(network, _merged(found.best.plan, owner, network))
    doubts = () if proven and found.status == "optimal" else ("Its flows are not proven to be the cheapest.",)
    return Outcome(
        "infeasible" if plan.violations else "feasible", given=plan, doubts=doubts, notes=plan.violations[:10]
    )


def _cheapest(network: Network, clock: Clock, gap: float) -> Found:
    return Best(network, clock, gap).cheapest(clock.at("Pricing the given network"), sites=network.sites.forced_open)


def _pinned(network: Network, given: GivenPlan) -> tuple[Network, Ints]:
    """A network whose only plans are those that agree with the given one, and the customer behind each of its own.

    A typed quantity becomes a customer with one lane. Demand that cannot be reached at all is left out, for the
    evaluator to report.
    """
    flows, sites = given.flows, given.sites & (True if network.types is None else network.types.allowed.any(axis=1))
    plants = network.plants
    if given.plants is not None:
        plants = replace(plants, forced_open=given.plants, forced_closed=~given.plants)
    base = replace(network.with_sites(sites), plants=plants)
    base = without(base, [Limit.SITE_COUNT, Limit.DISTANCE, *[Limit.PLANT_COUNT] * (given.plants is not None)])

    lanes, demand, typed = np.isfinite(network.lane_cost), network.demand.copy(), ~np.isnan(flows.quantity)
    named = np.zeros_like(lanes)
    named[flows.destination[~typed], flows.origin[~typed], flows.product[~typed]] = True
    lanes &= named | ~named.any(axis=1, keepdims=True)
    fixed = Flows(flows.origin[typed], flows.destination[typed], flows.product[typed], flows.quantity[typed])
    spoken_for = np.zeros(demand.shape, dtype=bool)
    spoken_for[fixed.destination, fixed.product] = True
    rest = np.maximum(demand - fixed.received(*demand.shape), 0)
    demand = np.where(spoken_for, rest * named.any(axis=1), demand)

    rows = np.arange(len(fixed.quantity))
    extra_demand, extra_lanes = np.zeros((len(rows), demand.shape[1])), np.zeros((len(rows), *lanes.shape[1:]), bool)
    extra_demand[rows, fixed.product], extra_lanes[rows, fixed.origin, fixed.product] = fixed.quantity, True
    owner = np.concatenate([np.arange(len(demand)), fixed.destination])
    pinned = replace(
        base,
        customers=tuple(network.customers[i] for i in owner),
        demand=np.vstack([demand, extra_demand]),
        lane_cost=np.where(np.vstack([lanes, extra_lanes]), network.lane_cost[owner], np.inf),
        distance=None if network.distance is None else network.distance[owner],
    )
    if _reached(pinned).sum() < _reached(split := without(pinned, [Limit.SINGLE_SOURCING])).sum():
        pinned = split
    if network.rules.max_distance is not None and network.distance is not None:
        near = pinned.usable & within(network.distance[owner], network.rules.max_distance)[:, :, None]
        nearby = replace(pinned, lane_cost=np.where(near | ~near.any(axis=1, keepdims=True), pinned.lane_cost, np.inf))
        pinned = nearby if _reached(nearby).sum() == _reached(pinned).sum() else pinned
    return replace(pinned, demand=pinned.demand * _reached(pinned)), owner


def _reached(network: Network) -> Floats:
    return np.asarray(network.usable.any(axis=1), dtype=float)


def _stretched(network: Network, least: Evaluation) -> Network:
    """The network with its limits moved as far as this plan needs."""
    sites, types, room = network.sites, network.types, least.network.sites.capacity
    needed = np.where(least.space_used > room, least.space_used / sites.max_facilities, 0)
    own = needed if types is None else needed * sites.max_facilities
    return replace(
        network,
        sites=replace(
            sites, capacity=np.maximum(sites.capacity, own), minimum=np.minimum(sites.minimum, least.throughput)
        ),
        plants=replace(network.plants, capacity=np.maximum(network.plants.capacity, least.plant_used)),
        types=types and replace(types, capacity=_enlarged(types.capacity, types.allowed, needed)),
    )


def _enlarged(capacity: Floats, allowed: Bools, needed: Floats) -> Floats:
    """Only the largest type at a site grows, since that is what its room was reckoned by."""
    largest = np.where(allowed, capacity, -1).max(axis=1, keepdims=True)
    return np.where(capacity == largest, np.maximum(capacity, needed[:, None]), capacity)


def _merged(plan: Plan, owner: Ints, network: Network) -> Plan:
    out = plan.outbound
    shape = len(network.sources), *network.demand.shape
    lanes, index = np.unique(
        np.ravel_multi_index((out.origin, owner[out.destination], out.product), shape), return_inverse=True
    )
    origin, customer, product = (each.astype(np.int64) for each in np.unravel_index(lanes, shape))
    return replace(plan, outbound=Flows(origin, customer, product, totals(index, out.quantity, len(lanes))))
