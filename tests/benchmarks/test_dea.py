"""The peer's programmes and the product's are written apart, so each checks the other."""

import pytest
from pytest import approx

from benchmarks.dea import MODELS, product
from benchmarks.peers.dea import full_lps
from tests.support import read


@pytest.mark.parametrize("model", MODELS)
def test_the_peer_and_the_product_agree(model):
    problem = read(MODELS[model](40))
    ours, peer = product(problem, 60), full_lps(problem, 60)
    assert (ours.finished, peer.finished) == (True, True)
    assert ours.value == approx(peer.value, rel=1e-7)
