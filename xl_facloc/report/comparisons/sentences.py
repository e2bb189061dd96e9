"""What a report says of its scenarios, its sweep, its saving and its runners-up."""

from collections.abc import Callable

from xl_facloc.model.findings import Findings
from xl_facloc.model.outcome import Outcome, Status
from xl_facloc.model.problem import Problem
from xl_facloc.report.content import Table
from xl_facloc.report.dea.scenarios import on_the_scenarios
from xl_facloc.report.profit import PROFIT, bottom_line, is_for_profit, roughly
from xl_facloc.report.spells import dated
from xl_facloc.wording import counted, figure, listed

OUT_OF_TIME = "The time ran out before every case was proven: see each row's Status. Raise the Time limit."
_SAVES = "saves {} on", "costs {} more than", "costs the same as"
_EARNS = "earns {} more than", "earns {} less than", "earns the same as"


def overall(outcome: Outcome, findings: Findings) -> Status:
    """The base case's status, unless one of the cases is unproven, or the base case alone has no plan."""
    statuses = {outcome.status, *(each.status for each in findings.cases)}
    if not findings.cases:
        return outcome.status
    if not statuses & {"optimal", "feasible"}:
        return "no-solution" if "no-solution" in statuses else "infeasible"
    return "optimal" if statuses <= {"optimal", "infeasible"} else "feasible"


def comparison(problem: Problem, findings: Findings, tables: dict[str, Table]) -> str:
    cases = findings.cases
    costs = [each.cost for each in cases if each.cost is not None]
    if problem.sweep is not None:
        low, high = figure(problem.sweep.values[0]), figure(problem.sweep.values[-1])
        text, changes = f"As {problem.sweep.name} goes from {low} to {high}, ", len(tables["Plan changes"].rows)
        turns = {0: "no change of plan is found", 1: "the plan changes once"}.get(
            changes, f"the plan changes {changes} times"
        )
        text += f"{turns}, and " if costs else ""
    else:
        text = f"Across {counted(len(cases), 'scenario')}, "
    if not costs:
        return f"{text}{'the scores are compared' if problem.network is None else 'no plan is found'}."
    aim = bottom_line(tables["Scenarios" if problem.sweep is None else "Sensitivity"])
    totals = [-cost for cost in costs] if aim == PROFIT else costs
    least, most = figure(min(totals)), figure(max(totals))
    text += f"{aim.lower()} is {least}." if least == most else f"{aim.lower()} runs from {least} to {most}."
    plans = [dated(each) for each in cases if each.cost is not None]
    if always := [site for site in plans[0] if all(site in sites for sites in plans)]:
        text += f" {listed(always, most=6)} {'is' if len(always) == 1 else 'are'} open in every plan."
    if problem.sweep is None and (none := sum(each.status == "infeasible" for each in cases)):
        text += f" {counted(none, 'scenario')} {'has' if none == 1 else 'have'} no plan."
    return text


def saves(saved: float, share: float | None, for_profit: bool, shown: Callable[[float], str] = figure) -> str:
    """Such as "saves 5 (1.0%) on", to be followed by what it is compared with."""
    size = shown(abs(saved)) + ("" if share is None else f" ({abs(share):.1%})")
    return (_EARNS if for_profit else _SAVES)[0 if saved > 0 else 1 if saved else 2].format(size)


def going_short(today: float, plan: float) -> str:
    """Of today's network, where a saving on it may be the cost of a shortage and not money that is spent."""
    return f", which leaves {roughly(today)} unmet" if today > plan * (1 + 1e-6) else ""


def saving(findings: Findings, tables: dict[str, Table]) -> str:
    assert findings.today is not None
    saved, share = (tables["Saving"].column(each)[-1] for each in ("Saving", "Share saved"))
    assert isinstance(saved, float)
    assert not isinstance(share, str)
    text = f"That {saves(saved, share, is_for_profit(findings.today.network))} today's network"
    text += f", which breaks {counted(len(findings.today.violations), 'rule')}" if findings.today.violations else ""
    unmet, own = float(findings.today.unmet.sum()), tables["Unmet"].column("Quantity") if "Unmet" in tables else []
    text += "" if findings.today.violations else going_short(unmet, sum(float(each or 0) for each in own))
    steps = []
    for verb in "open", "close":
        names = [str(row["Site"]) for row in tables["Changes"].records() if row["Change"] == verb]
        steps += [f"{verb} {listed(names, most=4)}"] if names else []
    steps += [f"move {counted(moves, 'customer')}"] if (moves := len(tables["Moves"].rows)) else []
    text += f": {'; '.join(steps)}." if steps else "."
    return f"{text} {findings.doubt}" if findings.doubt and not findings.today.violations else text


def notes(problem: Problem, outcome: Outcome, findings: Findings) -> list[str]:
    said = [OUT_OF_TIME, *findings.notes] if findings.cut_short else list(findings.notes)
    said += on_the_scenarios(problem) if problem.network is None else ()
    listed_plans = findings.alternatives
    if 0 < len(listed_plans) < problem.extras.alternatives and not any(each.cut_short for each in listed_plans):
        said.append(f"Alternatives lists every plan that there is: {len(listed_plans):,}.")
    if outcome.proof.status != "optimal" and (listed_plans or findings.site_cases):
        said.append("The plan itself is not proven optimal, so one in Alternatives or Why this site may be better.")
    if problem.goals and (listed_plans or findings.site_cases):
        said.append("Plans are ranked by the goals first, so one that ranks lower may cost less.")
    if (findings.today or findings.kept) and problem.given is not None and not len(problem.given.flows.quantity):
        said.append(
            "Today's network is priced with its cheapest flows. To price the real ones, add an Assignments sheet."
        )
    priced = findings.today or outcome.given
    if priced is not None and priced.network.plants and problem.given is not None and problem.given.plants is None:
        said.append("No plant is marked Current, so today's sites are supplied by the plants that suit them best.")
    return said
