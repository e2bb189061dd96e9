"""Finding the column of periods."""

import pytest

from tests.support import faults, read
from tests.support.business import refusal, says
from tests.support.units import marks, panel, question, table


@pytest.mark.parametrize("header", ["Period", "Year", "Fiscal year", "Time"])
def test_a_period_in_the_first_column_is_not_the_name(header):
    rows = [
        [period, name, *figures] for name, period, *figures in panel(2020, 2021, header=header, names=[7, 9])["DEA"]
    ]
    rows[0][1] = "Bank"
    units = read({"DEA": rows}, malmquist="yes").units
    assert (units.names, units.periods) == (("7", "9", "7", "9"), ("2020", "2021"))


def test_a_period_under_a_banner_is_no_measure():
    rows = [[None, "Inputs", None, "Outputs"], ["Unit", "Year", "Staff", "Sales"], *panel(2020, 2021)["DEA"][1:]]
    assert list(marks(read({"DEA": rows}, malmquist="yes"))) == ["Staff", "Sales"]


def test_any_column_can_be_named_as_the_period():
    sheets = panel(1, 2, header="Wave")
    assert '"DEA Period column"' in refusal(sheets, malmquist="yes")
    assert read(sheets, malmquist="yes", dea_period_column="Wave").units.periods == ("1", "2")


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        ([(2021, 1), (2020, 4), (2020, 3)], ("2020 Q3", "2020 Q4", "2021 Q1")),
        ([(2020, 4), (2021, 4)], ("2020", "2021")),
        ([(1999, 1), (1999, 2)], ("1", "2")),
    ],
)
def test_year_and_quarter(times, expected):
    rows = [[name, *time, 1, 2] for time in times for name in "AB"]
    assert read(table("Year", "Quarter", "in: a", "out: b", rows=rows), malmquist="yes").units.periods == expected


def test_other_layouts_are_told_what_to_do():
    assert "side by side" in refusal(table("in: a 2020", "out: b 2020", "in: a 2021", "out: b 2021"), malmquist="yes")
    yearly = {year: table("in: a", "out: b")["DEA"] for year in ("2020", "2021")}
    assert "a sheet each" in faults(yearly, malmquist="yes")[-1]


@pytest.mark.parametrize(("periods", "header"), [((2020, 2021), "Year"), (("Q1", "Q2"), "Period")])
def test_without_malmquist_one_period_is_asked_for(periods, header):
    sheets = panel(*periods, header=header)
    asked = question(sheets)
    assert "set Malmquist to yes" in asked.message
    units = read(sheets, **asked.answers[0]).units
    assert (units.periods, units.measures[1].low.tolist()) == ((), [3, 3])


def test_years_that_do_not_repeat_are_the_units():
    assert read({"DEA": [["Year", "in: a", "out: b"], [2020, 1, 2], [2021, 2, 3]]}).units.names == ("2020", "2021")


def test_a_unit_that_is_named_in_its_first_row_only():
    rows = ["North", 2022, 10, 200], [None, 2023, 10, 260], ["South", 2022, 12, 210], [None, 2023, 12, 330]
    sheets = table("Year", "in: Staff", "out: Loans", rows=rows)
    problem = read(sheets, malmquist="yes")
    assert problem.units.names == ("North", "North", "South", "South")
    assert says(problem.assumed, "DEA!A3", "taken for the unit above")
    assert read(sheets, **question(sheets).answers[0]).units.measures[1].low.tolist() == [260, 330]


def test_each_years_unnamed_total_is_no_unit():
    rows = [[name, year, *e] for year in (1, 2) for name, *e in (["A", 2, 1], ["B", 3, 3], [None, 5, 4])]
    assert read(table("Year", "in: a", "out: b", rows=rows), malmquist="yes").units.names == tuple("ABAB")
