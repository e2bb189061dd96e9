"""Where a rule binds that the search leaves out: choices from shortlists, each followed by small moves."""

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.siting.counts import sites_to_hold_all
from xl_facloc.solvers.siting.plans import Planner, Sited, cheaper
from xl_facloc.solvers.siting.relaxed import Placement

SHORTLIST_GAP = 0.003
"""Moving the sites afterwards gains about as much, so a closer choice would be wasted."""
_OF_EACH_KIND, _TURNS = 30, 3


def mended(
    planner: Planner, start: Sited | None, visited: list[Placement], counts: range, clock: Clock
) -> Sited | None:
    """`visited` are where the search settled, the best first."""
    best, random = start and planner.settled(start, clock.share(0.3)), np.random.default_rng(0)
    for turn in range(_TURNS):
        share = clock.share(1 / (_TURNS - turn))
        if share.expired:
            break
        points = _shortlist(planner, visited, visited[0] if best is None else best.placement, random)
        found, _ = planner.chosen(points, counts, best, max(planner.gap, SHORTLIST_GAP), share.share(0.7))
        before, best = best, cheaper(best, found and planner.settled(found, share))
        if turn and best and before and before.cost - best.cost <= SHORTLIST_GAP / 10 * abs(before.cost):
            break
    return best


def _shortlist(planner: Planner, visited: list[Placement], best: Placement, random: np.random.Generator) -> Floats:
    """The best's points again, since one place may need two sites; some that the search liked; some customers."""
    relaxed, liked = planner.relaxed, np.vstack([each.points for each in visited])
    liked = liked[np.unique(liked.round(3), axis=0, return_index=True)[1]]
    count = _OF_EACH_KIND + 2 * sites_to_hold_all(planner.network)
    busy = relaxed.supplied(random.choice(relaxed.points, count, p=relaxed.quantity / relaxed.quantity.sum()))
    return relaxed.ground.snapped(np.vstack([best.points, random.permutation(liked)[:_OF_EACH_KIND], busy]))
