"""What each decision adds to a measure: a site's option, a supply from a plant, and a lot's lane."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.facilities import Candidates, joined
from xl_facloc.model.freight.lanes import Emissions
from xl_facloc.model.freight.stores import Store
from xl_facloc.model.network import Block, Network
from xl_facloc.solvers.aim import Measure
from xl_facloc.solvers.cheapest_routes import Routes
from xl_facloc.solvers.rules.terms import Builds

AMPLE = 1 + 1e-9
"""What a room that is not to bind is multiplied by, against rounding."""


@dataclass(frozen=True, eq=False)
class Coefficients:
    """Sites here include the plants that deliver directly. What a site's options or its supplies all cost for a unit is
    moved into its lanes."""

    measure: Measure
    fixed: Floats
    unit: Floats
    """For each option, the plants' too."""
    detour: Floats
    """Sites by plants by products by modes; infinite where there is no lane."""
    behind: Floats
    """Sites by products: what a unit has cost before it is delivered."""
    constant: float
    on_shortage: bool

    @property
    def on_lanes(self) -> bool:
        measure = self.measure
        return bool(measure.transport or measure.covered or measure.emissions or self.behind.any() or self.on_shortage)


def suppliers(network: Network) -> Candidates:
    """The plants. If demand may go unmet, a last one delivers it directly: always open, and with just enough room."""
    if not network.may_go_short.any():
        return network.plants
    room = (network.demand - network.required).sum(axis=0) @ network.plant_usage * AMPLE
    void = replace(Candidates.free(("unmet",)), capacity=np.array([room]), forced_open=np.ones(1, dtype=bool))
    return joined(network.plants, void)


def mode_counts(network: Network, measures: Sequence[Measure]) -> tuple[int, int]:
    """The numbers of modes that these measures could have a use for, outbound and inbound."""
    matter = any(each.emissions or each.transport < 0 for each in measures)
    legs = network.lanes.emissions, network.inbound_emissions
    out, into = (1 + len(leg.cleaner) if leg is not None and matter else 1 for leg in legs)
    return out, into


def coefficients(
    network: Network, measure: Measure, builds: Builds, source: Ints, with_plants: bool, modes: int = 1
) -> Coefficients:
    """`builds` are in the order of `source`. If not `with_plants`, each site draws on its cheapest plant."""
    plants, count = suppliers(network), len(network.sites)
    site = np.searchsorted(source, builds.site)
    per_site = np.append(np.broadcast_to(measure.per_site, count), np.zeros(len(plants)))
    fixed = measure.fixed * builds.fixed + measure.operating * builds.lump + per_site[builds.site]
    unit, behind = measure.operating * builds.unit, np.full(len(source), np.inf)
    np.minimum.at(behind, site, unit)
    unit = unit - behind[site]

    handling, making = np.split(np.pad(network.product_cost, ((0, len(plants) - len(network.plants)), (0, 0))), [count])
    supply = _inbound(network, measure, len(plants), modes)[source]
    supply += measure.operating * (plants.unit_cost[:, None] + making)[:, :, None]
    supply[:, plants.forced_closed] = np.inf
    cheapest = np.nan_to_num(supply.min(axis=(1, 3), initial=np.inf), posinf=0)
    detour, constant = supply - cheapest[:, None, :, None], measure.constant - measure.operating * network.full_sales
    if with_plants:
        fixed, unit = np.append(fixed, measure.fixed * plants.fixed_cost), np.append(unit, np.zeros(len(plants)))
    else:
        detour, constant = detour[:, :0], constant + measure.fixed * float(plants.fixed_cost @ plants.forced_open)
    before = behind[:, None] + cheapest + measure.operating * np.vstack([handling, 0 * making])[source]
    on_shortage = bool(measure.operating) and len(plants) > len(network.plants)
    return Coefficients(measure, fixed, unit, np.ascontiguousarray(detour), before, constant, on_shortage)


def _inbound(network: Network, measure: Measure, plants: int, modes: int) -> Floats:
    """What the carriage of a unit adds: sources by plants by products by modes. A plant supplies itself for nothing."""
    (sites, real, products), emissions = network.inbound_cost.shape, network.inbound_emissions
    table = np.full((sites + plants, plants, products, modes), np.inf)
    table[sites + np.arange(plants), np.arange(plants), :, 0] = 0
    for mode in range(modes):
        table[:sites, :real, :, mode] = _carriage(measure, network.usable_inbound, emissions, mode, Store.array)
    return table


def _carriage(
    measure: Measure, cost: Floats, emissions: Emissions | None, mode: int, read: Callable[[Store], Floats]
) -> Floats:
    """What a unit adds by one mode, on lanes of these costs; infinite where it cannot go. A new array."""
    emitted = None if emissions is None else emissions.cleaner[mode - 1].emissions if mode else emissions.usual
    if emissions is not None and mode:
        cost = cost + read(emissions.cleaner[mode - 1].surcharge)
    with np.errstate(invalid="ignore"):
        table = measure.transport * cost
        if emitted is not None and measure.emissions:
            table += measure.emissions * read(emitted)
    if measure.transport <= 0 or measure.emissions:
        table[np.isinf(cost)] = np.inf
    return table


def lane_tables(
    routes: Routes, source: Ints, sites: Ints, measures: Sequence[Coefficients], modes: int = 1
) -> Iterator[tuple[slice, list[Floats]]]:
    """For a run of lots at a time, what their lanes from these rising sites add to each measure: lots by sites, and
    infinite where there is no lane. A site has a column for each mode."""
    network, (customer, product, lot) = routes.network, routes.wants
    real = sites[source[sites] < len(network.sources)]
    for block in network.blocks(source[real]):
        assert isinstance(block.customers, slice)
        wants = slice(*np.searchsorted(customer, (block.customers.start, block.customers.stop)))
        if wants.start == wants.stop:
            continue
        who, what = customer[wants] - block.customers.start, product[wants]
        starts = np.flatnonzero(np.diff(lot[wants], prepend=-1))
        missing, tables = ~block.usable[who, :, what], []
        for each in measures:
            table = _per_unit(block, each.measure, who, what, modes)
            if each.behind.any():
                table += each.behind[real].T[what, :, None]
            table *= network.demand[customer[wants], what][:, None, None]
            table[missing] = np.inf
            if len(real) < len(sites):
                table = _with_unmet(table, routes.unmet[lot[wants]], each.measure)
            table = table.reshape(len(table), -1)
            tables.append(table if len(starts) == len(table) else np.add.reduceat(table, starts))
        yield slice(lot[wants][0], lot[wants][-1] + 1), tables


def _per_unit(block: Block, measure: Measure, who: Ints, what: Ints, modes: int) -> Floats:
    """Demands by sources by modes."""

    def read(store: Store) -> Floats:
        return np.broadcast_to(store.block(block.customers, block.sources), block.cost.shape)[who, :, what]

    if modes > 1 or measure.emissions:
        cost, emissions = block.cost[who, :, what], block.network.lanes.emissions
        table = np.stack([_carriage(measure, cost, emissions, mode, read) for mode in range(modes)], axis=2)
    else:
        table = block.cost[who, :, what, None] if measure.transport else np.zeros((len(who), len(block.sources), 1))
        if measure.transport not in (0, 1):
            table *= measure.transport
    if measure.covered:
        table += measure.covered * block.near[who, :, None]
    return table


def _with_unmet(table: Floats, loss: Floats, measure: Measure) -> Floats:
    last = np.full((len(table), 1, table.shape[2]), np.inf)
    np.multiply(loss, measure.operating, out=last[:, 0, 0], where=np.isfinite(loss))
    return np.concatenate([table, last], axis=1)
