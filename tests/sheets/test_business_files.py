"""The tables of shortage, production, limits and periods, through files, DataFrames, check and Set up."""

import csv

import pandas as pd
import pytest
from pytest import approx

import xl_facloc
from benchmarks import instances
from tests.support import workbook
from tests.support.business import STOCKED, STUDY, says

ALE, RYE = 20 - 1 - 1 - 0.5, 30 - 3 - 2 - 1
"""What a unit earns through North, which is all that opens."""
PROFIT = (2 * ALE + 3 * RYE - 10 - 7) + 2 * (3 * ALE + 5 * RYE - 10)


def folder(path, sheets, separator=","):
    for name, rows in sheets.items():
        with (path / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file, delimiter=separator).writerows(rows)
    return path


def test_every_kind_of_input_gives_the_same_plan(tmp_path):
    frames = {name: pd.DataFrame(rows[1:], columns=rows[0]) for name, rows in STUDY.items()}
    indexed = frames | {name: frames[name].set_index(STUDY[name][0][0]) for name in ("Periods", "Production")}
    for data in folder(tmp_path, STUDY, ";"), frames, indexed, workbook(tmp_path / "study.xlsx", STUDY):
        result = xl_facloc.solve(data)
        assert result.objective == approx(-PROFIT)
        assert ["a change in 2028 counts 2 times" in each for each in result.assumed] == [True]


def test_set_up_keeps_the_answer_and_check_shows_the_tables(tmp_path, cli):
    cli("setup", workbook(tmp_path / "study.xlsx", STUDY))
    result = xl_facloc.solve(tmp_path / "study.setup.xlsx")
    assert result.objective == approx(-PROFIT)
    assert ["a change in 2028 counts 2 times" in each for each in result.assumed] == [True]
    shown = cli("check", tmp_path / "study.setup.xlsx")[1]
    assert all(f"- {name}: " in shown for name in ("Production", "Lane limits", "Periods"))
    assert "Price = Selling price" in shown


@pytest.mark.parametrize(("content", "is_said"), [(b"", False), (b"Period,Weight\n\0\0\0", True)])
def test_a_file_of_that_name_that_cannot_be_read_stops_nothing(tmp_path, content, is_said):
    (folder(tmp_path, STOCKED) / "Periods.csv").write_bytes(content)
    assert says(xl_facloc.solve(tmp_path).assumed, '"Periods" was not read') == is_said


@pytest.mark.parametrize(("limit", "problem"), [(625, "supply by plant"), (None, "the same with no lane limit")])
def test_the_steel_mills_of_the_ampl_book(data, limit, problem):
    frames = {
        name: pd.read_csv(data / "richer" / f"multi_{file}.csv")
        for name, file in {"Customers": "demand", "Costs": "cost", "Production": "supply"}.items()
    }
    frames["Production"].columns = ["Plant", "Product", "Capacity"]
    lanes = frames["Costs"][["origin", "destination"]].drop_duplicates()
    frames["Lane limits"] = lanes.set_axis(["From", "To"], axis=1).assign(Maximum=limit)
    result = xl_facloc.solve(frames)
    assert (result.status, result.objective) == ("optimal", approx(instances.reference(data, "multi", problem)))


def test_the_same_from_its_own_files(data):
    settings = {f"{kind} sheet": f"multi_{file}" for kind, file in [("Customers", "demand"), ("Costs", "cost")]}
    frames = {file.stem: pd.read_csv(file) for file in (data / "richer").glob("multi_*.csv")}
    result = xl_facloc.solve(frames, settings | {"Production sheet": "multi_supply"})
    assert result.objective == approx(instances.reference(data, "multi", "the same with no lane limit"))
