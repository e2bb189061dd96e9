"""Which data each model of DEA can score. The solver relies on these rules.

A refusal names its cell, its reason, and the setting that would work.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from xl_facloc.model.arrays import Bools
from xl_facloc.model.dea.units import Measure, Units
from xl_facloc.sheets import options as option
from xl_facloc.sheets.cells.grid import Line, Place
from xl_facloc.sheets.cells.values import shown
from xl_facloc.sheets.log import Log
from xl_facloc.sheets.schema import Field
from xl_facloc.sheets.settings import Settings
from xl_facloc.wording import listed


@dataclass(frozen=True, eq=False)
class Rules:
    log: Log
    settings: Settings
    units: Units
    names: Line
    lines: Sequence[Line]
    """Of each measure."""
    limits: Place | None
    """Where Weight limits is, if it limits anything."""

    def check(self) -> None:
        if self._has_both_sides() and self._has_something_to_move():
            self._check_rows()
            self._check_negatives()
            self._check_ranks()
            self._check_slacks()
            self._check_extras()
            self._say_what_is_assumed()

    def _has_both_sides(self) -> bool:
        faults = len(self.log.faults)
        for is_input, prefix, word in (True, "in", "input"), (False, "out", "output"):
            side = [each for each in self.units.measures if each.is_input == is_input]
            if not side:
                remedy = f'Head one "{prefix}: Name", or list the headers in the setting "DEA {word}s".'
                self.log.fault(self.names.place(), f"No column is marked as an {word}. {remedy}")
            elif all(each.bad for each in side):
                remedy = 'Add one that should be high: if every unit does the same work, a column "out: Work" of 1s.'
                self.log.fault(self._place(side[0]), f"Every output is bad, so doing nothing would be best. {remedy}")
        return len(self.log.faults) == faults

    def _has_something_to_move(self) -> bool:
        units, first = self.units, self.units.measures[0]
        if any(map(units.moves, units.measures)):
            return True
        said = "Every measure that the score would change is fixed, so there is nothing to score."
        if all(each.fixed for each in units.measures):
            self.log.fault(self._place(first), f"{said} Take (fixed) off one.")
        else:
            moving = [each for each in _other_models(units) if any(map(each.moves, units.measures))]
            moving = [each for each in moving if not _levelling_rank(each)] or moving
            place = self._place(next(each for each in units.measures if each.fixed))
            self.log.ask(place, f"{said} Is another side to change?", (self._changes(each) for each in moving))
        return False

    def _check_rows(self) -> None:
        """A unit that makes something from nothing has no score, and leaves none for the others."""
        units = self.units
        bad_will_do = units.variable_returns or units.kind != "directional"
        idle = _all_zero([each for each in units.measures if each.is_input or (each.bad and bad_will_do)])
        moving = [each for each in units.measures if units.moves(each)]
        are_the_outputs = moving == [each for each in units.measures if not each.is_input]
        for k in np.flatnonzero(idle | _all_zero(moving)).tolist():
            name, place = shown(self.names.cells[k]), self.names.place(k)
            if idle[k] or are_the_outputs:
                word = "input" if idle[k] else "output"
                self.log.fault(place, f"Every {word} of {name} is 0. Give it an {word} above 0, or delete the row.")
            else:
                said = f"{name} has 0 in all that the score would change ({listed(each.name for each in moving)})"
                self.log.fault(place, f"{said}, so it has no score. Give it a figure above 0, or delete the row.")

    def _check_negatives(self) -> None:
        units = self.units
        if not (refused := _refused_negatives(units)):
            return
        place, said = self._first(refused[0], _negative(refused[0]))
        if not units.variable_returns:
            reason = "Under constant returns a unit is scaled up and down, which has no meaning below 0."
        elif units.kind == "directional":
            reason = "The directional score cannot change a measure that has both intervals and figures below 0."
        else:
            reason = f"The {units.kind} score is a share of that figure, which has no meaning below 0."
        if units.periods and units.moves(refused[0]):
            reason += " Nor can the Malmquist index follow such a measure, if the score changes it."
        varied = replace(units, variable_returns=True)
        if answers := self._sound((varied, *_other_models(varied))):
            self.log.ask(place, f"{said}. {reason} Which model is to score it?", answers)
        else:
            remedy = "Set Returns to scale to variable, and write (fixed) after the name of each such measure."
            self.log.fault(place, f"{said}. {reason} {remedy}")

    def _check_ranks(self) -> None:
        """The radial score solves such a table, as workbooks that were saved with it must."""
        units = self.units
        if units.kind == "slacks" or (rank := _levelling_rank(units)) is None:
            return
        where = "under variable returns" if units.variable_returns else "beside ranks on the other side"
        said = f"{shown(rank.name)} holds ranks, which may all be worth the same. Where the score changes them {where}"
        said += f", every unit scores {units.best:g} whatever its figures."
        answers = self._sound((replace(units, variable_returns=False), *_other_models(units)))
        ways = [" and ".join(f"{name} to {value}" for name, value in each.items()) for each in answers[:2]]
        remedy = "Write (fixed) after its name" + "".join(f", or set {each}" for each in ways)
        if units.kind == "radial":
            self.log.assume(f"{self._place(rank)}: {said} {remedy}.")
        else:
            self.log.fault(self._place(rank), f"{said} {remedy}.")

    def _check_slacks(self) -> None:
        if self.units.kind != "slacks":
            return
        remedy = "Set Measure to radial or directional"
        for each in (e for e in self.units.measures if e.ordinal and not e.fixed):
            said = f"The slacks score takes a share of each figure, and a share of a rank in {shown(each.name)}"
            self.log.fault(self._place(each), f"{said} has no meaning. {remedy}, or write (fixed) after the name.")
        if self.limits:
            said = "The slacks score sets its own weights, so they cannot be limited."
            self.log.fault(self.limits, f'{said} {remedy}, or "Weight limits sheet" to none.')

    def _check_extras(self) -> None:
        units, measures = self.units, self.units.measures
        negative = [self._first(each, rows) for each in measures if (rows := _negative(each)).any()]
        intervals = [self._first(each, rows) for each in measures if (rows := each.low < each.high).any()]
        ranks = [(self._place(each), f"{shown(each.name)} holds ranks") for each in measures if each.ordinal]
        fixed = [(self._place(each), f"{shown(each.name)} is fixed") for each in measures if each.fixed]
        scale, cross, malmquist = option.SCALE_EFFICIENCY, option.CROSS_EFFICIENCY, option.MALMQUIST
        one_period = 'set Malmquist to no and "DEA filter" to one period'
        for setting, cases, why in (
            (scale, negative, "uses constant returns, which allow no figure below 0. Set it to no."),
            (scale, ranks, "asks about size, and a rank does not grow with a unit. Give figures, or set it to no."),
            (cross, negative, "uses constant returns, which allow no figure below 0. Set it to no."),
            (cross, intervals, "rates one ratio for each unit. Give one figure, or set it to no."),
            (cross, fixed, "could then rate a unit below 0. Take (fixed) off, or set it to no."),
            (malmquist, intervals, f"divides scores, and a ratio of bounds is none. Give one figure, or {one_period}."),
            (malmquist, ranks, f"needs one scale for all periods, which ranks lack. Give figures, or {one_period}."),
        ):
            for place, said in cases[:1] if self.settings.yes(setting) else ():
                self.log.fault(place, f"{said}, but {setting.name} {why}")
        plain = self._changes(replace(units, kind="radial", variable_returns=False), option.ORIENTATION)
        if self.settings.yes(option.CROSS_EFFICIENCY) and plain and not negative:
            said = "Cross-efficiency rates units by a ratio of weighted outputs to weighted inputs"
            question = f"{said}, which only the radial score under constant returns is. Which is to give way?"
            self.log.ask(
                self.settings.place(option.CROSS_EFFICIENCY), question, [plain, {option.CROSS_EFFICIENCY.name: "no"}]
            )

    def _say_what_is_assumed(self) -> None:
        units, outputs = self.units, [each for each in self.units.measures if not each.is_input and not each.fixed]
        if units.kind == "radial" and (bad := [each.name for each in outputs if each.bad]):
            remedy = "To ask for less of it and more of the good outputs at once, set Measure to directional or slacks."
            self.log.assume(f"The radial score counts a bad output ({listed(bad)}) as an input. {remedy}")
        for each in (e for e in outputs if units.kind == "slacks" and (e.low == 0).any()):
            place, said = self._first(each, each.low == 0)
            self.log.assume(
                f"{place}: {said}, and no share can be taken of 0, so the slacks score leaves that figure out."
            )

    def _sound(self, models: Iterable[Units]) -> list[dict[str, str]]:
        """The settings of those that can tell these units apart."""
        moving = (each for each in models if any(map(each.moves, each.measures)))
        return [self._changes(each) for each in moving if not _refused_negatives(each) and not _levelling_rank(each)]

    def _changes(self, wanted: Units, but: Field | None = None) -> dict[str, str]:
        """The settings that turn this model into another."""
        pairs = _as_settings(wanted).items()
        return {each.name: value for each, value in pairs if self.settings.text(each) != value and each is not but}

    def _place(self, measure: Measure) -> Place:
        return self.lines[self.units.measures.index(measure)].place()

    def _first(self, measure: Measure, rows: Bools) -> tuple[Place, str]:
        """The first of these cells, and what it holds."""
        line, k = self.lines[self.units.measures.index(measure)], int(rows.argmax())
        return line.place(k), f"{measure.name} is {shown(line.cells[k])}"


def _all_zero(measures: Sequence[Measure]) -> Bools:
    zeros: Bools = np.all([((e.low == 0) | (e.high == 0)) & (not e.ordinal) for e in measures], axis=0)
    return zeros


def _negative(measure: Measure) -> Bools:
    return (measure.low < 0) & (not measure.ordinal)


def _refused_negatives(units: Units) -> list[Measure]:
    """Variable returns are blind to where a held measure has its zero. A directional score goes by a figure's size."""

    def is_allowed(measure: Measure) -> bool:
        may_move = units.kind == "directional" and measure.exact and not units.periods
        return units.variable_returns and (may_move or not units.moves(measure))

    return [each for each in units.measures if _negative(each).any() and not is_allowed(each)]


def _levelling_rank(units: Units) -> Measure | None:
    """One that moves, and that can be a constant with another constant to set against it."""
    ranks = [each for each in units.measures if each.ordinal]
    has_a_match = units.variable_returns or len({each.less_is_better for each in ranks}) > 1
    return next(filter(units.moves, ranks), None) if has_a_match else None


def _other_models(units: Units) -> Iterator[Units]:
    """The nearest first."""
    radial = [replace(units, kind="radial", output_oriented=each) for each in (False, True)]
    directional = [replace(units, kind="directional", direction=each) for each in ("outputs", "inputs", "both")]
    yield from [*directional, *radial] if units.kind != "radial" else [*radial, *directional]


def _as_settings(units: Units) -> dict[Field, str]:
    found = {option.RETURNS: "variable" if units.variable_returns else "constant", option.MEASURE: str(units.kind)}
    if units.kind == "radial":
        found[option.ORIENTATION] = "output" if units.output_oriented else "input"
    elif units.kind == "directional":
        found[option.DEA_DIRECTION] = units.direction
    return found
