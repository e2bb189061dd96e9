"""Status, bound and gap are true, also when the time runs out or a limit is only just missed."""

import numpy as np
import pytest
from pytest import approx

from benchmarks.instances import location
from tests.support import example, read, solved
from tests.support.countdown import hard_case
from xl_facloc.errors import VerificationError
from xl_facloc.report.build import build_report
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.mip import highs
from xl_facloc.studies.inquiry import inquire


def test_a_stopped_solve_has_its_plan_and_a_true_gap():
    problem = read(hard_case(), method="mip")
    clock = Clock.start(60, lambda message: clock.stop.set() if "bound" in message else None)
    report = build_report(problem, *inquire(problem, clock))
    assert (report.status, report.notes[0]) == ("feasible", "The solve was interrupted.")
    assert report.bound < report.objective
    assert report.gap == approx(1 - report.bound / report.objective)
    assert report.proof.startswith("Not proven optimal")


@pytest.mark.parametrize("name", ["appendix-b", "drop-trap", "fang-li", "fang-li-table-1"])
def test_no_time_gives_no_solution_rather_than_infeasible(name):
    report = solved(example(name), time_limit=1e-9, method="mip")
    assert (report.status, report.objective, report.tables) == ("no-solution", None, {})


def test_a_loose_gap_is_not_called_optimal():
    report = solved(hard_case(), gap=0.5, method="mip")
    assert report.status == "feasible"
    assert 1e-4 < report.gap <= 0.5


@pytest.mark.parametrize("single", ["yes", "no"])
def test_a_capacity_that_is_short_by_one_in_ten_million_is_short(single):
    sheets = location([5e6, 5e6 + 1], np.ones((2, 2)), [10, 1e6], [1e7, 1e7])
    assert solved(sheets, single_sourcing=single).open_sites == ["S1", "S2"]


def test_a_throughput_at_the_start_of_a_dearer_band_pays_that_band():
    sheets = location([600, 400], np.array([[0, 1], [0, 1]]))
    sheets["Storage"] = [["From throughput", "Fixed cost", "Unit cost"], [0, 10, 0], [1000, 5000, 0]]
    assert solved(sheets, single_sourcing="yes").objective == 10 + 10 + 400


def test_a_wrong_plan_from_the_solver_is_never_shown(monkeypatch):
    honest = highs.minimise

    def halved(*arguments, **options):
        solution = honest(*arguments, **options)
        return highs.Solution(np.where(solution.values < 1, solution.values / 2, 1), solution.objective, solution.bound)

    monkeypatch.setattr(highs, "minimise", halved)
    with pytest.raises(VerificationError, match="against a demand of"):
        solved(example("appendix-b"), method="mip")


def test_a_site_that_costs_nothing_and_does_nothing_stays_closed():
    assert solved(location([1, 1], np.array([[1, 5, 9], [1, 5, 9]]))).open_sites == ["S1"]
