"""Tables with a row for each of several solves: scenarios, a sweep, the runners-up, and the case for each site."""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import TypeVar

from xl_facloc.model.findings import Findings, SiteCase, Verdict, changes
from xl_facloc.model.problem import Problem
from xl_facloc.report.content import PERCENT, Columns, Table, joined, number_format
from xl_facloc.report.dea.scenarios import IN_BRIEF, brief_columns, scenario_scores
from xl_facloc.report.limits import LONGEST_HEADER, distinct_headers
from xl_facloc.report.profit import PROFIT
from xl_facloc.report.spells import dated, ever_open

DEVIATION = " deviation"
_Cell = TypeVar("_Cell")


def comparison_tables(problem: Problem, findings: Findings) -> list[Table]:
    if findings.sweep and problem.sweep is not None:
        return _sensitivity(findings.sweep)
    if not findings.scenarios:
        return []
    names, verdicts = [name for name, _ in problem.scenarios], findings.scenarios
    brief = brief_columns(problem, verdicts) if problem.network is None else {}
    table = Table.of("Scenarios", {"Scenario": names, **_columns(verdicts), **brief}, {"Gap": "0.00%", **IN_BRIEF})
    if problem.network is None:
        return [table, scenario_scores(problem, verdicts)]
    planned = {name: ever_open(each) for name, each in zip(names, verdicts, strict=True) if each.cost is not None}
    times = Counter(dict.fromkeys(problem.network.sites.names[: problem.network.listed], 0))
    times.update(site for sites in planned.values() for site in sites)
    sites = [site for site, _ in times.most_common()]
    columns: Columns = {
        "Site": sites,
        "Times chosen": [times[site] for site in sites],
        "Share": [times[site] / len(planned) if planned else None for site in sites],
        "Chosen in": [joined(name for name, chosen in planned.items() if site in chosen) or None for site in sites],
    }
    return [table, Table.of("Site choices", columns, {"Share": "0%"})]


def some(values: list[_Cell | None]) -> list[_Cell | None] | None:
    """A column that is left out if it is blank."""
    return values if any(value is not None for value in values) else None


def _columns(verdicts: Sequence[Verdict]) -> Columns:
    goals = dict.fromkeys(name for each in verdicts for name in each.deviations)
    titles = dict(zip(goals, distinct_headers(goals, LONGEST_HEADER - len(DEVIATION)), strict=True))
    one_off = [sum(stage.changes for stage in each.timeline) if each.timeline else None for each in verdicts]
    return {
        "Status": [each.status for each in verdicts],
        "Total cost": [each.cost for each in verdicts],
        "Open sites": [joined(dated(each)) or None for each in verdicts],
        PROFIT: some([None if each.cost is None or each.sales is None else -each.cost for each in verdicts]),
        "Open plants": some([joined(dated(each, "plants")) or None for each in verdicts]),
        "Facilities": some([joined(dated(each, "facilities")) or None for each in verdicts]),
        "Idle sites": some([joined(each.idle) or None for each in verdicts]),
        "Sites": [None if each.cost is None else len(ever_open(each)) for each in verdicts],
        "Fixed cost": [each.fixed for each in verdicts],
        "Transport cost": [each.transport for each in verdicts],
        "Cost of changes": one_off if any(one_off) else None,
        "Shortage cost": [each.shortage for each in verdicts] if any(each.shortage for each in verdicts) else None,
        "Sales": some([each.sales for each in verdicts]),
        "Unmet": some([each.unmet for each in verdicts]),
        "Emissions": some([each.emissions for each in verdicts]),
        **{titles[name] + DEVIATION: [each.deviations.get(name) for each in verdicts] for name in goals},
        "Gap": [each.gap for each in verdicts] if any(each.status == "feasible" for each in verdicts) else None,
        "Reason": some([each.reason for each in verdicts]),
    }


def _sensitivity(points: Sequence[tuple[float, Verdict]]) -> list[Table]:
    at = dict(points)
    turns = [(low, high, at[low], at[high]) for low, high in changes(at)]

    def only_in(one: Verdict, other: Verdict) -> str | None:
        def parts(verdict: Verdict) -> tuple[str, ...]:
            return (*(dated(verdict, "facilities") or dated(verdict)), *dated(verdict, "plants"))

        return (
            None if None in (one.cost, other.cost) else joined(p for p in parts(one) if p not in parts(other)) or None
        )

    columns: Columns = {
        "Between": [low for low, *_ in turns],
        "And": [high for _, high, *_ in turns],
        "Opens": [only_in(after, before) for *_, before, after in turns],
        "Closes": [only_in(before, after) for *_, before, after in turns],
        "Open sites after": ["No plan" if after.cost is None else joined(dated(after)) for *_, after in turns],
    }
    steps: Columns = {"Value": [value for value, _ in points], **_columns([verdict for _, verdict in points])}
    return [Table.of("Sensitivity", steps, {"Gap": "0.00%"}), Table.of("Plan changes", columns)]


def above(cost: float | None, base: float) -> float | None:
    return None if cost is None else 0.0 if abs(cost - base) <= 1e-11 * abs(base) else float(f"{cost - base:.10g}")


def alternatives_table(verdicts: Sequence[Verdict]) -> Table:
    found = [each for each in verdicts if each.cost is not None]
    least = (found[0].cost or 0) if found else 0
    money = number_format(each.cost for each in found)
    extra, rest = [above(each.cost, least) for each in found], _columns(found)
    columns: Columns = {
        "Rank": range(1, len(found) + 1),
        "Total cost": rest["Total cost"],
        "Above the best": extra,
        "Share above": [each / abs(least) if least and each is not None else None for each in extra],
    }
    return Table.of("Alternatives", columns | rest, {"Above the best": money, "Share above": "0.00%", "Gap": "0.00%"})


def site_table(names: Sequence[str], chosen: Collection[str], total: float, cases: Sequence[SiteCase]) -> Table:
    """`names` are those of all the sites, and `total` is the cost of the plan that has the `chosen`."""
    rest = _columns([each.reversed for each in cases])
    extra = [above(each.reversed.cost, total) for each in cases]
    worth = [None if each.worth is None else float(f"{round(each.worth, 9):.8g}") for each in cases]
    columns: Columns = {
        "Site": [names[each.site] for each in cases],
        "What if": ["closed" if names[each.site] in chosen else "opened" for each in cases],
        "Extra cost": extra,
        "Share extra": [each / abs(total) if total and each is not None else None for each in extra],
        "Worth of capacity": worth if any(each is not None for each in worth) else None,
    }
    return Table.of("Why this site", columns | rest, {"Share extra": PERCENT, "Gap": "0.00%"})
