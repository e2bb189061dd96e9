"""How many calls into Excel it takes to write a template's results, as xlwings' real engines make them."""

import pytest

from tests.support import TEMPLATES, solved, values
from tests.support.excel.counting import SYSTEMS, calls_of
from xl_facloc.books.live.results import write_results

CALL_BY_CALL = {
    "cost-curve": {"macOS": (6045, 6568), "Windows": (9615, 10335)},
    "fixed-charge": {"macOS": (3482, 3813), "Windows": (5557, 5979)},
    "facility-types": {"macOS": (4523, 4913), "Windows": (7241, 7759)},
    "dea": {"macOS": (2981, 3326), "Windows": (4778, 5229)},
    "goals": {"macOS": (8285, 8788), "Windows": (12957, 13653)},
    "network": {"macOS": (5329, 5753), "Windows": (8532, 9096)},
}
"""For a first solve and a second, counted in the same way for the first release, which did all through xlwings."""


@pytest.mark.parametrize(
    "name", [each if each == "dea" else pytest.param(each, marks=pytest.mark.slow) for each in CALL_BY_CALL]
)
def test_a_templates_results_take_a_tenth_of_the_calls(name):
    sheets = values(TEMPLATES / f"{name}.xlsx")
    report = solved(sheets)

    def write(book):
        assert write_results(book, report) == []

    for system in SYSTEMS:
        counts = calls_of(write, system, sheets)
        print(f"{name}, {system}: {counts[0]} calls, then {counts[1]}")
        assert all(now * 10 <= then for now, then in zip(counts, CALL_BY_CALL[name][system], strict=True)), counts


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_counting_agrees_with_xlwings_source(system):
    """On macOS the setter also reads, clears and restores screen updating; Windows fetches sheets, sheet and range."""

    def set_a_format(book):
        book.sheets["Data"].range("A1").number_format = "0.0"

    assert calls_of(set_a_format, system, ["Data"], times=1) == [4]
