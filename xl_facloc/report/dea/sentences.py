"""What leads a report of DEA: the decision, its proof and the headline."""

from xl_facloc.report.content import SCORE, Figure
from xl_facloc.report.dea.advice import score_text
from xl_facloc.report.dea.appraisal import Appraisal, spoken
from xl_facloc.report.dea.progress import mean_progress
from xl_facloc.report.dea.standings import in_brief, worst_row
from xl_facloc.report.merits import MEAN_INDEX
from xl_facloc.wording import counted, listed

PROVEN = "Every score is proven from both sides: its peers and its weights each give the same figure."
PARTLY_SCORED = "Not every unit was scored. The scores shown are proven."
_INCOMPLETE = "Some findings beyond the scores are missing, for want of time or of precision: see the notes."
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
    if found.values[worst := worst_row(units, found.values)] != units.best:
        text += f"; the least efficient is {units.names[worst]}, at {score_text(found.values[worst], units.best)}"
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


def doubts(found: Appraisal) -> list[str]:
    """What must be said beside the scores, however well they are proven."""
    said = [] if found.insights.is_complete else [_INCOMPLETE]
    if found.traded_away:
        names = listed(map(found.label, found.traded_away), most=4)
        said.insert(0, f"Do not rely on the score of {names}: the Weight limits trade all of a measure away.")
    return said


def headline(found: Appraisal) -> tuple[Figure, ...]:
    brief = {"Units scored": len(found.latest), **in_brief(found.units, found.values)}
    figures = tuple(
        Figure(name, value, "#,##0" if isinstance(value, int) else SCORE, found.when.strip())
        for name, value in brief.items()
    )
    mean = mean_progress(found.insights.changes)
    return figures if mean is None else (*figures, Figure(MEAN_INDEX, mean.productivity, SCORE, "mean"))
