"""The knapsacks, against linear programmes and enumeration."""

import itertools

import numba
import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from xl_facloc.solvers.fast.kernels import knapsack

pytestmark = pytest.mark.xdist_group("kernels")  # each is compiled once more, so that Python can call it


@numba.njit
def fill(*arguments):
    return knapsack.fill(*arguments)


@numba.njit
def pack(bench, count, least, most, whole):
    total, edge = knapsack.pack(bench, bench.size, count, least, most, bench.share)
    return knapsack.pack_whole(bench, count, most, total, edge) if whole and edge else total


def bench_of(key, size):
    bench = knapsack.Bench.of(len(key))
    bench.key[: len(key)], bench.size[: len(key)] = key, size
    return bench


@pytest.mark.parametrize("seed", range(30))
def test_the_knapsack(seed):
    draw = np.random.default_rng(seed)
    rate, size, room = -draw.integers(1, 6, 20) * 1.0, draw.integers(1, 9, 20) * 1.0, float(draw.integers(0, 110))
    key, item = rate.copy(), np.arange(20)
    whole, spare = fill(key, item, 20, size, room)
    total = key[:whole] @ size[item[:whole]] + (key[whole] * spare if whole < 20 else 0)
    assert total == approx(linprog(rate * size, [size], [room], bounds=(0, 1)).fun)


@pytest.mark.parametrize("seed", range(30))
def test_a_knapsack_with_a_floor(seed):
    draw = np.random.default_rng(seed)
    key, size = draw.integers(-4, 5, 20) * 1.0, draw.integers(1, 9, 20) * 1.0
    (least, most), bench = np.sort(draw.uniform(0, size.sum(), 2)), bench_of(key, size)
    expected = linprog(key * size, [size, -size], [most, -least], bounds=(0, 1)).fun
    assert pack(bench, 20, least, most, False) == approx(expected)
    assert bench.share[:20] @ (key * size) == approx(expected)
    assert least - 1e-9 <= bench.share[:20] @ size <= most + 1e-9


@pytest.mark.parametrize("unit", [1, 0.37, 10_000], ids=["by a table", "fractions", "too large for a table"])
def test_a_knapsack_of_whole_items(unit):
    subsets = np.array(list(itertools.product([0, 1], repeat=11)))
    for seed in range(100):
        draw = np.random.default_rng(seed)
        key, size = draw.integers(-12, 2, 11) / draw.choice([1, 7]), unit * draw.integers(1, 30, 11) * 1.0
        room, bench = unit * (draw.integers(0, 150) + 0.5), bench_of(key, size)
        expected = (subsets[subsets @ size <= room] @ (key * size)).min()
        assert pack(bench, 11, 0.0, room, True) == approx(expected)
        assert bench.share[:11] @ (key * size) == approx(expected)
        assert set(bench.share[:11]) <= {0, 1}
        assert bench.share[:11] @ size <= room
