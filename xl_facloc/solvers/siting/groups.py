"""Thousands of customers as fewer groups of neighbours, for the search. No plan is priced or bounded on groups."""

import heapq
from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Floats, Ints, totals
from xl_facloc.model.business import LaneLimits
from xl_facloc.model.freight.lanes import Lanes
from xl_facloc.model.freight.stores import Matrix, Store
from xl_facloc.model.network import Network
from xl_facloc.model.new_sites import longest_delivery
from xl_facloc.solvers.siting.surface import Surface


def grouped(network: Network, surface: Surface, most: int) -> tuple[Network, Ints]:
    """The network of the groups, and each customer's group: -1 for one with no demand."""
    assert network.customer_points is not None
    assert network.greenfield is not None
    weight = network.demand.sum(axis=1)
    served = np.flatnonzero(weight > 0)
    if len(served) <= most:
        return network, np.arange(len(weight))
    points, weight, demand = surface.vectors(network.customer_points[served]), weight[served], network.demand[served]
    field, longest = network.greenfield, longest_delivery(network)
    # A maximum distance cares for the smallest customer as much as for the largest.
    owner = _split(points, weight + (weight.mean() if longest < np.inf else 0), _classes(network)[served], most)
    count = int(owner.max()) + 1

    def mean(values: Floats) -> Floats:
        """Of each column, weighed by demand."""
        sums = [totals(owner, column * weight, count) for column in values.T]
        return np.column_stack(sums) / totals(owner, weight, count)[:, None]

    def means(store: Store) -> Store:
        columns = [mean(store.block(served, np.array([j]))[:, 0]) for j in range(store.shape[1])]
        return Matrix(np.stack(columns, axis=1))

    def mean_terms(terms: Floats) -> Floats:
        return terms if terms.shape[1] == 1 else np.stack([mean(each[served]) for each in terms])

    centres, rules = surface.onto(mean(points)), replace(network.rules, single_sourcing=False)
    outbound, lanes, shortage = field.outbound.changed(mean_terms), network.lanes, network.shortage
    if longest < np.inf and network.required.any():
        np.maximum.at(radius := np.zeros(count), owner, np.linalg.norm(points - centres[owner], axis=1))
        shorter = max(longest - float(np.median(radius)) * surface.scale * field.road_factor, longest / 2)
        outbound = (
            replace(outbound, range=np.minimum(outbound.range, shorter)) if outbound.reach == longest else outbound
        )
        rules = replace(rules, max_distance=shorter) if rules.max_distance == longest else rules
    everyone = np.full(len(network.customers), -1)
    everyone[served] = owner
    groups = replace(
        network,
        customers=tuple(f"group {k + 1}" for k in range(count)),
        demand=np.column_stack([totals(owner, column, count) for column in demand.T]),
        lanes=Lanes(
            means(lanes.cost),
            lanes.distance and means(lanes.distance),
            emissions=lanes.emissions and lanes.emissions.changed(means),
        ),
        rules=rules,
        customer_points=surface.coordinates(centres),
        greenfield=replace(field, outbound=outbound),
        shortage=shortage and replace(shortage, cost=mean(shortage.cost[served]), price=mean(shortage.price[served])),
        limits=network.limits and _to_groups(network.limits, everyone),
    )
    return groups, everyone


def _classes(network: Network) -> Ints:
    """No group mixes demand that must be met with demand that need not. A customer with a lane limit is on its own."""
    classes = np.zeros(len(network.customers), dtype=np.int64)
    if network.shortage is not None:
        classes += np.unique(np.isinf(network.shortage.cost), axis=0, return_inverse=True)[1].ravel()
    if network.limits is not None:
        limited = network.limits.destination[~network.limits.inbound]
        classes[limited] = -1 - limited
    return classes


def _to_groups(limits: LaneLimits, group: Ints) -> LaneLimits:
    """A limit on a customer with no demand, and so no group, keeps its position but limits nothing."""
    destination = limits.destination.copy()
    destination[~limits.inbound] = group[destination[~limits.inbound]]
    return replace(limits, destination=np.maximum(destination, 0), most=np.where(destination < 0, np.inf, limits.most))


def _split(points: Floats, weight: Floats, classes: Ints, most: int) -> Ints:
    """Halves, again and again, the group whose weight lies furthest from its centre."""

    def entry(members: Ints) -> tuple[float, int, Ints, Ints]:
        own, share = points[members], weight[members]
        offsets = own - share @ own / share.sum()
        variance = share @ offsets**2 / share.sum()
        is_low = offsets[:, variance.argmax()] < 0
        error = share.sum() * np.sqrt(variance.sum()) if 0 < is_low.sum() < len(members) else 0.0
        return -error, int(members[0]), members[is_low], members[~is_low]

    order = np.argsort(classes, kind="stable")
    heap = sorted(map(entry, np.split(order, np.flatnonzero(np.diff(classes[order])) + 1)))
    most += len(heap) - 1
    while len(heap) < most and heap[0][0] < 0:
        for half in heapq.heappop(heap)[2:]:
            heapq.heappush(heap, entry(half))
    owner = np.empty(len(points), dtype=np.int64)
    for number, (_, _, low, high) in enumerate(heap):
        owner[low] = owner[high] = number
    return owner
