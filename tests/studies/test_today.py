"""Today's network, and what the plan saves on it."""

import numpy as np
from pytest import approx

import xl_facloc
from benchmarks.instances import location
from tests.support import example, faults, solved, workbook
from tests.test_papers import NINE_CASES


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
