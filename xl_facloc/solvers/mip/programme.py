"""A model stated in PuLP, and its translation into the matrix that HiGHS takes.

PuLP's own route to HiGHS is not used: in version 3.3 it calls a solve that timed out optimal, ignores a warm start
and leaves the objective's constant out of the bound.

PuLP is slow to load, so it is imported only once a model is built: checking an input needs the rules, but no model.
"""

import math
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.solvers.mip.matrix import Matrix, Rows

# PuLP 3 has no type annotations, and PuLP 4 has other classes for these.
Variable: TypeAlias = Any
Expression: TypeAlias = Any
Constraint: TypeAlias = Any

BATCH = 20_000
"""Long jobs are done so many terms at a time, so that no one step is long enough to overrun a time limit."""


def weighted(weights: Iterable[float], terms: Iterable[Expression]) -> Expression:
    """The sum of the terms, each times its weight."""
    return total(float(weight) * term for weight, term in zip(weights, terms, strict=True) if weight)


def total(terms: Iterable[Expression]) -> Expression:
    import pulp

    return pulp.lpSum(terms)


class Programme:
    """Non-negative variables and constraints, which can be solved for many objectives without being built again."""

    def __init__(self) -> None:
        import pulp

        self._problem = pulp.LpProblem("facility_location")
        self._columns: dict[str, int] = {}
        self._bounds: list[tuple[float, float, bool]] = []
        self._pending: list[Constraint] = []
        self._rows = self._translated([])
        self.column_names: list[str] = []
        self.row_names: list[str] = []
        """Names are for people, in an exported model. They need not be unique."""

    def variable(self, name: str, upper: float = math.inf, lower: float = 0, integer: bool = False) -> Variable:
        kind = "Integer" if integer else "Continuous"
        most = None if math.isinf(upper) else float(upper)
        variable = self._problem.add_variable(f"x{len(self._bounds)}", float(lower), most, kind)
        self.column_names.append(name)
        self._columns[variable.name] = len(self._bounds)
        self._bounds.append((lower, upper, integer))
        return variable

    def require(self, constraint: Constraint, name: str = "limit") -> None:
        self.row_names.append(name)
        self._pending.append(constraint)
        if len(self._pending) == BATCH:
            self._translate()

    def _translate(self) -> None:
        self._rows += self._translated(self._pending)
        self._pending = []

    def column(self, variable: Variable) -> int:
        return self._columns[variable.name]

    def columns(self, variables: Iterable[Variable]) -> Ints:
        return np.array([self._columns[variable.name] for variable in variables], dtype=np.int64)

    def rounded(self, values: Floats) -> Floats:
        """A solver's values, with those that should be whole made exactly so."""
        integer = [integer for _, _, integer in self._bounds[: len(values)]]
        return np.where(integer, values.round(), values)

    def matrix(self, objective: Expression, also: Sequence[Constraint] = ()) -> Matrix:
        """The model with this objective, and with further constraints that hold for this one solve."""
        self._translate()
        cost = np.zeros(len(self._bounds))
        for variable, coefficient in objective.items():
            cost[self.column(variable)] = coefficient
        lower, upper, integer = np.array(self._bounds, dtype=float).T.copy()
        return Matrix(cost, objective.constant, lower, upper, integer > 0, self._rows + self._translated(also))

    def _translated(self, constraints: Sequence[Constraint]) -> Rows:
        import pulp

        entries = [
            (row, self._columns[variable.name], coefficient)
            for row, constraint in enumerate(constraints)
            for variable, coefficient in constraint.items()
            if coefficient
        ]
        row, column, value = np.array(entries, dtype=float).reshape(-1, 3).T
        limit = np.array([-constraint.constant for constraint in constraints], dtype=float)
        sense = np.array([constraint.sense for constraint in constraints], dtype=int)
        lower = np.where(sense == pulp.LpConstraintLE, -np.inf, limit)
        upper = np.where(sense == pulp.LpConstraintGE, np.inf, limit)
        return Rows(row.astype(np.int64), column.astype(np.int64), value, lower, upper)
