"""What an analyst must know to read the scores. Each note is short, as a formula shows only 255 characters of it."""

from collections.abc import Iterable, Iterator

import numpy as np

from xl_facloc.model.arrays import totals
from xl_facloc.model.dea.scores import CrossAim
from xl_facloc.model.dea.units import Units
from xl_facloc.report.content import joined
from xl_facloc.report.dea.appraisal import Appraisal, spoken
from xl_facloc.wording import counted, listed

_MOST_NAMED = 5
_UNITS_A_MEASURE = 3
"""Cooper, Seiford and Tone's rule of thumb asks for this many, and for inputs times outputs if that is more."""
_AIMS = {"aggressive": "lowest", "benevolent": "highest"}
_MOVES = {
    "outputs": "raise its outputs{bad}",
    "inputs": "cut its inputs",
    "both": "cut its inputs and raise its outputs{bad}",
}


def on_the_scores(found: Appraisal, aim: CrossAim | None) -> Iterator[str]:
    """The warnings come first."""
    units = found.units
    yield from _traded_away(found)
    yield from _too_few(units)
    yield from _ignoring(found)
    yield _meaning(units)
    if fixed := [each.name for each in units.measures if each.fixed]:
        yield f"A unit's peers must match its {listed(fixed)}, but no change is asked of what is fixed."
    if units.has_intervals:
        yield (
            "Efficiency is optimistic: the unit takes the favourable end of each interval and its rivals the other. "
            "Pessimistic efficiency is the reverse. Weights and peers are those of the optimistic score."
        )
    yield from _super_efficiency(found)
    yield from _scale(found)
    if aim is not None:
        yield (
            "Cross-efficiency is a unit's mean ratio under every unit's weights, its own included; 1 is best. Of its "
            f"best weights each unit takes those that rate the others {_AIMS[aim]}, taken together: "
            f"Doyle and Green's {aim} aim."
        )
        yield from _blank(found, "Cross-efficiency", found.insights.cross_scores, "it could not be proven")
    if units.periods:
        yield from _malmquist(found)


def on_weights_and_targets(found: Appraisal) -> Iterator[str]:
    units = found.units
    yield from _weights_of_zero(found)
    if units.kind == "slacks":
        yield "Weights are on Tone's scale: under them a unit falls short of the frontier by 1 less its score."
    elif units.kind == "directional":
        yield "Weights are scaled so that the sizes of the weighted values of the measures that move add up to 1."
    if units.limits:
        yield "Weight limits let one measure be traded for another, so a target may differ from the mix of its peers."
    if inexact := [each.name for each in units.measures if not each.exact]:
        yield f"Ranks and intervals define no single slack or target, so Targets leaves out {joined(inexact)}."


def on_the_goal(units: Units) -> Iterator[str]:
    """How a score of which less is better becomes the goal's, which is `Units.merit`."""
    if units.more_is_better:
        return
    example = 1.25 if units.kind == "radial" else 0.25
    yield (
        "The Efficiency goal and Selection turn the score into one where more is better and 1 is best: "
        f"{example:g} becomes {units.merit(np.array([example]))[0]:g}."
    )


def _meaning(units: Units) -> str:
    if units.kind == "slacks":
        return (
            "Efficiency is Tone's slacks-based measure: 1 less the mean share by which a unit could cut its inputs, "
            "over 1 plus the mean share by which it could improve its outputs. 1 is best, and leaves no slack."
        )
    if units.kind == "directional":
        has_bad = any(each.bad and not each.fixed for each in units.measures)
        move = _MOVES[units.direction].format(bad=", and cut the bad ones," if has_bad else "")
        return f"Efficiency is the directional distance, so 0 is best: a unit at 0.2 could {move} by 20% of their size."
    if units.output_oriented:
        return "Efficiency is radial, and 1 is best: a unit at 1.2 could make 20% more of its outputs from its inputs."
    return "Efficiency is radial, and 1 is best: a unit at 0.8 could make its outputs with 80% of its inputs."


def _traded_away(found: Appraisal) -> Iterator[str]:
    if found.traded_away:
        measures = listed(dict.fromkeys(name for names in found.traded_away.values() for name in names))
        yield (
            f"Under the Weight limits, {_named(found, found.traded_away)} could do with no {measures} at all. The "
            "limits are too tight for the columns' units: each is on the weight of one unit of its column. Loosen them."
        )


def _too_few(units: Units) -> Iterator[str]:
    inputs = sum(each.is_input for each in units.measures)
    outputs = len(units.measures) - inputs
    needed = max(inputs * outputs, _UNITS_A_MEASURE * (inputs + outputs))
    if not (short := [k for k, rows in enumerate(units.cohorts) if len(rows) < needed]):
        return
    if units.periods:
        where = "in " + listed((f"{spoken(units.periods[k])} ({len(units.cohorts[k])})" for k in short), _MOST_NAMED)
    else:
        where = f"({len(units.names)})"
    yield (
        f"There are too few units {where} for {counted(inputs, 'input')} and {counted(outputs, 'output')}, so some may "
        f"look efficient only for want of a rival. Cooper, Seiford and Tone's rule asks for {needed}: add units, or "
        "drop or merge measures."
    )


def _ignoring(found: Appraisal) -> Iterator[str]:
    units, ignoring = found.units, found.ignoring
    if not ignoring:
        return
    cases = (
        f"{found.label(row)} ({joined(units.measures[k].name for k in each.measures)})"
        for row, each in sorted(ignoring.items())
    )
    verb = "scores" if len(ignoring) == 1 else "score"
    remedy = "tighten or add to the Weight limits" if units.limits else "bound its weight in Weight limits"
    yield (
        f"{counted(len(ignoring), 'unit')} {verb} {units.best:g} only by ignoring a measure, which gets little or no "
        f"weight: {listed(cases, _MOST_NAMED)}. To make a measure count, {remedy}."
    )


def _weights_of_zero(found: Appraisal) -> Iterator[str]:
    """Weight limits cannot hold a rank, and nothing is asked of what is fixed, so neither was looked into."""
    units, insights = found.units, found.insights
    if units.kind == "slacks" or found.levelling or not insights.is_complete:
        return
    weighed = [not (each.ordinal or each.fixed) for each in units.measures]
    rows = [
        row
        for row, score in found.scored.items()
        if score.value == units.best
        and row not in insights.ignoring
        and not totals(units.columns.measure, score.weights, len(weighed))[weighed].all()
    ]
    if rows:
        yield (
            f"Weights shows a weight of 0 for {_named(found, rows)}, but an efficient unit has many sets of weights, "
            f"and {'it' if len(rows) == 1 else 'each'} also scores {units.best:g} with that measure counted."
        )


def _super_efficiency(found: Appraisal) -> Iterator[str]:
    supers = found.insights.super_scores
    if unmatched := [found.label(row) for row, value in enumerate(supers) if value == np.inf]:
        verb = "ranks" if len(unmatched) == 1 else "rank"
        yield f"No mix of the other units can match {listed(unmatched)}, which {verb} first with no super-efficiency."
    if None in supers:
        yield "Not every super-efficiency was proven, for want of time or of precision, so Rank goes by Efficiency."


def _scale(found: Appraisal) -> Iterator[str]:
    if not (scales := found.insights.scales):
        return
    yield (
        "Scale efficiency is how a unit does under constant returns, as a share of how it does under variable returns; "
        "1 is best. A unit with increasing Returns is too small, and one with decreasing Returns is too large."
    )
    yield from _blank(found, "Scale efficiency", scales, _why(found, "a score of 0 makes no ratio"))


def _malmquist(found: Appraisal) -> Iterator[str]:
    units, changes = found.units, found.insights.changes
    yield (
        "Each unit is scored and ranked within its period. In Malmquist, above 1 is progress: Index is Catch-up (the "
        "unit's move towards the frontier) times Frontier shift. Means are geometric, of the rows that have an Index."
    )
    if units.variable_returns:
        yield (
            "Under variable returns the Index leaves out changes of scale, so it is not a true index of productivity. "
            "For that, set Returns to scale to constant."
        )
    if blank := [each.after for each in changes if each.index is None]:
        reason = _why(found, "no mix of one period's units can match its figures of the other, or a score is 0")
        yield f"Malmquist has no Index for {_named(found, blank)}: {reason}."


def _blank(found: Appraisal, header: str, entries: Iterable[object], reason: str) -> Iterator[str]:
    if rows := [row for row, entry in enumerate(entries) if entry is None]:
        yield f"{header} is blank for {_named(found, rows)}: {reason}."


def _why(found: Appraisal, has_no_value: str) -> str:
    return has_no_value if found.insights.is_complete else f"it could not be proven, or {has_no_value}"


def _named(found: Appraisal, rows: Iterable[int]) -> str:
    return listed(map(found.label, rows), _MOST_NAMED)
