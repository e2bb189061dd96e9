"""The order of the units, from their scores alone. A score is NaN where there is none."""

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.model.dea.units import Units

_TIED = 9
"""Scores that agree to this many decimals share a rank."""


def ranks_of(units: Units, values: Floats) -> dict[int, int]:
    """Of the scored rows, each within its period. An infinite score is first."""
    behind = np.where(np.isinf(values), -np.inf, -values if units.more_is_better else values).round(_TIED)
    ranks = np.zeros(len(behind), int)
    for rows in units.cohorts:
        ranks[rows] = np.searchsorted(np.sort(behind[rows]), behind[rows]) + 1
    return {row: int(ranks[row]) for row in np.flatnonzero(~np.isnan(values)).tolist()}


def latest_rows(units: Units, values: Floats) -> Ints:
    """The scored rows of the last period that has any."""
    cohorts = (rows[~np.isnan(values[rows])] for rows in reversed(units.cohorts))
    return next(rows for rows in cohorts if len(rows))


def worst_row(units: Units, values: Floats) -> int:
    """Of the latest rows."""
    rows = latest_rows(units, values)
    return int(rows[np.abs(values[rows] - units.best).argmax()])


def in_brief(units: Units, values: Floats) -> dict[str, float]:
    """Of the latest rows, under the names of the figures."""
    latest = values[latest_rows(units, values)]
    return {
        "Efficient units": int((latest == units.best).sum()),
        "Mean score": float(latest.mean()),
        "Worst score": float(values[worst_row(units, values)]),
    }
