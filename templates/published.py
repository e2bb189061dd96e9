"""The templates whose figures come from the papers' tables."""

from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema

from .content import Row, Sheet, Template

LIMITS = (option.NUMBER_OF_SITES, option.MINIMUM_SITES, option.MAXIMUM_SITES, option.SINGLE_SOURCING)
USUAL = (*option.GENERAL, option.GAP, *LIMITS, option.USE_CAPACITIES, *option.LANES, *option.DECIDING, *option.SWEEPING)
GROWTH: dict[schema.Field, str | float] = {option.SWEEP: "Demand factor", option.SWEEP_FROM: 0.5, option.SWEEP_TO: 1.3}

THESIS = '"Integer Programming for Optimized Facility Location", a thesis of Oregon State University'
FANG_LI = (
    'Fang and Li, "Multi-criteria decision analysis for efficient location-allocation problem combining DEA and '
    'goal programming"'
)
BY_COORDINATES = (
    "No cost matrix? Delete the Costs sheet, add Latitude and Longitude columns to Customers and Sites, and set "
    "Cost per distance."
)


def what_ifs(count: int) -> Sheet:
    headers = [
        "Scenario",
        "Demand factor",
        "Transport cost factor",
        "Fixed cost factor",
        "Number of sites",
        "Open",
        "Close",
    ]
    rows: list[Row] = [
        ["Base case"],
        ["Demand up 20%", 1.2],
        ["Demand down 35%", 0.65],
        ["Transport up 50%", None, 1.5],
        ["Fixed costs up 50%", None, None, 1.5],
        [f"{count} sites", None, None, None, count],
    ]
    return Sheet(schema.SCENARIOS, headers, rows, "Illustrative.")


def fixed_charge() -> Template:
    mills = [f"Mill {n}" for n in range(1, 6)]
    supply = [15.376, 9.155, 10.275, 7.215, 16.429]
    fixed = {"A1": 5281, "A2": 5281, "B1": 5524, "B2": 5524, "C1": 5775}
    haul = {"A": [8, 19, 31, 29, 69], "B": [16, 5, 7, 25, 59], "C": [48, 62, 41, 32, 8]}
    origin = "The thesis's, from Appendix B."
    site_headers = [
        "Site",
        "Fixed cost",
        "Capacity",
        "Unit cost",
        "Minimum throughput",
        "Max facilities",
        "Status",
        "Current",
    ]
    costs: list[Row] = [[mill, *(haul[site[0]][k] for site in fixed)] for k, mill in enumerate(mills)]
    return Template(
        "fixed-charge",
        "Fixed-charge location",
        "Which sites should open, and which should serve each customer, at the least fixed plus transport cost? "
        "Here five sawmills send their waste to incinerators.",
        f"{THESIS}, Appendix B. It prints 17,165.166 for the best plan; the exact figure is 17,165.158.",
        [
            Sheet(schema.CUSTOMERS, ["Source", "Supply"], list(zip(mills, supply, strict=True)), origin),
            Sheet(schema.SITES, site_headers, [[site, cost, 20] for site, cost in fixed.items()], origin),
            Sheet(schema.COSTS, ["Unit cost", *fixed], costs, origin, is_matrix=True),
            what_ifs(4),
        ],
        {option.MODEL: "fixed-charge", **GROWTH},
        USUAL,
        [
            "Source and Supply mean the same as Customer and Demand: goods may flow either way.",
            "For the p-median, clear the fixed costs and capacities and set Number of sites.",
            BY_COORDINATES,
        ],
    )


def _units() -> Sheet:
    rows: list[Row] = [
        ["F1", 92, 50, 3, 65, 53, 100],
        ["F2", 78, 25, 1, 74, 52, "[95, 100]"],
        ["F3", 71, 73, 2, 76, 75, "[85, 90]"],
        ["F4", 74, 52, 7, 86, 59, "[85, 90]"],
        ["F5", 35, 55, 8, 40, 30, "[85, 90]"],
        ["F6", 82, 97, 10, 30, 24, "[65, 70]"],
        ["F7", 42, 75, 9, 80, 91, "[65, 70]"],
        ["F8", 75, 74, 5, 53, 97, "[80, 85]"],
        ["F9", 76, 65, 4, 75, 25, "[80, 85]"],
        ["F10", 48, 69, 6, 45, 62, "[75, 80]"],
    ]
    headers = ["Unit", "out: y1", "out: y2", "out: y3 (ordinal)", "in: x1", "in: x2", "in: x3"]
    return Sheet(schema.DEA, headers, rows, "The paper's, from Table 2. Reading y3 as ranks reproduces its scores.")


def dea() -> Template:
    return Template(
        "dea",
        "Efficiency by data envelopment analysis",
        "Which sites, branches or plants get the most out of what they use, and what should the others aim for?",
        f"{FANG_LI}, Table 2.",
        [
            _units(),
            Sheet(
                schema.WEIGHT_LIMITS, [each.name for each in schema.WEIGHT_LIMITS.fields], [], "Optional, and empty."
            ),
        ],
        {option.MODEL: "dea"},
        (option.MODEL, option.TIME_LIMIT, *option.SCORING, option.SUPER_EFFICIENCY, *option.FURTHER_SCORING),
        [
            "Rename, add or delete columns freely. The units of a column do not matter.",
            "For a value known only relative to a reference unit, give that unit 100 and the others intervals.",
            "In a column of ranks a higher rank means more of the input or output.",
            "Result - Advice has a sentence for each unit: its score, its peers, and what it would have to change.",
            "If a unit scores 1 by ignoring a measure, add a row to Weight limits. The row x1, x2, 0.5, 2 keeps the "
            "weight of x1 between half and twice that of x2.",
            "To follow the units over time, add a column Period with a row for each unit in each, and set Malmquist to "
            "yes. That needs plain figures, with no ranks or intervals.",
        ],
    )


def goals() -> Template:
    zones = [f"D{n}" for n in range(1, 13)]
    demand = [220, 320, 450, 295, 170, 90, 205, 35, 60, 65, 100, 115]
    sites: list[Row] = [
        ["F1", 40000, 180, 82],
        ["F2", 67000, 300, 75],
        ["F3", 70000, 160, 80],
        ["F4", 86000, 180, 72],
        ["F5", 50000, 510, 70],
        ["F6", 54000, 810, 86],
        ["F7", 46000, 660, 80],
        ["F8", 62000, 350, 90],
        ["F9", 55000, 350, 78],
        ["F10", 85000, 220, 79],
    ]
    costs: list[Row] = [
        ["F1", 35, 30, 50, 45, 58, 65, 25, 78, 89, 150, 65, 123],
        ["F2", 48, 75, 46, 58, 59, 63, 78, 95, 110, 98, 42, 36],
        ["F3", 78, 25, 24, 62, 68, 75, 71, 69, 35, 25, 21, 33],
        ["F4", 24, 56, 45, 28, 89, 98, 97, 95, 86, 65, 52, 53],
        ["F5", 75, 76, 64, 62, 63, 68, 85, 24, 23, 56, 59, 58],
        ["F6", 68, 61, 23, 13, 34, 36, 63, 68, 27, 85, 65, 66],
        ["F7", 75, 71, 52, 56, 65, 85, 120, 36, 35, 19, 43, 65],
        ["F8", 68, 84, 41, 51, 65, 85, 95, 45, 12, 14, 81, 62],
        ["F9", 52, 51, 85, 82, 42, 83, 87, 65, 69, 91, 26, 27],
        ["F10", 75, 26, 58, 54, 35, 36, 66, 45, 89, 88, 61, 65],
    ]
    wanted: list[Row] = [
        ["Fixed cost", "at most", 200000, 1, 1],
        ["Transport cost", "at most", 55000, 2, 1],
        ["Total cost", "at most", 255000, 3, 1],
        ["Quality of life", "at least", 400, 4, 1],
        ["Efficiency", "at least", 1, 5, 1],
        ["Number of sites", "exactly", 4, 6, 1],
    ]
    priorities = {
        "1 Fixed cost first": (1, 2, 3, 4, 5),
        "2 Transport first": (2, 1, 3, 4, 5),
        "3 Total, then fixed": (2, 3, 1, 4, 5),
        "4 Total, transport": (3, 2, 1, 4, 5),
        "5 Quality, then fixed": (2, 3, 4, 1, 5),
        "6 Quality, transport": (3, 2, 4, 1, 5),
        "7 Efficiency first": (2, 3, 4, 5, 1),
    }
    return Template(
        "goals",
        "Location by goals and efficiency",
        "Which sites come closest to several goals, taken in order of priority, with DEA efficiency among them?",
        f"{FANG_LI}, Tables 2 to 6.",
        [
            Sheet(schema.GOALS, [each.name for each in schema.GOALS.fields], wanted, "The paper's, from Table 5."),
            Sheet(
                schema.CUSTOMERS,
                ["Customer", "Demand"],
                list(zip(zones, demand, strict=True)),
                "Fitted so that Table 6 is reproduced: the paper's demand row is illegible in our copy.",
            ),
            Sheet(
                schema.SITES,
                ["Site", "Fixed cost", "Capacity", "Quality of life", "Status", "Current"],
                sites,
                "The paper's, from Table 3, but for those fitted to Table 6: Quality of life, which is not printed, "
                "and the fixed costs of F1, F8 and F9, printed as 33, 37 and 59 thousand.",
            ),
            Sheet(
                schema.COSTS,
                ["Unit cost", *zones],
                costs,
                "The paper's, from Table 3. F10 to D7 is illegible, and fitted as 66.",
                is_matrix=True,
            ),
            _units(),
            Sheet(
                schema.SCENARIOS,
                ["Scenario", *(f"{row[0]} priority" for row in wanted[:5])],
                [[name, *order] for name, order in priorities.items()],
                "The paper's orders of priority, from Table 6.",
            ),
        ],
        {
            option.MODEL: "goals",
            option.NUMBER_OF_SITES: 4,
            option.USE_CAPACITIES: "no",
            option.SWEEP: "Efficiency target",
            option.SWEEP_FROM: 0.8,
            option.SWEEP_TO: 1,
            option.SWEEP_SCENARIO: "7 Efficiency first",
        },
        (*USUAL, *option.SCORING),
        [
            "As in the paper's results, exactly four sites open and capacities are ignored. Both are in Settings.",
            "Scenarios gives the paper's Table 6. Sensitivity gives the counterpart of its Figure 2.",
            "With no Efficiency goal, the DEA sheet can be deleted.",
        ],
    )
