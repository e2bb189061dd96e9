"""The time limit, the request to stop, and progress messages: all that a running solver has of the outside."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Self

from xl_facloc.wording import figure


class OutOfTimeError(Exception):
    """The time ran out in a step that has no partial result."""


@dataclass(frozen=True)
class Clock:
    end: float
    listener: Callable[[str], None] | None = None
    stop: threading.Event = field(default_factory=threading.Event)
    stage: str = ""
    sooner: Callable[[], bool] = bool

    @classmethod
    def start(cls, seconds: float, listener: Callable[[str], None] | None = None) -> Self:
        return cls(time.perf_counter() + seconds, listener)

    @property
    def now(self) -> float:
        """Not `monotonic`, which on Windows may stand still for 16 ms."""
        return time.perf_counter()

    @property
    def left(self) -> float:
        return 0.0 if self.stop.is_set() or self.sooner() else max(0.0, self.end - self.now)

    @property
    def expired(self) -> bool:
        return self.left <= 0

    def check(self) -> None:
        if self.expired:
            raise OutOfTimeError

    def share(self, fraction: float) -> Self:
        """A clock for one step, with a fraction of the time that is left."""
        return replace(self, end=self.now + fraction * self.left)

    def until(self, sooner: Callable[[], bool]) -> Self:
        """A clock that also runs out once this is true."""
        return replace(self, sooner=lambda: self.sooner() or sooner())

    @property
    def quiet(self) -> Self:
        """A clock that tells nothing, for a step whose figures are not those of the whole problem."""
        return replace(self, listener=None)

    def at(self, stage: str) -> Self:
        """Announces a stage, and gives a clock whose messages are headed by it."""
        clock = replace(self, stage=stage)
        clock.tell("")
        return clock

    def tell_best(self, value: float, bound: float = -math.inf) -> None:
        self.tell(f"best {figure(value)}" + (f", bound {figure(bound)}" if bound > -math.inf else ""))

    def tell(self, message: str) -> None:
        if self.listener is not None:
            self.listener(": ".join(part for part in (self.stage, message) if part))
