"""What leads a report of DEA: the decision, its proof and the headline."""

from xl_facloc.report.content import SCORE, Figure
from xl_facloc.report.dea.advice import score_text
from xl_facloc.report.dea.appraisal import Appraisal, spoken
from xl_facloc.report.dea.progress import mean_progress
from xl_facloc.report.merits import MEAN_INDEX
from xl_facloc.wording import counted, listed

PROVEN = "Every score is proven from both sides: its peers and its weights each give the same figure."
PARTLY_SCORED = "Not every unit was scored. The scores shown are proven."
INCOMPLETE = "Some findings beyond the scores are missing, for want of time or of precision: see the notes."
_AT_BEST = {
    "radial": ("scores 1", "score 1"),
    "slacks": ("scores 1 on the slacks-based measure", "score 1 on the slacks-based measure"),
    "directional": ("is on the frontier, at a distance of 0", "are on the frontier, at a distance of 0"),
}
"""Of one unit, and of several."""


def decision(found: Appraisal) -> str:
    units, rows = found.units, found.latest.tolist()
    best = [units.names[row] for row in rows if found.values[row] == units.best]
    text = f"In {spoken(found.last_period)}, " if units.periods else ""
    text += f"{len(best)} of {counted(len(rows), 'unit')} {_AT_BEST[units.kind][len(best) != 1]}"
    text += f" ({listed(best)})" if best else ""
    if (worst := float(found.values[found.worst])) != units.best:
        text += f"; the least efficient is {units.names[found.worst]}, at {score_text(worst, units.best)}"
    return f"{text}.{_progress(found)}"


def _progress(found: Appraisal) -> str:
    if (mean := mean_progress(found.insights.changes)) is None:
        return ""
    first, *between, last = map(spoken, found.units.periods)
    each = " a period" if between else ""
    return (
        f" From {first} to {last} the Malmquist index averages {mean.productivity:.3f}{each}: "
        f"catch-up {mean.catch_up:.3f}, frontier shift {mean.shift:.3f}."
    )


def headline(found: Appraisal) -> tuple[Figure, ...]:
    values, when = found.values[found.latest], found.when.strip()
    figures = (
        Figure("Units scored", len(values), "#,##0", when),
        Figure("Efficient units", int((values == found.units.best).sum()), "#,##0", when),
        Figure("Mean score", float(values.mean()), SCORE, when),
        Figure("Worst score", float(found.values[found.worst]), SCORE, when),
    )
    mean = mean_progress(found.insights.changes)
    return figures if mean is None else (*figures, Figure(MEAN_INDEX, mean.productivity, SCORE, "mean"))
