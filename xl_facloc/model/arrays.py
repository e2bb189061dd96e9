"""Names for the kinds of array in use."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def totals(index: Ints, values: Floats, size: int) -> Floats:
    """The sum of `values` for each `index` from 0 to `size`."""
    return np.bincount(index, values, size).astype(np.float64)


def matches(wanted: Ints, keys: Ints) -> tuple[Ints, Ints]:
    """The positions of every equal pair, in the first array and in the second. The first rise."""
    order = np.argsort(keys, kind="stable")
    first, last = np.searchsorted(keys[order], wanted, "left"), np.searchsorted(keys[order], wanted, "right")
    which = np.repeat(np.arange(len(wanted)), last - first)
    return which, order[np.arange(len(which)) + (last - (last - first).cumsum())[which]]
