"""The papers' own figures. docs/models.md says where they were recomputed, and why."""

import pytest
from pytest import approx

from tests.support import EXAMPLES, TEMPLATES, example, solved

TABLE_2 = [0.7854, 0.7368, 0.8235, 0.8235, 0.8235, 1, 1, 0.8750, 0.9600, 0.9333]
TABLE_2_PESSIMISTIC = [0.7293, 0.6500, 0.7222, 0.7222, 0.8000, 1, 0.9286, 0.7647, 0.9600, 0.8125]
NINE_CASES = {
    (1, 1, 1): 17165.158,
    (2, 0, 1): 17299.208,
    (0, 2, 1): 17512.670,
    (2, 1, 0): 17663.844,
    (1, 2, 0): 17731.690,
    (2, 1, 1): 22440.095,
    (1, 2, 1): 22656.515,
    (2, 2, 0): 23012.690,
    (2, 2, 1): 27937.515,
}
TABLE_6 = {  # by the priorities of fixed cost, transport cost, total cost, quality of life and efficiency
    (1, 2, 3, 4, 5): ("F1 F6 F7 F9", [-5000, 450, -4550, -74, -0.2546]),
    (2, 1, 3, 4, 5): ("F1 F3 F6 F7", [10000, -960, 9040, -72, -0.3911]),
    (2, 3, 1, 4, 5): ("F1 F6 F7 F9", [-5000, 450, -4550, -74, -0.2546]),
    (3, 2, 1, 4, 5): ("F1 F6 F7 F9", [-5000, 450, -4550, -74, -0.2546]),
    (2, 3, 4, 1, 5): ("F1 F6 F7 F8", [2000, 4950, 6950, -62, -0.3396]),
    (3, 2, 4, 1, 5): ("F1 F3 F6 F8", [26000, -1870, 24130, -62, -0.5161]),
    (2, 3, 4, 5, 1): ("F6 F7 F9 F10", [40000, 10700, 50700, -77, -0.1067]),
}


def column(result, table, name):
    return [row[name] for row in result["tables"][table]]


@pytest.mark.parametrize("method", ["best", "mip"])
@pytest.mark.parametrize("path", [EXAMPLES / "appendix-b", TEMPLATES / "fixed-charge.xlsx"], ids=["csv", "template"])
def test_appendix_b(solve_json, path, method):
    result = solve_json(path, "--method", method)
    assert (result["status"], result["open_sites"]) == ("optimal", ["A1", "B1", "C1"])
    assert (result["objective"], result["bound"]) == (approx(17165.158), approx(17165.158))
    assert {"Site": "A1", "Customer": "Mill 1", "Quantity": 15.376, "Cost": 123.008}.items() <= (
        result["tables"]["Flows"][0].items()
    )


def test_appendix_b_with_several_facilities_on_a_site(solve_json):
    result = solve_json(EXAMPLES / "appendix-b-grouped")
    assert (result["objective"], column(result, "Facilities", "Count")) == (approx(17165.158), [1, 1, 1])


@pytest.mark.parametrize(("counts", "cost"), NINE_CASES.items())
def test_the_nine_cases_of_appendix_b(counts, cost):
    sheets = example("appendix-b")
    sheets["Sites"][0].append("Status")
    for row in sheets["Sites"][1:]:
        row.append("open" if int(row[0][1]) <= counts["ABC".index(row[0][0])] else "closed")
    assert solved(sheets).objective == approx(cost)


def test_fang_and_li_table_1(solve_json):
    result = solve_json(EXAMPLES / "fang-li-table-1")
    assert column(result, "Scores", "Efficiency") == approx([1, 0.9412, 1, 1, 1, 1, 0.8889], abs=5e-5)
    assert column(result, "Scores", "Unit") == list("1234567")
    assert (result["status"], result["objective"], result["open_sites"]) == ("optimal", None, None)


@pytest.mark.parametrize("path", [EXAMPLES / "fang-li", TEMPLATES / "dea.xlsx"], ids=["csv", "template"])
def test_fang_and_li_table_2(solve_json, path):
    result = solve_json(path, "--model", "dea")
    assert column(result, "Scores", "Efficiency") == approx(TABLE_2, abs=5e-5)
    assert column(result, "Scores", "Pessimistic efficiency") == approx(TABLE_2_PESSIMISTIC, abs=5e-5)


def test_table_2_needs_y3_to_be_ordinal():
    rows = example("fang-li")["DEA"]
    rows[0][3] = "out: y3"
    assert solved({"DEA": rows}).tables["Scores"].column("Efficiency")[1] == approx(0.7009, abs=5e-5)


@pytest.mark.parametrize("path", [EXAMPLES / "fang-li", TEMPLATES / "goals.xlsx"], ids=["csv", "template"])
def test_fang_and_li_tables_4_and_5(solve_json, path):
    result = solve_json(path)
    selection = result["tables"]["Selection"]
    assert [row["Site"] for row in selection if row["In the plan"] == "yes"] == ["F1", "F6", "F7", "F9"]
    assert [row["Site"] for row in selection if row["In the DEA-only choice"] == "yes"] == ["F6", "F7", "F9", "F10"]
    assert column(result, "Goals", "Target") == [200000, 55000, 255000, 400, 4, 4]
    assert column(result, "Goals", "Deviation") == approx([-5000, 450, -4550, -74, -0.2546, 0], abs=5e-5)
    assert column(result, "Goals", "DEA-only deviation") == approx([40000, 10700, 50700, -77, -0.1067, 0], abs=5e-5)


@pytest.mark.parametrize("priorities", TABLE_6)
def test_fang_and_li_table_6(priorities):
    sheets = example("fang-li")
    for row, priority in zip(sheets["Goals"][1:], priorities, strict=False):
        row[3] = priority
    report, (sites, deviations) = solved(sheets), TABLE_6[priorities]
    assert (report.status, report.open_sites) == ("optimal", sites.split())
    assert report.tables["Goals"].column("Deviation")[:5] == approx(deviations, abs=5e-5)


def test_dropping_is_not_optimal(solve_json):
    result = solve_json(EXAMPLES / "drop-trap", "--method", "paper")
    assert (result["status"], result["objective"], result["gap"]) == ("feasible", 67, None)
    assert column(result, "Curve", "Transport cost") == [21, 1, 0]
    assert column(result, "Curve", "Total cost") == [67, 72, 96]
    assert [list(row.values()) for row in result["tables"]["Trace"]] == [
        [3, None, 0, 0],
        [2, "Middle", 1, 10],
        [1, "West", 21, 21],
    ]
    assert column(result, "Territories", "Customers")[:3] == ["West, Middle, East", "West, Middle", "East"]


def test_the_exact_curve_shows_what_dropping_loses(solve_json):
    result = solve_json(EXAMPLES / "drop-trap")
    assert (result["status"], result["objective"], result["open_sites"]) == ("optimal", 66, ["Middle"])
    assert column(result, "Curve", "Total cost") == [66, 72, 96]
    assert column(result, "Curve", "Lost by dropping") == [1, 0, 0]
    assert column(result, "Curve", "Open sites") == ["Middle", "West, East", "West, Middle, East"]
