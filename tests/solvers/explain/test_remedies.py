"""Infeasible is an explanation, and following it gives a plan."""

import copy
import math

import numpy as np
import pytest

from benchmarks.instances import location
from tests.support import read, solved
from tests.support.oracles.cases import optimum, random_case
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.explain.obstacles import obstacles
from xl_facloc.solvers.explain.remedies import remedies

LINE = {"Customers": [["Customer", "Demand", "X", "Y"], ["a", 1, 0, 0], ["b", 1, 10, 0], ["c", 1, 25, 0]]}


@pytest.mark.parametrize(
    ("sheets", "settings", "reasons"),
    [
        (
            LINE | {"Sites": [["Site"], ["a"]]},
            {"maximum_distance": 5},
            ["No site is within the maximum distance of 5 of b and c. A maximum distance of 25 would reach every one."],
        ),
        (
            location([6, 6], np.ones((2, 2)), capacity=[5, 5]),
            {},
            ["Demand needs a capacity of 12, but all the sites can give only 10. Add 2 of capacity"],
        ),
        (
            location([6, 1], np.ones((2, 2)), capacity=[5, 5]),
            {"single_sourcing": "yes"},
            ["Under single sourcing no site is large enough for C1 (6 against 5)."],
        ),
        (
            LINE | {"Sites": [["Site", "Status"], ["a", "open"], ["b", "open"]]},
            {"maximum_sites": 1},
            ["The status open is set for 2 sites (a and b), but at most 1 may be open."],
        ),
        (
            LINE,
            {"maximum_distance": 5, "maximum_sites": 1},
            [
                "The limits conflict. For a plan to exist, raise Maximum sites from 1 to 3.",
                "Or else raise Maximum distance from 5 to 15.",
            ],
        ),
        (
            location([4, 4, 4], np.ones((3, 2)), capacity=[7, 5]),
            {"single_sourcing": "yes"},
            [
                "The limits conflict. For a plan to exist, raise the total capacity of S1 from 7 to 8.",
                "Or else clear Single sourcing.",
            ],
        ),
    ],
)
def test_the_reason_worked_by_hand(sheets, settings, reasons):
    report = solved(sheets, **settings)
    assert report.status == "infeasible"
    assert [note[: len(reason)] for note, reason in zip(report.notes, reasons, strict=False)] == reasons


def moved(case, moves):
    case = copy.deepcopy(case)
    places = {place.name: place for place in case.sites + case.plants}
    for move in moves:
        if move.place is None:
            case.settings[move.what] = "no" if move.what == "Single sourcing" else move.new
        elif move.what == "status":
            places[move.place].status = None
        elif move.what == "total capacity":
            places[move.place].capacity = move.new / places[move.place].most + 1e-9
        else:
            places[move.place].minimum = move.new - 1e-9
    return case


def test_every_remedy_gives_a_plan_and_no_smaller_move_of_a_setting_does():
    tried = []
    for seed in range(7000, 7260):
        case = random_case(seed, types=0, bands=0)
        case.settings |= {"Maximum distance": 6, "Maximum sites": 2 if "Minimum sites" in case.settings else 1}
        case.settings.pop("Number of sites", None)
        case.settings.pop("Minimum sites", None)
        network = read(case.sheets()).network
        if obstacles(network) or optimum(case) is not None:
            continue
        ways = remedies(network, Clock.start(60))
        assert ways, seed
        for moves in ways:
            tried += [move.what for move in moves]
            changed = moved(case, moves)
            assert optimum(changed) is not None, (seed, moves)
            if len(moves) == 1 and moves[0].what in ("Maximum sites", "Maximum distance"):
                changed.settings[moves[0].what] -= math.copysign(1, moves[0].new - moves[0].old)
                assert optimum(changed) is None, (seed, moves)
    assert {"Maximum sites", "Maximum distance", "total capacity"} <= set(tried)
