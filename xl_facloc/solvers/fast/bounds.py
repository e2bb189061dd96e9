"""The Lagrangian bound of a part of the search, as Python sees it."""

import math

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.instance import CLOSED, Instance, States
from xl_facloc.solvers.fast.kernels.ascent import Pace, Point, ascend
from xl_facloc.solvers.fast.kernels.relaxation import Work
from xl_facloc.solvers.fast.kernels.selection import Desk


class Ascent:
    """Multipliers on their way up, for one set of decisions. Costs leave out the instance's constant."""

    def __init__(self, state: States, prices: Floats, step: float = 1.0) -> None:
        self.state, self.prices, self.step = state, prices.copy(), step
        self.bound, self.stalled, self.turn = -math.inf, 0, 0
        self.opening, self.flipped = np.zeros(len(state)), np.full(len(state), -math.inf)
        self.chosen = np.zeros(len(state), dtype=bool)
        self.point = Point(
            state, prices.copy(), np.zeros(len(prices)), self.opening, self.prices, self.chosen, self.flipped
        )


class Lagrangian:
    def __init__(self, instance: Instance) -> None:
        self._work, self._desk = Work.of(instance.arrays), Desk.of(len(instance.state))
        self._pace = Pace(0.1, 10, 1.1) if instance.has_plants else Pace(0.3, 5, 1.0)
        self.effort = 0
        """Lanes visited so far. Budgets count these, not seconds, so that a search always goes the same way."""

    def climb(
        self, instance: Instance, ascent: Ascent, rounds: int, cutoff: float, target: float, clock: Clock
    ) -> None:
        """Takes steps that aim at `target`, and stops early at `cutoff`."""
        until = ascent.turn + rounds
        while ascent.turn < until:
            clock.check()
            ascent.bound, ascent.step, ascent.stalled, ascent.turn, visited = ascend(
                instance.arrays, self._work, self._desk, ascent.point, self._pace, float(cutoff), float(target),
                ascent.bound, ascent.step, ascent.stalled, ascent.turn, until,
            )  # fmt: skip
            self.effort += visited


def full_prices(instance: Instance, share: float) -> Floats:
    """What each lot would cost if every place were full and passed on this share of its fixed cost."""
    arrays, sites = instance.arrays, instance.sites
    with np.errstate(divide="ignore", invalid="ignore"):
        rent = np.where((arrays.room > 0) & (instance.state != CLOSED), share * arrays.fixed / arrays.room, np.inf)
    cost, plants = arrays.cost + rent[:sites, None] * arrays.size, len(rent) - sites
    if plants:
        cost += (arrays.detour + rent[sites:, None] * arrays.usage).min(axis=1)[:, arrays.product] * arrays.quantity
    return np.nan_to_num(np.concatenate([cost.min(axis=0), rent[sites:], np.zeros(sites * plants)]), posinf=0)
