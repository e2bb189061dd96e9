"""The choice of places, against enumeration."""

import itertools
import math

import numba
import numpy as np
import pytest
from pytest import approx

from xl_facloc.solvers.fast.arrays import CLOSED, FREE, OPEN
from xl_facloc.solvers.fast.kernels import selection

pytestmark = pytest.mark.xdist_group("kernels")  # each is compiled once more, so that Python can call it


@numba.njit
def choose(*arguments):
    return selection.choose(*arguments)


@pytest.mark.parametrize("seed", range(60))
def test_the_choice_of_places(seed):
    draw = np.random.default_rng(seed)
    value, room = draw.integers(-4, 9, 8) * 1.0, draw.integers(0, 9, 8) * 1.0
    state = draw.choice([FREE] * 6 + [OPEN, CLOSED], 8).astype(np.int8)
    fewest, most, need = int(draw.integers(0, 4)), int(draw.integers(3, 9)), float(draw.integers(0, 22))
    options = [
        each
        for each in map(np.array, itertools.product([False, True], repeat=8))
        if (each == state)[state != FREE].all() and fewest <= each.sum() <= most and room @ each >= need
    ]
    chosen, flipped = np.zeros(8, dtype=bool), np.zeros(8)
    least = choose(value, room, state, fewest, most, need, selection.Desk.of(8), chosen, flipped)
    assert least == approx(min((value @ each for each in options), default=math.inf))
    for place in np.flatnonzero(state == FREE) if options else ():
        others = [value @ each for each in options if each[place] != chosen[place]]
        assert flipped[place] <= min(others, default=math.inf) + 1e-9
