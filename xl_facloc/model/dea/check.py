"""The check on a score."""

import numpy as np

from xl_facloc.model.dea.scores import Score
from xl_facloc.model.dea.units import Units


def is_proven(units: Units, unit: int, score: Score, optimistic: bool, apart: bool = False) -> bool:
    """Whether the peers and the weights, each taken alone, give the score to six figures. No solver is involved.

    A unit that is scored `apart` is not among its own rivals.
    """
    own, rivals = units.view(optimistic)
    is_input, mine, tolerance = units.columns.is_input, own[unit], 1e-6
    if (score.shares < 0).any() or (score.weights < 0).any() or (apart and unit in score.peers):
        return False
    if units.variable_returns and abs(score.shares.sum() - 1) > tolerance:
        return False

    radial = is_input != units.output_oriented
    claimed, mix = (
        np.where(radial, score.value, 1) * mine,
        score.shares @ np.where((score.peers == unit)[:, None], mine, rivals[score.peers]),
    )
    if not np.where(is_input, mix <= claimed * (1 + tolerance), mix >= claimed * (1 - tolerance)).all():
        return False

    costs, worths = rivals @ (score.weights * is_input), rivals @ (score.weights * ~is_input)
    cost = costs[unit] = mine @ (score.weights * is_input)
    worth = worths[unit] = mine @ (score.weights * ~is_input)
    if apart:
        costs, worths = np.delete(costs, unit), np.delete(worths, unit)
    if units.variable_returns:
        margin = float((worths - costs).max())
        top, bottom = (cost + margin, worth) if units.output_oriented else (worth - margin, cost)
    else:
        with np.errstate(divide="ignore", invalid="ignore"):
            best_ratio = float(np.fmax.reduce(worths / costs, initial=0))
        if best_ratio == np.inf:
            return False
        top, bottom = (cost * best_ratio, worth) if units.output_oriented else (worth, cost * best_ratio)
    if score.value == 0:
        return True
    return bool(bottom > 0 and abs(top / bottom - score.value) <= tolerance * max(score.value, 1))
