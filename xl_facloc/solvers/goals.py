"""Pre-emptive goal programming: Fang and Li's Models III and IV.

For each priority in turn, minimise the weighted sum of its goals' unwanted deviations, and hold it there for the
priorities that follow. Last of all minimise total cost, so that no plan is wasteful.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from xl_facloc.errors import VerificationError
from xl_facloc.model.arrays import Floats
from xl_facloc.model.evaluator import Evaluation
from xl_facloc.model.goals import (
    DEMAND_COVERED,
    EFFICIENCY,
    FIXED_COST,
    GREATEST_DISTANCE,
    SERVICE,
    TOTAL_COST,
    TRANSPORT_COST,
    Goal,
)
from xl_facloc.model.outcome import OPTIMAL_GAP, Found, Outcome
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.mip.programme import Constraint, Expression, total, weighted
from xl_facloc.solvers.mip.radius import least_radius, radius_of, within_radius
from xl_facloc.solvers.mip.solver import Mip
from xl_facloc.solvers.tidy import without_idle
from xl_facloc.wording import listed


class Pursuit:
    """A network's goal programme. With no goals it is the search for the least cost."""

    def __init__(self, mip: Mip, goals: tuple[Goal, ...]) -> None:
        self.mip, self._goals = mip, goals
        self._levels = [[goal for goal in goals if goal.priority == k] for k in sorted({g.priority for g in goals})]
        self._misses: dict[Goal, Expression] = {}
        self.held: list[Constraint] = []
        """What the latest solve's priorities reached, as constraints."""

    def solve(self, clock: Clock, also: Sequence[Constraint] = ()) -> Outcome:
        levels, reached, unproven, self.held = self._levels, list[float](), [], list(also)
        best: Evaluation | None = None
        for level in levels:
            measure, turn = partial(_shortfall, level), clock if best is None else clock.share(0.5)
            if best is None or measure(best) > 0:
                plan, bound = self._closest(level, turn.at(f"Priority {level[0].priority}"), best)
                best = _better(levels, reached, best, plan, bound, measure)
                if best is None:
                    return Outcome(Found(None, bound).status, Found(None, bound))
                if measure(best) - max(bound, 0) > OPTIMAL_GAP * measure(best) + _rounding(level, best):
                    unproven.append(str(level[0].priority))
            reached.append(measure(best))
            if _is_centre(level):
                self.held.append(within_radius(self.mip, max(best.greatest_distance, level[0].target)))
            else:
                # Any slack in the demand covered would be spent on specks of flow down long, cheap lanes.
                slack = 0 if any(goal.name in SERVICE for goal in level) else _rounding(level, best) / 1000
                self.held.append(self._objective(level) <= reached[-1] + slack)

        plan, bound = self.mip.minimise(self.mip.model.total_cost, _cost, clock.at("Total cost"), self.held, best)
        if (best := _better(levels, reached, best, plan, bound, _cost)) is not None and not also:
            tidier = (without_idle(best, keep_sites) for keep_sites in (False, True))
            best = next((each for each in tidier if _holds(levels, reached, each)), best)
        found = Found(best, -math.inf if unproven else bound)
        notes = (
            (f"Priority {listed(unproven)} is not proven: a plan may come closer to its goals.",) if unproven else ()
        )
        attainments = tuple(goal.measured(best) for goal in self._goals) if best else ()
        return Outcome(found.status, found, attainments=attainments, notes=notes)

    def _closest(self, level: list[Goal], clock: Clock, start: Evaluation | None) -> tuple[Evaluation | None, float]:
        """The plan that misses a level's goals least, and a bound on its shortfall."""
        if not _is_centre(level):
            return self.mip.minimise(self._objective(level), partial(_shortfall, level), clock, self.held, start)
        plan, bound = (start, 0.0) if start else self.mip.minimise(total([]), None, clock, self.held)
        if plan is None:
            return None, bound
        plan, radius = least_radius(self.mip, clock, plan, self.held, level[0].target)
        return plan, level[0].weight * (radius - level[0].target)

    def _objective(self, level: list[Goal]) -> Expression:
        self._misses |= {goal: _miss(self.mip, goal) for goal in level if goal not in self._misses}
        return weighted([goal.weight for goal in level], [self._misses[goal] for goal in level])


def _is_centre(level: list[Goal]) -> bool:
    """A greatest distance with a priority to itself is far quicker found by bisection."""
    return [goal.name for goal in level] == [GREATEST_DISTANCE] and level[0].weight > 0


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


def _miss(mip: Mip, goal: Goal) -> Expression:
    """Adds a goal's constraint to the model, and gives its unwanted deviation."""
    model = mip.model
    if goal.name in SERVICE:
        deviation = (model.covered() if goal.name == DEMAND_COVERED else radius_of(mip, goal.target)) - goal.aim(
            mip.network
        )
    elif goal.per_site is None:
        costs = {FIXED_COST: model.fixed_cost, TRANSPORT_COST: model.transport_cost, TOTAL_COST: model.total_cost}
        deviation = costs[goal.name] - goal.target
    elif goal.name == EFFICIENCY:
        deviation = weighted(np.where(model.network.openable, goal.per_site - goal.target, 0), model.site_open)
    else:
        deviation = weighted(np.where(model.network.openable, goal.per_site, 0), model.site_open) - goal.target
    # The variable counts in steps of the goal's own size, lest the solver's tolerances swallow it.
    step = max((abs(coefficient) for _, coefficient in deviation.items()), default=0) / 1024 or 1.0
    miss = step * model.programme.variable(f"miss {goal.name}")
    if goal.direction != "at least":
        model.programme.require(total([deviation, -miss]) <= 0, f"at most {goal.name}")
    if goal.direction != "at most":
        model.programme.require(total([deviation, miss]) >= 0, f"at least {goal.name}")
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
