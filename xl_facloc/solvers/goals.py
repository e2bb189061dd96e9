"""Pre-emptive goal programming: Fang and Li's Models III and IV.

For each priority in turn, minimise the weighted sum of its goals' unwanted deviations, and hold it there for the
priorities that follow. Last of all minimise total cost, so that no plan is wasteful.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from xl_facloc.errors import VerificationError
from xl_facloc.model.arrays import Floats
from xl_facloc.model.evaluator import Evaluation
from xl_facloc.model.goals import EFFICIENCY, FIXED_COST, TOTAL_COST, TRANSPORT_COST, Goal
from xl_facloc.model.network import Network
from xl_facloc.model.outcome import OPTIMAL_GAP, Found, Outcome
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.formulation import Formulation
from xl_facloc.solvers.mip import Mip
from xl_facloc.solvers.programme import Constraint, Expression, total, weighted
from xl_facloc.solvers.tidy import without_idle
from xl_facloc.wording import listed


def pursue(network: Network, goals: tuple[Goal, ...], clock: Clock, gap: float) -> Outcome:
    mip = Mip(network, clock, gap)
    priorities = sorted({goal.priority for goal in goals})
    levels = [[goal for goal in goals if goal.priority == priority] for priority in priorities]
    best: Evaluation | None = None
    held: list[Constraint] = []
    reached: list[float] = []
    unproven: list[str] = []

    for priority, level in zip(priorities, levels, strict=True):
        objective = weighted([goal.weight for goal in level], [_miss(mip.model, goal, goals) for goal in level])
        measure = partial(_shortfall, level)
        if best is None or measure(best) > 0:
            turn = clock.share(0.5) if best is not None else clock
            plan, bound = mip.minimise(objective, measure, turn.at(f"Priority {priority}"), held, best)
            best = _better(levels, reached, best, plan, bound, measure)
            if best is None:
                return Outcome(Found(None, bound).status, Found(None, bound))
            if measure(best) - max(bound, 0) > OPTIMAL_GAP * measure(best) + _rounding(level, best):
                unproven.append(str(priority))
        reached.append(measure(best))
        held.append(objective <= reached[-1] + _rounding(level, best) / 1000)

    assert best is not None
    plan, bound = mip.minimise(mip.model.total_cost, _cost, clock.at("Total cost"), held, best)
    best = _better(levels, reached, best, plan, bound, _cost)
    assert best is not None
    for keep_sites in (False, True):
        if _holds(levels, reached, tidier := without_idle(best, keep_sites)):
            best = tidier
            break

    found = Found(best, -math.inf if unproven else bound)
    notes = (f"Priority {listed(unproven)} is not proven: a plan may come closer to its goals.",) if unproven else ()
    return Outcome(found.status, found, attainments=tuple(goal.measured(best) for goal in goals), notes=notes)


def beside_dea_only(outcome: Outcome, goals: tuple[Goal, ...], scores: Floats, clock: Clock, gap: float) -> Outcome:
    """Adds the paper's comparison: as many sites as the plan opens, chosen by DEA score alone."""
    assert outcome.found.best is not None
    network, count = outcome.found.best.network, int(outcome.found.best.plan.open_sites.sum())
    merit = np.where(network.sites.forced_open, np.inf, np.where(network.openable, scores.round(9), -np.inf))
    ranking = np.argsort(-merit, kind="stable")
    sites = np.isin(np.arange(len(merit)), ranking[:count])
    choice = Mip(network, clock, gap).cheapest(clock.at("The DEA-only choice"), sites=sites)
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


def _miss(model: Formulation, goal: Goal, goals: tuple[Goal, ...]) -> Expression:
    """Adds a goal's constraint to the model, and gives its unwanted deviation."""
    if goal.per_site is None:
        costs = {FIXED_COST: model.fixed_cost, TRANSPORT_COST: model.transport_cost, TOTAL_COST: model.total_cost}
        deviation = costs[goal.name] - goal.target
    elif goal.name == EFFICIENCY:
        deviation = weighted(np.where(model.network.openable, goal.per_site - goal.target, 0), model.site_open)
    else:
        deviation = weighted(np.where(model.network.openable, goal.per_site, 0), model.site_open) - goal.target
    # The variable counts in steps of the goal's own size, lest the solver's tolerances swallow it.
    step = max((abs(coefficient) for _, coefficient in deviation.items()), default=0) / 1024 or 1.0
    miss = step * model.programme.variable(f"miss_{goals.index(goal)}")
    if goal.direction != "at least":
        model.programme.require(total([deviation, -miss]) <= 0)
    if goal.direction != "at most":
        model.programme.require(total([deviation, miss]) >= 0)
    return miss


def _cost(plan: Evaluation) -> float:
    return plan.costs.total


def _shortfall(level: list[Goal], plan: Evaluation) -> float:
    return sum(goal.weight * goal.measured(plan).miss for goal in level)


def _rounding(level: list[Goal], plan: Evaluation) -> float:
    """How much of a level's shortfall could be rounding."""
    attainments = [goal.measured(plan) for goal in level]
    return 1e-9 * sum(each.goal.weight * (abs(each.target) + abs(each.achieved)) for each in attainments)


def _holds(levels: list[list[Goal]], reached: list[float], plan: Evaluation) -> bool:
    """Whether the plan gives up nothing that an earlier priority reached."""
    pairs = zip(levels, reached, strict=False)
    return all(_shortfall(level, plan) <= value + 10 * _rounding(level, plan) + 1e-12 for level, value in pairs)


def _better(
    levels: list[list[Goal]],
    reached: list[float],
    old: Evaluation | None,
    new: Evaluation | None,
    bound: float,
    measure: Callable[[Evaluation], float],
) -> Evaluation | None:
    if old is None:
        return new
    if bound == math.inf:
        raise VerificationError("The solver lost the plan that an earlier priority found.")
    return new if new is not None and _holds(levels, reached, new) and measure(new) < measure(old) else old
