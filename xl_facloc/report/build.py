"""Assembles the report of a solve."""

import math

from xl_facloc.model.outcome import Outcome
from xl_facloc.model.problem import Problem
from xl_facloc.report import charts, sentences
from xl_facloc.report.content import Chart, Report, Table
from xl_facloc.report.curve_tables import curve_tables
from xl_facloc.report.dea_tables import dea_tables
from xl_facloc.report.goal_tables import goal_tables
from xl_facloc.report.map import network_map
from xl_facloc.report.plan_tables import open_sites, plan_tables
from xl_facloc.report.trace_tables import trace_tables


def build_report(problem: Problem, outcome: Outcome) -> Report:
    found, plan, notes = outcome.found, outcome.plan, [*outcome.reasons, *outcome.doubts, *outcome.notes]
    listing: list[Table] = []
    if plan is not None:
        listing += [Table.of("Broken rules", {"Rule": plan.violations})] if plan.violations else []
        listing += goal_tables(outcome, notes) if outcome.attainments else []
        listing += curve_tables(plan.network, outcome, notes) if outcome.curve else []
        listing += plan_tables(plan)
        listing += trace_tables(plan, outcome) if outcome.iterations else []
    if problem.units is not None and outcome.scores is not None and outcome.status in ("optimal", "feasible"):
        listing += dea_tables(problem.units, outcome.scores, notes) if plan is None else _scores_only(problem, outcome)
    tables = {table.name: table for table in listing}
    bounded = plan is not None and math.isfinite(found.bound)
    return Report(
        model=problem.model,
        method=problem.method,
        status=outcome.status,
        objective=None if plan is None else _rounded(plan.costs.total),
        bound=_rounded(found.bound if found.gap else found.cost) if bounded else None,
        gap=found.gap if math.isfinite(found.gap) else None,
        seconds=round(outcome.seconds, 4),
        open_sites=None if plan is None else open_sites(plan),
        open_plants=None if plan is None else plan.network.plants.named(plan.plan.open_plants),
        decision=sentences.decision(problem, outcome),
        proof=sentences.proof(problem, outcome),
        caveat=sentences.caveat(problem, outcome),
        tables=tables,
        charts=_charts(tables, outcome),
        notes=[*notes, *problem.notes],
        settings=problem.settings,
        fingerprint=problem.fingerprint,
    )


def _rounded(value: float) -> float:
    return float(f"{value:.14g}")


def _scores_only(problem: Problem, outcome: Outcome) -> list[Table]:
    assert problem.units is not None
    assert outcome.scores is not None
    return dea_tables(problem.units, outcome.scores, [])[:1]


def _charts(tables: dict[str, Table], outcome: Outcome) -> list[Chart]:
    found: list[Chart | None] = []
    if "Curve" in tables and len(tables["Curve"].rows) > 1:
        found.append(charts.curve(tables["Curve"]))
    if "Trace" in tables and len(outcome.iterations) > 1:
        found.append(charts.bounds(tables["Trace"]))
    if "Goals" in tables:
        found += charts.deviations(tables["Goals"])
    if outcome.plan is not None:
        found += [charts.cost_split(tables["Costs"]), charts.utilisation(tables["Sites"])]
        if "Plants" in tables and None not in tables["Plants"].column("Utilisation"):
            found.append(charts.utilisation(tables["Plants"]))
        found.append(network_map(outcome.plan))
    if "Scores" in tables:
        found.append(charts.scores(tables["Scores"]))
    return [chart for chart in found if chart is not None]
