"""A network with some of its figures or statuses changed."""

from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Bools
from xl_facloc.model.facilities import Candidates
from xl_facloc.model.freight.stores import scaled
from xl_facloc.model.network import Network


def with_demand_times(network: Network, factor: float) -> Network:
    return replace(network, demand=network.demand * factor)


def with_transport_times(network: Network, factor: float) -> Network:
    out, into = (
        each and each.with_costs_times(factor) for each in (network.lanes.emissions, network.inbound_emissions)
    )
    lanes = replace(network.lanes, cost=network.lanes.cost.scaled(factor), emissions=out)
    greenfield = network.greenfield and network.greenfield.with_costs_times(factor)
    return replace(
        network,
        lanes=lanes,
        inbound_cost=scaled(network.inbound_cost, factor),
        inbound_emissions=into,
        greenfield=greenfield,
    )


def with_fixed_costs_times(network: Network, factor: float) -> Network:
    parts = {name: getattr(network, name) for name in ("sites", "plants", "types", "storage")}
    return replace(network, **{name: replace(p, fixed_cost=p.fixed_cost * factor) for name, p in parts.items() if p})


def with_status(network: Network, source: int, is_open: bool) -> Network:
    """One site or plant forced open or closed, whatever its status was."""

    def forced(places: Candidates, k: int) -> Candidates:
        this = np.arange(len(places)) == k
        opened, closed = np.where(this, is_open, places.forced_open), np.where(this, not is_open, places.forced_closed)
        return replace(places, forced_open=opened, forced_closed=closed)

    sites, plants = forced(network.sites, source), forced(network.plants, source - len(network.sites))
    return replace(network, sites=sites, plants=plants)


def with_current(network: Network, kind: str, current: Bools) -> Network:
    """With these of its "sites", or of its "plants", as today's."""
    return replace(network, **{kind: replace(getattr(network, kind), current=current)})
