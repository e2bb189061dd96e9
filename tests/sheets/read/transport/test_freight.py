"""What prices each leg. The figures are worked by hand on a line: the mill at 0, the depot at 100, A and B beyond."""

import pytest
from pytest import approx

from tests.support import faults, read, solved
from xl_facloc.pipeline import run

CUSTOMERS = [["Customer", "Demand", "X", "Y"], ["A", 40, 110, 0], ["B", 20, 150, 0]]
SIZED = [[*row, size] for row, size in zip(CUSTOMERS, ["Shipment size", 4, 15], strict=True)]
DEPOT = {"Customers": CUSTOMERS, "Sites": [["Site", "X", "Y"], ["Depot", 100, 0]]}
LINE = DEPOT | {"Plants": [["Plant", "X", "Y"], ["Mill", 0, 0]]}
OUT, IN = 40 * 10 + 20 * 50, 60 * 100
"""Units times distance."""
HEAD = ["Leg", "Mode", "Rate per unit", "Emissions per unit", "Range"]
TRUNK, VAN = ["inbound", "truck", 0.1, 2], ["outbound", "van", 1, 5]
COSTS = [["Site", "Customer", "Cost"], ["Depot", "A", 3], ["Depot", "B", 4]]


def tariffs(*rows, head=HEAD):
    return {"Tariffs": [head, *rows]}


def emitted(report):
    flows = map(report.tables.get, ("Flows", "Inbound flows"))
    return approx(sum(sum(table.column("Emissions")) for table in flows if table and "Emissions" in table.columns))


def says(sentences, words):
    return any(words in each for each in sentences)


def test_an_inbound_rate_is_one_setting():
    report = solved(LINE, cost_per_distance=2, inbound_cost_per_distance=0.25)
    assert report.objective == approx(2 * OUT + 0.25 * IN)
    assert says(report.notes, "Inbound costs are the distance times an Inbound cost per distance of 0.25.")
    assert says(read(DEPOT, inbound_cost_per_distance=0.25).notes, "nothing to act on here: Inbound cost per distance")


def test_each_leg_has_its_rate_its_mode_and_its_emissions():
    report = solved(LINE | tariffs(TRUNK, VAN), road_factor=1.5)
    assert (report.objective, report.assumed) == (approx(1.5 * (OUT + 0.1 * IN)), ())
    assert emitted(report) == 1.5 * (5 * OUT + 2 * IN)
    assert report.tables["Flows"].column("Mode") == ["van", "van"]


def test_a_row_for_a_leg_overrides_that_of_its_mode_for_both():
    assert solved(LINE | tariffs([None, "Van", 0.5, 1], VAN)).objective == approx(OUT + 0.5 * IN)


VEHICLES = ["Leg", "Rate per vehicle", "Cost per trip", "Vehicle capacity", "Minimum charge"]


def test_vehicles_and_shipments():
    """Three trucks at 200 + 30. A has ten vans at the minimum of 25; B has 4/3 shipments on two vans at 50 + 5."""
    rows = tariffs(["inbound", 2, 30, 20], ["outbound", 1, 5, 10, 25], head=VEHICLES)
    report = solved(LINE | rows | {"Customers": SIZED})
    assert (report.objective, report.assumed) == (approx(3 * 230 + 10 * 25 + 4 / 3 * 110), ())
    full = solved(LINE | rows)
    assert full.objective == approx(3 * 230 + 4 * 25 + 2 * 55)
    assert says(full.assumed, "go in full vehicles")


def test_space_fills_a_vehicle():
    customers = [["Customer", "Ale", "Crisps", "X", "Y"], ["A", 10, 10, 110, 0]]
    products = [["Product", "Space"], ["Ale", 1], ["Crisps", 3]]
    sheets = LINE | {"Customers": customers, "Products": products} | tariffs([None, 1, None, 20], head=VEHICLES)
    assert solved(sheets).objective == approx(2 * 100 + 2 * 10)


def test_a_direct_row_lets_the_plants_deliver_within_its_range():
    report = solved(LINE | tariffs(TRUNK, VAN, ["direct", "artic", 0.15, 1, 120]))
    assert report.objective == approx(40 * 110 * 0.15 + 20 * (10 + 50))
    assert emitted(report) == 40 * 110 + 20 * (200 + 250)
    assert sorted(report.tables["Flows"].column("Mode")) == ["artic", "van"]


def test_given_costs_hold_and_tariffs_give_their_emissions():
    inbound = {"Inbound costs": [["Plant", "Site", "Cost"], ["Mill", "Depot", 7]]}
    report = solved(LINE | {"Costs": COSTS} | inbound | tariffs(TRUNK, [*VAN, 20]))
    assert report.objective == approx(40 * 3 + 20 * 4 + 60 * 7)
    assert emitted(report) == 5 * OUT + 2 * IN
    assert says(report.assumed, "are those of Costs")
    assert says(report.assumed, "are those of Inbound costs")


def test_a_given_lane_emits_by_its_own_mode():
    costs = [[*row, mode] for row, mode in zip(COSTS, ["Mode", "Bike", "mule"], strict=True)]
    report = solved(DEPOT | {"Costs": costs} | tariffs(VAN, ["outbound", "bike", 9, 0]))
    assert emitted(report) == 20 * 50 * 5
    assert says(report.assumed, 'by "mule" emits as the cheapest')


def test_beside_costs_a_direct_row_adds_the_plants_lanes():
    report = solved(LINE | {"Costs": COSTS} | tariffs(TRUNK, ["direct", "artic", 0.1, 1]))
    assert report.objective == approx(40 * 11 + 20 * (10 + 4))
    assert says(report.assumed, "no emissions for the outbound leg")


def test_a_distances_sheet_is_priced_by_tariffs():
    distances = [["Site", "Customer", "Distance"], ["Depot", "A", 20], ["Depot", "B", 200]]
    assert solved(DEPOT | {"Distances": distances} | tariffs(VAN)).objective == approx(40 * 20 + 20 * 200)
    report = solved(LINE | {"Distances": distances} | tariffs(TRUNK, VAN, ["direct", "artic", 1, 1]))
    assert report.objective == approx(40 * 30 + 20 * 150)
    assert says(report.assumed, "direct deliveries are measured from the coordinates")
    report = solved(LINE | {"Distances": [*distances, ["Mill", "B", 160]]} | tariffs(TRUNK, VAN))
    assert report.objective == approx(40 * 30 + 20 * 160)
    assert says(report.assumed, "a plant delivers on the outbound terms")


def test_emissions_of_unknown_distances_are_left_out_or_refused():
    sheets = {"Customers": [row[:2] for row in CUSTOMERS], "Costs": COSTS} | tariffs(VAN)
    sheets |= {"Distances": [["Site", "Customer", "Distance"], ["Depot", "A", 20]]}
    report = solved(sheets)
    assert emitted(report) == 40 * 20 * 5
    assert says(report.assumed, "not known of 1 outbound lane")
    assert says(faults(sheets, maximum_emissions=9999), "the limit on emissions needs it")
    del sheets["Distances"]
    assert says(read(sheets).assumed, "not known of 2 outbound lanes")
    assert says(faults(sheets, maximum_emissions=9999), "nothing to work out the emissions from")


def test_a_table_of_only_emissions_leaves_the_costs_to_the_settings():
    sheets = LINE | tariffs(["road", 3], head=["Mode", "Emissions per unit"])
    report = solved(sheets, cost_per_distance=2, inbound_cost_per_distance=0.5, cost_basis="whole demand")
    assert (report.objective, emitted(report)) == (approx(2 * 60 + 0.5 * IN), 3 * (OUT + IN))


def test_a_leg_with_no_row_needs_its_setting():
    assert says(faults(LINE | tariffs(VAN)), "no rate for the inbound leg. Add a row for it, or set Inbound cost per")
    assert solved(LINE | tariffs(VAN), inbound_cost_per_distance=0.5).objective == approx(OUT + 0.5 * IN)


def test_what_tariffs_override_is_said():
    settings = {"cost_per_distance": 9, "inbound_cost_per_distance": 9, "cost_basis": "whole demand"}
    report = solved(LINE | tariffs(TRUNK, VAN), **settings)
    assert report.objective == approx(OUT + 0.1 * IN)
    assert says(report.assumed, "in place of Inbound cost per distance")
    assert says(report.assumed, "Cost basis does not apply")
    assert says(report.notes, "nothing to act on here: Cost per distance")
    assert says(read(DEPOT | tariffs(TRUNK, VAN)).assumed, "A2: there are no plants")
    assert says(read(DEPOT | tariffs(VAN) | {"Customers": SIZED}).notes, "Shipment size is not used")


def test_a_customer_beyond_every_range_is_told_so():
    report = solved(DEPOT | tariffs([*VAN, 49]))
    assert report.status == "infeasible"
    assert "B" in report.proof
    assert "Range in Tariffs, 49" in report.proof


BATTERY = ["outbound", "battery", 1.5, 1, 20]
"""It can reach only A, where it saves 4 for each 0.5 that it costs."""


def test_a_cap_buys_just_enough_of_a_cleaner_mode_at_the_scenarios_prices():
    scenarios = {"Scenarios": [["Scenario", "Transport cost factor"], ["Base"], ["Dear", 3]]}
    problem = read(DEPOT | tariffs(VAN, BATTERY) | scenarios, "scenarios", maximum_emissions=5 * OUT - 800)
    assert run(problem).tables["Scenarios"].column("Total cost") == approx([OUT + 100, 3 * (OUT + 100)])
    assert not read(DEPOT | tariffs(VAN, BATTERY)).network.lanes.emissions.cleaner


def test_the_goal_takes_the_cleaner_mode():
    goals = {"Goals": [["Goal", "Direction", "Target"], ["Emissions", "at most", 0], ["Total cost", "at most", 0]]}
    assert emitted(solved(DEPOT | tariffs(VAN, BATTERY) | goals)) == 40 * 10 + 20 * 50 * 5


@pytest.mark.parametrize(
    ("sheets", "settings", "cell", "words"),
    [
        (tariffs([None, "van", -1]), {}, "C2", "must be 0 or more"),
        (tariffs(["outbound", "van", "cheap"], TRUNK), {}, "C2", "Type a number"),
        (tariffs(["sideways", "van", 1]), {}, "A2", "Use inbound, outbound or direct"),
        (tariffs(TRUNK, VAN, ["outbound", "Van", 2, 1]), {}, "B4", "already in B3"),
        (tariffs(TRUNK, VAN, ["outbound", "bike", None, None, 5]), {}, "B4", "Give one, or delete the row"),
        (tariffs(TRUNK, VAN, ["outbound", "bike", None, 0]), {}, "C4", "type 0 if it is free"),
        (tariffs(TRUNK, VAN, ["outbound", "bike", 2]), {"maximum_emissions": 9}, "D4", "type 0 if there are none"),
        (tariffs(TRUNK, [*VAN, 0]), {}, "E3", "must be above 0"),
        (tariffs([None, 2, None, 0], head=VEHICLES), {}, "D2", "must be above 0"),
        (tariffs([None, 2], head=VEHICLES), {}, "B2", "add a column Shipment size"),
        (tariffs([None, 2], head=VEHICLES) | {"Customers": SIZED}, {}, "B2", "or set Leg to outbound"),
        (tariffs([None, 2], head=VEHICLES) | {"Customers": [*SIZED[:2], CUSTOMERS[2]]}, {}, "E3", "is blank"),
        (tariffs([None, 2, 0, 9], head=VEHICLES) | {"Customers": [*SIZED[:2], [*CUSTOMERS[2], 0]]}, {}, "E3", "above"),
        (
            tariffs([None, 1], head=["Leg", "Rate per unit"])
            | {"Settings": [["Setting", "Value"], ["Maximum emissions", 5]]},
            {},
            "B2",
            "nothing says what is emitted",
        ),
    ],
)
def test_bad_input_gets_its_cell_and_remedy(sheets, settings, cell, words):
    assert any(cell in each and words in each for each in faults(LINE | sheets, **settings))
