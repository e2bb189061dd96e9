"""Bounds on the ratios of weights."""

from math import inf

import pytest

from tests.support import read
from tests.support.business import STOCKED, refusal, says
from tests.support.units import table
from xl_facloc.model.dea.units import WeightLimit

UNITS = table("in: Staff", "in: Area (m2) (fixed)", "out: Sales", "out: Rank (ordinal)", "out: Staff")
HEADER = ["Numerator", "Denominator", "At least", "At most"]
ROW = ["Sales", "Area", 1, 2]


def limited(*rows):
    return UNITS | {"Weight limits": [HEADER, *rows]}


def test_a_measure_is_named_with_or_without_its_side_marks_and_units():
    rows = ["in: Staff", "area", 1, "-"], ["Sales", "out: Staff", None, "50%"], ["in: Area (m2) (fixed)", "Sales", 3, 3]
    assert read(limited(*rows, ["Sales", "Area (m2)", 1 / 3, 1 / 3], ["Sales", "Area"])).units.limits == (
        WeightLimit(0, 1, 1, inf),
        WeightLimit(2, 4, 0, 0.5),
        WeightLimit(1, 2, 3, 3),
        WeightLimit(2, 1, 1 / 3, 1 / 3),
    )


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (["Staff", "Area", 1], 'A4: "Staff" could be "in: Staff" or "out: Staff".'),
        (["Sale", "Area", 1], 'A4: "Sale" is not a measure of DEA. Did you mean "Sales"?'),
        (["in: Sales", "Area", 1], 'A4: "in: Sales" is not an input of DEA.'),
        (["Sales", None, 1], "B4: Denominator is blank."),
        (["Sales", "Rank", 1], 'B4: "Rank" holds ranks'),
        (["Sales", "sales", 1], 'B4: "Sales" is on both sides.'),
        (["Sales", "out: Staff", 3, 2], "C4: At least is 3, which is above At most, 2."),
        (["Sales", "out: Staff", -1], "C4: At least is -1, but must be 0 or more."),
        (["Sales", "out: Staff", None, 0], "D4: At most is 0, but must be above 0."),
        (["Sales", "out: Staff", "1:5"], 'C4: At least is "1:5", which is not a number. Type 0.2, or =1/5.'),
        (["Sales", "in: Staff", 1], 'C4: The rows above make the ratio of "Sales" to "Staff" at most 0.25'),
        (["in: Staff", "Sales", None, 3], 'D4: The rows above make the ratio of "Staff" to "Sales" at least 4'),
    ],
)
def test_a_row_that_cannot_hold(row, expected):
    assert f"Weight limits!{expected}" in refusal(limited(["in: Staff", "Area", 2], ["Area", "Sales", 2], row))


def test_an_owners_sheet_of_that_name_is_left_alone():
    lorries = read(UNITS | {"Weight limits": [["Lorry", "At most"], ["Rigid", 18]]})
    assert (lorries.units.limits, lorries.fingerprint) == ((), read(UNITS).fingerprint)
    assert read(limited(ROW)).fingerprint not in (lorries.fingerprint, read(limited([*ROW[:3], 3])).fingerprint)


def test_limits_that_are_not_used_are_pointed_out():
    assert says(read(UNITS | {"Restrictions": [HEADER, ROW]}).assumed, '"Restrictions" was not read')
    below = {"DEA": [*UNITS["DEA"], [], [], HEADER, ["in: Staff", "in: Area", 1, 2]]}
    assert says(read(below).assumed, "DEA!A7:D8 was not read")
    assert read(below, weight_limits_range="DEA!A7:D8").units.limits == (WeightLimit(0, 1, 1, 2),)
    network = read(STOCKED | {"Weight limits": [HEADER, ROW]})
    assert says(network.notes, "does not use the Weight limits sheet")
    assert network.fingerprint == read(STOCKED).fingerprint
