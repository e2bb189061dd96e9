"""The least and the greatest flows on lanes."""

from math import inf

import pytest

from tests.support import read
from tests.support.business import STOCKED, refusal, says

HEADER = ["From", "To", "Product", "Minimum", "Maximum", "Leg"]
DIRECT = STOCKED | {"Costs": [[None, "North", "South", "Mill"], ["Hull", 1, 2, 5], ["York", 3, None, None]]}


def limited(*rows, base=DIRECT):
    return base | {"Lane limits": [HEADER, *rows]}


def test_each_leg_can_be_limited():
    rows = ["North", "York", None, 1, None], ["Works", "North", "Rye", None, 4], ["mill", "Hull", None, "-", 0]
    problem = read(limited(*rows, ["South", "Hull"], ["Hull", "North", "Ale", None, 9]))
    network, limits = problem.network, problem.network.limits
    assert [network.limited_lane(k) for k in range(len(limits))] == [
        "from North to York",
        "from Works to North for Rye",
        "from Mill to Hull",
        "from North to Hull for Ale",
    ]
    assert limits.inbound.tolist() == [False, True, False, False]
    assert (limits.least.tolist(), limits.most.tolist()) == ([1, 0, 0, 0], [inf, 4, 0, 9])
    assert says(problem.notes, "keeps these open, whatever it costs: North.")


def test_names_that_fit_two_lanes_need_a_leg():
    namesakes = DIRECT | {
        "Customers": [["Customer", "Ale", "Rye"], ["North", 2, 1], ["York", 3, 4]],
        "Costs": [["Site", "Customer", "Cost"], ["South", "York", 1], ["Mill", "North", 5]],
    }
    assert 'A2: From "Mill" to "North" could be direct or inbound' in refusal(
        limited(["Mill", "North", None, 0, 1], base=namesakes)
    )
    sheets = limited(["Mill", "North", None, 0, 1, "inbound"], ["Works", "North", None, 0, 1], base=namesakes)
    assert read(sheets).network.limits.inbound.tolist() == [True, True]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (["Nort", "Hull", None, 1, 2], 'A3: "Nort" is not a customer, a site or a plant. Did you mean "North"?'),
        (["North", "Hul", None, 1, 2], 'B3: "Hul" is not a customer, a site or a plant. Did you mean "Hull"?'),
        (["North", None, None, 1, 2], "B3: To is blank."),
        ([None, "Hull", None, None, 5], "A3: From is blank."),
        (["North", "Hull", "Gin", 1, 2], 'C3: "Gin" is not a product'),
        (["North", "Hull", None, 3, 2], "D3: Minimum is 3, but Maximum is 2."),
        (["North", "Hull", None, -1, 2], "D3: Minimum is -1, but must be 0 or more."),
        (["North", "Hull", None, 1, "lots"], 'E3: Maximum is "lots", which is not a number.'),
        (["north", "york", None, 1, None], "A3: This lane is already in A2."),
        (["North", "York", "Ale", 6, None], "D3: The minimums of this lane's products add up to 6, but its Maximum"),
        (["South", "York", None, 1, 2], 'A3: There is no lane from "South" to "York". Add its cost'),
        (["Works", "South", "Ale", 1, 2], 'A3: There is no lane from "Works" to "South" for Ale.'),
        (["North", "South", None, 1, 2], 'A3: There is no lane from "North" to "South". A lane leads from'),
    ],
)
def test_a_fault_has_its_cell(row, expected):
    assert refusal(limited(["North", "York", None, None, 5], row)).startswith(f"Lane limits!{expected}")
