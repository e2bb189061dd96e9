"""When one plan takes another's place, and what then becomes of the bounds."""

import numpy as np
import pytest

from tests.support import read
from tests.support.countdown import stopping
from xl_facloc.errors import VerificationError
from xl_facloc.solvers.cheapest_routes import Routes
from xl_facloc.solvers.goals.by_mip import GoalProgramme
from xl_facloc.solvers.goals.levels import improves, levels_of
from xl_facloc.solvers.mip.solver import Mip


def one_site_of(*sites):
    """A problem of one customer, and the plan with each site alone. A site is its fixed, transport and unit cost."""
    problem = read({
        "Settings": [["Setting", "Value"], ["Number of sites", 1]],
        "Customers": [["Customer", "Demand"], ["a", 1]],
        "Sites": [["Site", "Fixed cost", "Unit cost"], *([f"S{j}", site[0], site[2]] for j, site in enumerate(sites))],
        "Costs": [["Site", "Customer", "Cost"], *([f"S{j}", "a", site[1]] for j, site in enumerate(sites))],
        "Goals": [["Goal", "Direction", "Target", "Priority"], ["Fixed cost", "at most", 0, 1],
                  ["Transport cost", "at most", 0, 2]],
    })  # fmt: skip
    return problem, [Routes(problem.network).cheapest(alone) for alone in np.eye(len(sites), dtype=bool)]


@pytest.mark.parametrize(("gain", "counts"), [(1e-12, False), (1e-3, True)])
def test_a_gain_that_is_only_rounding_does_not_undo_a_later_priority(gain, counts):
    problem, (old, new) = one_site_of((10, 1, 0), (10 - gain, 50, 0))
    assert improves(levels_of(problem.network, problem.goals), [], new, old) == counts


def test_a_better_first_priority_voids_the_bound_on_the_old_plan_s_cost():
    """No plan that does as well as the start at both priorities is cheaper. The best plan does worse at the second."""
    problem, (start, _) = one_site_of((10, 1, 100), (5, 2, 0))
    programme = GoalProgramme(Mip(problem.network, stopping(1e9), 0), problem.goals)
    outcome = programme.solve(stopping(1e9), start=start, known=[0, 1, 111])
    assert (outcome.status, outcome.found.cost, outcome.found.bound) == ("optimal", 7, pytest.approx(7))


def test_a_bound_above_a_plan_s_shortfall_is_a_fault_and_not_a_proof():
    problem, (plan,) = one_site_of((10, 1, 0))
    with pytest.raises(VerificationError, match="above a plan"):
        levels_of(problem.network, problem.goals)[0].proof(plan, 10.01)
