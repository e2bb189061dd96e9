"""HiGHS on a bare matrix: limits on effort and on cost."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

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
