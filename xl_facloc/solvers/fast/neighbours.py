"""Choices worth a try: those that a relaxation suggests, and those next to the best plan."""

from collections.abc import Iterator

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.solvers.fast.arrays import CLOSED, FREE, OPEN, Decisions
from xl_facloc.solvers.fast.bounds import Ascent
from xl_facloc.solvers.fast.instance import SHUT, Choice, Instance

_MOST_CHANGES = 80
"""Of each kind, growing and shrinking, that are paired."""


def rounded(instance: Instance, guide: Ascent, more: int = 0) -> Choice:
    """The places that were chosen most often: as many as on average and `more`, or as it takes to hold the demand."""
    point, (state, allowed, _) = guide.point, guide.decisions
    options, counts = instance.arrays.options, instance.arrays.counts
    favourite = np.lexsort((point.if_used, -point.usage, ~allowed, instance.place))[options.first[:-1]]
    choice = np.full(len(state), SHUT)
    for kind, part in enumerate(instance.kinds):
        places = np.arange(len(state))[part][state[part] != CLOSED]
        places = places[np.lexsort((point.if_used[favourite[places]], -point.opening[places], state[places] != OPEN))]
        enough = 1 + int(np.searchsorted(options.room[favourite[places]].cumsum(), counts.need[kind]))
        number = max(
            round(point.opening[places].sum()) + more, enough, counts.fewest[kind], (state[part] == OPEN).sum()
        )
        places = places[: min(number, counts.most[kind])]
        choice[places] = favourite[places]
    return choice


def neighbours(instance: Instance, choice: Choice, guide: Ascent, cutoff: float) -> Iterator[Choice]:
    """Each change to one place, and each pair of one that grows and one that shrinks; the guide's favourites first."""
    point, (state, allowed, _) = guide.point, guide.decisions
    if_shut = np.where(point.chosen, point.flipped, guide.bound)
    others = np.flatnonzero(allowed & (point.if_used < cutoff) & (np.arange(len(allowed)) != choice[instance.place]))
    closing = np.flatnonzero((choice != SHUT) & (state == FREE) & (if_shut < cutoff))
    place, new = np.append(instance.place[others], closing), np.append(others, np.full(len(closing), SHUT))

    def merit(option: Ints) -> Floats:
        often = np.where(option == SHUT, 1 - point.opening[place], point.usage[option])
        bound = np.minimum(np.where(option == SHUT, if_shut[place], point.if_used[option]), cutoff)
        return np.asarray(often - (bound - guide.bound) / max(cutoff - guide.bound, 1e-300))

    gain, grows = np.append(merit(new) - merit(choice[place]), 0), new > choice[place]
    best = np.argsort(-gain[:-1], kind="stable")
    up, down = (np.append(best[side[best]][:_MOST_CHANGES], -1) for side in (grows, ~grows))
    a, b = (each.ravel() for each in np.meshgrid(down, up))
    place = np.append(place, -1)
    alike = ((place[a] < instance.sites) == (place[b] < instance.sites)) | (a < 0) | (b < 0)
    a, b = (each[alike & (place[a] != place[b])] for each in (a, b))
    for move in np.argsort(-(gain[a] + gain[b]), kind="stable"):
        neighbour = choice.copy()
        for change in a[move], b[move]:
            if change >= 0:
                neighbour[place[change]] = new[change]
        yield neighbour


def region(instance: Instance, choice: Choice, within: Decisions, open_sites: int, seed: int) -> Decisions:
    """The choice with the sites nearest to a lot or two set free, as many as include so many open ones."""
    draw, by_lot = np.random.default_rng(seed), instance.arrays.by_lot
    free, centres = np.zeros(len(choice), dtype=bool), 1 + seed % 2
    for lot in draw.integers(len(by_lot.first) - 1, size=centres):
        nearest = by_lot.site[by_lot.first[lot] : by_lot.first[lot + 1] - 1]
        free[nearest[(choice[nearest] != SHUT).cumsum() <= -(-open_sites // centres)]] = True
    free[instance.sites :] = draw.random() < 0.5
    state, allowed, _ = instance.decided(choice)
    state[free], allowed[free[instance.place]] = within.state[free], within.allowed[free[instance.place]]
    return Decisions(state, allowed, _)
