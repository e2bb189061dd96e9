"""Which charts a report has, and in what order."""

from xl_facloc.model.outcome import Outcome
from xl_facloc.model.problem import Problem, shares_one_plan
from xl_facloc.report.comparisons import charts as case_charts
from xl_facloc.report.content import Chart, Table, Value
from xl_facloc.report.courses.charts import course_charts
from xl_facloc.report.dea.appraisal import Appraisal
from xl_facloc.report.dea.charts import dea_charts
from xl_facloc.report.dea.tables import SCORES
from xl_facloc.report.maps.native import network_map
from xl_facloc.report.plans import charts
from xl_facloc.report.profit import is_for_profit


def charts_of(problem: Problem, outcome: Outcome, scored: Appraisal | None, tables: dict[str, Table]) -> list[Chart]:
    found = _case_charts(problem, tables)
    if not found and (course := outcome.course) is not None:
        found = course_charts(course, tables, shares_one_plan(problem), is_for_profit(problem.network))
    if not found:
        found = _charts(tables, outcome) + (dea_charts(scored, tables[SCORES]) if scored else [])
    return [chart for chart in found if not _has_one_bar(chart)]


def _has_one_bar(chart: Chart) -> bool:
    """It compares nothing, and its figure is in a table below."""
    return chart.has_bars and len(chart.data.rows) * len(chart.series) <= 1


def _case_charts(problem: Problem, tables: dict[str, Table]) -> list[Chart]:
    if problem.sweep is not None and "Sensitivity" in tables:
        return case_charts.sweep(tables["Sensitivity"], tables["Plan changes"], problem.sweep.name)
    return case_charts.scenarios(tables["Scenarios"], tables["Site choices"]) if "Site choices" in tables else []


def _closing(tables: dict[str, Table]) -> set[Value]:
    changes = tables["Changes"].records() if "Changes" in tables else []
    return {row["Site"] for row in changes if row["Change"] == "close" and row.get("Kind") != "plant"}


def _charts(tables: dict[str, Table], outcome: Outcome) -> list[Chart]:
    found: list[Chart | None] = [] if outcome.plan is None else [network_map(outcome.plan, _closing(tables))]
    if "Saving" in tables:
        found.append(
            case_charts.saving(tables["Saving"], outcome.plan is not None and is_for_profit(outcome.plan.network))
        )
    if "Curve" in tables and len(tables["Curve"].rows) > 1:
        chosen = None if outcome.plan is None else int(outcome.plan.plan.open_sites.sum())
        found.append(charts.curve(tables["Curve"], chosen))
    if "Trace" in tables and len(outcome.iterations) > 1:
        found.append(charts.bounds(tables["Trace"]))
    if "Goals" in tables:
        found += charts.deviations(tables["Goals"])
    if outcome.plan is not None:
        found += [charts.cost_split(tables["Costs"]), charts.utilisation(tables["Sites"])]
        if "Plants" in tables and None not in tables["Plants"].column("Utilisation"):
            found.append(charts.utilisation(tables["Plants"]))
        if "Distance bands" in tables:
            found.append(case_charts.distance_bands(tables["Distance bands"], outcome.plan.network.distance_unit))
    return [chart for chart in found if chart is not None]
