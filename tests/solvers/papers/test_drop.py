import math
import random

import numpy as np
import pytest

from benchmarks.instances import location
from tests.support import read, solved
from xl_facloc.model.freight import stores
from xl_facloc.solvers.cheapest_routes import Routes
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.papers import drop


def rescanned(seed):
    """A case, and the rounds that come of trying every site in each."""
    draw = random.Random(seed)
    demand = [draw.randint(1, 9) for _ in range(12)]
    cost = np.array([[draw.randint(0, 15) if draw.random() < 0.9 else math.inf for _ in range(8)] for _ in demand])
    left, expected = list(range(8)), []
    while len(left) > 1:
        tried = {out: float(demand @ cost[:, [j for j in left if j != out]].min(axis=1)) for out in left}
        tried = {out: value for out, value in tried.items() if value < math.inf}
        if not tried:
            break
        left.remove(out := min(tried, key=tried.get))
        expected.append((len(left), f"S{out + 1}", tried[out], max(tried.values())))
    return location(demand, np.where(np.isinf(cost), None, cost)), expected


@pytest.mark.parametrize("seed", range(25))
def test_the_trace_is_that_of_the_papers_rescan(seed):
    sheets, expected = rescanned(seed)
    assert solved(sheets, model="cost-curve", method="paper").tables["Trace"].rows[1:] == expected


@pytest.mark.parametrize("seed", range(25))
def test_the_short_lists_of_a_large_network_give_the_same_rounds(seed, monkeypatch):
    monkeypatch.setattr(stores, "MATRIX_CELLS", 0)
    monkeypatch.setattr(stores, "BLOCK_CELLS", 20)
    monkeypatch.setattr(drop, "_SHORT_LIST", 2 + seed % 3)
    sheets, expected = rescanned(seed)
    _, *rounds = (step.round for step in drop.drop(Routes(read(sheets).network)))
    assert [(each.sites, f"S{each.dropped + 1}", each.least, each.greatest) for each in rounds] == expected


def test_there_are_no_rounds_once_the_time_has_run_out():
    clock = Clock.start(60)
    clock.stop.set()
    assert not list(drop.drop(Routes(read(rescanned(0)[0]).network), clock))


def test_a_lane_is_the_cheapest_plant_and_mode_plus_the_cheapest_delivery():
    sheets = {
        "Customers": [["Customer", "Demand"], ["Town", 10]],
        "Costs": [["Site", "Customer", "Mode", "Cost"], ["Port", "Town", "Road", 5], ["Port", "Town", "Rail", 3]],
        "Inbound costs": [
            ["Plant", "Site", "Mode", "Cost"],
            ["North", "Port", "Road", 4],
            ["South", "Port", "Road", 6],
            ["South", "Port", "Ship", 1],
        ],
        "Storage": [["From throughput", "Fixed cost", "Unit cost"], [0, 100, 2], [10, 50, 1]],
    }
    report = solved(sheets, method="paper")
    assert report.tables["Curve"].rows[0][:4] == (1, 10 * (1 + 3), 50 + 10, 100)
    assert report.tables["Inbound flows"].rows == [("South", "Port", "Ship", 10, 1, 10)]
    assert report.tables["Flows"].column("Mode") == ["Rail"]
