"""The model as a file, and handed to a solver that PuLP finds."""

import highspy
import numpy as np
import pandas as pd
import pulp
import pytest
from pytest import approx

import xl_facloc
from benchmarks.instances import location
from tests.support import TEMPLATES, example, faults, solved, workbook
from tests.support.countdown import hard_case
from tests.support.oracles.cases import optimum, random_case

SOLVERS = [name for name in ("HiGHS", "PULP_CBC_CMD") if name in pulp.listSolvers()]  # PuLP 4 brings no CBC


def optimum_of(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    return highs.getObjectiveValue() if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize(("template", "least"), [("fixed-charge", 17165.158), ("goals", 255_000 - 4_550)])
def test_an_exported_template_has_the_papers_optimum(cli, tmp_path, template, least, suffix):
    assert cli("export", TEMPLATES / f"{template}.xlsx", tmp_path / f"model.{suffix}")[0] == 0
    assert optimum_of(tmp_path / f"model.{suffix}") == approx(least)


@pytest.mark.parametrize("seed", range(13_000, 13_016))
def test_any_exported_network_has_the_optimum_of_enumeration(tmp_path, seed):
    case, path = random_case(seed), tmp_path / f"model.{['lp', 'mps'][seed % 2]}"
    xl_facloc.export(workbook(tmp_path / "in.xlsx", case.sheets()), path)
    assert optimum_of(path) == approx(optimum(case), abs=1e-3)


def test_the_names_are_readable_legal_and_distinct(tmp_path):
    sheets = location([1], np.array([[1, 2, 3, 4]]), [5, 5, 5, 1])
    sheets["Costs"][0][1:] = names = ["São Paulo", "Sao-Paulo", "東京", "1 + e"]
    for row, name in zip(sheets["Sites"][1:], names, strict=True):
        row[0] = name
    xl_facloc.export(workbook(tmp_path / "in.xlsx", sheets), path := tmp_path / "model.lp")
    words = set(path.read_text(encoding="ascii").split())
    assert {"open_Sao_Paulo", "open_Sao_Paulo_2", "open_u6771u4eac", "share_1_e_to_C1", "demand_C1:"} <= words
    assert optimum_of(path) == 5


@pytest.mark.parametrize(
    ("template", "name", "message"), [("dea", "m.lp", "no one model"), ("goals", "m.txt", ".lp or .mps")]
)
def test_what_cannot_be_exported(cli, tmp_path, template, name, message):
    status, _, err = cli("export", TEMPLATES / f"{template}.xlsx", tmp_path / name)
    assert (status, message in err, list(tmp_path.iterdir())) == (2, True, [])


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("seed", range(14_000, 14_012))
def test_another_solver_finds_the_optimum_of_enumeration(solver, seed):
    case = random_case(seed)
    least, report = optimum(case), solved(case.sheets(), solver=solver, model="fixed-charge")
    assert (report.method, dict(report.settings)["Solver"]) == ("mip", solver)
    assert (report.status, report.objective) == ("infeasible" if least is None else "optimal", approx(least, abs=1e-3))


@pytest.mark.parametrize("solver", SOLVERS)
def test_another_solver_pursues_goals_and_is_not_believed_when_out_of_time(solver):
    assert solved(example("fang-li"), solver=solver).open_sites == ["F1", "F6", "F7", "F9"]
    report = solved(hard_case(100, 100), solver=solver, time_limit=1)
    assert (report.status in ("feasible", "no-solution"), report.bound) == (True, None)


def test_a_solver_that_is_not_there():
    assert faults(example("appendix-b"), solver="Abacus")[0].startswith(
        'PuLP finds no solver "Abacus" here. Install it, use'
    )


def test_exported_names_keep_their_latin_letters(tmp_path):
    customers = pd.DataFrame({"Customer": ["Łódź", "København"], "X": [0, 1], "Y": [0, 1]})
    xl_facloc.export({"Customers": customers}, tmp_path / "model.lp")
    assert "share_Lodz_to_Kobenhavn" in (tmp_path / "model.lp").read_text()
