"""Answers a problem with periods or one plan for all: a first course, what it is compared with, and then the best."""

from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from xl_facloc.model.evaluation.proof import ANY_PLAN
from xl_facloc.model.evaluation.tied import Tied
from xl_facloc.model.evaluation.timeline import Course
from xl_facloc.model.findings import Findings, SiteCase, Verdict
from xl_facloc.model.outcome import Outcome, sharpened
from xl_facloc.model.problem import Problem, shares_one_plan
from xl_facloc.model.variation import with_status
from xl_facloc.solvers import dispatch
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.tied.bundle import TiedAim, plans_of, sites_of
from xl_facloc.solvers.tied.conflicts import plain_obstacles
from xl_facloc.solvers.tied.planner import Planner
from xl_facloc.solvers.tied.solver import Solver
from xl_facloc.studies import one_plan
from xl_facloc.studies.batch import cheapest_first, verdicts
from xl_facloc.studies.remarks import NO_RANKING, NOT_BY_REGRET, ONLY_LISTED
from xl_facloc.studies.today import today_priced

_TODAY, _STEADY, _OWN_BESTS, _BASE_CASE = 0.15, 0.25, 0.4, 0.25
"""Each comparison's share of the time that is left at its turn."""
_UNDERSTATED = "Not every scenario's own best is proven, so a regret may be greater than is shown."
_MUST_CHANGE = "No one network meets the limits of every period."


def inquire(problem: Problem, clock: Clock, executor: Executor | None) -> tuple[Outcome, Findings]:
    """Scenarios that do not share the plan, and a sweep, are left for later, with their share of the time."""
    shared, extras = shares_one_plan(problem), problem.extras
    ranking, comparing = extras.alternatives > 1, bool(problem.sweep or (problem.scenarios and not shared))
    is_asked, by_regret = ranking + extras.explain_sites, shared and problem.one_plan == "regret"
    problem = replace(problem, gap=sharpened(problem.gap)) if is_asked else problem
    clock = clock.share(0.4) if comparing else clock
    turn = clock.share(1 if by_regret else 1 / (1 + is_asked / 2))

    planner = Planner(problem, turn)
    found, findings = _compared(planner, problem, turn, executor)
    if planner.shortlist is not None and findings.scenarios:
        own = tuple(one_plan.within(each, planner.shortlist.bound_in(s)) for s, each in enumerate(findings.scenarios))
        findings = replace(findings, scenarios=own, base=findings.base and one_plan.within(findings.base, -np.inf))
        found = found if found.best is None else replace(found, own=one_plan.yardsticks(found.best, own))
    outcome = planner.refusal or planner.outcome(found, clock)
    outcome = dispatch.annotated(outcome, problem, turn)
    if not found.are_regrets_known:
        findings = replace(findings, notes=(_UNDERSTATED, *findings.notes))
    if found.best is None or not is_asked:
        return outcome, findings
    if by_regret:
        return outcome, replace(findings, notes=(*findings.notes, NOT_BY_REGRET))
    if planner.shortlist is not None:
        notes = (note for note, applies in ((NO_RANKING, ranking), (ONLY_LISTED, extras.explain_sites)) if applies)
        findings = replace(findings, notes=(*findings.notes, *notes))
    elif ranking:
        findings = replace(findings, alternatives=_ranked(planner, found, clock.share(1 / is_asked).at("Alternatives")))
    if extras.explain_sites:
        findings = replace(findings, site_cases=_site_cases(problem, found.best, clock.at("Why this site"), executor))
    return outcome, findings


def _compared(planner: Planner, asked: Problem, clock: Clock, executor: Executor | None) -> tuple[Tied, Findings]:
    """Each course that it is compared with is a start for the search, so none of them can turn out the better."""
    problem, bundle, allowed = planner.problem, planner.bundle, _OWN_BESTS * clock.left / 2
    shared = shares_one_plan(problem)
    found = Tied() if planner.refusal else planner.solver.best(TiedAim(), clock.at("Solving"), ANY_PLAN)
    findings = today_priced(asked, clock.share(_TODAY))
    if shared:
        findings = replace(findings, scenarios=one_plan.own_bests(problem, clock.share(_OWN_BESTS), executor))
    if found.best is None:
        return found, findings

    starts = []
    if findings.kept is not None and not findings.kept.violations:  # first, so that no change is advised for nothing
        starts.append(planner.shortlist.carried(findings.kept, bundle) if planner.shortlist else findings.kept)
    starts = [each for each in (*starts, found.best) if not each.violations]
    steady = _steady(planner, starts, clock.share(_STEADY)) if len(bundle.periods) > 1 else None
    starts[1:1] = [steady.best] if steady and steady.best else []
    if shared:
        base, runs, plans = one_plan.base_case(problem, clock.share(_BASE_CASE))
        findings = replace(findings, base=base, base_plan=runs)
        starts += [bundle.course(plans)] if plans else []

    found, findings = _best(planner, found, starts, findings, clock)
    assert found.best is not None

    # Whatever time the search has left goes to the comparisons that had too little.
    if any(each.cut_short for each in findings.scenarios) and clock.left > allowed:
        own = one_plan.own_bests(problem, clock.share(0.7), executor, findings.scenarios)
        found, findings = _best(planner, found, [found.best], replace(findings, scenarios=own), clock)
    if any(each.cut_short for each in (*findings.base_plan, *filter(None, [findings.base]))) and clock.left > allowed:
        base, runs, _ = one_plan.base_case(problem, clock.share(0.7))
        findings = replace(findings, base=base, base_plan=runs) if runs else findings
    if steady is not None and steady.status != "infeasible":
        assert found.best is not None
        same = None if found.best.timelines[0].changes else found.best
        steady = Tied(same, -np.inf if found.by_regret else found.bound).merged(steady)
        if not steady.settled(problem.gap) and clock.left > allowed:
            steady = steady.merged(_steady(planner, [*filter(None, [steady.best])], clock))
    return found, replace(findings, steady=None if steady is None else _steady_verdict(planner, steady))


def _best(
    planner: Planner, found: Tied, starts: list[Course], findings: Findings, clock: Clock
) -> tuple[Tied, Findings]:
    """`found` is the search before: of any course, or with own bests that were no better than those now known."""
    problem, aim, own = planner.problem, TiedAim(), findings.scenarios
    assert found.best is not None
    if own and problem.one_plan == "regret":
        own = one_plan.no_worse_than(found.best, own)
        aim = TiedAim(one_plan.yardsticks(found.best, own))
    known = aim.found(None, found.bound if found.by_regret else aim.from_expected(planner.bundle, found.bound))
    for start in starts:
        known = known.merged(aim.found(start))
    if not aim.is_met(known, problem.gap):
        turn = clock.at("Seeking the least regret" if aim.own else "Solving")
        known = known.merged(planner.solver.best(aim, turn, problem.gap, known.best))
    assert known.best is not None
    own = one_plan.no_worse_than(known.best, own) if own else ()
    return replace(known, own=one_plan.yardsticks(known.best, own)), replace(findings, scenarios=own)


def _steady(planner: Planner, starts: list[Course], clock: Clock) -> Tied:
    """The least expected cost of a network that never changes."""
    bundle = replace(planner.bundle, steady=True)
    if plain_obstacles(bundle):
        return Tied(None, np.inf)
    start = min((each for each in starts if not each.timelines[0].changes), key=lambda each: each.total, default=None)
    turn = clock.at("The network that never changes")
    return Solver(bundle, planner.problem).best(TiedAim(), turn, planner.problem.gap, start)


def _steady_verdict(planner: Planner, steady: Tied) -> Verdict:
    if steady.status == "infeasible":
        return Verdict("no-solution" if planner.shortlist else "infeasible", reason=_MUST_CHANGE)
    is_open = not steady.settled(planner.problem.gap)
    steady = planner.true_of_the_problem(steady)
    return Verdict.of(Outcome(steady.status, tied=steady), is_open)


def _ranked(planner: Planner, first: Tied, clock: Clock) -> tuple[Verdict, ...]:
    """The best courses that differ in the sites of some period."""
    listed, aim, found = list[Verdict](), TiedAim(), first
    wanted = planner.problem.extras.alternatives
    while found.status != "infeasible":
        is_proven = found.best is None or all(each.status == "optimal" for each in listed)
        listed.append(Verdict.of(Outcome(found.status if is_proven else "feasible", tied=found), clock.expired))
        clock.tell(f"{len(listed)} of {wanted} found")
        if found.best is None or len(listed) == wanted:
            break
        aim = TiedAim(barred=(*aim.barred, sites_of(planner.bundle, plans_of(found.best))))
        turn = clock.share(1 / (wanted - len(listed))).quiet
        found = planner.solver.best(aim, turn, planner.problem.gap)
    return cheapest_first(listed)


def _site_cases(problem: Problem, course: Course, clock: Clock, executor: Executor | None) -> tuple[SiteCase, ...]:
    """A site that the course ever opens is never open, and any other is open throughout. The first come first."""
    network = problem.network
    assert network is not None
    is_open = np.any([plan.open_sites for plan in plans_of(course)], axis=0)[: network.listed]
    sites = [j for j in np.argsort(~is_open, kind="stable").tolist() if network.buildable[j]]
    base = replace(problem, scenarios=problem.scenarios if problem.one_plan else (), sweep=None, given=None)
    others = verdicts([_with_status(base, j, not is_open[j]) for j in sites], clock, executor, sketched=False)
    return tuple(map(SiteCase, sites, others))


def _with_status(problem: Problem, site: int, is_open: bool) -> Problem:
    assert problem.network is not None
    return replace(
        problem,
        network=with_status(problem.network, site, is_open),
        periods=tuple(replace(each, network=with_status(each.network, site, is_open)) for each in problem.periods),
        scenarios=tuple((name, _with_status(each, site, is_open)) for name, each in problem.scenarios),
    )
