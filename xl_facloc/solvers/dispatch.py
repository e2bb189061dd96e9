"""Sends a problem to the solver for its model and method."""

from dataclasses import replace
from functools import partial

import numpy as np

from xl_facloc.model.dea.units import Units
from xl_facloc.model.goals import EFFICIENCY
from xl_facloc.model.network import Network
from xl_facloc.model.new_sites import at_listed_sites, only_listed
from xl_facloc.model.outcome import Outcome
from xl_facloc.model.problem import Extras, Problem
from xl_facloc.solvers import curve, given_plan
from xl_facloc.solvers.best import Best, Solver
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.dea import envelopment
from xl_facloc.solvers.dea.limits import contradiction
from xl_facloc.solvers.explain.big_m import dwarfed
from xl_facloc.solvers.explain.obstacles import obstacles
from xl_facloc.solvers.explain.remedies import explained
from xl_facloc.solvers.fast.compiling import compiler
from xl_facloc.solvers.goals.by_mip import GoalProgramme
from xl_facloc.solvers.goals.dea_only import beside_dea_only
from xl_facloc.solvers.goals.solve import best_for
from xl_facloc.solvers.mip.solver import Mip
from xl_facloc.solvers.papers import gomory, planwar
from xl_facloc.solvers.siting import curve as new_curve
from xl_facloc.solvers.siting import solve as siting
from xl_facloc.solvers.tie_breaks import earliest_twins
from xl_facloc.solvers.tied import planner
from xl_facloc.solvers.tied.bundle import is_tied
from xl_facloc.solvers.tied.keeping import kept
from xl_facloc.wording import listed

_LATER = "The fast method is still being compiled, which happens once. Solve again in a minute for a better answer."


def solve(problem: Problem, clock: Clock) -> Outcome:
    started = clock.now
    try:
        outcome = _solved(problem, clock)
    except OutOfTimeError:
        outcome = Outcome("no-solution")
    return replace(annotated(outcome, problem, clock), seconds=clock.now - started)


def annotated(outcome: Outcome, problem: Problem, clock: Clock) -> Outcome:
    """With notes on what cut the solve short, and on what its proof is worth."""
    if outcome.status in ("feasible", "no-solution") and clock.expired:
        why = "The solve was interrupted." if clock.stop.is_set() else "The time ran out. Raise the Time limit."
        later = (_LATER,) if problem.method == "best" and compiler.is_compiling() else ()
        outcome = replace(outcome, notes=(why, *later, *outcome.notes))
    if outcome.status == "optimal":
        outcome = replace(outcome, notes=(*outcome.notes, *dwarfed(outcome.found)))
    return outcome


def _solved(problem: Problem, clock: Clock) -> Outcome:
    network = problem.network
    if network is None:
        assert problem.units is not None
        return _scored(problem.units, problem.extras, clock)
    if is_tied(problem):
        is_given = problem.only_evaluate and problem.given is not None
        return kept(problem, clock, problem.gap) if is_given else planner.solve(problem, clock)
    if problem.only_evaluate and problem.given is not None:
        priced = given_plan.evaluate(network, problem.given, clock, problem.gap)
        return replace(priced, given=priced.given and at_listed_sites(priced.given, only_listed(network)))
    if reasons := obstacles(network):
        return Outcome("infeasible", reasons=reasons)
    if network.greenfield is not None and network.openable[-1]:
        return (new_curve.curve if problem.model == "cost-curve" else siting.cheapest)(network, clock, problem.gap)
    network = only_listed(network)
    outcome = _located(problem, network, clock)
    if outcome.status == "infeasible":
        return replace(outcome, reasons=explained(network, clock))
    return outcome


def _located(problem: Problem, network: Network, clock: Clock) -> Outcome:
    if problem.model == "goals":
        return _with_goals(problem, network, clock)
    if problem.method == "paper":
        procedure = {"cost-curve": curve.by_dropping, "fixed-charge": gomory.solve, "network": planwar.solve}
        return procedure[problem.model](network, clock, problem.gap)
    solver: Solver = partial(Best, repeats=problem.repeats)
    if problem.method == "mip":
        solver = partial(Mip, solver=problem.solver)
    if problem.model == "cost-curve":
        return curve.exactly(network, clock, problem.gap, solver)
    found = solver(network, clock, problem.gap).cheapest(clock.at("Solving"))
    found = replace(found, best=found.best and earliest_twins(found.best))
    return Outcome(found.status, found)


def _scored(units: Units, extras: Extras, clock: Clock) -> Outcome:
    if (extras.scale_efficiency or not units.variable_returns) and (reason := contradiction(units, clock)):
        return Outcome("infeasible", reasons=(reason,))
    scores = envelopment.score_all(units, clock)
    if all(scores.optimistic) and all(scores.pessimistic):
        return Outcome("optimal", scores=scores)
    return Outcome("feasible", scores=scores) if any(scores.optimistic) else Outcome("no-solution")


def _with_goals(problem: Problem, network: Network, clock: Clock) -> Outcome:
    """Scores the sites first, if there are DEA data, and gives the last period's scores to the Efficiency goal."""
    efficiency = next((goal.per_site for goal in problem.goals if goal.name == EFFICIENCY), None)
    scores = None
    if (units := problem.units) is not None:
        scored = _scored(units, problem.extras, clock)
        if scored.status != "optimal" or (scores := scored.scores) is None:
            return Outcome("no-solution", reasons=scored.reasons)
        merits = units.merit(np.array([score.value for score in scores.optimistic if score is not None]))
        by_name = {units.names[row]: merits[row] for row in units.cohorts[-1]}
        efficiency = np.array([by_name.get(name, np.nan) for name in network.sites.names])
        if unscored := listed(network.sites.named(np.isnan(efficiency) & network.openable)):
            return Outcome("no-solution", reasons=(f"There is no score for {unscored}. Add a row to DEA.",))
    wanted = tuple(replace(goal, per_site=efficiency) if goal.name == EFFICIENCY else goal for goal in problem.goals)
    if problem.method == "best":
        outcome = best_for(network, wanted, clock, problem.gap, problem.repeats)
    else:
        outcome = GoalProgramme(Mip(network, clock, problem.gap, solver=problem.solver), wanted).solve(clock)
    outcome = replace(outcome, scores=scores)
    if efficiency is None or outcome.found.best is None:
        return outcome
    return beside_dea_only(outcome, wanted, efficiency, clock, problem.gap)
