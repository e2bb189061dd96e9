"""The simpler plans that a course is set beside."""

from dataclasses import dataclass

from xl_facloc.model.evaluation.timeline import where
from xl_facloc.model.findings import Findings, Verdict
from xl_facloc.model.outcome import Status
from xl_facloc.model.problem import Problem
from xl_facloc.report.spells import dated

STEADY, BASE, TODAY = "Never changing", "Base case's plan", "Today's network"


@dataclass(frozen=True)
class Rival:
    name: str
    status: Status | None
    """None for today's network, which was not searched for."""
    cost: float | None
    """Weighted and expected, like the course's."""
    sites: list[str]
    reason: str | None
    unmet: float | None = None


def rivals(problem: Problem, findings: Findings) -> dict[str, Rival]:
    found = []
    if (steady := findings.steady) is not None:
        found.append(Rival(STEADY, steady.status, steady.cost, dated(steady), steady.reason))
    if findings.base is not None:
        found.append(_of_the_base_case(problem, findings.base, findings.base_plan))
    if (kept := findings.kept) is not None:
        brief = Verdict.of_course(kept, "infeasible" if kept.violations else "feasible")
        status = brief.status if kept.violations else None
        found.append(Rival(TODAY, status, kept.total, dated(brief), findings.doubt, brief.unmet))
    return {each.name: each for each in found}


def _of_the_base_case(problem: Problem, base: Verdict, runs: tuple[Verdict, ...]) -> Rival:
    """It has an expected cost only if it can be run in every scenario."""
    if base.cost is None or not runs:
        return Rival(BASE, base.status if base.cost is None else "no-solution", None, dated(base), base.reason)
    failures = [(name, run) for (name, _), run in zip(problem.scenarios, runs, strict=True) if run.cost is None]
    if failures:
        name, run = min(failures, key=lambda failure: failure[1].status != "infeasible")
        return Rival(BASE, run.status, None, dated(base), f"{where(name, '')}{run.reason or 'It has no plan.'}")
    cost = sum(chance * (run.cost or 0) for chance, run in zip(problem.probabilities, runs, strict=True))
    is_proven = all(each.status == "optimal" for each in (base, *runs))
    return Rival(BASE, "optimal" if is_proven else "feasible", cost, dated(base), None)
