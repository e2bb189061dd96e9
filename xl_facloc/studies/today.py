"""Today's network, priced for comparison."""

from contextlib import suppress

from xl_facloc.model.findings import Findings
from xl_facloc.model.outcome import sharpened
from xl_facloc.model.problem import Problem
from xl_facloc.solvers import given_plan
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.tied.bundle import is_tied
from xl_facloc.solvers.tied.keeping import kept
from xl_facloc.wording import counted


def today_priced(problem: Problem, clock: Clock) -> Findings:
    if problem.given is None or problem.network is None:
        return Findings()
    with suppress(OutOfTimeError):
        gap = sharpened(problem.gap)
        priced = (
            kept(problem, clock, gap)
            if is_tied(problem)
            else given_plan.evaluate(problem.network, problem.given, clock, gap)
        )
        if (plan := priced.given or priced.kept) is not None:
            notes = (f"Today's network: {each}" for each in (*priced.doubts, *priced.notes))
            broken = f"Today's network breaks {counted(len(plan.violations), 'rule')}: see the notes."
            unproven = "Today's flows are not proven to be the cheapest, so the saving may be less."
            doubt = unproven if priced.doubts else broken if plan.violations else None
            return Findings(priced.given, doubt, kept=priced.kept, notes=tuple(notes))
        if priced.reasons:
            return Findings(notes=(f"Today's network was not priced, so no saving is shown. {priced.reasons[0]}",))
    return Findings(notes=("Today's network was not priced in the time allowed, so no saving is shown.",))
