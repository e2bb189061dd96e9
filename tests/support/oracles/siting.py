"""Small studies with new sites, and their answers by methods that share nothing with the product's."""

import math
from itertools import combinations

import numpy as np
from scipy.optimize import LinearConstraint, linprog, milp, minimize

RADIUS = 6371.0


def customers(points, demand, globe=False):
    head = ["Customer", "Demand", *(("Longitude", "Latitude") if globe else ("X", "Y"))]
    return [head, *([f"C{i}", float(demand[i]), *map(float, point)] for i, point in enumerate(points))]


def scattered(seed, size, globe=False):
    """On the globe they lie across the date line."""
    random = np.random.default_rng(seed)
    points, demand = random.uniform(0, 100, (size, 2)).round(1), random.integers(1, 20, size).astype(float)
    if globe:
        points = np.column_stack([(points[:, 0] * 0.4 + 160 + 180) % 360 - 180, points[:, 1] * 0.4 + 20]).round(3)
    return points, demand


def apart(one, other, globe=False):
    """One by other. On the globe, from the angle between the two verticals."""
    one, other = np.atleast_2d(one)[:, None], np.atleast_2d(other)[None]
    if not globe:
        return np.linalg.norm(one - other, axis=2)
    a, b = (
        np.stack([np.cos(y) * np.cos(x), np.cos(y) * np.sin(x), np.sin(y)], axis=2)
        for x, y in (np.radians(each).transpose(2, 0, 1) for each in (one, other))
    )
    return RADIUS * np.arctan2(np.linalg.norm(np.cross(a, b), axis=2), (a * b).sum(axis=2))


def median_cost(points, demand, globe=False):
    """Of one site: the better of the best customer and a simplex search from beside it."""
    at_customers = apart(points, points, globe) @ demand
    if len(points) < 3:
        return at_customers.min()
    start = points[at_customers.argmin()] + 0.37
    options = {"xatol": 1e-6, "fatol": 1e-7, "initial_simplex": start + 3 * np.array([[0, 0], [1, 0], [0, 1]])}
    found = minimize(lambda at: apart(at, points, globe)[0] @ demand, start, method="Nelder-Mead", options=options)
    return min(found.fun, at_customers.min())


def weber_costs(points, demand, globe=False):
    """The optimum for each number of sites from 1, over every partition of a few customers."""
    size = len(points)
    members = [[i for i in range(size) if subset >> i & 1] for subset in range(1 << size)]
    alone = [median_cost(points[each], demand[each], globe) if each else 0.0 for each in members]
    best, costs = alone, [alone[-1]]
    for _ in range(size - 1):
        best = [
            min(alone[part] + best[whole ^ part] for part in range(whole + 1) if part & whole == part)
            for whole in range(1 << size)
        ]
        costs.append(best[-1])
    return costs


def flow_cost(cost, demand, capacity, near=None, level=0.0):
    """The transportation problem. `cost` and `near` are sites by customers; an infinite cost is no lane."""
    sites, size = cost.shape
    rows, limits = [np.kron(np.eye(sites), np.ones(size))], [np.minimum(capacity, demand.sum())]
    if level:
        rows, limits = [*rows, -near.reshape(1, -1).astype(float)], [*limits, [-level * demand.sum()]]
    bounds = [(0, None if np.isfinite(each) else 0) for each in cost.flat]
    found = linprog(
        np.nan_to_num(cost.ravel(), posinf=0),
        np.vstack(rows),
        np.concatenate(limits),
        np.tile(np.eye(size), sites),
        demand,
        bounds,
    )
    return found.fun if found.success else math.inf


def best_choice(cost, fixed, capacity, demand, counts, near=None, level=0.0):
    """By trying every set of sites."""
    choices = (list(each) for count in counts for each in combinations(range(len(cost)), count))
    return min(
        fixed[k].sum() + flow_cost(cost[k], demand, capacity[k], None if near is None else near[k], level)
        for k in choices
    )


def fewest_covering(near, demand, level):
    """The partial covering model on given points, which are the rows."""
    near = np.unique(near, axis=0)
    sites, size = near.shape
    rows = np.block([[near.T, -np.eye(size)], [np.zeros(sites), demand]])
    is_site = np.arange(sites + size) < sites
    limits = LinearConstraint(rows, np.append(np.zeros(size), level * demand.sum() - 1e-7))
    return round(milp(is_site.astype(float), integrality=is_site, bounds=(0, 1), constraints=limits).fun)


def sites_of(report):
    table = report.tables["Sites"]
    return np.column_stack(
        [table.column(each) for each in (("X", "Y") if "X" in table.columns else ("Longitude", "Latitude"))]
    )
