"""Which marks of a measure's header count, and what only looks like one.

Only the format's own marks change how a column is read. Other words may be there to describe it, and are pointed out.
"""

import re
from collections.abc import Iterable, Sequence

from xl_facloc.sheets.cells.grid import Line
from xl_facloc.sheets.cells.marks import BAD, FIXED, ORDINAL, marked, marks_in, unmarked
from xl_facloc.sheets.cells.names import key, nearest, unitless
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.layout import MeasureColumn
from xl_facloc.sheets.log import Log
from xl_facloc.sheets.recognise.evidence import words
from xl_facloc.sheets.recognise.evidence.lines import holds_figures

_DEA_SOLVER = re.compile(r"[(（](IN|ON|(?i:OBad))[)）]\s*(.+)", re.S)
_MEANINGS = {FIXED: "beyond the manager's control", BAD: "an output that should be low"}
_ELSEWHERE = {
    FIXED: re.compile("nondiscretionary|(un|non|not)controll?able|exogenous"),
    BAD: re.compile("undesir|unwanted"),
}
"""What the literature and other programs call them."""
_IN_A_BRACKET = {FIXED: words.vocabulary("fixed fix nd nc"), BAD: words.vocabulary("bad")}
_ASIDE = re.compile(r"[(\[{（<]([^)\]}）>]*)|^(\w+):|[-–,:_]\s*(\w+)$")
_OF_ACCOUNTS = words.COSTS | words.vocabulary("asset capital income pay salary fee rate deposit overhead investment")
"""Accountants call these fixed in another sense."""


def as_dea_solver_heads_it(header: str) -> tuple[str, bool] | None:
    """The name with our marks, and whether it is an input, for that program's (IN), (ON) and (OBad)."""
    if (match := _DEA_SOLVER.match(header)) is None:
        return None
    return marked(match[2], [FIXED if match[1] in ("IN", "ON") else BAD]), match[1] == "IN"


def with_marks(log: Log, measures: Sequence[MeasureColumn]) -> tuple[MeasureColumn, ...]:
    found = tuple(each._replace(marks=_counted(log, each, measures)) for each in measures)
    for each in found:
        _mention_lookalikes(log, each)
    return found


def _counted(log: Log, measure: MeasureColumn, measures: Sequence[MeasureColumn]) -> frozenset[str]:
    line, name, marks = measure.column.line, unmarked(measure.name), set(marks_in(measure.name))
    said = f"{line.place()}: {shown(measure.name)}"
    if BAD in marks and measure.is_input:
        marks.remove(BAD)
        remedy = f'If it is an output that should be low, head it "out: {name} (bad)".'
        log.assume(f"{said} is read as an ordinary input, as (bad) is for outputs. {remedy}")
    twins = [
        each.name
        for each in measures
        if each.is_input == measure.is_input and FIXED not in marks_in(each.name) and unitless(each.name) == key(name)
    ]
    if FIXED in marks and twins:
        marks.remove(FIXED)
        remedy = f'If it is {_MEANINGS[FIXED]}, give it a name of its own, such as "Fixed {name} (fixed)".'
        log.assume(f"{said} stands beside {shown(twins[0])}, so (fixed) is read as part of its name. {remedy}")
    elif FIXED in marks and words.has(name, _OF_ACCOUNTS):
        remedy = f'If fixed is only part of its name, call it "Fixed {name}".'
        log.assume(f"{said} is read as {_MEANINGS[FIXED]}, so no change is asked of it. {remedy}")
    elif as_dea_solver_heads_it(as_text(line.header)) and (own := marks - {ORDINAL}):
        log.assume(f"{line.place()}: {shown(line.header)} is read as {_MEANINGS[own.pop()]}, as DEA-Solver reads it.")
    return frozenset(marks)


def _mention_lookalikes(log: Log, measure: MeasureColumn) -> None:
    line, name = measure.column.line, unmarked(measure.name)
    place, side = line.place(), "input" if measure.is_input else "output"
    if any(nearest(word, [ORDINAL], cutoff=0.85) for word in re.findall(r"\w+", name)):
        log.fault(place, f'{shown(line.header)} is not read as ranks. Write "(ordinal)" after the name.')
    for mark in _hinted(name, line.banner):
        if mark not in marks_in(measure.name) and not (mark == BAD and measure.is_input):
            remedy = f'If it is {_MEANINGS[mark]}, write "({mark})" after its name.'
            log.assume(f"{place}: {shown(line.header)} is read as an ordinary {side}. {remedy}")


def mention_unread(log: Log, lines: Iterable[Line]) -> None:
    """Columns that are headed as if a mark alone made them measures."""
    for line in filter(holds_figures, lines):
        header = as_text(line.header)
        for mark in [*marks_in(header), *_hinted(header, line.banner)][:1]:
            example = f"{'out' if mark == BAD else 'in'}: Name ({mark})"
            log.assume(f'{line.place()}: {shown(header)} is not used. To use it, head it like "{example}".')


def _hinted(header: str, banner: str) -> list[str]:
    """The marks that it seems to mean. Fixed assets are an ordinary input, but bad loans are no ordinary output."""
    text = f"{header} ({banner})" if banner else header
    aside = [word for groups in _ASIDE.findall(text) for word in words.words(" ".join(groups))]
    return [
        mark
        for mark, spellings in _IN_A_BRACKET.items()
        if _ELSEWHERE[mark].search(key(text))
        or any(
            word in spellings or (word[0] == mark[0] and nearest(word, [mark], cutoff=0.8) == FIXED) for word in aside
        )
        or (mark == BAD and BAD in words.words(text))
    ]
