"""DEA's scores, weights, peers and targets."""

import numpy as np

from xl_facloc.model.arrays import Floats, totals
from xl_facloc.model.dea.scores import Score, Scores
from xl_facloc.model.dea.units import Units
from xl_facloc.report.content import PERCENT, SCORE, Columns, Table, joined
from xl_facloc.wording import listed


def dea_tables(units: Units, scores: Scores, supers: tuple[float | None, ...], notes: list[str]) -> list[Table]:
    scored = {unit: score for unit, score in enumerate(scores.optimistic) if score is not None}
    gaps = {unit: score.target_and_slack(units, unit) for unit, score in scored.items()}
    tables = [_scores(units, scores, supers, gaps), _weights(units, scored), _peers(units, scored)]
    if np.inf in supers:
        unmatched = listed(name for name, value in zip(units.names, supers, strict=True) if value == np.inf)
        notes.append(f"No mix of the other units can match {unmatched}, which rank first with no super-efficiency.")
    if None in supers:
        notes.append(
            "Not every super-efficiency was proven, for want of time or of precision, so Rank goes by Efficiency."
        )
    if units.has_intervals:
        notes.append(
            "Efficiency is optimistic: the unit takes the favourable end of each interval and its rivals the other. "
            "Pessimistic efficiency is the reverse. Weights and peers are those of the optimistic score."
        )
    if inexact := [measure.name for measure in units.measures if not measure.exact]:
        notes.append(f"Ranks and intervals define no single slack or target, so Targets leaves out {joined(inexact)}.")
    return [*tables, _targets(units, gaps)] if len(inexact) < len(units.measures) else tables


def _scores(
    units: Units, scores: Scores, supers: tuple[float | None, ...], gaps: dict[int, tuple[Floats, Floats]]
) -> Table:
    values = np.array([np.nan if score is None else score.value for score in scores.optimistic])
    merit = np.array(supers) if supers and None not in supers else values
    behind = np.where(np.isinf(merit), -np.inf, merit if units.output_oriented else -merit).round(9)
    ranks = np.searchsorted(np.sort(behind), behind) + 1
    cardinal = np.array([not units.measures[k].ordinal for k in units.columns.measure])

    def verdict(unit: int) -> str | None:
        if unit not in gaps:
            return None
        return "no" if values[unit] != 1 else "weakly" if gaps[unit][1][cardinal].any() else "yes"

    columns: Columns = {
        "Unit": units.names,
        "Efficiency": values,
        "Pessimistic efficiency": [each and each.value for each in scores.pessimistic] if units.has_intervals else None,
        "Super-efficiency": supers or None,
        "Rank": [rank if unit in gaps else None for unit, rank in enumerate(ranks)],
        "Efficient": map(verdict, range(len(values))),
        "Peers": [score and joined(units.names[k] for k in score.peers) for score in scores.optimistic],
    }
    return Table.of(
        "Scores", columns, dict.fromkeys(("Efficiency", "Pessimistic efficiency", "Super-efficiency"), SCORE)
    )


def _weights(units: Units, scored: dict[int, Score]) -> Table:
    """Scaled as in the paper: the unit's weighted inputs sum to 1, or its outputs under output orientation."""
    measures, columns = units.measures, units.columns
    radial = columns.is_input != units.output_oriented
    weights, contributions = [], []
    for unit, score in scored.items():
        virtual = score.weights * columns.favourable[unit]
        total = virtual[radial].sum() or 1.0
        contributions += (totals(columns.measure, virtual, len(measures)) / total).tolist()
        by_measure = totals(columns.measure, score.weights, len(measures)) / total
        weights += [None if measure.ordinal else weight for measure, weight in zip(measures, by_measure, strict=True)]
    table: Columns = {
        "Unit": [units.names[unit] for unit in scored for _ in measures],
        "Measure": [measure.name for measure in measures] * len(scored),
        "Role": ["input" if measure.is_input else "output" for measure in measures] * len(scored),
        "Weight": weights,
        "Weighted value": contributions,
    }
    return Table.of("Weights", table, {"Weighted value": SCORE})


def _peers(units: Units, scored: dict[int, Score]) -> Table:
    columns: Columns = {
        "Unit": [units.names[unit] for unit, score in scored.items() for _ in score.peers],
        "Peer": [units.names[peer] for score in scored.values() for peer in score.peers],
        "Weight": [share for score in scored.values() for share in score.shares],
    }
    return Table.of("Peers", columns, {"Weight": SCORE})


def _targets(units: Units, gaps: dict[int, tuple[Floats, Floats]]) -> Table:
    owners = [units.measures[k] for k in units.columns.measure]
    exact = [c for c, measure in enumerate(owners) if measure.exact]
    actual = units.columns.favourable[np.ix_(list(gaps), exact)].ravel()
    target, slack = (np.concatenate([pair[k][exact] for pair in gaps.values()]) for k in (0, 1))
    columns: Columns = {
        "Unit": [units.names[unit] for unit in gaps for _ in exact],
        "Measure": [owners[c].name for c in exact] * len(gaps),
        "Role": ["input" if owners[c].is_input else "output" for c in exact] * len(gaps),
        "Actual": actual,
        "Slack": slack,
        "Target": target,
        "Change": (target - actual) / np.where(actual > 0, actual, np.nan),
    }
    return Table.of("Targets", columns, {"Change": PERCENT})
