"""The one way from a problem to its report, which every door takes."""

import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import replace

from xl_facloc.model.findings import Findings, Verdict
from xl_facloc.model.outcome import Outcome
from xl_facloc.model.problem import Problem
from xl_facloc.report.build import build_report
from xl_facloc.report.comparisons.sentences import OUT_OF_TIME
from xl_facloc.report.content import Report
from xl_facloc.solvers.clock import Clock
from xl_facloc.studies.inquiry import inquire

_UNPROVEN = "The solve was interrupted before every case was proven: see each row's Status."
_ROUGHLY = "The sweep was interrupted, so a change of plan may be placed only roughly, or be missed."


def run(
    problem: Problem,
    progress: Callable[[str], None] | None = None,
    executor: Executor | None = None,
    stop: threading.Event | None = None,
    *,
    drawn: bool = True,
) -> Report:
    """Setting `stop` ends the solve as the time limit would, with its best plan. See `build_report` for `drawn`."""
    clock = Clock.start(problem.time_limit, progress)
    clock = clock if stop is None else replace(clock, stop=stop)
    with _stopping_on_interrupt(clock):
        outcome, findings = inquire(problem, clock, executor)
    return (_stopped_report if clock.stop.is_set() else build_report)(problem, outcome, findings, drawn)


def _stopped_report(problem: Problem, outcome: Outcome, findings: Findings, drawn: bool) -> Report:
    """It does not blame the time limit, and its first words say how many of the cases it speaks for."""

    def excused(verdict: Verdict) -> Verdict:
        return replace(verdict, reason="The solve was interrupted.") if verdict.cut_short else verdict

    findings = replace(
        findings,
        scenarios=tuple(map(excused, findings.scenarios)),
        sweep=tuple((value, excused(verdict)) for value, verdict in findings.sweep),
        alternatives=tuple(map(excused, findings.alternatives)),
        site_cases=tuple(replace(case, reversed=excused(case.reversed)) for case in findings.site_cases),
        notes=(*findings.notes, _ROUGHLY) if findings.sweep else findings.notes,
    )
    report = build_report(problem, outcome, findings, drawn)
    proven = sum(case.status in ("optimal", "infeasible") for case in findings.cases)
    head = f"Stopped with {proven} of {len(findings.cases)} cases proven. " if proven < len(findings.cases) else ""
    notes = [_UNPROVEN if note == OUT_OF_TIME else note for note in report.notes]
    return replace(report, decision=head + report.decision, notes=notes)


@contextmanager
def _stopping_on_interrupt(clock: Clock) -> Iterator[None]:
    """The first Ctrl-C ends the solve as the time limit would, with its best plan. A second one aborts."""
    if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) is None:
        yield
        return

    def stop(number: int, frame: object) -> None:
        clock.stop.set()
        signal.signal(signal.SIGINT, previous)

    previous = signal.signal(signal.SIGINT, stop)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)
