"""Published data, with the values that DataEnvelopmentAnalysis.jl, pyDEA and DEAPack give for them."""

import csv
import random

import pytest
from pytest import approx

from tests.support import solved
from tests.support.oracles import dea


@pytest.fixture
def table(data):
    def with_headers(name, *headers):
        """Rows are numbered where the file has no names."""
        _, *rows = csv.reader((data / "dea" / f"{name}.csv").read_text("utf-8").splitlines())
        rows = rows if len(rows[0]) > len(headers) else [[f"U{k + 1}", *row] for k, row in enumerate(rows)]
        return {"DEA": [["Unit", *headers], *([name, *map(float, figures)] for name, *figures in rows)]}

    return with_headers


def scores(sheets, header="Efficiency", **settings):
    return solved(sheets, **settings).tables["Scores"].column(header)


def test_tones_slacks_based_measure(table):
    sheets = table("tone2001", "in: x1", "in: x2", "out: y1", "out: y2")
    assert scores(sheets, measure="slacks") == approx([0.797980, 0.568182, 1, 0.666667, 1], abs=1e-6)


def test_the_hospitals_under_limits(table):
    sheets = table("hospitals14", "in: Doctors", "in: Nurses", "out: Outpatients", "out: Inpatients")
    header = ["Numerator", "Denominator", "At least", "At most"]
    sheets["Weight limits"] = [header, ["Nurses", "Doctors", 0.2, 5], ["Inpatients", "Outpatients", 0.2, 5]]
    published = [0.926, 1, 1, 0.634, 0.820, 1, 0.803, 0.872, 0.982, 1, 0.849, 0.930, 0.740, 0.929]
    assert scores(sheets) == approx(published, abs=5.1e-4)


@pytest.mark.parametrize("orientation", ["input", "output"])
def test_the_malmquist_index(table, orientation):
    sheets = table("malmquist", "Period", "in: x", "out: y")
    found = solved(sheets, malmquist="yes", orientation=orientation).tables["Malmquist"]
    assert found.columns == ("Unit", "From", "To", "Index", "Catch-up", "Frontier shift")
    assert found.column("Index") == approx([2, 1.5, 1.25, 1.3333, 0.6], abs=1e-4)
    assert found.column("Frontier shift") == approx([1.5] * 5)


def test_scale_efficiency(table):
    sheets = table("scale11", "in: x1", "in: x2", "out: y")
    constant = [1, 0.622290, 0.819856, 1, 0.310371, 0.555556, 1, 0.757669, 0.820106, 0.490566, 1]
    variable = [1, 0.869986, 1, 1, 0.711640, 1, 1, 1, 1, 0.493121, 1]
    ratios = [overall / pure for overall, pure in zip(constant, variable, strict=True)]
    for returns, published in ("constant", constant), ("variable", variable):
        found = solved(sheets, returns_to_scale=returns, scale_efficiency="yes").tables["Scores"]
        assert found.column("Efficiency") == approx(published, abs=1e-6)
        assert found.column("Scale efficiency") == approx(ratios, abs=3e-6)


def test_the_directional_distance_with_a_bad_output(table):
    sheets = table("undesirable", "in: x", "out: good", "out: waste (bad)")
    assert scores(sheets, measure="directional") == approx([0, 0.4, 0.826087, 0.555556, 0.272727], abs=1e-6)


@pytest.mark.parametrize("aim", ["aggressive", "benevolent"])
def test_doyle_and_greens_departments_in_any_order(table, aim):
    """No values are published with these data, so they come from the programmes of the oracle."""
    headers = [*(f"out: m{k}" for k in range(4)), "in: m4", "in: m5"]
    header, *rows = table("doyle_green_1994", *headers)["DEA"]
    names, *figures = zip(*rows, strict=True)
    columns = [
        dea.Column.exact(title.partition(":")[0], [value / max(values) for value in values])
        for title, values in zip(headers, figures, strict=True)
    ]
    expected = dict(zip(names, dea.cross_scores(dea.Study(columns), aim), strict=True))
    random.Random(0).shuffle(rows)
    sheets = {"DEA": [[row[0], *row[:0:-1]] for row in (header, *rows)]}
    found = scores(sheets, "Cross-efficiency", cross_efficiency="yes", cross_efficiency_aim=aim)
    assert found == approx([expected[row[0]] for row in rows], abs=1e-6)
