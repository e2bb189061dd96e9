"""Puts together what is said of a course."""

import math

from xl_facloc.model.evaluation.timeline import Course
from xl_facloc.model.findings import Findings, Verdict
from xl_facloc.model.outcome import Outcome
from xl_facloc.model.problem import Problem, shares_one_plan
from xl_facloc.report.account import Account
from xl_facloc.report.comparisons import tables as case_tables
from xl_facloc.report.content import Figure, Table, number_format
from xl_facloc.report.courses import sentences, tables
from xl_facloc.report.courses.rivals import Rival, rivals
from xl_facloc.report.merits import REGRET, merits
from xl_facloc.report.plans.saving import saving_table
from xl_facloc.report.plans.tables import cost_split
from xl_facloc.report.profit import is_for_profit
from xl_facloc.report.sentences import short_and_emitted
from xl_facloc.report.spells import dated, ever_open
from xl_facloc.wording import counted


def account_of_course(problem: Problem, outcome: Outcome, findings: Findings, notes: list[str]) -> Account:
    course, shared, for_profit = outcome.course, shares_one_plan(problem), is_for_profit(problem.network)
    decision = sentences.decision(problem, outcome, shared, for_profit)
    proof = sentences.proof(problem, outcome, for_profit)
    caveat = sentences.caveat(outcome, decision, proof)
    listing = [tables.scenarios_table(problem, outcome, findings, for_profit)] if shared else []
    if course is None:
        return Account(decision, proof, caveat, listing)

    others = rivals(problem, findings)
    is_known = outcome.tied is not None and outcome.tied.are_regrets_known
    saving = [sentences.regret(listing[0], is_known)] if shared else []
    saving += sentences.savings(course, others, for_profit)
    saving += [findings.doubt] if findings.doubt and findings.kept and not findings.kept.violations else []
    listing += _tables(problem, outcome, course, findings, list(others.values()), notes)
    notes.append(_how_it_adds_up(course, shared, sentences.is_discounted(problem)))

    plans = [(each.probability, step.plan) for each in course.timelines for step in each.steps]
    by_name, last, tied = {table.name: table for table in listing}, course.timelines[0].steps[-1], outcome.tied
    is_bounded = tied is not None and not tied.by_regret and math.isfinite(tied.bound)
    return Account(
        decision,
        proof,
        caveat,
        listing,
        saving=" ".join(filter(None, saving)),
        aside=short_and_emitted(plans, on_average=shared),
        objective=course.total,
        bound=(tied.bound if tied.gap else tied.cost) if tied and is_bounded else None,
        open_sites=last.plan.network.sites.named(last.plan.plan.open_sites),
        open_plants=last.plan.network.plants.named(last.plan.plan.open_plants),
        merits=(*(_worst_regret(by_name["Scenarios"], is_known) if shared else ()), *merits(plans, by_name)),
        span="expected" if shared else counted(len(course.timelines[0].steps), "period"),
        last_period=last.name,
    )


def _tables(
    problem: Problem, outcome: Outcome, course: Course, findings: Findings, others: list[Rival], notes: list[str]
) -> list[Table]:
    for_profit, brief = is_for_profit(problem.network), Verdict.of_course(course, outcome.status)
    listing = [Table.of("Broken rules", {"Rule": course.violations})] if course.violations else []
    listing += [tables.timeline_table(course, findings.steady, for_profit)] if course.has_periods else []
    if others:
        own = Rival("This plan", outcome.status, course.total, dated(brief), None)
        listing.append(tables.rivals_table(own, others, for_profit))
    if (kept := findings.kept) is not None:
        before, after = (tables.course_items(each) | {"Total": each.total} for each in (kept, course))
        listing.append(saving_table(before, after, findings.doubt, for_profit))
    listing.append(cost_split(tables.course_items(course)))
    listing += tables.step_tables(course, shares_one_plan(problem), problem.extras.service, notes)
    listing += [case_tables.alternatives_table(findings.alternatives)] if findings.alternatives else []
    if findings.site_cases:
        names = course.timelines[0].steps[0].plan.network.sites.names
        listing.append(case_tables.site_table(names, ever_open(brief), course.total, findings.site_cases))
    return listing


def _worst_regret(scenarios: Table, is_known: bool) -> tuple[Figure, ...]:
    regrets = scenarios.column("Regret") if "Regret" in scenarios.columns else [None]
    if None in regrets:
        return ()
    worst = max(float(each or 0) for each in regrets)
    return (Figure(REGRET, worst, number_format([worst]), "" if is_known else "at least"),)


def _how_it_adds_up(course: Course, shared: bool, discounted: bool) -> str:
    is_weighted = any(step.weight != 1 for each in course.timelines for step in each.steps)
    discount = ", which has the discount" if discounted else ""
    factors = [f"each period by its Weight in Timeline{discount}"] if is_weighted else []
    factors += ["each scenario by its Probability"] if shared else []
    each = " and ".join(noun for noun, has in (("scenario", shared), ("period", course.has_periods)) if has)
    text = f"Sites, Flows and the like have rows for each {each}, with its own figures."
    text += f" Total cost, Costs and Saving weigh {', and '.join(factors)}." if factors else ""
    return f"{text} Unmet demand and emissions are added over the periods with no Weight." if is_weighted else text
