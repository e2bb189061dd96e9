"""Against whom a unit is scored, and on what terms."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.dea.scores import Score, all_peers
from xl_facloc.model.dea.units import Units


@dataclass(frozen=True, eq=False)
class Contest:
    """Its data are signed, so that less is better in every column."""

    units: Units
    rivals: Ints
    """Their rows, rising."""
    optimistic: bool = True
    apart: bool = False
    """The unit is not among its own rivals, so it may lie beyond their frontier."""
    beyond: bool = False
    """For the slacks-based score of a unit apart: how far it is beyond the frontier, and not how far behind."""
    floors: Floats | None = None
    """Further trade-offs of each row's own: rows by trade-offs by columns."""

    def own(self, rows: Ints) -> Floats:
        return self.units.view(self.optimistic)[0][rows] * self.units.columns.sign

    def as_rivals(self, rows: Ints) -> Floats:
        return self.units.view(self.optimistic)[1][rows] * self.units.columns.sign

    def places(self, rows: Ints) -> Ints:
        """Where each row stands among the rivals, or −1."""
        at = np.minimum(np.searchsorted(self.rivals, rows), len(self.rivals) - 1)
        return np.where(self.rivals[at] == rows, at, -1)

    def trade_offs(self, rows: Ints) -> Floats:
        """Rows by trade-offs by columns."""
        shared = np.broadcast_to(self.units.trade_offs, (len(rows), *self.units.trade_offs.shape))
        return shared if self.floors is None else np.concatenate([shared, self.floors[rows]], axis=1)

    def claimed(self, rows: Ints, scores: Sequence[Score]) -> Floats:
        sign = self.units.columns.sign
        return sign * self.units.claimed(sign * self.own(rows), np.array([[each.value] for each in scores]))

    def mixes(self, rows: Ints, scores: Sequence[Score]) -> tuple[Floats, Floats]:
        """What each score's peers and trade-offs add up to; and a scale for its rounding, in which no peers cancel."""
        owner, peers, shares = all_peers(scores)
        terms = shares[:, None] * np.where((peers == rows[owner])[:, None], self.own(peers), self.as_rivals(peers))
        traded = np.array([each.trades for each in scores])[:, :, None] * self.trade_offs(rows)
        mix = traded.sum(axis=1)
        gross = np.abs(mix)
        np.add.at(mix, owner, terms)
        np.add.at(gross, owner, np.abs(terms))
        return mix, gross

    def slack_worths(self, rows: Ints) -> tuple[Floats, Floats]:
        """What a unit of slack in each column counts in the two means of the slacks-based score: the inputs' and the
        outputs'. A figure of 0 has no shares, and its term is left out."""
        columns, size = self.units.columns, np.abs(self.own(rows))
        share = np.divide(columns.moves, size, out=np.zeros_like(size), where=size > 0)
        inputs, outputs = (
            side / max((side & columns.moves).sum(), 1) for side in (columns.is_input, ~columns.is_input)
        )
        return share * inputs, share * outputs
