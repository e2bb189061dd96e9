"""Seeded random instances, as sheets of the workbook format."""

import numpy as np
from scipy.spatial.distance import cdist

from benchmarks.instances import Sheets, location


def planwar(customers, sites, plants, products, site_load=0.85, plant_load=0.75, seed=0) -> Sheets:
    """After Pirkul and Jayaraman: costs uniform on 0–200, demands on 10–99 and space on 5–20.

    The site load is the demand over the capacity of the W sites allowed; the plant load is that capacity over the
    capacity of the P plants allowed. The paper leaves the rest open. Here W and P are half of the candidates, a unit
    uses as much of a plant as of a site, capacities vary by 10% and fixed costs by 30%, and the fixed costs of each
    kind add up to about the transport cost.
    """
    draw = np.random.default_rng([seed, customers, sites, plants, products])
    most_sites, most_plants = max(2, sites // 2), max(2, plants // 2)
    demand, space = draw.integers(10, 100, (customers, products)), draw.integers(5, 21, products)
    site_room = demand.sum(axis=0) @ space / site_load
    transport = demand.sum() * (200 / (most_sites + 1) + 200 / (most_plants + 1))
    customer_names, site_names, plant_names, product_names = (
        [f"{letter}{k + 1}" for k in range(n)]
        for letter, n in zip("CSPG", (customers, sites, plants, products), strict=True)
    )

    def places(title, names, most, room):
        fixed = transport / most * draw.uniform(0.7, 1.3, len(names))
        capacity = room / most * draw.uniform(0.9, 1.1, len(names))
        return [
            [title, "Fixed cost", "Capacity"],
            *map(list, zip(names, fixed.tolist(), capacity.tolist(), strict=True)),
        ]

    def lanes(titles, origins, destinations):
        keys = [[a, b, product] for a in origins for b in destinations for product in product_names]
        costs = draw.uniform(0, 200, len(keys)).tolist()
        return [[*titles, "Product", "Cost"], *([*key, cost] for key, cost in zip(keys, costs, strict=True))]

    return {
        "Settings": [["Setting", "Value"], ["Maximum sites", most_sites], ["Maximum plants", most_plants]],
        "Customers": [
            ["Customer", *product_names],
            *([name, *row] for name, row in zip(customer_names, demand.tolist(), strict=True)),
        ],
        "Products": [
            ["Product", "Space", "Plant usage"],
            *([name, each, each] for name, each in zip(product_names, space.tolist(), strict=True)),
        ],
        "Sites": places("Site", site_names, most_sites, site_room),
        "Plants": places("Plant", plant_names, most_plants, site_room / plant_load),
        "Costs": lanes(["Site", "Customer"], site_names, customer_names),
        "Inbound costs": lanes(["Plant", "Site"], plant_names, site_names),
    }


def plane(customers, sites, fixed=0.0, seed=0, **settings) -> Sheets:
    """Points scattered over a square of side 1,000, demands on 10–99, and the distance as the unit cost."""
    draw = np.random.default_rng([seed, customers, sites])
    cost = cdist(draw.uniform(0, 1000, (customers, 2)), draw.uniform(0, 1000, (sites, 2)))
    return location(draw.integers(10, 100, customers), cost, fixed * draw.uniform(0.7, 1.3, sites), **settings)


def units(count, seed=0) -> Sheets:
    """DEA units with three inputs and three outputs, each uniform on 10–100."""
    header = ["Unit", *(f"{kind}: {kind}put {k}" for kind in ("in", "out") for k in (1, 2, 3))]
    data = np.random.default_rng([seed, count]).uniform(10, 100, (count, 6)).tolist()
    return {"DEA": [header, *([f"U{k + 1}", *row] for k, row in enumerate(data))]}
