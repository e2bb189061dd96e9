"""Hands a matrix to a solver that PuLP finds, such as Gurobi or CBC.

PuLP gives no bound that can be relied on, and in version 3 calls some solves optimal that ran out of time. So a solve
counts as proven only if it also ended well within its time, on a well-scaled model, by a solver whose proofs hold
there. Any other verdict, and every verdict of infeasible, is only a start for HiGHS, which gives the bound.
"""

import inspect
import math
from dataclasses import replace

import numpy as np
import pulp

from xl_facloc.errors import InputError
from xl_facloc.model.outcome import OPTIMAL_GAP
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.mip import highs
from xl_facloc.solvers.mip.matrix import NOTHING, Matrix, Solution
from xl_facloc.solvers.mip.programme import Variable, weighted
from xl_facloc.solvers.mip.scaling import Scaling
from xl_facloc.solvers.mip.wide_rows import largest_entries

_OPTIMAL, _INFEASIBLE, _WITHIN_GAP = 1, -1, -7
_BELIEVED = ("COPT", "CPLEX", "GUROBI", "HIGHS", "MOSEK", "SCIP", "XPRESS")
"""Not CBC, whose preprocessing can lose the optimum."""
_MOST_SPREAD = 1e5
"""In a well-scaled row, the largest entry is at most this many times the smallest."""
_IN_TIME = 0.8
_POLISH_SECONDS = 0.5


def minimise(matrix: Matrix, clock: Clock, gap: float, name: str) -> Solution:
    scaling = Scaling(matrix)
    claimed = scaling.restored(_claim(scaling.scaled, clock, gap if gap > OPTIMAL_GAP else 0, name))
    exact = highs.polished(matrix, claimed, clock.left + _POLISH_SECONDS)
    found = exact or (NOTHING if claimed.values is None or scaling.breaks_a_row(claimed.values) else claimed)
    is_sound = exact is not None and scaling.is_exact and scaling.refitted(claimed) is None
    if is_sound and name.upper().startswith(_BELIEVED) and _is_well_scaled(scaling.scaled) and found.is_within(gap):
        return found
    found = replace(found, bound=-math.inf)
    if claimed.bound == -math.inf and (claimed.values is not None or clock.expired):
        return found
    start = None if found.values is None else dict(enumerate(found.values.tolist()))
    return found.merged(highs.minimise(matrix, clock, gap, start))


def _is_well_scaled(scaled: Matrix) -> bool:
    sizes = np.abs(scaled.rows.value)
    return bool(((sizes == 0) | (_MOST_SPREAD * sizes >= largest_entries(scaled.rows)[scaled.rows.row])).all())


def _claim(matrix: Matrix, clock: Clock, gap: float, name: str) -> Solution:
    """What the solver says."""
    problem = pulp.LpProblem("facility_location")
    try:
        variables = _stated(problem, matrix, clock)
    except OutOfTimeError:
        return NOTHING
    if variables is None:
        return Solution(None, math.inf, math.inf)
    kind, started, seconds = type(pulp.getSolver(name, msg=False)), clock.now, math.ceil(min(clock.left, 1e6))
    options = {"msg": False, "timeLimit": seconds, "gapRel": gap / 2}
    try:
        result = problem.solve(kind(**{k: v for k, v in options.items() if k in inspect.signature(kind).parameters}))
    except pulp.PulpSolverError as error:
        if clock.expired:
            return NOTHING
        raise InputError(f"The solver {name} failed: {error} Clear the setting Solver to use our own.") from error
    status, in_time = int(getattr(result, "status", result)), clock.now - started < _IN_TIME * seconds
    quality = getattr(problem, "sol_status", None)  # in PuLP 3 only: 1 for optimal, 2 for feasible
    if not getattr(result, "has_solution", quality in (1, 2)):
        return Solution(None, math.inf, math.inf) if status == _INFEASIBLE and in_time else NOTHING
    values = np.array(
        [low if v.varValue is None else v.varValue for v, low in zip(variables, matrix.lower, strict=True)]
    )
    objective = matrix.objective(values)
    proven = in_time and status in (_OPTIMAL, _WITHIN_GAP) and quality != 2 and not clock.stop.is_set()
    return Solution(values, objective, objective - 0.99 * gap * abs(objective) if proven else -math.inf)


def _stated(problem: "pulp.LpProblem", matrix: Matrix, clock: Clock) -> list[Variable] | None:
    """Gives the variables; or None if a row with no entries cannot hold."""
    variables = [
        problem.add_variable(f"x{k}", low, None if math.isinf(high) else high, "Integer" if whole else "Continuous")
        for k, (low, high, whole) in enumerate(
            zip(matrix.lower.tolist(), matrix.upper.tolist(), matrix.integer, strict=True)
        )
    ]
    problem += weighted(matrix.cost, variables)
    rows = matrix.rows
    order = np.argsort(rows.row, kind="stable")
    entries = np.split(order, np.searchsorted(rows.row[order], np.arange(1, len(rows))))
    for own, low, high in zip(entries, rows.lower.tolist(), rows.upper.tolist(), strict=True):
        clock.check()
        if not len(own):
            if not low <= 0 <= high:
                return None
            continue
        side = weighted(rows.value[own], [variables[k] for k in rows.column[own]])
        problem += side == low if low == high else side <= high if math.isinf(low) else side >= low
    return variables
