"""The decision over several periods or for all the scenarios, what it saves, and how far it is proven."""

import math
from collections.abc import Mapping

from xl_facloc.model.evaluation.tied import Tied
from xl_facloc.model.evaluation.timeline import Course
from xl_facloc.model.findings import Verdict
from xl_facloc.model.outcome import Outcome
from xl_facloc.model.problem import Problem
from xl_facloc.report import sentences
from xl_facloc.report.comparisons.sentences import going_short, saves
from xl_facloc.report.comparisons.tables import above
from xl_facloc.report.content import Table
from xl_facloc.report.courses.moves import moves
from xl_facloc.report.courses.rivals import BASE, STEADY, TODAY, Rival
from xl_facloc.report.profit import amount, roughly, share_saved
from xl_facloc.wording import counted, figure, listed

_MOST_DATES = 5
"""The periods whose changes are spelt out in the decision."""
_RIVALS = {
    STEADY: "the best network that never changes",
    BASE: "planning for the base case alone",
    TODAY: "keeping today's network",
}


def is_discounted(problem: Problem) -> bool:
    return len(problem.periods) > 1 and bool(dict(problem.settings).get("Discount rate"))


def decision(problem: Problem, outcome: Outcome, shared: bool, for_profit: bool) -> str:
    if (course := outcome.course) is None:
        if outcome.status == "infeasible" and shared:
            return "No one plan meets all the limits in every scenario."
        return sentences.decision(problem, outcome)
    scope = [counted(len(course.timelines[0].steps), "period")] if course.has_periods else []
    scope += [counted(len(course.timelines), "scenario")] if shared else []
    head = f"Over {' and '.join(scope)}" if course.has_periods else f"In one plan for {scope[0]}"
    kind = " ".join(word for word, is_so in (("expected", shared), ("discounted", is_discounted(problem))) if is_so)
    total, last = amount(course.total, for_profit, kind), Verdict.of_course(course, "feasible")
    sites = f"{counted(len(last.sites), 'site')} ({listed(last.sites)})" if last.sites else "no site"
    if problem.only_evaluate:
        return f"{head}, with {sites}, this network {'makes' if for_profit else 'has'} {total}."
    total = f"{'for' if for_profit else 'at'} {total}"
    if course.has_periods:
        return f"{head}, {total}: {_changes(course)}."
    plants = f" and {counted(len(last.plants), 'plant')} ({listed(last.plants, most=5)})" if last.plants else ""
    return f"{head}, open {sites}{plants}, {total}."


def _changes(course: Course) -> str:
    steps = course.timelines[0].steps
    always = [each.is_open & (each.before if each.before is not None else True) for each in steps]
    kept = [name for j, name in enumerate(steps[0].plan.network.sites.names) if all(each[j] for each in always)]
    dates = []
    for step, changes in zip(steps, moves(course), strict=True):
        verbs = ("open", changes.opened), ("close", changes.closed), ("rebuild", changes.rebuilt)
        if deeds := [f"{verb} {listed(names, most=5)}" for verb, names in verbs if names]:
            dates.append(f"in {step.name} {', and '.join(deeds)}")
    if len(dates) > _MOST_DATES:
        dates[_MOST_DATES - 1 :] = [f"and see Timeline for {len(dates) - _MOST_DATES + 1} later changes"]
    return "; ".join([f"keep {listed(kept, most=5)}", *dates] if kept else dates) or "open no site"


def regret(scenarios: Table, is_known: bool) -> str:
    rows = [row for row in scenarios.records() if row.get("Regret") is not None]
    if len(rows) < len(scenarios.rows):
        return ""
    worst = max(rows, key=lambda row: float(row["Regret"] or 0))
    if (most := float(worst["Regret"] or 0)) <= 0:
        return "In no scenario is a better plan known." if is_known else ""
    text = f"Its worst regret is {'' if is_known else 'at least '}{roughly(most)}, in {worst['Scenario']}"
    others = [row.get("Base plan regret") for row in rows]
    if None in others or (other := max(float(each or 0) for each in others)) == most:
        return f"{text}."
    return f"{text}, against {roughly(other)} for the base case's plan."


def savings(course: Course, rivals: Mapping[str, Rival], for_profit: bool) -> list[str]:
    """A sentence for each rival that has a cost, or that cannot meet the limits."""
    said, compared, equals, unmet = [], [], [], Verdict.of_course(course, "feasible").unmet or 0
    for name, rival in rivals.items():
        words = _RIVALS[name] + (", as far as it was found" if rival.status == "feasible" else "")
        if (saved := above(rival.cost, course.total)) is not None:
            words += ", which breaks rules" if rival.status == "infeasible" else going_short(rival.unmet or 0, unmet)
            share = share_saved(saved, rival.cost or 0, for_profit)
            compared += [f"{saves(saved, share, for_profit, roughly)} {words}"] if saved else []
            equals += [] if saved else [words]
        elif rival.status == "infeasible" and name == STEADY:
            said.append("No network that never changes meets the limits in every period.")
        elif rival.status == "infeasible" and rival.sites:
            said.append("The plan for the base case alone does not meet the limits in every scenario.")
    if equals:
        said.insert(0, f"It {saves(0, None, for_profit)} {', and as '.join(equals)}.")
    verb = "earns " if for_profit else "saves "
    compared[1:] = (
        each.removeprefix(verb) if all(e.startswith(verb) for e in compared) else each for each in compared[1:]
    )
    return [f"It {'; '.join(compared)}.", *said] if compared else said


def proof(problem: Problem, outcome: Outcome, for_profit: bool) -> str:
    if outcome.kept is not None:
        return sentences.rules_kept(outcome.kept.violations)
    tied = outcome.tied
    if tied is None or tied.best is None:
        return sentences.proof(problem, outcome)
    if tied.by_regret:
        return f"{_of_regret(tied)} {outcome.scope}".rstrip()
    return f"{sentences.of_the_cost(tied, for_profit)} {outcome.scope}".rstrip()


def _of_regret(tied: Tied) -> str:
    if tied.status == "optimal":
        margin = f" by more than {figure(tied.shortfall)}" if tied.gap else ""
        return f"Proven optimal: no plan has a lower worst regret{margin}."
    if not math.isfinite(tied.gap):
        return sentences.NO_BOUND
    size = f"{figure(tied.shortfall)}, which is {sentences.percent(tied.gap)} of the expected total"
    return f"Not proven optimal: a better plan could lower the worst regret by at most {size}."


def caveat(outcome: Outcome, decided: str, proven: str) -> str | None:
    if outcome.kept is not None:
        return proven if outcome.kept.violations else next(iter(outcome.doubts), None)
    return {"optimal": None, "feasible": proven}.get(outcome.status, f"{decided} {proven}")
