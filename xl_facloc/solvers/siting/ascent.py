"""Finding prices that make a high bound for one number of sites, against a pool of points that grows."""

import math

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.siting.prices import Prices
from xl_facloc.solvers.siting.relaxed import Placement, Relaxed

_STEPS, _PATIENCE = 100, 8
"""In one climb; and those that may fail in a row before the pace slackens."""
_SLACKENING = 0.7
_MEMORY = 0.8
"""The share of the last direction in the next."""
_TURN = 10
"""How much faster the price of being uncovered moves than that of a lot."""
_SOFTNESS = 0.1
"""Sites within about this share of the gap of being among the best have a say in the direction of a step."""
_LEAST_PACE = 0.1
"""At the start of a climb. Where no bound can come near the target, the pace would else die away."""
_FIRST_POOL = 200


class Ascent:
    """Steps of Polyak's length, along the gradient of a smoothed bound."""

    def __init__(self, relaxed: Relaxed, count: int, like: Placement, target: float, pool: Floats) -> None:
        """`like` is a good placement of about so many sources, and no bound above `target` is needed."""
        self.relaxed, self._free, self._target = relaxed, count - int(relaxed.forced.sum()), target
        table, is_kept = relaxed.table_of(like), relaxed.keeps_the_rules(like)
        is_short = relaxed.allowance is not None and table[1].min(axis=0).sum() > relaxed.allowance
        uncovered = relaxed.shortfall_cost if is_short else 0.0
        cheapest = Prices(np.zeros(0), uncovered).costs(table).min(axis=0)
        # One site alone is solved at once by prices that are above every cost, or are that of going short.
        if count == 1 + np.isfinite(relaxed.unmet).any() and is_kept and not relaxed.has_steps:
            cheapest = np.minimum(cheapest + relaxed.hauls.dearest(math.pi), relaxed.unmet)
        self.prices = Prices(cheapest, uncovered)
        self._weight = relaxed.quantity if is_kept or is_short else np.ones(len(cheapest))
        self._pool, self._pace, self._copies = relaxed.points[:0], 1.0, 1
        if relaxed.has_steps and relaxed.ground.is_open:
            self._copies = self._free
        self.extend(np.vstack([like.points, pool, relaxed.points[:: len(relaxed.points) // _FIRST_POOL + 1]]))

    def extend(self, points: Floats) -> None:
        relaxed, ground = self.relaxed, self.relaxed.ground
        points = points if ground.is_open else ground.places[ground.surface.nearest(points, ground.places)]
        self._pool = np.unique(np.vstack([self._pool, points]), axis=0)
        self._table = np.concatenate([relaxed.listed_table, relaxed.table(self._pool, 0)], axis=1)
        self._pace = float(np.clip(2 * self._pace, _LEAST_PACE, 1))

    def favourites(self, count: int) -> Floats:
        """The points of the pool that gain the most, but not many that serve the same lots. Best first."""
        relaxed, table = self.relaxed, self._table[:, len(self.relaxed.forced) :]
        order = np.argsort(self.prices.gains(table, relaxed.size, relaxed.room), kind="stable")
        serves = self.prices.costs(table[:, order]) <= self.prices.lots
        rank = np.where(serves, serves.cumsum(axis=0), len(order)).min(axis=1)  # among those that serve some one lot
        return self._pool[order[np.argsort(rank, kind="stable")[:count]]]

    def climb(self, clock: Clock) -> float:
        """Gives the bound that the prices would make if the pool were the whole ground."""
        relaxed, prices, pool, best, stalled = self.relaxed, self.prices, len(self._pool), -math.inf, 0
        fixed = np.append(relaxed.listed_fixed, np.full(pool, relaxed.fixed_cost))
        room = np.append(relaxed.listed_room, np.full(pool, relaxed.room))
        forced = np.append(relaxed.forced, np.zeros(pool, dtype=bool))
        copies = np.append(np.ones(len(relaxed.forced)), np.full(pool, self._copies))
        # Sites may share a point on open ground, but prices are found sooner if at first they may not.
        self._copies = min(self._free, 2 * self._copies) if relaxed.ground.is_open else 1
        whole, heading, turning = float(relaxed.quantity.sum()), np.zeros(len(prices.lots)), 0.0
        for _ in range(_STEPS):
            values = fixed + prices.gains(self._table, relaxed.size, room)
            order: Ints = np.flatnonzero(~forced)[np.argsort(values[~forced], kind="stable")]
            taken = np.diff(np.minimum(copies[order].cumsum(), self._free), prepend=0)
            value = prices.paid(relaxed) + float(values[forced].sum() + values[order] @ taken)
            stalled = 0 if value > best else stalled + 1
            if value > best:
                best, self.prices = value, prices
            elif stalled % _PATIENCE == 0:
                self._pace *= _SLACKENING
            if best >= self._target - 1e-6 * abs(self._target) or clock.expired:
                break
            opened = forced.astype(float)
            opened[order] = self._softly(values[order], copies[order], (self._target - best) * math.sqrt(self._pace))
            rows = np.flatnonzero(opened > 1e-3)
            serves = prices.served(self._table[:, rows], relaxed.size, room[rows])
            heading = _MEMORY * heading + (1 - _MEMORY) * (1 - opened[rows] @ serves)
            if relaxed.allowance is not None:
                over = float(opened[rows] @ (self._table[1, rows] * serves).sum(axis=1)) - relaxed.allowance
                turning = _MEMORY * turning + (1 - _MEMORY) * (over if over > 0 or prices.uncovered else 0) / whole
            norm = float(self._weight @ heading**2) + _TURN * whole * turning**2
            step = self._pace * (self._target - best) / max(norm, 1e-3 * float(self._weight.sum()))
            uncovered = float(np.clip(prices.uncovered + step * _TURN * turning, 0, relaxed.shortfall_cost))
            prices = Prices(prices.lots + step * self._weight * heading, uncovered)
        return best

    def _softly(self, values: Floats, copies: Floats, gap: float) -> Floats:
        """How far each site is opened, given their rising values: the best in full, and close ones in part."""
        if not self._free:
            return np.zeros(len(values))
        width = _SOFTNESS * gap / self._free

        def opened(threshold: float) -> Floats:
            return np.asarray(copies * (1 + np.tanh((threshold - values) / (2 * width))) / 2)

        low, high = values[0] - 20 * width, values[min(self._free, len(values)) - 1] + 20 * width
        for _ in range(12):
            middle = (low + high) / 2
            low, high = (middle, high) if opened(middle).sum() < self._free else (low, middle)
        shares = opened(high)
        return np.asarray(shares * self._free / max(shares.sum(), 1e-300))
