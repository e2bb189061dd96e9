"""The start of a search: a first plan, the bound on the whole problem, and better plans from what that suggests."""

import math

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.solvers.fast.arrays import FREE
from xl_facloc.solvers.fast.bounds import PATIENT, Ascent, full_prices
from xl_facloc.solvers.fast.diving import dive
from xl_facloc.solvers.fast.instance import SHUT, Choice
from xl_facloc.solvers.fast.neighbours import rounded
from xl_facloc.solvers.fast.polishing import polish
from xl_facloc.solvers.fast.trials import Trials

_ROUNDS, _COUPLED_ROUNDS, _MOST_CLIMBS = 40, 80, 200
_TRYING_TURNS = (0, 1, 3, 7, 15, 31)
_FLAT, _WIDEST = 0.01, 0.03
"""The ascent is over when a climb closes less than this share of the gap, which counts as no wider than this."""
_CLOSE = 0.005
"""Within this gap the tree will soon find what a dive would."""
_LEAST_STEP, _WARM_STEP = 0.02, 0.3
_MORE_PLACES = (0, 1, -1, 2, 4, 8)
"""The first plan is sought with about as many places as the relaxation opens. A service level may need more."""


def first_ascent(trials: Trials, near: Choice | None, prices: Floats | None) -> Ascent:
    """`near` and `prices` are from a problem like this one, if one has been solved."""
    instance, plans = trials.instance, trials.plans
    warm, start = prices is not None, None if plans.best is None else plans.best.choice
    if not instance.arrays.capacitated:
        for choice in (near, start) if near is not None or start is not None else (np.full(instance.sites, SHUT),):
            if choice is not None:
                trials.swap_from(choice != SHUT)
        if prices is None:
            chosen = np.zeros(instance.sites, dtype=bool) if plans.best is None else plans.best.choice != SHUT
            prices = np.nan_to_num(trials.paid(chosen), posinf=0)
    elif prices is None:
        probe = max((_probed(trials, share) for share in (1, 0)), key=lambda each: each.bound)
        prices = probe.prices
        if not plans.kept and probe.bound < plans.cutoff:
            trials.offer(rounded(instance, probe), prices)
    if instance.arrays.capacitated and start is not None and plans.cutoff > -math.inf:
        trials.offer(start, prices)
    return Ascent(instance, instance.decisions.copy(), prices, _WARM_STEP if warm else 1.0, PATIENT)


def _probed(trials: Trials, share: float) -> Ascent:
    instance, plans = trials.instance, trials.plans
    ascent = Ascent(instance, instance.decisions.copy(), full_prices(instance, share), 1.0)
    for _ in range(3 if (instance.decisions.state == FREE).any() else 1):
        ascent.step = 1.0
        trials.lagrangian.climb(ascent, _ROUNDS, plans.cutoff, plans.bar)
    return ascent


def raise_root(trials: Trials, root: Ascent, led: bool) -> None:
    """Climbs for as long as that pays, trying what the relaxation chooses on the way, unless a sketch has `led`."""
    instance, plans = trials.instance, trials.plans
    for turn in range(_MOST_CLIMBS):
        before = root.bound
        trials.lagrangian.climb(root, _COUPLED_ROUNDS if instance.is_coupled else _ROUNDS, plans.cutoff, plans.bar)
        if root.bound >= plans.cutoff:
            return
        root.narrow(plans.beyond)
        if not instance.arrays.capacitated:
            trials.offer(root.choice, root.prices)
            if turn < 10 or turn % 5 == 0:
                trials.swap_from(root.point.opening > 0.5 if turn % 2 else root.point.chosen, root.decisions.state)
        elif not plans.kept or (turn in _TRYING_TURNS and not led):
            trials.offer(root.choice, root.prices)
            for more in _MORE_PLACES:
                trials.offer(rounded(instance, root, more), root.prices)
                if plans.kept:
                    break
        plans.tell(trials.clock, root.bound)
        gap = min(plans.bar - root.bound, _WIDEST * (abs(root.bound) + instance.typical))
        if root.bound - before < _FLAT * gap and turn and (root.step <= _LEAST_STEP or turn >= 30 or led):
            break
        root.step = max(root.step, _LEAST_STEP)
    close = plans.kept and (led or plans.cost - root.bound < _CLOSE * abs(plans.cost + instance.constant))
    if instance.arrays.capacitated and not close:
        dive(trials, root.decisions, root.prices, root.bound, 0)
        polish(trials, root, trials.effort / 2, briefly=True)
