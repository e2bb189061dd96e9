"""The plans that a map can show, from all that a command has found."""

from xl_facloc.model.evaluation.timeline import Course
from xl_facloc.model.findings import Findings
from xl_facloc.model.outcome import Outcome, Status
from xl_facloc.model.problem import Problem
from xl_facloc.model.sketch import Case, Sketch
from xl_facloc.report.courses.moves import moves
from xl_facloc.report.courses.rivals import STEADY
from xl_facloc.wording import counted, listed

_MOST_POINTS = 25
"""Of a cost curve, which may have a plan for each of hundreds of counts. Those nearest to the best are kept."""
_ONE_PERIOD = "Figures are for this period alone, unweighted, with no cost of change."


def places_of(problem: Problem) -> Sketch | None:
    return None if problem.network is None else Sketch.of(problem.network)


def cases_of(problem: Problem, outcome: Outcome, findings: Findings) -> tuple[Case, ...]:
    """The command's own plan comes first. A case that has no plan still shows the places."""
    if (places := places_of(problem)) is None:
        return ()
    is_base = findings.cases and "Base case" not in dict(problem.scenarios)
    name = "Today" if problem.only_evaluate else "Base case" if is_base else "Plan"
    own = outcome.plan and Sketch.of(outcome.plan)
    cases = [Case(name, own or places, None if problem.only_evaluate and own else outcome.status)]
    if outcome.course is not None:
        prefix = name if problem.only_evaluate or (findings.cases and not problem.one_plan) else ""
        cases = _steps(prefix, outcome.course, outcome.status if outcome.tied else None)
    if findings.kept:
        cases += _steps("Today's network", findings.kept, None)
    if findings.today:
        broken = findings.today.violations
        remark = f"It breaks {counted(len(broken), 'rule')}. {broken[0]}" if broken else findings.doubt
        cases.append(Case("Today", Sketch.of(findings.today), None, remark))

    kind = ", its own best" if problem.one_plan else ""
    verdicts = [(name + kind, each) for (name, _), each in zip(problem.scenarios, findings.scenarios, strict=False)]
    verdicts += [(f"{problem.sweep.name} = {value:,.10g}", each) for value, each in findings.sweep if problem.sweep]
    verdicts += [(f"Alternative {rank}", each) for rank, each in enumerate(findings.alternatives[1:], 2) if each.sketch]
    verdicts += [(STEADY, findings.steady)] if findings.steady else []
    for name, each in verdicts:
        name, remark = (f"{name}, {each.timeline[-1].period}", _ONE_PERIOD) if each.timeline else (name, None)
        cases.append(Case(name, each.sketch or places, each.status, each.reason or remark))

    best = int(outcome.plan.plan.open_sites.sum()) if outcome.plan else 0
    points = [each for each in outcome.curve if each.best and each.sites != best and not findings.cases]
    nearest = sorted(points, key=lambda point: abs(point.sites - best))[:_MOST_POINTS]
    for point in sorted(nearest, key=lambda point: point.sites):
        assert point.best is not None
        cases.append(Case(f"With {counted(point.sites, 'site')}", Sketch.of(point.best), point.status))
    return tuple(cases)


def _steps(name: str, course: Course, status: Status | None) -> list[Case]:
    """Each period of each scenario, the likeliest scenario first."""
    cases = []
    for timeline in sorted(course.timelines, key=lambda each: -each.probability):
        for step, changes in zip(timeline.steps, moves(course), strict=True):
            verbs = zip(("Opens", "Closes", "Rebuilt"), changes, strict=True)
            remarks = [f"{verb}: {listed(names)}." for verb, names in verbs if names]
            remarks += [*step.plan.violations[:1], *([_ONE_PERIOD] if course.has_periods else [])]
            title = ", ".join(filter(None, (name, timeline.name, step.name)))
            cases.append(Case(title, Sketch.of(step.plan), status, " ".join(remarks) or None))
    return cases
