"""What Check finds without solving, by every door."""

from xl_facloc.model.evaluation.timeline import where
from xl_facloc.model.problem import Problem
from xl_facloc.solvers.explain.obstacles import obstacles


def obstacles_of(problem: Problem) -> tuple[str, ...]:
    """Why the base case has no plan. With periods, a reason is given for the first in which it holds."""
    if not problem.periods:
        return () if problem.network is None else obstacles(problem.network)
    first: dict[str, str] = {}
    for period in problem.periods:
        first |= {reason: period.name for reason in obstacles(period.network) if reason not in first}
    return tuple(where("", name) + reason for reason, name in first.items())
