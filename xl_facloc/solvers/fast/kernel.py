"""Marks a function for numba to compile, once, into its cache."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar, cast

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., object])

ZERO = cast(int, np.int64(0))
"""To start a count with. Given a plain 0, numba compiles each function that takes the count a second time."""

_SOURCES = hashlib.sha256(b"".join(file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py"))))


def kernel(function: Function) -> Function:
    """numba notices a change only to a function's own file, not to those it calls. So the name under which it is
    cached has a digest of the whole package."""
    function.__qualname__ += "_" + _SOURCES.hexdigest()[:8]
    return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
