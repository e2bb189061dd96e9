"""From flows that split a few lots to flows that split none."""

import math
from typing import NamedTuple

import numpy as np

from xl_facloc.model.arrays import Floats, Ints, totals
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.flows import Routing
from xl_facloc.solvers.fast.kernels import tabu
from xl_facloc.solvers.fast.submodel import Answer

_ROUNDING = 1e-10
_HABITS = tabu.Habits(rise=1.1, ease=0.992, fall=0.9, tenure=3)
_FIRST_PENALTY = 5
"""To break a row by a typical lot costs this many typical second choices."""
_FEWEST_CHOICES = 6
"""A lot that is large beside a site's room has at least so many lanes, however dear."""
_MOST_MOVES = 2000
"""In one call, so that the clock can be read."""


class Effort(NamedTuple):
    lanes: int
    """About how many are considered, besides each lot's best."""
    moves: int
    seed: int


def assigned(
    routing: Routing, lanes: Ints, start: Evaluation | None, effort: Effort, clock: Clock
) -> tuple[Answer | None, int]:
    """The best assignment to these lanes that is found, and the moves that were weighed. Each lot starts as in `start`,
    if it can. Supplies keep their prices meanwhile, and are solved again afterwards."""
    count, moves, seed = effort
    model, answer, lot = routing.model, routing.answer, routing.model.lanes.lot
    taken, weighed = model.main_lanes(answer), 0
    if len(lanes := _shortlist(routing, lanes, count)):
        if start is not None and model.instance.arrays.lumpy:
            source = np.full(len(start.network.customers), -1)
            source[start.plan.outbound.destination] = start.plan.outbound.origin
            its_own = source[model.instance.routes.customer[lot[lanes]]]
            kept = lanes[its_own == model.instance.source[model.site[model.lanes.site[lanes]]]]
            taken[lot[kept]] = kept
        candidates, own, shared = _tables(routing, lanes, taken)
        lots, position = np.unique(lot[lanes]), np.zeros(len(lot), dtype=np.int64)
        position[lanes] = np.arange(len(lanes))
        sites, least = len(model.site), math.inf
        whole = (np.zeros(length, dtype=np.int64) for length in (len(lots), len(lanes) + 1, len(lots) + 1, sites + 1))
        walk = tabu.Walk._make([position[taken[lots]], *whole, np.zeros(sites)])
        for done in range(0, moves, _MOST_MOVES):
            walk.barred_until[:] = 0
            cost, more = tabu.search(
                candidates, own, shared, walk, _HABITS, min(moves - done, _MOST_MOVES), seed + done
            )
            if cost < least:
                least, taken[lots] = cost, lanes[walk.best]
            if (weighed := weighed + more) and clock.expired:
                break
        if least == math.inf:
            return None, weighed
    found = model.solve(np.sort(taken), clock)
    return found if found.cost < math.inf else None, weighed


def _shortlist(routing: Routing, lanes: Ints, count: int) -> Ints:
    """By lot and then by reduced cost, without the lots that are left with no choice."""
    lot, regret, arrays = routing.model.lanes.lot, routing.regret, routing.model.instance.arrays
    lanes = np.union1d(lanes, routing.answer.lanes)
    wanted = len(arrays.lots.size) + count
    listed = regret[lanes] <= (np.partition(regret[lanes], wanted)[wanted] if wanted < len(lanes) else np.inf)
    listed |= np.isin(lanes, routing.answer.lanes)
    lanes, listed = (lanes, listed) if arrays.lumpy else (lanes[listed], listed[listed])
    order = np.lexsort((regret[lanes], lot[lanes]))
    lanes, rank = lanes[order], np.arange(len(order)) - np.searchsorted(lot[lanes[order]], lot[lanes[order]])
    lanes = lanes[listed[order] | (rank < _FEWEST_CHOICES)]
    return lanes[np.bincount(lot[lanes])[lot[lanes]] > 1]


def _tables(routing: Routing, lanes: Ints, taken: Ints) -> tuple[tabu.Candidates, tabu.Rows, tabu.Rows]:
    model, sides = routing.model, routing.model.instance.arrays.sides
    others = routing.answer.others.copy()
    others[len(model.options) + len(model.supplies[0]) :] = 0  # no miss is allowed for free
    (lower, upper), rent = model.limits(others), np.abs(routing.answer.duals)
    sign = np.where(np.isfinite(lower), -1.0, 1.0)
    limit, charge = np.minimum(upper, -lower), np.append(np.full(model.side, np.inf), sides.penalty)
    regrets = routing.regret[lanes][routing.regret[lanes] > 0]
    typical = float(np.quantile(regrets, 0.25)) if len(regrets) else model.instance.typical / len(taken)

    def table(terms: list[tuple[Ints, Floats]], lines: Ints) -> tuple[Floats, tabu.Rows]:
        """Each term's rows are the first of its kind plus `lines`."""
        values, rows = np.zeros((len(lanes) + 1, len(terms))), np.zeros((4, len(lines), len(terms)))
        for t, (row, value) in enumerate(terms):
            own = row[0] - (model.lanes.site[0] if row[0] < model.side else 0) + lines
            values[:-1, t] = sign[row[lanes]] * value[lanes]
            load = sign[own] * totals(row[taken], value[taken], model.shared)[own]
            most = np.minimum(limit[own] + _ROUNDING * np.abs(limit[own]), 2 * np.abs(value).sum())
            step, soft = np.abs(values[:-1, t]).mean() or 1.0, np.isfinite(charge[own])
            penalty = np.where(soft, np.maximum(charge[own] - rent[own], 0), _FIRST_PENALTY * typical / step)
            rows[:, :, t] = load - most, rent[own], penalty, soft
        return values, tabu.Rows(*rows)

    own, own_rows = table([each for each in model.terms if each[0][0] < model.balance], np.arange(len(model.site)))
    shared, shared_rows = table([each for each in model.terms if each[0][0] >= model.side], np.arange(1))
    lot = np.unique(model.lanes.lot[lanes], return_inverse=True)[1]
    first, site = np.searchsorted(lot, np.arange(lot[-1] + 2)), np.append(model.lanes.site[lanes], 0)
    regret = np.append(np.maximum(routing.regret[lanes], 0), 0)
    return tabu.Candidates(first, np.append(lot, 0), site, regret, own, shared), own_rows, shared_rows
