"""A network and a weight for each row of Periods."""

from math import inf

import pytest
from pytest import approx

from tests.support import read
from tests.support.business import PLAIN, STOCKED, refusal, says

YEARS = [["Period", "Weight"], [2027, 1], [2028, 1]]
GROWING = [["Period", "Demand factor"], [2027, 1], [2028, 2]]
BY_YEAR = [["Customer", 2027, 2028], ["Hull", 2, 5], ["York", 3, 6]]


def demands(problem):
    return [period.network.demand.ravel().tolist() for period in problem.periods]


def weights(problem):
    return [period.weight for period in problem.periods]


def test_a_row_varies_what_a_scenario_can():
    header = ["Period", "Demand factor", "Weight", "Fixed cost factor", "Close", "Number of sites", "Notes"]
    rows = [header, ["Now", None, None, None, "South", None, "as is"], ["Later", 2, 3, 1.5, None, 2, None]]
    problem = read(PLAIN | {"Periods": rows}, maximum_sites=1)
    now, later = (period.network for period in problem.periods)
    assert ([each.name for each in problem.periods], weights(problem)) == (["Now", "Later"], [1, 3])
    assert demands(problem) == [[2, 3], [4, 6]]
    assert (now.sites.forced_closed.tolist(), later.sites.forced_closed.any()) == ([False, True], False)
    assert (later.sites.fixed_cost.tolist(), now.rules.max_sites, later.rules.max_sites) == ([15, 30], 1, 2)


def test_discounting_starts_after_the_first_period():
    rows = [["Period", "Weight", "Discount rate"], [2027, 2, None], [2028, 2, None], [2029, 2, "25%"]]
    problem = read(PLAIN | {"Periods": rows, "Settings": [["Discount rate", "10%"]]})
    assert (weights(problem), problem.assumed) == (approx([2, 2 / 1.1, 2 / 1.1 / 1.25]), ())


@pytest.mark.parametrize(
    ("customers", "periods"),
    [
        (BY_YEAR, [["Period", "Demand column"], ["First", 2027], ["Second", "2028"]]),
        (BY_YEAR, YEARS),
        ([["Customer", 2027, None, 2028], ["Hull", 2, None, 5], [], ["York", 3, None, 6]], YEARS),
        (BY_YEAR, [["Period"], [2027], [2028]]),
        (BY_YEAR, [["Period", 2027, 2028], ["Demand column", 2027, 2028], ["Weight", 1, 1]]),
        ([["Customer", "Demand 2028 (t)", "Demand 2027 (t)"], ["Hull", 5, 2], ["York", 6, 3]], YEARS),
        ([["Customer", "Q1", "Q2"], *BY_YEAR[1:]], [["Period", "Weight"], ["Q1", 1], ["Q2", 1]]),
        ([["Customer", "Demand", "Peak"], *BY_YEAR[1:]], [["Period", "Demand column"], ["a", None], ["b", "Peak"]]),
        ([["Customer", "Demand", "Peak"], *BY_YEAR[1:]], [["Period", "Demand column"], ["a", "Demand"], ["b", "Peak"]]),
        (
            [
                ["Customer", "Year", "Demand"],
                ["Hull", 2027, 2],
                ["Hull", 2028, 5],
                ["York", 2027, 3],
                ["York", 2028, 6],
            ],
            YEARS,
        ),
        (
            [["Customer", "Step", "Demand"], ["Hull", "a", 2], ["Hull", "b", 5], ["York", "a", 3], ["York", "b", 6]],
            [["Period", "Customers filter"], [1, "Step: a"], [2, "Step: b"]],
        ),
    ],
)
def test_each_period_finds_its_demand(customers, periods):
    problem = read(PLAIN | {"Customers": customers, "Periods": periods})
    assert (demands(problem), problem.assumed) == ([[2, 3], [5, 6]], ())
    assert not any(says(problem.notes, "not used", each) for each in ("202", "Peak", "Q2", "Year"))


def test_products_or_cases_may_each_have_a_column_for_each_year():
    def sheets(*names):
        header = ["Customer", *(f"{name} ({year})" for year in (2027, 2028) for name in names)]
        return PLAIN | {"Customers": [header, ["Hull", 1, 2, 3, 4], ["York", 5, 6, 7, 8]], "Periods": YEARS}

    problem = read(sheets("Ale", "Rye"))
    assert (problem.network.products, demands(problem)) == (("Ale", "Rye"), [[1, 2, 5, 6], [3, 4, 7, 8]])
    futures = {"Scenarios": [["Scenario", "Demand column"], ["Boom", "High"]]}
    problem = read(sheets("Low", "High") | futures, "scenarios", demand_column="Low")
    assert (demands(problem), demands(problem.scenarios[0][1])) == ([[1, 5], [3, 7]], [[2, 6], [4, 8]])


def test_a_list_of_lanes_may_have_a_cost_for_each_year():
    costs = [["Site", "Customer", "Cost 2027", "Cost 2028"], ["North", "Hull", 1, 2], ["North", "York", 3, 4]]
    periods = read(PLAIN | {"Costs": costs, "Periods": YEARS}).periods
    assert [each.network.lanes.cost.array()[:, 0, 0].tolist() for each in periods] == [[1, 3], [2, 4]]


def test_growth_compounds_and_a_scenario_may_choose_its_path():
    rows = [[year, case, rate] for case, rate in (("Slow", 0), ("Fast", "50%")) for year in (2027, 2028)]
    sheets = PLAIN | {
        "Periods": [["Period", "Case", "Demand growth"], *rows],
        "Scenarios": [["Scenario", "Periods filter"], ["Fast", "Case: Fast"]],
    }
    problem = read(sheets, "scenarios", periods_sheet="Periods", periods_filter="Case: Slow")
    assert (demands(problem), demands(problem.scenarios[0][1])) == ([[2, 3], [2, 3]], [[3, 4.5], [4.5, 6.75]])
    assert not problem.assumed


def test_a_customer_or_a_product_may_come_later():
    rows = [["Customer", "Product", "Year", "Demand"], ["Hull", "Ale", 2027, 2], ["Hull", "Ale", 2028, 5]]
    problem = read(STOCKED | {"Customers": [*rows, ["York", "Rye", 2028, 6]], "Periods": YEARS})
    assert demands(problem) == [[2, 0, 0, 0], [5, 0, 0, 6]]


def test_a_year_that_describes_a_customer_divides_nothing():
    customers = [["Customer", "Year", "Demand"], ["Hull", 1998, 2], ["York", 2027, 3]]
    assert demands(read(PLAIN | {"Customers": customers, "Periods": GROWING})) == [[2, 3], [4, 6]]


@pytest.mark.parametrize(
    ("sites", "periods"),
    [
        ([["Site", "Capacity 2027", "Capacity 2028"], ["North", 7, 8], ["South", 0, 9]], GROWING),
        (
            [["Site", "Small", "Large"], ["North", 7, 8], ["South", 0, 9]],
            [["Period", "Capacity column"], [1, "Small"], [2, "Large"]],
        ),
        (
            [
                ["Site", "Period", "Capacity"],
                ["North", 2027, 7],
                ["North", 2028, 8],
                ["South", 2027, 0],
                ["South", 2028, 9],
            ],
            GROWING,
        ),
    ],
)
def test_each_period_finds_its_capacities(sites, periods):
    problem = read(PLAIN | {"Sites": sites, "Periods": periods})
    assert ([each.network.sites.capacity.tolist() for each in problem.periods], problem.assumed) == (
        [[7, 0], [8, 9]],
        (),
    )


def test_a_lane_limit_may_be_for_one_period():
    limits = [["From", "To", "Maximum", "Period"], ["North", "Hull", 1, 2028]]
    first, second = read(PLAIN | {"Lane limits": limits, "Periods": GROWING}).periods
    assert (first.network.limits, second.network.limits.most.tolist()) == (None, [1])


def test_the_assignments_of_several_periods_are_not_pooled():
    rows = [["Period", "Site", "Customer"], [2027, "North", "Hull"], [2027, "North", "York"], [2028, "South", "Hull"]]
    problem = read(PLAIN | {"Assignments": rows, "Periods": GROWING}, "evaluate")
    assert problem.given.sites.tolist() == [True, False]
    assert says(problem.assumed, "Assignments!A1", "only its rows for 2027")


def test_a_sheet_for_one_period_is_in_the_digest():
    def with_later(cost):
        periods = [["Period", "Costs sheet"], [1, None], [2, "Later"]]
        return read(
            PLAIN | {"Periods": periods, "Later": [[None, "North", "South"], ["Hull", cost, 2], ["York", 3, 4]]}
        )

    one, other = with_later(8), with_later(9)
    assert (one.periods[1].network.lanes.cost.array()[0, 0, 0], one.assumed) == (8, ())
    assert one.digests.parts["tables"] != other.digests.parts["tables"]


@pytest.mark.parametrize(("header", "is_assumed"), [("Cost to open", False), ("Opening cost", True), ("Capex", True)])
def test_the_costs_of_a_change(header, is_assumed):
    sites = [["Site", "Fixed cost", header, "Cost to close"], ["North", 10, 70, None], ["South", 20, 80, 5]]
    problem = read(PLAIN | {"Sites": sites, "Periods": GROWING})
    found = problem.periods[1].network.sites
    assert [each.tolist() for each in (found.fixed_cost, found.cost_to_open, found.cost_to_close)] == [
        [10, 20],
        [70, 80],
        [0, 5],
    ]
    assert bool(problem.assumed) == is_assumed


def test_scenarios_and_sweeps_apply_on_top_of_each_period():
    rows = [
        ["Scenario", "Demand factor", "Demand growth", "Discount rate"],
        ["Up", 10, None, None],
        ["Fast", None, 0.5, 1],
    ]
    sheets = PLAIN | {"Customers": BY_YEAR, "Periods": YEARS, "Scenarios": rows}
    (_, up), (_, fast) = read(sheets, "scenarios").scenarios
    assert (demands(up), weights(up)) == ([[20, 30], [50, 60]], [1, 1])
    assert (demands(fast), weights(fast)) == ([[2, 3], [7.5, 9]], [1, 0.5])
    sweep = read(sheets, "sensitivity", sweep="Shortage cost", sweep_from=1, sweep_to=9, sweep_scenario="Up").sweep
    assert [each.network.shortage.cost.max() for each in sweep.at(4).periods] == [4, 4]
    assert demands(sweep.at(4)) == demands(up)


def test_a_scenario_may_choose_the_rows_that_the_periods_divide():
    rows = [
        [c, case, y, n * (y - 2026)]
        for c in ("Hull", "York")
        for case, n in (("Low", 1), ("High", 7))
        for y in (2027, 2028)
    ]
    sheets = PLAIN | {
        "Customers": [["Customer", "Case", "Year", "Demand"], *rows],
        "Periods": YEARS,
        "Scenarios": [["Scenario", "Customers filter"], ["High", "Case: High"]],
    }
    problem = read(sheets, "scenarios", customers_filter="Case: Low")
    assert (demands(problem), demands(problem.scenarios[0][1])) == ([[1, 1], [2, 2]], [[7, 7], [14, 14]])


@pytest.mark.parametrize(
    ("sheets", "expected"),
    [
        ({"Periods": [GROWING[0], [2028, 1], [2027, 1]]}, "in the order of their rows"),
        ({"Periods": [GROWING[0], [2027, 1], [2030, 1]]}, "the rows are not a year apart"),
        ({"Periods": [*GROWING, ["Agreed with sales"]]}, 'Periods!A4: "Agreed with sales" is read as one more'),
        ({"Periods": [[*GROWING[0], "Start"], [2027, 1, "May"]]}, 'Periods!C1: "Start" varies nothing'),
        ({"Customers": BY_YEAR, "Scenarios": [["Scenario", "Demand column"], ["Late", 2028]]}, "(2028) is not used"),
        ({"Periods": [YEARS[0], [2027, 1], [2028, 0.93]]}, "discount factors already"),
        ({"Sites": [["Site", "Opening cost"], ["North", 1], ["South", 2]]}, "is paid in every period"),
        ({"Facility types": [["Type", "Fixed cost", "Cost to open"], ["Shed", 1, 9]]}, "belongs in Sites or Plants"),
        ({"Scenarios": [["Scenario", "Maximum sites"], ["One", 1]]}, "says of Number of sites is replaced"),
    ],
)
def test_a_doubtful_reading_is_shown(sheets, expected):
    periods = [["Period", "Demand factor", "Number of sites"], [2027, 1, 2], [2028, 2, 2]]
    assert says(read(PLAIN | {"Periods": periods} | sheets, "check", discount_rate=0.08).assumed, expected)


STAGED = [["Site", "Stage", "Fixed cost"], ["North", "a", 1], ["South", "a", 2], ["North", "b", 3]]


@pytest.mark.parametrize(
    ("sheets", "expected"),
    [
        ({"Periods": [*GROWING, [2028, 3]]}, "Periods!A4: The period 2028 is already in A3."),
        ({"Periods": [*GROWING, [None, 3]]}, "Periods!A4: The period is blank."),
        ({"Periods": [*GROWING, [2029, -3]]}, "Periods!B4: Demand factor is -3, but must be above 0."),
        ({"Periods": [*YEARS, [2029, "two"]]}, 'Periods!B4: Weight is "two", which is not a number.'),
        (
            {"Periods": [["Period", "Demand factor", "Wieght"], [1, 1, 2]]},
            'Periods!C1: "Wieght" is not something that can be varied. Did you mean "Weight"?',
        ),
        ({"Periods": [["Period", "Demand factor", "Method"], [1, 1, "mip"]]}, "Periods!C2: Method cannot differ"),
        ({"Periods": [["Period", "Demand column"], [1, "Demand"], [2, "Peak"]]}, 'Periods!B3: In "2": No table that'),
        ({"Customers": BY_YEAR, "Periods": [*YEARS, [2029, 1]]}, 'Periods!A4: In "2029": No one column has the Demand'),
        (
            {
                "Sites": STAGED,
                "Periods": [["Period", "Sites filter"], [1, "Stage: a"], [2, "Stage: b"]],
                "Costs": [["Site", "Customer", "Cost"], ["North", "Hull", 1]],
            },
            'Periods!A3: "2" lacks the site South.',
        ),
        ({"Sites": [["Site", "Cost to open"], ["North", -1], ["South", 2]]}, "Sites!B2: Cost to open is -1"),
        (
            {"Settings": [["Discount rate", 8]]},
            "Settings!B1: Discount rate is 8, but must be between 0 and 1. Did you mean 8%?",
        ),
        ({"Settings": [["Method", "paper"]]}, "Settings!B1: A plan over Periods is beyond the method paper."),
        (
            {"Goals": [["Goal", "Direction", "Target"], ["Total cost", "at most", 1]]},
            "Periods!A1: A plan over Periods is chosen by cost",
        ),
    ],
)
def test_a_fault_has_its_cell(sheets, expected):
    assert refusal(PLAIN | {"Periods": GROWING} | sheets).startswith(expected)


def test_growth_needs_periods():
    sheets = PLAIN | {"Scenarios": [["Scenario", "Demand growth"], ["Fast", 0.1]]}
    assert refusal(sheets, "scenarios").startswith("Scenarios!B2: Demand growth needs a Periods sheet.")


def test_a_scenarios_growth_replaces_that_of_the_periods():
    futures = [["Scenario", "Demand factor", "Demand growth"], ["Flat", None, 0], ["Fast", 10, 0.5], ["Base"]]
    sheets = PLAIN | {"Periods": [["Period", "Demand growth"], [2027, None], [2028, 1]], "Scenarios": futures}
    problem = read(sheets, "scenarios")
    assert [demands(each)[1] for _, each in problem.scenarios] == [[2, 3], [30, 45], [4, 6]]
    assert not problem.assumed
    sweep = read(sheets, "sensitivity", sweep="Demand growth", sweep_from=0, sweep_to=1).sweep
    assert demands(sweep.at(0.5)) == [[2, 3], [3, 4.5]]
    assert says(read(sheets | {"Periods": GROWING}, "scenarios").assumed, "Demand growth comes on top")


@pytest.mark.parametrize(
    ("header", "capacities", "said"),
    [
        ("Capacity", [7, 9], 'is blank (C2), "Capacity" holds'),
        ("Capacity 2027", [inf, 9], "C2: a blank Capacity is unl"),
    ],
)
def test_a_blank_for_one_period_is_as_in_the_plain_column(header, capacities, said):
    sites = [["Site", header, "Capacity 2028"], ["North", 7, None], ["South", 8, 9]]
    problem = read(PLAIN | {"Sites": sites, "Periods": GROWING})
    assert [each.network.sites.capacity.tolist() for each in problem.periods] == [[7, 8], capacities]
    assert says(problem.assumed, said)


@pytest.mark.parametrize(("marked", "today"), [(None, [False, True]), ("yes", [True, False])])
def test_with_nothing_marked_current_the_assignments_are_open_at_the_start(marked, today):
    sheets = PLAIN | {
        "Sites": [["Site", "Cost to open", "Current"], ["North", 7, marked], ["South", 8, None]],
        "Assignments": [["Customer", "Site"], ["Hull", "South"], ["York", "South"]],
        "Periods": GROWING,
        "Scenarios": [["Scenario", "Maximum sites"], ["Few", 1]],
    }
    problem = read(sheets, "scenarios")
    assert [each.network.sites.current.tolist() for each in (problem, problem.scenarios[0][1])] == [today, today]
    assert says(problem.assumed, "Assignments", "South", "before the first period")


def test_a_weight_on_a_cost_of_change_is_shown():
    sheets = PLAIN | {"Periods": [*YEARS, ["2029 on", 3]]}
    sites = {"Sites": [["Site", "Fixed cost", "Cost to open"], ["North", 1, 7], ["South", 2, 8]]}
    assert says(read(sheets | sites).assumed, "Periods!B4", "a change in 2029 on counts 3 times")
    assert not read(sheets).assumed


def test_a_year_of_availability_is_no_capacity():
    sites = [["Site", "Fixed cost", "Available from"], ["North", 1, 2027], ["South", 2, 2028]]
    problem = read(PLAIN | {"Sites": sites, "Periods": GROWING})
    assert problem.network.sites.capacity.tolist() == [inf, inf]
    assert says(problem.assumed, 'Sites!C1: "Available from" is not used', "Close")


def test_year_heads_the_periods_beside_something_that_needs_them():
    sheets = PLAIN | {"Periods": [["Year", "Demand growth"], [2027, None], [2028, 1]]}
    sites = {"Sites": [["Site", "Fixed cost", "Cost to close"], ["North", 1, 7], ["South", 2, 8]]}
    for problem in read(sheets | sites), read(sheets | {"Settings": [["Discount rate", 0.1]]}):
        assert demands(problem) == [[2, 3], [4, 6]]
    futures = {"Scenarios": [["Scenario", "Demand growth"], ["Fast", 0.1]]}
    assert 'head "Year" as Period' in refusal(sheets | futures, "scenarios")


def test_scenarios_that_share_a_layout_keep_their_own_settings_and_periods():
    rows = [["Scenario", "Maximum sites", "Capacity column"], ["a", 1, "Small"], ["b", 2, "Small"], ["c", 1, "Large"]]
    sites = [["Site", "Capacity", "Small", "Large"], ["North", 5, 6, 7], ["South", 5, 6, 7]]
    problem = read(PLAIN | {"Customers": BY_YEAR, "Sites": sites, "Periods": YEARS, "Scenarios": rows}, "scenarios")
    last = [each.periods[1].network for _, each in problem.scenarios]
    assert [(each.rules.max_sites, each.sites.capacity[0]) for each in last] == [(1, 6), (2, 6), (1, 7)]
    assert [demands(each) for _, each in problem.scenarios] == [[[2, 3], [5, 6]]] * 3
