"""Random DEA studies as sheets, and their answers from programmes that are written out here and solved in SciPy.

The product solves the envelopment form. The radial and directional scores here are of the multiplier form, and the
slacks-based one is by Dinkelbach's iteration on the fraction itself.
"""

import itertools
import math
import random
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.optimize import linprog

AIMS = ("input", "output", "slacks", "outputs", "inputs", "both")
"""The two orientations of the radial score, the slacks-based one, and the three directions."""
DIRECTIONS = AIMS[3:]


@dataclass(frozen=True)
class Column:
    role: str
    """in, out or bad."""
    ends: list
    """(low, high) for each row."""
    ordinal: bool = False
    fixed: bool = False

    @classmethod
    def exact(cls, role, values, **marks):
        return cls(role, [(float(value), float(value)) for value in values], **marks)


@dataclass(frozen=True)
class Study:
    columns: list
    aim: str = "input"
    variable: bool = False
    limits: list = field(default_factory=list)
    """(numerator, denominator, at least, at most); either bound may be None."""
    periods: int = 1
    """The rows are all the units in the first, then all in the second, and so on."""

    @property
    def rows(self):
        return range(len(self.columns[0].ends))

    def period(self, k):
        count = len(self.rows) // self.periods
        return self.rows[k * count : (k + 1) * count]

    def moves(self, column):
        roles = {"input": "in bad", "output": "out", "inputs": "in", "outputs": "out bad"}.get(self.aim, "in out bad")
        return column.role in roles.split() and not column.fixed

    def sheets(self):
        count, dated = len(self.period(0)), self.periods > 1
        rows = [["Unit", *(["Period"] if dated else [])]]
        rows += [[f"U{row % count}", *([2020 + row // count] if dated else [])] for row in self.rows]
        for k, column in enumerate(self.columns):
            marks = {"bad": column.role == "bad", "fixed": column.fixed, "ordinal": column.ordinal}
            side = "in" if column.role == "in" else "out"
            rows[0].append(f"{side}: m{k}" + "".join(f" ({mark})" for mark, has in marks.items() if has))
            for row, (low, high) in zip(rows[1:], column.ends, strict=True):
                row.append(low if low == high else f"[{low:.15e}, {high:.15e}]")
        limits = [[f"m{top}", f"m{bottom}", *bounds] for top, bottom, *bounds in self.limits]
        header = ["Numerator", "Denominator", "At least", "At most"]
        return {"DEA": rows} | ({"Weight limits": [header, *limits]} if limits else {})

    def settings(self):
        if self.aim in DIRECTIONS:
            own = {"Measure": "directional", "DEA direction": self.aim}
        else:
            own = {"Measure": "slacks"} if self.aim == "slacks" else {"Orientation": self.aim}
        own |= {"Malmquist": "yes"} if self.periods > 1 else {}
        return own | {"Returns to scale": "variable" if self.variable else "constant"}

    def in_other_units(self, seed):
        draw = random.Random(seed)
        factors = [10 ** draw.uniform(-6, 8) for _ in self.columns]
        columns = [
            replace(column, ends=[(low * factor, high * factor) for low, high in column.ends])
            for column, factor in zip(self.columns, factors, strict=True)
        ]
        limits = [
            (top, bottom, *(bound and bound * factors[bottom] / factors[top] for bound in bounds))
            for top, bottom, *bounds in self.limits
        ]
        return replace(self, columns=columns, limits=limits)

    def merit(self, score):
        if self.aim in ("input", "slacks"):
            return score
        shrinks, grows = self.aim in ("inputs", "both"), self.aim in ("outputs", "both")
        return 1 / score if self.aim == "output" else (1 - score * shrinks) / (1 + score * grows)

    def figures(self, unit, optimistic=True):
        """Rows by measures."""
        return np.array(
            [
                [pair[((row == unit) == optimistic) == (column.role == "out")] for row, pair in enumerate(column.ends)]
                for column in self.columns
            ],
            float,
        ).T


def random_study(seed, aim, variable, data="exact", features=(), count=None, periods=1):
    """`data` is exact, intervals, ranks or negative. Small whole numbers make ties common."""
    draw = random.Random(f"{seed} {aim} {variable} {data} {features}")
    rows = range((count or draw.randint(3, 7)) * periods)
    roles = ["in", "out", *(draw.choice(["in", "out"]) for _ in range(draw.randint(1, 2)))]
    roles += ["bad"] if "bad" in features else []
    columns = [Column.exact(role, [draw.randint(k < 2, 12) for _ in rows]) for k, role in enumerate(roles)]
    if "fixed" in features:
        columns.append(Column.exact(draw.choice(["in", "out"]), [draw.randint(1, 9) for _ in rows], fixed=True))
    study = Study(columns, aim, variable, periods=periods)
    if "limits" in features:
        bounds = draw.choice([(0.5, 2), (1, None), (None, 0.3), (3, 3)])
        study.limits.append((*draw.sample([2, int(roles[2] == "out")], 2), *bounds))
    role = draw.choice(["in", "out", "bad"] if "bad" in features else ["in", "out"])
    if data == "intervals":
        for k in draw.sample(range(len(columns)), 2):
            columns[k] = replace(columns[k], ends=[(low, low + draw.randint(0, 3)) for low, _ in columns[k].ends])
    elif data != "exact":
        low, high = (1, 4) if data == "ranks" else (-8, 8)
        column = Column.exact(role, [low, *(draw.randint(low, high) for _ in rows[1:])], ordinal=data == "ranks")
        may_move = aim in DIRECTIONS if data == "negative" else aim != "slacks" and not (variable and aim in DIRECTIONS)
        columns.append(replace(column, fixed=study.moves(column) and not may_move))
    return study


def combinations():
    """Each that is allowed, as the arguments of `random_study`."""
    some = [each for size in range(4) for each in itertools.combinations(("fixed", "bad", "limits"), size)]
    return [
        (aim, variable, data, features)
        for features, data, aim, variable in itertools.product(
            some, ("exact", "intervals", "ranks", "negative"), AIMS, (False, True)
        )
        if (variable or data != "negative") and not (aim == "slacks" and "limits" in features)
    ]


def _multiplier_form(study, unit, optimistic=True):
    """The rows' costs less their worths, by weight; the conditions on the weights; and each weight's measure.

    An ordinal measure has a weight for each rank, no less than that of the rank below.
    """
    figures, columns, owners, ordered = study.figures(unit, optimistic), [], [], []
    for k, column in enumerate(study.columns):
        for step, rank in enumerate(sorted(set(figures[:, k])) if column.ordinal else [None]):
            ordered += [len(columns)] if step else []
            values = figures[:, k] == rank if column.ordinal else figures[:, k]
            columns.append(values * (-1.0 if column.role == "out" else 1.0))
            owners.append(k)
    ones = np.eye(len(columns))
    conditions = [ones[k] - ones[k - 1] for k in ordered]
    for top, bottom, least, most in study.limits:
        above, below = ones[owners.index(top)], ones[owners.index(bottom)]
        conditions += ([above - least * below] if least else []) + ([most * below - above] if most else [])
    return np.array(columns).T, np.reshape(conditions, (-1, len(columns))), owners


def score(study, unit, rivals=None, optimistic=True, shrinking=False):
    """Against these rows, which need not include the unit; or None where there is no score.

    `shrinking` lets a mix be scaled down under variable returns.
    """
    rivals = list(study.rows if rivals is None else rivals)
    if study.aim == "slacks":
        return _slacks_score(study, unit, rivals, optimistic, shrinking)
    data, conditions, owners = _multiplier_form(study, unit, optimistic)
    moving = abs(data[unit]) * [study.moves(study.columns[k]) for k in owners]
    rows = np.block([[-data[rivals], np.ones((len(rivals), 1))], [-conditions, np.zeros((len(conditions), 1))]])
    bounds = [(0, None)] * len(owners) + [(None, 0 if shrinking else None) if study.variable else (0, 0)]
    found = linprog([*data[unit], -1], rows, np.zeros(len(rows)), [[*moving, 0]], [1], bounds)
    if found.status:
        return None
    return {"input": max(1 - found.fun, 0), "output": 1 + found.fun}.get(study.aim, found.fun)


def _slacks_score(study, unit, rivals, optimistic, shrinking):
    """A unit that no mix dominates has Tone's super-efficiency, in which the slacks count the other way."""
    figures, roles = study.figures(unit, optimistic), np.array([column.role for column in study.columns])
    moves, data = np.array([study.moves(each) for each in study.columns]), []
    for k, column in enumerate(study.columns):
        steps = [figures[:, k] >= rank for rank in set(figures[:, k])] if column.ordinal else [figures[:, k]]
        data += [(k, values * (-1.0 if column.role == "out" else 1.0)) for values in steps]
    own = np.array([values[unit] for _, values in data])
    slacks = np.array([[k == each and moves[k] for each in range(len(roles))] for k, _ in data]) * abs(own)[:, None]
    counted = moves & (figures[unit] != 0)
    top, bottom = (
        np.append(np.zeros(len(rivals) + 1), counted * side / max((moves & side).sum(), 1))
        for side in (roles == "in", roles != "in")
    )
    peers = np.array([[*values[rivals], 0] for _, values in data])  # the last is a unit that does nothing
    total = ([[1] * len(rivals) + [shrinking] + [0] * len(roles)], [1]) if study.variable else (None, None)
    for way in 1, -1:
        rows, ratio = np.hstack([peers, way * slacks]), 1e4 if way < 0 else 2
        while (found := linprog(-way * (top + ratio * bottom), rows, own, *total)).status == 0:
            if (denominator := 1 + way * bottom @ found.x) <= 1e-9:
                return None
            ratio, last = (1 - way * top @ found.x) / denominator, ratio
            if ratio > last - 1e-10:
                return ratio
    return None


def returns(study, unit):
    """By Färe, Grosskopf and Lovell's test: a unit is too large if peers that may be scaled down, though not up, leave
    it its score of variable returns."""
    constant, variable = (study.merit(score(replace(study, variable=each), unit)) for each in (False, True))
    if math.isclose(constant, variable, rel_tol=1e-6):
        return 1, "constant"
    shrinking = study.merit(score(replace(study, variable=True), unit, shrinking=True))
    return constant / variable, "decreasing" if math.isclose(shrinking, variable, rel_tol=1e-7) else "increasing"


def cross_scores(study, aim):
    """Doyle and Green's programme for each rater, and then one for each measure in turn, each holding the last."""
    data, conditions, owners = _multiplier_form(study, 0)
    is_cost = np.array([study.columns[k].role != "out" for k in owners])
    costs, worths, ratings = data * is_cost, -data * ~is_cost, []
    # A measure's aim is its weight; that of a rank is its step from the rank below.
    steps = np.eye(len(owners)) - np.diag(np.diff(owners) == 0, -1)
    for unit in study.rows:
        merit, rows = study.merit(score(study, unit)), [*-data, *-conditions]
        held, most = [costs.sum(axis=0) - costs[unit], worths[unit] - merit * costs[unit]], [0.0] * len(rows)
        for wanted in (worths.sum(axis=0) - worths[unit]) * (1 if aim == "benevolent" else -1), *steps:
            found = linprog(-wanted, rows, most, held, [1, 0], options={"primal_feasibility_tolerance": 1e-10})
            if found.status == 0:
                rows, most, weights = [*rows, -wanted], [*most, found.fun + 1e-12], found.x * (found.x > 1e-9)
        ratings.append([w / c if c else np.nan for w, c in zip(worths @ weights, costs @ weights, strict=True)])
        ratings[-1][unit] = merit
    return np.nanmean(ratings, axis=0)


def malmquist(study, before, after):
    """The index, the catch-up and the frontier shift between a unit's two rows."""
    count = len(study.period(0))

    def merit(frontier, row):
        found = score(study, row, study.period(frontier // count))
        is_ratio = found is not None and found > (-1 if study.aim in ("outputs", "both") else -math.inf) + 1e-9
        is_ratio = is_ratio and (study.aim != "output" or found > 1e-9) and study.merit(found) > 1e-9
        return study.merit(found) if is_ratio else math.nan

    index = math.sqrt(merit(before, after) / merit(before, before) * merit(after, after) / merit(after, before))
    catch_up = merit(after, after) / merit(before, before)
    return index, catch_up, index / catch_up
