"""Turning cells into values, with a fault in the log for each that cannot be."""

import datetime
import math
from collections.abc import Callable, Iterable

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.sheets.cells.decimals import decimal_mark, plain_numbers
from xl_facloc.sheets.cells.grid import Broken, Cell, Grid, Line, Mark, Place
from xl_facloc.sheets.cells.names import folded, key
from xl_facloc.sheets.cells.values import DASHES, NO, UNLIMITED, YES, as_text, readings, shown
from xl_facloc.sheets.log import Log
from xl_facloc.sheets.options import DECIMAL_MARK
from xl_facloc.sheets.schema import CAPACITY, Field
from xl_facloc.wording import figure, listed

IDLE = "Settings with nothing to act on here"

_SPELLINGS: dict[str, Iterable[str]] = {
    "yes": YES,
    "no": NO,
    "at most": ("<=", "≤", "<"),
    "at least": (">=", "≥", ">"),
    "exactly": ("=", "=="),
    "constant": ("crs", "ccr"),
    "variable": ("vrs", "bcc"),
    "slacks": ("slack", "sbm", "slacks-based", "slack-based", "slacks based", "slacks-based measure"),
    "directional": ("ddf", "directional distance"),
    "inputs": ("input",),
    "outputs": ("output",),
    "km": ("kilometres", "kilometers"),
    "miles": ("mi", "mile"),
    "closed": ("close", "inactive", "unavailable", "exclude", "excluded"),
    "free": ("candidate", "potential", "proposed", "optional", "available", "active"),
    "expected cost": ("expected", "expected profit"),
    "regret": ("least regret", "worst regret", "least worst regret", "minimax regret"),
    "point": (".", "dot"),
    "comma": (",",),
}


class Parser(Log):
    def __init__(self, mark: Mark | None = None) -> None:
        super().__init__()
        self.mark = mark
        """The decimal mark, if the user has set it."""
        self._marks: dict[Grid, Mark | None] = {}

    def usable(self, cell: Cell, place: Place) -> bool:
        if isinstance(cell, Broken) and cell.error:
            self.fault(place, f"The cell holds the error {cell.error}. Mend its formula, or type a value.")
        elif isinstance(cell, Broken):
            self.fault(place, "The formula has never been calculated. Open the workbook in Excel, and save it.")
        return not isinstance(cell, Broken)

    def number(self, cell: Cell, field: Field, place: Place, grid: Grid | None = None, remedy: str = "") -> float:
        """The cell as a number that the field allows, or NaN after a fault. `remedy` is for one that is no number."""
        if not self.usable(cell, place):
            return math.nan
        if isinstance(cell, str) and (options := readings(cell)):
            value = self._chosen(cell, options, place, grid)
        elif isinstance(cell, float) and not math.isnan(cell):
            value = cell
        else:
            dated = isinstance(cell, datetime.date | datetime.time | datetime.timedelta)
            usual = "Format the cell as a number, and type it again." if dated else "Type a number."
            found = (
                "is blank" if cell is None else f"is {shown(cell)}, which is {'a date' if dated else 'not a number'}"
            )
            self.fault(place, f"{field.name} {found}. {remedy or usual}")
            return math.nan
        if not math.isnan(value) and (rule := _broken_rule(field, value)):
            remedy = f"Did you mean {figure(value)}%?" if field.high == 1 < value <= 100 else "Correct the value."
            self.fault(place, f"{field.name} is {shown(cell)}, but must be {rule}. {remedy}")
            return math.nan
        return value

    def numbers(
        self,
        line: Line,
        field: Field,
        blank: float | None,
        empty: Iterable[str] = (),
        remedy: Callable[[Cell], str] = lambda cell: "",
    ) -> Floats:
        """A line of numbers. A blank, or one of the `empty` words, gives `blank`; it is a fault if that is None."""
        cells, words = line.cells, frozenset(empty)
        if line.grid.separator is not None and (mark := self._mark(line.grid)):
            cells = plain_numbers(cells, mark)
        values = np.array([cell if type(cell) is float else math.nan for cell in cells], dtype=float)
        fine = (values >= field.low) & (values <= field.high) & ((values > 0) | (not field.positive))
        if field.kind == "whole":
            fine &= values == np.floor(values)
        for k in np.flatnonzero(~fine).tolist():
            cell = line.cells[k]
            if blank is not None and (cell is None or (isinstance(cell, str) and cell.casefold() in words)):
                values[k] = blank
            elif field is CAPACITY and cell == math.inf:
                values[k] = math.inf
            else:
                values[k] = self.number(cell, field, line.place(k), line.grid, remedy(cell))
        return values

    def column(self, line: Line | None, field: Field, size: int) -> Floats:
        """A numeric column with its field's default for blanks, or throughout if the column is absent."""
        default = None if field.default is None else float(field.default)
        if line is None:
            return np.full(size, math.nan if default is None else default)
        for what, marks in (("a blank", {None}), ("a dash for", DASHES)) if field.name == "Fixed cost" else ():
            cells = [line.place(k).cell or "" for k, cell in enumerate(line.cells) if cell in marks]
            if 0 < len(cells) < size:
                self.note(f"{line.grid.name}: {what} Fixed cost counts as 0 ({listed(cells)}).")
        # A dash is how accountants write zero, so in a capacity it could mean all or nothing.
        words = UNLIMITED if field is CAPACITY else DASHES if default == 0 else ()
        return self.numbers(line, field, default, words)

    def choice(self, cell: Cell, field: Field, place: Place) -> str | None:
        """One of the field's choices, or None for a blank or after a fault."""
        if not self.usable(cell, place) or (cell is None and not field.required):
            return None
        text, choices = as_text(cell).casefold(), ("yes", "no") if field.kind == "yes/no" else field.choices
        for choice in choices:
            if key(text) == key(choice) or text in _SPELLINGS.get(choice, ()):
                return choice
        found = "blank" if cell is None else shown(cell)
        self.fault(place, f"{field.name} is {found}. Use {listed(choices, most=12, last='or')}.")
        return None

    def setting(self, cell: Cell, field: Field, place: Place, grid: Grid | None) -> float | str | None:
        """None for no limit, or after a fault."""
        if field.kind == "text":
            return as_text(cell)
        if field.kind in ("choice", "yes/no"):
            return self.choice(cell, field, place)
        if field.default is None and as_text(cell).casefold() in ("none", "no limit", "-"):
            return None
        number = self.number(cell, field, place, grid)
        return None if math.isnan(number) else number

    def choices(self, line: Line | None, field: Field, size: int) -> list[str | None]:
        if line is None:
            return [None] * size
        return [self.choice(cell, field, line.place(k)) for k, cell in enumerate(line.cells)]

    def labels(self, line: Line, what: str, unique: bool = True) -> tuple[str, ...]:
        """A line of names, none blank and, if `unique`, no two alike."""
        seen: dict[str, int] = {}
        names = tuple(map(as_text, line.cells))
        for k, (cell, name) in enumerate(zip(line.cells, names, strict=True)):
            if cell is None:
                self.fault(line.place(k), f"The {what} is blank. Type a name, or delete the row.")
            elif isinstance(cell, Broken):
                self.usable(cell, line.place(k))
            elif unique and (first := seen.setdefault(folded(name), k)) != k:
                self.fault(
                    line.place(k),
                    f"The {what} {shown(cell)} is already in {line.place(first).cell}. Rename it, or merge the two.",
                )
        return names

    def _chosen(self, text: str, options: dict[Mark, float], place: Place, grid: Grid | None) -> float:
        values = set(options.values())
        if len(values) == 1 and (self.mark is None or self.mark in options):
            return values.pop()
        mark = self.mark or ("." if grid is None else self._mark(grid))
        if mark is not None and mark in options:
            return options[mark]
        if self.mark is not None:
            self.fault(place, f"{shown(text)} is not a number with the Decimal mark that is set. Correct either.")
        else:
            small, large = sorted(options, key=lambda mark: abs(options[mark]))
            question = f"{shown(text)} could be {figure(options[small])} or {options[large]:.0f}. Which is it?"
            self.ask(
                place, question, ({DECIMAL_MARK.name: "point" if mark == "." else "comma"} for mark in (large, small))
            )
        return math.nan

    def _mark(self, grid: Grid) -> Mark | None:
        if self.mark is not None:
            return self.mark
        if (grid := grid.whole) not in self._marks:
            self._marks[grid], assumption = decimal_mark(grid)
            if assumption:
                self.assume(f"{grid.name}: {assumption} If that is wrong, set Decimal mark.")
        return self._marks[grid]


def _broken_rule(field: Field, value: float) -> str | None:
    if field.positive and value <= 0:
        return "above 0"
    if not field.low <= value <= field.high:
        if field.high < 1e6:
            return f"between {figure(field.low)} and {figure(field.high)}"
        return f"{figure(field.low)} or more" if value < field.low else f"at most {figure(field.high)}"
    return "a whole number" if field.kind == "whole" and not value.is_integer() else None
