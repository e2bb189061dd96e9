"""The tables of a course: its timeline, its scenarios, its rivals, and those of each of its networks, end to end."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

from xl_facloc.model.evaluation.timeline import Course, Step, Timeline
from xl_facloc.model.findings import Findings, Verdict, stages
from xl_facloc.model.outcome import Outcome
from xl_facloc.model.problem import Problem
from xl_facloc.report.comparisons.tables import above, some
from xl_facloc.report.content import PERCENT, Columns, Table, Value, joined, number_format
from xl_facloc.report.courses.moves import moves
from xl_facloc.report.courses.rivals import Rival
from xl_facloc.report.plans.business import business_tables
from xl_facloc.report.plans.service import service_tables
from xl_facloc.report.plans.tables import cost_items, plan_tables
from xl_facloc.report.profit import PROFIT, profits
from xl_facloc.report.spells import dated

PLANS_COMPARED = "Plans compared"
_RENAMED = {"Costs": "Running costs"}
"""Costs is that of the whole course."""


def course_items(course: Course) -> dict[str, float]:
    """The parts of its total cost."""
    weighted = course.weighted
    return cost_items(course.costs, weighted[0][1].plan.network) | {
        "Cost to open": sum(weight * step.opening_cost for weight, step in weighted),
        "Cost to close": sum(weight * step.closing_cost for weight, step in weighted),
    }


def unmet(step: Step) -> float | None:
    return None if step.plan.network.shortage is None else float(step.plan.unmet.sum())


def emissions(step: Step) -> float | None:
    return step.plan.emissions if step.plan.network.has_emissions else None


def summed(figure: Callable[[Step], float | None], steps: Iterable[tuple[float, Step]]) -> float | None:
    """Each step's figure times its factor. None if no step has the figure."""
    terms = [factor * value for factor, step in steps if (value := figure(step)) is not None]
    return sum(terms) if terms else None


def timeline_table(course: Course, steady: Verdict | None, for_profit: bool) -> Table:
    """Total cost is weighted, so that it adds up to the course's. With one plan for all, the figures are expected."""
    periods, changes = stages(course), moves(course)
    futures = [[(each.probability, each.steps[t]) for each in course.timelines] for t in range(len(periods))]
    costs, is_weighted = [each.weighted for each in periods], any(each.weight != 1 for each in periods)
    unchanged = [each.weighted for each in steady.timeline] if steady and steady.timeline else None
    one_off = [each.changes for each in periods]
    columns: Columns = {
        "Period": [each.period for each in periods],
        "Total cost": costs,
        "Open sites": [joined(each.sites) or None for each in periods],
        "Opens": [joined(each.opened) or None for each in changes],
        "Closes": [joined(each.closed) or None for each in changes],
        PROFIT: profits(costs, for_profit),
        "Open plants": some([joined(each.plants) or None for each in periods]),
        "Facilities": some([joined(each.facilities) or None for each in periods]),
        "Sites": [len(each.sites) for each in periods],
        "Cost of changes": one_off if any(one_off) else None,
        "Weight": [each.weight for each in periods] if is_weighted else None,
        "Cost before weighting": [each.cost for each in periods] if is_weighted else None,
        "Cost if never changing": unchanged,
        "Demand": [summed(lambda step: step.plan.network.demand.sum(), own) for own in futures],
        "Unmet": some([summed(unmet, own) for own in futures]),
        "Emissions": some([summed(emissions, own) for own in futures]),
    }
    return Table.of("Timeline", columns)


def scenarios_table(problem: Problem, outcome: Outcome, findings: Findings, for_profit: bool) -> Table:
    """The one plan in each scenario, beside that scenario's own best and the base case's plan."""
    own, course, count = findings.scenarios, outcome.course, len(problem.scenarios)
    timelines: Sequence[Timeline | None] = [None] * count if course is None else course.timelines
    costs = [None if each is None else each.total for each in timelines]
    base = [each.cost for each in findings.base_plan]
    sites = None if course is None else joined(dated(Verdict.of_course(course, outcome.status))) or None

    def regrets(costs: Sequence[float | None]) -> list[float | None]:
        pairs = zip(costs, own, strict=True)
        return [None if best.cost is None else above(cost, best.cost) for cost, best in pairs]

    def beside(name: str, costs: list[float | None]) -> Columns:
        return {f"{name} profit": profits(costs, True)} if for_profit else {f"{name} cost": costs}

    def total(figure: Callable[[Step], float | None]) -> list[float | None] | None:
        return some([summed(figure, ((1, step) for step in (each.steps if each else ()))) for each in timelines])

    columns: Columns = {
        "Scenario": [name for name, _ in problem.scenarios],
        "Status": [outcome.status] * count,
        "Total cost": costs,
        "Open sites": [sites] * count,
        PROFIT: profits(costs, for_profit),
        "Probability": problem.probabilities,
    }
    if own:
        columns |= beside("Own best", [each.cost for each in own]) | {"Regret": regrets(costs)}
        columns["Own best sites"] = [joined(dated(each)) or None for each in own]
        columns["Own best status"] = [e.status for e in own] if any(e.status != "optimal" for e in own) else None
    if own and base:
        columns |= beside("Base plan", base) | {"Base plan regret": regrets(base)}
    columns |= {"Unmet": total(unmet), "Emissions": total(emissions)}
    columns["Reason"] = some([each.reason for each in own])
    money = dict.fromkeys(("Regret", "Base plan regret"), number_format(costs))
    return Table.of("Scenarios", columns, {"Probability": PERCENT, **money})


def rivals_table(plan: Rival, others: Iterable[Rival], for_profit: bool) -> Table:
    assert plan.cost is not None
    plans = [plan, *others]
    costs = [each.cost for each in plans]
    columns: Columns = {
        "Plan": [each.name for each in plans],
        "Status": [each.status for each in plans],
        "Total cost": costs,
        PROFIT: profits(costs, for_profit),
        "Worse by": [None, *(above(cost, plan.cost) for cost in costs[1:])],
        "Open sites": [joined(each.sites) or None for each in plans],
        "Reason": some([each.reason for each in plans]),
    }
    return Table.of(PLANS_COMPARED, columns, {"Worse by": number_format(costs)})


def step_tables(course: Course, has_scenarios: bool, with_service: bool, notes: list[str]) -> list[Table]:
    """The tables of a plan, with the rows of each network under its Scenario and its Period. Nothing is weighted."""
    parts: dict[str, list[tuple[dict[str, Value], Table]]] = defaultdict(list)
    for timeline in course.timelines:
        for step in timeline.steps:
            keys: dict[str, Value] = {"Scenario": timeline.name} if has_scenarios else {}
            keys |= {"Period": step.name} if course.has_periods else {}
            said: list[str] = []
            tables = plan_tables(step.plan) + business_tables(step.plan)
            for table in tables + (service_tables(step.plan, None, said) if with_service else []):
                parts[_RENAMED.get(table.name, table.name)].append((keys, table))
            notes += [each for each in said if each not in notes]
    return [_stacked(name, each) for name, each in parts.items()]


def _stacked(name: str, parts: list[tuple[dict[str, Value], Table]]) -> Table:
    """A column that only some of the parts have is blank in the others."""
    widest = sorted((table for _, table in parts), key=lambda table: -len(table.columns))
    headers = tuple(dict.fromkeys(header for table in widest for header in table.columns))
    rows: list[tuple[Value, ...]] = []
    for keys, table in parts:
        own = table.rows if table.columns == headers else [tuple(map(row.get, headers)) for row in table.records()]
        rows += [(*keys.values(), *row) for row in own]
    return Table(name, (*parts[0][0], *headers), rows, widest[0].formats)
