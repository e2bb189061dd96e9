"""Telling a table of units from one of places."""

import pytest

from tests.support import read
from tests.support.business import says
from tests.support.units import panel, question, table


def test_a_setting_of_dea_says_that_x_and_y_are_no_coordinates():
    sheets = {"Data": [["unit", "period", "x", "y"], *panel(1, 2)["DEA"][1:]]}
    answer = question(sheets, malmquist="yes").answers[0]
    assert answer == {"DEA inputs": "x", "DEA outputs": "y"}
    assert read(sheets, malmquist="yes", **answer).units.periods == ("1", "2")


def test_a_table_of_dmus_is_asked_about_whatever_its_measures_are_called():
    sheets = {"Data": [["DMUs", "rein", "aus"], ["A", 1, 2], ["B", 2, 3], ["C", 3, 3]]}
    assert question(sheets).answers[0] == {"DEA inputs": "rein", "DEA outputs": "aus"}


@pytest.mark.parametrize(("sales", "is_doubted"), [(4, False), (40, True)])
def test_an_unnamed_row_that_adds_up_only_in_part_is_left_out_with_an_assumption(sales, is_doubted):
    problem = read(table("in: a", "out: b", rows=[["A", 2, 1], ["B", 3, 3], [None, 5, sales], ["D", 4, 3]]))
    assert problem.units.names == tuple("ABD")
    assert says(problem.assumed, "DEA!A4", "left out as a total") == is_doubted
