"""Assembles the report of a solve."""

import math

from xl_facloc.model.evaluator import Evaluation
from xl_facloc.model.findings import Findings
from xl_facloc.model.outcome import Outcome
from xl_facloc.model.problem import Problem
from xl_facloc.report import case_sentences, case_tables, sentences
from xl_facloc.report.business_tables import business_tables
from xl_facloc.report.chart_choice import charts_of
from xl_facloc.report.content import Report, Table
from xl_facloc.report.curve_tables import curve_tables
from xl_facloc.report.dea_tables import dea_tables
from xl_facloc.report.goal_tables import goal_tables
from xl_facloc.report.headline import merits
from xl_facloc.report.location_tables import locations_table
from xl_facloc.report.plan_tables import open_sites, plan_tables
from xl_facloc.report.profit import NET_OF_SALES, is_for_profit
from xl_facloc.report.saving_tables import saving_tables
from xl_facloc.report.service_tables import service_tables
from xl_facloc.report.trace_tables import trace_tables
from xl_facloc.report.web.cases import cases_of


def build_report(problem: Problem, outcome: Outcome, findings: Findings, drawn: bool = True) -> Report:
    """Unless it is to be `drawn`, it has no charts and no plans for the interactive map."""
    found, plan = outcome.found, outcome.plan
    notes = [*outcome.reasons, *outcome.doubts, *outcome.notes, *case_sentences.notes(problem, outcome, findings)]
    notes += [NET_OF_SALES] if plan is not None and is_for_profit(plan.network) else []
    listing = case_tables.comparison_tables(problem, findings)
    if plan is not None:
        listing += _about_the_plan(problem, plan, outcome, findings, notes)
    if problem.units is not None and outcome.scores is not None and outcome.status in ("optimal", "feasible"):
        scored = dea_tables(problem.units, outcome.scores, findings.super_scores, notes if plan is None else [])
        listing += scored if plan is None else scored[:1]
    listing += [locations_table(problem.locations)] if problem.locations and listing else []
    tables = {table.name: table for table in listing}
    decision, proof = sentences.decision(problem, outcome), sentences.proof(problem, outcome)
    caveat, status = sentences.caveat(problem, outcome), case_sentences.overall(outcome, findings)
    if "Saving" in tables and not findings.cases:
        decision += f" {case_sentences.saving(findings, tables)}"
    if problem.saved is not None:
        notes.insert(0, beside := sentences.saved_cost(problem.saved))
        decision += f" {beside}"
    if findings.cases:
        every = "Not every case is proven" if status in ("feasible", "no-solution") else "Every case is proven"
        decision, proof = (
            case_sentences.comparison(problem, findings, tables),
            f"{every}. Base case: {decision} {proof}",
        )
        caveat = caveat and f"Base case: {caveat}"
    if findings.cut_short or (findings.cases and status == "feasible"):
        caveat = caveat or "Not every case is proven: see each row's Status."
    bounded = plan is not None and math.isfinite(found.bound)
    return Report(
        model=problem.model,
        method=problem.method,
        status=status,
        objective=None if plan is None else _rounded(plan.costs.total),
        bound=_rounded(found.bound if found.gap else found.cost) if bounded else None,
        gap=outcome.gap if math.isfinite(outcome.gap) else None,
        seconds=round(outcome.seconds, 4),
        open_sites=None if plan is None else open_sites(plan),
        open_plants=None if plan is None else plan.network.plants.named(plan.plan.open_plants),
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
        merits=() if plan is None else merits(plan, tables),
        for_profit=is_for_profit(problem.network),
        cases=cases_of(problem, outcome, findings) if drawn else (),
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
    listing += [case_tables.site_table(plan, findings.site_cases)] if findings.site_cases else []
    listing += service_tables(plan, findings.today, notes) if problem.extras.service else []
    return listing + (trace_tables(plan, outcome) if outcome.iterations else [])


def _rounded(value: float) -> float:
    return float(f"{value:.14g}")
