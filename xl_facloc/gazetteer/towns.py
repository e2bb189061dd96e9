"""The towns of the world, from GeoNames."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from xl_facloc.gazetteer import files
from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.geography import on_sphere

POINTS_AT_ONCE = 64
"""How many neighbouring points share one search for their nearest towns."""


@dataclass(frozen=True, eq=False)
class Towns:
    names: Sequence[str]
    points: Floats
    """Longitude, then latitude."""
    population: Ints
    countries: NDArray[np.str_]
    """ISO codes of two letters."""
    divisions: Ints
    """For each town, its place in `division_codes` and `division_tags`."""
    division_codes: Sequence[str]
    """GeoNames' code of a country, state and county, as far as they are known: `US.IL.167`."""
    division_tags: Sequence[str]
    """What follows a town's name in its label: the state in the US and Canada, and elsewhere the country."""

    def __len__(self) -> int:
        return len(self.names)

    def label(self, town: int) -> str:
        """`Springfield, IL` or `Leeds, GB`."""
        return f"{self.names[town]}, {self.division_tags[self.divisions[town]]}"

    def nearest(self, points: Floats) -> Ints:
        """The nearest town by great circle to each (longitude, latitude)."""
        towns, wanted = on_sphere(self.points), on_sphere(np.reshape(points, (-1, 2)))
        found = np.empty(len(wanted), np.int64)
        searches = [(np.arange(len(wanted)), np.arange(len(towns)))] if len(wanted) else []
        while searches:
            group, near = searches.pop()
            near = near[_may_be_nearest(towns[near], wanted[group])]
            if len(group) <= POINTS_AT_ONCE:
                found[group] = near[np.argmax(wanted[group] @ towns[near].T, axis=1)]
            else:
                order = np.argsort(wanted[group, np.argmax(np.ptp(wanted[group], axis=0))])
                searches += [(half, near) for half in np.array_split(group[order], 2)]
        return found


@cache
def load_towns(villages: bool = False) -> Towns:
    """The places of 1,000 people or more, and seats of government. With `villages`, those of 500 or more follow."""
    data = files.load("towns")
    kept = slice(None if villages else int(data["towns"]))
    codes = files.lines(data["division_codes"])
    divisions = data["divisions"][kept].astype(np.int64)
    return Towns(
        names=files.lines(data["names"])[kept],
        points=np.ascontiguousarray(data["points"].T[kept]) / files.STEPS_A_DEGREE,
        population=data["population"][kept].astype(np.int64),
        countries=np.array(codes, dtype="U2")[divisions],
        divisions=divisions,
        division_codes=codes,
        division_tags=files.lines(data["division_tags"]),
    )


def _may_be_nearest(towns: Floats, points: Floats) -> NDArray[np.bool_]:
    """By the triangle inequality, no other town is nearer to any of the points than the one nearest their middle."""
    middle = points.mean(axis=0)
    radius = np.linalg.norm(points - middle, axis=1).max()
    away = np.linalg.norm(towns - middle, axis=1)
    return np.asarray(away <= away.min() + 2 * radius + 1e-12)
