"""General solvers behind one call: a programme, a gap, the moment to stop, and perhaps a plan to start from.

The gap is the product's: the share of the plan's cost that a better plan could save.
"""

import math
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import highspy
import numpy as np
from scipy import sparse


@dataclass(frozen=True, eq=False)
class Solution:
    finished: bool
    """Whether the gap is proven, or that there is no plan."""
    values: np.ndarray | None = None
    bound: float = -math.inf
    seconds: float | None = None
    """The time that counts, if that is not the whole call's."""


_INFEASIBLE = Solution(True, bound=math.inf)


def in_highs(programme):
    model, matrix = highspy.Highs(), sparse.csc_array(programme.matrix)
    model.setOptionValue("output_flag", False)
    model.passModel(
        matrix.shape[1], matrix.shape[0], matrix.nnz, 1, 1, 0.0,
        programme.cost, np.zeros(len(programme.cost)), programme.upper, programme.low, programme.high,
        matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data,
        programme.integer.astype(np.int32),
    )  # fmt: skip
    return model


def highs(programme, gap, end, start=None, cores=1):
    model = in_highs(programme)
    if cores > 1:
        highspy.Highs.resetGlobalScheduler(True)  # else the first solve in a process settles the number of threads
        model.setOptionValue("threads", cores)
        model.setOptionValue("parallel", "on")
    if start is not None:
        model.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    model.setOptionValue("mip_rel_gap", gap)
    model.setOptionValue("time_limit", _left(end))
    model.run()
    status, info = model.getModelStatus(), model.getInfo()
    if status == highspy.HighsModelStatus.kInfeasible:
        return _INFEASIBLE
    if status not in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kTimeLimit):
        raise RuntimeError(f"HiGHS ended with {status}.")
    values = np.array(model.getSolution().col_value) if math.isfinite(info.objective_function_value) else None
    return Solution(status == highspy.HighsModelStatus.kOptimal, values, info.mip_dual_bound)


def scip(programme, gap, end, start=None, cores=1):
    """On one core. Python cannot hand it a matrix, so the model goes by way of a file, and only the solve is timed."""
    import pyscipopt

    model, allowed = pyscipopt.Model(), _left(end)
    model.hideOutput()
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "model.mps"))
        in_highs(programme).writeModel(path)
        model.readProblem(path)
    variables = sorted(model.getVars(), key=lambda variable: int(variable.name.removeprefix("c")))
    if start is not None:
        plan = model.createSol()
        for column in np.flatnonzero(start):
            plan[variables[column]] = start[column]
        model.addSol(plan)
    model.setParams({"limits/gap": gap / (1 - gap), "limits/time": allowed})  # its gap is a share of the bound
    began = time.perf_counter()
    model.optimize()
    status, seconds = model.getStatus(), time.perf_counter() - began
    if status == "infeasible":
        return replace(_INFEASIBLE, seconds=seconds)
    if status not in ("optimal", "gaplimit", "timelimit"):
        raise RuntimeError(f"SCIP ended with {status}.")
    best = model.getBestSol() if model.getNSols() else None
    values = None if best is None else np.array([best[variable] for variable in variables])
    bound = model.getDualbound()
    return Solution(status != "timelimit", values, -math.inf if model.isInfinity(-bound) else bound, seconds)


def cp_sat(programme, gap, end, start=None, cores=1):
    from ortools.linear_solver.python import model_builder_helper as ortools

    model, solver = ortools.ModelBuilderHelper(), ortools.ModelSolverHelper("sat")
    columns = np.zeros(len(programme.cost)), programme.upper, programme.cost
    model.fill_model_from_sparse_data(*columns, programme.low, programme.high, sparse.csr_matrix(programme.matrix))
    for column in np.flatnonzero(programme.integer).tolist():
        model.set_var_integrality(column, True)
    for column, value in enumerate([] if start is None else start.tolist()):
        model.add_hint(column, value)
    # Only max_lp puts rows that are mere clauses, such as the strong form's, into the linear relaxation.
    solver.set_solver_specific_parameters(f'num_workers:{cores} relative_gap_limit:{gap} subsolvers:"max_lp"')
    solver.set_time_limit_in_seconds(_left(end))
    solver.solve(model)
    status = solver.status().name
    if status == "INFEASIBLE":
        return _INFEASIBLE
    if status in ("NOT_SOLVED", "UNKNOWN_STATUS"):
        return Solution(False)
    if status not in ("OPTIMAL", "FEASIBLE"):
        raise RuntimeError(f"CP-SAT ended with {status}: {solver.status_string()}")
    return Solution(status == "OPTIMAL", solver.variable_values(), solver.best_objective_bound())


def _left(end):
    """Never quite zero, which some solvers take for no limit."""
    return max(end - time.perf_counter(), 0.01)


@dataclass(frozen=True)
class Solver:
    name: str
    minimise: Callable[..., Solution]
    module: str
    """To be imported before the clock starts."""
    whole: bool = False
    """It has only integers."""
    untimed: float = 0
    """The seconds to allow, before its process is killed, for handing models over off the clock."""


HIGHS = Solver("HiGHS", highs, "highspy")
SCIP = Solver("SCIP", scip, "pyscipopt", untimed=60)
CP_SAT = Solver("CP-SAT", cp_sat, "ortools.linear_solver.python.model_builder_helper", whole=True)
