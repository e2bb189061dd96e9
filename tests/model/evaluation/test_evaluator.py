"""The evaluator prices a plan worked by hand, and finds each way of breaking it."""

from dataclasses import astuple, replace

import numpy as np
import pytest

from tests.support import read
from xl_facloc.errors import VerificationError
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.outcome import Found
from xl_facloc.model.plan import Flows, Plan

SHEETS = {
    "Customers": [["Customer", "Ale"], ["X", 4], ["Y", 6]],
    "Products": [["Product", "Space", "Plant usage"], ["Ale", 2, 3]],
    "Sites": [["Site", "Fixed cost", "Capacity", "Unit cost"], ["A", 100, 20, 1], ["B", 200, 20, 1]],
    "Plants": [["Plant", "Fixed cost", "Capacity", "Unit cost"], ["P", 1000, 30, 2]],
    "Costs": [[None, "A", "B"], ["X", 3, 9], ["Y", 5, None]],
    "Distances": [[None, "A", "B"], ["X", 30, 90], ["Y", 50, 10]],
    "Inbound costs": [[None, "P"], ["A", 7], ["B", 7]],
    "Facility types": [["Type", "Fixed cost", "Capacity", "Unit cost", "Unit revenue"], ["Shed", 50, 20, 0.5, 4]],
    "Storage": [["From throughput", "Fixed cost", "Unit cost"], [0, 1, 1], [10, 8, 0.25]],
}


def flows(*rows):
    origin, destination, quantity = np.array(rows).T
    return Flows(origin, destination, np.zeros(len(rows), int), quantity.astype(float))


NETWORK = read(SHEETS).network
PLAN = Plan(
    facilities=np.array([1, 0]),
    open_plants=np.array([True]),
    outbound=flows((0, 0, 4), (0, 1, 6)),
    inbound=flows((0, 0, 10)),
    built=np.array([[1], [0]]),
    handled=np.array([[[10.0]], [[0]]]),
)


def test_every_cost():
    evaluation = Evaluation(NETWORK, PLAN)
    assert evaluation.violations == ()
    assert astuple(evaluation.costs) == (150, 15, 8, 2.5, 1000, 20, 70, 42, -40, 0, 0)
    assert evaluation.costs.total == 1267.5


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"outbound": flows((0, 0, 4), (0, 1, 5))}, "Y gets 5 of Ale against a demand of 6."),
        ({"outbound": flows((0, 0, 4), (1, 1, 6))}, "There is no lane from B to Y."),
        ({"outbound": flows((1, 0, 4), (0, 1, 6))}, "B ships goods, but is not open."),
        ({"outbound": flows((0, 0, 5), (1, 0, -1), (0, 1, 6))}, "A negative quantity goes from B to X."),
        ({"inbound": flows((0, 0, 9))}, "A does not receive from the plants what it ships."),
        ({"open_plants": np.array([False])}, "P ships goods, but is not open."),
        ({"facilities": np.array([2, 0]), "built": np.array([[2], [0]])}, "A has 2 facilities, of at most 1."),
        ({"handled": np.array([[[9.0]], [[0]]])}, "The facilities at A do not add up to the site's own figures."),
    ],
)
def test_a_broken_plan(change, complaint):
    assert complaint in Evaluation(NETWORK, replace(PLAN, **change)).violations


@pytest.mark.parametrize(
    ("part", "change", "complaint"),
    [
        ("sites", {"capacity": np.array([19.9, 20])}, "A uses 20 of a capacity of 19.9."),
        ("sites", {"minimum": np.array([11, 0])}, "A handles 10, below its minimum throughput of 11."),
        ("sites", {"forced_open": np.array([False, True])}, "B has the status open, but is closed."),
        ("sites", {"forced_closed": np.array([True, False])}, "A has the status closed, but is open."),
        ("plants", {"capacity": np.array([29])}, "P uses 30 of a capacity of 29."),
        ("types", {"allowed": np.array([[False], [True]])}, "A uses Shed beyond what it has or may have of that type."),
        ("rules", {"min_sites": 2}, "The plan opens 1 site; at least 2 must be open."),
        ("rules", {"max_sites": 0}, "The plan opens 1 site; at most 0 may be open."),
        ("rules", {"max_plants": 0}, "The plan opens 1 plant; at most 0 may be open."),
        ("rules", {"max_distance": 49}, "Y is further from A than the maximum distance of 49."),
    ],
)
def test_a_tighter_network(part, change, complaint):
    network = replace(NETWORK, **{part: replace(getattr(NETWORK, part), **change)})
    assert Evaluation(network, PLAN).violations == (complaint,)


def test_single_sourcing():
    network = replace(NETWORK, rules=replace(NETWORK.rules, single_sourcing=True))
    split = replace(PLAN, outbound=flows((0, 0, 2), (1, 0, 2), (0, 1, 6)))
    assert "X has more than one source, against single sourcing." in Evaluation(network, split).violations


def test_a_bound_above_a_plan_is_refused():
    with pytest.raises(VerificationError, match="above the cost"):
        Found(Evaluation(NETWORK, PLAN), 1268)
