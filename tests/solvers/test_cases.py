"""Inputs on which a solver, taken at its word, gives a false proof or no answer. `test_stopping.py` has one more."""

from pathlib import Path

import pulp
import pytest
from pytest import approx

import xl_facloc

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
    result = xl_facloc.solve(CASES / "goals_band_edge")
    assert (result.status, result.objective) == ("optimal", approx(306, abs=3e-6))
    assert result.tables["Goals"]["Achieved"].sum() == approx(126.000002, abs=1e-6)


def test_a_unit_that_no_mix_matches():
    scores = xl_facloc.solve(CASES / "dea_super_vrs_plain").tables["Scores"].set_index("Unit")["Super-efficiency"]
    assert (scores.isna()["U4"], scores["U3"]) == (True, approx(7.623, abs=1e-3))
