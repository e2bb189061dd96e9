"""The DEA table's cells and settings, alone and with goals and scenarios."""

import pytest

from tests.support import read, sources
from tests.support.business import refusal, says
from tests.support.units import marks, panel, table
from xl_facloc.model.problem import Extras
from xl_facloc.sheets.setup import propose

UNITS = table("in: a", "out: b")
GOALS = {
    "Customers": [["Customer", "Demand"], ["Hull", 1]],
    "Costs": [[None, "a", "b"], ["Hull", 1, 2]],
    "Goals": [["Goal", "Direction", "Target", "Priority"], ["Efficiency", "at least", 1, 1]],
}


def with_settings(*rows):
    return UNITS | {"Settings": [["Setting", "Value"], *rows]}


@pytest.mark.parametrize(
    ("cell", "start"), [("[3, 2]", 'DEA!B2: The interval "[3, 2]" runs backwards.'), (None, "DEA!B2: a is blank.")]
)
def test_a_cell_that_is_no_figure(cell, start):
    assert refusal(table("(I)a", "(O)b", rows=[["A", cell, 1], ["B", 1, 1]])).startswith(start)


def test_a_refusal_says_what_to_type():
    assert refusal(table("in: a", "out: b", rows=[["A", "11-13", 1], ["B", 1, 1]])).endswith("type [11, 13].")
    assert "or delete the row" in refusal({"DEA": [*panel(1, 2)["DEA"], ["C", 1, "n/a", 1]]}, malmquist="yes")


def test_the_settings_in_force_are_those_that_bear_on_the_scores():
    assert [name for name, _ in read(UNITS).settings[3:]] == ["Returns to scale", "Orientation"]
    problem = read(UNITS, measure="DDF", orientation="output", cross_efficiency_aim="benevolent")
    assert dict(problem.settings[4:]) == {"Measure": "directional", "DEA direction": "outputs"}
    assert says(problem.notes, "nothing to act on here: Orientation, Cross-efficiency aim.")
    assert not problem.units.output_oriented
    problem = read(UNITS, cross_efficiency="yes", scale_efficiency="yes")
    assert problem.extras == Extras(scale_efficiency=True, cross_efficiency="aggressive")
    assert ("Cross-efficiency aim", "aggressive") in problem.settings


def test_an_owners_rows_with_these_names_are_passed_over():
    problem = read(with_settings(["Measures", "tonnes"], ["Malmquist", "see tab 3"]))
    assert (problem.units.kind, problem.units.periods, problem.extras) == ("radial", (), Extras())
    assert len(problem.assumed) == 2
    assert problem.digests.parts["tables"] == "48ee90-615564-6968c7", "as the release before these settings had it"
    assert 'Measure is "directonal"' in refusal(with_settings(["Measure", "directonal"]))


def test_an_owners_periods_sheet_with_a_column_measure_stays_theirs():
    own = [["Period", "Measure", "Weight"], [2020, "tonnes", 5], [2021, "tonnes", 6]]
    assert not read({name: GOALS[name] for name in ("Customers", "Costs")} | {"Periods": own}).periods


def test_a_scenario_may_choose_a_model_that_the_base_cases_extras_do_not_allow():
    rows = [["Scenario", "Measure", "Returns to scale"], ["Tone", "slacks"], ["BCC", None, "variable"]]
    problem = read(UNITS | {"Scenarios": rows}, "scenarios", cross_efficiency="yes")
    models = {name: (each.units.kind, each.units.variable_returns) for name, each in problem.scenarios}
    assert (models["Tone"], models["BCC"]) == (("slacks", False), ("radial", True))


def test_the_goal_takes_the_last_period():
    problem = read(GOALS | panel(2020, 2021), malmquist="yes")
    assert problem.units.names == tuple("abab")
    assert says(problem.assumed, "the last period, 2021")
    lapsed = GOALS | {"DEA": panel(2020, 2021)["DEA"][:-1]}
    assert 'The site "b" has no row for 2021' in refusal(lapsed, malmquist="yes")


@pytest.mark.parametrize(("direction", "counts"), [("outputs", 0.8), ("inputs", 0.75), ("both", 0.6)])
def test_the_scale_of_a_directional_goal_is_stated(direction, counts):
    assert says(read(GOALS | UNITS, measure="directional", dea_direction=direction).notes, f"0.25 as {counts}.")


def test_what_set_up_writes_reads_the_same():
    rows = panel(2020, 2021)["DEA"][1:]
    sheets = {"Data": [["Bank", "Year", "Staff", "Sales", "CO2"], *([*row, 1] for row in rows)]}
    given = {"Malmquist": "yes", "DEA inputs": "Staff", "DEA outputs": "Sales, CO2 (bad, fixed)"}
    written = {row.name: row.value for row in propose(sources(sheets), given).rows}
    assert written["DEA Period column"] == "Year"
    problem = read(sheets, **written)
    assert (problem.units.periods, marks(problem)["CO2"]) == (("2020", "2021"), "fixed bad")
    assert read(sheets, **written | {"Malmquist": "no", "DEA filter": "Year: 2020"}).units.names == ("A", "B")


def test_set_up_asks_for_one_way_to_score_a_loss():
    rows = propose(sources(table("in: a", "out: b", rows=[["A", 1, -1], ["B", 1, 1]])), {}).rows
    assert [(e.name, e.choices) for e in rows if e.is_question] == [("Returns to scale", ("variable", "constant"))]


def test_a_target_on_the_scores_own_scale_is_translated():
    def at_most(target):
        return GOALS | UNITS | {"Goals": [GOALS["Goals"][0], ["Efficiency", "at most", target, 1]]}

    assert says(read(at_most(0.25), measure="directional").assumed, "Goals!B2", "ask for at least 0.8.")
    assert refusal(at_most(1.25), orientation="output").endswith("ask for at least 0.8.")
    assert refusal(at_most(1.25)).endswith("Divide it by the number of sites.")
