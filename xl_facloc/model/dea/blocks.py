"""Valuing many units under many sets of weights, a few sets at a time."""

from collections.abc import Iterator

from xl_facloc.model.arrays import Floats

_TERMS = 250_000
"""A larger product no longer fits the cache. OpenBLAS also shares it among threads, which on a busy computer takes
several times as long."""


def blocks(sets: int, data: Floats) -> Iterator[slice]:
    step = max(_TERMS // max(data.size, 1), 1)
    return (slice(start, start + step) for start in range(0, sets, step))
