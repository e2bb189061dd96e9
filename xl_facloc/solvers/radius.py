"""The least that a plan's greatest distance can be: the centre problem, by bisection over the lanes' distances."""

from collections.abc import Sequence

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.model.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.mip import Mip
from xl_facloc.solvers.programme import Constraint, total


def radii(network: Network, least: float = 0) -> Floats:
    """The values that the greatest distance can take, rising; or `least` in place of all those up to it."""
    assert network.distance is not None
    distance = np.where(network.usable, network.distance[:, :, None], np.inf)
    floor = max(float(distance.min(axis=1)[network.demand > 0].max(initial=0)), least)
    return np.unique(np.append(distance[np.isfinite(distance) & (distance > floor)], floor))


def within_radius(mip: Mip, radius: float) -> Constraint:
    assert mip.network.distance is not None
    return total(mip.model.shares(mip.network.distance > radius)) <= 0


def least_radius(
    mip: Mip, clock: Clock, plan: Evaluation, also: Sequence[Constraint] = (), enough: float = 0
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
