"""Answers a problem whose new sites may go in towns, at customers or anywhere.

A search places the sites (`search.py`), the solvers for listed sites make a plan of that (`plans.py`), and prices bound
every other placing (`bounds.py`). So a plan is optimal only against all the places that the user allows.
"""

from xl_facloc.model.network import Network
from xl_facloc.model.outcome import Outcome
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.siting.fewest import fewest
from xl_facloc.solvers.siting.misses import beyond_both_ranges
from xl_facloc.solvers.siting.outcomes import outcome_of
from xl_facloc.solvers.siting.proof import bounded
from xl_facloc.solvers.siting.study import Study


def cheapest(network: Network, clock: Clock, gap: float) -> Outcome:
    assert network.greenfield is not None
    study = Study(network, gap, clock)
    if reasons := beyond_both_ranges(study.fine.relaxed):
        return Outcome("infeasible", reasons=reasons)
    if network.greenfield.fewest:
        return fewest(study, clock)[1]
    attempt = study.attempted(study.counts, clock.at("Placing the sites").share(0.8))
    return outcome_of(study, bounded(study, attempt, clock.at("Bounding").share(0.8)))
