"""A contest as the programme, and its solutions as scores.

With outputs negated, so that less is better in every row, a mix is m = Σ λⱼ·aⱼ + Σ πₖ·tₖ, where the t are the
trade-offs that stand for limits on the weights. Variable returns add Σ λⱼ = 1. For the unit with the data a:

    radial        the least θ, or the greatest, with m ≤ θ·a in the rows that move and m ≤ a in the others
    directional   the greatest β with m ≤ a − β·|a| in the rows that move and m ≤ a in the others
    slacks        the least (1 − the inputs' mean σ) / (1 + the outputs' mean σ) with m ≤ a − σ·|a|

The last is made linear by multiplying all through by τ, 1 over its denominator. The duals are the weights.
"""

from itertools import pairwise, product

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.dea.contest import Contest
from xl_facloc.model.dea.scores import Score
from xl_facloc.solvers.dea.programme import TOLERANCE, Batch, Programme, Solutions

_DUST = 1e-11
"""An amount that is only rounding, where the data are of the order of 1."""
_ON_THE_FRONTIER = 1e-9


def typical_scale(contest: Contest) -> Floats:
    largest = np.maximum(np.abs(contest.own(contest.rivals)), np.abs(contest.as_rivals(contest.rivals))).max(axis=0)
    return np.where(largest > 0, largest, 1)


def normalised(rows: Floats) -> Floats:
    """Each with a largest entry of 1, unless it is all 0."""
    largest = np.abs(rows).max(axis=1, keepdims=True)
    return np.asarray(rows / np.where(largest > 0, largest, 1))


def prices(duals: Floats) -> Floats:
    return np.where(-duals > _DUST / 10, -duals, 0)


def _within_limits(weights: Floats, trade_offs: Floats) -> Floats:
    """A limit between columns of very different sizes, such as staff and turnover, asks one of them for a scaled weight
    that is below any tolerance. So each limit that is missed is met by moving the weight that has least far to go."""
    lines, trades = np.arange(len(weights)), range(trade_offs.shape[1])
    for _, k in product(trades, trades):  # meeting one may upset another
        trade, column = trade_offs[:, k], np.abs(trade_offs[:, k]).argmax(axis=1)
        terms = trade * weights
        is_missed = terms.sum(axis=1) < -TOLERANCE * np.abs(terms).sum(axis=1)
        terms[lines, column] = 0
        weights[lines, column] = np.where(is_missed, -terms.sum(axis=1) / trade[lines, column], weights[lines, column])
    return weights


class Envelope:
    """Each column of the data is divided by its `scale`, so that its units cannot matter.

    The rows are those columns, then Σ λ under variable returns, then the denominator under slacks. The head is the
    columns that make the score, then the unit itself, then the trade-offs.
    """

    def __init__(self, contest: Contest, scale: Floats, with_slacks: bool, tolerance: float) -> None:
        self.contest, self.units, self.scale = contest, contest.units, scale
        self.height = len(scale) + self.units.variable_returns + (self.units.kind == "slacks")
        self.sizes = self._sizes(contest.rivals)
        rivals = self._as_columns(contest.as_rivals(contest.rivals) / scale / self.sizes[:, None], is_unit=True)
        worth = self._as_columns(np.where(self.units.columns.fixed, 0.0, 1.0)) if with_slacks else None
        self.programme = Programme(
            rivals, np.arange(self.height) >= len(scale), worth, tolerance, len(self.units.trade_offs)
        )

    def _sizes(self, rows: Ints) -> Floats:
        """With constant returns a unit's size is immaterial, and all are brought to the same."""
        if self.units.variable_returns:
            return np.ones(len(rows))
        data = np.maximum(np.abs(self.contest.own(rows)), np.abs(self.contest.as_rivals(rows)))
        return np.asarray((data / self.scale).max(axis=1))

    def _as_columns(self, data: Floats, is_unit: bool = False) -> Floats:
        columns = np.zeros((*data.shape[:-1], self.height))
        columns[..., : len(self.scale)] = data
        if is_unit and self.units.variable_returns:
            columns[..., len(self.scale)] = 1
        return columns

    def _trade_offs(self, rows: Ints) -> tuple[Floats, Floats]:
        """Scaled to a largest entry of 1; and what each was divided by."""
        scaled = self.contest.trade_offs(rows) / self.scale
        largest = np.abs(scaled).max(axis=2)
        return scaled / largest[:, :, None], largest

    def batch(self, rows: Ints) -> Batch:
        own = self._as_columns(self.contest.own(rows) / self.scale / self._sizes(rows)[:, None], is_unit=True)
        form = {"radial": self._radial, "directional": self._directional, "slacks": self._slacks}[self.units.kind]
        scoring, cost, rhs = form(own, own * self._as_columns(self.units.columns.moves.astype(float)))
        itself = own[:, None] * (not self.contest.apart)
        head = np.concatenate([scoring, itself, self._as_columns(self._trade_offs(rows)[0])], axis=1)
        costs = np.zeros(head.shape[:2])
        costs[:, : scoring.shape[1]] = cost
        return Batch(head, costs, rhs, self.contest.places(rows))

    def _radial(self, own: Floats, moving: Floats) -> tuple[Floats, Floats, Floats]:
        return -moving[:, None], np.array([-1.0 if self.units.output_oriented else 1.0]), own - moving

    def _directional(self, own: Floats, moving: Floats) -> tuple[Floats, Floats, Floats]:
        """Only a unit apart can need a step backwards."""
        ways = np.array([1.0, -1.0] if self.contest.apart else [1.0])
        return np.abs(moving)[:, None] * ways[:, None], -ways, own

    def _slacks(self, own: Floats, moving: Floats) -> tuple[Floats, Floats, Floats]:
        """The columns are τ, and τ·σ for each measure that moves. Beyond the frontier σ counts the other way."""
        columns, way = self.units.columns, -1 if self.contest.beyond else 1
        moved, last = np.flatnonzero(columns.moves), np.eye(self.height)[-1]
        is_input = columns.is_input[moved]
        part = way * (moving[:, moved] != 0) / np.where(is_input, is_input.sum(), (~is_input).sum())
        shares = way * np.abs(moving)[:, None] * np.eye(self.height)[moved] + (part * ~is_input)[:, :, None] * last
        cost = np.column_stack([np.ones(len(own)), -part * is_input])
        return np.concatenate([(last - own)[:, None], shares], axis=1), cost, np.tile(last, (len(own), 1))

    def weights(self, rows: Ints, found: Solutions) -> Floats:
        scaled = _within_limits(prices(found.duals[:, : len(self.scale)]), self._trade_offs(rows)[0])
        return np.asarray(scaled / self.scale / self._sizes(rows)[:, None])

    def scores(self, rows: Ints, batch: Batch, found: Solutions) -> list[Score]:
        """Nothing is proven of them yet."""
        units, largest = self.units, self._trade_offs(rows)[1]
        values = (batch.cost * found.head).sum(axis=1) * (1 if units.more_is_better else -1) + 0.0
        values = np.where(np.abs(values - units.best) < _ON_THE_FRONTIER, units.best, values)
        values = values if units.kind == "directional" else np.maximum(values, 0)
        own = found.head.shape[1] - largest.shape[1] - 1
        tau = np.maximum(found.head[:, :1], _DUST) if units.kind == "slacks" else 1
        head, amounts = (np.where(each > _DUST, each, 0) / tau for each in (found.head, found.amounts))
        sizes = self._sizes(rows)[:, None]
        peers = np.column_stack([rows, self.contest.rivals[found.rivals]])
        shares = np.column_stack([head[:, own], amounts * sizes / self.sizes[found.rivals]])
        order = peers.argsort(axis=1)
        peers, shares = (np.take_along_axis(each, order, axis=1) for each in (peers, shares))
        ends, peers, shares = np.append(0, (shares > 0).sum(axis=1).cumsum()), peers[shares > 0], shares[shares > 0]
        trades, weights = head[:, own + 1 :] * sizes / largest, self.weights(rows, found)
        return [
            Score(value, peers[start:end], shares[start:end], *rest)
            for value, (start, end), *rest in zip(
                values.tolist(), pairwise(ends.tolist()), trades, weights, strict=True
            )
        ]
