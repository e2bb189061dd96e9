"""Assembles the report of a solve."""

import math
from dataclasses import replace

from xl_facloc.model.findings import Findings
from xl_facloc.model.outcome import Outcome
from xl_facloc.model.problem import Problem, shares_one_plan
from xl_facloc.report import sentences
from xl_facloc.report.account import Account
from xl_facloc.report.chart_choice import charts_of
from xl_facloc.report.comparisons import sentences as case_sentences
from xl_facloc.report.comparisons import tables as case_tables
from xl_facloc.report.content import Report
from xl_facloc.report.courses.account import account_of_course
from xl_facloc.report.dea.account import account_of_units, appraised, with_scores
from xl_facloc.report.dea.appraisal import Appraisal
from xl_facloc.report.locations import locations_table
from xl_facloc.report.plans.account import account_of_plan
from xl_facloc.report.profit import NET_OF_SALES, is_for_profit
from xl_facloc.report.web.cases import cases_of


def build_report(problem: Problem, outcome: Outcome, findings: Findings, drawn: bool = True) -> Report:
    """Unless it is to be `drawn`, it has no charts and no plans for the interactive map."""
    notes = [*outcome.reasons, *outcome.doubts, *outcome.notes, *case_sentences.notes(problem, outcome, findings)]
    scored, for_profit = appraised(problem, outcome, findings), is_for_profit(problem.network)
    own = _account(problem, outcome, findings, scored, notes)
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
        charts=charts_of(problem, outcome, scored, tables) if drawn else [],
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
        particulars=decision.removeprefix(own.decision).strip() if own.span and not compared.cases else "",
        is_one_plan=shares_one_plan(problem) and not compared.cases,
        cases=cases_of(problem, outcome, findings) if drawn else (),
    )


def _account(
    problem: Problem, outcome: Outcome, findings: Findings, scored: Appraisal | None, notes: list[str]
) -> Account:
    if problem.network is None:
        return account_of_units(problem, outcome, scored, notes)
    if outcome.tied is not None or outcome.kept is not None:
        return account_of_course(problem, outcome, findings, notes)
    own = account_of_plan(problem, outcome, findings, notes)
    return own if scored is None else with_scores(own, problem, scored, notes)


def _rounded(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.14g}")
