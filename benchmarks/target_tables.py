"""The tables of the races in `targets.py`. A target is met only by a run that was made."""

import math
import statistics
from typing import NamedTuple

from benchmarks import targets
from benchmarks.studies import RULES
from benchmarks.tables import above, percent
from benchmarks.targets import FINE, LARGE, PLACES, RACED, ROUGH, STUDIES
from docs.update import table

_NOT_RUN = "not run"


class Ratio(NamedTuple):
    """The peer's seconds over ours. It is a lower limit if the peer was stopped."""

    times: float
    over: bool

    def __str__(self):
        rounded = math.floor(self.times * 10 + 1e-9) / 10  # down, so that a miss never reads as the target
        return f"{'over ' if self.over else ''}{rounded:,.1f}×"


def rules(name, runs):
    """Each rule's worst figures."""
    rows = []
    for rule in STUDIES[name]:
        cases = {places: f"{rule}, {places}" for places in PLACES}
        rough, fine = ([runs[name, case, which] for case in cases.values()] for which in ("rough", "fine"))
        first = max(map(_first_plan, rough))
        raced = [case for places, case in cases.items() if places in RACED or (name, case, "peer") in runs]
        ratios = [_ratio(runs, name, case) for case in raced]
        checks = {
            "first plan": first <= targets.FIRST_PLAN,
            _share(ROUGH): all(_in_time(run, ROUGH) for run in rough),
            _share(FINE): all(_in_time(run, FINE) for run in fine),
            "ratio": all(ratios) and min(ratios).times >= targets.RATIO,
        }
        least = str(min(ratios)) if all(ratios) else "unknown"
        rows.append([rule, _seconds(first), _proof(_worst(rough)), _proof(_worst(fine)), least, _verdict(checks)])
    return table(["Rule", *_STAGES, "Sooner than the fastest peer", "Targets"], rows)


def each_study(name, runs):
    rows = []
    for case in (f"{rule}, {places}" for rule in STUDIES[name] for places in PLACES):
        rough, fine, peer = runs[name, case, "rough"], runs[name, case, "fine"], runs.get((name, case, "peer"))
        ours = [_seconds(_first_plan(rough)), _proof(rough), _proof(fine)]
        theirs = _NOT_RUN if peer is None else _proof(peer) + (f" ({peer.label})" if peer.gap < math.inf else "")
        rows.append([case, *ours, theirs, str(_ratio(runs, name, case) or "")])
    return table(["Study", *_STAGES, f"The fastest peer to {_share(ROUGH)}", "Ratio"], rows)


def large(runs):
    rows = []
    for rule in RULES:
        run = runs["large", rule, "best"]
        checks = {
            "first plan": _first_plan(run) <= targets.LARGE_FIRST_PLAN,
            _share(LARGE): _in_time(run, LARGE),
            "memory": 0 < run.megabytes < targets.MEGABYTES,
        }
        rows.append([rule, _seconds(_first_plan(run)), _proof(run), _megabytes(run), _verdict(checks)])
    return table(["Rule", "First plan", f"To {_share(LARGE)}", "Peak MB", "Targets"], rows)


def public(instances, runs):
    rows = []
    for folder in targets.PUBLIC:
        known = {name: value for each, name, value in instances if each == folder}
        ours = [runs["public", name, "best"] for name in known]
        planned, proven = sum(run.value is not None for run in ours), sum(run.finished for run in ours)
        excess = statistics.fmean(map(_excess, ours, known.values()))
        peers = [runs.get(("public", name, "peer")) for name in known]
        behind = max(map(_behind, ours, peers)) if all(peers) else None
        checks = {
            "a plan": planned == len(ours),
            "the best known": excess <= targets.ABOVE_KNOWN,
            "proof": folder != "holmberg" or proven == len(ours),
            "the peer's plan": behind is not None and behind <= targets.BEHIND_PEER,
        }
        counts = (f"{count} of {len(ours)}" for count in (planned, proven))
        rows.append(
            [folder, *counts, percent(excess), _NOT_RUN if behind is None else percent(behind), _verdict(checks)]
        )
    return table(["Set", "Plans", "Proven", "Mean above the best known", "Most above the peer's plan", "Targets"], rows)


def each_public(instances, runs):
    rows = []
    for _, name, known in instances:
        ours, peer = runs["public", name, "best"], runs.get(("public", name, "peer"))
        theirs = [_NOT_RUN, "", ""] if peer is None else [percent(above(peer.value, known)), _proof(peer), peer.label]
        rows.append([name, percent(above(ours.value, known)), _proof(ours), *theirs])
    return table(
        ["Instance", "Above the best known", "To a proof", "The best peer's plan", "To its proof", "Peer"], rows
    )


def stores(runs):
    run = runs["stores", "3,000 towns", "best"]
    return table(["To a proof", "Peak MB"], [[_proof(run), _megabytes(run)]])


def _share(target):
    return f"{100 * target[0]:g}%"


_STAGES = "First plan", f"To {_share(ROUGH)}", f"To {_share(FINE)}"


def _in_time(run, target):
    return run.finished and run.seconds <= target[1]


def _ratio(runs, name, case):
    ours, peer = runs[name, case, "rough"], runs.get((name, case, "peer"))
    return Ratio(peer.seconds / ours.seconds, not peer.finished) if peer and ours.finished else None


def _first_plan(run):
    return math.inf if run.first_plan is None else run.first_plan


def _excess(run, value):
    return math.inf if run.value is None else above(run.value, value)


def _behind(ours, peer):
    """Against a peer with no plan, we are level."""
    return 0.0 if peer.value is None else _excess(ours, peer.value)


def _worst(runs):
    return max(runs, key=lambda run: (0, run.seconds) if run.finished else (1, run.gap))


def _seconds(seconds):
    return "none" if seconds == math.inf else f"{seconds:.2f} s"


def _proof(run):
    if run.finished:
        return _seconds(run.seconds)
    return f"{'no gap' if run.gap == math.inf else percent(run.gap)} at {run.seconds:.0f} s"


def _megabytes(run):
    return f"{run.megabytes:,.0f}" if run.megabytes else "unknown"


def _verdict(checks):
    others = [name for name, met in checks.items() if not met]
    return f"**not met**: {', '.join(others)}" if others else "met"
