"""Whether there is any plan, against enumeration."""

import pytest

from tests.support import read, seeds, solved
from tests.support.oracles.cases import optimum, random_case, with_rules
from xl_facloc.solvers import best
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.existence import any_plan
from xl_facloc.solvers.fast import search
from xl_facloc.solvers.fast.bounds import Ascent, full_prices


@pytest.mark.parametrize("seed", seeds(30_000, 20, 80))
def test_a_plan_or_a_proof_that_there_is_none(seed):
    case = with_rules(random_case(seed), seed)
    case.settings["Single sourcing"] = "no"
    plan, impossible = any_plan(read(case.sheets()).network, Clock.start(600), None)
    assert impossible == (plan is None) == (optimum(case) is None)
    assert impossible or plan.violations == ()


def idle_ascent(trials, *_):
    return Ascent(trials.instance, trials.instance.decisions.copy(), full_prices(trials.instance, 0), 1)


@pytest.mark.parametrize(("level", "status"), [(0.5, "feasible"), (0.51, "infeasible")])
def test_a_search_that_finds_no_plan_is_given_one_or_told_that_there_is_none(unaided, monkeypatch, level, status):
    """The search is kept idle. One site may open, and each is near to half of the demand."""
    monkeypatch.setattr(best, "_PATIENCE", 0)
    monkeypatch.setattr(search, "first_ascent", idle_ascent)
    monkeypatch.setattr(search, "raise_root", lambda *_, **__: None)
    monkeypatch.setattr(search.Search, "_hand_out", lambda *_: False)
    sheets = {
        "Customers": [["Customer", "Demand", "X", "Y"], ["a", 1, 0, 0], ["b", 1, 10, 0]],
        "Sites": [["Site", "Fixed cost", "X", "Y"], ["A", 1, 0, 0], ["B", 1, 10, 0]],
    }
    assert solved(sheets, number_of_sites=1, service_distance=1, service_level=level).status == status
