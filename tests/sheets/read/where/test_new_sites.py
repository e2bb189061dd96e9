import pytest
from pytest import approx

from tests.support import faults, read, solved
from tests.support.oracles.siting import customers
from xl_facloc.errors import InputError
from xl_facloc.pipeline import run
from xl_facloc.sheets.read.where import new_sites
from xl_facloc.solvers.export import exported

LINE = {"Customers": customers([[0, 0], [10, 0], [100, 0]], [10, 11, 10])}
DEPOT = {"Sites": [["Site", "Fixed cost", "Current", "X", "Y"], ["Depot", 50, "yes", 90, 0]]}
NEW = {"candidates": "anywhere", "new_site_fixed_cost": 200}
COSTS = {"Costs": [["Site", "Customer", "Cost"], ["Depot", "C0", 70], ["Depot", "C1", 60], ["Depot", "C2", 1]]}
GOALS = {"Goals": [["Goal", "Direction", "Target"], ["Total cost", "at most", 0]]}


@pytest.mark.parametrize("kind", ["customers", "anywhere"])
def test_new_sites_join_todays(kind):
    report = solved(LINE | DEPOT, **NEW | {"candidates": kind})
    assert report.objective == approx(50 + 100 + 200 + 100)
    assert report.open_sites[0] == "Depot"
    assert report.tables["Saving"].rows[-1][1:3] == approx((50 + 900 + 880 + 100, 450))
    assert report.tables["Changes"].column("Change") == ["open", "keep"]
    assert report.tables["Moves"].column("Customer") == ["C0", "C1"]


def test_evaluating_today_leaves_new_sites_out():
    report = run(read(LINE | DEPOT, "evaluate", **NEW))
    assert (report.objective, report.open_sites) == (approx(1930), ["Depot"])


def test_a_cheaper_today_with_more_sites_does_not_replace_the_fewest():
    sites = [["Site", "Current", "X", "Y"], *([f"S{x}", "yes", x, 0] for x in (0, 10, 100))]
    report = solved(LINE | {"Sites": sites}, candidates="anywhere", maximum_distance=20)
    assert (len(report.open_sites), report.objective) == (2, approx(100))


def test_scenarios_change_the_new_sites_too():
    scenarios = [
        ["Scenario", "Fixed cost factor", "Transport cost factor", "Demand factor", "Close", "Candidates", "p"],
        ["Dear", 10], ["Fuel", None, 3], ["Growth", None, None, 3], ["Shut", None, None, None, "Depot"],
        ["Stay", None, None, None, "a new site"], ["Listed", None, None, None, None, "customers", 1],
    ]  # fmt: skip
    report = run(read(LINE | DEPOT | {"Scenarios": scenarios}, "scenarios", **NEW))
    assert report.tables["Scenarios"].column("Total cost") == approx([2380, 600, 600, 500, 1930, 1200])
    assert "a new site" not in report.tables["Site choices"].column("Site")


@pytest.mark.slow
def test_a_sweep_of_their_cost_finds_where_a_site_stops_paying():
    report = run(
        read(LINE, "sensitivity", **NEW, sweep="New site fixed cost", sweep_from=60, sweep_to=150, sweep_steps=1)
    )
    ((low, high, *_),) = report.tables["Plan changes"].rows
    assert low <= 100 <= high < low + 0.1


def test_why_this_site_is_for_the_listed_ones():
    report = solved(LINE | DEPOT, **NEW, explain_sites="yes", alternatives=3)
    assert [row[:3] for row in report.tables["Why this site"].rows] == [("Depot", "closed", approx(50))]
    assert "Alternatives" not in report.tables
    assert any("Alternatives are not listed" in each for each in report.notes)


def test_facility_types_are_built_at_new_sites():
    types = [["Type", "Fixed cost", "Capacity"], ["Small", 150, 10], ["Large", 220, 25]]
    report = solved(LINE | {"Facility types": types}, candidates="anywhere")
    assert report.objective == approx(150 + 220 + 100)
    assert sorted(report.tables["Facilities"].column("Type")) == ["Large", "Small"]


def test_several_products_share_a_capacity_by_their_space():
    sheets = {
        "Customers": [["Customer", "Foam", "Lead", "X", "Y"], ["A", 10, 10, 0, 0], ["B", 0, 1, 10, 0]],
        "Products": [["Product", "Space"], ["Foam", 4], ["Lead", 1]],
    }
    report = solved(sheets, candidates="anywhere", number_of_sites=2, new_site_capacity=46)
    assert report.bound <= report.objective == approx(10)  # one unit of foam from B's site, or B served from A


def test_listed_costs_need_a_rate_for_the_new_lanes():
    assert "Set Cost per distance" in faults(LINE | DEPOT | COSTS, **NEW)[0]
    report = solved(LINE | DEPOT | COSTS, **NEW, cost_per_distance=2)
    assert report.objective == approx(50 + 10 + 200 + 200)
    assert any("a new site's are straight lines" in each for each in report.assumed)


def test_the_customers_as_sites_may_have_lanes_of_their_own():
    costs = [*COSTS["Costs"], ["C0", "C0", 0], ["C0", "C1", 4]]
    assert solved(LINE | DEPOT | {"Costs": costs}, **NEW | {"candidates": "customers"}).objective == 50 + 10 + 200 + 44


def test_lanes_for_the_listed_sites_alone_leave_the_customers_straight_lines():
    report = solved(LINE | DEPOT | COSTS, **NEW | {"candidates": "customers"}, cost_per_distance=2)
    assert report.objective == approx(50 + 10 + 200 + 200)
    assert (
        "must give the lanes" in faults(LINE | DEPOT | COSTS, **NEW | {"candidates": "customers", "method": "mip"})[0]
    )


@pytest.mark.parametrize("kind", ["customers", "anywhere"])
def test_plants_that_deliver_today_also_supply_the_new_sites(kind):
    lanes = [["Site", "Customer", "Cost"], ["Works", "C0", 300], ["Works", "C1", 300], ["Works", "C2", 0]]
    sheets = LINE | {"Plants": [["Plant", "X", "Y"], ["Works", 100, 0]], "Costs": lanes}
    report = solved(sheets, **NEW | {"candidates": kind}, cost_per_distance=1)
    assert (report.objective, report.open_plants) == (approx(200 + 21 * 90 + 100), ["Works"])


def test_a_customer_with_a_listed_sites_name_is_still_a_candidate():
    sheets = LINE | {"Sites": [["Site", "Fixed cost", "X", "Y"], ["C1", 200, 900, 0]]}
    assert solved(sheets, **NEW | {"candidates": "customers"}).objective == approx(500)
    assert "No new site goes at C1" in read(sheets, **NEW | {"candidates": "customers", "method": "mip"}).assumed[0]


@pytest.mark.parametrize("model", ["fixed-charge", "cost-curve"])
def test_a_listed_site_is_not_rebuilt_where_it_stands(model):
    sites = [["Site", "Fixed cost", "Current", "X", "Y"], ["West", 200, "yes", 10, 0], ["North", 200, "yes", 0, 99]]
    report = solved(LINE | {"Sites": sites}, **NEW, model=model)
    assert report.open_sites == ["West", "Near C2"]


def test_the_number_may_be_left_to_the_scenarios():
    sheets = LINE | DEPOT | {"Scenarios": [["Scenario", "Number of sites"], ["One", 1], ["Two", 2]]}
    assert run(read(sheets, "scenarios", candidates="anywhere")).tables["Scenarios"].column("Total cost") == approx(
        [1000, 100]
    )
    assert run(read(sheets, "evaluate", candidates="anywhere")).objective == approx(1930)


def test_asking_why_does_not_change_the_plan():
    report = solved(LINE, candidates="customers", maximum_distance=20, explain_sites="yes", alternatives=2)
    assert report.open_sites == ["C1", "C2"]


def test_no_new_site_is_left_idle():
    sheets = LINE | {"Plants": [["Plant", "X", "Y"], ["Works", 300, 0]]}
    report = solved(sheets, candidates="anywhere", maximum_sites=5, gap=0.5)
    assert report.objective == approx(3000 + 3190 + 2000)
    assert min(report.tables["Sites"].column("Throughput")) > 0


def test_too_many_customers_to_list_are_still_the_candidates(monkeypatch):
    monkeypatch.setattr(new_sites, "MATRIX_CELLS", 5)
    monkeypatch.setattr(new_sites, "_FEW_LANES", 0)
    problem = read(LINE, number_of_sites=2, new_site_fixed_cost=7)
    assert problem.network.greenfield.kind == "customers"
    assert (run(problem).objective, run(problem).open_sites) == (100, ["C1", "C2"])


@pytest.mark.parametrize(
    ("sheets", "settings", "said"),
    [
        (LINE, {"candidates": "anywhere"}, "Nothing says how many sites"),
        (LINE, NEW | {"candidates": "towns"}, "X and Y do not say where"),
        (LINE, NEW | {"method": "mip"}, "The method mip needs a list of sites"),
        (LINE | GOALS, NEW, "The model goals needs a list of sites"),
        (LINE, {"candidates": "everywhere"}, "Use customers, towns or anywhere"),
        (LINE | {"Settings": [["Candidates", "anywere"]]}, {}, "Use customers, towns or anywhere"),
        ({"Customers": [["Customer", "Demand"], ["A1", 1], ["B2", 2]]}, NEW, "Customers"),
        (
            {"Customers": customers([[6.13, 49.61]], [1], True)},
            NEW | {"candidates": "towns", "smallest_town": 10**6},
            "No town in",
        ),
        (
            LINE | DEPOT | {"Goals": [GOALS["Goals"][0], ["X", "at most", 0]]},
            NEW | {"candidates": "customers"},
            "New sites have no figure for X",
        ),
    ],
)
def test_what_cannot_be_done_is_refused(sheets, settings, said):
    assert said in faults(sheets, **settings)[0]


def test_there_is_no_model_to_export():
    with pytest.raises(InputError, match="no one model"):
        exported(read(LINE, **NEW), ".lp")


@pytest.mark.parametrize(
    ("sheets", "settings", "assumed"),
    [
        (LINE | DEPOT, {"candidates": "anywhere", "number_of_sites": 2}, "new ones are taken to have none"),
        (LINE, {"candidates": "anywhere", "model": "cost-curve"}, "At most 10 are allowed"),
        (LINE, {"candidates": "customers", "method": "mip"}, "every one opens that saves"),
        (LINE | DEPOT, {"new_site_fixed_cost": 5}, "There are no new sites"),
    ],
)
def test_what_is_taken_for_granted_is_shown(sheets, settings, assumed):
    assert any(assumed in each for each in read(sheets, **settings).assumed)


@pytest.mark.parametrize(
    "row", [["Candidates", 12], ["Candidates", "see Sites"], ["Candidate list", "v2"], ["Capacity per site", "varies"]]
)
def test_an_owners_row_that_looks_like_one_of_the_settings_is_passed_over(row):
    report = solved(LINE | DEPOT | {"Settings": [["Setting", "Value"], row]})
    assert report.objective == 1930
    assert any("ignored" in each for each in report.assumed)
