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
    "Products": [["Product"], ["Ale"], ["Rye"]],
    "Plants": [["Plant"], ["Mill"], ["Works"]],
    "Inbound costs": [[None, "Mill", "Works"], ["North", 1, 2], ["South", 3, None]],
}


def refusal(sheets, task="solve", **settings):
    """The one fault that these sheets have, with its cell."""
    with pytest.raises(InputError) as caught:
        read(sheets, task, **settings)
    (fault,) = caught.value.faults
    return str(fault)


def says(texts, *parts):
    return any(all(part in text for part in parts) for text in texts)
