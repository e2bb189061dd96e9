"""Lanes that are priced in two ways as one set: those of direct deliveries, or of new sites, beside the others."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.freight.lanes import Cleaner, Emissions, Lanes, Modes
from xl_facloc.model.freight.stores import Derived, Matrix, Spliced, Store, Uniform

Join = Callable[[Store, Store], Store]


def with_sources(lanes: Lanes, start: int, stop: int, extra: Lanes) -> Lanes:
    """The lanes from these origins give way to those of the extra ones."""
    return _joined(lanes, extra, lambda base, more: Spliced(base, start, stop, more))


def with_destinations(lanes: Lanes, kept: int, extra: Lanes) -> Lanes:
    """The lanes to so many destinations, and then to the extra ones. It is for lanes that are few."""

    def stacked(base: Store, more: Store) -> Store:
        parts = base.block(slice(0, kept), np.arange(base.shape[1])), more.array()
        layers = max(each.shape[2] for each in parts)
        return Matrix(np.vstack([np.broadcast_to(each, (*each.shape[:2], layers)) for each in parts]))

    return _joined(lanes, extra, stacked)


def _joined(first: Lanes, second: Lanes, join: Join) -> Lanes:
    """The first's cleaner modes keep their numbers, and the second's share those of the same name."""
    sides = first, second
    modes = emissions = distance = None
    if first.modes or second.modes:
        own, more = (side.modes or Modes((), _filled(side, np.inf)) for side in sides)
        later = Derived(partial(_plus, len(own.names)), (more.codes,), more.codes.shape[2])
        modes = Modes(own.names + more.names, join(own.codes, later))
    if first.emissions or second.emissions:
        one, other = (side.emissions or Emissions(_filled(side, 0)) for side in sides)
        cleaner = []
        for name in dict.fromkeys(mode.name for mode in one.cleaner + other.cleaner):
            a, b = (_cleaner(side, name) for side in sides)
            cleaner.append(Cleaner(name, join(a.surcharge, b.surcharge), join(a.emissions, b.emissions)))
        emissions = Emissions(join(one.usual, other.usual), tuple(cleaner))
    if first.distance or second.distance:
        distance = join(*(side.distance or _filled(side, np.inf) for side in sides))
    return replace(first, cost=join(first.cost, second.cost), distance=distance, modes=modes, emissions=emissions)


def _cleaner(lanes: Lanes, name: str | None) -> Cleaner:
    named = (mode for mode in (lanes.emissions.cleaner if lanes.emissions else ()) if mode.name == name)
    return next(named, Cleaner(name, _filled(lanes, np.inf), _filled(lanes, 0)))


def _filled(lanes: Lanes, value: float) -> Store:
    return Uniform(*lanes.cost.shape[:2], value)


def _plus(offset: int, row: Ints, codes: Floats) -> Floats:
    return codes + offset
