"""What each model can score, and what is said of the rest."""

import pytest

from tests.support import read, solved
from tests.support.business import refusal, says
from tests.support.units import panel, question, table

VARIABLE = {"returns_to_scale": "variable"}
DIRECTIONAL = VARIABLE | {"measure": "directional"}


def two(*first, headers=("in: Staff", "out: Profit")):
    return table(*headers, rows=[["A", *first], ["B", *[2] * len(first)]])


def over_time(cell, header="out: Sales"):
    head, first, *rest = panel(1, 2)["DEA"]
    return {"DEA": [[*head[:3], header], [*first[:3], cell], *rest]}


@pytest.mark.parametrize(
    ("sheets", "settings"),
    [
        (two(1, -3), VARIABLE),
        (two(1, "[-3, 1]"), VARIABLE),
        (two(-1, 3), VARIABLE | {"orientation": "output"}),
        (two(-1, -3), DIRECTIONAL | {"dea_direction": "both"}),
        (two(1, -1, 3, headers=["in: a", "in: b (fixed)", "out: c"]), VARIABLE | {"measure": "slacks"}),
        (two(1, -3, headers=["in: a", "out: b (ordinal)"]), {}),
        (over_time(-3), VARIABLE | {"malmquist": "yes"}),
    ],
)
def test_figures_below_zero_where_the_model_is_valid(sheets, settings):
    assert min(each.low.min() for each in read(sheets, **settings).units.measures) < 0


@pytest.mark.parametrize(
    ("sheets", "settings", "cell", "first"),
    [
        (two(1, -3), {}, "C2", {"Returns to scale": "variable"}),
        (two(1, -3), {"orientation": "output"}, "C2", {"Returns to scale": "variable", "Orientation": "input"}),
        (two(-1, 3), VARIABLE, "B2", {"Orientation": "output"}),
        (two(-1, -3), VARIABLE, "B2", {"Measure": "directional"}),
        (two(1, -3), VARIABLE | {"measure": "slacks"}, "C2", {"Measure": "directional"}),
        (two(1, "[-3, 1]"), DIRECTIONAL, "C2", {"DEA direction": "inputs"}),
        (over_time(-3), DIRECTIONAL | {"malmquist": "yes"}, "D2", {"DEA direction": "inputs"}),
        (table("in: a (fixed)", "out: b"), {}, "B1", {"Orientation": "output"}),
        (two(1, 3), VARIABLE | {"cross_efficiency": "yes"}, None, {"Returns to scale": "constant"}),
        (two(1, 3), {"measure": "slacks", "cross_efficiency": "yes"}, None, {"Measure": "radial"}),
    ],
)
def test_every_setting_that_is_offered_works(sheets, settings, cell, first):
    asked = question(sheets, **settings)
    assert (asked.cell, asked.answers[0]) == (cell, first)
    for answer in asked.answers:
        assert read(sheets, **settings | answer).units


LIMITS = {"Weight limits": [["Numerator", "Denominator", "At most"], ["Staff", "Profit", 2]]}
FIXED = "in: a", "in: b (fixed)", "out: c"
BAD = "in: a", "out: b", "out: c (bad)"


@pytest.mark.parametrize(
    ("sheets", "settings", "start"),
    [
        (two(0, 1), {}, 'DEA!A2: Every input of "A" is 0.'),
        (two("[0, 1]", 1), {}, 'DEA!A2: Every input of "A" is 0.'),
        (two(1, 0), {"orientation": "output"}, 'DEA!A2: Every output of "A" is 0.'),
        (two(1, 0), {"measure": "directional"}, 'DEA!A2: Every output of "A" is 0.'),
        (two(0, 1, 1, headers=FIXED), {}, 'DEA!A2: "A" has 0 in all that the score would change (a)'),
        (two(0, 1, 1, headers=BAD), {"measure": "directional"}, 'DEA!A2: Every input of "A" is 0.'),
        (table("in: a", "out: b (bad)"), {}, "DEA!C1: Every output is bad"),
        (table("in: a (fixed)", "out: b (fixed)"), {}, "DEA!B1: Every measure that the score would change is fixed"),
        (two("[-2, -1]", "[-2, -1]"), VARIABLE, 'DEA!B2: Staff is "[-2, -1]". The radial score'),
        (table("in: a", "out: b (ordinal)"), {"measure": "slacks"}, "DEA!C1: The slacks score takes a share"),
        (two(1, 1) | LIMITS, {"measure": "slacks"}, "Weight limits!A2: The slacks score sets its own weights"),
        (two(1, -3), VARIABLE | {"scale_efficiency": "yes"}, "DEA!C2: Profit is -3, but Scale efficiency"),
        (two(1, -3), VARIABLE | {"cross_efficiency": "yes"}, "DEA!C2: Profit is -3, but Cross-efficiency"),
        (table("in: a (ordinal)", "out: b"), {"scale_efficiency": "yes"}, 'DEA!B1: "a" holds ranks, but Scale'),
        (two(1, "1..2"), {"cross_efficiency": "yes"}, 'DEA!C2: Profit is "1..2", but Cross-efficiency'),
        (table(*FIXED), {"cross_efficiency": "yes"}, 'DEA!C1: "b" is fixed, but Cross-efficiency'),
        (over_time("1..2"), {"malmquist": "yes"}, 'DEA!D2: Sales is "1..2", but Malmquist'),
        (over_time(1, "out: b (ordinal)"), {"malmquist": "yes"}, 'DEA!D1: "b" holds ranks, but Malmquist'),
    ],
)
def test_refusals(sheets, settings, start):
    assert refusal(sheets, **settings).startswith(start)


def test_what_a_model_takes_for_granted_is_shown():
    assert says(read(table(*BAD)).assumed, "counts a bad output (c) as an input")
    assert not read(table(*BAD), measure="directional").assumed
    assert says(read(two(1, 0), measure="slacks").assumed, "DEA!C2", "leaves that figure out")
    assert not read(two(1, 0)).assumed


@pytest.mark.parametrize(
    ("headers", "settings", "remedy"),
    [
        (["in: a", "out: b", "out: c (ordinal)"], VARIABLE, "or set Returns to scale to constant"),
        (["in: a", "out: b", "out: c (ordinal)", "in: d (ordinal)"], {}, "Write (fixed) after its name."),
    ],
)
def test_a_rank_that_would_put_every_unit_on_the_frontier(headers, settings, remedy):
    sheets, radial = table(*headers), settings | {"orientation": "output"}
    assert says(read(sheets, **radial).assumed, "DEA!D1", "every unit scores 1", remedy)
    assert solved(sheets, **radial).tables["Scores"].column("Efficiency") == pytest.approx([1, 1, 1])
    assert "every unit scores 0" in refusal(sheets, **settings, measure="directional")
    held = table(*(each.replace("(ordinal)", "(ordinal, fixed)") for each in headers))
    assert not read(held, **settings, measure="directional").assumed
