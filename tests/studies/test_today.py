"""Today's network, and what the plan saves on it."""

import itertools

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

import xl_facloc
from benchmarks.instances import location
from tests.end_to_end.test_papers import NINE_CASES
from tests.support import example, faults, solved, workbook


def with_current(sheets, *current):
    header, *rows = sheets["Sites"]
    return sheets | {"Sites": [[*header, "Current"], *([*row, "yes" if row[0] in current else None] for row in rows)]}


def test_evaluate_and_the_saving(solve_json, tmp_path):
    path = workbook(tmp_path / "in.xlsx", with_current(example("appendix-b"), "A1", "A2", "B1"))
    assert solve_json(path, command="evaluate")["objective"] == xl_facloc.evaluate(path).objective == approx(17663.844)
    result = solve_json(path)
    total = result["tables"]["Saving"][-1]
    assert (total["Today"], total["Plan"], total["Saving"]) == approx((17663.844, NINE_CASES[1, 1, 1], 498.686))
    changes = {row["Site"]: row["Change"] for row in result["tables"]["Changes"]}
    assert changes == {"C1": "open", "A2": "close", "A1": "keep", "B1": "keep"}
    assert "That saves 498.69 (2.8%) on today's network: open C1; close A2; move " in result["decision"]


SHEETS = location([10, 20], np.array([[1, 3], [4, 2]]), [5, 5], [25, 25])


def test_typed_assignments_are_priced_as_they_stand():
    sheets = SHEETS | {"Assignments": [["Customer", "Site", "Quantity"], ["C1", "S2"], ["C2", "S1", 5], ["C2", "S2"]]}
    assert solved(sheets, task="evaluate").objective == 10 + 10 * 3 + 5 * 4 + 15 * 2
    report = solved(sheets)
    assert report.tables["Moves"].rows == [("C1", 10, "S2", "S1"), ("C2", 20, "S1, S2", "S2")]
    assert report.tables["Saving"].rows[-1][:4] == ("Total", 90, 60, 30)


def test_a_result_that_is_edited_and_renamed_is_a_plan():
    table = solved(SHEETS).tables["Assignments"]
    rows = [table.columns, ("C1", "S2", *table.rows[0][2:]), ("C2", "S1", *table.rows[1][2:])]
    assert solved(SHEETS | {"Assignments": rows}, task="evaluate").objective == 10 + 10 * 3 + 20 * 4


def test_a_rule_that_today_breaks_is_listed(solve_json, tmp_path):
    sheets = with_current(SHEETS, "S1")
    result = solve_json(workbook(tmp_path / "in.xlsx", sheets), command="evaluate", status=3)
    assert (result["objective"], result["tables"]["Broken rules"]) == (
        95,
        [{"Rule": "S1 uses 30 of a capacity of 25."}],
    )
    report = solved(sheets)
    assert "today's network, which breaks 1 rule" in report.decision
    assert "Today's network: S1 uses 30 of a capacity of 25." in report.notes


def test_with_nothing_current_there_is_nothing_to_evaluate():
    assert faults(SHEETS, task="evaluate")[0].startswith("Sites: No site is marked Current")
    assert "Saving" not in solved(with_current(SHEETS)).tables


def test_a_whole_set_of_assignments_says_which_sites_are_open():
    sheets = with_current(location([10], np.array([[1, 3]]), [5, 7]), "S1")
    rows = [["Customer", "Site"], ["C1", "S2"]]
    assert [
        solved(sheets | {"Assignments": rows + more}, task="evaluate").objective for more in ([], [[None, "S1"]])
    ] == [37, 42]


@pytest.mark.parametrize("seed", range(12))
def test_an_outgrown_network_is_overloaded_where_that_costs_least(seed):
    draw = np.random.default_rng(seed)
    demand, cost, capacity = draw.integers(10, 30, 6), draw.integers(1, 50, (6, 3)), draw.integers(5, 20, 3)
    sheets = with_current(location(demand.tolist(), cost, [0] * 3, capacity.tolist()), "S1", "S2", "S3")
    # The overload is least if every site is full.
    served, loads = np.kron(np.eye(6), np.ones(3)), np.tile(np.eye(3), 6)
    assert solved(sheets, task="evaluate").objective == approx(
        linprog(cost.ravel(), -loads, -capacity, served, demand).fun
    )

    def overload_and_cost(choice):
        return np.maximum(np.bincount(choice, demand, 3) - capacity, 0).sum(), cost[range(6), choice] @ demand

    least = min(map(overload_and_cost, itertools.product(range(3), repeat=6)))
    assert solved(sheets, task="evaluate", single_sourcing="yes").objective == approx(least[1])


def test_plants_that_were_chosen_for_today_are_mentioned():
    plants = {"Plants": [["Plant"], ["P"]], "Inbound costs": [[None, "S1", "S2"], ["P", 1, 1]]}
    for task in "solve", "evaluate":
        notes = solved(with_current(SHEETS, "S1", "S2") | plants, task=task).notes
        assert any(note.startswith("No plant is marked Current") for note in notes)
