"""Picks from a relaxation: rounded at one go, or by opening its favourite, raising the bound a little, and so on.

Rounding fails where the openings are spread over sites that lie close together, or a service level binds.
"""

import itertools
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.solvers.tied.bundle import Bundle
from xl_facloc.solvers.tied.dual import Climb, Node
from xl_facloc.solvers.tied.member import Member

_SURE, _UNLIKELY, _ALIKE = 0.9, 0.1, 0.7
"""What was open more often than the first is settled at once, and below the second nothing is. The favourite opens in
each group where it was open the third share as often as in its best."""
_NOISE, _MOST_RETREATS = 0.5, 3
_EXTRA_SITES, _EXTRA_PLANTS = 8, 3
"""Rounding adds fewer than these to hold the demand."""


def dive(root: Node, climbed: Callable[[Node], Climb | None], seed: int) -> Climb | None:
    """The last relaxation of a dive. `climbed` gives None for a hopeless node. Each seed but 0 strays a little."""
    draws = np.asarray(np.random.default_rng(seed).uniform(-1, 1, root.allowed.shape[1]))
    noise = 1 + (_NOISE if seed else 0) * draws
    node, last, retreat, retreats = replace(root), None, None, 0
    while True:
        if (climb := climbed(node)) is None:
            if retreat is None or (retreats := retreats + 1) > _MOST_RETREATS:
                return last
            node, retreat = retreat, None
            continue
        last, allowed = climb, node.allowed
        if (favoured := _favoured(allowed, climb.usage, noise)) is None:
            return last
        retreat = replace(node, allowed=allowed & ~favoured)
        is_sure = (climb.usage[:, :, -1] < 1 - _SURE) & (allowed[:, :, :-1].sum(axis=2) > 0)
        allowed = np.where(favoured.any(axis=2, keepdims=True), favoured, allowed)
        allowed[:, :, -1] &= ~is_sure
        node = replace(node, allowed=allowed)


def _favoured(allowed: Bools, usage: Floats, noise: Floats) -> Bools | None:
    """The open states of the likeliest source that may be shut; or if none is likely, the likeliest build in doubt."""
    ways, favoured = allowed[:, :, :-1].sum(axis=2), np.zeros_like(allowed)
    often = np.where(allowed[:, :, -1] & (ways > 0), 1 - usage[:, :, -1], 0)
    if often.max() > _UNLIKELY:
        j = np.where(often.max(axis=0) > _UNLIKELY, (often.max(axis=0) + often.mean(axis=0)) * noise, 0).argmax()
        groups = often[:, j] >= _ALIKE * often[:, j].max()
        favoured[groups, j, :-1] = allowed[groups, j, :-1]
        return favoured
    built = np.where(allowed & (~allowed[:, :, -1] & (ways > 1))[:, :, None], usage + 1e-9, 0)
    if not built.any():
        return None
    j, k = np.unravel_index((built.max(axis=0) * noise[:, None]).argmax(), built.shape[1:])
    favoured[:, j, k] = built[:, j, k] >= _ALIKE * built[:, j, k].max()
    return favoured


def rounded(bundle: Bundle, members: list[Member], climb: Climb, more: int = 0) -> Ints:
    """For each group, the places that were open most often: as many as on average and `more`, or as it takes."""
    allowed, usage = climb.node.allowed, climb.usage
    shut, is_site = allowed.shape[2] - 1, np.arange(allowed.shape[1]) < len(bundle.networks[0].sites)
    may, must = allowed[:, :, :-1].sum(axis=2) > 0, ~allowed[:, :, -1]
    often = np.where(must, 1, (1 - usage[:, :, -1]) * may)
    picks = np.where(allowed, usage + 1e-6 * np.arange(shut + 1), -1)[:, :, :-1].argmax(axis=2)
    for g, group in enumerate(bundle.groups):
        order = np.lexsort((climb.rises[g, :, :-1].min(axis=1), -often[g] - 0.1 * often.mean(axis=0), ~must[g]))
        sites, plants = (order[(may[g] & kind)[order]] for kind in (is_site, ~is_site))
        counts = round(often[g, sites].sum()) + more, round(often[g, plants].sum())
        for extra in sorted(
            itertools.product(range(_EXTRA_SITES), range(_EXTRA_PLANTS if len(plants) else 1)), key=sum
        ):
            chosen = must[g].copy()
            chosen[sites[: max(counts[0] + extra[0], 0)]] = chosen[plants[: counts[1] + extra[1]]] = True
            if all(members[n].holds(np.where(chosen, picks[g], shut)) for n in group):
                break
        picks[g, ~chosen] = shut
    return np.asarray(picks)
