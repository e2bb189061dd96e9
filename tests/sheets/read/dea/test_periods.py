"""The order of the periods, and the rows that each has."""

from dataclasses import replace
from datetime import datetime

import pytest

from tests.support import faults, read
from tests.support.business import refusal, says
from tests.support.units import panel
from xl_facloc.sheets.cells.grid import Grid, Source
from xl_facloc.sheets.reader import read_problem


@pytest.mark.parametrize(
    ("periods", "order", "is_a_guess"),
    [
        ([2021, 2019, 2020], [2, 0, 1], False),
        ([10, 9], [1, 0], False),
        ([datetime(2021, 1, 1), datetime(2020, 5, 1)], [1, 0], False),
        (["Q3 2020", "Q1 2021", "Q4 2020"], [0, 2, 1], False),
        (["Mar 2020", "Feb 2020", "Apr 2020"], [1, 0, 2], False),
        (["FY21", "FY20"], [1, 0], False),
        (["2020/21", "2019/20"], [1, 0], False),
        (["31/03/2020", "01/02/2020"], [1, 0], False),
        (["Jan", "Feb"], [0, 1], False),
        (["01/02/2020", "02/01/2020"], [0, 1], True),
        (["Q3", "Q4", "Q1"], [0, 1, 2], True),
        (["Nov", "Dec", "Jan"], [0, 1, 2], True),
        (["Apr FY21", "Jan FY21"], [0, 1], True),
        (["Period 1", "Period 10", "Period 2"], [0, 2, 1], True),
        (["Spring 2021", "Spring 2020", "Autumn 2020"], [2, 0, 1], True),
        (["before", "after"], [0, 1], True),
    ],
)
def test_the_order_of_time(periods, order, is_a_guess):
    problem = read(panel(*periods), malmquist="yes")
    assert list(problem.units.period[::2]) == order
    assert says(problem.assumed, "taken in the order") == is_a_guess


def test_a_unit_may_lack_a_period_and_does_not_then_set_the_order():
    header, *rows = panel("before", "after")["DEA"]
    problem = read({"DEA": [header, ["C", "after", 1, 1], *rows[:-1], ["b", "AFTER", 2, 2]]}, malmquist="yes")
    assert (problem.units.periods, problem.units.names) == (("before", "after"), tuple("CABAB"))
    assert says(problem.assumed, 'no row for "C" in "before"')


def test_what_is_no_panel():
    assert "every row is for 2020" in refusal(panel(2020), malmquist="yes")
    assert faults(panel(1, 1, 2), malmquist="yes")[0].startswith(
        'DEA!A4: The unit "A" already has a row for "1", in A2'
    )
    assert faults(panel(1, None), malmquist="yes")[0].startswith("DEA!B4: The period is blank.")
    strangers = {"DEA": panel(1)["DEA"] + panel(2, names="CD")["DEA"][1:]}
    assert refusal(strangers, malmquist="yes").startswith('DEA!B4: No unit has rows for both "1" and "2"')


@pytest.mark.parametrize(
    ("periods", "expected"), [((45657, 45291), ("2023-12-31", "2024-12-31")), ((20244, 20251), ("20244", "20251"))]
)
def test_a_formula_is_given_its_dates_as_counts_of_days(periods, expected):
    argument = replace(Grid.of("DEA", panel(*periods)["DEA"]), addressed=False)
    assert read_problem([Source.holding(argument)], {"Malmquist": "yes"}).units.periods == expected
