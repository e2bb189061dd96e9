"""Local search with capacities: tries the best plan's neighbours, and moves to the first that is better."""

from itertools import chain

from xl_facloc.solvers.fast.arrays import Decisions
from xl_facloc.solvers.fast.bounds import Ascent
from xl_facloc.solvers.fast.diving import dive
from xl_facloc.solvers.fast.neighbours import neighbours
from xl_facloc.solvers.fast.plans import Plans
from xl_facloc.solvers.fast.relocation import relocations
from xl_facloc.solvers.fast.trials import Trials

_RELOCATIONS = 3


def polish(trials: Trials, guide: Ascent, effort: float, briefly: bool = False) -> bool:
    """False if no neighbour is left to try. `briefly` tries only the likeliest relocations."""
    plans, until = trials.plans, trials.effort + effort
    while (best := plans.best) is not None:
        prices = guide.prices if best.prices is None else (best.prices + guide.prices) / 2
        others = () if briefly else neighbours(trials.instance, best.choice, guide, plans.bar)
        trials.spend(len(trials.instance.arrays.by_site.lot) * 2)
        for neighbour in chain(relocations(best, guide, 1 if briefly else _RELOCATIONS), others):
            trials.offer(neighbour, prices)
            if trials.effort > until:
                return True
            if plans.best is not best:
                break
        else:
            break
    return False


def start_afresh(trials: Trials, guide: Ascent, decisions: Decisions, seed: int, effort: float) -> None:
    """Dives for a plan and polishes it, as if there were no other: it may be worse at first, and better in the end."""
    known, trials.plans = trials.plans, Plans(trials.instance, trials.plans.gap, trials.plans.wanted)
    try:
        dive(trials, decisions, guide.prices, guide.bound, seed)
        polish(trials, guide, effort, briefly=True)
    finally:
        known.merge(trials.plans)
        trials.plans = known
