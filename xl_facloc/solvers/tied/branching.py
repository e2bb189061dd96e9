"""Parts a node in two: by the number of open sites in a group, or by the state of one source in one group."""

from typing import NamedTuple

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.solvers.tied.bundle import Bundle
from xl_facloc.solvers.tied.dual import Climb, Node

_FRACTION = 0.25
"""A number of sites that is further than this from a whole one is branched on."""
_BUILD = 0.5
"""Until more is known, a branch on what is built is taken to gain this share of one on whether to open."""
_PLANT = 3
"""And one on a plant this many times as much."""
_LIKELY = 0.3


class Branch(NamedTuple):
    cell: tuple[int, ...]
    """The way (with the state, or without), the group, the source and the state."""
    moved: float
    """How far that is from the parent's relaxation."""
    bound: float


class Brancher:
    """Branches where both ways have raised the bound most so far: by pseudo-costs."""

    def __init__(self, bundle: Bundle, shape: tuple[int, ...]) -> None:
        self._sites = len(bundle.networks[0].sites)
        self._gains, self._trials = np.zeros((2, 2, *shape))
        self._prior: Floats = np.sqrt(bundle.group_shares / bundle.group_shares.max())[:, None, None] * np.ones(shape)
        self._prior[:, :, :-1] *= _BUILD
        self._prior[:, self._sites :] *= _PLANT

    def learn(self, branch: Branch | None, bound: float) -> None:
        if branch is not None and np.isfinite(bound - branch.bound):
            self._gains[branch.cell] += max(bound - branch.bound, 0) / branch.moved
            self._trials[branch.cell] += 1

    def halves(self, node: Node, climb: Climb) -> list[tuple[Node, Branch | None]]:
        """The likelier comes first."""
        return self._by_number(node, climb.usage) or self._by_state(node, climb)

    def _by_number(self, node: Node, usage: Floats) -> list[tuple[Node, Branch | None]]:
        """A fraction of a site in the total is not mended by a branch on one site, as another would take its place."""
        opened = (1 - usage[:, : self._sites, -1]).sum(axis=1)
        fewer = opened.astype(np.int64)
        doubt = (
            np.minimum(opened - fewer, fewer + 1 - opened)
            * (node.numbers[:, 0] <= fewer)
            * (fewer < node.numbers[:, 1])
        )
        if doubt[g := int(doubt.argmax())] <= _FRACTION:
            return []
        down, up = node.numbers.copy(), node.numbers.copy()
        down[g, 1], up[g, 0] = fewer[g], fewer[g] + 1
        order = (up, down) if opened[g] - fewer[g] > _LIKELY else (down, up)
        return [(Node(node.allowed, each, node.prices, node.bound), None) for each in order]

    def _by_state(self, node: Node, climb: Climb) -> list[tuple[Node, Branch | None]]:
        allowed, states = node.allowed, node.allowed.shape[2]
        undecided = allowed & (allowed.sum(axis=2, keepdims=True) > 1)
        undecided[:, :, :-1] &= ~allowed[:, :, -1:] | (allowed.sum(axis=2, keepdims=True) > 2)
        moved = np.stack([1 - climb.usage, climb.usage]).clip(0.01, 0.99)
        typical = (self._gains.sum() + 1e-30) / (self._trials.sum() + 1e-30)
        hope = moved * (self._gains + typical * self._prior) / (self._trials + 1)
        g, j, k = map(int, np.unravel_index(np.where(undecided, hope[0] * hope[1], -1).argmax(), allowed.shape))
        with_it, without = allowed.copy(), allowed.copy()
        with_it[g, j], without[g, j, k] = np.arange(states) == k, False
        halves: list[tuple[Node, Branch | None]] = [
            (Node(each, node.numbers, node.prices, node.bound), Branch((way, g, j, k), moved[way, g, j, k], node.bound))
            for way, each in enumerate((with_it, without))
        ]
        return halves if climb.usage[g, j, k] >= (1 - _LIKELY if k == states - 1 else _LIKELY) else halves[::-1]
