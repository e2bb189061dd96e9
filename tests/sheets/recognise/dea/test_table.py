"""Telling a table of units from one of places."""

from tests.support import read
from tests.support.units import panel, question


def test_a_setting_of_dea_says_that_x_and_y_are_no_coordinates():
    sheets = {"Data": [["unit", "period", "x", "y"], *panel(1, 2)["DEA"][1:]]}
    answer = question(sheets, malmquist="yes").answers[0]
    assert answer == {"DEA inputs": "x", "DEA outputs": "y"}
    assert read(sheets, malmquist="yes", **answer).units.periods == ("1", "2")


def test_a_table_of_dmus_is_asked_about_whatever_its_measures_are_called():
    sheets = {"Data": [["DMUs", "rein", "aus"], ["A", 1, 2], ["B", 2, 3], ["C", 3, 3]]}
    assert question(sheets).answers[0] == {"DEA inputs": "rein", "DEA outputs": "aus"}
