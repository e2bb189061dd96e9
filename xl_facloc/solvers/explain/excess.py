"""The least by which limits must move for a network to have a plan.

The limits in question are taken out of the model and put back as soft ones, each with a variable for its excess. The
sum of the excesses, each as a share of what it limits, is minimised.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from enum import Enum, auto

import numpy as np

from xl_facloc.model.evaluator import Evaluation
from xl_facloc.model.network import Candidates, Network
from xl_facloc.model.outcome import Found
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.mip.formulation import Formulation
from xl_facloc.solvers.mip.programme import Expression, total, weighted
from xl_facloc.solvers.mip.solver import Mip


class Limit(Enum):
    SITE_COUNT = auto()
    PLANT_COUNT = auto()
    SITE_CAPACITY = auto()
    PLANT_CAPACITY = auto()
    MINIMUM = auto()
    DISTANCE = auto()
    SERVICE = auto()
    STATUS = auto()
    SINGLE_SOURCING = auto()


def in_force(network: Network) -> list[Limit]:
    rules, sites, plants = network.rules, network.sites, network.plants
    binding = {
        Limit.SITE_COUNT: rules.min_sites > 0 or rules.max_sites is not None,
        Limit.PLANT_COUNT: rules.max_plants is not None,
        Limit.SITE_CAPACITY: np.isfinite(network.site_room[network.openable]).any(),
        Limit.PLANT_CAPACITY: np.isfinite(plants.capacity).any(),
        Limit.MINIMUM: sites.minimum.any(),
        Limit.DISTANCE: rules.max_distance is not None,
        Limit.SERVICE: rules.service_level > 0,
        Limit.STATUS: any((each.forced_open | each.forced_closed).any() for each in (sites, plants)),
        Limit.SINGLE_SOURCING: rules.single_sourcing,
    }
    return [limit for limit, present in binding.items() if present]


def flattened(network: Network) -> Network:
    """The same limits with one facility of the greatest capacity at each site, which is all that feasibility needs."""
    sites = network.sites
    room = replace(network, sites=replace(sites, forced_closed=np.zeros(len(sites), dtype=bool))).site_room
    sites = replace(sites, capacity=room, max_facilities=np.ones(len(sites), dtype=np.int64))
    return replace(network, sites=replace(sites, forced_closed=~network.openable), types=None, storage=None)


def without(network: Network, limits: Collection[Limit]) -> Network:
    def freed(places: Candidates, capacity: Limit) -> Candidates:
        free = Candidates.free(places.names)
        changes = {capacity: ["capacity"], Limit.MINIMUM: ["minimum"], Limit.STATUS: ["forced_open", "forced_closed"]}
        return replace(places, **{name: getattr(free, name) for each in limits for name in changes.get(each, ())})

    rules = network.rules
    rules = replace(rules, min_sites=0, max_sites=None) if Limit.SITE_COUNT in limits else rules
    rules = replace(rules, max_plants=None) if Limit.PLANT_COUNT in limits else rules
    rules = replace(rules, max_distance=None) if Limit.DISTANCE in limits else rules
    rules = replace(rules, service_level=0) if Limit.SERVICE in limits else rules
    rules = replace(rules, single_sourcing=False) if Limit.SINGLE_SOURCING in limits else rules
    sites, plants = freed(network.sites, Limit.SITE_CAPACITY), freed(network.plants, Limit.PLANT_CAPACITY)
    return replace(network, sites=sites, plants=plants, rules=rules)


def least_excess(network: Network, limits: Collection[Limit], clock: Clock) -> Evaluation | None:
    """A plan that breaks only these limits, by as little as can be found, evaluated in the flattened network."""
    flat = flattened(network)
    mip, excess = _softened(flat, limits, clock)
    plan, _ = mip.minimise(excess, None, clock)
    return None if plan is None else Evaluation(flat, plan.plan)


def cheapest_overload(network: Network, clock: Clock) -> tuple[Evaluation | None, bool]:
    """Of the plans that break capacities and minimums least, the cheapest; and whether that is proven.

    It never is where flattening drops costs.
    """
    flat = flattened(network)
    mip, excess = _softened(flat, (Limit.SITE_CAPACITY, Limit.PLANT_CAPACITY, Limit.MINIMUM), clock)
    least, _ = mip.minimise(excess, None, clock.share(0.5))
    if least is None:
        return None, False
    # The plan's excess, with the same sizes as in `_overruns`.
    wanted, short = flat.demand.sum(axis=0), flat.sites.minimum * least.plan.open_sites - least.throughput
    overruns = (
        (least.space_used - flat.sites.capacity, wanted @ flat.space),
        (least.plant_used - flat.plants.capacity, wanted @ flat.plant_usage),
        (short, wanted.sum()),
    )
    allowed = float(sum(over[over > 0].sum() / size for over, size in overruns if size))
    plan, bound = mip.minimise(mip.model.total_cost, lambda each: each.costs.total, clock, [excess <= allowed])
    same_costs = network.types is None and network.storage is None and network.sites.max_facilities.max() == 1
    return Evaluation(flat, (plan or least).plan), bool(same_costs) and Found(plan, bound).status == "optimal"


def _softened(flat: Network, limits: Collection[Limit], clock: Clock) -> tuple[Mip, Expression]:
    """The model with these limits soft, and the sum of their excesses."""
    mip = Mip(without(flat, limits), clock, 1e-6)
    excesses = []
    for number, (overrun, size) in enumerate(_overruns(flat, limits, mip.model)):
        excesses.append(mip.model.programme.variable(f"excess_{number}"))
        mip.model.programme.require(total([overrun, -size * excesses[-1]]) <= 0)
    return mip, total(excesses)


def _overruns(network: Network, limits: Collection[Limit], model: Formulation) -> Iterator[tuple[Expression, float]]:
    """How far each soft limit is exceeded, with the amount that counts as one whole."""
    rules, sites, plants, wanted = network.rules, network.sites, network.plants, network.demand.sum(axis=0)
    if Limit.SITE_COUNT in limits:
        yield rules.min_sites - total(model.site_open), max(rules.min_sites, 1)
        if rules.max_sites is not None:
            yield total(model.site_open) - rules.max_sites, max(rules.max_sites, 1)
    if Limit.PLANT_COUNT in limits and rules.max_plants is not None:
        yield total(model.plant_open) - rules.max_plants, max(rules.max_plants, 1)
    for j, shipped in model.shipped.items():
        if Limit.SITE_CAPACITY in limits and np.isfinite(sites.capacity[j]):
            used = weighted(network.space, shipped)
            yield used - float(sites.capacity[j]) * model.site_open[j], float(wanted @ network.space)
        if Limit.MINIMUM in limits and sites.minimum[j] > 0:
            yield float(sites.minimum[j]) * model.site_open[j] - total(shipped), float(wanted.sum())
    for k, made in enumerate(model.made if Limit.PLANT_CAPACITY in limits else ()):
        if np.isfinite(plants.capacity[k]):
            used = weighted(network.plant_usage, made)
            yield used - float(plants.capacity[k]) * model.plant_open[k], float(wanted @ network.plant_usage)
    if Limit.DISTANCE in limits and rules.max_distance is not None and network.distance is not None:
        beyond = np.maximum(network.distance - rules.max_distance, 0)
        longest = float(beyond[np.isfinite(beyond)].max(initial=0)) or 1.0
        yield model.delivered(np.minimum(beyond, 2 * longest)), longest * float(wanted.sum())
    if Limit.SERVICE in limits and rules.service_level:
        yield rules.service_level * float(wanted.sum()) - model.covered(), float(wanted.sum())
    for places, openings in ((sites, model.site_open), (plants, model.plant_open)) if Limit.STATUS in limits else ():
        yield weighted(places.forced_closed * 1.0 - places.forced_open, openings) + int(places.forced_open.sum()), 1
