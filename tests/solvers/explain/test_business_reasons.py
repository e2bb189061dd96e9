"""Why a network with a business's rules has no plan."""

import copy

import pytest

from tests.support import read, solved
from tests.support.oracles.cases import optimum, random_case, with_business
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.explain.obstacles import obstacles
from xl_facloc.solvers.explain.remedies import remedies

WAY_OUT = "Or set a Shortage cost, to let some demand go unmet."
TWO = {
    "Customers": [["Customer", "Ale", "Rye", "X", "Y"], ["a", 6, 2, 0, 0], ["b", 4, 0, 10, 0]],
    "Products": [["Product"], ["Ale"], ["Rye"]],
    "Sites": [["Site", "X", "Y"], ["West", 1, 0], ["East", 8, 0]],
}


def production(*rows):
    return TWO | {"Production": [["Site", "Product", "Capacity"], *map(list, rows)]}


def limits(*rows):
    return TWO | {"Lane limits": [["From", "To", "Product", "Minimum", "Maximum"], *map(list, rows)]}


TARIFFS = TWO | {"Tariffs": [["Mode", "Rate per unit", "Emissions per unit"], ["Diesel", 1, 3], ["Electric", 2, 1]]}
SMALL = TWO | {"Sites": [["Site", "Capacity", "X", "Y"], ["West", 5, 1, 0], ["East", 5, 8, 0]]}


@pytest.mark.parametrize(
    ("sheets", "settings", "reason"),
    [
        (SMALL, {}, f"can give only 10. Add 2 of capacity, or allow more sites. {WAY_OUT}"),
        (
            production(("West", "Ale", 3), ("West", "Rye", 9), ("East", "Ale", 4)),
            {},
            f"Demand for Ale is 10, but in Production all the sites can give only 7. Add 3 of capacity. {WAY_OUT}",
        ),
        (production(("West", "Ale", None), ("East", "Ale", None)), {}, "for each product, where Production lists it."),
        (
            production(("West", "Ale", 7), ("West", "Rye", 9), ("East", "Ale", 7)),
            {"maximum_sites": 1},
            f"Or else raise the capacity in Production of West for Ale from 7 to 10. {WAY_OUT}",
        ),
        (
            limits(("West", "a", "Rye", 3, None)),
            {},
            "The lane from West to a for Rye has a minimum of 3, but the demand is only 2.",
        ),
        (limits(("West", "b", None, 1, None)), {"maximum_distance": 5}, "but it can carry nothing"),
        (
            limits(("West", "a", None, None, 3), ("East", "a", "Ale", None, 2)),
            {},
            f"The lanes cannot carry the demand of a (8 against 7). Raise a Maximum in Lane limits. {WAY_OUT}",
        ),
        (
            limits(("West", "a", None, 1, None), ("East", "a", None, 1, None)),
            {"single_sourcing": "yes"},
            "a has lanes with a minimum from more than one source",
        ),
        (
            limits(("West", "a", None, 5, None), ("East", "b", None, 1, None)),
            {"maximum_sites": 1},
            "Or else lower the minimum of the lane from East to b from 1 to 0.",
        ),
        (TARIFFS, {"maximum_emissions": 10}, "For a plan to exist, raise Maximum emissions from 10 to 16."),
    ],
)
@pytest.mark.parametrize("compiled", [False, True])
def test_the_reason_worked_by_hand(sheets, settings, reason, compiled, request):
    if compiled:
        request.getfixturevalue("always_compiled")
    report = solved(sheets, **settings)
    assert report.status == "infeasible"
    assert reason in " ".join(report.notes)


def test_the_way_out_leads_to_a_plan():
    """Two units go short at 100, and 5 travel 1 from West; East sends 4 over 2 and 1 over 8."""
    assert solved(SMALL, shortage_cost=100).objective == pytest.approx(200 + 5 + 8 + 8)


def test_an_obstacle_is_never_raised_against_a_network_that_has_a_plan():
    cases = [with_business(random_case(seed, types=0, bands=0), seed, ["limits", "production"]) for seed in range(40)]
    blocked = [case for case in cases if obstacles(read(case.sheets()).network)]
    assert len(blocked) > 5
    assert [optimum(case) for case in blocked] == [None] * len(blocked)


def moved(case, move):
    """The case with a move of one of the business's limits made; None for any other."""
    case, words = copy.deepcopy(case), (move.place or "").split()
    if move.what == "Maximum emissions":
        case.settings[move.what] = move.new + 1e-7
    elif move.what == "capacity in Production":
        case.production[words[0], words[2]] = move.new + 1e-7, case.production[words[0], words[2]][1]
    elif move.what in ("minimum", "maximum"):
        products = words[7:] or [None] if len(case.products) > 1 else [None, *case.products]
        k = next(k for k, each in enumerate(case.limits) if each[:2] == (words[3], words[5]) and each[2] in products)
        *lane, least, most = case.limits[k]
        case.limits[k] = (*lane, move.new - 1e-7, most) if move.what == "minimum" else (*lane, least, move.new + 1e-7)
    else:
        return None
    return case


@pytest.mark.slow
def test_every_remedy_gives_a_plan():
    tried = set()
    for seed in range(8000, 8200):
        case = with_business(random_case(seed, types=0, bands=0), seed, ["limits", "production", "tariffs"])
        case.settings["Single sourcing"] = "no"
        network = read(case.sheets()).network
        if obstacles(network) or optimum(case) is not None:
            continue
        for moves in remedies(network, Clock.start(60)):
            changed = case
            for move in moves:
                changed = changed and moved(changed, move)
            if changed:
                tried |= {move.what for move in moves}
                assert optimum(changed) is not None, (seed, moves)
    assert tried == {"Maximum emissions", "capacity in Production", "minimum", "maximum"}
