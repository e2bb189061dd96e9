"""A solve that is stopped, at whatever moment, claims only what the whole solve bears out."""

import pytest
from pytest import approx

from tests.support import TEMPLATES
from tests.support.countdown import Countdown
from xl_facloc import pipeline
from xl_facloc.books.inputs import open_input
from xl_facloc.sheets.reader import read_problem


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


def bears_out(status, cost, best_status, best_cost):
    if status in ("optimal", "infeasible"):
        return (status, cost) == (best_status, approx(best_cost, rel=1e-4))
    return cost is None or cost >= best_cost * (1 - 1e-4)


@pytest.mark.parametrize(
    ("template", "task"),
    [
        ("fixed-charge", "solve"),
        ("fixed-charge", "scenarios"),
        slow("fixed-charge", "sensitivity"),
        slow("network", "solve"),
        slow("cost-curve", "solve"),
        slow("facility-types", "scenarios"),
    ],
)
def test_stopping_at_any_moment(template, task):
    problem = read_problem(open_input(TEMPLATES / f"{template}.xlsx").sources, task=task)
    whole = pipeline.run(problem, stop=(never := Countdown(10**9)))
    cases = whole.tables.get(task.capitalize())
    truth = {row[0]: (row[1], row[2]) for row in cases.rows} if cases else {}
    statuses = set()
    for tenths in range(10):
        report = pipeline.run(problem, stop=Countdown(never.taken * tenths // 10))
        statuses.add(report.status)
        rows = report.tables[cases.name].rows if cases else []
        assert bears_out(report.status, report.objective, whole.status, whole.objective)
        assert report.bound is None or report.bound <= whole.objective * (1 + 1e-9)
        assert all(bears_out(row[1], row[2], *truth[row[0]]) for row in rows if row[0] in truth)
        assert (report.status == "optimal") == (report.caveat is None)
        assert "time ran out" not in str([report.notes, rows])
        proven = sum(row[1] in ("optimal", "infeasible") for row in rows)
        assert report.decision.startswith(f"Stopped with {proven} of {len(rows)} cases") == (proven < len(rows))
        if task == "sensitivity" and report.tables["Plan changes"].rows != whole.tables["Plan changes"].rows:
            assert any("placed only roughly" in note for note in report.notes)
    assert "feasible" in statuses
