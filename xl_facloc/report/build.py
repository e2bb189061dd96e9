"""Assembles the report of a solve."""

import math
from dataclasses import replace

from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.findings import Findings
from xl_facloc.model.outcome import Outcome
from xl_facloc.model.problem import Problem, shares_one_plan
from xl_facloc.report import sentences
from xl_facloc.report.account import Account
from xl_facloc.report.chart_choice import charts_of
from xl_facloc.report.comparisons import sentences as case_sentences
from xl_facloc.report.comparisons import tables as case_tables
from xl_facloc.report.content import Report, Table
from xl_facloc.report.courses.account import account_of_course
from xl_facloc.report.dea.tables import dea_tables
from xl_facloc.report.locations import locations_table
from xl_facloc.report.pages.headline import merits
from xl_facloc.report.plans.business import business_tables
from xl_facloc.report.plans.curve import curve_tables
from xl_facloc.report.plans.goals import goal_tables
from xl_facloc.report.plans.saving import saving_tables
from xl_facloc.report.plans.service import service_tables
from xl_facloc.report.plans.tables import open_sites, plan_tables
from xl_facloc.report.plans.trace import trace_tables
from xl_facloc.report.profit import NET_OF_SALES, is_for_profit
from xl_facloc.report.web.cases import cases_of


def build_report(problem: Problem, outcome: Outcome, findings: Findings, drawn: bool = True) -> Report:
    """Unless it is to be `drawn`, it has no charts and no plans for the interactive map."""
    notes = [*outcome.reasons, *outcome.doubts, *outcome.notes, *case_sentences.notes(problem, outcome, findings)]
    is_tied, for_profit = outcome.tied is not None or outcome.kept is not None, is_for_profit(problem.network)
    own = (account_of_course if is_tied else _account_of_plan)(problem, outcome, findings, notes)
    notes += [NET_OF_SALES] if for_profit and own.objective is not None else []
    # Under one plan for all, the scenarios are part of its account and no comparison of their own.
    compared = replace(findings, scenarios=()) if shares_one_plan(problem) else findings
    listing = case_tables.comparison_tables(problem, compared) + own.tables
    listing += [locations_table(problem.locations)] if problem.locations and listing else []
    tables = {table.name: table for table in listing}
    decision, proof, caveat, status = own.decision, own.proof, own.caveat, case_sentences.overall(outcome, compared)
    if own.saving and not compared.cases:
        decision += f" {own.saving}"
    decision += own.aside
    if problem.saved is not None:
        notes.insert(0, beside := sentences.saved_cost(problem.saved))
        decision += f" {beside}"
    if compared.cases:
        every = "Not every case is proven" if status in ("feasible", "no-solution") else "Every case is proven"
        decision, proof = (
            case_sentences.comparison(problem, compared, tables),
            f"{every}. Base case: {decision} {proof}",
        )
        caveat = caveat and f"Base case: {caveat}"
    if findings.cut_short or (compared.cases and status == "feasible"):
        caveat = caveat or "Not every case is proven: see each row's Status."
    return Report(
        model=problem.model,
        method=problem.method,
        status=status,
        objective=_rounded(own.objective),
        bound=_rounded(own.bound),
        gap=outcome.gap if math.isfinite(outcome.gap) else None,
        seconds=round(outcome.seconds, 4),
        open_sites=own.open_sites,
        open_plants=own.open_plants,
        decision=decision,
        proof=proof,
        caveat=caveat,
        tables=tables,
        charts=charts_of(problem, outcome, tables) if drawn else [],
        notes=[*notes, *problem.notes],
        settings=problem.settings,
        fingerprint=problem.fingerprint,
        assumed=problem.assumed,
        how_read=problem.how_read,
        digests=problem.digests,
        task=problem.task,
        merits=own.merits,
        for_profit=for_profit,
        span=own.span,
        last_period=own.last_period,
        is_one_plan=shares_one_plan(problem) and not compared.cases,
        cases=cases_of(problem, outcome, findings) if drawn else (),
    )


def _account_of_plan(problem: Problem, outcome: Outcome, findings: Findings, notes: list[str]) -> Account:
    found, plan = outcome.found, outcome.plan
    listing = [] if plan is None else _about_the_plan(problem, plan, outcome, findings, notes)
    if problem.units is not None and outcome.scores is not None and outcome.status in ("optimal", "feasible"):
        scored = dea_tables(problem.units, outcome.scores, findings.dea.super_scores, notes if plan is None else [])
        listing += scored if plan is None else scored[:1]
    words = sentences.decision(problem, outcome), sentences.proof(problem, outcome), sentences.caveat(problem, outcome)
    if plan is None:
        return Account(*words, listing)
    tables = {table.name: table for table in listing}
    return Account(
        *words,
        listing,
        saving=case_sentences.saving(findings, tables) if "Saving" in tables else "",
        aside=sentences.short_and_emitted([(1, plan)]),
        objective=plan.costs.total,
        bound=(found.bound if found.gap else found.cost) if math.isfinite(found.bound) else None,
        open_sites=open_sites(plan),
        open_plants=plan.network.plants.named(plan.plan.open_plants),
        merits=merits([(1, plan)], tables),
    )


def _about_the_plan(
    problem: Problem, plan: Evaluation, outcome: Outcome, findings: Findings, notes: list[str]
) -> list[Table]:
    listing = [Table.of("Broken rules", {"Rule": plan.violations})] if plan.violations else []
    listing += saving_tables(plan, findings.today, findings.doubt) if findings.today else []
    listing += goal_tables(outcome, notes) if outcome.attainments else []
    listing += curve_tables(plan.network, outcome, notes) if outcome.curve else []
    listing += plan_tables(plan) + business_tables(plan)
    listing += [case_tables.alternatives_table(findings.alternatives)] if findings.alternatives else []
    if cases := findings.site_cases:
        listing.append(case_tables.site_table(plan.network.sites.names, open_sites(plan), plan.costs.total, cases))
    listing += service_tables(plan, findings.today, notes) if problem.extras.service else []
    return listing + (trace_tables(plan, outcome) if outcome.iterations else [])


def _rounded(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.14g}")
