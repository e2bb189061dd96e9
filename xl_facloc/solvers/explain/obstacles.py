"""Reasons, found without solving, why a network has no plan."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Bools, Floats
from xl_facloc.model.evaluator import TOLERANCE
from xl_facloc.model.network import Network
from xl_facloc.wording import counted, figure, listed, rounded_up


def obstacles(network: Network) -> tuple[str, ...]:
    """A sentence for each plain obstacle. Finding none does not prove that a plan exists."""
    return (*_counts(network), *_reach(network), *_capacity(network), *_size(network), *_minimums(network))


def _counts(network: Network) -> Iterator[str]:
    rules, available = network.rules, int(network.openable.sum())
    for kind, candidates, most in ("site", network.sites, rules.max_sites), ("plant", network.plants, rules.max_plants):
        forced = candidates.named(candidates.forced_open)
        if most is not None and len(forced) > most:
            yield (
                f"The status open is set for {counted(len(forced), kind)} ({listed(forced)}), but at most {most} "
                "may be open. Raise the limit, or clear a status."
            )
    if rules.min_sites > available:
        yield (
            f"At least {counted(rules.min_sites, 'site')} must be open, but only {available} can be. "
            "Lower the number, or add sites."
        )


def _reach(network: Network) -> Iterator[str]:
    stranded = network.stranded
    if not stranded.any():
        return
    free = replace(network, rules=replace(network.rules, max_distance=None))
    too_far = np.zeros_like(stranded)
    if network.rules.max_distance is not None and network.distance is not None:
        nearest = np.where(free.usable, network.distance[:, :, None], np.inf).min(axis=1)
        needed = np.where(network.demand > 0, nearest, 0).max(axis=1)
        too_far = stranded & np.isfinite(needed)
        if too_far.any():
            yield (
                f"No site is within the maximum distance of {figure(network.rules.max_distance)} of "
                f"{_customers(network, too_far)}. A maximum distance of {rounded_up(needed[too_far].max())} would "
                "reach every one."
            )
    if (stranded & ~too_far).any():
        needs = "a lane from a site that may open"
        needs += ", and that a plant can supply" if network.plants else ""
        needs += ", with a known distance" if network.rules.max_distance is not None else ""
        needs += ", for each product" if len(network.products) > 1 else ""
        yield f"No site can reach {_customers(network, stranded & ~too_far)}. Each customer needs {needs}."


def _customers(network: Network, chosen: Bools) -> str:
    return listed([network.customers[i] for i in np.flatnonzero(chosen)], most=20)


def _capacity(network: Network) -> Iterator[str]:
    wanted, plants, rules = network.demand.sum(axis=0), network.plants, network.rules
    indirect = np.where(network.usable[:, len(network.sites) :].any(axis=1), 0, network.demand).sum(axis=0)
    if network.openable.any():
        room = network.site_room[network.openable]
        forced = network.sites.forced_open[network.openable]
        yield from _shortage("site", room, forced, rules.max_sites, float(indirect @ network.space))
    if not plants.forced_closed.all():
        room, forced = plants.capacity[~plants.forced_closed], plants.forced_open[~plants.forced_closed]
        yield from _shortage("plant", room, forced, rules.max_plants, float(wanted @ network.plant_usage))


def _shortage(kind: str, room: Floats, forced: Bools, most: int | None, needed: float) -> Iterator[str]:
    count = len(room) if most is None else max(min(most, len(room)), int(forced.sum()))
    available = float(room[np.lexsort((-room, ~forced))][:count].sum())
    if needed > available * (1 + TOLERANCE):
        which = f"all the {kind}s" if count == len(room) else f"the {counted(count, kind)} allowed, at best,"
        yield (
            f"Demand needs a capacity of {figure(needed)}, but {which} can give only {figure(available)}. "
            f"Add {rounded_up(needed - available)} of capacity, or allow more {kind}s."
        )


def _size(network: Network) -> Iterator[str]:
    if not network.rules.single_sourcing:
        return
    reaches, sites = np.asarray(network.usable.any(axis=2)), len(network.sites)
    largest = np.where(reaches[:, :sites], network.site_room, 0).max(axis=1)
    size = network.demand @ network.space
    too_large = reaches.any(axis=1) & ~reaches[:, sites:].any(axis=1) & (size > largest * (1 + TOLERANCE))
    if too_large.any():
        cases = [
            f"{network.customers[i]} ({figure(size[i])} against {figure(largest[i])})"
            for i in np.flatnonzero(too_large)
        ]
        yield (
            f"Under single sourcing no site is large enough for {listed(cases)}. "
            "Raise a capacity, split the customer, or turn single sourcing off."
        )


def _minimums(network: Network) -> Iterator[str]:
    sites = network.sites
    others = np.sort(sites.minimum[network.openable & ~sites.forced_open])
    extra = max(0, network.rules.min_sites - int(sites.forced_open.sum()))
    least, demand = float(sites.minimum[sites.forced_open].sum() + others[:extra].sum()), float(network.demand.sum())
    if least > demand * (1 + TOLERANCE):
        yield (
            f"The sites that must open have minimum throughputs of {figure(least)} in all, but demand is only "
            f"{figure(demand)}. Lower the minimums, or open fewer sites."
        )
