"""The Lagrangian bound of a part of the search, as Python sees it."""

import math

import numpy as np
from numpy.typing import NDArray

from xl_facloc.model.arrays import Floats
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.arrays import CLOSED, FREE, OPEN, Decisions
from xl_facloc.solvers.fast.flows import Guess
from xl_facloc.solvers.fast.instance import SHUT, Choice, Instance
from xl_facloc.solvers.fast.kernels.ascent import Goalposts, Pace, Point, ascend
from xl_facloc.solvers.fast.kernels.work import Work, multipliers

PATIENT = Pace(blend=0.1, lead=0.2, patience=10, shrink=0.6, growth=1.1, astray=2.0, side_share=0.2)
"""For a long ascent from a guess."""
BRISK = PATIENT._replace(blend=0.15, patience=4, shrink=0.7, growth=1.15)
"""For a short one from good prices."""
_CALL = 10_000
"""The effort of a call from Python."""


class Ascent:
    """Multipliers on their way up, for one set of decisions. Costs leave out the instance's constant."""

    def __init__(
        self, instance: Instance, decisions: Decisions, prices: NDArray[np.floating], step: float, pace: Pace = BRISK
    ) -> None:
        places, options, sides = len(decisions.state), len(decisions.allowed), instance.arrays.sides
        self.decisions, self.prices, self.step = decisions, prices.astype(np.float64), step
        self.pace, self.bound, self.stalled, self.turn = pace, -math.inf, 0, 0
        self.floor, self._first = math.inf, instance.arrays.options.first[:-1]
        """`bound` is for the decisions as they are now. `floor` is for all that `narrow` has taken from them."""
        self._quotas = len(instance.quotas)
        self.point = Point(
            self.prices.copy(),
            np.zeros(len(prices)),
            (0.05 * sides.size) ** 2,
            np.zeros(places),
            np.zeros(options),
            self.prices,
            np.zeros(places, dtype=bool),
            np.zeros(places, dtype=np.int64),
            np.full(places, -math.inf),
            np.full(options, -math.inf),
            np.zeros((instance.sites, 2)),
            np.zeros((instance.arrays.lots.mix.shape[1], instance.sites)),
        )

    @property
    def choice(self) -> Choice:
        return np.where(self.point.chosen, self.point.option, SHUT)

    def narrow(self, cutoff: float) -> None:
        """Settles whatever could not be otherwise below the cutoff."""
        (state, allowed, _), point = self.decisions, self.point
        useless = allowed & (point.if_used >= cutoff)
        needed = (state == FREE) & point.chosen & (point.flipped >= cutoff)
        if useless.any() or needed.any():
            self.floor = float(np.append(point.if_used[useless], point.flipped[needed]).min(initial=self.floor))
            allowed[useless], state[needed] = False, OPEN
            state[~np.logical_or.reduceat(allowed, self._first)] = CLOSED

    @property
    def guess(self) -> Guess:
        first = len(self.prices) - len(self.point.swing)
        quotas, sides = self.prices[first - self._quotas : first], self.prices[first:]
        return Guess(self.point.rent, self.point.supply, quotas, sides)


class Lagrangian:
    """One thread's use of the compiled code."""

    def __init__(self, instance: Instance, work: Work, clock: Clock) -> None:
        self._instance, self._work, self._clock = instance, work, clock
        self.effort = 0
        """Lanes visited so far. Budgets count these, not seconds, so that a search always goes the same way."""

    def climb(self, ascent: Ascent, rounds: int, cutoff: float, target: float) -> None:
        """Takes steps that aim at `target`, and stops early at `cutoff`."""
        instance, until = self._instance, ascent.turn + rounds
        reach = 0.3 * abs(target) if target < instance.dearest else 0
        posts = Goalposts(float(cutoff), float(target), reach + 0.01 * instance.typical)
        while ascent.turn < until:
            self._clock.check()
            ascent.bound, ascent.step, ascent.stalled, ascent.turn, visited = ascend(
                instance.arrays, self._work, ascent.decisions, ascent.point, ascent.pace, posts, ascent.bound,
                ascent.step, ascent.stalled, ascent.turn, until,
            )  # fmt: skip
            self.effort += visited + _CALL


def full_prices(instance: Instance, share: float) -> Floats:
    """What each lot would cost if every place were full and passed on this share of its fixed cost."""
    arrays, sites, prices = instance.arrays, instance.sites, np.zeros(multipliers(instance.arrays))
    options, by_lot, lots, plants = arrays.options, arrays.by_lot, arrays.lots, arrays.supply.detour.shape[1]
    with np.errstate(divide="ignore", invalid="ignore"):
        rent = np.where((options.room > 0) & instance.decisions.allowed, share * options.fixed / options.room, np.inf)
    rent = np.minimum.reduceat(rent + options.unit, options.first[:-1])
    rent[instance.decisions.state == CLOSED] = np.inf
    per_room = np.append(rent[:sites], 0)
    if plants:
        supply = (arrays.supply.detour.min(axis=3) + rent[sites:, None] * arrays.supply.usage).min(axis=1)
        per_room[:sites] += (supply / instance.network.space).min(axis=1)
    cost = by_lot.cost + per_room[by_lot.site] * np.repeat(lots.size, np.diff(by_lot.first))
    prices[: len(lots.size) + plants] = np.append(np.minimum.reduceat(cost, by_lot.first[:-1]), rent[sites:])
    return np.nan_to_num(prices, posinf=0)
