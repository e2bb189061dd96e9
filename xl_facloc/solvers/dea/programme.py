"""The one linear programme that serves all the units.

    minimise  cost·h   such that   head·h + Σ λⱼ·rivalⱼ ≤ rhs,   h, λ ≥ 0      (some rows are equalities)

The rivals are the same for every unit; only the few columns of the head and the right-hand side are its own. Few
rivals are ever peers, so the programme starts with none. One joins when the duals show that it would change an answer,
and stays for the units that follow.
"""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints

UNSOLVED, OPTIMAL, INFEASIBLE = 0, 1, 2
TOLERANCE = 1e-9
"""How far a row or a reduced cost may be wrong, where the data are of the order of 1."""
IMPROVING = -1e-10
"""A reduced cost below this is worth a pivot."""
TIED = 1e-8
"""A reduced cost below this may be that of another optimum."""


@dataclass(frozen=True, eq=False)
class Programme:
    rivals: Floats
    """Rivals by rows."""
    is_equality: Bools
    slack_worth: Floats | None = None
    """By row. If given, a second stage takes the optimum whose slacks are worth most."""
    tolerance: float = TOLERANCE
    trade_offs: int = 0
    """So many columns, at the end of the head, may make slack all but without end. The second stage may hold them."""


@dataclass(frozen=True, eq=False)
class Batch:
    """Some units' own parts."""

    head: Floats
    """Units by columns by rows."""
    cost: Floats
    rhs: Floats
    barred: Ints
    """The rival that is the unit itself, and is left out; or −1."""


@dataclass(frozen=True, eq=False)
class Solutions:
    """A line for each unit."""

    state: Ints
    head: Floats
    rivals: Ints
    amounts: Floats
    """Of those rivals. Each line is filled up with amounts of 0."""
    duals: Floats
    """Of the first stage; or, if it is infeasible, those that prove it."""

    @classmethod
    def none(cls, batch: Batch) -> Self:
        rows = batch.rhs.shape
        return cls(np.full(rows[0], UNSOLVED), np.zeros_like(batch.cost), np.zeros(rows, int), *np.zeros((2, *rows)))

    def fill(self, lines: Ints, found: "Solutions") -> None:
        for each in fields(self):
            getattr(self, each.name)[lines] = getattr(found, each.name)


def some_of(batch: Batch, lines: Ints) -> Batch:
    return replace(batch, **{each.name: getattr(batch, each.name)[lines] for each in fields(batch)})
