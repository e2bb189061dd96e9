from dataclasses import replace

import pytest
from pytest import approx

from tests.support import read, solved
from tests.support.reports import headline
from tests.support.scored import MILLS, SHOPS, YEARS, limits
from xl_facloc.report.build import build_report
from xl_facloc.report.pages.summary import excerpts
from xl_facloc.solvers.clock import Clock
from xl_facloc.studies.inquiry import inquire


@pytest.mark.parametrize(
    ("measure", "verdict", "worst"),
    [
        ("radial", "scores 1", 0.5),
        ("slacks", "scores 1 on the slacks-based measure", 4 / 11),
        ("directional", "is on the frontier, at a distance of 0", 0.6),
    ],
)
def test_the_decision_and_the_headline(measure, verdict, worst):
    """Under slacks B could halve its coal and cut its smoke by three quarters: 0.5 / (1 + 0.375)."""
    report = solved(MILLS, measure=measure)
    assert report.decision == f"1 of 3 units {verdict} (A); the least efficient is B, at {worst:.3f}."
    assert (headline(report)["Efficient units"], headline(report)["Worst score"]) == (1, approx(worst))


def test_with_periods_the_summary_is_of_the_last():
    report = solved(YEARS, malmquist="yes")
    assert report.decision == (
        "In 2024, 1 of 2 units scores 1 (A); the least efficient is B, at 0.250. From 2023 to 2024 the Malmquist index "
        "averages 1.414: catch-up 0.707, frontier shift 2.000."
    )
    assert headline(report)["Mean score (in 2024)"] == approx(0.625)
    assert headline(report)["Malmquist index (mean)"] == approx(2**0.5)
    scores, malmquist, advice = excerpts(report)
    assert (scores.name, scores.column("Efficiency"), len(malmquist.rows)) == ("Scores in 2024", [1, 0.25], 2)
    assert [row[0][:17] for row in advice.rows] == ["In 2024, B scores"]


def test_the_summary_has_every_kind_of_score():
    report = solved(SHOPS, super_efficiency="yes", scale_efficiency="yes", cross_efficiency="yes")
    shown = {header for table in excerpts(report) for header in table.columns}
    assert set(report.tables["Scores"].columns) - shown == {"Peers"}


def test_limits_that_contradict_the_data():
    report = solved(SHOPS | limits(("Sales", "Area", 500, None), ("Area", "Staff", 1, None)))
    assert (report.status, report.tables, headline(report)["Units scored"]) == ("infeasible", {}, 0)
    assert report.decision == "No unit can be scored, as the Weight limits contradict the data."
    assert "Loosen the limits" in report.caveat


def test_what_is_missing_is_a_caveat():
    problem = read(SHOPS, cross_efficiency="yes")
    outcome, findings = inquire(problem, Clock.start(60))
    assert build_report(problem, outcome, findings).caveat is None

    partial = replace(findings.dea, cross_scores=(None, *findings.dea.cross_scores[1:]), is_complete=False)
    report = build_report(problem, outcome, replace(findings, dea=partial))
    assert "missing" in report.caveat
    assert report.caveat in report.proof
    assert "Cross-efficiency is blank for A: it could not be proven." in report.notes

    some = (*outcome.scores.optimistic[:4], None)
    cut_short = replace(outcome, status="feasible", scores=replace(outcome.scores, optimistic=some, pessimistic=some))
    report = build_report(problem, cut_short, replace(findings, dea=replace(partial, ignoring={})))
    assert report.decision.startswith("3 of 4 units")
    assert (report.caveat[:25], report.tables["Advice"].rows[-1]) == (
        "Not every unit was scored",
        ("E", "E is not scored."),
    )
