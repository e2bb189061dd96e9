"""A general solver's answer over periods or scenarios: the textbook model of each network, and rows that tie them."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from benchmarks.peers.answers import Peer
from benchmarks.peers.programme import Programme
from benchmarks.peers.textbook import Textbook
from benchmarks.run import Run, finite
from xl_facloc.solvers import dispatch
from xl_facloc.solvers.clock import Clock


@dataclass(frozen=True)
class TiedPeer(Peer):
    def __call__(self, problem, limit):
        """Under regret it is given each own best for nothing, and its gap is a share of the expected cost."""
        is_regret = problem.one_plan == "regret"
        own = [dispatch.solve(each, Clock.start(limit)).found.cost for _, each in problem.scenarios if is_regret]
        start = time.perf_counter()
        programme = over_periods(problem, self.strong) if problem.periods else one_plan(problem, self.strong)
        aim, gap = (least_regret(programme, problem, self.strong, own), 0) if own else (programme, problem.gap)
        found = self.solver.minimise(aim, gap, start + limit, None, self.cores)
        seconds = time.perf_counter() - start
        if found.values is None:
            return Run(seconds, found.finished, None, finite(found.bound), self.label, worst_gap=math.inf)
        value, cost = float(aim.cost @ found.values), float(programme.cost @ found.values[: len(programme.cost)])
        proven = max(value - found.bound, 0) / abs(cost)
        return Run(seconds, found.finished, value, finite(found.bound), self.label, worst_gap=proven)


def _side_by_side(networks, weights, strong):
    """The programme, and the matrix that picks each network's openings out of its columns."""
    if any(each.plants or each.types or each.shortage for each in networks):
        raise ValueError("The tied textbook model leaves out plants, facility types and shortage.")
    models = [Textbook(network, strong) for network in networks]
    parts = [model.programme() for model in models]
    first = np.cumsum([0, *(len(part.cost) for part in parts)])

    def joined(name):
        return np.concatenate([getattr(part, name) for part in parts])

    cost = np.concatenate([weight * part.cost for weight, part in zip(weights, parts, strict=True)])
    matrix = sparse.block_diag([part.matrix for part in parts], format="csr")
    every = sparse.eye_array(first[-1], format="csr")
    openings = [every[at + model.open] for at, model in zip(first, models, strict=False)]
    return Programme(cost, joined("upper"), joined("integer"), matrix, joined("low"), joined("high")), openings


def _extended(programme, cost, upper, rows, low, high):
    """With more columns, of this cost, and more rows over all the columns."""
    wider = sparse.hstack([programme.matrix, sparse.csr_array((programme.matrix.shape[0], len(cost)))])
    return Programme(
        np.append(programme.cost, cost),
        np.append(programme.upper, np.full(len(cost), upper)),
        np.append(programme.integer, np.zeros(len(cost), dtype=bool)),
        sparse.vstack([wider, rows], format="csr"),
        np.append(programme.low, np.broadcast_to(low, rows.shape[0])),
        np.append(programme.high, np.broadcast_to(high, rows.shape[0])),
    )


def over_periods(problem, strong):
    """What is open, less what was open before, is what opens less what closes."""
    periods, sites = problem.periods, problem.network.sites
    programme, openings = _side_by_side([each.network for each in periods], [each.weight for each in periods], strong)
    moves = sparse.vstack([openings[0], *(openings[t] - openings[t - 1] for t in range(1, len(periods)))])
    each = sparse.eye_array(moves.shape[0])
    cost = [p.weight * getattr(p.network.sites, name) for name in ("cost_to_open", "cost_to_close") for p in periods]
    before = np.append(sites.current, np.zeros(moves.shape[0] - len(sites)))
    return _extended(programme, np.concatenate(cost), 1, sparse.hstack([moves, -each, each]), before, before)


def one_plan(problem, strong):
    programme, openings = _side_by_side([each.network for _, each in problem.scenarios], problem.probabilities, strong)
    return _extended(programme, [], 0, sparse.vstack([each - openings[0] for each in openings[1:]]), 0, 0)


def least_regret(programme, problem, strong, own):
    costs = sparse.block_diag([Textbook(each.network, strong).programme().cost[None] for _, each in problem.scenarios])
    rows = sparse.hstack([costs, sparse.csr_array(-np.ones((len(own), 1)))])
    return _extended(replace(programme, cost=0 * programme.cost), [1], np.inf, rows, -np.inf, own)
