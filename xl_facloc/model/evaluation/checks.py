"""The rules that a plan breaks, judged from the network alone."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from xl_facloc.model.arrays import Bools, Floats
from xl_facloc.model.facilities import Candidates
from xl_facloc.model.geography import within
from xl_facloc.model.plan import Flows
from xl_facloc.wording import counted, figure

if TYPE_CHECKING:
    from xl_facloc.model.evaluation.evaluator import Evaluation

TOLERANCE = 1e-9
"""The share by which a quantity may miss a limit, to allow for floating-point rounding."""


def violations(priced: "Evaluation") -> tuple[str, ...]:
    checks = _lanes, _customers, _sites, _types, _plants, _counts, _production, _lane_limits, _emissions
    return tuple(sentence for check in checks for sentence in check(priced))


def _lanes(priced: "Evaluation") -> Iterator[str]:
    network, out = priced.network, priced.plan.outbound
    yield from _bad_lanes(out, priced.outbound_rates, network.sources, network.customers)
    yield from _bad_lanes(priced.plan.inbound, priced.inbound_rates, network.plants.names, network.sites.names)
    if network.rules.max_distance is not None and network.lanes.distance is not None:
        for k in np.flatnonzero(~within(priced.distances, network.rules.max_distance)):
            yield (
                f"{network.customers[out.destination[k]]} is further from {network.sources[out.origin[k]]} "
                f"than the maximum distance of {figure(network.rules.max_distance)}."
            )


def _customers(priced: "Evaluation") -> Iterator[str]:
    network, out = priced.network, priced.plan.outbound
    received = priced.received
    for i, product in np.argwhere(_exceeds(received, network.demand) | _exceeds(network.required, received)):
        what = f" of {network.products[product]}" if network.products else ""
        yield (
            f"{network.customers[i]} gets {figure(received[i, product])}{what} "
            f"against a demand of {figure(network.demand[i, product])}."
        )
    if (level := network.rules.service_level) and priced.covered < (level - TOLERANCE) * network.total_demand:
        share, wanted = figure(100 * priced.covered / network.total_demand), figure(100 * level)
        yield f"{share}% of demand is within the service distance, against a service level of {wanted}%."
    if network.rules.single_sourcing:
        pairs = np.unique(out.destination * len(network.sources) + out.origin)
        for i in np.flatnonzero(np.bincount(pairs // len(network.sources)) > 1):
            yield f"{network.customers[i]} has more than one source, against single sourcing."


def _sites(priced: "Evaluation") -> Iterator[str]:
    sites, is_open = priced.network.sites, priced.plan.open_sites
    yield from _misuse(sites, is_open, priced.space_used, priced.capacity)
    for j in np.flatnonzero(is_open & _exceeds(sites.minimum, priced.throughput)):
        yield (
            f"{sites.names[j]} handles {figure(priced.throughput[j])}, "
            f"below its minimum throughput of {figure(sites.minimum[j])}."
        )
    for j in np.flatnonzero((priced.plan.facilities > sites.max_facilities) | (priced.plan.facilities < 0)):
        yield f"{sites.names[j]} has {priced.plan.facilities[j]} facilities, of at most {sites.max_facilities[j]}."


def _types(priced: "Evaluation") -> Iterator[str]:
    types, built, handled = priced.network.types, priced.plan.built, priced.plan.handled
    if types is None:
        return
    assert built is not None
    assert handled is not None
    names = priced.network.sites.names
    room: Floats = np.where(built > 0, types.capacity, 0.0) * built.astype(float)
    overfull = _exceeds(handled @ priced.network.space, room) | (handled < 0).any(axis=2)
    for j, t in np.argwhere(overfull | (built < 0) | ((built > 0) & ~types.allowed)):
        yield f"{names[j]} uses {types.names[t]} beyond what it has or may have of that type."
    unmatched = _differs(handled.sum(axis=1), priced.shipped).any(axis=1)
    for site in np.flatnonzero(unmatched | (built.sum(axis=1) != priced.plan.facilities)):
        yield f"The facilities at {names[site]} do not add up to the site's own figures."


def _plants(priced: "Evaluation") -> Iterator[str]:
    network, plants = priced.network, priced.network.plants
    if not plants:
        return
    yield from _misuse(plants, priced.plan.open_plants, priced.plant_used, plants.capacity)
    received = priced.plan.inbound.received(*priced.shipped.shape)
    for j in np.flatnonzero(_differs(received, priced.shipped).any(axis=1)):
        yield f"{network.sites.names[j]} does not receive from the plants what it ships."


def _counts(priced: "Evaluation") -> Iterator[str]:
    rules = priced.network.rules
    sites, plants = int(priced.plan.open_sites.sum()), int(priced.plan.open_plants.sum())
    if sites < rules.min_sites:
        yield f"The plan opens {counted(sites, 'site')}; at least {rules.min_sites} must be open."
    if rules.max_sites is not None and sites > rules.max_sites:
        yield f"The plan opens {counted(sites, 'site')}; at most {rules.max_sites} may be open."
    if rules.max_plants is not None and plants > rules.max_plants:
        yield f"The plan opens {counted(plants, 'plant')}; at most {rules.max_plants} may be open."


def _production(priced: "Evaluation") -> Iterator[str]:
    network, production = priced.network, priced.network.production
    if production is None:
        return
    handled = priced.handled
    for source, p in np.argwhere(_exceeds(handled, np.where(production.handles, production.capacity, 0))):
        what = f" of {network.products[p]}" if network.products else ""
        limit = f"against a capacity of {figure(production.capacity[source, p])}"
        limit = limit if production.handles[source, p] else "which Production does not list for it"
        yield f"{network.sources[source]} sends {figure(handled[source, p])}{what}, {limit}."


def _lane_limits(priced: "Evaluation") -> Iterator[str]:
    limits, carried = priced.network.limits, priced.limited_flows
    if limits is None:
        return
    for k in np.flatnonzero(_exceeds(carried, limits.most) | _exceeds(limits.least, carried)).tolist():
        side, limit = ("maximum", limits.most[k]) if carried[k] > limits.most[k] else ("minimum", limits.least[k])
        lane = priced.network.limited_lane(k)
        yield f"The lane {lane} carries {figure(carried[k])}, against a {side} of {figure(limit)}."


def _emissions(priced: "Evaluation") -> Iterator[str]:
    most = priced.network.rules.max_emissions
    if most is not None and _exceeds(np.array(priced.emissions), np.array(most)):
        yield f"The plan emits {figure(priced.emissions)}, against a maximum of {figure(most)}."


def _exceeds(amount: Floats, limit: Floats) -> Bools:
    return ~(amount <= limit * (1 + TOLERANCE))


def _differs(one: Floats, other: Floats) -> Bools:
    return _exceeds(one, other) | _exceeds(other, one)


def _bad_lanes(flows: Flows, rates: Floats, origins: tuple[str, ...], destinations: tuple[str, ...]) -> Iterator[str]:
    missing = ~np.isfinite(rates)
    for k in np.flatnonzero(missing | ~(flows.quantity >= 0)):
        fault = "There is no lane" if missing[k] else "A negative quantity goes"
        yield f"{fault} from {origins[flows.origin[k]]} to {destinations[flows.destination[k]]}."


def _misuse(candidates: Candidates, is_open: Bools, used: Floats, capacity: Floats) -> Iterator[str]:
    for name in candidates.named(candidates.forced_open & ~is_open):
        yield f"{name} has the status open, but is closed."
    for name in candidates.named(candidates.forced_closed & is_open):
        yield f"{name} has the status closed, but is open."
    for name in candidates.named(~is_open & (used > 0)):
        yield f"{name} ships goods, but is not open."
    for k in np.flatnonzero(is_open & _exceeds(used, capacity)):
        yield f"{candidates.names[k]} uses {figure(used[k])} of a capacity of {figure(capacity[k])}."
