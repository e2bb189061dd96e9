"""PLANWAR's heuristic: flows for given warehouses and plants, by two greedy passes."""

import numpy as np

from xl_facloc.model.arrays import Bools, Floats
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.model.plan import Flows, Plan


def nine_steps(network: Network, sites: Bools, plants: Bools) -> Evaluation | None:
    """None if the passes run out of capacity or lanes."""
    lanes, count = network.whole("The method paper"), len(sites)
    room = np.append(np.where(sites, network.site_room, 0), np.where(plants, network.plants.capacity, 0))
    size = np.repeat([network.space, network.plant_usage], [count, len(plants)], axis=0)
    usable = lanes.usable.copy()
    if network.plants:
        usable[:, :count] &= np.isfinite(network.inbound_cost[:, plants]).any(axis=1)
    outbound = _deliveries(network, np.where(usable, lanes.cost, np.inf), room, size)
    shipped = outbound.sent(len(room), size.shape[1])[:count]
    inbound = _supplies(network, shipped, room[count:]) if network.plants else Flows.none()
    plan = Evaluation(network, Plan(sites.astype(np.int64), plants, outbound, inbound))
    return None if plan.violations else plan


def _deliveries(network: Network, lane_cost: Floats, room: Floats, size: Floats) -> Flows:
    """Steps 1 to 4. A demand's penalty is the step from its cheapest source to the next. The highest ratio of penalty
    to demand goes first, to its cheapest source. Penalties change only when a source fills. Uses up `room`."""
    customer, product = np.nonzero(network.demand)
    handling = np.append(network.sites.unit_cost, network.plants.unit_cost)
    cost = lane_cost[customer, :, product] + handling
    cost = np.column_stack([cost, np.full(len(cost), np.inf)])
    wanted, flows = network.demand[customer, product], list[tuple[int, int, int, float]]()
    left = wanted.copy()
    while True:
        cost[:, np.flatnonzero(room <= 0)] = np.inf
        waiting = np.flatnonzero((left > 0) & np.isfinite(cost).any(axis=1))
        if not len(waiting):
            return _flows(flows)
        first, second = np.sort(cost[waiting], axis=1)[:, :2].T
        waiting = waiting[np.argsort((first - second) / wanted[waiting], kind="stable")]
        for lot, source in zip(waiting.tolist(), cost[waiting].argmin(axis=1).tolist(), strict=True):
            quantity = _take(left[lot], room, source, size[source, product[lot]])
            flows.append((source, customer[lot], product[lot], quantity))
            left[lot] -= quantity
            if room[source] <= 0:
                break


def _supplies(network: Network, shipped: Floats, room: Floats) -> Flows:
    """Steps 5 to 9. The links go in order of cost over the warehouse's demand, each taking all that it can."""
    cost = network.inbound_cost + network.plants.unit_cost[:, None]
    links = np.argwhere(np.isfinite(cost) & (shipped > 0)[:, None] & (room > 0)[:, None])
    ratio = cost[tuple(links.T)] / shipped[links[:, 0], links[:, 2]]
    left, flows = shipped.copy(), []
    for site, plant, product in links[np.argsort(ratio, kind="stable")].tolist():
        if left[site, product] > 0 and room[plant] > 0:
            quantity = _take(left[site, product], room, plant, network.plant_usage[product])
            flows.append((plant, site, product, quantity))
            left[site, product] -= quantity
    return _flows(flows)


def _take(wanted: float, room: Floats, place: int, size: float) -> float:
    """As much as the place has room for."""
    fits = wanted * size <= room[place] * (1 + 1e-12)
    quantity = wanted if fits else room[place] / size
    room[place] = room[place] - wanted * size if fits else 0
    return float(quantity)


def _flows(rows: list[tuple[int, int, int, float]]) -> Flows:
    origin, destination, product, quantity = np.array(rows, dtype=float).reshape(-1, 4).T
    return Flows(origin.astype(np.int64), destination.astype(np.int64), product.astype(np.int64), quantity)
