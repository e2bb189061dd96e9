"""Small random networks, and their optima by enumeration.

The enumeration shares no code with the product. It tries every choice of facilities, plants, bands and (under single
sourcing) sources, and prices each by a linear programme over whole paths.
"""

import itertools
import math
import random
from dataclasses import dataclass, field

import numpy as np

from tests.support.oracles.linear import Programme


@dataclass
class Place:
    name: str
    fixed: float
    capacity: float | None
    unit: float
    status: str | None
    minimum: float = 0
    most: int = 1
    quality: float = 0


@dataclass
class Case:
    demand: dict  # customer -> product -> quantity
    products: dict  # name -> (space, plant usage)
    sites: list
    plants: list
    cost: dict  # (source, customer, product) -> unit cost
    inbound: dict  # (plant, site, product) -> unit cost
    distance: dict  # (source, customer) -> distance
    types: list  # (name, fixed, capacity, unit cost, revenue)
    bands: list  # (start, fixed, unit cost)
    settings: dict = field(default_factory=dict)
    shortage: dict = field(default_factory=dict)  # customer -> cost of a unit that is not delivered
    price: dict = field(default_factory=dict)  # customer -> price, with the aim of profit
    production: dict = field(default_factory=dict)  # (place, product) -> (capacity, unit cost)
    limits: list = field(default_factory=list)  # (from, to, product, least, most)
    tariffs: list = field(default_factory=list)  # (leg, mode, rate, emissions, range), in place of the costs
    x: dict = field(default_factory=dict)  # site or plant -> where it is on a line, for the inbound tariffs

    def sheets(self):
        def places(title, group):
            rows = [[p.name, p.fixed, p.capacity, p.unit, p.status, p.minimum, p.most, p.quality] for p in group]
            header = [title, "Fixed cost", "Capacity", "Unit cost", "Status", "Minimum throughput", "Max facilities"]
            return [row[: 8 if title == "Site" else 5] for row in [[*header, "Quality"], *rows]]

        sheets = {
            "Settings": [["Setting", "Value"], *map(list, self.settings.items())],
            "Customers": [
                ["Customer", *self.products],
                *([name, *each.values()] for name, each in self.demand.items()),
            ],
            "Products": [["Product", "Space", "Plant usage"], *([name, *use] for name, use in self.products.items())],
            "Sites": places("Site", self.sites),
            "Costs": [["Site", "Customer", "Product", "Cost"], *([*key, cost] for key, cost in self.cost.items())],
            "Distances": [["Site", "Customer", "Distance"], *([*key, far] for key, far in self.distance.items())],
        }
        if self.plants:
            sheets["Plants"] = places("Plant", self.plants)
            lanes = ([*key, cost] for key, cost in self.inbound.items())
            sheets["Inbound costs"] = [["Plant", "Site", "Product", "Cost"], *lanes]
        if self.types:
            sheets["Facility types"] = [["Type", "Fixed cost", "Capacity", "Unit cost", "Unit revenue"], *self.types]
        if self.bands:
            sheets["Storage"] = [["From throughput", "Fixed cost", "Unit cost"], *self.bands]
        return self._with_business(sheets)

    def _with_business(self, sheets):
        def add_column(sheet, header, figures):
            sheets[sheet] = [[*row, figures.get(row[0]) if k else header] for k, row in enumerate(sheets[sheet])]

        if self.shortage:
            add_column("Customers", "Shortage cost", self.shortage)
        if self.price:
            add_column("Customers", "Price", self.price)
            sheets["Settings"].append(["Objective", "profit"])
        if self.production:
            rows = [
                [*((at, None) if at[0] == "P" else (None, at)), p, *own] for (at, p), own in self.production.items()
            ]
            sheets["Production"] = [["Plant", "Site", "Product", "Capacity", "Unit cost"], *rows]
        if self.limits:
            sheets["Lane limits"] = [["From", "To", "Product", "Minimum", "Maximum"], *map(list, self.limits)]
        if self.tariffs:
            sheets = {name: rows for name, rows in sheets.items() if name not in ("Costs", "Inbound costs")}
            sheets["Tariffs"] = [
                ["Leg", "Mode", "Rate per unit", "Emissions per unit", "Range"],
                *map(list, self.tariffs),
            ]
            for sheet in ("Sites", "Plants") if self.plants else ():
                add_column(sheet, "X", self.x)
                add_column(sheet, "Y", dict.fromkeys(self.x, 0))
        return sheets

    def loss(self, customer):
        """On a unit that is not delivered, beside its price. None if it must be."""
        return self.shortage.get(customer, 0 if self.price else None)

    def ways(self, origin, destination, product):
        """The unit cost and the emissions of each way to use a lane."""
        inbound = destination not in self.demand
        if not self.tariffs:
            cost = (self.inbound if inbound else self.cost).get((origin, destination, product))
            return [] if cost is None else [(cost, 0)]
        far = abs(self.x[origin] - self.x[destination]) if inbound else self.distance.get((origin, destination))
        leg = "inbound" if inbound else "direct" if origin[0] == "P" else "outbound"
        modes = [row[2:] for row in self.tariffs if row[0] == leg and far is not None]
        return [(rate * far, emitted * far) for rate, emitted, reach in modes if reach is None or far <= reach]

    def handling(self, place, product):
        """The unit cost that Production adds. None if the place does not handle the product."""
        listed = any(at == place for at, _ in self.production)
        return self.production.get((place, product), (None, None if listed else 0))[1]


def random_case(seed, plants=None, types=None, bands=None):
    """`plants`, `types` and `bands` are counts; each is drawn if it is None."""
    draw = random.Random(seed)

    def chance(share):
        return draw.random() < share

    plants = draw.choice([0, 0, 1, 2]) if plants is None else plants
    types = (2 if chance(0.2) else 0) if types is None else types
    bands = (draw.choice([0, 0, 1, 2]) if not types else draw.choice([0, 1])) if bands is None else bands
    single = chance(0.3)
    products = {name: (draw.choice([1, 1, 2]), draw.choice([1, 1, 3])) for name in ["Ale", "Rye"][: draw.randint(1, 2)]}
    customers = [f"C{k}" for k in range(3 if single else draw.randint(3, 5))]
    demand = {c: {p: draw.choice([0, *range(1, 10)]) if c != "C0" else 4 for p in products} for c in customers}
    load = sum(q * products[p][0] for each in demand.values() for p, q in each.items())
    limited, floors, several = chance(0.6), chance(0.25), chance(0.25)

    def place(name, size):
        capacity = round(size * draw.uniform(0.4, 1.1)) if limited and chance(0.8) else None
        status = draw.choice([None] * 10 + ["open", "closed"])
        return Place(name, draw.choice([0, 10, 10, 25, 40]), capacity, draw.choice([0, 0, 1, -2]), status)

    sites = [place(f"S{k}", load) for k in range(2 if types else 3)]
    for site in sites:
        site.minimum, site.most = draw.randint(0, 12) * floors, draw.randint(1, 2) if several else 1
        site.quality = draw.randint(1, 9)
    makers = [place(f"P{k}", 3 * load) for k in range(plants)]
    sources = [s.name for s in sites] + [p.name for p in makers if chance(0.3)]
    cost = {(s, c, p): draw.randint(0, 9) for s in sources for c in customers for p in products if chance(0.9)}
    inbound = {(k.name, s.name, p): draw.randint(0, 4) for k in makers for s in sites for p in products if chance(0.9)}
    settings = {"Single sourcing": "yes" if single else "no", "Gap": 0}
    settings |= draw.choice([{}, {}, {}, {"Number of sites": 2}, {"Maximum sites": 2}, {"Minimum sites": 2}])
    settings |= {"Maximum plants": 1} if plants > 1 and chance(0.4) else {}
    settings |= {"Maximum distance": 8} if chance(0.25) else {}
    settings |= {"Use capacities": "no"} if chance(0.1) else {}
    kinds = [
        [f"T{k}", draw.randint(0, 20), round(load * draw.uniform(0.3, 0.9)), draw.randint(0, 3), draw.choice([0, 5])]
        for k in range(types)
    ]
    sizes = [[start, draw.randint(0, 30), draw.randint(0, 3)] for start in [0, draw.randint(4, 15)][:bands]]
    distance = {(s, c): draw.randint(1, 10) for s in sources for c in customers}
    return Case(demand, products, sites, makers, cost, inbound, distance, kinds, sizes, settings)


def medium_case(seed, extras=True):
    """Too large to enumerate, with ties, zero demands, missing lanes, tight capacities, negative costs and forced
    sites. `extras` may add one more rule."""
    draw = random.Random(seed)

    def chance(share):
        return draw.random() < share

    products = {name: (draw.randint(1, 3), draw.randint(1, 2)) for name in ["Ale", "Rye"][: draw.randint(1, 2)]}
    demand = {f"C{k}": {p: draw.choice([0, *range(1, 10)]) for p in products} for k in range(draw.randint(12, 28))}
    limited, top = chance(0.6), draw.choice([3, 30, 100])

    def places(letter, count, use):
        load = sum(q * products[p][use] for each in demand.values() for p, q in each.items())
        return [
            Place(
                f"{letter}{k}",
                draw.choice([0, 3, 3, 5, 8]) * top,
                round(load / count * draw.uniform(1.2, 3)) if limited else None,
                draw.choice([0, 0, 1, -top]),
                draw.choice([None] * 14 + ["open", "closed"]),
            )
            for k in range(count)
        ]

    sites, plants = places("S", draw.randint(6, 12), 0), places("P", draw.choice([0, 0, 2, 4]), 1)
    sources, filled = [s.name for s in sites] + [p.name for p in plants if chance(0.15)], draw.choice([0.6, 0.9, 1])
    cost = {key: draw.randint(0, top) for key in itertools.product(sources, demand, products) if chance(filled)}
    inbound = {
        (k.name, s.name, p): draw.randint(0, top) for k in plants for s in sites for p in products if chance(0.9)
    }
    counts = [{}, {}, {"Number of sites": len(sites) * 2 // 3}, {"Maximum sites": len(sites) * 2 // 3}]
    settings = {"Gap": 0} | draw.choice(counts) | ({"Maximum plants": 3} if len(plants) == 4 else {})
    case = Case(demand, products, sites, plants, cost, inbound, {(sources[0], "C0"): 1}, [], [], settings)
    extra = draw.randrange(14) if extras else None
    if extra == 0:
        settings["Single sourcing"] = "yes"
    elif extra == 1:
        case.bands = [[0, top, 2], [30, 4 * top, 1]]
    elif extra == 2:
        case.types = [["Small", top, 40, 2, 0], ["Large", 3 * top, 150, 1, 0]]
    for site in sites:
        site.minimum, site.most = 12 * (extra == 3), 1 + (extra == 4)
    return case


def with_rules(case, seed):
    """The case with each rule drawn afresh, about half of them, at a strength that suits its size."""
    draw, sites = random.Random(seed), len(case.sites)

    def chance(share):
        return draw.random() < share

    if chance(0.5):
        case.products = {name: (1, usage) for name, (_, usage) in case.products.items()}
    demand = sum(q for each in case.demand.values() for q in each.values())
    load = sum(q * case.products[p][0] for each in case.demand.values() for p, q in each.items())
    share, top, small = 1.5 / sites, max(case.cost.values()), sites <= 3
    case.types, case.bands = [], []
    if chance(0.35):
        case.types = [
            [f"T{k}", draw.randint(0, 2 * top) * size, math.ceil(load * share * size), draw.randint(0, top // 2), 0]
            for k, size in enumerate((0.7, 1.6))
        ]
    if chance(0.35):
        starts = [0, *sorted(draw.sample(range(2, 4 + round(demand * share * 1.5)), 1 if small else 2))]
        case.bands = [[start, draw.randint(0, 3 * top), draw.randint(0, top // 2)] for start in starts]
    floors, several = chance(0.4), chance(0.3)
    for k, site in enumerate(case.sites):
        site.minimum = round(demand * share * draw.random()) * floors
        site.most = draw.randint(1, 2) if several and not (small and k) else 1
    too_long = small and (len(case.demand) > 3 or (several and case.types and case.bands))  # to enumerate
    case.settings["Single sourcing"] = "yes" if chance(0.4) and not too_long else "no"
    case.distance = {key[:2]: draw.randint(1, 10) for key in case.cost}
    if chance(0.45):
        case.settings |= {"Service distance": draw.randint(3, 6), "Service level": draw.choice([0.3, 0.55, 0.7])}
    return case


def with_business(case, seed, parts=None):
    """The case with some of shortage, profit, production, limits and tariffs, each at a strength that suits it."""
    draw = random.Random(seed)

    def chance(share):
        return draw.random() < share

    every = "shortage", "profit", "production", "limits", "tariffs"
    parts = [part for part in every if chance(0.4)] or [draw.choice(every)] if parts is None else parts
    top, places = max(case.cost.values()) + 1, case.sites + case.plants
    wanted = {p: sum(each[p] for each in case.demand.values()) for p in case.products}
    if "tariffs" in parts:
        case.distance = {key[:2]: draw.randint(1, 10) for key in case.cost}
        case.x, rate = {place.name: draw.randint(0, 6) for place in places}, top / 8
        legs = [
            "outbound",
            *(["inbound"] if case.plants else []),
            *(["direct"] * any(s[0] == "P" for s, _ in case.distance)),
        ]
        for leg in legs:
            case.tariffs.append((leg, "Road", rate * draw.choice([0.5, 1]), draw.randint(3, 5), None))
            others = [("Electric", 1.5 * rate, 0.5, draw.randint(3, 8)), ("Gas", 1.25 * rate, 2, None)]
            case.tariffs += [(leg, *mode) for mode in others if chance(0.6)]
        nearest = 3 if len(case.sites) > 3 else 4.5
        if chance(0.8):
            case.settings["Maximum emissions"] = round(
                sum(wanted.values()) * nearest * len(legs) * draw.uniform(1.5, 3)
            )
    if "shortage" in parts:
        everyone = chance(0.5)
        case.shortage = {
            c: draw.choice([0, top // 2, top, 3 * top, 100 * top]) for c in case.demand if everyone or chance(0.6)
        }
    if "profit" in parts:
        case.price = {c: draw.randint(0, 3 * top) for c in case.demand}
    for place in places if "production" in parts else ():
        share = 2.5 / len(case.plants if place in case.plants else case.sites)
        for product in (p for p in case.products if chance(0.9)) if chance(0.6) else ():
            capacity = round(wanted[product] * share * draw.uniform(0.2, 0.8)) if chance(0.7) else None
            case.production[place.name, product] = capacity, draw.choice([0, 0, 1, top // 2, -1])
    lanes = sorted({key for key in (*case.cost, *case.inbound) if case.demand.get(key[1], wanted)[key[2]]})
    for origin, to, product in draw.sample(lanes, len(lanes) // 5 + 1) if "limits" in parts else ():
        whole = case.demand[to][product] if to in case.demand else wanted[product] // 3 + 1
        least = draw.randint(1, whole) if chance(2.5 / (3 + len(lanes) // 5)) else None
        most = draw.randint(least or 0, whole) if least is None or chance(0.3) else None
        limit, others = (origin, to, draw.choice([product, None])), [e for e in case.limits if e[:2] == (origin, to)]
        if not any(each[:3] == limit or least or each[3] for each in others):
            case.limits.append((*limit, least, most))
    return case


@dataclass
class Choice:
    """One set of whole-number decisions, with its cheapest flows."""

    sites: tuple
    plants: tuple
    fixed: float
    transport: float
    total: float
    built: tuple
    """The facilities at each of the sites."""
    emissions: float = 0


def choices(case, cleanest=False):
    """Every feasible choice. With `cleanest`, its flows are those that emit least."""
    settings = case.settings
    low = settings.get("Number of sites", settings.get("Minimum sites", 0))
    high = settings.get("Number of sites", settings.get("Maximum sites", math.inf))

    def builds(site):
        kinds = case.types or [None]
        mixes = [mix for n in range(1, site.most + 1) for mix in itertools.combinations_with_replacement(kinds, n)]
        opened = [(mix, band) for mix in mixes for band in range(len(case.bands) or 1)]
        return {"open": opened, "closed": [None], None: [None, *opened]}[site.status]

    runs = [{"open": [True], "closed": [False], None: [False, True]}[plant.status] for plant in case.plants]
    for built in itertools.product(*map(builds, case.sites)):
        sites = [(site, *build) for site, build in zip(case.sites, built, strict=True) if build]
        for running in itertools.product(*runs) if low <= len(sites) <= high else ():
            plants = list(itertools.compress(case.plants, running))
            if len(plants) <= settings.get("Maximum plants", math.inf):
                yield from _priced(case, sites, plants, cleanest)


def optimum(case):
    return min((choice.total for choice in choices(case)), default=None)


def _paths(case, sites, plants):
    """(customer, product, source, site, type, plant, transport cost, other unit costs, emissions) for every way of
    delivering. To go short is a way with no source."""
    for customer, product in ((c, p) for c, each in case.demand.items() for p, q in each.items() if q):
        price = case.price.get(customer, 0)

        def lane(source, customer=customer, product=product):
            near = case.distance.get((source, customer), math.inf) <= case.settings.get("Maximum distance", math.inf)
            return case.ways(source, customer, product) if near else []

        if case.loss(customer) is not None:
            yield customer, product, None, None, None, None, 0, case.loss(customer), 0
        making = {plant.name: case.handling(plant.name, product) for plant in plants}
        making = {plant.name: plant.unit + making[plant.name] for plant in plants if making[plant.name] is not None}
        for plant, made in making.items():
            for cost, emitted in lane(plant):
                yield customer, product, plant, None, None, plant, cost, made - price, emitted
        for (site, mix, band), plant in itertools.product(sites, making if case.plants else [None]):
            if (handling := case.handling(site.name, product)) is None:
                continue
            unit = site.unit + handling + making.get(plant, 0) + (case.bands[band][2] if case.bands else 0) - price
            supplies = [(0, 0)] if plant is None else case.ways(plant, site.name, product)
            for out, into, kind in itertools.product(lane(site.name), supplies, {each and tuple(each) for each in mix}):
                net = unit + (kind[3] - kind[4] if kind else 0)
                yield customer, product, site.name, site.name, kind, plant, out[0] + into[0], net, out[1] + into[1]


def _priced(case, sites, plants, cleanest):
    paths = list(_paths(case, sites, plants))
    wanted = [(c, p) for c, each in case.demand.items() for p, q in each.items() if q]
    if {path[:2] for path in paths} != set(wanted):
        return
    capped, rows, limits = case.settings.get("Use capacities") != "no", [], []

    def at_most(limit, weight):
        rows.append([weight(path) for path in paths])
        limits.append(limit)

    fixed = sum(plant.fixed for plant in plants)
    for site, mix, band in sites:
        count, n = 1 if case.types else len(mix), site.name
        fixed += site.fixed * count + sum(kind[1] for kind in mix if kind) + (case.bands[band][1] if case.bands else 0)
        at_most(-max(site.minimum, case.bands[band][0] if case.bands else 0), lambda path, n=n: -(path[3] == n))
        if band + 1 < len(case.bands):
            at_most(case.bands[band + 1][0] - 2e-6, lambda path, n=n: path[3] == n)
        if capped and site.capacity is not None:
            at_most(site.capacity * count, lambda path, n=n: (path[3] == n) * case.products[path[1]][0])
        for kind in {tuple(each) for each in mix if each and capped}:
            room = kind[2] * mix.count(list(kind))
            at_most(room, lambda path, key=(n, kind): (path[3:5] == key) * case.products[path[1]][0])
    for plant in plants:
        if capped and plant.capacity is not None:
            at_most(plant.capacity, lambda path, n=plant.name: (path[5] == n) * case.products[path[1]][1])

    for (name, product), (capacity, _) in case.production.items():
        if capped and capacity is not None:
            at_most(capacity, lambda path, n=name, p=product: n in (path[3], path[5]) and path[1] == p)
    for *ends, product, least, most in case.limits:

        def on_lane(path, ends=tuple(ends), product=product):
            return ends in ((path[2], path[0]), (path[5], path[3])) and product in (None, path[1])

        at_most(-(least or 0), lambda path, on_lane=on_lane: -on_lane(path))
        if most is not None:
            at_most(most, on_lane)
    if "Maximum emissions" in case.settings:
        at_most(case.settings["Maximum emissions"], lambda path: path[8])
    if level := case.settings.get("Service level"):
        near, demand = case.settings["Service distance"], sum(sum(each.values()) for each in case.demand.values())
        at_most(-level * demand, lambda path: -(case.distance.get((path[2], path[0]), math.inf) <= near))

    equal = [[path[:2] == each for path in paths] for each in wanted]
    amounts = [case.demand[c][p] for c, p in wanted]
    transport, other, emitted = np.array([path[6:] for path in paths], dtype=float).T
    allowed = [[True] * len(paths)]
    if case.settings.get("Single sourcing") == "yes":
        buyers = sorted({c for c, _ in wanted})
        picks = itertools.product(*({path[2] for path in paths if path[0] == c} - {None} or {None} for c in buyers))
        allowed = [[path[2] in (None, pick[buyers.index(path[0])]) for path in paths] for pick in picks]
    programme = Programme(emitted if cleanest else transport + other, rows, limits, equal, amounts)
    for usable in allowed:
        if (flows := programme.solved(usable)) is not None:
            names = tuple(site.name for site, _, _ in sites), tuple(plant.name for plant in plants)
            built = tuple(str(mix) for _, mix, _ in sites)
            total = fixed + float((transport + other) @ flows)
            yield Choice(*names, fixed, float(transport @ flows), total, built, float(emitted @ flows))
