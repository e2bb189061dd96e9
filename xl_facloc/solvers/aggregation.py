"""Customers that a priority cannot tell apart, taken as one.

A goal on the fixed cost or the demand covered sees only which sites can serve a customer, and which of them are near.
Far fewer customers differ in that than in their lanes' costs, and to merge the others loses nothing.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from xl_facloc.model.arrays import Ints, totals
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.model.plan import Flows
from xl_facloc.solvers.aim import Aim, Measure
from xl_facloc.solvers.rules.registry import stated


@dataclass(frozen=True, eq=False)
class Aggregation:
    original: Network
    network: Network
    """With a customer for each group. Its transport costs mean nothing."""
    group: Ints
    """Of each of the original's customers."""

    @staticmethod
    def can_merge(network: Network, aim: Aim) -> bool:
        """False if the aim or the rules tell the customers apart."""
        terms = stated(network)
        if terms is None or network.rules.single_sourcing or network.shortage or network.limits:
            return False
        return not any(each.transport or each.emissions for each in _measures(network, aim))

    @classmethod
    def of(cls, network: Network, aim: Aim) -> Self | None:
        if not cls.can_merge(network, aim):
            return None
        group = _groups(network, any(each.covered for each in _measures(network, aim)))
        first = np.unique(group, return_index=True)[1]
        merged = replace(
            network,
            customers=tuple(network.customers[i] for i in first),
            demand=np.column_stack([totals(group, each, len(first)) for each in network.demand.T]),
            lanes=network.lanes.to(first),
            customer_points=None,
        )
        return cls(network, merged, group)

    def merged(self, evaluation: Evaluation) -> Evaluation:
        out = evaluation.plan.outbound
        outbound = replace(out, destination=self.group[out.destination], mode=None)
        return Evaluation(self.network, replace(evaluation.plan, outbound=outbound))

    def parted(self, evaluation: Evaluation) -> Evaluation:
        """The plan in which each customer is served in the same shares as its group."""
        out, sizes = evaluation.plan.outbound, np.bincount(self.group)
        cells = self.network.shape
        lanes, lane = np.unique(np.ravel_multi_index(out.lanes, cells), return_inverse=True)
        group, source, product = np.unravel_index(lanes, cells)
        share = totals(lane, out.quantity, len(lanes)) / self.network.demand[group, product]
        lane = np.repeat(np.arange(len(lanes)), sizes[group])
        rank = np.arange(len(lane)) - np.searchsorted(lane, lane)
        customer = np.argsort(self.group, kind="stable")[(sizes.cumsum() - sizes)[group[lane]] + rank]
        quantity = share[lane] * self.original.demand[customer, product[lane]]
        outbound = Flows(source[lane], customer, product[lane], quantity)
        return Evaluation(self.original, replace(evaluation.plan, outbound=outbound))


def _measures(network: Network, aim: Aim) -> tuple[Measure, ...]:
    terms = stated(network)
    return aim.objective, *aim.misses, *aim.held, *(terms.held if terms else ())


def _groups(network: Network, by_nearness: bool) -> Ints:
    """Numbered in order of their first customers. Those of a group want the same products."""
    numbers: dict[bytes, int] = {}
    group: list[int] = []
    for block in network.blocks():
        marks = np.hstack([block.usable.reshape(len(block.usable), -1), network.demand[block.customers] > 0])
        marks = np.hstack([marks, block.near & block.usable.any(axis=2)]) if by_nearness else marks
        group += (numbers.setdefault(row.tobytes(), len(numbers)) for row in np.packbits(marks, axis=1))
    return np.array(group)
