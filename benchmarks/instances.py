"""Public benchmark instances, as sheets of the workbook format: lists of rows by sheet name."""

import csv
from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

Sheets = dict[str, list[list[object]]]


def records(path: Path) -> list[dict[str, str]]:
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


def reference(data: Path, instance: str, problem: str = "") -> float:
    """The value in values.csv whose problem starts or ends with these words."""
    rows = [row for row in records(data / "values.csv") if row["instance"] == instance]
    return next(float(r["value"]) for r in rows if r["problem"].startswith(problem) or r["problem"].endswith(problem))


def location(demand, cost, fixed=None, capacity=None, **settings) -> Sheets:
    """Sheets for a cost matrix of customers by sites. Settings are keywords, such as cost_basis."""
    customers, sites = ([f"{letter}{k + 1}" for k in range(n)] for letter, n in zip("CS", cost.shape, strict=True))
    blank = [None] * len(sites)
    columns = (blank if each is None else np.asarray(each, dtype=float).tolist() for each in (fixed, capacity))
    return {
        "Settings": [["Setting", "Value"], *map(list, settings.items())],
        "Customers": [["Customer", "Demand"], *map(list, zip(customers, map(float, demand), strict=True))],
        "Sites": [["Site", "Fixed cost", "Capacity"], *map(list, zip(sites, *columns, strict=True))],
        "Costs": [[None, *sites], *([name, *row] for name, row in zip(customers, cost.tolist(), strict=True))],
    }


def orlib_cap(data: Path, name: str) -> Sheets:
    """`capa_8000` is capa with capacities of 8000."""
    stem, _, capacity = name.partition("_")
    tokens = np.array(
        (data / "orlib-cap" / f"{stem}.txt").read_text().replace("capacity", capacity or "0").split(), float
    )
    m, n = tokens[:2].astype(int)
    sites, customers = tokens[2 : 2 + 2 * m].reshape(m, 2), tokens[2 + 2 * m :].reshape(n, m + 1)
    return location(customers[:, 0], customers[:, 1:], sites[:, 1], sites[:, 0], cost_basis="whole demand")


def pmed(data: Path, name: str) -> Sheets:
    (n, _, p), *edges = np.array((data / "orlib-pmed" / f"{name}.txt").read_text().split(), int).reshape(-1, 3).tolist()
    graph = np.zeros((n, n))
    for i, j, length in edges:
        graph[i - 1, j - 1] = graph[j - 1, i - 1] = length
    return location(np.ones(n), shortest_path(graph), number_of_sites=p)


def holmberg(data: Path, name: str) -> Sheets:
    tokens = np.array((data / "holmberg" / f"{name}.txt").read_text().replace("\0", " ").split(), float)
    m, n = tokens[:2].astype(int)
    sites, demand, cost = np.split(tokens[2 : 2 + 2 * m + n + m * n], [2 * m, 2 * m + n])
    options = {"cost_basis": "whole demand", "single_sourcing": "yes"}
    return location(demand, cost.reshape(m, n).T, sites[1::2], sites[::2], **options)


def single_sourcing(data: Path, name: str) -> Sheets:
    tokens = np.array((data / "single-sourcing" / f"{name}.txt").read_text().split(), float)
    m, n = tokens[:2].astype(int)
    capacity, fixed, demand, cost = np.split(tokens[2:], np.cumsum([m, m, n]))
    return location(demand, cost.reshape(n, m), fixed, capacity, cost_basis="whole demand", single_sourcing="yes")


def pmedcap(data: Path, name: str) -> Sheets:
    tokens = np.array((data / "pmedcap" / f"{name}.txt").read_text().split(), float)
    (n, p, capacity), rows = tokens[2:5].astype(int).tolist(), tokens[5:].reshape(-1, 4)
    cost = np.floor(cdist(rows[:, 1:3], rows[:, 1:3]))
    options = {"cost_basis": "whole demand", "single_sourcing": "yes", "number_of_sites": p}
    return location(rows[:, 3], cost, capacity=np.full(n, capacity), **options)


def textbook(data: Path, name: str) -> Sheets:
    """SunOil, whose plants are the sites; or Williams' depots, which has both."""
    nodes, arcs = (records(data / "textbook" / f"{name}_{part}.csv") for part in ("nodes", "arcs"))

    def places(title: str, role: str) -> list[list[object]]:
        rows = ([n["name"], float(n["fixed_cost"]), float(n["capacity"])] for n in nodes if n["role"] == role)
        return [[title, "Fixed cost", "Capacity"], *rows]

    demand = {node["name"]: float(node["demand"]) for node in nodes if node["role"] == "customer"}
    lanes = [[arc["from"], arc["to"], float(arc["unit_cost"])] for arc in arcs]
    sheets: Sheets = {
        "Customers": [["Customer", "Demand"], *map(list, demand.items())],
        "Costs": [["Site", "Customer", "Cost"], *(lane for lane in lanes if lane[1] in demand)],
    }
    if len(places("Site", "depot")) == 1:
        return sheets | {"Sites": places("Site", "plant")}
    inbound = [["Plant", "Site", "Cost"], *(lane for lane in lanes if lane[1] not in demand)]
    return sheets | {"Sites": places("Site", "depot"), "Plants": places("Plant", "plant"), "Inbound costs": inbound}


def daskin(data: Path) -> Sheets:
    rows = records(data / "textbook" / "daskin49.csv")

    def table(title: str, header: str, column: str) -> list[list[object]]:
        body = ([f"{r['city']}, {r['state']}", float(r[column]), float(r["lat"]), float(r["lon"])] for r in rows)
        return [[title, header, "Latitude", "Longitude"], *body]

    return {
        "Settings": [["Setting", "Value"], ["Distance unit", "miles"]],
        "Customers": table("Customer", "Demand", "state_population"),
        "Sites": table("Site", "Fixed cost", "fixed_cost"),
    }


def klose(data: Path, name: str) -> Sheets:
    sections = {}
    for block in (data / "klose" / f"{name}.cfl").read_text().split("[")[1:]:
        title, _, *lines = block.strip().splitlines()
        sections[title.strip("] ")] = [line.split() for line in lines]
    capacity, fixed = np.array([line[:2] for line in sections["DEPOTS"]], float).T
    demand = [float(line[0]) for line in sections["CUSTOMERS"]]
    return location(demand, np.array(sections["MATRIX"], float).T, fixed, capacity, cost_basis="whole demand")


def tsplib(data: Path, name: str, p: int) -> Sheets:
    text = (data / "tsplib" / f"{name}.tsp").read_text().partition("NODE_COORD_SECTION")[2].replace("EOF", "")
    points = np.array(text.split(), float).reshape(-1, 3)[:, 1:]
    return location(np.ones(len(points)), np.floor(cdist(points, points)), number_of_sites=p)


def two_stage(data: Path, name: str) -> Sheets:
    tokens = np.array((data / "two-stage" / f"{name}.txt").read_text().split(), float)
    k, j, i = tokens[:3].astype(int)
    demand, plants, inbound, sites, cost = np.split(tokens[3:], np.cumsum([i, 2 * k, k * j, 2 * j]))
    sheets = location(demand, cost.reshape(j, i).T, sites[1::2], sites[::2])
    names = [f"P{n + 1}" for n in range(k)]
    rows = zip(names, plants[1::2].tolist(), plants[::2].tolist(), strict=True)
    lanes = ([name, *row] for name, row in zip(names, inbound.reshape(k, j).tolist(), strict=True))
    plant_sheet = [["Plant", "Fixed cost", "Capacity"], *map(list, rows)]
    return sheets | {"Plants": plant_sheet, "Inbound costs": [sheets["Costs"][0], *lanes]}
