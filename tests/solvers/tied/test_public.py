"""The published optima of JuMP's factory schedule and AMPL's location under uncertain demand, through the sheets."""

import pytest
from pytest import approx

from benchmarks.instances import records
from tests.support import read
from xl_facloc.pipeline import run


def published(data, name):
    return next(float(row["value"]) for row in records(data / "values.csv") if row["instance"] == name)


def figures(path):
    rows = [line.split() for line in path.read_text().splitlines()[1:] if line.strip()]
    return [[cell if cell.isalpha() else float(cell) for cell in row] for row in rows]


@pytest.mark.parametrize("method", ["best", "mip"])
def test_a_schedule_of_twelve_months(data, method):
    months, factories = (figures(data / "richer" / f"schedule_{name}.txt") for name in ("demand", "factories"))
    sheets = {
        "Customers": [["Customer", "Month", "Demand"], *(["Market", *row] for row in months)],
        "Sites": [["Site", "Month", "Minimum throughput", "Capacity", "Fixed cost", "Unit cost"], *factories],
        "Costs": [["Site", "Customer", "Cost"], ["A", "Market", 0], ["B", "Market", 0]],
        "Periods": [["Period", "Weight"], *([month, 1] for month, _ in months)],
    }
    report = run(read(sheets, shortage_cost=10_000, method=method, gap=0))
    assert (report.status, report.objective) == ("optimal", approx(published(data, "schedule")))
    assert len(report.tables["Timeline"].column("Period")) == 12


@pytest.mark.parametrize("method", ["best", "mip"])
def test_one_set_of_sites_for_three_demands(data, method):
    customers, sites = (records(data / "richer" / f"uncertain_{name}.csv") for name in ("demand", "sites"))
    names, chances = [row["customer"] for row in customers], {"Low": 0.25, "Medium": 0.5, "High": 0.25}
    sheets = {
        "Customers": [
            ["Customer", *chances],
            *([row["customer"], *(float(row[k]) for k in chances)] for row in customers),
        ],
        "Sites": [
            ["Site", "Fixed cost", "Capacity"],
            *([s["site"], float(s["fixed"]), float(s["capacity"])] for s in sites),
        ],
        "Costs": [[None, *names], *([row["site"], *(float(row[name]) for name in names)] for row in sites)],
        "Scenarios": [["Scenario", "Demand column", "Probability"], *([k, k, p] for k, p in chances.items())],
    }
    report = run(read(sheets, "scenarios", demand_column="Medium", one_plan_for_all="expected cost", method=method))
    assert (report.status, report.objective) == ("optimal", approx(published(data, "uncertain"), abs=0.05))
