"""What one contender did on one instance, and the file in which such runs are kept."""

import json
import math
from dataclasses import asdict, dataclass


@dataclass
class Run:
    seconds: float
    finished: bool
    """Whether it proved the gap that it was asked for."""
    value: float | None = None
    bound: float | None = None
    label: str = ""
    megabytes: float = 0
    first_plan: float | None = None
    """The seconds until it had a plan."""
    worst_gap: float | None = None
    """Over all that was asked for: a goal's priorities, a curve's points or the alternatives."""

    @property
    def gap(self):
        return gap_of(self.value, self.bound) if self.worst_gap is None else self.worst_gap


def gap_of(value, bound):
    if value is None or bound is None:
        return math.inf
    return 0.0 if bound >= value else (value - bound) / abs(value) if value else math.inf


def finite(number):
    return number if math.isfinite(number) else None


class NotMeasuredError(KeyError):
    """A run is needed that has not been made."""


class Runs(dict):
    """Runs by their benchmark, their case and their contender."""

    def __missing__(self, key):
        raise NotMeasuredError(key)

    @classmethod
    def load(cls, path):
        return cls((tuple(key), Run(**run)) for key, run in json.loads(path.read_text())) if path.exists() else cls()

    def save(self, path):
        path.parent.mkdir(exist_ok=True)
        draft = path.with_suffix(".draft")
        draft.write_text(json.dumps([[key, asdict(run)] for key, run in self.items()]))
        draft.replace(path)
