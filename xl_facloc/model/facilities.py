"""The places that may be opened, and what can be built at them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints


@dataclass(frozen=True, eq=False)
class Candidates:
    """Places that may be opened: the sites, or the plants."""

    names: tuple[str, ...]
    fixed_cost: Floats
    capacity: Floats
    unit_cost: Floats
    minimum: Floats
    max_facilities: Ints
    forced_open: Bools
    forced_closed: Bools
    current: Bools
    points: Floats | None = None
    attributes: Mapping[str, Floats] = field(default_factory=dict)
    near: tuple[str | None, ...] | None = None
    """The town or the customer that each is nearest to, in a plan whose sites were placed freely."""
    cost_to_open: Floats | None = None
    cost_to_close: Floats | None = None
    """These two are paid once, and only over several periods. None is nothing."""

    @classmethod
    def free(cls, names: tuple[str, ...]) -> Self:
        """Candidates that cost nothing and have no limits."""
        n = len(names)
        zero, no = np.zeros(n), np.zeros(n, dtype=bool)
        return cls(names, zero, np.full(n, np.inf), zero, zero, np.ones(n, dtype=np.int64), no, no, no)

    def __len__(self) -> int:
        return len(self.names)

    def named(self, chosen: Bools) -> list[str]:
        return [self.names[k] for k in np.flatnonzero(chosen)]


@dataclass(frozen=True, eq=False)
class FacilityTypes:
    """What can be built where. Each array is sites by types."""

    names: tuple[str, ...]
    allowed: Bools
    fixed_cost: Floats
    capacity: Floats
    unit_cost: Floats
    unit_revenue: Floats


@dataclass(frozen=True, eq=False)
class Storage:
    """Size bands, in rising order from zero. A band includes its own start, and not the next one's."""

    start: Floats
    fixed_cost: Floats
    unit_cost: Floats

    def __len__(self) -> int:
        return len(self.start)

    def band(self, throughput: Floats) -> Ints:
        # A sum of flows that should equal a band's start may fall short of it by a rounding error.
        return np.searchsorted(self.start, throughput * (1 + 1e-9), side="right").astype(np.int64) - 1


def joined(first: Candidates, second: Candidates) -> Candidates:
    """Neither has its points yet. A cost that only one has is 0 for the other."""
    both: dict[str, Any] = {}
    for name in (each.name for each in fields(first) if each.name != "points"):
        pair = [(getattr(side, name), len(side)) for side in (first, second)]
        if any(isinstance(values, np.ndarray) for values, _ in pair):
            both[name] = np.concatenate([np.zeros(size) if values is None else values for values, size in pair])
    return replace(first, names=first.names + second.names, **both)
