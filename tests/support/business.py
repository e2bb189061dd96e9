"""A small network to which a test adds shortage, production, lane limits or periods."""

import pytest

from tests.support import read
from xl_facloc.errors import InputError

PLAIN = {
    "Customers": [["Customer", "Demand"], ["Hull", 2], ["York", 3]],
    "Sites": [["Site", "Fixed cost"], ["North", 10], ["South", 20]],
    "Costs": [[None, "North", "South"], ["Hull", 1, 2], ["York", 3, 4]],
}
STOCKED = PLAIN | {
    "Customers": [["Customer", "Ale", "Rye"], ["Hull", 2, 1], ["York", 3, 4]],
    "Products": [["Product", "Space"], ["Ale", 1], ["Rye", 1]],
    "Plants": [["Plant", "Capacity"], ["Mill", 90], ["Works", 80]],
    "Inbound costs": [[None, "Mill", "Works"], ["North", 1, 2], ["South", 3, None]],
}
STUDY = STOCKED | {
    "Inbound costs": [["Plant", "Site", "Cost"], ["Mill", "North", 1], ["Works", "North", 2], ["Mill", "South", 3]],
    "Customers": [
        ["Customer", "Product", 2027, 2028, "Selling price"],
        ["Hull", "Ale", 2, 4, 20],
        ["York", "Rye", 3, 6, 30],
    ],
    "Sites": [
        ["Site", "Fixed cost", "Cost to open", "Small", "Large"],
        ["North", 10, 7, 50, 60],
        ["South", 99, 9, 1, 1],
    ],
    "Production": [["Plant", "Product", "Capacity", "Unit cost"], ["Mill", "Ale", 3, 0.5], ["Works", "Rye", None, 1]],
    "Lane limits": [["From", "To", "Maximum"], ["North", "York", 5]],
    "Periods": [["Period", "Weight", "Capacity column"], [2027, 1, "Small"], [2028, 2, "Large"]],
    "Settings": [["Setting", "Value"], ["Objective", "profit"]],
}


def refusal(sheets, task="solve", **settings):
    """The one fault that these sheets have, with its cell."""
    with pytest.raises(InputError) as caught:
        read(sheets, task, **settings)
    (fault,) = caught.value.faults
    return str(fault)


def says(texts, *parts):
    return any(all(part in text for part in parts) for text in texts)
