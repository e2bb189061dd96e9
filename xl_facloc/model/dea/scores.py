"""What is found about the units."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.dea.units import Units

CrossAim = Literal["aggressive", "benevolent"]
Returns = Literal["increasing", "constant", "decreasing"]

LEAST_SHARE = 0.1
"""A measure counts as ignored with less than this part of an equal share of its side's weight."""
_NOISE = 1e-7


@dataclass(frozen=True, eq=False)
class Score:
    """A unit's score with both halves of its proof, in the data's own units."""

    value: float
    peers: Ints
    shares: Floats
    trades: Floats
    """A mix of the peers, and so much of each trade-off, that does as well as the score claims."""
    weights: Floats
    """Weights on the columns under which no mix does better."""

    def target_and_slack(self, units: Units, unit: int) -> tuple[Floats, Floats]:
        """Of an optimistic score, by column: what the unit should reach, and how much of the way there is beyond
        `Units.claimed`. What is fixed stays as it is."""
        columns, mine = units.columns, units.columns.favourable[unit]
        peers = np.where((self.peers == unit)[:, None], mine, columns.unfavourable[self.peers])
        target = self.shares @ peers + self.trades @ units.trade_offs * columns.sign
        claimed = units.claimed(mine, self.value)
        target = np.where(claimed >= 0, np.maximum(target, 0), target) if self.trades.any() else target
        slack = np.abs(claimed - target)
        size = np.maximum(np.abs(claimed), self.shares @ np.abs(peers))
        is_none = columns.fixed | (slack <= _NOISE * size)
        return np.where(is_none, claimed, target), np.where(is_none, 0, slack)


def all_peers(scores: Sequence[Score]) -> tuple[Ints, Ints, Floats]:
    """The peers of these scores in one list: whose each is, its row, and its share."""
    owner = np.repeat(np.arange(len(scores)), [len(each.peers) for each in scores])
    return owner, np.concatenate([each.peers for each in scores]), np.concatenate([each.shares for each in scores])


@dataclass(frozen=True)
class Scores:
    """A score for each row, or None where time ran out."""

    optimistic: tuple[Score | None, ...]
    pessimistic: tuple[Score | None, ...]


@dataclass(frozen=True)
class Scale:
    efficiency: float
    """The merit under constant returns, over that under variable returns."""
    returns: Returns
    """A unit with increasing returns is too small, and one with decreasing returns too large."""


@dataclass(frozen=True)
class Change:
    """A unit's Malmquist index from one period to the next. Above 1 is progress."""

    before: int
    after: int
    """Its two rows."""
    catch_up: float | None
    shift: float | None
    """None where it has no value, as where no mix of one period's units can match the unit of the other."""

    @property
    def index(self) -> float | None:
        return None if self.catch_up is None or self.shift is None else self.catch_up * self.shift


@dataclass(frozen=True)
class Ignoring:
    """A unit is on the frontier only under weights that ignore these measures."""

    measures: tuple[int, ...]
    score: float | None
    """Its score where every measure has its `LEAST_SHARE`, if that is proven and is worse."""


@dataclass(frozen=True)
class Insights:
    """What is worked out from the scores. Each tuple but `changes` has an entry for each row, or is empty if it was
    not asked for. An entry is None where it has no value or is not proven."""

    super_scores: tuple[float | None, ...] = ()
    """Infinite where no mix of the others can match the unit."""
    scales: tuple[Scale | None, ...] = ()
    cross_scores: tuple[float | None, ...] = ()
    """The mean of the unit's ratios under each unit's weights, its own included. At most 1, and more is better."""
    changes: tuple[Change, ...] = ()
    ignoring: Mapping[int, Ignoring] = field(default_factory=dict)
    """By row."""
    is_complete: bool = True
    """False if some figure is None for want of time or of precision, and not because it has no value."""
