"""Turns a network, the terms of its rules and an aim into an instance for the fast method."""

from collections.abc import Sequence
from dataclasses import fields, replace

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.network import Network
from xl_facloc.solvers.aim import TOTAL_COST, Aim
from xl_facloc.solvers.cheapest_routes import Routes, plants_are_free
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.arrays import (
    CLOSED,
    FREE,
    MIXED,
    OPEN,
    Arrays,
    ByLot,
    Counts,
    Decisions,
    Lots,
    Options,
    Sides,
    Supply,
)
from xl_facloc.solvers.fast.coefficients import AMPLE, Coefficients, coefficients, lane_tables, mode_counts, suppliers
from xl_facloc.solvers.fast.instance import Instance
from xl_facloc.solvers.fast.lane_lists import lane_lists
from xl_facloc.solvers.fast.quotas import PlacedQuotas
from xl_facloc.solvers.rules.registry import stated
from xl_facloc.solvers.rules.terms import Builds, Terms

_LUMPY = 60
"""With fewer whole lots than this to a site, that they are whole raises the bound enough to repay the work."""
_SLACK = 1 + 1e-10
"""What rounding may add to a sum of demands."""


def can_be_prepared(network: Network) -> bool:
    return stated(network) is not None and not network.stranded.any()


def is_separable(network: Network) -> bool:
    """Whether, once the sites are chosen, every customer can simply take its cheapest route."""
    return (terms := stated(network)) is not None and _is_separable(network, terms)


def is_unlimited(network: Network) -> bool:
    """Whether it is separable, but for a choice of sizes and the range of throughput that each has."""
    return (terms := stated(network)) is not None and _is_unlimited(network, terms)


def _is_separable(network: Network, terms: Terms) -> bool:
    builds = terms.builds
    sized = len(builds.site) > network.openable.sum() or builds.floor.any() or np.isfinite(builds.ceiling).any()
    return not sized and _is_unlimited(network, terms)


def _is_unlimited(network: Network, terms: Terms) -> bool:
    roomy = (terms.builds.room >= network.total_space).all()
    limited = terms.held or terms.quotas or terms.finishers
    return bool(roomy and terms.exact and not limited and plants_are_free(network))


def prepare(network: Network, aim: Aim, clock: Clock) -> Instance:
    routes, terms, wanted = Routes(network), stated(network), network.demand.sum(axis=0)
    assert terms is not None
    need = np.array([wanted @ network.space, wanted @ network.plant_usage])
    separable = _is_separable(network, terms)
    source = np.append(np.flatnonzero(network.openable), _direct_plants(network))
    terms = replace(terms, builds=_in_order(network, terms.builds, source[source >= len(network.sites)], need[0]))

    limits = [(each, np.inf) for each in terms.held + aim.held] + [(each, 1.0) for each in aim.misses]
    measures = [aim.objective, *(each for each, _ in limits)]
    weighs_supply = any(
        each.transport or each.operating or each.emissions for each in measures[aim.objective is TOTAL_COST :]
    )
    with_plants = bool(network.plants) and (weighs_supply or not plants_are_free(network))
    modes, inbound_modes = mode_counts(network, measures)
    cost, *sides = (coefficients(network, each, terms.builds, source, with_plants, inbound_modes) for each in measures)
    order = sorted(range(len(sides)), key=lambda r: not sides[r].on_lanes)
    sides, penalty = [sides[r] for r in order], np.array([limits[r][1] for r in order])

    options = _options(network, terms.builds, source, cost, sides, need)
    capacitated = not (aim.is_cost_alone and separable)
    on_lanes = (cost, *(each for each in sides if each.on_lanes))
    lots, tables = _lots(routes), lane_tables(routes, source, np.arange(len(source)), on_lanes, modes)
    quotas, shape = PlacedQuotas.of(terms.quotas, routes, lots, source), (len(on_lanes), len(lots.size), len(source))
    lanes = int(network.choices[routes.customer, routes.product].sum() * modes + np.isfinite(routes.unmet).sum())
    has_rebates = bool((quotas.sign < 0).any())  # a toll below zero could make a lane that is left out the cheapest
    by_lot, by_site, least, most = lane_lists(
        tables, shape, lanes, clock, modes, bool(quotas.on_lanes.any()), has_rebates
    )
    complete = bool(np.isinf(by_lot.cost[by_lot.first[1:] - 1]).all())
    counts = _counts(network, source, need * capacitated)
    open_sites = max(counts.fewest[0], need[0] / max(options.room[: len(terms.builds.site)].mean(), 1e-300))
    lumpy = terms.whole and capacitated and len(lots.size) < _LUMPY * open_sites

    constants = np.array([each.constant for each in (cost, *sides)], dtype=float)
    constants[: len(least)] += least.sum(axis=1)
    limit = -constants[1:]
    size = np.array([max(abs(limit[r]), _typical(each, _lanes_of(by_lot, r))) for r, each in enumerate(sides)])
    supply = _supply(network, options, cost, sides)
    tolls = quotas.tolls(by_lot, lots, options, supply.detour.shape[1])
    arrays = Arrays(
        lots, by_lot, by_site, options, supply, Sides(limit, penalty, size), tolls, counts, capacitated, bool(lumpy),
        complete,
    )  # fmt: skip

    most = np.append(most, np.zeros(len(measures) - len(most)))
    dearest = _most(lots, cost, most[0])
    for r in np.flatnonzero(np.isfinite(penalty)).tolist():
        dearest += max(_most(lots, sides[r], most[r + 1]) - limit[r], 0)
    integral = (terms.whole or not capacitated) and not (with_plants or aim.misses or cost.unit.any())
    integral = (
        integral and terms.exact and complete and all(map(_is_whole, (cost.fixed, by_lot.cost[:99], by_lot.cost)))
    )
    typical = _typical(cost, by_lot.cost[by_lot.first[:-1] + 1], len(lots.size))
    clock.check()
    return Instance(
        routes, aim, terms, arrays, _decisions(network, source, options, wanted), source, quotas, modes, on_lanes,
        least, float(constants[0]), integral, 1 + 2 * dearest, typical,
    )  # fmt: skip


def _direct_plants(network: Network) -> Ints:
    """As sources. The last may be the one for unmet demand."""
    plants, void = np.split(len(network.sites) + np.arange(len(suppliers(network))), [len(network.plants)])
    if not network.delivers_directly:
        return void
    delivers = np.any([block.usable.any(axis=(0, 2)) for block in network.blocks(plants)], axis=0)
    return np.append(plants[delivers], void)


def _in_order(network: Network, builds: Builds, plants: Ints, need: float) -> Builds:
    """By site and size, with one for each plant that delivers directly, and without limits that cannot bind."""
    if len(plants):
        optional = (network.demand - network.required).sum(axis=0) @ network.space * AMPLE
        free = {"site": plants, "room": np.where(plants < len(network.sources), np.inf, optional), "ceiling": np.inf}
        columns = {each.name: getattr(builds, each.name) for each in fields(builds)}
        extra = {
            name: np.full((len(plants), *old.shape[1:]), free.get(name, 0), old.dtype) for name, old in columns.items()
        }
        builds = Builds(**{name: np.concatenate([old, extra[name]]) for name, old in columns.items()})
    ceiling = np.where(builds.ceiling > network.total_demand * _SLACK, np.inf, builds.ceiling)
    builds = replace(builds, room=np.minimum(builds.room, need), ceiling=ceiling)
    return builds[np.lexsort((builds.floor, builds.room, builds.site))]


def _options(
    network: Network, builds: Builds, source: Ints, cost: Coefficients, sides: Sequence[Coefficients], need: Floats
) -> Options:
    plants = cost.detour.shape[1]
    first = np.append(np.searchsorted(builds.site, source), len(builds.site) + np.arange(plants + 1))
    return Options(
        first,
        cost.fixed,
        cost.unit,
        np.append(builds.room, np.minimum(suppliers(network).capacity[:plants], need[1])),
        np.append(builds.floor, np.zeros(plants)),
        np.append(builds.ceiling, np.full(plants, np.inf)),
        np.append(builds.floor * network.space.max() > builds.room * _SLACK, np.zeros(plants, dtype=bool)),
        _stacked([each.fixed for each in sides], cost.fixed),
        _stacked([each.unit for each in sides], cost.unit),
    )


def _supply(network: Network, options: Options, cost: Coefficients, sides: Sequence[Coefficients]) -> Supply:
    room = np.maximum.reduceat(options.room, options.first[:-1])[: len(cost.detour)]
    most = network.demand.sum(axis=0) @ network.plant_usage
    intake = np.minimum(room * (network.plant_usage / network.space).max(), most)
    side = _stacked([np.nan_to_num(each.detour, posinf=0) for each in sides], cost.detour)
    return Supply(cost.detour, side, np.array(network.plant_usage), intake)


def _stacked(columns: list[Floats], like: Floats) -> Floats:
    return np.stack(columns, axis=-1) if columns else np.zeros((*like.shape, 0))


def _lots(routes: Routes) -> Lots:
    network, (customer, product, lot) = routes.network, routes.wants
    mix = np.zeros((lot[-1] + 1, network.demand.shape[1]))
    mix[lot, product] = network.demand[customer, product]
    return Lots(mix.sum(axis=1), mix @ network.space, np.where(np.bincount(lot) > 1, MIXED, routes.product), mix)


def _counts(network: Network, source: Ints, need: Floats) -> Counts:
    sites, plants, extra = network.site_range, network.rules.max_plants, int((source >= len(network.sites)).sum())
    void = len(suppliers(network)) - len(network.plants)
    most = np.array([sites.stop - 1 + extra, (len(network.plants) if plants is None else plants) + void])
    return Counts(np.array([sites.start + extra, 0]), most, need / _SLACK)


def _decisions(network: Network, source: Ints, options: Options, wanted: Floats) -> Decisions:
    plants, (sites_kept, plants_kept) = suppliers(network), np.split(network.kept_open, [len(network.sites)])
    plants_kept = np.append(plants_kept, plants.forced_open[len(plants_kept) :])
    state = np.where(np.append(sites_kept, np.ones(len(plants), dtype=bool))[source], OPEN, FREE)
    if len(options.first) - 1 > len(source):
        state = np.append(state, np.where(plants.forced_closed, CLOSED, np.where(plants_kept, OPEN, FREE)))
    most = np.minimum(np.minimum(options.ceiling, options.room / network.space[wanted > 0].min()), wanted.sum())
    allowed = options.floor <= most * _SLACK
    possible = np.logical_or.reduceat(allowed, options.first[:-1])
    state = np.where(possible | (state == OPEN), state, CLOSED).astype(np.int8)
    return Decisions(state, allowed & np.repeat(state != CLOSED, np.diff(options.first)))


def _lanes_of(by_lot: ByLot, side: int) -> Floats:
    return by_lot.side[:, side] if side < by_lot.side.shape[1] else np.zeros(0)


def _most(lots: Lots, measure: Coefficients, lanes: float) -> float:
    """The most that a measure can be, without its constant, given the most that its lanes can add."""
    per_unit = measure.unit.max() + measure.detour.max(where=np.isfinite(measure.detour), initial=0)
    return float(np.abs(measure.fixed).sum() + lanes + lots.quantity.sum() * per_unit)


def _typical(measure: Coefficients, lanes: Floats, lots: int = 1) -> float:
    """The size of a common fixed cost and a common lane for each lot, whatever a few very dear ones cost."""
    sizes = [np.abs(each[np.isfinite(each) & (each != 0)]) for each in (measure.fixed, lanes)]
    fixed, lane = (float(np.quantile(each, 0.25)) if len(each) else 0.0 for each in sizes)
    return fixed + lots * lane or 1.0


def _is_whole(costs: Floats) -> bool:
    """A cost for a whole demand has been divided by that demand and multiplied again, which leaves a trace."""
    with np.errstate(invalid="ignore"):
        return not (np.abs(costs - np.round(costs)) > 1e-11).any()
