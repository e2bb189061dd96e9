"""Scenarios and sweeps, against the paper, enumeration and figures worked by hand."""

import copy
import multiprocessing
import random
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx

import xl_facloc
from benchmarks.instances import location
from tests.end_to_end.test_papers import TABLE_6
from tests.support import TEMPLATES, example, faults, read, solved, workbook
from tests.support.countdown import hard_case
from tests.support.ooxml import schema_errors
from tests.support.oracles.cases import optimum, random_case
from xl_facloc.model.findings import Verdict, changes
from xl_facloc.report.build import build_report
from xl_facloc.solvers.clock import Clock
from xl_facloc.studies.batch import UNSOLVED
from xl_facloc.studies.inquiry import inquire

GOALS = "Fixed cost", "Transport cost", "Total cost", "Quality of life", "Efficiency"


def test_the_goals_template_gives_table_6(solve_json, tmp_path):
    tables = solve_json(TEMPLATES / "goals.xlsx", command="scenarios")["tables"]
    for row, (sites, deviations) in zip(tables["Scenarios"], TABLE_6.values(), strict=True):
        assert (row["Status"], row["Open sites"]) == ("optimal", ", ".join(sites.split()))
        assert [row[f"{goal} deviation"] for goal in GOALS] == approx(deviations, abs=5e-5)
    assert [(row["Site"], row["Times chosen"]) for row in tables["Site choices"][:3]] == [
        ("F6", 7),
        ("F1", 6),
        ("F7", 6),
    ]
    assert schema_errors(tmp_path / "out.xlsx") == schema_errors(TEMPLATES / "goals.xlsx")


def changed(case, demand, transport, fixed, opened, closed, single):
    case = copy.deepcopy(case)
    case.demand = {c: {p: q * (demand or 1) for p, q in each.items()} for c, each in case.demand.items()}
    rate, charge = (1 if each is None else each for each in (transport, fixed))
    case.cost, case.inbound = ({key: cost * rate for key, cost in lanes.items()} for lanes in (case.cost, case.inbound))
    for place in case.sites + case.plants:
        place.fixed, place.status = (
            place.fixed * charge,
            {opened: "open", closed: "closed"}.get(place.name, place.status),
        )
    for row in case.types + case.bands:
        row[1] *= charge
    case.settings["Single sourcing"] = single or case.settings["Single sourcing"]
    return case


@pytest.mark.parametrize("seed", range(9000, 9025))
def test_each_scenario_is_the_optimum_of_its_own_network(seed):
    draw, case = random.Random(seed), random_case(seed)
    options = (
        [None, 0.5, 2],
        [None, 0, 3],
        [None, 0, 0.5],
        [None, "S0"],
        [None, "S1", "P0" * bool(case.plants) or None],
        [None, "no"],
    )
    rows = [[draw.choice(each) for each in options] for _ in range(3)]
    header = [
        "Scenario",
        "Demand factor",
        "Transport cost factor",
        "Fixed cost factor",
        "Open",
        "Close",
        "Single sourcing",
    ]
    report = solved(
        case.sheets() | {"Scenarios": [header, *([k, *row] for k, row in enumerate(rows))]}, task="scenarios"
    )
    for found, row in zip(report.tables["Scenarios"].records(), rows, strict=True):
        least = optimum(changed(case, *row))
        assert (found["Status"], found["Total cost"]) == (
            "infeasible" if least is None else "optimal",
            approx(least, abs=1e-3),
        )
        assert least is not None or found["Reason"]


def mills(*rows):
    return example("appendix-b") | {"Scenarios": list(rows)}


def test_an_infeasible_scenario_is_a_row_with_its_reason(solve_json, tmp_path):
    sheets = mills(["Scenario", "Demand factor", "Number of sites"], ["Today"], ["Boom", 2], ["All", None, 5])
    result = solve_json(workbook(tmp_path / "in.xlsx", sheets), "--set", "Maximum sites=4", command="scenarios")
    today, boom, every = result["tables"]["Scenarios"]
    assert (today["Total cost"], boom["Status"], every["Total cost"]) == (
        approx(17165.158),
        "infeasible",
        approx(27937.515),
    )
    assert boom["Reason"].startswith("Demand needs a capacity of 116.9")
    assert result["decision"].endswith("1 scenario has no plan.")


def test_a_scenario_can_read_another_column_or_score_otherwise():
    sheets = location([1], np.array([[2.0]])) | {"Scenarios": [["Scenario", "Demand column"], ["a"], ["b", "In 2030"]]}
    sheets["Customers"] = [["Customer", "Demand", "In 2030"], ["C1", 1, 7]]
    assert solved(sheets, task="scenarios").tables["Scenarios"].column("Total cost") == [2, 14]
    units = [["Unit", "in: a", "out: b"], ["A", 1, 2], ["B", 4, 4]]
    sheets = {"DEA": units, "Scenarios": [["Scenario", "Returns to scale"], ["a", "constant"], ["b", "variable"]]}
    assert solved(sheets, task="scenarios").tables["Scenario scores"].column("Efficiency") == [1, 0.5, 1, 1]


@pytest.mark.parametrize(
    ("header", "cell", "start"),
    [
        ("Demand factr", 2, 'Scenarios!B1: "Demand factr" is not something that can be varied. Did you mean "Demand f'),
        ("Demand factor", -1, "Scenarios!B2: Demand factor is -1, but must be above 0."),
        ("Demand factor", "#N/A", "Scenarios!B2: The cell holds the error #N/A."),
        ("Open", "A1, Z9", 'Scenarios!B2: "A1, Z9" is not a site or a plant.'),
        ("Number of sites", 1.5, 'Scenarios!B2: In "x": Number of sites is 1.5, but must be a whole number.'),
        ("Maximum distance", 9, 'Scenarios!B2: In "x": There is nothing to work out the Maximum distance from.'),
    ],
)
def test_a_bad_scenario_is_named_by_its_cell_and_does_not_stop_a_plain_solve(header, cell, start):
    sheets = mills(["Scenario", header], ["x", cell])
    assert all(faults(sheets, task=task)[0].startswith(start) for task in ("scenarios", "check"))
    assert list(solved(sheets).tables) == ["Costs", "Sites", "Assignments", "Flows"]


@pytest.mark.parametrize("header", ["Notes", "Remarks", "Comments"])
def test_a_column_of_remarks_varies_nothing(header):
    assert [name for name, _ in read(mills(["Scenario", header], ["x", "For May"]), task="scenarios").scenarios] == [
        "x"
    ]


def test_a_setting_with_no_effect_is_mentioned():
    notes = read(mills(["Scenario", "Road factor"], ["x", 2]), task="scenarios").notes
    assert 'In "x": Settings with nothing to act on here: Road factor.' in notes


def test_the_results_do_not_depend_on_the_executor():
    def tables(executor):
        return xl_facloc.scenarios(TEMPLATES / "fixed-charge.xlsx", executor=executor).to_dict()["tables"]

    with ThreadPoolExecutor(1) as one, ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        assert tables(None) == tables(one) == tables(processes)


@pytest.mark.parametrize(
    ("settings", "table"),
    [
        ({"task": "scenarios"}, "Scenarios"),
        ({"task": "sensitivity", "sweep": "Demand factor", "sweep_from": 1, "sweep_to": 2}, "Sensitivity"),
        ({"alternatives": 3}, "Alternatives"),
        ({"explain_sites": "yes"}, "Why this site"),
    ],
)
def test_a_study_that_is_stopped_calls_nothing_optimal(settings, table):
    problem = read(
        hard_case() | {"Scenarios": [["Scenario", "Demand factor"], ["a", 1], ["b", 2]]}, method="mip", **settings
    )
    clock = Clock.start(600, lambda message: clock.stop.set() if "bound" in message else None)
    report = build_report(problem, *inquire(problem, clock))
    assert report.status == "feasible"
    assert set(report.tables[table].column("Status")) <= {"feasible", "no-solution"}
    assert any(note.startswith("The time ran out before every case") for note in report.notes)


def two_sites():
    """S1 costs 10 + 5d, S2 costs 41 + 2d and S3 costs 100 + d, up to a demand d of 80."""
    return location([1], np.array([[5, 2, 1]]), [10, 41, 100], [80, 80, 80], maximum_sites=1)


def test_a_sweep_finds_each_change_of_plan():
    report = solved(two_sites(), task="sensitivity", sweep="Demand factor", sweep_from=1, sweep_to=101, sweep_steps=1)
    turns = report.tables["Plan changes"].records()
    assert [row["Open sites after"] for row in turns] == ["S2", "S3", "No plan"]
    for row, exact in zip(turns, [31 / 3, 59, 80], strict=True):
        assert row["Between"] <= exact <= row["And"] <= row["Between"] + 0.1
    for row in report.tables["Sensitivity"].records():
        d = row["Value"]
        assert row["Total cost"] == (approx(min(10 + 5 * d, 41 + 2 * d, 100 + d)) if d <= 80 else None)
    assert report.charts[0].data.columns == ("Demand factor", "Total cost", "The plan changes")


def test_a_whole_number_setting_is_swept_in_whole_numbers(solve_json):
    flags = "--sweep", "Number of sites", "--from", 2, "--to", 5
    rows = solve_json(TEMPLATES / "fixed-charge.xlsx", *flags, command="sensitivity")["tables"]["Sensitivity"]
    assert {row["Value"]: row["Total cost"] for row in rows} == approx(
        {2: None, 3: 17165.158, 4: 22440.095, 5: 27937.515}
    )


def test_the_goals_template_gives_the_counterpart_of_figure_2(solve_json):
    """With Efficiency first, Table 6's last row holds until the target is low enough for the plan of its first row."""
    tables = solve_json(TEMPLATES / "goals.xlsx", command="sensitivity")["tables"]
    lowest, *_, highest = tables["Sensitivity"]
    assert [highest[f"{goal} deviation"] for goal in GOALS[:3]] == [40000, 10700, 50700]
    assert [lowest[f"{goal} deviation"] for goal in GOALS[:3]] == [-5000, 450, -4550]
    first = tables["Plan changes"][0]
    assert first["Between"] - 2e-5 <= 1 - 0.2546 / 4 <= first["And"] + 2e-5


@pytest.mark.parametrize(
    ("settings", "start"),
    [
        ({}, "Settings: Sensitivity needs the setting Sweep."),
        ({"sweep": "Demand", "sweep_from": 1, "sweep_to": 2}, '"Demand" is not something that can be varied.'),
        ({"sweep": "Single sourcing", "sweep_from": 1, "sweep_to": 2}, "Single sourcing is not a number"),
        ({"sweep": "Demand factor", "sweep_from": 0, "sweep_to": 2}, "Demand factor is 0, but must be above 0."),
    ],
)
def test_a_bad_sweep(settings, start):
    assert faults(two_sites(), task="sensitivity", **settings)[0].startswith(start)


def test_a_step_that_was_cut_short_hides_no_change():
    points = {1: Verdict("optimal", 5, sites=("A",)), 2: UNSOLVED, 3: Verdict("optimal", 6, sites=("B",))}
    assert changes(points) == [(1, 3)]


def test_a_site_with_no_score_cannot_be_opened_by_a_scenario():
    sheets = example("fang-li") | {"Scenarios": [["Scenario", "Open"], ["a"], ["b", "F2"]]}
    sheets["Sites"] = [[*row, {"Site": "Status", "F2": "closed"}.get(row[0])] for row in sheets["Sites"]]
    del sheets["DEA"][2]
    assert solved(sheets, task="scenarios").tables["Scenarios"].column("Reason") == [
        None,
        "There is no score for F2. Add a row to DEA.",
    ]


def test_a_rise_typed_for_a_factor_is_questioned():
    rise = "For a rise of 20%, type 1.2."
    assert faults(mills(["Scenario", "Demand factor"], ["x", "+20%"]), task="scenarios")[0].endswith(rise)
    notes = read(mills(["Scenario", "Demand factor"], ["x", 0.2]), task="scenarios").notes
    assert f"Scenarios!B2: a Demand factor of 0.2 is a cut of 80%. {rise}" in notes
