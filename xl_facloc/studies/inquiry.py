"""Answers all that a problem asks, within its one time limit: the plan first, and then whatever else."""

from concurrent.futures import Executor
from dataclasses import replace

from xl_facloc.model.findings import Findings
from xl_facloc.model.new_sites import at_listed_sites
from xl_facloc.model.outcome import Found, Outcome, sharpened
from xl_facloc.model.problem import Problem
from xl_facloc.solvers import dispatch
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.dea.insights import insights
from xl_facloc.solvers.tied.bundle import is_tied
from xl_facloc.studies import tied_inquiry
from xl_facloc.studies.alternatives import ranked
from xl_facloc.studies.batch import verdicts
from xl_facloc.studies.remarks import NO_RANKING, ONLY_LISTED
from xl_facloc.studies.site_cases import site_cases
from xl_facloc.studies.sweep import swept
from xl_facloc.studies.today import today_priced


def inquire(problem: Problem, clock: Clock, executor: Executor | None = None) -> tuple[Outcome, Findings]:
    if problem.only_evaluate:
        return dispatch.solve(problem, clock), Findings()
    started = clock.now
    outcome, findings = (tied_inquiry.inquire if is_tied(problem) else _of_one_network)(problem, clock, executor)
    if problem.scenarios and not problem.one_plan:
        found = verdicts([each for _, each in problem.scenarios], clock.at("Scenarios"), executor)
        findings = replace(findings, scenarios=tuple(found))
    if problem.sweep:
        findings = replace(findings, sweep=swept(problem.sweep, clock, executor))
    return replace(outcome, seconds=clock.now - started), findings


def _of_one_network(problem: Problem, clock: Clock, executor: Executor | None) -> tuple[Outcome, Findings]:
    extras, network = problem.extras, problem.network
    ranking, comparing = extras.alternatives > 1, bool(problem.scenarios or problem.sweep)
    base = replace(problem, scenarios=(), sweep=None, given=None)
    base = replace(base, gap=sharpened(base.gap)) if ranking or extras.explain_sites else base

    findings = today_priced(problem, clock.share(0.2))
    left = ranking + extras.explain_sites + 2 * comparing
    outcome = dispatch.solve(base, clock.share(max(1 / (1 + left), 0.4)))
    today, field = findings.today, None if network is None else network.greenfield
    if today and outcome.found.best:
        findings = replace(findings, today=(today := at_listed_sites(today, outcome.found.best.network)))
    is_by_cost = not problem.goals and problem.method != "paper" and not (field and field.fewest)
    if today and not today.violations and outcome.found.best and is_by_cost:
        outcome = replace(outcome, found=Found(today).merged(outcome.found))  # no change is advised that saves nothing
    plan = outcome.found.best
    if problem.units is not None and outcome.scores is not None:
        findings = replace(findings, dea=insights(problem.units, outcome.scores, extras, clock))
    if ranking and field is not None:
        findings = replace(findings, notes=(*findings.notes, NO_RANKING))
    elif ranking and network is not None and plan is not None:
        findings = replace(
            findings, alternatives=ranked(base, network, outcome, clock.share(1 / left).at("Alternatives"))
        )
    if extras.explain_sites and plan is not None:
        turn = clock.share(1 / (left - ranking)).at("Why this site")
        findings = replace(findings, site_cases=site_cases(base, plan, turn, executor))
        findings = replace(findings, notes=(*findings.notes, ONLY_LISTED)) if field else findings
    return outcome, findings
