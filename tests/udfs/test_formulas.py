"""The worksheet functions, called through xlwings' real conversion of arguments."""

import dataclasses
import functools
import importlib
import io
import re
from types import SimpleNamespace

import numpy as np
import openpyxl
import pytest
from pytest import approx

from benchmarks.instances import location
from tests.support import EACH_TEMPLATE, TEMPLATES, example, solved
from tests.support.excel.windows import MISSING, NA, SPILL, xlwings_udfs
from tests.support.scored import SHOPS, YEARS, limits
from xl_facloc.addin import wrappers
from xl_facloc.udfs import formulas
from xl_facloc.udfs.registry import FUNCTIONS, MODULE

ARGUMENTS = {function.name: [argument.name for argument in function.arguments] for function in FUNCTIONS}


def as_sent(value):
    """A range arrives as tuples of floats and text, and a single cell as itself."""
    if not isinstance(value, list):
        return value
    width = max(map(len, value))
    padded = ([*row, *[None] * (width - len(row))] for row in value)
    rows = tuple(tuple(float(v) if type(v) is int and v > NA + 99 else v for v in row) for row in padded)
    return rows[0][0] if len(rows) * width == 1 else rows


@pytest.fixture(scope="module")
def udfs():
    with xlwings_udfs() as module:
        yield module


@pytest.fixture
def call(udfs):
    def run(name, *positional, **named):
        given = dict(zip(ARGUMENTS[name], positional, strict=False)) | named
        result = udfs.call_udf(MODULE, name, [as_sent(given.get(each, MISSING)) for each in ARGUMENTS[name]])
        assert all(len(v.encode("utf-16-le")) <= 510 for row in result for v in row if isinstance(v, str))
        return result[0][0] if len(result) == len(result[0]) == 1 else result

    return run


@pytest.fixture
def mills():
    sheets = example("appendix-b")
    return {name.lower(): sheets[name] for name in ("Customers", "Sites", "Costs")}


@pytest.mark.parametrize("name", EACH_TEMPLATE)
def test_each_ready_formula_gives_the_command_lines_numbers(call, solve_json, name):
    by_command = functools.cache(lambda command: solve_json(TEMPLATES / f"{name}.xlsx", command=command))
    result, book = by_command("solve"), openpyxl.load_workbook(TEMPLATES / f"{name}.xlsx")
    figures = {"Decision": result["decision"], "Total cost": result["objective"]}
    figures["Number of sites"] = len(result["open_sites"] or ())

    def argument(text):
        sheet, _, cells = text.rpartition("!")
        return (
            [[cell.value for cell in row] for row in book[sheet.strip("'")][cells]]
            if sheet
            else text.strip('"') or MISSING
        )

    cells = [row[1] for row in book["Formulas"].iter_rows(min_row=5)]
    assert {cell.data_type for cell in cells} == {"s"}
    for cell in cells:
        function, texts = re.fullmatch(r"=(\w+)\((.*)\)", cell.value).groups()
        found = call(function, *map(argument, texts.split(",")))
        view = next(iter(re.findall('"(.*)"', texts)), None)
        if view in figures:
            assert found == figures[view]
        elif view:
            rows = [{key: None if v == "" else v for key, v in zip(found[0], row, strict=True)} for row in found[1:]]
            command = {"FL_SCENARIOS": "scenarios", "FL_SENSITIVITY": "sensitivity"}.get(function, "solve")
            assert rows == by_command(command)["tables"][view]
        else:
            assert found[0][0] == {"FL_EVALUATE": "Item", "FL_DISTANCES": "Customer"}[function], found


def test_floats_for_ids_blanks_and_omitted_arguments(call):
    customers = [["Customer", "Demand"], [101, 2], [102, 3], [None, None]]
    costs = [[None, 7, 8], [101, 1, None], [102, None, 4]]
    assert call("FL_LOCATE", customers, costs=costs, view="assignments") == [
        ["Customer", "Served by", "Demand", "Delivery cost"],
        ["101", "7", 2, 2],
        ["102", "8", 3, 12],
    ]


def test_single_rows_and_columns(call, mills):
    one_column = [["Customer"], ["Mill 1"], ["Mill 2"], ["Mill 3"], ["Mill 4"], ["Mill 5"]]
    found = call("FL_LOCATE", one_column, costs=mills["costs"], view="Total cost", settings=[["Number of sites", 1]])
    assert found == 16 + 5 + 7 + 25 + 59
    for plan in [["A1", "A2", "C1"]], [["A1"], ["A2"], ["C1"]], "A1, A2, C1", [["Site"], ["A1"], ["A2"], ["C1"]]:
        assert call("FL_EVALUATE", plan, **mills, view="Total cost") == approx(17299.208)


def test_settings_as_text(call, mills):
    assert call("FL_LOCATE", **mills, view="Total cost", settings="Number of sites=5; Gap=0") == approx(27937.515)


@pytest.mark.parametrize(("code", "name"), [(NA, "#N/A"), (SPILL, "#SPILL!"), (-2146826238, "#CALC!")])
def test_an_error_cell_is_never_a_blank(call, mills, code, name):
    mills["costs"][2][3] = code
    assert call("FL_LOCATE", **mills).startswith(f"Error: costs row 3 column 4: The cell holds the error {name}.")
    for argument in "costs", "sites", "view", "settings":
        assert re.match(f"Error: {argument}: .* error {name}", call("FL_LOCATE", **mills | {argument: code}))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"view": "Flow"}, 'Error: view: "Flow" is not in this result. Did you mean "Flows"?'),
        ({"settings": 3.0}, "Error: settings: It is not understood."),
        ({"settings": "Number of site=x"}, 'Error: settings row 1 column 2: Number of sites is "x"'),
        ({"sites": [["A1", "B1"]]}, "Error: sites: It has only one row."),
        ({"costs": MISSING}, "Error: customers: There is nothing to work out the costs from."),
        ({"settings": "Maximum sites=2"}, "No plan meets all the limits. Demand needs a capacity of 58.45"),
    ],
)
def test_a_problem_is_one_line(call, mills, change, message):
    assert call("FL_LOCATE", **mills | change).startswith(message)


def test_an_unproven_plan_says_so_in_every_view(call):
    sheets = example("drop-trap")
    given = {name.lower(): sheets[name] for name in ("Customers", "Costs", "Storage")} | {"settings": "Method=paper"}
    assert call("FL_CURVE", **given, view="Status") == "feasible"
    assert call("FL_CURVE", **given, view="Total cost").startswith("67 (Not proven optimal")
    for view in "Curve", "Sites", "Flows", "Trace", "Notes", "Summary", "Open sites", "Decision", "Gap":
        found = call("FL_CURVE", **given, view=view)
        assert "Not proven optimal" in (found if isinstance(found, str) else found[-1][0])


def test_evaluating_assignments_that_break_a_rule(call, mills):
    plan = [["Customer", "Site"], *([f"Mill {n}", "A1"] for n in range(1, 6))]
    assert call("FL_EVALUATE", plan, **mills, view="Broken rules")[1] == ["A1 uses 58.45 of a capacity of 20."]
    cost = 5281 + 15.376 * 8 + 9.155 * 19 + 10.275 * 31 + 7.215 * 29 + 16.429 * 69
    assert call("FL_EVALUATE", plan, **mills, view="Total cost").startswith(f"{cost:,.2f} (It breaks 1 rule.")


def test_distances(call):
    customers, sites = (
        [["Customer", "X", "Y"], ["a", 0, 0], ["b", 6, 8]],
        [["Site", "X", "Y"], ["s", 3, 4], ["t", 6, 8]],
    )
    assert call("FL_DISTANCES", customers, sites) == [["Customer", "s", "t"], ["a", 5, 10], ["b", 5, 0]]
    assert call("FL_DISTANCES", customers, sites, "Nearest", "Road factor=2")[1:] == [["a", "s", 10], ["b", "t", 0]]


def test_long_text_is_cut_to_what_excel_takes(call):
    customers = [["Customer", "X", "Y"], *([f"{'😀' * 40}{k}", k, 0] for k in range(9))]
    assert call("FL_LOCATE", customers, view="Open sites").endswith("…")


def test_the_same_inputs_are_solved_once_with_a_short_limit_and_the_cache_is_bounded(call, monkeypatch):
    limits, run = [], formulas.run
    monkeypatch.setattr(
        formulas, "run", lambda problem, **how: limits.append((problem.time_limit, how)) or run(problem)
    )

    def ask(cost, view):
        sheets = location([1], np.array([[cost]]))
        return call("FL_LOCATE", sheets["Customers"], costs=sheets["Costs"], view=view, settings="Time limit=600")

    assert [ask(0.5, view) for view in ("Total cost", "Status", "Open sites")] == [0.5, "optimal", "S1"]
    assert limits == [(10, {})]
    assert [ask(cost, "Total cost") for cost in range(1, 50)] == list(range(1, 50))
    assert len(formulas._reports) == formulas.MOST_REPORTS


def test_our_wrappers_are_xlwings_own_but_for_two_helpers(udfs):
    theirs = io.StringIO()
    udfs.generate_vba_wrapper(MODULE, importlib.import_module(MODULE), theirs, SimpleNamespace(Name="add-in.xlsm"))

    def procedures(text):
        text = re.sub(r"FL_Cells\((\w+)\)", r"\1", re.sub(r".*FL_Excuse.*\n", "", text))
        return {" ".join(body.split()) for body in re.findall(r"^Function FL_.*?^End Function", text, re.S | re.M)}

    assert procedures(wrappers.functions_module()) == procedures(theirs.getvalue())
    assert len(procedures(theirs.getvalue())) == 10


def test_the_help_fits_the_function_wizard():
    for function in FUNCTIONS:
        assert all(0 < len(each.help) <= 255 for each in (function, *function.arguments))
        assert len(", ".join(ARGUMENTS[function.name])) < 255


def test_an_assumption_is_in_the_status_and_a_question_in_the_error(call):
    costs = [[None, "North", "South"], ["Leeds", 1, 9], ["Bath", 8, 2]]
    ranges = {"customers": [["Customer", "Volume"], ["Leeds", 20], ["Bath", 30]], "costs": costs}
    assert call("FL_LOCATE", **ranges, view="Total cost") == 80
    assert call("FL_LOCATE", **ranges, view="Status").startswith(
        'optimal (assumed: customers!row 1 column 2: "Volume" is'
    )
    sites = [["Site", "Rent"], ["North", 1000], ["South", 7]]
    assert 'Set "Sites Fixed cost column" to Rent' in call("FL_LOCATE", **ranges, sites=sites)
    assert call("FL_LOCATE", **ranges, sites=sites, view="Total cost", settings="Sites Fixed cost column=Rent") == 247


def test_an_answer_from_before_the_fast_method_was_compiled_is_kept_only_until_then(call, monkeypatch):
    compiled, sheets = [], location([1], np.array([[0.125]]))
    monkeypatch.setattr(formulas.compiler, "ready", lambda: bool(compiled))
    monkeypatch.setattr(formulas.compiler, "is_compiling", lambda: not compiled)
    limits, run = iter([1e-9, 10]), formulas.run
    monkeypatch.setattr(formulas, "run", lambda problem: run(dataclasses.replace(problem, time_limit=next(limits))))

    def ask():
        return call("FL_LOCATE", sheets["Customers"], costs=sheets["Costs"], view="Status")

    assert [ask(), ask()] == ["no-solution"] * 2
    compiled.append(True)
    assert [ask(), ask()] == ["optimal"] * 2


def test_places_gives_a_row_for_each_of_its_own(call):
    found = call("FL_PLACES", [["Leeds, UK"], [None], ["Chicgo"], ["Springfield"], [2108]], settings="Country=US")
    assert found[0] == ["Name", "Matched", "Found by", "Latitude", "Longitude"]
    assert [row[2] for row in found[1:]] == ["town", "", "not found", "question", "postcode"]
    assert (found[1][3:], found[3][1]) == (
        approx([53.8, -1.5], abs=0.1),
        "Did you mean: Chicago, IL, US; Chico, CA, US?",
    )
    assert call("FL_PLACES", "München", "Coordinates")[1] == approx([48.1, 11.6], abs=0.1)


def test_places_takes_headed_columns_and_a_gazetteer(call):
    table = [["Store", "Town", "State"], ["a", "Portland", "ME"], ["b", "Yard 7", None]]
    found = call("FL_PLACES", table, gazetteer=[["Name", "Latitude", "Longitude"], ["Yard 7", 1, 2]])
    assert [(row[0], round(row[4])) for row in found[1:]] == [("a", -70), ("b", 2)]


def test_the_other_formulas_take_towns_and_place_new_sites(call):
    towns = [["Town", "Demand"], ["Leeds, UK", 20], ["Bristol, UK", 30], ["Glasgow, UK", 5]]
    assert call("FL_DISTANCES", towns, [["Site"], ["Leeds"]])[2] == ["Bristol, UK", approx(270, rel=0.02)]
    for kind in "towns", "anywhere":
        cost = call("FL_LOCATE", towns, view="Total cost", settings=f"Candidates={kind}; Number of sites=2")
        assert cost == approx(5 * 288, rel=0.02)
    assert len(call("FL_CURVE", towns, settings="Candidates=anywhere; Maximum sites=2")) == 3
    assert "no sites to measure to" in call("FL_DISTANCES", towns, settings="Candidates=towns; Number of sites=1")


def test_the_business_tables_are_arguments_and_views(call):
    """The cases of the manual's recipes, where they are worked by hand."""
    customers = [["Customer", "Demand", "X", "Y"], ["West", 10, 0, 0], ["Mid", 20, 40, 0], ["East", 10, 100, 0]]
    sites = [["Site", "Fixed cost", "X", "Y"], ["A", 500, 0, 0], ["B", 500, 40, 0], ["C", 500, 100, 0]]

    def locate(view, **more):
        return call("FL_LOCATE", customers, sites, view=view, **more)

    assert locate("Unmet", settings="Shortage cost=45")[1][:3] == ["East", 10, 450]
    assert locate("Total cost", lane_limits=[["From", "To", "Minimum"], ["A", "Mid", 5]]) == 1700
    assert locate("Total cost", production=[["Site", "Product", "Unit cost"], ["C", "Ale", 4]]) == 1440
    assert locate("Emissions", tariffs=[["Rate per unit", "Emissions per unit"], [1, 2]]) == 800
    timeline = locate("Timeline", periods=[["Period", "Demand factor"], [2027, 0.6], [2028, 2]])
    assert [row[:3] for row in timeline[1:]] == [["2027", 1100, "B"], ["2028", 1500, "A, B, C"]]
    assert locate("Timeline").endswith("It needs the argument periods.")
    futures = [["Scenario", "Demand factor"], ["Slump", 0.6], ["Boom", 2]]
    assert (
        call("FL_SCENARIOS", futures, customers, sites, view="Worst regret", settings="One plan for all=regret") == 300
    )


def test_fl_dea_reaches_the_limits_and_the_periods(call):
    """With Staff worth at least half of Area, C's 8 and 1 come to 5, where B's come to 4."""
    (shops,), (bounds,), (years,) = SHOPS.values(), limits(("Staff", "Area", 0.5, 2)).values(), YEARS.values()
    assert call("FL_DEA", shops, weight_limits=bounds)[3][:2] == ["C", approx(0.8)]
    assert call("FL_DEA", years, "Malmquist", "Malmquist=yes")[1] == approx(["A", "2023", "2024", 4, 2, 2])
    assert "It needs the setting Malmquist=yes" in call("FL_DEA", shops, "Malmquist")
    assert 'a column of "Scores"' in call("FL_DEA", shops, "Scale efficiency")
    assert call("FL_DEA", shops, weight_limits=[bounds[0], ["Staff", "Rent", 1, 2]]).startswith("Error: weight_limits")
    for function in FUNCTIONS:
        assert ("units" in ARGUMENTS[function.name]) == (ARGUMENTS[function.name][-1] == "weight_limits")


def test_long_advice_goes_on_in_the_next_column(call):
    headers = [f"in: The cost of the {k}th kind of work" for k in range(4, 10)]
    rows = [["Unit", *headers, "out: Sales"], ["A", *[1] * 7], ["B", *[2] * 6, 1]]
    header, short, long = call("FL_DEA", rows, "Advice")
    assert (header, short[2]) == (["Unit", "Advice", "Advice 2"], "")
    assert " ".join(long[1:]) == solved({"DEA": rows}).tables["Advice"].rows[1][1]
