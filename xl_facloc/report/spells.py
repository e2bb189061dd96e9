"""Names what is open, with when it is open if that is not throughout."""

from collections.abc import Sequence
from itertools import groupby
from typing import Literal

from xl_facloc.model.findings import Verdict

Part = Literal["sites", "plants", "facilities"]


def spells(is_open: Sequence[bool]) -> list[range]:
    """Each unbroken run of periods in which a place is open."""
    runs = ([t for t, _ in run] for state, run in groupby(enumerate(is_open), lambda pair: pair[1]) if state)
    return [range(run[0], run[-1] + 1) for run in runs]


def ever_open(verdict: Verdict, part: Part = "sites") -> list[str]:
    return list(dict.fromkeys(name for each in verdict.timeline or [verdict] for name in getattr(each, part)))


def dated(verdict: Verdict, part: Part = "sites") -> list[str]:
    """Such as "Leeds", "York (from 2028)" and "Hull (2026 to 2027)"."""
    periods = [stage.period for stage in verdict.timeline]

    def when(spell: range) -> str:
        first, last = periods[spell[0]], periods[spell[-1]]
        return f"from {first}" if spell.stop == len(periods) else first if len(spell) == 1 else f"{first} to {last}"

    def named(name: str) -> str:
        is_open = [name in getattr(stage, part) for stage in verdict.timeline]
        return name if all(is_open) else f"{name} ({' and '.join(map(when, spells(is_open)))})"

    return [named(name) for name in ever_open(verdict, part)]
