"""Every store, and every store made from one, stands for the array that plain arithmetic gives."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial.distance import cdist

from xl_facloc.model.freight import stores
from xl_facloc.model.freight.stores import Listed, Matrix, Measured, tabulated

ROWS, COLUMNS, PRODUCTS = 11, 6, 2


@pytest.fixture(autouse=True, params=[0, 1000], ids=["large", "small"])
def tiny_blocks(request, monkeypatch):
    monkeypatch.setattr(stores, "BLOCK_CELLS", 25)
    monkeypatch.setattr(stores, "MATRIX_CELLS", request.param)


def gappy(draw):
    shape = ROWS, COLUMNS, draw.choice([1, PRODUCTS])
    return np.where(draw.random(shape) < draw.choice([0, 0.3, 0.3, 0.9]), draw.integers(-5, 20, shape), np.inf)


def matrix(draw):
    return Matrix(array := gappy(draw)), array


def listed(draw):
    """In no order, and with a dearer figure beside each."""
    array = gappy(draw)
    cells = draw.permutation(np.argwhere(np.isfinite(array)))
    values = array[tuple(cells.T)]
    return Listed.of(array.shape, *np.tile(cells.T, 2), np.append(values + 1, values)), array


def from_rows(draw):
    array = gappy(draw)
    return tabulated(array.shape, lambda rows: array[rows]), array


def on_a_plane(draw):
    here, there = draw.uniform(0, 20, (ROWS, 2)), draw.uniform(0, 20, (COLUMNS, 2))
    array = 1.2 * cdist(here, there)
    here[3, 0], there[2, 1], array[3], array[:, 2] = np.nan, np.nan, np.inf, np.inf
    return Measured(here, there, None, 1.2), array[:, :, None]


def on_the_globe(draw):
    """The arc over each chord."""
    here, there = (draw.uniform((-180, -90), (180, 90), (count, 2)) for count in (ROWS, COLUMNS))
    ends = (
        np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
        for east, north in (np.radians(here).T, np.radians(there).T)
    )
    return Measured(here, there, "km"), 2 * 6371 * np.arcsin(cdist(*ends) / 2)[:, :, None]


def varied(store, array, draw):
    """The store, and then what each change makes of the last."""
    yield store, array
    factor, per = draw.choice([0, 0.5, 3]), draw.uniform(1, 9, (ROWS, array.shape[2]))
    array = np.where(np.isinf(array), np.inf, np.nan_to_num(array, posinf=0) * factor / per[:, None])
    yield (store := store.scaled(factor, per)), array
    rows = draw.integers(0, ROWS, ROWS + 3)
    yield (store := store.taken(rows)), (array := array[rows])
    chosen, measure = draw.random((len(rows), PRODUCTS)) < 0.5, draw.integers(0, 9, (len(rows), COLUMNS, 1))
    array = np.where(chosen[:, None] & (measure > 4), np.inf, array)
    yield (store := store.confined(chosen, Matrix(measure.astype(float)), 4)), array
    yield store.held(), array
    yield pickle.loads(pickle.dumps(store)), array


@pytest.mark.parametrize("make", [matrix, listed, from_rows, on_a_plane, on_the_globe])
@pytest.mark.parametrize("seed", range(8))
def test_a_store_is_its_array(make, seed):
    draw = np.random.default_rng(seed)
    for store, array in varied(*make(draw), draw):
        assert store.shape == array.shape
        assert_allclose(store.array(), array)
        row, column = draw.integers(0, len(array), 20), draw.integers(0, COLUMNS, 20)
        assert_allclose(store.at(row, column), array[row, column])
        for columns in np.arange(COLUMNS), np.unique(column[:3]), column[:0]:
            for rows in [*store.runs(columns), row]:
                assert_allclose(store.block(rows, columns), array[rows][:, columns])
                assert_array_equal(store.present(rows, columns), np.isfinite(array[rows][:, columns]))
            pairs = [pair for batch in store.pairs(columns) for pair in zip(*batch, strict=True)]
            assert pairs == [(i, j) for i in range(len(array)) for j in columns if np.isfinite(array[i, j]).any()]
            assert len(pairs) <= store.most_pairs
