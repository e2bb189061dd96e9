"""Why there is no plan with new sites, and how near the search came to one."""

import math
from dataclasses import replace

import numpy as np

from xl_facloc.model.network import Network
from xl_facloc.model.new_sites import longest_delivery
from xl_facloc.solvers.siting.relaxed import Placement, Relaxed
from xl_facloc.solvers.siting.surface import ROUNDING
from xl_facloc.solvers.siting.tolling import free_flows
from xl_facloc.solvers.siting.tolls import Limits
from xl_facloc.wording import counted, figure, listed, rounded_up

_PROHIBITIVE = 1e6
"""A toll on emissions, in dearest plans, beside which no cost counts."""


def out_of_reach(network: Network, relaxed: Relaxed, miss: Placement) -> tuple[str, ...]:
    """What even a site in every town would leave unmet. Only the lots that some placement misses can be among that."""
    ground, table = relaxed.ground, relaxed.table_of(miss).min(axis=1)
    if reasons := beyond_both_ranges(relaxed):
        return reasons
    if ground.is_open:
        return ()
    lots = np.flatnonzero((table[0] > relaxed.ceiling) | table[1:].any(axis=0))
    nearest = ground.places[ground.surface.nearest(relaxed.points[lots], ground.places)]
    length = ground.surface.lengths(np.linalg.norm(relaxed.points[lots] - nearest, axis=1)) - ROUNDING
    listed_best = relaxed.listed[:, :, lots].min(axis=1, initial=np.inf)
    remedy = "lower Smallest town, or set Candidates to anywhere"
    if len(stranded := np.unique(relaxed.customer[lots[(length > relaxed.reach) & np.isinf(listed_best[0])]])):
        names = listed([network.customers[i] for i in stranded])
        return (f"No town that may have a site is within {_limit(network)} of {names}. Raise it, {remedy}.",)
    if relaxed.allowance is not None:
        missed = float(relaxed.quantity[lots] @ ((length > relaxed.radius) & (listed_best[1] > 0)))
        if missed > relaxed.allowance:
            return (f"Even a site in every town would have {_covered(network, missed)}. Lower the level, {remedy}.",)
    return ()


def beyond_both_ranges(relaxed: Relaxed) -> tuple[str, ...]:
    """Of customers that no listed source serves, and that are too far from the plants for one site to join them."""
    if not len(relaxed.plants) or math.isinf(reach := relaxed.reach + relaxed.inbound.reach):
        return ()
    network, makes = relaxed.network, np.isfinite(relaxed.production[:, relaxed.kind])
    is_near = makes & (relaxed.ground.surface.distances(relaxed.plants, relaxed.points) <= reach + 2 * ROUNDING)
    cut_off = np.unique(relaxed.customer[~is_near.any(axis=0) & np.isinf(relaxed.listed[0]).all(axis=0)])
    names = listed([network.customers[i] for i in cut_off])
    limits = f"within the inbound Range of a plant, and within {_limit(network)} of {names}"
    return (f"No site can be both {limits}. Raise either, or add a mode to Tariffs.",) if names else ()


def _limit(network: Network) -> str:
    longest = longest_delivery(network)
    return f"the {'maximum distance' if longest == network.rules.max_distance else 'Range'} of {figure(longest)}"


def _covered(network: Network, missed: float) -> str:
    share = math.floor(1e4 * max(1 - missed / network.total_demand, 0) + 1e-6) / 100
    wanted = 100 * network.rules.service_level
    return f"{share:g}% of demand within the service distance, against a service level of {figure(wanted)}%"


def nearest_miss(network: Network, relaxed: Relaxed, miss: Placement, sites: int) -> str:
    """What the best placement that was found would need."""
    field, table, some = network.greenfield, relaxed.table_of(miss), counted(sites, "site")
    assert field is not None
    beyond = table[0].min(axis=0) > relaxed.ceiling
    left = listed(dict.fromkeys(network.customers[i] for i in relaxed.customer[beyond]), most=5)
    if beyond.any() and len(relaxed.plants) and math.isfinite(relaxed.inbound.reach):
        text = f"With {some}, the best placing that was found cannot bring goods from a plant to {left}."
        return f"{text} Allow more sites, or raise a Range in Tariffs."
    if beyond.any() and math.isfinite(relaxed.reach):
        text = f"With {some}, the best placing that was found leaves {left} beyond {_limit(network)}."
        if not len(miss.points):
            return f"{text} Allow more sites."
        length = relaxed.ground.surface.distances(miss.points, relaxed.points[beyond]).min(axis=0).max()
        enough = rounded_up(float(length) * relaxed.ground.surface.scale * field.road_factor * (1 + 1e-6))
        return f"{text} Allow more sites, or raise it: {enough} is enough, and less may be."
    if relaxed.allowance is not None and (missed := float(table[1].min(axis=0).sum())) > relaxed.allowance:
        text = f"With {some}, the best placing that was found has {_covered(network, missed)}."
        return f"{text} Allow more sites, or lower the level."
    if (most := network.rules.max_emissions) is not None and (least := _least_emissions(relaxed, miss)) > most:
        text = f"With {some}, the cleanest placing that was found emits {rounded_up(least)}, against a maximum of"
        return f"{text} {figure(most)}. Raise Maximum emissions, allow more sites, or add a cleaner mode."
    return f"With {some}, no placing was found that keeps every limit. Allow more sites, or more capacity."


def _least_emissions(relaxed: Relaxed, placement: Placement) -> float:
    """By the cleanest routes, whatever they cost. 0 if some demand has no route."""
    network, limits = relaxed.network, Limits(relaxed.network)
    usual = free_flows(relaxed, placement)
    if usual is None or not usual.emissions:
        return 0.0
    tolls = limits.on_emissions * _PROHIBITIVE * relaxed.ceiling / usual.emissions
    cleanest = free_flows(replace(relaxed, network=limits.tolled(network, tolls)), placement)
    return cleanest.emissions if cleanest else 0.0
