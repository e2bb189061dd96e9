"""For each unit, a sentence that its manager can act on: its score, its peers, and what it would have to change."""

import math
from collections import Counter
from dataclasses import replace

from xl_facloc.model.dea.scores import Score
from xl_facloc.report.content import Table
from xl_facloc.report.dea.appraisal import Appraisal, spoken
from xl_facloc.report.dea.tables import whose
from xl_facloc.wording import counted, figure, listed

ADVICE = "Advice"
_MOST_PEERS = 5
_SIZES = {"increasing": "too small", "decreasing": "too large"}
_NEARLY = 0.99
"""A scale efficiency that is hardly worth acting on."""
_TRIFLING, _NOISE = 1e-4, 1e-9
"""A change of less than the first share is not mentioned beside a larger one. One of less than the second is none."""


def advice_table(found: Appraisal) -> Table:
    rows, adviser = range(len(found.units.names)), _Adviser(found)
    return replace(Table.of(ADVICE, whose(found.units, rows) | {ADVICE: map(adviser.sentence, rows)}), is_prose=True)


def score_text(score: float, best: float) -> str:
    """To three decimals, or as many more as keep it from reading as the best."""
    if score == best:
        return f"{best:g}"
    decimals = 3 if round(score, 3) != best else -math.floor(math.log10(abs(score - best)))
    return f"{score:.{decimals}f}"


class _Adviser:
    def __init__(self, found: Appraisal) -> None:
        self.found, self.units = found, found.units
        measures, owners = self.units.measures, self.units.columns.measure.tolist()
        self.changeable = [
            (measure, owners.index(k), measure.exact) for k, measure in enumerate(measures) if not measure.fixed
        ]
        """Each measure with its first column, and whether it is exact."""
        fixed = listed(each.name for each in measures if each.fixed)
        self.given = f", given its {fixed}" if fixed else ""
        self.has_intervals = self.units.has_intervals
        self.followers = Counter(
            peer for row, score in found.scored.items() for peer in score.peers.tolist() if peer != row
        )

    def sentence(self, row: int) -> str:
        found, period = self.found, self.found.period_of(row)
        who = f"In {spoken(period)}, {self.units.names[row]}" if period else self.units.names[row]
        if (score := found.scored.get(row)) is None:
            return f"{who} is not scored."
        text = f"{who} scores {self._score(row, score)}{self.given}"
        if gone := found.traded_away.get(row):
            return f"{text}, but only as the weight limits would have it do with no {listed(gone)}: they are too tight."
        if (ignoring := found.ignoring.get(row)) is not None:
            text += f", but only by ignoring {listed(self.units.measures[k].name for k in ignoring.measures)}"
            if ignoring.score is not None:
                text += f" (with every measure counted, {score_text(ignoring.score, self.units.best)})"
        elif found.efficient[row] == "weakly":
            text += ", but has slack"
        if found.efficient[row] != "yes":
            text += f": {self._steps(row, score)}"
        elif ignoring is None:
            text += f": {self._outranked(row, score) or self._praise(row)}"
        scale = found.insights.scales[row] if found.insights.scales else None
        if scale is not None and scale.returns in _SIZES:
            size = f"slightly {_SIZES[scale.returns]}" if scale.efficiency >= _NEARLY else _SIZES[scale.returns]
            text += f"; being {size} holds it back (scale efficiency {score_text(scale.efficiency, 1)})"
        return f"{text}."

    def _score(self, row: int, score: Score) -> str:
        best, worst = self.units.best, self.found.scores.pessimistic[row]
        text = score_text(score.value, best)
        if worst is not None and (lower := score_text(worst.value, best)) != text:
            return f"{text} at best and {lower} at worst"
        if self.units.more_is_better or score.value == best == 1:
            return text
        return f"{text} (the best)" if score.value == best else f"{text} (the best is {best:g})"

    def _outranked(self, row: int, score: Score) -> str:
        """Slack in a rank has no size, and so leaves a unit efficient. Empty if its peers show none."""
        better = []
        for each in (each for each in self.units.measures if each.ordinal and not each.fixed):
            low, high = each.low, each.high
            lead = low[row] - high[score.peers] if each.less_is_better else low[score.peers] - high[row]
            if (lead > 0).any() and (lead >= 0).all():
                better.append(each.name)
        if not better:
            return ""
        peers = self._peers(row, score)
        return f"on its figures it is efficient, but {peers} would do as well with a better rank in {listed(better)}"

    def _peers(self, row: int, score: Score) -> str:
        """Those with the largest shares come first. Empty if it has none but itself."""
        order = score.peers[(-score.shares).argsort(kind="stable")].tolist()
        names = [self.units.names[peer] for peer in order if peer != row]
        return f"its peer{'s' if names[1:] else ''} {listed(names, _MOST_PEERS)}" if names else ""

    def _praise(self, row: int) -> str:
        if ranks := self.found.levelling:
            return f"so does every unit, which says little, as all the ranks of {listed(ranks)} may be worth the same"
        worst = self.found.scores.pessimistic[row]
        is_sure = not self.has_intervals or (worst is not None and worst.value == self.units.best)
        text = "it is efficient" if is_sure else "it may be efficient"
        text += " for its size" if self.units.variable_returns else ""
        return f"{text}, and is a peer of {counted(count, 'other unit')}" if (count := self.followers[row]) else text

    def _steps(self, row: int, score: Score) -> str:
        if not (len(score.peers) or score.trades.any()):
            return "it makes none of the outputs that are wanted"
        peers = self._peers(row, score)
        aim = f"match {peers}" if peers else "reach the frontier"
        if score.trades.any():  # the target is then not the peers' mix
            aim = f"do as well as {peers} under the weight limits" if peers else f"{aim} under the weight limits"
        steps = self._changes(row, _TRIFLING) or self._changes(row, _NOISE)
        return f"to {aim}, it would have to {steps}" if steps else f"it does not quite {aim}"

    def _changes(self, row: int, least: float) -> str:
        """What is to be cut, and what raised. An interval is taken at its favourable end, as in the score."""
        actuals, targets = self.units.columns.favourable[row], self.found.targets[row][0]
        changes: dict[str, list[str]] = {"cut": [], "raise": []}
        for measure, column, is_exact in self.changeable:
            actual, target = float(actuals[column]), float(targets[column])
            if measure.ordinal:
                if self.units.moves(measure) and self.found.efficient[row] == "no":
                    verb = "cut" if measure.less_is_better else "raise"
                    changes[verb].append(f"{measure.name} (a rank, so by no set amount)")
            elif abs(target - actual) > least * abs(actual):
                changes["cut" if target < actual else "raise"].append(
                    f"{measure.name} {_change(actual, target, is_exact)}"
                )
        return ", and ".join(f"{verb} {listed(each, len(each))}" for verb, each in changes.items() if each)


def _change(actual: float, target: float, is_exact: bool) -> str:
    if not actual or actual * target < 0:  # no share means anything across zero
        return f"from {figure(actual)} to {'' if is_exact else 'about '}{_rounded(target, actual)}"
    share = abs(target / actual - 1)
    percent = f"{share:,.0%}" if share >= 0.01 else f"{share:.1%}" if share >= 0.001 else "under 0.1%"
    if not is_exact:
        return f"by about {percent}" if share >= 0.001 else f"by {percent}"
    own, aim = figure(actual), _rounded(target, actual)
    return f"from {own} to {aim} ({percent})" if share >= 0.001 else f"by {_rounded(abs(target - actual), 0)}"


def _rounded(target: float, actual: float) -> str:
    """To three figures, or as many more as give the change from `actual` two."""
    if abs(target) <= _NOISE * abs(actual):
        return "0"
    places = max(2 - math.floor(math.log10(abs(target))), 1 - math.floor(math.log10(abs(target - actual))))
    text = f"{round(target, places):,.{max(places, 0)}f}"
    return text.rstrip("0").rstrip(".") if places > 0 else text
