"""Marks a function for numba to compile, once, into the folder that `compiling/cache.py` chooses."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
import numpy as np

from xl_facloc.solvers.fast.compiling import cache

Function = TypeVar("Function", bound=Callable[..., object])

ZERO = cast(int, np.int64(0))
"""To start a count with. Given a plain 0, numba compiles each function that takes the count a second time."""

signed = cast(Callable[[Any], int], np.int64)
"""An unsigned index as an ordinary number. In compiled code `int` would leave it unsigned."""

_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"reassoc", "nsz"},  # sums may be reordered, so that they can be vectorised
    "_nrt": False,  # kernels allocate nothing, so references need not be counted
    "no_cfunc_wrapper": True,
}
_INNER: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}


def kernel(function: Function) -> Function:
    with _own_cache() as cached:
        return cast(Function, numba.njit(cache=cached, nogil=True, **_OPTIONS)(function))


def inner(function: Function) -> Function:
    """For a function that only kernels call. It is cached as a part of them."""
    return cast(Function, numba.njit(**_INNER)(function))


def inlined(function: Function) -> Function:
    """For one that would take longer to call than to run."""
    return cast(Function, numba.njit(forceinline=True, **_INNER)(function))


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
