"""Many units' figures under many sets of weights."""

import numpy as np

from xl_facloc.model.arrays import Floats

_ONE_THREAD = 250_000
"""OpenBLAS shares a larger product among threads, which on a busy computer takes several times as long."""


def valued(weights: Floats, data: Floats) -> Floats:
    """`weights @ data.T`: a row for each set of weights, and a column for each row of the data."""
    values, step = np.empty((len(weights), len(data))), max(_ONE_THREAD // max(weights.size, 1), 1)
    for start in range(0, len(data), step):
        np.matmul(weights, data[start : start + step].T, out=values[:, start : start + step])
    return values
