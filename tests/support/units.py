"""DEA tables for the tests of reading."""

import pytest

from tests.support import read
from xl_facloc.errors import InputError


def table(*headers, rows=None):
    """With three units and figures above 0, unless the rows are given."""
    made = [[name, *(1 + (7 * i + 3 * k) % 5 for k in range(len(headers)))] for i, name in enumerate("ABC")]
    return {"DEA": [["Unit", *headers], *(rows or made)]}


def panel(*periods, header="Period", names="AB"):
    rows = [[name, period, 1 + i, 2 + k] for k, period in enumerate(periods) for i, name in enumerate(names)]
    return table(header, "in: Staff", "out: Sales", rows=rows)


def marks(problem):
    """Of each measure, by name."""
    flags = "ordinal", "fixed", "bad"
    return {each.name: " ".join(e for e in flags if getattr(each, e)) for each in problem.units.measures}


def question(sheets, **settings):
    with pytest.raises(InputError) as caught:
        read(sheets, **settings)
    (asked,) = caught.value.faults
    assert asked.answers
    return asked
