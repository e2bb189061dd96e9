"""Sheets that were built for Excel's Solver."""

import random

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName
from pytest import approx

import xl_facloc
from tests.support import answered, office, workbook
from tests.support.layouts import known, solver_sheet


def saved(path, rows, decisions, objective, *rules, title="Model", aim=2):
    book = openpyxl.load_workbook(workbook(path, {title: rows}))
    names = {"adj": decisions, "opt": objective, "typ": str(aim), "num": str(len(rules))}
    for k, (left, relation, right) in enumerate(rules, 1):
        names |= {
            f"lhs{k}": left,
            f"rel{k}": str(["<=", "=", ">=", "int", "bin"].index(relation) + 1),
            f"rhs{k}": right,
        }
    for name, text in names.items():
        parts = (f"'{title}'!{openpyxl.utils.absolute_coordinate(e)}" if e[0].isupper() else e for e in text.split(","))
        book[title].defined_names[f"solver_{name}"] = DefinedName(f"solver_{name}", attr_text=",".join(parts))
    book.save(path)
    return path


def transport(costs=((1, 8), (9, 2)), plan=((0, 0), (0, 0)), objective="=SUMPRODUCT(B2:C3,B6:C7)"):
    """North can send 45 and South 25. Leeds wants 20 and Bath 30, so the least cost is 20 + 50 + 40."""
    return [
        [None, "Leeds", "Bath", "Rent"],
        ["North", *costs[0], 100],
        ["South", *costs[1], 10],
        [],
        [None, "Leeds", "Bath"],
        ["North", *plan[0], "=SUM(B6:C6)", 45, "=IF(D6>0,1,0)"],
        ["South", *plan[1], "=B7+C7", 25, "=IF(D7>0,1,0)"],
        [None, "=SUM(B6:B7)", "=SUM(C6:C7)"],
        [None, 20, 30],
        ["Total", objective],
    ]


RULES = ("B8:C8", ">=", "B9:C9"), ("D6:D7", "<=", "E6:E7")


def test_their_saved_cost_stands_beside_ours(tmp_path):
    result = xl_facloc.solve(saved(tmp_path / "a.xlsx", transport(plan=((20, 25), (0, 5))), "B6:C7", "B10", *RULES))
    assert (result.objective, result.assumed) == (110, [])
    assert result.decision.endswith("total cost of 110. The plan saved with Solver comes to 230 (Model!B10).")
    empty = xl_facloc.solve(saved(tmp_path / "b.xlsx", transport(), "B6:C7", "B10", *RULES))
    assert empty.decision.endswith("comes to 0 (Model!B10), but does not meet its own constraints.")


@pytest.mark.parametrize(
    ("objective", "rules", "named"),
    [
        ("=SUMPRODUCT(B2:C3,B6:C7)", [("C7", "<=", "12")], "C7 <= 12"),
        ("=SUMPRODUCT(B2:C3,B6:C7)", [("D6", "<=", "D7")], "D6 <= D7"),
        ("=SUMPRODUCT(B2:C3,B6:C7)+500", [], "the objective's constant of 500"),
        ("=SUMPRODUCT(B2:C3,B6:C7)+C10", [], "the objective's term in C10"),
    ],
)
def test_what_is_not_taken_over_is_named(tmp_path, objective, rules, named):
    rows = transport(objective=objective)
    rows[-1].append("=MAX(D6:D7)^2")
    result = xl_facloc.solve(saved(tmp_path / "a.xlsx", rows, "B6:C7", "B10", *RULES, *rules))
    assert (result.objective, result.assumed) == (110, [f"Not taken over from the Solver model on Model: {named}."])


@pytest.mark.parametrize(
    ("rows", "rules", "right"),
    [
        (transport(objective="=SUMPRODUCT(B2:C3,B6:C7)*2.5"), [], 275),
        (transport(objective="=SUMPRODUCT(B2:C3,B6:C7)+SUMPRODUCT(D2:D3,F6:F7)"), [], 220),
        (transport(objective="=SUMPRODUCT(B2:C3,B6:C7)+SUMPRODUCT(D2:D3,D6:D7)/10"), [], 110 + 250 + 25),
        (transport(), [("B6", "=", "0")], 9 * 20 + 2 * 5 + 8 * 25),
        (transport(costs=((None, 8), (9, 2))), [], 9 * 20 + 2 * 5 + 8 * 25),
        (transport(costs=((None, 8), (9, 2)), plan=((20, 5), (0, 25))), [], 90),
        (transport(), [("D6", ">=", "40")], 20 + 8 * 20 + 2 * 10),
    ],
    ids=["a rate", "IF for opening", "a unit cost", "a closed lane", "a blank lane", "a free lane", "a minimum"],
)
def test_the_ways_of_stating_a_model(tmp_path, rows, rules, right):
    assert xl_facloc.solve(saved(tmp_path / "a.xlsx", rows, "B6:C7", "B10", *RULES, *rules)).objective == approx(right)


def test_a_list_of_arcs_through_warehouses(tmp_path):
    arcs = [("Mill", "East", 1), ("Mill", "West", 4), ("East", "Ayr", 6), ("East", "Ely", 2), ("West", "Ayr", 1)]
    arcs += [("West", "Ely", 5), ("Mill", "Ely", 9)]
    nodes = [("Mill", 100), ("East", 0), ("West", 0), ("Ayr", -10), ("Ely", -20)]
    rows = [["From", "To", "Cost", "Flow"], *([*arc, 0] for arc in arcs), []]
    net = "=SUMIF(A$2:A$8,A{0},D$2:D$8)-SUMIF(B$2:B$8,A{0},D$2:D$8)"
    rows += [[name, net.format(r), limit] for r, (name, limit) in enumerate(nodes, 10)] + [["=SUMPRODUCT(C2:C8,D2:D8)"]]
    result = xl_facloc.solve(
        saved(tmp_path / "a.xlsx", rows, "D2:D8", "A15", ("B10", "<=", "C10"), ("B11:B14", "=", "C11:C14"))
    )
    assert (result.objective, result.assumed) == (10 * 5 + 20 * 3, [])
    assert (result.open_sites, result.open_plants) == (["East", "West"], ["Mill"])


def test_binary_assignments_and_a_count(tmp_path):
    rows = [[None, "a", "b", "c"], ["P", 1, 9, 4], ["Q", 8, 1, 5], ["R", 3, 3, 3], [], [None, "a", "b", "c", "Open"]]
    rows += [[name, 0, 0, 0, 0, f"=SUM(B{r}:D{r})-3*E{r}"] for r, name in enumerate("PQR", 7)]
    rows += [[None, *(f"=SUM({c}7:{c}9)" for c in "BCDE")], ["=SUMPRODUCT(B2:D4,B7:D9)"]]
    rules = ("B7:E9", "bin", '"binary"'), ("B10:D10", "=", "1"), ("F7:F9", "<=", "0"), ("E10", "=", "2")
    path = saved(tmp_path / "a.xlsx", rows, "B7:E9", "A11", *rules)
    result = xl_facloc.solve(path)
    assert (result.objective, result.open_sites, result.assumed) == (6, ["P", "Q"], [])
    assert xl_facloc.solve(path, {"Number of sites": 1}).objective == 9


def test_a_model_that_is_no_network_is_not_taken_for_one(tmp_path):
    rows = [["Stock", "Return", "Share"], ["A", 0.1, 0], ["B", 0.2, 0], [None, "=SUMPRODUCT(B2:B3,C2:C3)", "=C2+C3"]]
    (fault,) = xl_facloc.check(saved(tmp_path / "a.xlsx", rows, "C2:C3", "B4", ("C4", "=", "1"), aim=1))
    assert fault.message.startswith("There is no Customers sheet")


def test_two_models_are_a_question(tmp_path):
    book = openpyxl.load_workbook(path := saved(tmp_path / "a.xlsx", transport(), "B6:C7", "B10", *RULES))
    other = book.copy_worksheet(book["Model"])
    other.title, other["B2"] = "Dearer", 2
    for name, each in book["Model"].defined_names.items():
        other.defined_names[name] = DefinedName(name, attr_text=each.attr_text.replace("Model", "Dearer"))
    book.save(path)
    assert answered(path)[1] == {"Solver sheet": "Model"}
    assert xl_facloc.solve(path, {"Solver sheet": "Dearer"}).objective == 130


@pytest.mark.xdist_group("converted")
@pytest.mark.parametrize("suffix", ["xls", "xlsx"])
def test_as_another_program_saves_it(tmp_path, suffix):
    (tmp_path / "out").mkdir()
    problem = known(draw := random.Random(1))
    book = openpyxl.load_workbook(path := solver_sheet(problem, draw, tmp_path / "a.xlsx"))
    for name in book.active.defined_names.values():
        name.hidden = False  # LibreOffice would drop them
    book.save(path)
    (converted,) = office.convert([path], suffix, tmp_path / "out")
    result = xl_facloc.solve(converted)
    assert (result.objective, "Solver model" in result.to_dict()["layout"]) == (approx(problem.optimum()), True)


def test_an_aim_of_a_set_value_is_named(tmp_path):
    result = xl_facloc.solve(saved(tmp_path / "a.xlsx", transport(), "B6:C7", "B10", *RULES, aim=3))
    assert (result.objective, "aim of a set value" in result.assumed[0]) == (110, True)
