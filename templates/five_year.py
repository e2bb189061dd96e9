"""The template of a whole study: tariffs, a shortage cost, production, five years, and one plan for three futures."""

from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema

from .content import Row, Sheet, Template

_MADE_UP = "Illustrative"
_CUSTOMERS: list[Row] = [
    ["London", 26_000, 21_000, 10],
    ["Birmingham", 12_000, 6_500, 10],
    ["Manchester", 11_500, 7_000, 10],
    ["Leeds", 8_500, 4_500, 8],
    ["Glasgow", 8_000, 3_500, 8],
    ["Newcastle upon Tyne", 5_500, 2_500, 8],
    ["Bristol", 5_000, 4_000, 8],
    ["Southampton", 4_500, 3_500, 8],
    ["Cardiff", 4_000, 2_000, 6],
    ["Norwich", 2_000, 1_000, 6],
    ["Plymouth", 2_000, 1_000, 6],
    ["Aberdeen", 1_500, 1_000, 4],
]
_SITES: list[Row] = [
    ["Northampton", 600_000, 100_000, 3, "yes", 900_000, 400_000],
    ["Doncaster", 560_000, 60_000, 4, "yes", 700_000, 200_000],
    ["Dartford", 800_000, 100_000, 4, None, 500_000, 300_000],
    ["Warrington", 500_000, 65_000, 3, None, 400_000, 200_000],
    ["Livingston", 650_000, 40_000, 3, None, 300_000, 150_000],
]


def five_year() -> Template:
    settings: dict[schema.Field, str | float] = {
        option.MODEL: "network",
        option.COUNTRY: "United Kingdom",
        option.DISTANCE_UNIT: "miles",
        option.ROAD_FACTOR: 1.25,
        option.SHORTAGE_COST: 140,
        option.DISCOUNT_RATE: 0.08,
        option.ONE_PLAN: "expected cost",
    }
    more = option.TIME_LIMIT, option.MAXIMUM_SITES, option.SINGLE_SOURCING, option.MAXIMUM_EMISSIONS
    return Template(
        "five-year",
        "A five-year plan for several futures",
        "A drinks maker has two plants and two depots, and its demand is growing. Which depots should it open and "
        "close, and in which year, when it cannot know how fast demand will grow or what fuel will cost?",
        "",
        [*_places(), _production(), _tariffs(), _periods(), _futures()],
        settings,
        (*settings, *more, option.COST_PER_DISTANCE, option.SERVICE_REPORT, *option.SWEEPING),
        [
            "Solve gives the best timeline for the forecast in Periods. Scenarios gives one timeline for all the "
            "futures, and shows what it costs in each.",
            "To guard against the worst future, set One plan for all to regret. Clear it to plan each future apart.",
            "Production, Periods and Scenarios can each be deleted. So can Tariffs, if you set Cost per distance.",
            "Maximum emissions caps each year's freight: try 1,500,000. To chart cost against emissions, delete "
            "Periods, set Sweep to Maximum emissions, from 800,000 to 2,200,000, and click Sensitivity.",
        ],
    )


def _places() -> list[Sheet]:
    return [
        Sheet(
            schema.CUSTOMERS,
            ["Customer", "Cans", "Bottles", "Shipment size"],
            _CUSTOMERS,
            f"{_MADE_UP}: pallets a year, and pallets in a delivery. Towns are looked up on this computer.",
        ),
        Sheet(schema.PRODUCTS, ["Product", "Space"], [["Cans", 1], ["Bottles", 1]], f"{_MADE_UP}."),
        Sheet(
            schema.SITES,
            ["Site", "Fixed cost", "Capacity", "Unit cost", "Current", "Cost to open", "Cost to close"],
            _SITES,
            f"{_MADE_UP}, in pounds and pallets a year.",
        ),
        Sheet(schema.PLANTS, ["Plant", "Current"], [["Wakefield", "yes"], ["Hereford", "yes"]], f"{_MADE_UP}."),
    ]


def _production() -> Sheet:
    rows: list[Row] = [
        ["Wakefield", "Cans", 170_000, 18],
        ["Wakefield", "Bottles", 25_000, 27],
        ["Hereford", "Bottles", 55_000, 22],
    ]
    return Sheet(schema.PRODUCTION, ["Plant", "Product", "Capacity", "Unit cost"], rows, f"{_MADE_UP}.")


def _tariffs() -> Sheet:
    headers = ["Leg", "Mode", "Rate per vehicle", "Cost per trip", "Vehicle capacity", "Emissions per vehicle"]
    rows: list[Row] = [
        ["inbound", "Articulated lorry", 2.1, 60, 26, 1.4],
        ["inbound", "Rail container", 1.1, 270, 26, 0.4],
        ["outbound", "Rigid lorry", 2.6, 45, 12, 1.0],
        ["outbound", "Electric lorry", 3.0, 45, 12, 0.3, 120],
    ]
    return Sheet(schema.TARIFFS, [*headers, "Range"], rows, f"{_MADE_UP}: pounds, and kg of CO₂, for a mile.")


def _periods() -> Sheet:
    rows: list[Row] = [[2027], *([year, 0.1] for year in range(2028, 2032))]
    return Sheet(
        schema.PERIODS, ["Period", "Demand growth"], rows, f"{_MADE_UP}: 0.1 is a rise of 10% on the year before."
    )


def _futures() -> Sheet:
    rows: list[Row] = [["As forecast", 0.5], ["Boom", 0.25, 0.16], ["Dear fuel", 0.25, None, 1.4]]
    headers = ["Scenario", "Probability", "Demand growth", "Transport cost factor"]
    return Sheet(schema.SCENARIOS, headers, rows, f"{_MADE_UP}. Demand growth replaces that in Periods.")
