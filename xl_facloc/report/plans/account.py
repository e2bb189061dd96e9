"""Puts together what is said of one network's plan."""

import math

from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.findings import Findings
from xl_facloc.model.outcome import Outcome
from xl_facloc.model.problem import Problem
from xl_facloc.report import sentences
from xl_facloc.report.account import Account
from xl_facloc.report.comparisons import sentences as case_sentences
from xl_facloc.report.comparisons import tables as case_tables
from xl_facloc.report.content import Table
from xl_facloc.report.merits import merits
from xl_facloc.report.plans.business import business_tables
from xl_facloc.report.plans.curve import curve_tables
from xl_facloc.report.plans.goals import goal_tables
from xl_facloc.report.plans.saving import saving_tables
from xl_facloc.report.plans.service import service_tables
from xl_facloc.report.plans.tables import open_sites, plan_tables
from xl_facloc.report.plans.trace import trace_tables


def account_of_plan(problem: Problem, outcome: Outcome, findings: Findings, notes: list[str]) -> Account:
    found, plan = outcome.found, outcome.plan
    listing = [] if plan is None else _about_the_plan(problem, plan, outcome, findings, notes)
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
