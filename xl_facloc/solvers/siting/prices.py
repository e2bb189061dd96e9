"""A price on each lot instead of the need to serve it, and what a site gains at those prices."""

from dataclasses import dataclass

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.solvers.siting.relaxed import Relaxed


@dataclass(frozen=True, eq=False)
class Prices:
    lots: Floats
    uncovered: float = 0.0
    """Of each unit that is served from beyond the service distance."""

    def of_lots(self, lots: Ints) -> "Prices":
        return Prices(self.lots[lots], self.uncovered)

    def costs(self, table: Floats) -> Floats:
        return np.asarray(table[0] + self.uncovered * table[1] if len(table) > 1 else table[0])

    def paid(self, relaxed: Relaxed) -> float:
        """The bound, before the values of the sites."""
        return relaxed.constant + float(self.lots.sum()) - self.uncovered * (relaxed.allowance or 0)

    def gains(self, table: Floats, size: Floats, room: Floats | float) -> Floats:
        """Of each site, as a negative figure."""
        excess = self.costs(table) - self.lots
        refund = tolled(excess, size, room)
        return np.asarray(np.minimum(excess, 0, out=excess).sum(axis=1) - refund)

    def served(self, table: Floats, size: Floats, room: Floats) -> Floats:
        """The share of each lot that each site takes, to gain the most."""
        excess = self.costs(table) - self.lots
        shares = (excess < 0).astype(float)
        for site in np.flatnonzero(shares @ size > room).tolist():
            lots = np.flatnonzero(shares[site] * size)
            lots = lots[np.argsort(excess[site, lots] / size[lots])]
            shares[site, lots] = np.clip((room[site] - size[lots].cumsum()) / size[lots] + 1, 0, 1)
        return shares


def tolled(excess: Floats, size: Floats, room: Floats | float) -> Floats:
    """Adds to the excess of each lot's cost over its price a toll on the room that it takes, which just keeps each site
    within its capacity. Gives the toll on all that capacity. Any toll would leave a bound valid."""
    refund, rooms = np.zeros(len(excess)), np.broadcast_to(room, len(excess))
    if np.isinf(room).all():
        return refund
    full = np.flatnonzero((excess < 0) @ size > rooms)
    lots = np.flatnonzero((excess[full] < 0).any(axis=0) & (size > 0))
    if len(full):
        rates = excess[np.ix_(full, lots)] / size[lots]
        order, rows = rates.argsort(axis=1), np.arange(len(full))
        last = (size[lots][order].cumsum(axis=1) > rooms[full, None]).argmax(axis=1)
        toll = np.maximum(-rates[rows, order[rows, last]], 0)
        excess[full] += toll[:, None] * size
        refund[full] = toll * rooms[full]
    return refund
