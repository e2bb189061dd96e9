"""Solves the programme for batch after batch of units, by whichever way suits its size."""

from collections.abc import Iterator

import numpy as np

from xl_facloc.model.arrays import Ints
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.dea.in_step import InStep
from xl_facloc.solvers.dea.in_turn import InTurn
from xl_facloc.solvers.dea.programme import UNSOLVED, Batch, Programme, Solutions, some_of

FEWEST_IN_STEP = 30
"""With fewer units in a batch, HiGHS is as quick."""
_MOST_ROWS_IN_STEP = 40
"""Beyond this, as with a measure of many ranks, dense inverses lose to HiGHS's sparse factors."""
_MOST_UNITS, _MOST_CELLS = 1000, 1_000_000
"""Of a batch, so that the clock stays in sight; and of its inverses or heads, which may each be square."""


class Solver:
    def __init__(self, programme: Programme) -> None:
        self.programme, self._in_step = programme, InStep(programme)
        self._in_turn: InTurn | None = None

    def batches(self, rows: Ints, clock: Clock) -> Iterator[Ints]:
        """As many as there is time for."""
        most = max(min(_MOST_UNITS, _MOST_CELLS // len(self.programme.is_equality) ** 2), 1)
        for batch in np.array_split(rows, -(-len(rows) // most)) if len(rows) else ():
            if clock.expired:
                return
            yield batch

    def solve(self, batch: Batch, clock: Clock) -> Solutions:
        count, width, height = batch.head.shape
        is_in_step = count >= FEWEST_IN_STEP and height <= _MOST_ROWS_IN_STEP
        found = self._in_step.solve(batch) if is_in_step else Solutions.none(batch)
        if len(left := np.flatnonzero(found.state == UNSOLVED)):
            if self._in_turn is None or self._in_turn.width != width:
                self._in_turn = InTurn(self.programme, width)
            found.fill(left, self._in_turn.solve(some_of(batch, left), clock))
        return found
