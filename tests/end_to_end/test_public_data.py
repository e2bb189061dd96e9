"""Published instances, written to workbooks and solved by the command line."""

import csv

import pytest
from pytest import approx

from benchmarks import instances
from tests.support import workbook

CAP = [f"cap{group}{n}" for group in (4, 6, 7, 8, 9, 10, 11, 12, 13) for n in (1, 2, 3, 4)] + ["cap51"]


@pytest.fixture
def objective(solve_json, tmp_path):
    def run(sheets, *arguments):
        result = solve_json(workbook(tmp_path / "in.xlsx", sheets), *arguments)
        assert result["status"] == "optimal"
        return result["objective"]

    return run


@pytest.mark.parametrize("name", CAP)
def test_capacitated(objective, data, name):
    assert objective(instances.orlib_cap(data, name)) == approx(instances.reference(data, name, "CFLP"), abs=0.01)


@pytest.mark.parametrize("name", ["cap71", "cap103", "cap134"])
def test_uncapacitated(objective, data, name):
    found = objective(instances.orlib_cap(data, name), "--set", "Use capacities=no")
    assert found == approx(instances.reference(data, name, "UFLP"), abs=0.01)


@pytest.mark.parametrize("name", ["cap63", "cap92"])
def test_single_sourcing(objective, data, name):
    found = objective(instances.orlib_cap(data, name), "--set", "Single sourcing=yes", "--gap", 0)
    assert found == approx(instances.reference(data, name, "SSCFLP"), abs=0.01)


@pytest.mark.parametrize("name", [f"pmed{n}" for n in range(1, 6)])
def test_p_median(objective, data, name):
    assert objective(instances.pmed(data, name)) == instances.reference(data, name)


@pytest.mark.parametrize("name", ["p1", "p13"])
def test_holmberg(objective, data, name):
    assert objective(instances.holmberg(data, name)) == approx(instances.reference(data, name))


@pytest.mark.parametrize("name", ["sunoil", "williams_depots1"])
def test_textbook(objective, data, name):
    assert objective(instances.textbook(data, name)) == approx(instances.reference(data, name))


def test_daskin_fixed_charge(objective, data):
    found = objective(instances.daskin(data), "--set", "Cost per distance=0.00001")
    assert found == approx(instances.reference(data, "daskin49", "UFLP"), abs=0.01)


@pytest.mark.parametrize("p", [5, 10])
def test_daskin_p_median(objective, data, p):
    sheets = instances.daskin(data)
    del sheets["Sites"]
    found = objective(sheets, "--set", f"Number of sites={p}")
    assert found == approx(instances.reference(data, "daskin49", f"p-median p={p},"), abs=0.1)


def test_dea_scores(solve_json, data, tmp_path):
    published = {}
    for row in instances.records(data / "dea" / "scores.csv"):
        published.setdefault((row["instance"], row["problem"]), {})[row["dmu"]] = float(row["score"])
    assert len(published) > 3
    for (instance, problem), scores in published.items():
        rows = csv.reader((data / "dea" / f"{instance}.csv").read_text("utf-8").splitlines())
        returns, orientation = problem.split()
        settings = "--set", f"Returns to scale={returns}", "--set", f"Orientation={orientation}"
        result = solve_json(workbook(tmp_path / "in.xlsx", {"DEA": rows}), *settings)
        found = {row["Unit"]: row["Efficiency"] for row in result["tables"]["Scores"]}
        assert found == approx(scores, abs=1e-6 if instance == "charnes1981" else 5.1e-4), (instance, problem)
