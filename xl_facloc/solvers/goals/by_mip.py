"""Goals by the mixed-integer model: a solve for each priority."""

import math
from collections.abc import Sequence

import numpy as np

from xl_facloc.errors import VerificationError
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.goals import GREATEST_DISTANCE, SERVICE, Goal
from xl_facloc.model.outcome import Found, Outcome
from xl_facloc.solvers.aim import Measure
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.goals.levels import Level, deviation, improves, levels_of, outcome_of, with_ties_broken
from xl_facloc.solvers.mip.formulation import Formulation
from xl_facloc.solvers.mip.programme import Constraint, Expression, total, weighted
from xl_facloc.solvers.mip.radius import least_radius, radius_of, within_radius
from xl_facloc.solvers.mip.solver import Mip


class GoalProgramme:
    """With no goals it is the search for the least cost."""

    def __init__(self, mip: Mip, goals: tuple[Goal, ...]) -> None:
        self.mip, self._goals, self._levels = mip, goals, levels_of(mip.network, goals)
        self._misses: dict[Goal, Expression] = {}
        self.held: list[Constraint] = []
        """What the latest solve's priorities reached, as constraints."""

    def solve(
        self,
        clock: Clock,
        also: Sequence[Constraint] = (),
        start: Evaluation | None = None,
        known: Sequence[float] = (),
    ) -> Outcome:
        """`known` has the bounds that are proven for `start`, as `outcome_of` takes them."""
        levels, reached, best, self.held = self._levels, list[float](), start, list(also)
        bounds = list(known) or [-math.inf] * (len(levels) + 1)
        try:
            for k, level in enumerate(levels):
                if best is None or level.proof(best, bounds[k]).gap > self.mip.gap:
                    turn = clock if best is None else clock.share(0.5)
                    plan, bound = self._closest(level, turn.at(f"Priority {level.priority}"), best)
                    if _is_better(levels, reached, best, plan, bound):
                        # Those bounds held for the old plan's shortfall at the next level, which may now be worse.
                        best, bounds[k + 2 :] = plan, [-math.inf] * len(bounds[k + 2 :])
                    bounds[k] = max(bounds[k], bound)
                    if best is None:
                        return Outcome(Found(None, bound).status, Found(None, bound))
                reached.append(level.shortfall(best))
                self.held.append(self._held(level, best))
            plan, bound = self.mip.minimise(self.mip.model.total_cost, _cost, clock.at("Total cost"), self.held, best)
            best, bounds[-1] = plan if _is_better(levels, reached, best, plan, bound) else best, max(bounds[-1], bound)
        except OutOfTimeError:
            pass
        if best is None:
            return Outcome(Found(None, bounds[-1]).status, Found(None, bounds[-1]))
        return outcome_of(levels, self._goals, best if also else with_ties_broken(levels, best), bounds)

    def _closest(self, level: Level, clock: Clock, start: Evaluation | None) -> tuple[Evaluation | None, float]:
        """The plan that misses a level's goals least, and a bound on its shortfall."""
        if not level.is_centre:
            return self.mip.minimise(self._objective(level), level.shortfall, clock, self.held, start)
        plan, bound = (start, 0.0) if start else self.mip.minimise(total([]), None, clock, self.held)
        if plan is None:
            return None, bound
        (goal,) = level.goals
        plan, radius = least_radius(self.mip, clock, plan, self.held, goal.target)
        return plan, goal.weight * (radius - goal.target)

    def _held(self, level: Level, plan: Evaluation) -> Constraint:
        if level.is_centre:
            return within_radius(self.mip, max(plan.greatest_distance, level.goals[0].target))
        # Any slack in the demand covered would be spent on specks of flow down long, cheap lanes.
        slack = 0 if any(goal.name in SERVICE for goal in level.goals) else level.rounding(plan) / 1000
        return self._objective(level) <= level.shortfall(plan) + slack

    def _objective(self, level: Level) -> Expression:
        self._misses |= {goal: _miss(self.mip, goal) for goal in level.goals if goal not in self._misses}
        return weighted([goal.weight for goal in level.goals], [self._misses[goal] for goal in level.goals])


def _miss(mip: Mip, goal: Goal) -> Expression:
    """Adds a goal's constraint to the model, and gives its unwanted deviation."""
    model = mip.model
    if goal.name == GREATEST_DISTANCE:
        excess = radius_of(mip, goal.target) - goal.target
    else:
        excess = _expression(model, deviation(goal, mip.network))
    # The variable counts in steps of the goal's own size, lest the solver's tolerances swallow it.
    step = max((abs(coefficient) for _, coefficient in excess.items()), default=0) / 1024 or 1.0
    miss = step * model.programme.variable(f"miss {goal.name}")
    if goal.direction != "at least":
        model.programme.require(total([excess, -miss]) <= 0, f"at most {goal.name}")
    if goal.direction != "at most":
        model.programme.require(total([excess, miss]) >= 0, f"at least {goal.name}")
    return miss


def _expression(model: Formulation, measure: Measure) -> Expression:
    weights = [
        measure.fixed,
        measure.transport,
        measure.operating,
        *np.broadcast_to(measure.per_site, len(model.site_open)),
    ]
    parts = weighted(weights, [model.fixed_cost, model.transport_cost, model.operating_cost, *model.site_open])
    covered = measure.covered * model.covered() if measure.covered else 0
    return total([parts, covered, measure.emissions * model.emissions() if measure.emissions else 0, measure.constant])


def _cost(plan: Evaluation) -> float:
    return plan.costs.total


def _is_better(
    levels: list[Level], reached: list[float], old: Evaluation | None, new: Evaluation | None, bound: float
) -> bool:
    if old is not None and bound == math.inf:
        raise VerificationError("The solver lost the plan that an earlier priority found.")
    return new is not None and (old is None or improves(levels, reached, new, old))
