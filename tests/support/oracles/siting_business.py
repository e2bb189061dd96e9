"""Small studies with new sites and a random mix of the business's rules, as sheets; and their cost at given sites, by a
linear programme that shares nothing with the product."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.optimize import linprog

from tests.support.oracles.siting import apart

PRODUCTS, SPACE, FIXED, LISTED_FIXED, ROAD = ("Ale", "Crisps"), (1, 2), 150, 60, 1.2
COLUMNS = ["Leg", "Mode", "Rate per unit", "Rate per vehicle", "Cost per trip", "Vehicle capacity", "Minimum charge"]
COLUMNS += ["Range", "Emissions per unit"]
RULES = "tariffs", "ranges", "cap", "shortage", "profit", "production", "limits", "listed", "capacity"


@dataclass
class Business:
    """The sources are the listed site, if there is one, and then the new sites."""

    seed: int
    size: int = 6
    only: tuple = None

    def __post_init__(self):
        random = np.random.default_rng(self.seed)
        drawn = {rule for rule in RULES if random.random() < 0.45}
        self.has = has = drawn if self.only is None else set(self.only)
        self.points, self.plants, self.depot = (random.uniform(0, 100, (n, 2)).round(1) for n in (self.size, 2, 1))
        self.depot = self.depot[: "listed" in has or "limits" in has]
        self.demand = random.integers(1, 12, (self.size, 2)).astype(float)
        self.shipment = random.integers(2, 14, self.size).astype(float)
        self.price = random.integers(10, 60, self.size) * ("profit" in has)
        penalty = np.where(random.random(self.size) < 0.7, random.integers(10, 60, self.size), np.inf)
        self.penalty = penalty if "shortage" in has else np.full(self.size, np.inf)
        self.made, whole = np.zeros((2, 2)), self.demand.sum(axis=0)
        self.most_made = np.full((2, 2), np.inf)
        if "production" in has:
            self.made = random.integers(0, 9, (2, 2)).astype(float)
            self.most_made = np.array([[round(0.6 * whole[0]), 0], [round(0.7 * whole[0]), 9999]])
        self.room = round(0.6 * whole @ SPACE) if "capacity" in has else math.inf
        far, near = (70, 45) if "ranges" in has else (None, None)
        if "limits" in has:  # so that the limited lanes are within range
            self.points[0], self.plants[1] = self.depot[0] + (9, 12), self.depot[0] - (30, 5)
        self.rows = [
            ["inbound", "truck", 0.15, 0, 0, None, 0, far, 1],
            ["outbound", "van", 0.6, 0, 0, None, 0, near, 4],
        ]
        if "tariffs" in has:
            self.rows = [
                ["inbound", "truck", 0, 3, 10, 30, 90, far, 1],
                ["inbound", "rail", 0.05, 0, 300, 60, 0, far, 0.2],
                ["outbound", "van", 0, 3, 4, 12, 30, near, 4],
                ["outbound", "bike", 0.2, 0, 0, None, 8, 15, 5],
                ["outbound", "battery", 0.1, 4, 4, 12, 0, 30, 1],
            ]
        self.cap = None
        if "cap" in has:
            usual = self.at(self.points[:2], np.ones(len(self.depot), bool))
            self.cap = round(random.uniform(0.4, 0.9) * (usual[1] or 3000))

    def sheets(self):
        head = ["Customer", *PRODUCTS, "X", "Y", "Shipment size", "Shortage cost", "Price"]
        penalty = [float(each) if math.isfinite(each) else None for each in self.penalty]
        columns = zip(self.demand, self.points, self.shipment, penalty, self.price.astype(float), strict=True)
        rows = [[f"C{i}", *demand, *point, *rest] for i, (demand, point, *rest) in enumerate(columns)]
        kept = [True] * 6 + ["shortage" in self.has, "profit" in self.has]
        sheets = {
            "Customers": [[cell for cell, keep in zip(row, kept, strict=True) if keep] for row in (head, *rows)],
            "Products": [["Product", "Space"], *zip(PRODUCTS, SPACE, strict=True)],
            "Plants": [["Plant", "X", "Y"], *([f"P{k}", *point] for k, point in enumerate(self.plants))],
            "Tariffs": [COLUMNS, *self.rows],
        }
        if len(self.depot):
            sheets["Sites"] = [["Site", "Fixed cost", "X", "Y"], ["Depot", LISTED_FIXED, *self.depot[0]]]
        if "production" in self.has:
            made = np.argwhere(self.most_made > 0)
            rows = [[f"P{k}", PRODUCTS[p], self.most_made[k, p], self.made[k, p]] for k, p in made]
            sheets["Production"] = [["Plant", "Product", "Capacity", "Unit cost"], *rows]
        if "limits" in self.has:
            rows = ["Depot", "C0", "Ale", 1, None], ["P1", "Depot", None, None, 12]
            sheets["Lane limits"] = [["From", "To", "Product", "Minimum", "Maximum"], *rows]
        return sheets

    def settings(self):
        settings = {"model": "network", "new_site_fixed_cost": FIXED, "road_factor": ROAD}
        settings |= {"objective": "profit"} if "profit" in self.has else {}
        settings |= {"new_site_capacity": self.room} if "capacity" in self.has else {}
        return settings | ({} if self.cap is None else {"maximum_emissions": self.cap})

    def _ways(self, leg, distance, product, customer=None):
        """The unit cost and the emissions of each mode that reaches."""
        has_vehicles = any(row[5] for row in self.rows if row[0] == leg)
        for own, _, per_unit, per_vehicle, per_trip, capacity, minimum, reach, emitted in self.rows:
            if own != leg or distance > (reach or math.inf):
                continue
            units, vehicles, share = (capacity or 1) / SPACE[product], 1, 1
            if customer is not None:
                units, space = self.shipment[customer], np.average(SPACE, weights=self.demand[customer])
                vehicles = math.ceil(units * space / capacity - 1e-9) if capacity else 1
                share = SPACE[product] / space if has_vehicles else 1
            charge = max(minimum, units * per_unit * distance + vehicles * (per_vehicle * distance + per_trip))
            yield share * charge / units, share * emitted * distance

    def at(self, points, is_open):
        """The least cost with new sites at these points and the listed one open or not; and that plan's emissions."""
        if "limits" in self.has and not is_open.all():
            return math.inf, 0
        sites, listed = np.vstack([self.depot[is_open], np.reshape(points, (-1, 2))]), int(is_open.sum())
        out, into = ROAD * apart(sites, self.points), ROAD * apart(sites, self.plants)
        columns = []  # the cost, the emissions, the site, the customer, the plant and the product
        for i, p in np.ndindex(self.size, 2):
            penalty = np.nan_to_num(self.penalty[i], posinf=0 if "profit" in self.has else np.inf)
            columns += [(penalty, 0, -1, i, -1, p)] if math.isfinite(penalty) else []
            for j in range(len(sites)):
                ways = self._ways("outbound", out[j, i], p, i)
                columns += [(cost - self.price[i], emitted, j, i, -1, p) for cost, emitted in ways]
        for j, k, p in np.ndindex(len(sites), 2, 2):
            ways = self._ways("inbound", into[j, k], p)
            columns += [(cost + self.made[k, p], emitted, j, -1, k, p) for cost, emitted in ways]
        cost, emitted, site, customer, plant, product = np.reshape(columns, (-1, 6)).T
        equal = [((customer == i) & (product == p), self.demand[i, p]) for i, p in np.ndindex(self.size, 2)]
        sign = np.where(plant >= 0, -1, 1)
        equal += [(sign * (site == j) * (product == p), 0) for j, p in np.ndindex(len(sites), 2)]
        most = [((plant == k) & (product == p), self.most_made[k, p]) for k, p in np.ndindex(2, 2)]
        space = np.take(SPACE, product.astype(int)) * (customer >= 0)
        most += [(space * (site == j), self.room) for j in range(listed, len(sites))]
        most += [(emitted, math.inf if self.cap is None else self.cap)]
        if "limits" in self.has:
            most += [(-1.0 * (site == 0) * (customer == 0) * (product == 0), -1), ((site == 0) & (plant == 1), 12)]
        (a, b), (c, d) = (
            zip(*((row * 1.0, min(end, 1e12)) for row, end in rows), strict=True) for rows in (most, equal)
        )
        if not len(cost) or not (found := linprog(cost, a, b, c, d)).success:
            return math.inf, 0
        return found.fun + LISTED_FIXED * listed + FIXED * (len(sites) - listed), found.x @ emitted

    def best_among(self, points, most):
        """For each number of sites up to the most, by trying every choice of these points and the listed site."""
        best = [math.inf] * (most + 1)
        for is_open in {(False,) * len(self.depot), (True,) * len(self.depot)}:
            for count in range(sum(is_open), most + 1):
                for chosen in combinations(points, count - sum(is_open)):
                    best[count] = min(best[count], self.at(chosen, np.array(is_open, dtype=bool))[0])
        return best

    def cost_of(self, report):
        """Of the report's own sites."""
        table = report.tables["Sites"]
        rows = zip(*map(table.column, ("Site", "X", "Y")), strict=True) if table.rows else []
        new = [point for name, *point in rows if name != "Depot" and name in report.open_sites]
        return self.at(new, np.array(["Depot" in report.open_sites] * len(self.depot), dtype=bool))[0]
