"""Marks a function for numba to compile, once, into the folder that `cache.py` chooses."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
import numpy as np

from xl_facloc.solvers.fast import cache

Function = TypeVar("Function", bound=Callable[..., object])

ZERO = cast(int, np.int64(0))
"""To start a count with. Given a plain 0, numba compiles each function that takes the count a second time."""


def kernel(function: Function) -> Function:
    with _own_cache() as cached:
        return cast(Function, numba.njit(cache=cached, nogil=True, error_model="numpy")(function))


@contextmanager
def _own_cache() -> Iterator[bool]:
    """Whether there is a folder. numba reads this setting as a function is marked, so no other code is affected."""
    config: Any = numba.config
    folder, usual = cache.folder(), config.CACHE_DIR
    config.CACHE_DIR = str(folder or usual)
    try:
        yield folder is not None
    finally:
        config.CACHE_DIR = usual
