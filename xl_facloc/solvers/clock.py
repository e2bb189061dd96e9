"""The time limit, the request to stop, and progress messages: all that a running solver has of the outside."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Self


class OutOfTimeError(Exception):
    """The time ran out in a step that has no partial result."""


@dataclass(frozen=True)
class Clock:
    end: float
    listener: Callable[[str], None] | None = None
    stop: threading.Event = field(default_factory=threading.Event)
    stage: str = ""
    may_compile: bool = True
    _excused: list[float] = field(default_factory=list)

    @classmethod
    def start(cls, seconds: float, listener: Callable[[str], None] | None = None, may_compile: bool = True) -> Self:
        return cls(time.monotonic() + seconds, listener, may_compile=may_compile)

    @property
    def now(self) -> float:
        return time.monotonic() - sum(self._excused)

    def put_back(self, seconds: float) -> None:
        """Takes time that has passed off the count, for this clock and all that are related to it."""
        self._excused.append(seconds)

    @property
    def left(self) -> float:
        return 0.0 if self.stop.is_set() else max(0.0, self.end - self.now)

    @property
    def expired(self) -> bool:
        return self.left <= 0

    def check(self) -> None:
        if self.expired:
            raise OutOfTimeError

    def share(self, fraction: float) -> Self:
        """A clock for one step, with a fraction of the time that is left."""
        return replace(self, end=self.now + fraction * self.left)

    def at(self, stage: str) -> Self:
        """Announces a stage, and gives a clock whose messages are headed by it."""
        clock = replace(self, stage=stage)
        clock.tell("")
        return clock

    def tell(self, message: str) -> None:
        if self.listener is not None:
            self.listener(": ".join(part for part in (self.stage, message) if part))
