"""The templates for papers that did not publish their data. The cities are from GeoNames, under CC BY 4.0."""

import csv
import random
from importlib import resources
from typing import NamedTuple

import numpy as np

from xl_facloc.gazetteer.towns import load_towns
from xl_facloc.model.geography import great_circle
from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema

from .content import Row, Sheet, Template
from .published import GROWTH, THESIS, USUAL, what_ifs

GEONAMES = "from GeoNames (geonames.org, CC BY 4.0)"


class City(NamedTuple):
    name: str
    latitude: float
    longitude: float
    population: int

    def km(self, other: "City") -> float:
        here, there = (np.array([city.longitude, city.latitude]) for city in (self, other))
        return float(great_circle(here, there, "km"))


def _cities(country: str) -> list[City]:
    text = (resources.files("xl_facloc.templates") / "cities.csv").read_text(encoding="utf-8")
    rows = (row for row in csv.reader(text.splitlines()) if row[0] == country)
    return [City(name, float(latitude), float(longitude), int(people)) for _, name, latitude, longitude, people in rows]


def _markets(count: int, km: float) -> list[tuple[str, str, int]]:
    """The largest cities of the contiguous US that are so far apart, with their states and the people nearby."""
    towns = load_towns()
    west, north = towns.points.T
    own = np.flatnonzero((towns.countries == "US") & (west > -125) & (north < 50))
    chosen: list[int] = []
    for town in own[np.argsort(-towns.population[own], kind="stable")].tolist():
        is_apart = (great_circle(towns.points[chosen], towns.points[town], "km") > km).all()
        if is_apart and towns.names[town] not in (towns.names[k] for k in chosen):
            chosen.append(town)
        if len(chosen) == count:
            break
    nearest = great_circle(towns.points[own, None], towns.points[chosen], "km").argmin(axis=1)
    people = np.bincount(nearest, towns.population[own]).astype(int).tolist()
    return [(towns.names[k], towns.label(k)[-2:], each) for k, each in zip(chosen, people, strict=True)]


def greenfield() -> Template:
    markets = sorted(_markets(80, km=110), key=lambda market: -market[2])
    settings: dict[schema.Field, str | float] = {
        option.MODEL: "cost-curve",
        option.MAXIMUM_SITES: 10,
        option.CANDIDATES: "towns",
        option.NEW_FIXED_COST: 900_000,
        option.SMALLEST_TOWN: 50_000,
        option.DISTANCE_UNIT: "miles",
        option.ROAD_FACTOR: 1.2,
        option.COST_PER_DISTANCE: 0.1,
    }
    limits = (option.NUMBER_OF_SITES, option.MAXIMUM_DISTANCE, option.SERVICE_DISTANCE, option.SERVICE_LEVEL)
    return Template(
        "greenfield",
        "Where should the warehouses go?",
        "Start from nothing but your customers' towns and demands. How many warehouses should there be, and in which "
        "towns? Here 80 US cities are served.",
        'The curve is that of Kim, "An Iterative Method for Location Allocation Problem". Its figures are not used.',
        [
            Sheet(
                schema.CUSTOMERS,
                ["Customer", "State", "Country", "Demand"],
                [[name, state, "US", round(people / 1000, -1)] for name, state, people in markets],
                f"Cities and populations are {GEONAMES}. A pallet a year for each 1,000 people nearby is illustrative.",
            )
        ],
        settings,
        (*settings, *limits, option.TIME_LIMIT, option.NEW_CAPACITY, option.NEW_UNIT_COST, option.SERVICE_REPORT),
        [
            "Towns are looked up on this computer. State and Country may be blank: you are asked about any name that "
            "is in doubt. For postcodes, add a column headed Postcode.",
            "For three warehouses, set Number of sites to 3. For 90% of demand within 300 miles, set Service distance "
            "to 300 and Service level to 90%, and clear Maximum sites.",
            "To see what the plan saves, add a sheet Sites headed Site, State, Fixed cost and Current, and list "
            "today's warehouses with yes under Current.",
        ],
    )


def cost_curve() -> Template:
    cities = _cities("KR")
    refineries = [city for city in cities if city.name in ("Ulsan", "Yeosu")]
    ports = ("Busan", "Incheon", "Ulsan", "Changwon", "Pohang", "Pyeongtaek", "Yeosu", "Mokpo", "Gunsan", "Donghae")
    tariffs = {"Road": (0.10, 0.0060), "Rail": (0.35, 0.0022), "Ship": (0.30, 0.0009)}  # to load, and for each km

    def tariff(mode: str, start: City, end: City) -> float:
        return round(tariffs[mode][0] + tariffs[mode][1] * 1.25 * start.km(end), 3)

    inbound: list[Row] = [
        [f"{plant.name} refinery", site.name, mode, tariff(mode, plant, site)]
        for plant in refineries
        for site in cities
        for mode in (("Road", "Rail", "Ship") if site.name in ports else ("Road", "Rail"))
    ]
    return Template(
        "cost-curve",
        "How many warehouses?",
        "More warehouses mean less transport and more storage. Where is the total lowest, and which warehouse serves "
        "whom? Here oil terminals serve 40 South Korean cities.",
        'Kim, "An Iterative Method for Location Allocation Problem". Its costs were not published, so no figure here '
        "is the paper's.",
        [
            Sheet(
                schema.CUSTOMERS,
                ["Customer", "Demand", "Latitude", "Longitude"],
                [[city.name, round(2 * city.population, -3), city.latitude, city.longitude] for city in cities],
                f"Cities, coordinates and populations are {GEONAMES}. Two barrels a head a year is illustrative.",
            ),
            Sheet(
                schema.SITES,
                ["Site", "Capacity", "Minimum throughput", "Status", "Current"],
                [[city.name] for city in cities],
                "As in the paper, every city is a candidate. A site named like a customer has its coordinates.",
            ),
            Sheet(
                schema.COSTS,
                ["Customer \\ Site", *(city.name for city in cities)],
                [[city.name, *(tariff("Road", site, city) for site in cities)] for city in cities],
                "Illustrative: a road tariff for each barrel, laid out like the paper's Figure 2.",
                is_matrix=True,
            ),
            Sheet(
                schema.STORAGE,
                [each.name for each in schema.STORAGE.fields],
                [[0, 900_000, 0.30], [6_000_000, 1_260_000, 0.24], [20_000_000, 2_060_000, 0.20]],
                "Illustrative: larger terminals cost less for each barrel.",
            ),
            Sheet(
                schema.PLANTS,
                ["Plant", "Latitude", "Longitude"],
                [[f"{city.name} refinery", city.latitude, city.longitude] for city in refineries],
                "Illustrative.",
            ),
            Sheet(schema.INBOUND, ["Plant", "Site", "Mode", "Cost"], inbound, "Illustrative tariffs for three modes."),
            what_ifs(3),
        ],
        {option.MODEL: "cost-curve", option.MAXIMUM_SITES: 20, **GROWTH},
        USUAL,
        [
            "The curve runs to 20 warehouses, like the paper's Figure 4. Clear Maximum sites for all 40.",
            "Set Method to paper for Kim's drop procedure and its trace.",
            "Only coordinates? Delete the Sites, Costs, Plants and Inbound costs sheets, and set Cost per distance.",
        ],
    )


def facility_types() -> Template:
    hours, years, interest = 6_000, 20, 0.06
    yearly = interest / (1 - (1 + interest) ** -years)
    tables = {  # the construction cost of one facility (Table I) and the cost of a unit (Table II), by units an hour
        "Incinerator": {30: (655_000, 2.58), 20: (435_000, 2.83), 15: (332_000, 3.00)},
        "Power station": {30: (6_354_000, 1.67), 20: (4_442_667, 2.15), 15: (3_337_500, 2.49)},
    }
    types: list[Row] = [
        [f"{kind} {size}", None, round(built * yearly), size * hours, unit, 0]
        for kind, sizes in tables.items()
        for size, (built, unit) in sizes.items()
    ]
    draw = random.Random(1964).random
    mills: list[Row] = []
    for n in range(20):
        along, across = (n + draw()) / 20, 7 * (draw() - 0.5)  # a valley that runs from north-west to south-east
        supply = round((1.2 + 3.4 * draw()) * hours, -2)
        mills.append([f"Mill {n + 1}", supply, round(4 + 22 * along + across, 1), round(22 - 18 * along + across, 1)])
    places = [(6, 20), (11, 19), (10, 14), (16, 13), (20, 12), (19, 7), (25, 5)]
    sites: list[Row] = [[f"Site {'ABCDEFG'[k]}", 12_000 + 1_000 * (k % 3), 4, None, *at] for k, at in enumerate(places)]
    return Template(
        "facility-types",
        "Which facilities, of what size, where?",
        "Each site can hold several facilities of different kinds and sizes. Which mix costs least? Here 20 sawmills "
        "send about 60 units of waste an hour to incinerators or power stations.",
        f"{THESIS}: the Medford study. Its mills were not published, and it was never solved.",
        [
            Sheet(schema.CUSTOMERS, ["Source", "Supply", "X", "Y"], mills, "Illustrative: units a year, and miles."),
            Sheet(
                schema.SITES,
                ["Site", "Fixed cost", "Max facilities", "Status", "X", "Y", "Current"],
                sites,
                "Illustrative.",
            ),
            Sheet(
                schema.TYPES,
                [each.name for each in schema.TYPES.fields],
                types,
                f"The thesis's Tables I and II, put on a yearly basis with an illustrative {hours:,} hours a year and "
                f"construction repaid over {years} years at {interest:.0%}.",
            ),
            what_ifs(4),
        ],
        {
            option.MODEL: "fixed-charge",
            option.DISTANCE_UNIT: "miles",
            option.ROAD_FACTOR: 1.3,
            option.COST_PER_DISTANCE: 0.2,
            **GROWTH,
        },
        USUAL,
        [
            "Haulage comes from the coordinates, at an illustrative Road factor and Cost per distance in Settings.",
            "Table II is already net of the power sold, so Unit revenue is 0. Raise it to see when a station pays.",
        ],
    )


def network() -> Template:
    cities, draw = _cities("US"), random.Random(1998).random
    customers, sites, plants = cities[:20], cities[20:30], cities[30:]
    space, rate = {"Cartons": 6, "Drums": 14}, {"Cartons": 0.035, "Drums": 0.06}
    demand = [[10 + int(90 * draw()) for _ in space] for _ in customers]
    load = sum(quantity * each for row in demand for quantity, each in zip(row, space.values(), strict=True))

    def candidates(places: list[City], suffix: str, fixed: float, capacity: float) -> list[Row]:
        figures = [
            (round(fixed * (0.7 + 0.6 * draw()), -2), round(capacity * (0.9 + 0.2 * draw()), -1)) for _ in places
        ]
        pairs = zip(places, figures, strict=True)
        return [[f"{city.name} {suffix}", *own, None, city.latitude, city.longitude] for city, own in pairs]

    def lanes(starts: list[City], suffix: str, ends: list[City], end_suffix: str, discount: float) -> list[Row]:
        return [
            [f"{a.name} {suffix}", f"{b.name} {end_suffix}".strip(), name, round(5 + discount * each * a.km(b), 2)]
            for a in starts
            for b in ends
            for name, each in rate.items()
        ]

    places = ["Fixed cost", "Capacity", "Status", "Latitude", "Longitude", "Current"]
    drawn = "Illustrative, drawn from the paper's range"
    return Template(
        "network",
        "Plants, warehouses and products",
        "Which plants and warehouses should open, and how should each product flow through them to the customers?",
        "Pirkul and Jayaraman (1998), the PLANWAR model, at the size of the first row of its Table 2. Its instances "
        "were not published, so no figure here is the paper's.",
        [
            Sheet(
                schema.CUSTOMERS,
                ["Customer", *space, "Latitude", "Longitude"],
                [[c.name, *row, c.latitude, c.longitude] for c, row in zip(customers, demand, strict=True)],
                f"{drawn} of 10 to 99. All coordinates are {GEONAMES}.",
            ),
            Sheet(
                schema.PRODUCTS,
                [each.name for each in schema.PRODUCTS.fields],
                [[name, each, each] for name, each in space.items()],
                f"{drawn} of 5 to 20.",
            ),
            Sheet(
                schema.SITES,
                ["Site", *places],
                candidates(sites, "DC", 16_000, load / 0.8 / 5),
                "Illustrative, at the paper's warehouse load ratio of 0.8.",
            ),
            Sheet(
                schema.PLANTS,
                ["Plant", *places],
                candidates(plants, "plant", 40_000, load / 0.8 / 0.7 / 2),
                "Illustrative, at the paper's plant load ratio of 0.7.",
            ),
            Sheet(
                schema.COSTS,
                ["Site", "Customer", "Product", "Cost"],
                lanes(sites, "DC", customers, "", 1),
                "Illustrative, by distance.",
            ),
            Sheet(
                schema.INBOUND,
                ["Plant", "Site", "Product", "Cost"],
                lanes(plants, "plant", sites, "DC", 0.5),
                "Illustrative, at half the rate for each km.",
            ),
            what_ifs(6),
        ],
        {
            option.MODEL: "network",
            option.MAXIMUM_SITES: 5,
            option.MAXIMUM_PLANTS: 2,
            option.SWEEP: "Transport cost factor",
            option.SWEEP_FROM: 0.8,
            option.SWEEP_TO: 1.2,
        },
        (*USUAL, option.MAXIMUM_PLANTS),
        [
            "For a direct delivery, add a row to Costs with a plant's name under Site.",
            "Only coordinates? Delete the Costs and Inbound costs sheets, and set Cost per distance.",
        ],
    )
