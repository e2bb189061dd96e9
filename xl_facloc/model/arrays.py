"""Names for the kinds of array in use."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def totals(index: Ints, values: Floats, size: int) -> Floats:
    """The sum of `values` for each `index` from 0 to `size`."""
    return np.bincount(index, values, size).astype(np.float64)
