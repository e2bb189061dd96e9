"""What each decision adds to a measure: a site's option, a supply from a plant, and a lot's lane."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.network import Block, Network
from xl_facloc.solvers.measure import Measure
from xl_facloc.solvers.routes import Routes
from xl_facloc.solvers.rules.terms import Builds


@dataclass(frozen=True, eq=False)
class Coefficients:
    """Sites here include the plants that deliver directly. What a site's options or its supplies all cost for a unit is
    moved into its lanes."""

    measure: Measure
    fixed: Floats
    unit: Floats
    """For each option, the plants' too."""
    detour: Floats
    """Sites by plants by products; infinite where there is no lane."""
    behind: Floats
    """Sites by products: what a unit has cost before it is delivered."""
    constant: float

    @property
    def on_lanes(self) -> bool:
        return bool(self.measure.transport or self.measure.covered or self.behind.any())


def coefficients(network: Network, measure: Measure, builds: Builds, source: Ints, with_plants: bool) -> Coefficients:
    """`builds` are in the order of `source`. If not `with_plants`, each site draws on its cheapest plant."""
    plants, count, products = network.plants, len(network.sites), network.demand.shape[1]
    site = np.searchsorted(source, builds.site)
    per_site = np.append(np.broadcast_to(measure.per_site, count), np.zeros(len(plants)))
    fixed = measure.fixed * builds.fixed + measure.operating * builds.lump + per_site[builds.site]
    unit, behind = measure.operating * builds.unit, np.full(len(source), np.inf)
    np.minimum.at(behind, site, unit)
    unit = unit - behind[site]

    itself = np.where(np.eye(len(plants), dtype=bool), 0, np.inf)[:, :, None].repeat(products, axis=2)
    inbound = np.vstack([network.inbound_cost, itself])[source]
    exists = np.isfinite(inbound) & ~plants.forced_closed[:, None]
    supply = measure.transport * np.where(exists, inbound, 0) + measure.operating * plants.unit_cost[:, None]
    cheapest = np.where(exists.any(axis=1), supply.min(axis=1, where=exists, initial=np.inf), 0)
    detour, constant = np.where(exists, supply - cheapest[:, None], np.inf), measure.constant
    if with_plants:
        fixed, unit = np.append(fixed, measure.fixed * plants.fixed_cost), np.append(unit, np.zeros(len(plants)))
    else:
        detour, constant = detour[:, :0], constant + measure.fixed * float(plants.fixed_cost @ plants.forced_open)
    return Coefficients(measure, fixed, unit, np.ascontiguousarray(detour), behind[:, None] + cheapest, constant)


def lane_tables(
    routes: Routes, source: Ints, sites: Ints, measures: Sequence[Coefficients]
) -> Iterator[tuple[slice, list[Floats]]]:
    """For a run of lots at a time, what their lanes from these rising sites add to each measure: lots by sites, and
    infinite where there is no lane."""
    network, (customer, product, lot) = routes.network, routes.wants
    for block in network.blocks(source[sites]):
        assert isinstance(block.customers, slice)
        wants = slice(*np.searchsorted(customer, (block.customers.start, block.customers.stop)))
        if wants.start == wants.stop:
            continue
        who, what = customer[wants] - block.customers.start, product[wants]
        starts = np.flatnonzero(np.diff(lot[wants], prepend=-1))
        missing, tables = ~block.usable[who, :, what], []
        for each in measures:
            table = _per_unit(block, each.measure, who, what)
            if each.behind.any():
                table += each.behind[sites].T[what]
            table *= network.demand[customer[wants], what][:, None]
            table[missing] = np.inf
            tables.append(table if len(starts) == len(table) else np.add.reduceat(table, starts))
        yield slice(lot[wants][0], lot[wants][-1] + 1), tables


def _per_unit(block: Block, measure: Measure, who: Ints, what: Ints) -> Floats:
    table = block.cost[who, :, what] if measure.transport else np.zeros((len(who), len(block.sources)))
    if measure.transport not in (0, 1):
        table *= measure.transport
    if measure.covered:
        table += measure.covered * block.near[who]
    return table
