"""Telling a table's records from its totals and averages, its row of units and the notes around it."""

import math
import re
import statistics
from collections.abc import Callable, Sequence

from xl_facloc.sheets.cells.grid import Cell, Line, Mark
from xl_facloc.sheets.cells.values import as_text, is_figure, looks_numeric, readings, shown
from xl_facloc.sheets.log import Log
from xl_facloc.sheets.recognise.shapes.subtotals import without_plain_subtotals
from xl_facloc.sheets.schema import DEA, LANES, TableKind
from xl_facloc.wording import listed

_TOTAL = re.compile(r"(grand |sub-?|sub )?totals?\b.*|.* (sub-?)?total|sum:?|(zwischen)?summe\b.*|gesamt\b.*", re.I)
_PLAIN_TOTAL = re.compile(r"(grand )?totals?:?|sum:?", re.I)
_NOTE = re.compile(r":|^\*|^notes?$|\w{4}\.$|(\S+\s+){4}", re.I)
_STATISTICS: dict[str, Callable[[list[float]], float]] = {
    r"(.* )?(average|avg|mean|mittelwert|moyenne|promedio)\b.*": statistics.fmean,
    r"median": statistics.median,
    r"min(imum)?": min,
    r"max(imum)?": max,
    r"(std?\.?|standard) ?dev\w*|s\.?d": statistics.stdev,
    r"count": len,
}
_STATISTIC = re.compile("(?:" + "|".join(f"(?P<s{k}>{each})" for k, each in enumerate(_STATISTICS)) + ")[.:]?", re.I)
_WORKINGS = re.compile(r"(average|avg|mean|median|minimum|maximum|weights?|prices?|multipliers?|lambdas?)[.:]?", re.I)
_MOST_COLUMNS = 50
_MOST_UNNAMED = 500
"""So many rows with figures and no name are a fault, and not each a total to be added up."""


def is_total(label: Cell) -> bool:
    return isinstance(label, str) and len(label) < 100 and _TOTAL.fullmatch(label) is not None


def is_plain_total(label: Cell) -> bool:
    return _PLAIN_TOTAL.fullmatch(as_text(label)) is not None


def sums_up(label: Cell, value: float, figures: list[float]) -> bool:
    """Whether a value is what its label says of the figures: their average, say, or else their sum."""
    statistic = _statistic(label) or math.fsum
    return len(figures) > (statistic is not math.fsum) and math.isclose(value, statistic(figures), rel_tol=1e-3)


def is_workings(label: Cell) -> bool:
    """Such as Average or Weights, which few places are called."""
    return isinstance(label, str) and _WORKINGS.fullmatch(label) is not None


def reads_as_note(label: Cell) -> bool:
    return isinstance(label, str) and _NOTE.search(label[:200]) is not None


def record_rows(log: Log, names: Line, data: Sequence[Line], kind: TableKind) -> list[int]:
    """Which of the rows are records. Those passed over are mentioned.

    A row is a total only if it adds up, for a customer may be called Total. Text under the table is a note only if
    it stands apart or reads like one, for a site may have nothing but a name.
    """
    columns, labels = [line.cells for line in data], names.cells
    bare = [row.count(None) == len(row) for row in zip(*columns, strict=True)] if columns else [True] * len(names)
    stray = {k for k, name in enumerate(labels) if name is None and _is_note([column[k] for column in columns])}
    bare = [empty or k in stray for k, empty in enumerate(bare)]
    last = max((k for k, empty in enumerate(bare) if not empty), default=-1)
    numbers = [names.grid.row_numbers[row] + 1 for row in names.positions]
    summaries = _Summaries(labels, columns, bare) if kind.summable or kind in LANES else None
    headers = {k for k, name in enumerate(labels) if name == names.header and _repeats_header(data, k)}
    keep: list[int] = []
    skipped: list[str] = []
    apart = False
    for k, name in enumerate(labels):
        if name is None and bare[k]:
            skipped += [f"{numbers[k]} (a note)"] if k in stray else []
            continue
        is_set_off = bool(keep) and numbers[k] > numbers[keep[-1]] + 1
        apart = apart or (k > last and is_set_off)
        why = None
        if k in headers or (k + 1 in headers and bare[k]):
            why = "a header"
        elif k > last and keep and reads_as_note(name) and (apart or last >= 0):
            why = "a note"
        elif name is None and not keep and all(_is_unit(column[k]) for column in columns):
            why = "units"
        elif summaries and k in summaries.suspects:
            why = summaries.explained(k, is_last=k >= last) or _unexplained(log, kind, names, columns, k, k >= last)
            if name is None and k in summaries.doubtful:
                text = "the row has no name, and some of its figures add up those above, so it is left out as a total."
                log.assume(f"{names.place(k)}: {text} If it is not one, type its name.")
        if why is None and k >= last and is_plain_total(name):
            why = "a total"
            is_a_sum = summaries is None and any(_fits(math.fsum, column, k, keep) for column in columns)
            if not is_a_sum and any(looks_numeric(column[k]) for column in columns):
                remedy = "Delete it if it is a total, or else rename it."
                log.fault(names.place(k), f"The row {shown(name)} does not add up the rows above. {remedy}")
        if why is None:
            keep.append(k)
        else:
            skipped.append(f"{numbers[k]} ({why})")
    if skipped:
        noun = "column" if names.grid.turned else "row"
        log.note(f"{names.grid.name}: passed over {noun}{'s' if skipped[1:] else ''} {listed(skipped)}.")
    return without_plain_subtotals(log, names, columns, keep) if kind.summable and kind not in LANES else keep


def _unexplained(
    log: Log, kind: TableKind, names: Line, columns: list[list[Cell]], k: int, is_last: bool
) -> str | None:
    """A row that is called a summary, but whose figures are not one."""
    name, place = names.cells[k], names.place(k)
    if is_workings(name) and (kind is DEA or any(column[k] is None for column in columns)):
        log.assume(f"{place}: the row {shown(name)} is workings, and is left out. If it is not, rename it.")
        return "workings"
    is_refused = is_last and is_plain_total(name)
    if (
        (is_total(name) or (is_workings(name) and kind not in LANES))
        and not is_refused
        and any(looks_numeric(column[k]) for column in columns)
    ):
        log.assume(f"{place}: {shown(name)} is not the sum of its neighbours, so it is read like any other row.")
    return None


def _repeats_header(data: Sequence[Line], k: int) -> bool:
    return any(line.header is not None for line in data) and all(line.cells[k] == line.header for line in data)


def _is_note(cells: list[Cell]) -> bool:
    filled = [cell for cell in cells if cell is not None]
    return len(filled) == 1 and reads_as_note(filled[0]) and not is_figure(filled[0])


def _is_unit(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and not is_figure(cell))


class _Summaries:
    """Tells whether a row sums up its group, which is the rows as far as the next such row either way, or all rows."""

    def __init__(self, labels: list[Cell], columns: list[list[Cell]], bare: list[bool]) -> None:
        self.labels, self.columns = labels, columns[:_MOST_COLUMNS]
        called = {name for name in set(labels) if is_total(name) or is_workings(name) or _statistic(name)}
        unnamed = [k for k, name in enumerate(labels) if name is None and not bare[k]]
        self.suspects = {k for k, name in enumerate(labels) if name in called} if called else set()
        self.suspects |= set(unnamed[-_MOST_UNNAMED:])
        self._cleared: set[int] = set()
        self.doubtful: set[int] = set()
        """Those that were explained by some of their figures, and by no group in all of them."""

    def explained(self, k: int, is_last: bool) -> str | None:
        name = self.labels[k]
        figures = [column for column in self.columns if any(_values(column[k]).values())]
        statistic = _statistic(name) or math.fsum
        for group in self._groups(k, downwards=name is not None):
            fits = [_fits(statistic, column, k, group) for column in figures]
            # A name such as Total Wine may equal the row before it by chance, but not in its every column.
            may_be_a_name = statistic is not math.fsum or (not is_last and re.match(r"totals? \w", as_text(name), re.I))
            is_full = all(column[k] is not None for column in self.columns)
            if may_be_a_name and len(group) == 1 and is_full and len(figures) < 2:
                continue
            if any(fits) and (all(fits) or not may_be_a_name or not is_full):
                groups = self._groups(k, downwards=name is not None)
                if not any(all(_fits(statistic, column, k, each) for column in figures) for each in groups):
                    self.doubtful.add(k)
                return "a total" if statistic is math.fsum else as_text(name).casefold().rstrip(".:")
        self._cleared.add(k)
        return None

    def _groups(self, k: int, downwards: bool) -> list[list[int]]:
        marks = self.suspects - self._cleared

        def run(step: int) -> list[int]:
            start = k + step
            while start in marks:
                start += step
            rows = range(start, len(self.labels) if step > 0 else -1, step)
            return list(range(start, next((r for r in rows if r in marks), rows.stop), step))

        near = [run(-1), run(1)] if downwards else [run(-1)]
        is_outermost = k <= min(marks) or sum(mark > k for mark in marks) < len(_STATISTICS)
        every = [r for r in range(len(self.labels)) if r not in marks] if is_outermost else []
        return [group for group in (*near, [r for r in every if r < k], every) if group]


def _statistic(name: Cell) -> Callable[[list[float]], float] | None:
    match = _STATISTIC.fullmatch(name) if isinstance(name, str) and len(name) < 100 else None
    return match and next(each for k, each in enumerate(_STATISTICS.values()) if match[f"s{k}"])


def _fits(statistic: Callable[[list[float]], float], column: list[Cell], k: int, group: list[int]) -> bool:
    for mark, value in _values(column[k]).items():
        values = [each[mark] for r in group if mark in (each := _values(column[r]))]
        if len(values) > (statistic is statistics.stdev):
            decimals = len(as_text(value).partition(".")[2])  # an average is often pasted as it was shown
            slack = 0 if statistic is math.fsum else 0.5 * 10.0**-decimals
            if math.isclose(
                value, statistic(values), rel_tol=1e-3 if isinstance(column[k], str) else 1e-4, abs_tol=slack
            ):
                return True
    return False


def _values(cell: Cell) -> dict[Mark, float]:
    if isinstance(cell, float):
        return {".": cell, ",": cell} if abs(cell) < 1e100 else {}
    return readings(cell) if isinstance(cell, str) else {}
