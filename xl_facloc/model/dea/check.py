"""The check on a score. No solver is involved.

The peers show that a unit could do as well as its score claims, and the weights that it could do no better. Each is
taken alone, and must give the score to six figures.
"""

from collections.abc import Sequence

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints
from xl_facloc.model.dea.blocks import blocks
from xl_facloc.model.dea.contest import Contest
from xl_facloc.model.dea.scores import Score, all_peers

TOLERANCE = 1e-6
_ROUNDING = 1e-9


def are_proven(contest: Contest, rows: Ints, scores: Sequence[Score]) -> Bools:
    if not len(rows):
        return np.zeros(0, bool)
    values, weights = np.array([each.value for each in scores]), np.array([each.weights for each in scores])
    with np.errstate(divide="ignore", invalid="ignore"):
        return _are_reached(contest, rows, scores, values) & _are_bounds(contest, rows, weights, values)


def are_unmatched(contest: Contest, rows: Ints, weights: Floats) -> Bools:
    """Whether these weights show that no mix of the rivals matches the unit, whatever its score."""
    units, is_slacks = contest.units, contest.units.kind == "slacks"
    own = contest.own(rows) * ~(units.columns.moves & units.output_oriented)  # a radial output shrinks only to 0
    inputs, outputs = contest.slack_worths(rows)
    is_free = inputs > 0 if is_slacks else units.columns.moves & (own != 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        weights, behind, are_allowed = _weighed(contest, rows, own, np.where(is_free, 0, weights))
        # Under slacks the outputs can give way, but only until their mean share reaches 1.
        give = np.where(outputs > 0, weights / outputs, 0).max(axis=1) * is_slacks
        size = (weights * np.abs(own)).sum(axis=1)
        return np.asarray(are_allowed & (-behind > _ROUNDING * size) & (-behind >= give * (1 - TOLERANCE)))


def _are_reached(contest: Contest, rows: Ints, scores: Sequence[Score], values: Floats) -> Bools:
    units, own, claimed = contest.units, contest.own(rows), contest.claimed(rows, scores)
    mix, gross = contest.mixes(rows, scores)
    size = np.maximum(np.abs(claimed if units.kind == "radial" else own), gross)
    are_met, are_mixes = mix - claimed <= TOLERANCE * size, _are_mixes(contest, rows, scores)
    if units.kind != "slacks":
        return np.asarray(are_mixes & are_met.all(axis=1))
    inputs, outputs = contest.slack_worths(rows)
    slack = np.minimum(own - mix, 0) if contest.beyond else own - mix
    are_met |= (inputs + outputs > 0) & contest.beyond
    reached = (1 - (inputs * slack).sum(axis=1)) / (1 + (outputs * slack).sum(axis=1))
    return np.asarray(are_mixes & are_met.all(axis=1) & _agree(reached, values))


def _are_mixes(contest: Contest, rows: Ints, scores: Sequence[Score]) -> Bools:
    owner, peers, shares = all_peers(scores)
    is_wrong = ~(shares >= 0) | np.where(peers == rows[owner], contest.apart, contest.places(peers) < 0)
    are_mixes = (np.bincount(owner, is_wrong, len(rows)) == 0) & (np.array([e.trades for e in scores]) >= 0).all(axis=1)
    if contest.units.variable_returns:
        are_mixes &= np.abs(np.bincount(owner, shares, len(rows)) - 1) <= TOLERANCE
    return np.asarray(are_mixes)


def _are_bounds(contest: Contest, rows: Ints, weights: Floats, values: Floats) -> Bools:
    units, own = contest.units, contest.own(rows)
    weights, behind, are_allowed = _weighed(contest, rows, own, weights)
    if units.kind == "slacks":
        # Each slack is worth at least its part in the score, or at most that if the unit is beyond the frontier.
        inputs, outputs = contest.slack_worths(rows)
        part = inputs + values[:, None] * outputs
        excess = np.where(part > 0, weights - part, 0) * np.abs(own) * (1 if contest.beyond else -1)
        are_worthy = np.maximum(excess, 0).sum(axis=1) <= TOLERANCE * np.maximum(values, 1)
        return np.asarray(are_allowed & are_worthy & _agree(1 - behind, values))
    step = behind / (weights * np.abs(own) * units.columns.moves).sum(axis=1)
    if units.kind == "directional":
        return are_allowed & _agree(step, values)
    if units.output_oriented:
        return are_allowed & _agree(1 + step, values)
    return np.asarray((values == 0) | (are_allowed & _agree(1 - step, values)))


def _weighed(contest: Contest, rows: Ints, own: Floats, weights: Floats) -> tuple[Floats, Floats, Bools]:
    """The weights; how far each unit is behind the best that any mix does under them; and whether they are allowed.

    Under constant returns no rival may be worth more than it costs. Where rounding has one do so, the costs are raised.
    """
    less, mine = contest.units.columns.less_is_better, (weights * own).sum(axis=1)
    best = _best_of_rivals(contest, rows, weights)
    if contest.units.variable_returns:
        behind = mine - np.minimum(best, np.inf if contest.apart else mine)
    else:
        ratio = 0 if contest.apart else (weights * ~less * -own).sum(axis=1) / (weights * less * own).sum(axis=1)
        weights = weights * np.where(less, np.fmax(np.fmax(best, 1), ratio)[:, None], 1)
        behind = (weights * own).sum(axis=1)
    terms = contest.trade_offs(rows) * weights[:, None]
    are_within = (terms.sum(axis=2) >= -TOLERANCE * np.abs(terms).sum(axis=2)).all(axis=1)
    return weights, behind, are_within & (np.isfinite(weights) & (weights >= 0)).all(axis=1)


def _best_of_rivals(contest: Contest, rows: Ints, weights: Floats) -> Floats:
    """Of the units but its own: the least cost less worth, or under constant returns the greatest worth over cost."""
    signed, less = contest.as_rivals(contest.rivals).T.copy(), contest.units.columns.less_is_better
    costs, worths = np.abs(signed[less]), np.abs(signed[~less])
    places, best = contest.places(rows), np.empty(len(rows))
    for block in blocks(len(rows), signed):
        some, among = weights[block], np.flatnonzero(places[block] >= 0)
        if contest.units.variable_returns:
            values = some @ signed
            values[among, places[block][among]] = np.inf
            best[block] = values.min(axis=1)
        else:
            values = (some[:, ~less] @ worths) / (some[:, less] @ costs)
            values[among, places[block][among]] = 0
            best[block] = np.fmax.reduce(values, axis=1)
    return best


def _agree(found: Floats, values: Floats) -> Bools:
    return np.asarray(np.abs(found - values) <= TOLERANCE * np.maximum(np.abs(values), 1))
