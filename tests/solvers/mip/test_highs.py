"""HiGHS on a bare matrix: limits on effort and on cost, big-M figures, and failures."""

import itertools
import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import highspy
import numpy as np
import pytest
from pytest import approx

from xl_facloc.errors import VerificationError
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.mip import highs
from xl_facloc.solvers.mip.matrix import Matrix, Rows

ITEMS = 14


def dense(table, lower, upper):
    row, column = np.nonzero(table)
    return Rows(row, column, table[row, column].astype(float), np.array(lower, float), np.array(upper, float))


def covering(seed, unit=1.0):
    """A choice of items that covers half of five totals, and its least cost by trying every choice."""
    draw = np.random.default_rng(seed)
    table = draw.integers(1, 1000, (5, ITEMS))
    cost, need = unit * (table.mean(axis=0) + draw.uniform(0, 50, ITEMS)), table.sum(axis=1) // 2
    choices = np.array(list(itertools.product((0, 1), repeat=ITEMS)))
    least = (choices @ cost)[(choices @ table.T >= need).all(axis=1)].min() + 700 * unit
    rows = dense(table, need, [math.inf] * 5)
    return Matrix(cost, 700 * unit, np.zeros(ITEMS), np.ones(ITEMS), np.ones(ITEMS, bool), rows), least


def minimised(matrix, *arguments, **options):
    return highs.minimise(matrix, Clock.start(60), 0, *arguments, **options)


def test_a_limit_on_nodes_leaves_a_true_bound_and_the_same_plan_each_time():
    matrix, least = covering(0)
    stops = [minimised(matrix, lean=True, nodes=nodes) for nodes in (0, 1, 5, 5, 20, 10**6)]
    assert all(each.bound <= least + 1e-6 <= each.objective + 2e-6 for each in stops)
    assert stops[2].bound == stops[3].bound < least - 1
    assert stops[2].values.tolist() == stops[3].values.tolist()
    assert stops[-1].bound == approx(least)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
@pytest.mark.parametrize("start", [None, dict.fromkeys(range(ITEMS), 1.0)])
def test_only_plans_below_the_cutoff_are_given(unit, start):
    matrix, least = covering(1, unit)
    assert minimised(matrix, start, lean=True, cutoff=1.001 * least).objective == approx(least)
    nothing = minimised(matrix, start, lean=True, cutoff=0.999 * least)
    assert (nothing.values, nothing.bound) == (None, 0.999 * least)


def test_a_linear_programme_has_a_cutoff_too():
    linear = replace(covering(1)[0], integer=np.zeros(ITEMS, bool))
    nothing = minimised(linear, cutoff=700)
    assert (nothing.values, nothing.bound) == (None, 700)


def transport(m, stranded):
    """Two sources with room for one customer and a half each, and three customers. The third costs `m` from the first
    source, and if it is `stranded` a little more from the second."""
    cost = np.array([1, 3, m, 2, 7, m + 8 if stranded else 4]) / 1000
    rows = dense(np.tile(np.eye(3), 2), [1] * 3, [1] * 3)
    rows += dense(np.kron(np.eye(2), np.ones(3)), [-math.inf] * 2, [1.5, 1.75])
    return Matrix(cost, 0.0, np.zeros(6), np.full(6, math.inf), np.zeros(6, bool), rows)


@pytest.mark.parametrize("m", [1e3, 1e6, 1e9, 1e15, 1e25])
def test_a_big_m_cost_changes_no_optimum_and_no_dual(m):
    """The first source is full, and its room is worth what the first customer would save there."""
    matrix = transport(m, stranded=False)
    for found in minimised(matrix, strict=True), highs.Relaxation(matrix).solve(Clock.start(60)):
        assert found.values == approx([0.5, 1, 0, 0.5, 0, 1])
        assert (found.objective, found.bound) == approx((0.0085, 0.0085), rel=1e-12)
        assert 1000 * found.duals == approx([2, 4, 4, -1, 0])


@pytest.mark.parametrize("m", [1e3, 1e6, 1e9, 1e12])
def test_a_big_m_cost_that_must_be_paid(m):
    found = minimised(transport(m, stranded=True), strict=True)
    assert found.values == approx([0, 0.5, 1, 1, 0.5, 0])
    assert (found.objective, found.bound) == approx(((m + 7) / 1000,) * 2, rel=1e-11)


@pytest.mark.parametrize("m", [1e9, 1e15])
def test_beside_a_big_m_cost_the_rest_is_still_the_cheapest(m):
    matrix, least = covering(2)
    forced = Rows(np.array([0, 0]), np.array([ITEMS, ITEMS + 1]), np.ones(2), np.ones(1), np.ones(1))
    size = ITEMS + 2
    wider = Matrix(
        np.append(matrix.cost, [m, 2 * m]), 0, np.zeros(size), np.ones(size), np.ones(size, bool), matrix.rows + forced
    )
    values = highs.minimise(wider, Clock.start(60), 1e-4, dict.fromkeys(range(ITEMS), 1.0), lean=True).values
    assert (matrix.objective(values[:ITEMS]), *values[ITEMS:]) == approx((least, 1, 0))


@pytest.mark.parametrize("room", [1e6, 1e12, 1e18])
def test_a_big_m_capacity_must_still_be_opened(room):
    """The columns are two sites, and one customer's share from each."""
    rows = dense(np.array([[0, 0, 1, 1]]), [1], [1])
    rows += dense(np.array([[-room, 0, 3, 0], [0, -room, 0, 3]]), [-math.inf] * 2, [0, 0])
    found = minimised(Matrix(np.array([50.0, 20, 1, 9]), 0, np.zeros(4), np.ones(4), np.arange(4) < 2, rows))
    assert (found.objective, found.bound, *found.values) == approx((29, 29, 0, 1, 0, 1))


def test_threads_solve_side_by_side_whatever_pool_they_have():
    def solve(seed):
        matrix, least = covering(seed)
        if seed % 2:
            other = highspy.Highs()
            other.silent()
            other.setOptionValue("threads", 2)
            other.run()
        found = minimised(matrix, lean=True).objective
        return found / least

    with ThreadPoolExecutor(2) as threads:
        assert list(threads.map(solve, range(4))) == approx([1] * 4)


def test_a_solve_that_ends_with_no_verdict_is_tried_another_way(monkeypatch):
    honest, (matrix, least) = highspy.Highs.getModelStatus, covering(3)

    def failing(self):
        return honest(self) if self.getOptionValue("presolve")[1] == "off" else highspy.HighsModelStatus.kSolveError

    monkeypatch.setattr(highspy.Highs, "getModelStatus", failing)
    assert minimised(matrix, lean=True).bound == approx(least)
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: highspy.HighsModelStatus.kUnknown)
    with pytest.raises(VerificationError, match="status 'Unknown'"):
        minimised(matrix, lean=True)
