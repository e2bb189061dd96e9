"""From a problem with periods, or with one plan for all, to its outcome."""

import math
from dataclasses import replace

import numpy as np

from xl_facloc.errors import InputError
from xl_facloc.model.evaluation.tied import Own, Tied
from xl_facloc.model.evaluation.timeline import Course, change_costs
from xl_facloc.model.outcome import Outcome, sharpened
from xl_facloc.model.problem import Problem
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.mip.matrix import Matrix
from xl_facloc.solvers.tied import conflicts
from xl_facloc.solvers.tied.bundle import Bundle, TiedAim
from xl_facloc.solvers.tied.shortlist import Shortlist
from xl_facloc.solvers.tied.solver import Solver
from xl_facloc.solvers.tied.stack import Stack
from xl_facloc.wording import listed

_PLACING_SHARE = 0.4
_NO_CURVE = "The cost curve is of one network, so it is not drawn. To see the cost by number of sites, sweep that."
_OFF_THE_LIST = "No plan for all was found among those places. It is not proven that there is none: list some sites."


class Planner:
    """Making one finds the plain obstacles, and draws up the shortlist if there are new sites to place. Its
    `problem` and `bundle` then have those for listed sites."""

    def __init__(self, problem: Problem, clock: Clock) -> None:
        _refuse_what_is_not_tied(problem)
        self.problem, self.bundle = problem, Bundle.of(problem)
        self.shortlist: Shortlist | None = None
        self.refusal: Outcome | None = None
        """The outcome, if it is known that no search will find a course."""
        if reasons := conflicts.plain_obstacles(self.bundle):
            self.refusal = Outcome("infeasible", tied=Tied(None, math.inf), reasons=reasons)
        elif self.bundle.networks[0].greenfield is not None:
            self._place(clock.share(_PLACING_SHARE))
        self.solver = Solver(self.bundle, self.problem)

    def _place(self, clock: Clock) -> None:
        shortlist = Shortlist.of(self.bundle, clock, self.problem.gap)
        missing = {n: each.reasons for n, each in enumerate(shortlist.own) if each.plan is None}
        if shortlist.bound == math.inf or len(missing) == len(shortlist.own):  # else the others' places may do for all
            found = Tied(None, math.inf if shortlist.bound == math.inf else -math.inf)
            reasons = conflicts.told(self.bundle, {n: each for n, each in missing.items() if each})
            self.refusal = Outcome(found.status, tied=found, reasons=reasons)
        else:
            self.shortlist, self.problem = shortlist, shortlist.listed(self.problem)
            self.bundle = Bundle.of(self.problem)

    def _off_the_list(self, shortlist: Shortlist) -> tuple[str, ...]:
        alone = {n: each.reasons for n, each in enumerate(shortlist.own) if each.plan is None and each.reasons}
        return conflicts.told(self.bundle, alone) or (_OFF_THE_LIST,)

    def true_of_the_problem(self, found: Tied) -> Tied:
        """What a search found, with no claim that only holds of the shortlist."""
        if self.shortlist is None:
            return found
        aim = TiedAim(found.own if found.by_regret else ())
        bound = aim.found(None, aim.from_expected(self.bundle, self.shortlist.bound)).bound
        return replace(found, best=found.best and self.shortlist.without_unused(found.best), bound=bound)

    def outcome(self, found: Tied, clock: Clock) -> Outcome:
        bundle, shortlist, reasons = self.bundle, self.shortlist, tuple[str, ...]()
        notes = list(conflicts.binding_statuses(bundle))
        if self.problem.model == "cost-curve":
            notes.append(_NO_CURVE)
        if found.status == "infeasible":
            reasons = self._off_the_list(shortlist) if shortlist else conflicts.why_infeasible(bundle, clock)
        found = self.true_of_the_problem(found)
        scope = shortlist.scope if shortlist and found.best and math.isfinite(shortlist.bound) else ""
        notes += [shortlist.note] if shortlist else []
        notes += _reopened_for_nothing(found.best) if found.best else []
        return Outcome(found.status, tied=found, reasons=reasons, scope=scope, notes=tuple(notes))


def _reopened_for_nothing(course: Course) -> list[str]:
    """Today's sites are apt to be given a cost to close, but none to open."""
    steps, names = course.timelines[0].steps, dict[str, None]()
    for t, step in enumerate(steps):
        was_closed = np.any([each.closed for each in steps[: t + 1]], axis=0)
        is_free = step.opened & was_closed & (change_costs(step.plan.network)[0] == 0)
        names |= dict.fromkeys(step.plan.network.sites.named(is_free[: len(step.plan.network.sites)]))
    text = f"The plan closes and later reopens {listed(names)} for nothing. If that would cost, give a Cost to open."
    return [text] if names and course.change_cost else []


def solve(problem: Problem, clock: Clock) -> Outcome:
    """The course alone. `studies` sets it beside others."""
    planner = Planner(problem, clock)
    if planner.refusal is not None:
        return planner.refusal
    aim = _aim(problem, clock.share(0.5))
    if any(own.cost == math.inf for own in aim.own):
        aim = TiedAim()
    return planner.outcome(planner.solver.best(aim, clock.at("Solving"), planner.problem.gap), clock)


def exported(problem: Problem) -> tuple[Matrix, list[str], list[str]]:
    """The model, with the names of its columns and rows. For regret, each scenario is solved first."""
    planner, aim = Planner(problem, clock := Clock.start(problem.time_limit)), _aim(problem, clock)
    if planner.refusal is not None or not all(math.isclose(*own, rel_tol=problem.gap + 1e-9) for own in aim.own):
        raise InputError("Some period or scenario has no proven plan, so there is no model to write. Solve to see why.")
    stack = Stack.of(planner.bundle, Clock.start(math.inf))
    return stack.matrix(aim), *stack.names(aim)


def _aim(problem: Problem, clock: Clock) -> TiedAim:
    own = []
    for k, (_, scenario) in enumerate(problem.scenarios if problem.one_plan == "regret" else ()):
        alone = replace(scenario, scenarios=(), one_plan=None, gap=sharpened(problem.gap))
        found = solve(alone, clock.share(1 / (len(problem.scenarios) - k))).proof
        own.append(Own(found.cost, found.bound))
    return TiedAim(tuple(own))


def _refuse_what_is_not_tied(problem: Problem) -> None:
    what = "Periods" if problem.periods else "One plan for all"
    if problem.goals:
        raise InputError(f"Goals are for one network, and cannot be used with {what}. Remove one or the other.")
    if problem.method == "paper":
        raise InputError(f"The papers' procedures are for one network. With {what}, set Method to best or mip.")
