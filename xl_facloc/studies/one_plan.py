"""What one plan for all is set beside: each scenario's own best, and the plan for the base case."""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace

from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.evaluation.tied import Own, Tied
from xl_facloc.model.evaluation.timeline import Course
from xl_facloc.model.findings import Verdict
from xl_facloc.model.outcome import OPTIMAL_GAP, Outcome, sharpened
from xl_facloc.model.plan import Plan
from xl_facloc.model.problem import Problem
from xl_facloc.solvers import dispatch
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.explain.obstacles import obstacles
from xl_facloc.solvers.tied.bundle import Bundle, plans_of
from xl_facloc.solvers.tied.running import pinned, run
from xl_facloc.studies.batch import UNSOLVED, verdicts, without_curve


def own_bests(
    problem: Problem, clock: Clock, executor: Executor | None, known: Sequence[Verdict] = ()
) -> tuple[Verdict, ...]:
    """Of those that are `known`, only the ones that were cut short are solved again."""
    found = list(known) or [UNSOLVED] * len(problem.scenarios)
    again = [s for s, verdict in enumerate(found) if verdict.cut_short]
    alone = [_alone(problem.scenarios[s][1]) for s in again]
    for s, verdict in zip(again, verdicts(alone, clock.at("Each scenario alone"), executor), strict=True):
        found[s] = found[s] if yardstick(found[s]).cost < yardstick(verdict).cost else verdict
    return tuple(found)


def no_worse_than(course: Course, own: Sequence[Verdict]) -> tuple[Verdict, ...]:
    """The one plan is a plan for each scenario alone too, and may be better than what its own solve found."""
    bettered = []
    for timeline, verdict in zip(course.timelines, own, strict=True):
        alone = Tied(Course((replace(timeline, probability=1.0),)), yardstick(verdict).bound)
        is_better = verdict.cost is not None and alone.cost < verdict.cost - 1e-9 * alone.gross
        bettered.append(Verdict.of(Outcome(alone.status, tied=alone), verdict.cut_short) if is_better else verdict)
    return tuple(bettered)


def yardsticks(course: Course, own: Sequence[Verdict]) -> tuple[Own, ...]:
    """Where its own solve found nothing, a scenario's best is only known to be no dearer than the one plan."""
    pairs = zip(course.timelines, map(yardstick, own), strict=False)
    return tuple(Own(min(each.total, known.cost), known.bound) for each, known in pairs)


def within(verdict: Verdict, bound: float) -> Verdict:
    """A verdict on a shortlist, with the gap that holds off it."""
    if verdict.cost is None:
        return replace(verdict, status="no-solution")
    gap = max(verdict.cost - bound, 0) / abs(verdict.cost) if verdict.cost else math.inf
    return replace(verdict, status="optimal" if gap <= OPTIMAL_GAP else "feasible", gap=gap)


def yardstick(verdict: Verdict) -> Own:
    cost = math.inf if verdict.cost is None else verdict.cost
    return Own(cost, -math.inf if verdict.gap is None or math.isinf(verdict.gap) else cost - verdict.gap * abs(cost))


def base_case(problem: Problem, clock: Clock) -> tuple[Verdict, tuple[Verdict, ...], list[Plan] | None]:
    """The base case's own best; what it opens, run in each scenario; and those plans, if all are found and valid."""
    clock = clock.at("The plan for the base case")
    base = _alone(without_curve(problem))
    outcome = dispatch.solve(base, turn := clock.share(0.6).quiet)
    verdict, bundle = Verdict.of(outcome, turn.expired), Bundle.of(problem)
    steps = [step.plan for step in outcome.course.timelines[0].steps] if outcome.course else [outcome.found.best]
    if not (likes := [*filter(None, steps)]):
        return verdict, (), None
    count, plans = len(bundle.scenarios), list[Plan]()
    runs = [_run_in(bundle.only([s]), likes, clock.share(1 / (count - s)), base.gap) for s in range(count)]
    for each, _ in runs:
        plans += [] if each is None else plans_of(each)
    return verdict, tuple(brief for _, brief in runs), plans if len(plans) == len(bundle.networks) else None


def _alone(problem: Problem) -> Problem:
    return replace(problem, scenarios=(), one_plan=None, sweep=None, given=None, gap=sharpened(problem.gap))


def _run_in(scenario: Bundle, likes: list[Evaluation], clock: Clock, gap: float) -> tuple[Course | None, Verdict]:
    scenario, plans, unproven = replace(scenario, scenarios=("",)), [], 0.0
    for t, (network, like) in enumerate(zip(scenario.networks, likes, strict=True)):
        found = run(network, like.plan, clock.share(1 / (len(likes) - t)), gap)
        if found.status == "no-solution":
            return None, UNSOLVED
        broken = (
            Evaluation(network, found.best.plan).violations if found.best else obstacles(pinned(network, like.plan))
        )
        if found.best is None or broken:
            why = "What it opens cannot meet all the limits."
            if broken:
                first_sentence = broken[0].partition(". ")[0].removesuffix(".")
                why += f" {first_sentence}."
            return None, Verdict("infeasible", reason=scenario.label(t) + why)
        plans.append(found.best.plan)
        unproven += scenario.shares[t] and scenario.shares[t] * max(found.shortfall, 0)
    course = scenario.course(plans)
    proof = Tied(course, course.total - unproven)
    return course, Verdict.of(Outcome(proof.status, tied=proof))
