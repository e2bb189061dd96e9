"""Where nothing prices a site: as few as keep the rules, and the cheapest plan with that many."""

import math
from dataclasses import replace

from xl_facloc.model.outcome import Found, Outcome
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.siting.misses import out_of_reach
from xl_facloc.solvers.siting.outcomes import outcome_of
from xl_facloc.solvers.siting.proof import bounded, with_known_bound
from xl_facloc.solvers.siting.study import Attempt, Study
from xl_facloc.wording import counted


def fewest(study: Study, clock: Clock) -> tuple[Attempt, Outcome]:
    """One site fewer is tried until no plan is found. Only if none can exist is the number proven."""
    like = study.sparest(clock.at("Counting the sites").share(0.3))
    count, least = study.sites_of(like), study.counts.start
    best = study.attempted(_just(count), clock.at(counted(count, "site")).share(0.5), like)
    while best.sited is None and count + 1 in study.counts and not clock.expired:
        if out_of_reach(study.network, study.fine.relaxed, best.placement):
            break
        if (rest := with_known_bound(study, replace(best, counts=study.counts))).bound == math.inf:
            return rest, outcome_of(study, rest)
        count += 1
        best = study.attempted(_just(count), clock.at(counted(count, "site")).share(0.5), best.placement)
    while best.sited is not None and count > least and not clock.expired:
        turn = clock.at(counted(count - 1, "site")).share(0.6)
        fewer = study.attempted(_just(count - 1), turn.share(0.6), best.placement)
        fewer = fewer if fewer.sited else bounded(study, fewer, turn)
        if fewer.sited is None:
            least = count if fewer.bound == math.inf and not study.network.sites.minimum.any() else least
            break
        best, count = fewer, count - 1
    if best.sited is None:
        return best, outcome_of(study, best)
    if count > least:
        doubt = f"No plan with fewer than {counted(count, 'site')} was found, but it is not proven that there is none."
        outcome = outcome_of(study, best)
        return best, replace(outcome, status="feasible", found=Found(outcome.found.best), scope=doubt)
    outcome = outcome_of(study, best := bounded(study, best, clock.at("Bounding").share(0.8)), exactly=count)
    return best, replace(outcome, scope=f"{outcome.scope} It is proven that fewer cannot keep the limits.".lstrip())


def _just(count: int) -> range:
    return range(count, count + 1)
