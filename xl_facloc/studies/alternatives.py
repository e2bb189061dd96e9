"""The best distinct plans, in order.

Two plans are distinct if they differ in their sites, their facilities, or the plants that cost something to open.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from xl_facloc.model.arrays import Bools
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.findings import Verdict
from xl_facloc.model.network import Network
from xl_facloc.model.outcome import Found, Outcome, Status
from xl_facloc.model.plan import Plan
from xl_facloc.model.problem import Problem
from xl_facloc.model.variation import with_status
from xl_facloc.solvers.best import Best
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.explain.obstacles import obstacles
from xl_facloc.solvers.goals.by_mip import GoalProgramme
from xl_facloc.solvers.mip.formulation import Formulation
from xl_facloc.solvers.mip.programme import Constraint, total
from xl_facloc.solvers.mip.solver import Mip
from xl_facloc.studies.batch import UNSOLVED, cheapest_first


def ranked(problem: Problem, network: Network, first: Outcome, clock: Clock) -> tuple[Verdict, ...]:
    """Fewer than were asked for if there are no more; or, ending in one that is cut short, if the time ran out."""
    if problem.method == "paper" and not problem.goals:
        found = Best(network, clock, problem.gap).cheapest(clock.share(0.5), first.found.best)
        first = Outcome(found.status, found)
    listed: list[Verdict] = []
    try:
        for outcome in islice(_in_order(problem, network, first, clock), problem.extras.alternatives):
            if outcome.status == "infeasible":
                break
            proven = outcome.found.status == "optimal" and all(each.status == "optimal" for each in listed)
            status: Status = "optimal" if proven else "feasible" if outcome.found.best else "no-solution"
            listed.append(Verdict.of(replace(outcome, status=status), clock.expired))
            clock.tell(f"{len(listed)} of {problem.extras.alternatives} found")
            if listed[-1].cut_short or outcome.found.best is None:
                break
    except OutOfTimeError:
        listed.append(UNSOLVED)
    return tuple(listed) if problem.goals else cheapest_first(listed)


def _in_order(problem: Problem, network: Network, first: Outcome, clock: Clock) -> Iterator[Outcome]:
    if problem.method != "mip" and not problem.goals:
        together = Best(network, clock, problem.gap).ranked(clock, first.found.best, problem.extras.alternatives)
        if together is not None:
            together[0] = first.found.merged(together[0])
            return (Outcome(each.status, each) for each in together)
        if network.types is None and (network.sites.max_facilities == 1).all() and not _paid_plants(network).any():
            return _by_partition(network, first.found, clock, problem.gap)
    mip = Mip(network, clock, problem.gap, lean=True, solver=problem.solver)
    return _by_exclusion(GoalProgramme(mip, tuple(each.goal for each in first.attainments)), first, clock)


def _paid_plants(network: Network) -> Bools:
    plants = network.plants
    return np.asarray((plants.fixed_cost > 0) & ~plants.forced_open & ~plants.forced_closed)


def _by_partition(network: Network, found: Found, clock: Clock, gap: float) -> Iterator[Outcome]:
    """Lawler's method, which lets the fast method do the work: the plans not yet listed are kept as parts, each a
    network with more statuses set and with its best plan known."""
    waiting = [(found, network)]
    while waiting:
        waiting.sort(key=lambda each: each[0].cost)
        bound, (found, part) = min(each.bound for each, _ in waiting), waiting.pop(0)
        found = Found(found.best and Evaluation(network, found.best.plan), bound)
        yield Outcome(found.status, found)
        for rest in _all_but(part, found.best.plan.open_sites) if found.best else ():
            clock.check()
            if (best := Best(rest, clock, gap).cheapest(clock)).status != "infeasible":
                waiting.append((best, rest))


def _all_but(network: Network, sites: Bools) -> Iterator[Network]:
    """Any other plan closes one of these sites, and there is a first that it closes; or else it opens more."""
    parts = []
    for site in np.flatnonzero(sites & ~network.sites.forced_open).tolist():
        parts.append(with_status(network, site, is_open=False))
        network = with_status(network, site, is_open=True)
    parts.append(replace(network, rules=replace(network.rules, min_sites=int(sites.sum()) + 1)))
    return (part for part in parts if part.site_range and not obstacles(part))


def _by_exclusion(programme: GoalProgramme, outcome: Outcome, clock: Clock) -> Iterator[Outcome]:
    others: list[Constraint] = []
    while True:
        yield outcome
        assert outcome.found.best is not None
        others.append(_other_than(programme.mip.model, outcome.found.best.plan))
        outcome = programme.solve(clock, others)


def _other_than(model: Formulation, plan: Plan) -> Constraint:
    paid = np.flatnonzero(_paid_plants(model.network))
    openings = [*zip(model.site_open, plan.open_sites, strict=True)]
    openings += [(model.plant_open[k], plan.open_plants[k]) for k in paid]
    differences = [1 - opening if is_open else opening for opening, is_open in openings]
    most = int(model.network.sites.max_facilities.max())
    for count, value in model.counts(plan):
        fewer, more = (model.programme.variable(name, int(value > 0), integer=True) for name in ("fewer", "more"))
        model.programme.require(count + (most - value + 1) * fewer <= most)
        model.programme.require(count >= (value + 1) * more)
        differences += [fewer, more] if value else [count]
    return total(differences) >= 1
