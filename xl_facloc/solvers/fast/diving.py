"""A plan from one plunge: open the place that the relaxation likes best, raise the bound a little, and so on.

Rounding a relaxation at one go fails where its openings are spread over many sites that lie close together.
"""

import numpy as np

from xl_facloc.model.arrays import Bools, Floats
from xl_facloc.solvers.fast.arrays import CLOSED, FREE, OPEN, Decisions
from xl_facloc.solvers.fast.bounds import Ascent
from xl_facloc.solvers.fast.instance import Instance
from xl_facloc.solvers.fast.neighbours import rounded
from xl_facloc.solvers.fast.trials import Trials

_ROUNDS, _STEP, _AMBITION = (25, 50, 25, 80), 0.3, 0.02
_SURE, _UNLIKELY = 0.9, 0.1
"""What was chosen more often than the first is settled at once. Below the second, nothing is."""
_NOISE = 0.5
_MOST_RETREATS = 3


def dive(trials: Trials, decisions: Decisions, prices: Floats, bound: float, seed: int) -> None:
    """`bound` is about what these decisions will give. Each seed but 0 strays a little from the favourites."""
    instance, plans, draw = trials.instance, trials.plans, np.random.default_rng(seed)
    noise = 1 + (_NOISE if seed else 0) * draw.uniform(-1, 1, len(decisions.state))
    retreat, retreats, decisions = None, 0, decisions.copy()
    while True:
        ascent = Ascent(instance, decisions, prices, _STEP)
        target = min(plans.bar, bound + _AMBITION * (abs(bound) + instance.typical))
        trials.lagrangian.climb(ascent, _ROUNDS[seed % len(_ROUNDS)] * (1 + instance.is_coupled), plans.bar, target)
        if ascent.bound >= plans.bar:
            if retreat is None or (retreats := retreats + 1) > _MOST_RETREATS:
                return
            decisions, retreat = retreat, None
            continue
        ascent.narrow(plans.bar)
        prices, bound = ascent.prices, max(bound, ascent.bound)
        if (favoured := _favoured(instance, ascent, noise)) is None:
            trials.offer(rounded(instance, ascent), prices)
            return
        retreat = _without(instance, decisions, favoured)
        _settle(instance, decisions, favoured | (decisions.allowed & (ascent.point.usage > _SURE)))


def _favoured(instance: Instance, ascent: Ascent, noise: Floats) -> Bools | None:
    """The options of the likeliest place that is free; or if none is likely, the likeliest size that is in doubt."""
    (state, allowed, _), point, place = ascent.decisions, ascent.point, instance.place
    opening = np.where((state == FREE) & (point.opening > _UNLIKELY), point.opening, 0)
    if opening.any():
        return np.asarray(allowed & (place == np.where(opening > _SURE, 0.001, opening * noise).argmax()))
    in_doubt = allowed & ((state == OPEN) & (np.bincount(place, allowed) > 1))[place]
    return (
        np.arange(len(place)) == np.where(in_doubt, point.usage * noise[place], -1).argmax() if in_doubt.any() else None
    )


def _settle(instance: Instance, decisions: Decisions, options: Bools) -> None:
    """Opens the places of these options, and allows them no others."""
    places = np.bincount(instance.place, options) > 0
    decisions.state[places] = OPEN
    decisions.allowed[places[instance.place] & ~options] = False


def _without(instance: Instance, decisions: Decisions, options: Bools) -> Decisions:
    allowed = decisions.allowed & ~options
    state = np.where(np.bincount(instance.place, allowed) > 0, decisions.state, CLOSED).astype(np.int8)
    return decisions._replace(state=state, allowed=allowed)
