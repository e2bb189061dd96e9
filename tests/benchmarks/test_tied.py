"""The tied textbook model and the product are written apart, so each checks the other on the benchmark's studies."""

import math

import pytest
from pytest import approx

from benchmarks import futures
from benchmarks.peers.solvers import HIGHS
from benchmarks.peers.tied import TiedPeer
from tests.support import read
from xl_facloc.solvers.clock import Clock
from xl_facloc.studies.inquiry import inquire


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["shifting", "expected cost", "regret"])
def test_the_peer_and_the_search_by_prices_agree(kind, always_compiled):
    sheets = (futures.over_time if kind in futures.TRENDS else futures.uncertain)(kind, customers=15, sites=6)
    for row in sheets["Sites"][1:]:
        row[2] *= 4
    problem = read(sheets, "solve" if kind in futures.TRENDS else "scenarios", gap=0)
    outcome, peer = inquire(problem, Clock.start(math.inf))[0], TiedPeer(HIGHS, strong=True)(problem, 60)
    assert (outcome.status, peer.finished) == ("optimal", True)
    assert outcome.tied.value == approx(peer.value)
    assert peer.value > 0
