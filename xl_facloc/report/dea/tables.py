"""DEA's scores, weights, peers, targets and Malmquist index."""

from collections.abc import Sequence

import numpy as np

from xl_facloc.model.arrays import totals
from xl_facloc.model.dea.units import Measure, Units
from xl_facloc.report.content import PERCENT, SCORE, Columns, Table, joined
from xl_facloc.report.dea.appraisal import Appraisal

SCORES, MALMQUIST = "Scores", "Malmquist"
PARTS = ("Index", "Catch-up", "Frontier shift")
_RATINGS = ("Efficiency", "Pessimistic efficiency", "Super-efficiency", "Scale efficiency", "Cross-efficiency")


def whose(units: Units, rows: Sequence[int]) -> Columns:
    """The first columns of a table that has a line for each of these rows."""
    return {
        "Unit": [units.names[row] for row in rows],
        "Period": [units.periods[units.period[row]] for row in rows] if units.periods else None,
    }


def scores_table(found: Appraisal) -> Table:
    units, scores, insights = found.units, found.scores, found.insights
    rows = range(len(units.names))
    columns: Columns = {
        "Efficiency": found.values,
        "Pessimistic efficiency": [each and each.value for each in scores.pessimistic] if units.has_intervals else None,
        "Super-efficiency": insights.super_scores or None,
        "Scale efficiency": [each and each.efficiency for each in insights.scales] or None,
        "Returns": [each and each.returns for each in insights.scales] or None,
        "Cross-efficiency": insights.cross_scores or None,
        "Rank": map(found.ranks.get, rows),
        "Efficient": map(found.efficient.get, rows),
        "Peers": [score and joined(units.names[k] for k in score.peers) for score in scores.optimistic],
    }
    return Table.of(SCORES, whose(units, rows) | columns, dict.fromkeys(_RATINGS, SCORE))


def weights_table(found: Appraisal) -> Table:
    """The sizes of the weighted values that the score moves add up to 1, as the inputs' do in Fang and Li.

    Under slacks the weights have a scale of their own, which is Tone's.
    """
    units, rows = found.units, list(found.scored)
    measures, columns = units.measures, units.columns
    weights = np.array([score.weights for score in found.scored.values()])
    values = weights * columns.favourable[rows]
    moving = np.abs(values[:, columns.moves]).sum(axis=1, keepdims=True)
    scale = 1.0 if units.kind == "slacks" else np.where(moving > 0, moving, 1)
    cells = (np.arange(len(rows))[:, None] * len(measures) + columns.measure).ravel()
    weight, value = (totals(cells, (each / scale).ravel(), len(rows) * len(measures)) for each in (weights, values))
    table = _by_measure(units, rows, measures) | {
        "Weight": np.where(np.tile([each.ordinal for each in measures], len(rows)), np.nan, weight),
        "Weighted value": value,
    }
    return Table.of("Weights", table, {"Weighted value": SCORE})


def peers_table(found: Appraisal) -> Table:
    units, scored = found.units, found.scored
    columns = whose(units, [row for row, score in scored.items() for _ in score.peers]) | {
        "Peer": [units.names[peer] for score in scored.values() for peer in score.peers],
        "Weight": [share for score in scored.values() for share in score.shares],
    }
    return Table.of("Peers", columns, {"Weight": SCORE})


def targets_table(found: Appraisal) -> Table:
    """Change is a share of the figure's size, so a loss that should shrink has one above 0."""
    units, rows = found.units, list(found.targets)
    is_exact = np.array([each.exact for each in units.measures])
    exact = np.flatnonzero(is_exact[units.columns.measure])
    actual = units.columns.favourable[rows][:, exact].ravel()
    target, slack = (np.array(each)[:, exact].ravel() for each in zip(*found.targets.values(), strict=True))
    columns = _by_measure(units, rows, [units.measures[k] for k in np.flatnonzero(is_exact)]) | {
        "Actual": actual,
        "Slack": slack,
        "Target": target,
        "Change": (target - actual) / np.where(actual != 0, np.abs(actual), np.nan),
    }
    return Table.of("Targets", columns, {"Change": PERCENT})


def malmquist_table(found: Appraisal) -> Table:
    changes = found.insights.changes
    columns: Columns = {
        "Unit": [found.units.names[each.after] for each in changes],
        "From": [found.period_of(each.before) for each in changes],
        "To": [found.period_of(each.after) for each in changes],
        "Index": [each.index for each in changes],
        "Catch-up": [each.catch_up for each in changes],
        "Frontier shift": [each.shift for each in changes],
    }
    return Table.of(MALMQUIST, columns, dict.fromkeys(PARTS, SCORE))


def _by_measure(units: Units, rows: list[int], measures: Sequence[Measure]) -> Columns:
    return whose(units, [row for row in rows for _ in measures]) | {
        "Measure": [each.name for each in measures] * len(rows),
        "Role": [_role(each) for each in measures] * len(rows),
    }


def _role(measure: Measure) -> str:
    role = "input" if measure.is_input else "bad output" if measure.bad else "output"
    return f"fixed {role}" if measure.fixed else role
