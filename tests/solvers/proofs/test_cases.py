"""Inputs on which a solver, taken at its word, gives a false proof or no answer. `test_stopping.py` has one more."""

from pathlib import Path

import pulp
import pytest
from pytest import approx

import xl_facloc
from tests.support import solved

CASES = Path(__file__).parent / "cases"
OTHER_SOLVER = "CBC" if "PULP_CBC_CMD" in pulp.listSolvers() else "HiGHS"  # PuLP 4 brings no CBC


@pytest.mark.parametrize("method", ["best", "mip"])
@pytest.mark.parametrize(
    ("name", "least"),
    [("bigm_false_optimal", 969.75), ("bigm_unknown_status", 278.47408), ("bigm_fast_method", 12288.18)],
)
def test_big_m_lanes(name, least, method):
    result = xl_facloc.solve(CASES / name, {"Method": method, "Gap": 0})
    assert (result.status, result.objective, result.bound) == ("optimal", approx(least), approx(least))


@pytest.mark.parametrize(("name", "least"), [("cbc_kg_false_optimal", 4863), ("cbc_kg_false_infeasible", 1_348_520)])
def test_another_solver_on_kilograms(name, least):
    result = xl_facloc.solve(CASES / name, {"Solver": OTHER_SOLVER})
    assert (result.status, result.objective) == ("optimal", approx(least))


def test_a_big_m_lane_in_a_goal():
    result = xl_facloc.solve(CASES / "bigm_goals_error")
    assert (result.status, result.objective) == ("optimal", approx(204.22))
    assert result.tables["Goals"]["Achieved"].tolist() == approx([26.7, 204.22, 9])


def test_goals_on_the_edge_of_a_band():
    """The values are limits, which a plan can only approach: it must stay short of the next band."""
    result = xl_facloc.solve(CASES / "goals_band_edge")
    assert (result.status, result.objective) == ("optimal", approx(306, abs=1e-6))
    assert result.tables["Goals"]["Achieved"].sum() == approx(126, abs=1e-6)


def test_a_unit_that_no_mix_matches():
    scores = xl_facloc.solve(CASES / "dea_super_vrs_plain").tables["Scores"].set_index("Unit")["Super-efficiency"]
    assert (scores.isna()["U4"], scores["U3"]) == (True, approx(7.623, abs=1e-3))


@pytest.mark.parametrize("nearly", [0, 1e-16, 1e-12, 1e-8])
def test_a_score_that_all_but_equals_its_goals_target(nearly):
    """Any two sites but A and C miss the target on average, and only those two cost 30."""
    sheets = {
        "Customers": [["Customer", "Demand"], ["a", 1]],
        "Sites": [
            ["Site", "Fixed cost", "Efficiency"],
            ["A", 10, 1],
            ["B", 1, 0.4],
            ["C", 20, 0.9 + nearly],
            ["D", 2, 0.5],
        ],
        "Costs": [["Customer", *"ABCD"], ["a", 0, 0, 0, 0]],
        "Goals": [["Goal", "Direction", "Target"], ["Efficiency", "at least", 0.9]],
    }
    report = solved(sheets, number_of_sites=2)
    assert (report.status, report.objective) == ("optimal", 30)
