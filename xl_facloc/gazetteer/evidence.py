"""What the rest of a list says of each namesake: a list keeps to its countries, its states and its size of town."""

import re
from collections.abc import Hashable, Sequence

import numpy as np

from xl_facloc.gazetteer.places import Address, Place, kilometres
from xl_facloc.gazetteer.regions import WORLD, load_regions
from xl_facloc.gazetteer.search import NEIGHBOURS, Options, weight
from xl_facloc.model.arrays import Bools, Floats, Ints

_SETTLED = 0.9
"""From this chance on, a place counts as evidence for the others."""
_ROUNDS = 3
_UNKNOWN = 20
"""The weight of the place meant being none that we know, if it would be typical of the list."""
_SIZES = (10_000, 100_000)
"""The populations that part villages, towns and cities."""
_SHARES = (0.15, 0.3, 0.55)
"""Of the people in the gazetteer, those in each size of place."""
_LEAST_STATES = 4
"""A list is not taken to keep to one state on the strength of fewer places."""
_DISTRICT = re.compile(r"[A-Za-z]+|\d\d")


def chances(addresses: Sequence[Address], options: Sequence[Options], known: Sequence[Place]) -> list[Floats]:
    """For each address, the chance of each of its options. What they lack of 1 is that of a place unknown to us."""
    sizes = [len(each.places) for each in options]
    places = [*(place for each in options for place in each.places), *known]
    if not sum(sizes):
        return [np.empty(0)] * len(options)
    rows = np.repeat(np.arange(len(options) + len(known)), [*sizes, *[1] * len(known)])
    weights, same = np.array([weight(each) for each in places]), _numbered([each.point for each in places])
    tally = _Tally(places, rows)
    is_open = np.array([not each.countries for each in options] + [False] * len(known))
    chance = weights / np.bincount(rows, weights)[rows]
    for _ in range(_ROUNDS):
        is_settled = chance >= _SETTLED
        region, size = tally.ratios(same, is_settled)
        near, has_neighbours = _by_postcode(addresses, places, rows, is_settled)
        typical = np.median(region[is_settled]) if is_settled.any() else 1
        unknown = _UNKNOWN * size * np.where(is_open[rows], typical, region * has_neighbours)
        weighed = weights * region * size * near
        chance = weighed / (np.bincount(rows, weighed)[rows] + unknown * tally.is_town)
    return np.split(chance[: sum(sizes)], np.cumsum(sizes)[:-1])


class _Tally:
    """How much likelier each candidate is than its population makes it, for where the list's other places are."""

    def __init__(self, places: Sequence[Place], rows: Ints) -> None:
        regions = load_regions()
        countries = [each.country for each in places]
        levels = [[WORLD] * len(places), [regions.continents.get(each, WORLD) for each in countries], countries]
        levels.append([each.state for each in places])
        self.rows, self.levels = rows, [_numbered(codes) for codes in levels]
        people = np.array([[regions.population[code] for code in codes] for codes in levels]) + sum(_SIZES)
        self.shares = people[1:] / people[:-1]
        self.sizes = np.searchsorted(_SIZES, [each.population for each in places], side="right")
        self.is_town = np.array([each.is_town for each in places])

    def ratios(self, same: Ints, is_settled: Bools) -> tuple[Floats, Floats]:
        """For its region, and for its size. `same` is equal for the candidates that are one place.

        Each step from a region to a part of it is smoothed after Witten and Bell: the more parts the list has been
        seen in, the likelier is a new one.
        """
        counted = np.zeros(len(same), dtype=bool)
        counted[np.flatnonzero(is_settled)[np.unique(same[is_settled], return_index=True)[1]]] = True
        is_own = np.isin(same, same[counted])

        def others(groups: Ints, among: Bools) -> Floats:
            """The settled places in each candidate's group, but for its own row's."""
            pairs = np.unique(self.rows * (groups.max() + 1) + groups, return_inverse=True)[1]
            found = np.bincount(groups, counted & among)[groups] - np.bincount(pairs, is_own & among)[pairs]
            return np.asarray(np.maximum(found, 0))

        region, everyone = np.ones(len(same)), np.ones(len(same), dtype=bool)
        for depth, (wholes, parts) in enumerate(zip(self.levels, self.levels[1:], strict=False)):
            firsts = np.unique(parts[counted], return_index=True)[1]
            seen = np.bincount(wholes[counted][firsts], minlength=wholes.max() + 1)[wholes]
            new = np.maximum(seen, _LEAST_STATES if parts is self.levels[-1] else 1)
            region *= (others(parts, everyone) / self.shares[depth] + new) / (others(wholes, everyone) + new)
        alike = others(self.sizes, self.is_town) / np.take(_SHARES, self.sizes)
        size = (alike + len(_SHARES)) / (others(self.levels[0], self.is_town) + len(_SHARES))
        return region, size


def _by_postcode(
    addresses: Sequence[Address], places: Sequence[Place], rows: Ints, is_settled: Bools
) -> tuple[Floats, Bools]:
    """Postcodes that start alike are near one another, even those that we do not know.

    Gives a factor for each candidate, and whether its row has such neighbours.
    """
    near, has_neighbours = np.ones(len(places)), np.zeros(len(places), dtype=bool)
    districts: dict[Hashable, list[int]] = {}
    for k, row in enumerate(rows.tolist()):
        if row < len(addresses) and (postcode := addresses[row].postcode):
            districts.setdefault(
                (addresses[row].country, len(postcode) * postcode.isdigit(), *_DISTRICT.findall(postcode)[:1]), []
            ).append(k)
    for members in districts.values():
        asked = [k for k in members if places[k].is_town]
        settled = list({places[k].point: k for k in members if is_settled[k]}.values())
        if not asked or len(settled) < 2:
            continue
        away = kilometres([places[k] for k in asked], [places[k] for k in settled])
        names = _numbered([addresses[rows[k]].town for k in (*asked, *settled)])
        away[names[: len(asked), None] == names[len(asked) :]] = np.inf
        has_neighbours[asked] = np.isfinite(nearest := away.min(axis=1))
        near[asked] = np.where(has_neighbours[asked], 1 / (1 + (np.nan_to_num(nearest, posinf=0) / NEIGHBOURS) ** 4), 1)
    return near, has_neighbours


def _numbered(values: Sequence[Hashable]) -> Ints:
    numbers: dict[Hashable, int] = {}
    return np.array([numbers.setdefault(each, len(numbers)) for each in values], dtype=np.int64)
