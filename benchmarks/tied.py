"""Five periods, and one plan for ten scenarios, of 1,000 customers and 60 sites, beside HiGHS."""

from functools import partial

from benchmarks import futures, measure
from benchmarks.peers.solvers import HIGHS
from benchmarks.peers.tied import TiedPeer
from benchmarks.processes import LIMIT
from benchmarks.tables import percent
from docs.update import table

CASES = {
    "5 periods, growing demand": partial(futures.over_time, "growing"),
    "5 periods, shifting demand, single sourcing": partial(futures.over_time, "shifting", "single"),
    "10 scenarios, expected cost": partial(futures.uncertain, "expected cost"),
    "10 scenarios, regret": partial(futures.uncertain, "regret"),
}
_HEATS = ([TiedPeer(HIGHS, strong) for strong in (True, False)],)
_GRACE = 40
"""Seconds, in which the peer is also given the scenarios' own bests."""


def jobs():
    for case, sheets in CASES.items():
        yield ("tied", case, "best"), partial(measure.product, sheets)
        yield ("tied", case, "peer"), partial(measure.fastest, sheets, LIMIT, _HEATS, _GRACE)


def beside_highs(runs):
    def whole(value):
        return "none" if value is None else f"{value:,.0f}"

    rows = []
    for case in CASES:
        ours, peer = runs["tied", case, "best"], runs["tied", case, "peer"]
        first = "none" if ours.first_plan is None else f"{ours.first_plan:.1f}"
        theirs = f"{peer.seconds:.0f}", whole(peer.value), percent(peer.gap), peer.label
        rows.append([case, first, f"{ours.seconds:.0f}", whole(ours.value), percent(ours.gap), *theirs])
    header = [
        "Study",
        "First plan, s",
        "Seconds",
        "Value",
        "Proven gap",
        "HiGHS: seconds",
        "Value",
        "Proven gap",
        "Form",
    ]
    return table(header, rows)
