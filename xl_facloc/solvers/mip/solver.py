"""Solves a network by its mixed-integer model, and lets no unchecked plan out."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from xl_facloc.errors import VerificationError
from xl_facloc.model.arrays import Bools
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.model.outcome import Found
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.mip import highs, other_solver
from xl_facloc.solvers.mip.formulation import Formulation
from xl_facloc.solvers.mip.programme import Constraint, Expression, total
from xl_facloc.solvers.tie_breaks import without_idle


class Mip:
    """A network's model, built when first needed and then solved as often as asked."""

    def __init__(self, network: Network, clock: Clock, gap: float, lean: bool = False, solver: str = "") -> None:
        self.network, self.gap, self._clock, self._lean, self._solver = network, gap, clock, lean, solver

    @cached_property
    def model(self) -> Formulation:
        return Formulation(self.network, self._clock)

    def cheapest(
        self, clock: Clock, start: Evaluation | None = None, count: int | None = None, sites: Bools | None = None
    ) -> Found:
        """The plan of least total cost, if need be with exactly `count` sites, or exactly these `sites`, open."""
        try:
            clock.check()
            model = self.model
        except OutOfTimeError:
            return Found(start)
        also = [] if count is None else [total(model.site_open) == count]
        if sites is not None:
            also += [opening == int(chosen) for opening, chosen in zip(model.site_open, sites, strict=True)]
        best, bound = self.minimise(model.total_cost, lambda plan: plan.costs.total, clock, also, start)
        if best is not None:
            best = without_idle(best, keep_sites=bool(also))
        return Found(best, bound).merged(Found(start))

    def minimise(
        self,
        objective: Expression,
        measure: Callable[[Evaluation], float] | None,
        clock: Clock,
        also: Sequence[Constraint] = (),
        start: Evaluation | None = None,
    ) -> tuple[Evaluation | None, float]:
        """The best plan for any objective, and its bound. `measure` gives the objective's true value for a plan.

        A plan that only the solver's tolerances made valid, or made look cheap, is solved again with tighter ones.
        """
        matrix = self.model.programme.matrix(objective, also)
        hint = None if start is None else self.model.start(start.plan)
        valid, bound, complaint = None, -np.inf, None
        for strict in (False, True):
            if self._solver and not strict:
                solution = other_solver.minimise(matrix, clock, self.gap, self._solver)
            else:
                solution = highs.minimise(matrix, clock, self.gap, hint, strict, self._lean)
            if solution.values is None:
                # Tighter tolerances cannot take away a plan that has passed the independent check.
                return valid, bound if valid and solution.bound == np.inf else max(bound, solution.bound)
            bound = max(bound, solution.bound)
            plan = Evaluation(self.network, self.model.plan(solution.values))
            if plan.violations:
                complaint = plan.violations[0]
                continue
            if measure is None:
                return plan, bound
            valid = plan if valid is None else min(plan, valid, key=measure)
            if self._solver or measure(valid) - bound <= self.gap * abs(measure(valid)) + 1e-10 * valid.costs.gross:
                break
        if valid is None and start is None and not clock.expired:
            raise VerificationError(f"The solver's plan breaks a rule. {complaint}")
        return valid, bound
