"""The thesis's procedure: solve the linear relaxation, then add Gomory's mixed-integer cuts until its optimum is whole.

A row of the simplex tableau reads x + Σ aⱼ·tⱼ = b, where x should be whole and each tⱼ ≥ 0 is how far a variable or a
constraint is from the bound that it sits at. With f and fⱼ the fractional parts of b and aⱼ, the cut is Σ gⱼ·tⱼ ≥ f:

    gⱼ = aⱼ if aⱼ ≥ 0, else −aⱼ·f/(1 − f)            for a continuous tⱼ
    gⱼ = the lesser of fⱼ and (1 − fⱼ)·f/(1 − f)      for a whole one
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from xl_facloc.model.arrays import Floats, totals
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.model.outcome import Found, Iteration, Outcome
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.mip import highs
from xl_facloc.solvers.mip.formulation import Formulation
from xl_facloc.solvers.mip.matrix import Matrix, Rows, Solution
from xl_facloc.solvers.mip.solver import Mip
from xl_facloc.solvers.tie_breaks import earliest_twins, without_idle
from xl_facloc.wording import counted, figure

MOST_ROUNDS, MOST_CUTS = 50, 20
_WHOLE = 1e-7


@dataclass(frozen=True, eq=False)
class Cut:
    on_slacks: Floats
    fraction: float
    """With `on_slacks`, the cut as the thesis writes it, less any terms in the variables."""
    on_variables: Floats
    least: float
    """With `on_variables`, the same cut once the slacks are written out."""


def solve(network: Network, clock: Clock, gap: float) -> Outcome:
    model = Formulation(network, clock, tight=False)
    matrix = model.programme.matrix(model.total_cost)
    rounds = list(cutting(matrix, clock.share(0.5).at("Cutting")))
    first, last = rounds[0][0], rounds[-1][0]
    if first.values is None:
        return Outcome(Found(None, first.bound).status)

    found, cuts = Found(), sum(len(added) for _, added in rounds)
    if last.values is not None and not len(_fractional(matrix, last.values)):
        flows = highs.minimise(matrix.with_integers_at(last.values), clock, gap, strict=True)
        plan = None if flows.values is None else Evaluation(network, model.plan(flows.values))
        found = Found(without_idle(plan), last.bound) if plan and not plan.violations else found
    story = f"The linear relaxation costs {figure(first.bound)}. "
    story += f"{counted(cuts, 'Gomory cut')} in {counted(len(rounds) - 1, 'round')} " if cuts else ""
    if found.settled(max(gap, 1e-7)):
        story += "made it whole." if cuts else "It is whole as it stands."
    else:
        story += "left it fractional, and branching went on from there." if cuts else "Branching went on from there."
        found = Mip(network, clock, gap).cheapest(clock.at("Branching"))
        found = found.merged(Found(None, last.bound if last.values is not None else first.bound))
    found = replace(found, best=found.best and earliest_twins(found.best))
    trace = tuple(Iteration(each.bound, found.cost, len(added)) for each, added in rounds if each.values is not None)
    return Outcome(found.status, found, iterations=trace, relaxation=model.facilities(first.values), notes=(story,))


def cutting(matrix: Matrix, clock: Clock) -> Iterator[tuple[Solution, list[Cut]]]:
    """The relaxation's solution, at first and after each round, with the cuts that led to it."""
    relaxation, bounds, cuts = highs.Relaxation(matrix), list[float](), list[Cut]()
    while True:
        solution = relaxation.solve(clock)
        yield solution, cuts
        bounds.append(solution.bound)
        if solution.values is None or not math.isfinite(solution.bound) or len(bounds) > MOST_ROUNDS:
            return
        if len(bounds) > 5 and bounds[-1] - bounds[-6] <= 1e-5 * abs(bounds[-1]):
            return
        columns = _fractional(matrix, solution.values)[:MOST_CUTS]
        made = (_cut(matrix, solution.values, column, relaxation.tableau_row(column)) for column in columns)
        if not (cuts := [cut for cut in made if cut is not None]):
            return
        sizes = np.array([np.abs(cut.on_variables).max() for cut in cuts])
        dense = np.array([cut.on_variables for cut in cuts]) / sizes[:, None]
        least = np.array([cut.least for cut in cuts]) / sizes
        row, column = np.nonzero(dense)
        rows = Rows(row, column, dense[row, column], least, np.full(len(cuts), np.inf))
        relaxation.add(rows)
        matrix = replace(matrix, rows=matrix.rows + rows)


def _fractional(matrix: Matrix, values: Floats) -> list[int]:
    """The columns that should be whole and are not, the furthest from it first."""
    distance = np.abs(values - values.round()) * matrix.integer
    return [column for column in np.argsort(-distance, kind="stable").tolist() if distance[column] > _WHOLE]


def _cut(matrix: Matrix, values: Floats, column: int, multiples: Floats) -> Cut | None:
    """None where rounding errors could make the cut untrue."""
    rows, count = matrix.rows, len(values)

    def combined(weights: Floats) -> Floats:
        return totals(rows.column, rows.value * weights[rows.row], count)

    # Variables and rows side by side: the multiples of the rows, less those of their activities, add up to zero.
    entry = np.append(combined(multiples), -multiples)
    entry /= entry[column]
    entry[column] = 0
    at = np.append(values, totals(rows.row, rows.value * values[rows.column], len(rows)))
    lower, upper = np.append(matrix.lower, rows.lower), np.append(matrix.upper, rows.upper)
    from_lower = at - lower <= upper - at
    bound, sign = np.where(from_lower, lower, upper), np.where(from_lower, 1.0, -1.0)
    entry[np.abs(entry) * np.maximum(np.abs(at), 1) < 1e-11] = 0
    fraction = float(-entry @ bound % 1)
    if not 0.005 < fraction < 0.995:
        return None

    a, odds = entry * sign, fraction / (1 - fraction)
    whole = np.append(matrix.integer, np.zeros(len(rows), dtype=bool))
    g = np.where(whole, np.minimum(a % 1, (1 - a % 1) * odds), np.maximum(a, -a * odds)) * (lower < upper)
    on_variables, least = (g * sign)[:count] + combined((g * sign)[count:]), fraction + float(g * sign @ bound)
    tiny = np.abs(on_variables) < 1e-7 * np.abs(on_variables).max()
    least -= float(np.where(on_variables > 0, matrix.upper, matrix.lower)[tiny] @ on_variables[tiny])
    on_variables[tiny] = 0
    least -= 1e-10 * (abs(least) + float(np.abs(on_variables).max()))
    if not least - on_variables @ values > 1e-6 * np.abs(on_variables).max() > 0:
        return None
    return Cut(g[count:], fraction, on_variables, least)
