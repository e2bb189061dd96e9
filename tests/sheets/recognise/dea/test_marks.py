"""The marks of a measure, and what only looks like one."""

import pytest

from tests.support import read
from tests.support.business import refusal, says
from tests.support.units import marks, table


def beside(header):
    return table("in: Staff", "out: Sales", header)


@pytest.mark.parametrize(
    ("header", "name", "expected"),
    [
        ("in: Area (Fixed)", "Area", "fixed"),
        ("in: Area (fixed, ordinal)", "Area", "ordinal fixed"),
        ("in: Area (ordinal)(fixed)", "Area", "ordinal fixed"),
        ("in: Area (m2) [fixed]", "Area (m2)", "fixed"),
        ("out: CO2 [BAD] (fixed)", "CO2", "fixed bad"),
        ("out: Sales (bad)", "Sales (bad)", "bad"),
        ("out: Rank (Ordinal)", "Rank", "ordinal"),
        ("out：Rank（ordinal）", "Rank", "ordinal"),
        ("(O)Rank [ordinal]", "Rank", "ordinal"),
        ("(IN)Area", "Area", "fixed"),
        ("(ON)Town", "Town", "fixed"),
        ("(OBad)CO2", "CO2", "bad"),
        ("(OGood)Visits", "Visits", ""),
    ],
)
def test_marks(header, name, expected):
    assert marks(read(beside(header))) == {"Staff": "", "Sales": "", name: expected}


def test_the_settings_take_marks_too():
    sheets = table("Staff", "Area (m2)", "Sales", "CO2 (t) (bad)", "in: Town")
    problem = read(sheets, dea_inputs="Staff, Area (fixed, ordinal), Town (fixed)", dea_outputs="Sales, CO2")
    assert marks(problem) == {"Staff": "", "Area (m2)": "ordinal fixed", "Sales": "", "CO2 (t)": "bad", "Town": "fixed"}


@pytest.mark.parametrize(
    ("header", "advice"),
    [
        ("in: Area (non-discretionary)", '"(fixed)"'),
        ("in: Uncontrollable area", '"(fixed)"'),
        ("in: Area (m2, fixed)", '"(fixed)"'),
        ("in: Area - fixed", '"(fixed)"'),
        ("in: Area (fixd)", '"(fixed)"'),
        ("out: CO2 (undesirable)", '"(bad)"'),
        ("out: Bad loans", '"(bad)"'),
        ("in: CO2 (bad)", '"out: CO2 (bad)"'),
        ("bad: CO2", "is not used"),
        ("Area (fixed)", "is not used"),
    ],
)
def test_a_near_miss_changes_nothing_and_is_pointed_out(header, advice):
    problem = read(beside(header))
    assert set(marks(problem).values()) == {""}
    assert says(problem.assumed, "DEA!D1", advice)


@pytest.mark.parametrize("header", ["in: Fixed assets", "in: Fleet (mixed)", "in: Bad debts", "in: Area (fixed)"])
def test_a_plain_header_needs_no_word(header):
    assert not read(beside(header)).assumed


def test_a_misspelt_ordinal_is_not_read_as_a_number():
    assert "is not read as ranks" in refusal(beside("out: b (ordnal)"))


def test_a_fixed_cost_beside_a_variable_one_is_an_ordinary_input():
    problem = read(table("in: Cost (fixed)", "in: Cost (variable)", "out: Sales"))
    assert marks(problem) == {"Cost (fixed)": "", "Cost (variable)": "", "Sales": ""}
    assert says(problem.assumed, "DEA!B1", "part of its name")


def test_a_fixed_cost_alone_is_taken_at_its_word_and_that_is_said():
    problem = read(beside("in: Cost (fixed)"))
    assert marks(problem)["Cost"] == "fixed"
    assert says(problem.assumed, "DEA!D1", "beyond the manager's control")
