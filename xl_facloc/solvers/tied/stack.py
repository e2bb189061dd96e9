"""The mixed-integer model of a bundle: each network's own model, side by side, and rows that tie their openings.

    the networks of a group     open the same places, and build the same at them
    opened[g, j]             ≥  open[g, j] − open[g − 1, j], and what closes is that less the difference
    worst regret             ≥  each scenario's cost, less that of its own best

It knows no rule, so whatever a network's model has is in it.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from operator import add

import numpy as np

from xl_facloc.errors import VerificationError
from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.evaluation.tied import Tied
from xl_facloc.model.evaluation.timeline import Course
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.mip import highs, other_solver
from xl_facloc.solvers.mip.formulation import Formulation
from xl_facloc.solvers.mip.matrix import Matrix, Rows
from xl_facloc.solvers.mip.programme import Expression
from xl_facloc.solvers.tied.bundle import Bundle, TiedAim, plans_of

_TIE = 1e-10
"""Of the costs: worst regrets that differ by less are equal."""
MOST_LANES = 200_000
"""In all the networks. With more, HiGHS does not get past the linear relaxation in minutes."""


def can_be_stacked(bundle: Bundle) -> bool:
    return bundle.lane_count <= MOST_LANES


class Stack:
    def __init__(self, bundle: Bundle, models: Sequence[Formulation], objectives: Sequence[Expression]) -> None:
        self.bundle, self._models = bundle, models
        parts = [model.programme.matrix(each) for model, each in zip(models, objectives, strict=True)]
        self._first: Ints = np.cumsum([0, *(len(part.cost) for part in parts)])
        self._open = np.array([self._columns(g[0], self._openings(g[0])) for g in bundle.groups])
        """Groups by sources."""
        self._paid = np.argwhere(bundle.changes.any(axis=(0, 1)) & (np.arange(len(self._open)) > 0)[:, None])
        """The group and the source of each variable `opened`."""
        self._width = int(self._first[-1]) + len(self._paid)
        self._costs, self._offsets = self._by_scenario(parts)
        own = [replace(part.rows, column=part.rows.column + at) for part, at in zip(parts, self._first, strict=False)]
        extra = np.zeros(len(self._paid))
        self.expected = Matrix(
            bundle.probabilities @ self._costs,
            float(bundle.probabilities @ self._offsets),
            np.concatenate([*(part.lower for part in parts), extra]),
            np.concatenate([*(part.upper for part in parts), extra + 1]),
            np.concatenate([*(part.integer for part in parts), extra > 0]),
            reduce(add, [*own, self._ties(), self._changes()]),
        )

    @classmethod
    def of(cls, bundle: Bundle, clock: Clock) -> "Stack":
        models = [Formulation(network, clock) for network in bundle.agreed]
        return cls(bundle, models, [model.total_cost for model in models])

    def _columns(self, n: int, variables: list[Expression]) -> Ints:
        return np.asarray(self._first[n] + self._models[n].programme.columns(variables))

    def _openings(self, n: int) -> list[Expression]:
        return self._models[n].site_open + self._models[n].plant_open

    def _by_scenario(self, parts: list[Matrix]) -> tuple[Floats, Floats]:
        """Each scenario's total cost: its coefficients, and its constant."""
        bundle, (opening, closing), (group, source) = self.bundle, self.bundle.changes, self._paid.T
        costs, offsets = np.zeros((len(bundle.scenarios), self._width)), closing[:, 0] @ bundle.start
        for n, (s, weight, part) in enumerate(zip(bundle.scenario, bundle.weights.ravel(), parts, strict=True)):
            costs[s, self._first[n] : self._first[n + 1]] = weight * part.cost
            offsets[s] += weight * part.offset
        costs[:, self._open[0]] += np.where(bundle.start, -closing[:, 0], opening[:, 0])
        costs[:, self._open[1:]] -= closing[:, 1:]
        costs[:, self._open[:-1]] += closing[:, 1:]
        costs[:, self._first[-1] :] = (opening + closing)[:, group, source]
        return costs, offsets

    def _ties(self) -> Rows:
        def decisions(n: int) -> Ints:
            counts = [count for at_site in self._models[n].facilities_at for count in at_site]
            return np.array(list(dict.fromkeys(self._columns(n, self._openings(n) + counts).tolist())))

        pairs = [
            np.column_stack([decisions(group[0]), decisions(n)]) for group in self.bundle.groups for n in group[1:]
        ]
        return _rows(np.vstack([np.zeros((0, 2), dtype=np.int64), *pairs]), np.array([1, -1]), 0, 0)

    def _changes(self) -> Rows:
        group, source = self._paid.T
        columns = [np.arange(self._first[-1], self._width), self._open[group, source], self._open[group - 1, source]]
        return _rows(np.column_stack(columns), np.array([1, -1, 1]), 0, math.inf)

    def matrix(self, aim: TiedAim) -> Matrix:
        """Under regret there is one more column, the last, for the worst."""
        matrix = self.expected
        for sites in aim.barred:
            columns, signs = self._open[:, : sites.shape[1]].reshape(1, -1), np.where(sites.ravel(), -1, 1)
            matrix = replace(matrix, rows=matrix.rows + _rows(columns, signs, 1 - sites.sum(), math.inf))
        if not aim.own:
            return matrix
        entries = np.column_stack([self._costs, np.full(len(self._costs), -1.0)])
        (row, column), most = np.nonzero(entries), np.array([own.cost for own in aim.own]) - self._offsets
        rows = matrix.rows + Rows(row, column, entries[row, column], np.full(len(most), -math.inf), most)
        lower, upper, integer = np.append(matrix.lower, 0), np.append(matrix.upper, math.inf), matrix.integer
        return Matrix(np.append(np.zeros(self._width), 1), 0, lower, upper, np.append(integer, False), rows)

    def names(self, aim: TiedAim) -> tuple[list[str], list[str]]:
        """Of the columns and of the rows of `matrix`, for people."""
        bundle, columns, rows = self.bundle, list[str](), list[str]()
        for n, model in enumerate(self._models):
            columns += [f"{name} {bundle.label(n)}" for name in model.programme.column_names]
            rows += [f"{name} {bundle.label(n)}" for name in model.programme.row_names]
        opened = [f"{bundle.networks[0].sources[j]} {bundle.periods[g]}" for g, j in self._paid.tolist()]
        rows += ["one plan"] * (len(self.expected.rows) - len(rows) - len(opened))
        rows += [f"change {name}" for name in opened] + [f"regret {name}" for name in bundle.scenarios if aim.own]
        columns += [f"opened {name}" for name in opened]
        return [*columns, "worst regret"] if aim.own else columns, rows

    def best(self, aim: TiedAim, clock: Clock, gap: float, start: Course | None = None, solver: str = "") -> Tied:
        """Of the courses with the least worst regret, it is the cheapest, as far as the time allows."""
        matrix = self.matrix(aim)
        course, bound = self.minimise(matrix, clock.share(0.8) if aim.own else clock, gap, start, solver)
        found = aim.found(start).merged(aim.found(course, bound))
        if aim.own and found.best is not None:
            upper = np.append(matrix.upper[:-1], found.value + _TIE * found.gross)
            matrix = replace(matrix, cost=np.append(self.expected.cost, 0), offset=self.expected.offset, upper=upper)
            course, _ = self.minimise(matrix, clock.quiet, gap, found.best, solver)
            found = found.merged(aim.found(course))
        return found

    def minimise(
        self, matrix: Matrix, clock: Clock, gap: float, start: Course | None = None, solver: str = ""
    ) -> tuple[Course | None, float]:
        """A course that only the solver's tolerances made valid is solved again with tighter ones."""
        hint, bound, complaint = None if start is None else self._hint(start), -math.inf, None
        for strict in (False, True):
            if solver and not strict:
                solution = other_solver.minimise(matrix, clock, gap, solver)
            else:
                solution = highs.minimise(matrix, clock, gap, hint, strict)
            # Tighter tolerances cannot take away a course that has passed the independent check.
            bound = bound if start and solution.bound == math.inf else max(bound, solution.bound)
            if solution.values is None:
                return None, bound
            values = np.split(solution.values, self._first[1:])
            course = self.bundle.course(model.plan(own) for model, own in zip(self._models, values, strict=False))
            if not course.violations:
                return course, bound
            complaint = course.violations[0]
        if start is None and not clock.expired:
            raise VerificationError(f"The solver's plan breaks a rule. {complaint}")
        return None, bound

    def _hint(self, course: Course) -> dict[int, float]:
        plans = zip(self._first.tolist(), self._models, plans_of(course), strict=False)
        return {first + column: value for first, model, plan in plans for column, value in model.start(plan).items()}


def _rows(columns: Ints, values: Ints, lower: float, upper: float) -> Rows:
    """A row for each row of `columns`, all with the same values and limits."""
    count, width = columns.shape
    row, limits = np.repeat(np.arange(count), width), np.full((2, count), [[lower], [upper]], dtype=float)
    return Rows(row, columns.ravel(), np.tile(values, count).astype(float), *limits)
