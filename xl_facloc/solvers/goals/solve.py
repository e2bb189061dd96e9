"""The plan that meets goals best, by the quickest means that the method allows."""

import math
from collections.abc import Sequence

from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.goals import Goal
from xl_facloc.model.network import Network
from xl_facloc.model.outcome import Outcome
from xl_facloc.solvers.best import Best, fits_mip
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.compiling import compiler
from xl_facloc.solvers.goals.by_mip import GoalProgramme
from xl_facloc.solvers.goals.levels import Level, levels_of, outcome_of, with_ties_broken
from xl_facloc.solvers.mip.solver import Mip


def best_for(network: Network, goals: tuple[Goal, ...], clock: Clock, gap: float, repeats: int = 1) -> Outcome:
    """The method `best`. The mixed-integer model takes over wherever the fast method stops short of a proof."""
    cheapest, levels = Best(network, clock, gap, repeats), levels_of(network, goals)
    if not cheapest.is_large:
        return GoalProgramme(Mip(network, clock, gap), goals).solve(clock)
    first = cheapest.first_plan(clock.at("A first plan"))
    if first.best is None:
        return Outcome(first.status, first)
    best, bounds = first.best, [-math.inf] * (len(levels) + 1)
    if searched := cheapest.is_compiled:
        best, bounds = _searched(network, levels, best, clock, gap)
    outcome = outcome_of(levels, goals, best, bounds)
    turn = clock if searched else cheapest.until_compiled(clock)
    if outcome.worst_gap > gap and not turn.expired and fits_mip(network):
        outcome = GoalProgramme(Mip(network, turn, gap), goals).solve(turn, start=best, known=bounds)
    if searched or outcome.worst_gap <= gap or not compiler.awaited(turn) or clock.expired:
        return outcome
    assert outcome.found.best is not None
    return outcome_of(levels, goals, *_searched(network, levels, outcome.found.best, clock, gap))


def _searched(
    network: Network, levels: Sequence[Level], start: Evaluation, clock: Clock, gap: float
) -> tuple[Evaluation, list[float]]:
    from xl_facloc.solvers.goals.by_search import Priorities, can_search

    priorities = Priorities(network, levels, gap)
    if not can_search(network, levels):
        return start, priorities.bounds
    priorities.solve(start, clock)
    assert priorities.best is not None
    return with_ties_broken(levels, priorities.best), priorities.bounds
