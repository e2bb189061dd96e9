"""A toll in place of each limit that ties the customers together: on emissions, on what is made, and on a lane.

At any tolls, a plan that keeps the limits costs no less than it would with the tolls paid and with the toll on each
whole limit refunded. So the search and the bounds, which know nothing of these limits, work on the tolled network.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.model.business import LaneLimits, Production
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.freight.lanes import Emissions, Lanes
from xl_facloc.model.freight.stores import Derived, Listed, Matrix, Store
from xl_facloc.model.network import Network


class Limits:
    """Each is of the form "at most", and they are the same for a network and for its groups."""

    def __init__(self, network: Network) -> None:
        cap, lanes, production = network.rules.max_emissions, network.limits, network.production
        parts = (
            np.array([np.inf if cap is None else cap]),
            network.plants.capacity,
            np.full(network.shape[1:], np.inf).ravel() if production is None else production.capacity.ravel(),
            np.zeros(0) if lanes is None else lanes.most,
            np.zeros(0) if lanes is None else np.where(lanes.least > 0, -lanes.least, np.inf),
        )
        self._listed, self._ends = network.listed, np.cumsum([len(each) for each in parts])
        self._given = np.flatnonzero(np.isfinite(every := np.concatenate(parts)))
        self.amounts: Floats = every[self._given]

    def __len__(self) -> int:
        return len(self._given)

    @property
    def on_emissions(self) -> Bools:
        return np.asarray(self._given == 0)

    def used(self, plan: Evaluation) -> Floats:
        """By a plan in which the new sites are placed."""
        handled = np.vstack([plan.shipped[: self._listed], np.zeros(plan.shipped.shape[1]), plan.made])
        parts = [plan.emissions], plan.plant_used, handled.ravel(), plan.limited_flows, -plan.limited_flows
        return np.concatenate(parts)[self._given]

    def tolled(self, network: Network, tolls: Floats) -> Network:
        """Each lane goes by the mode that is cheapest with the toll, and has that one's emissions."""
        field, sites = network.greenfield, len(network.sites)
        assert field is not None
        every = np.zeros(self._ends[-1])
        every[self._given] = tolls
        (carbon,), plants, products, most, least = np.split(every, self._ends[:-1])
        lanes = _with_carbon(network.lanes, carbon)
        inbound = _with_carbon(Lanes(Matrix(network.inbound_cost), emissions=network.inbound_emissions), carbon)
        if network.limits is not None:
            lanes = _with_lane_tolls(lanes, network, network.limits, most - least, inbound=False)
            inbound = _with_lane_tolls(inbound, network, network.limits, most - least, inbound=True)
        unit_cost, production = network.product_cost + products.reshape(network.shape[1:]), network.production
        unit_cost[sites:] += plants[:, None] * network.plant_usage
        if unit_cost.any():
            production = Production(network.handles, np.full(unit_cost.shape, np.inf), unit_cost)
        outbound, supply = (
            replace(each, levy=float(carbon), is_a_choice=False) for each in (field.outbound, field.inbound)
        )
        return replace(
            network,
            lanes=lanes,
            inbound_cost=inbound.cost.array(),
            inbound_emissions=inbound.emissions,
            production=production,
            greenfield=replace(field, outbound=outbound, inbound=supply),
        )


def dearest_detours(network: Network) -> float:
    """The most that such limits can add to the cost of the listed places' cheapest modes and plants."""

    def largest(store: Store) -> float:
        columns = np.arange(store.shape[1])
        blocks = (np.abs(store.block(rows, columns)) for rows in store.runs(columns))
        return max((float(each.max(where=np.isfinite(each), initial=0)) for each in blocks), default=0.0)

    modes = [mode for each in (network.lanes.emissions, network.inbound_emissions) if each for mode in each.cleaner]
    making = np.abs(network.plants.unit_cost[:, None] + network.product_cost[len(network.sites) :]).max(initial=0)
    unit = 2 * (largest(Matrix(network.inbound_cost)) + making) + sum(largest(mode.surcharge) for mode in modes)
    return float(unit * network.total_demand)


def _with_carbon(lanes: Lanes, toll: float) -> Lanes:
    if (emissions := lanes.emissions) is None:
        return lanes
    modes = (store for mode in emissions.cleaner for store in (mode.surcharge, mode.emissions))
    stores = lanes.cost, emissions.usual, *modes
    layers = max(each.shape[2] for each in stores)
    cost, emitted = (Derived(partial(_by_best_mode, toll, part), stores, layers) for part in range(2))
    return replace(lanes, cost=cost, emissions=Emissions(emitted))


def _by_best_mode(toll: float, part: int, row: Ints, cost: Floats, usual: Floats, *modes: Floats) -> Floats:
    """The tolled cost, or else the emissions. `modes` are the surcharge and the emissions of each cleaner one."""
    emitted = np.nan_to_num(usual, posinf=0)
    extra = toll * emitted
    for surcharge, emissions in zip(modes[::2], modes[1::2], strict=True):
        other = surcharge + toll * np.nan_to_num(emissions, posinf=0)
        emitted, extra = np.where(other < extra, emissions, emitted), np.minimum(other, extra)
    return np.broadcast_arrays(cost + extra, emitted)[part]


def _with_lane_tolls(lanes: Lanes, network: Network, limits: LaneLimits, tolls: Floats, inbound: bool) -> Lanes:
    own, (rows, columns, _) = np.flatnonzero((limits.inbound == inbound) & (tolls != 0)), lanes.cost.shape
    if not len(own):
        return lanes
    products, source = network.demand.shape[1], limits.source[own] - inbound * len(network.sites)
    keys, lane = np.unique(limits.destination[own] * columns + source, return_inverse=True)
    counts = limits.products(products)[own]
    np.add.at(values := np.zeros((len(keys), products)), lane, counts * tolls[own, None])
    return replace(lanes, cost=Derived(_added, (lanes.cost, Listed(rows, columns, keys, values)), products))


def _added(row: Ints, cost: Floats, toll: Floats) -> Floats:
    return cost + np.nan_to_num(toll, posinf=0)
