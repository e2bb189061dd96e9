"""The least that a plan's greatest distance can be: the centre problem, by bisection over the lanes' distances."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.mip.programme import Constraint, Expression, total, weighted

if TYPE_CHECKING:
    from xl_facloc.solvers.mip.solver import Mip


def reach(network: Network) -> Floats:
    """How far each customer must go to find every product that it must get."""
    needed = np.zeros(len(network.customers))
    for block in network.blocks():
        nearest = np.where(block.usable, block.distance[:, :, None], np.inf).min(axis=1)
        needed[block.customers] = np.where(network.required[block.customers] > 0, nearest, 0).max(axis=1)
    return needed


def radii(network: Network, least: float = 0) -> Floats:
    """The values that the greatest distance can take, rising; or `least` in place of all those up to it."""
    customer, source, _ = network.usable_lanes
    distance = network.lanes.distance_of(customer, source)
    floor = max(float(reach(network).max(initial=0)), least)
    return np.unique(np.append(distance[np.isfinite(distance) & (distance > floor)], floor))


def within_radius(mip: "Mip", radius: float) -> Constraint:
    return total(share for share, _ in mip.model.shares_beyond(radius)) <= 0


def radius_of(mip: "Mip", least: float) -> Expression:
    """At least the greatest distance, or `least`. A whole variable for each radius says that a lane so long is used."""
    model, options = mip.model, radii(mip.network, least)
    reached = [model.programme.variable(f"reaches {radius:g}", 1, integer=True) for radius in options[1:]]
    for nearer, further in pairwise(reached):
        model.programme.require(further <= nearer, "radii in order")
    for share, length in model.shares_beyond(options[0]):
        model.programme.require(share <= reached[int(np.searchsorted(options, length)) - 1], "radius")
    return weighted(np.diff(options), reached) + float(options[0])


def least_radius(
    mip: "Mip", clock: Clock, plan: Evaluation, also: Sequence[Constraint] = (), enough: float = 0
) -> tuple[Evaluation, float]:
    """Improves on a plan. Gives the best, and a bound on the greatest distance or else `enough`, if that is more."""
    options = radii(mip.network, enough)
    low, high = 0, int(np.searchsorted(options, plan.greatest_distance))
    while low < high:
        middle = (low + high) // 2
        found, bound = mip.minimise(total([]), None, clock, [*also, within_radius(mip, options[middle])])
        if found is not None:
            plan, high = found, min(middle, int(np.searchsorted(options, found.greatest_distance)))
        elif bound == np.inf:
            low = middle + 1
        else:
            break
    return plan, float(options[min(low, len(options) - 1)])
