"""The cheapest flows through given places: a linear programme, solved on the few lanes that can matter.

It starts from the lanes that a guess at the duals favours, and takes in any other with a negative reduced cost.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.fast.instance import SHUT, Choice, Instance
from xl_facloc.solvers.fast.submodel import Answer, Submodel

_SPARE_LANES = 12
"""For each open site: the lanes beyond each lot's best that a round takes in, unless a share of the lots is more."""
_SPARE_SHARE = 0.1
_BROKEN = 1e-8
"""A shortage below this may be rounding."""


class Guess(NamedTuple):
    """The prices that a relaxation ended with."""

    rent: Floats
    supply: Floats
    quotas: Floats
    sides: Floats


@dataclass(frozen=True, eq=False)
class Routing:
    model: Submodel
    answer: Answer
    regret: Floats
    """Each lane's reduced cost: a plan that gives it a whole lot costs at least this much more."""


def route(instance: Instance, choice: Choice, guess: Guess | None, clock: Clock) -> Routing | None:
    """None if the places cannot serve everyone, even with lots split."""
    model, lots = Submodel(instance, choice[choice != SHUT]), instance.arrays.lots
    lot, priced = model.lanes.lot, model.priced(_duals(model, guess))
    if not np.isfinite(least := model.cheapest(priced)).all():
        return None
    with np.errstate(invalid="ignore"):
        distance = (priced - least[lot]) / lots.size[lot]
    batch = int(max(_SPARE_LANES * len(model.site), _SPARE_SHARE * len(least)))
    listed, loosened = np.zeros(len(lot), dtype=bool), False
    listed[_nearest(~listed, distance, len(least) + 2 * batch)] = True
    while True:
        lanes = np.flatnonzero(listed)
        answer = model.solve(lanes, clock)
        feasible = answer.bound < math.inf
        answer = answer if feasible else model.shortage(lanes, clock)
        if not math.isfinite(answer.bound):
            raise OutOfTimeError
        priced = model.priced(answer.duals, None if feasible else np.zeros(len(lot)))
        least = model.cheapest(priced, lanes)[lot]
        regret = priced - least
        missing = ~listed & (regret < -1e-11 * (np.abs(least) + np.abs(priced)))
        if not feasible and answer.bound < _BROKEN and not loosened:
            model.loosen()
            loosened = True
        elif not missing.any():
            return Routing(model, answer, regret) if feasible else None
        listed[_nearest(missing, regret / lots.size[lot] if feasible else distance, batch := 2 * batch)] = True


def _nearest(among: Bools, distance: Floats, count: int) -> Ints:
    """At least this many, if there are so many, and all that tie with the last."""
    lanes = np.flatnonzero(among)
    return lanes if len(lanes) <= count else lanes[distance[lanes] <= np.partition(distance[lanes], count)[count]]


def _duals(model: Submodel, guess: Guess | None) -> Floats:
    duals = np.zeros(model.shared)
    if guess is not None:
        room, quantity = guess.rent[model.site].T
        duals[model.room : model.balance] = np.concatenate([room, np.maximum(quantity, 0), np.minimum(quantity, 0)])
        if model.instance.has_plants:
            duals[model.balance : model.made] = -guess.supply.T[model.site].ravel()
        in_supply = model.instance.has_plants & ~model.instance.quotas.on_lanes
        duals[model.quota : model.side] = -np.where(in_supply, 0, guess.quotas)[model.quotas]
        duals[model.side :] = -guess.sides
    return np.nan_to_num(duals, posinf=0, neginf=0)
