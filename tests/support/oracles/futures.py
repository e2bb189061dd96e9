"""Small random networks over several periods and scenarios, and their optima by enumeration.

Each network's choices are those of `cases.py`. Every sequence of them is tried. No code is shared with the product.
"""

import copy
import itertools
import math
import random
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tests.support import read
from tests.support.oracles.cases import choices, random_case, with_business, with_rules
from xl_facloc.model.problem import Period


@dataclass
class Futures:
    cases: list  # by scenario, by period
    weights: list  # of the periods; empty for none
    probabilities: list
    to_open: dict  # place -> cost
    to_close: dict
    current: set

    def problem(self, one_plan=None, **settings):
        """Each network is read from its own sheets. The first scenario is also the base case."""

        def network(case):
            whole = read(case.sheets(), model="network" if case.plants else "fixed-charge", **settings)
            found = whole.network
            return replace(whole, network=replace(found, sites=tied(found.sites), plants=tied(found.plants)))

        def tied(places):
            return replace(
                places,
                current=np.array([name in self.current for name in places.names], dtype=bool),
                cost_to_open=np.array([self.to_open[name] for name in places.names], dtype=float),
                cost_to_close=np.array([self.to_close[name] for name in places.names], dtype=float),
            )

        def future(cases):
            problems = [network(case) for case in cases]
            periods = (Period(f"Y{t}", w, problems[t].network) for t, w in enumerate(self.weights))
            return replace(problems[0], periods=tuple(periods))

        scenarios = tuple((f"F{s}", future(cases)) for s, cases in enumerate(self.cases))
        if one_plan is None:
            return scenarios[0][1]
        chances = tuple(self.probabilities)
        return replace(scenarios[0][1], scenarios=scenarios, one_plan=one_plan, probabilities=chances, task="scenarios")

    @cached_property
    def _tables(self):
        """For each network, the least cost of each way to open and build."""

        def table(case):
            least = {}
            for choice in choices(case):
                key = choice.sites, choice.plants, choice.built
                least[key] = min(least.get(key, math.inf), choice.total)
            return least

        return [[table(case) for case in row] for row in self.cases]

    def courses(self, scenarios=None):
        """Every sequence of openings that is feasible in all these scenarios, with its cost in each."""
        tables = [self._tables[s] for s in scenarios or range(len(self.cases))]
        common = [sorted(set.intersection(*map(set, period))) for period in zip(*tables, strict=True)]
        weights = self.weights or [1]
        for course in itertools.product(*common):
            states = [self.current, *({*sites, *plants} for sites, plants, _ in course)]
            moves = [self._change(*pair) * bool(self.weights) for pair in itertools.pairwise(states)]
            yield course, [sum(weights[t] * (row[t][key] + moves[t]) for t, key in enumerate(course)) for row in tables]

    def _change(self, old, new):
        return sum(self.to_open[name] for name in new - old) + sum(self.to_close[name] for name in old - new)

    def expected(self, costs):
        return float(np.dot(self.probabilities, costs))

    def own_best(self, s):
        return min((costs[0] for _, costs in self.courses([s])), default=None)


def random_futures(seed, scenarios, periods):
    """With 0 periods there is no timeline."""
    case = random_case(seed)
    case = with_rules(case, seed) if seed % 3 == 1 else with_business(case, seed) if seed % 3 == 2 else case
    return futures_of(case, seed, scenarios, periods)


def futures_of(case, seed, scenarios, periods):
    draw, places = random.Random(seed), [place.name for place in case.sites + case.plants]
    top = max(case.cost.values())

    def varied():
        other, growth = copy.deepcopy(case), draw.choice([0.5, 1, 1, 1.2])
        for wants in other.demand.values():
            share = growth * draw.choice([0.3, 1, 1, 1.5])
            wants |= {product: math.ceil(quantity * share) for product, quantity in wants.items()}
        for place in other.sites + other.plants:
            place.fixed *= draw.choice([1, 1, 0.5, 2])
        if draw.random() < 0.15:
            draw.choice(other.sites + other.plants).status = draw.choice(["open", "closed"])
        return other

    def charges():
        return {name: draw.choice([0, top // 2, top, 3 * top]) for name in places}

    weights = [draw.choice([1, 1, 0.8, 2, 0.5]) for _ in range(periods)]
    odds = [draw.choice([1, 1, 2, 5, 0]) if s else 1 for s in range(scenarios)]
    cases = [[varied() for _ in range(periods or 1)] for _ in odds]
    current = {name for name in places if draw.random() < 0.4}
    return Futures(cases, weights, [each / sum(odds) for each in odds], charges(), charges(), current)
