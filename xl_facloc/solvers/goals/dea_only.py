"""The paper's comparison for a plan: the sites that DEA alone would choose."""

from dataclasses import replace

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.model.goals import Goal
from xl_facloc.model.outcome import Outcome
from xl_facloc.solvers.best import Best
from xl_facloc.solvers.clock import Clock
from xl_facloc.wording import listed


def beside_dea_only(outcome: Outcome, goals: tuple[Goal, ...], scores: Floats, clock: Clock, gap: float) -> Outcome:
    """Adds the paper's comparison: as many sites as the plan opens, chosen by DEA score alone."""
    assert outcome.found.best is not None
    network, count = outcome.found.best.network, int(outcome.found.best.plan.open_sites.sum())
    merit = np.where(network.sites.forced_open, np.inf, np.where(network.openable, scores.round(9), -np.inf))
    ranking = np.argsort(-merit, kind="stable")
    sites = np.isin(np.arange(len(merit)), ranking[:count])
    choice = Best(network, clock, gap).cheapest(clock.at("The DEA-only choice"), sites=sites)
    notes = list(outcome.notes)
    if 0 < count < len(merit) and merit[ranking[count - 1]] == merit[ranking[count]]:
        notes.append("Sites tie on score for the last place in the DEA-only choice; the first listed were taken.")
    if choice.best is None:
        why = "cannot meet the limits" if choice.status == "infeasible" else "was not priced in the time allowed"
        notes.append(f"The DEA-only choice ({listed(network.sites.named(sites))}) {why}, so it is not compared.")
        return replace(outcome, notes=tuple(notes))
    attainments = tuple(goal.measured(choice.best) for goal in goals)
    return replace(
        outcome, site_scores=scores, dea_only=choice.best, dea_only_attainments=attainments, notes=tuple(notes)
    )
