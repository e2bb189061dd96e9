"""Which of a result table's columns are ours, under whatever header, and what becomes of the others."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from openpyxl.formula.translate import Translator, TranslatorError

from xl_facloc.books.placing.existing import Content, Formula
from xl_facloc.books.placing.record import Column
from xl_facloc.report.comparisons.tables import DEVIATION

_FORMAT_1 = frozenset(
    "Above the best|Achieved|Actual|And|Band from|Band|Between|Capacity used|Capacity|Change|Chosen in|Closes|"
    "Cost to serve|Cost|Count|Cumulative share|Customer|Customers|Cuts|Delivery cost|Delivery|Demand|Deviation|"
    "Direct from plant|Direction|Distance|Dropped|Efficiency|Efficient|Extra cost|Facilities in the plan|"
    "Facilities in the relaxation|Facilities|Figure|Fixed cost|From|Gap|Goal|Greatest transport cost|Idle sites|"
    "In the DEA-only choice|In the plan|Inbound transport|Item|Kind|Least transport cost|Lost by dropping|"
    "Lower bound|Measure|Met|Mode|Open plants|Open sites after|Open sites|Opens|Operating cost|Peer|Peers|Per unit|"
    "Pessimistic efficiency|Plan|Plant cost|Plant costs|Plant|Priority|Product|Production cost|Quantity|Rank|Reason|"
    "Revenue|Role|Round|Rule|Saving|Scenario|Served by|Served in the plan by|Served today by|Share above|Share extra|"
    "Share saved|Share|Site costs|Site|Sites|Slack|Status|Storage cost|Super-efficiency|Target|"
    "Throughput in the plan|Throughput today|Throughput|Times chosen|To|Today|Total cost by dropping|Total cost|"
    "Total|Transport cost by dropping|Transport cost|Transport|Type|Unit cost|Unit|Upper bound|Utilisation|Value|"
    "Warning|Weight|Weighted value|What if|Worth of capacity".split("|")
)
"""The headers that format 1 wrote. It kept no record of them."""


@dataclass(frozen=True)
class Identified:
    columns: list[Column]
    guessed: list[Column]
    """Those of ours that are known only by their place."""
    missing: list[str]
    """Ours that are nowhere, while there is a new column that might be one of them."""


def identified(
    found: Sequence[Column], has_formulas: Sequence[bool], known: Sequence[Column], recorded: bool
) -> Identified:
    """`known` are the columns as they were `recorded`; or else as they are about to be written."""
    match: dict[int, int] = {}

    def free() -> list[int]:
        return [k for k in range(len(known)) if k not in match.values()]

    def pair(fits: Callable[[Column, Column], bool]) -> None:
        for f, column in enumerate(found):
            if f not in match and (k := next((k for k in free() if fits(column, known[k])), None)) is not None:
                match[f] = k

    def same_header(one: Column, other: Column) -> bool:
        return one.header.casefold() == other.header.casefold()

    def same_values(one: Column, other: Column) -> bool:
        return bool(one.digest and other.ours) and one.digest == other.digest

    if recorded:
        pair(lambda one, other: same_header(one, other) and same_values(one, other))
        # A header may have moved to another of our columns.
        pair(lambda one, other: same_header(one, other) and not any(same_values(one, known[k]) for k in free()))
        pair(same_values)
    pair(same_header)
    unknown = [f for f in range(len(found)) if f not in match]
    former = [f for f in unknown if not recorded and _is_of_format_1(found[f].header)]
    strangers = [f for f in unknown if f not in former and not has_formulas[f]]
    placed = _by_place(match, strangers, [k for k in free() if known[k].ours])
    match |= placed
    names = {f: found[f].header for f in former} | {f: known[k].ours for f, k in match.items()}
    columns = [replace(column, ours=names.get(f)) for f, column in enumerate(found)]
    guessed = [columns[f] for f, k in placed.items() if found[f].digest != known[k].digest]
    missing = [str(known[k].ours) for k in free() if known[k].ours] if set(strangers) - set(placed) else []
    return Identified(columns, guessed, missing)


def _is_of_format_1(header: str) -> bool:
    return header in _FORMAT_1 or header.endswith(DEVIATION)


def _by_place(match: dict[int, int], strangers: list[int], absent: list[int]) -> dict[int, int]:
    """Where as many new headers follow a column as old ones are gone from there, those were renamed."""
    placed: dict[int, int] = {}
    for before, was_before in (-1, -1), *match.items():
        end = min((f for f in match if f > before), default=None)
        was_end = min((k for k in match.values() if k > was_before), default=None)
        new = [f for f in strangers if f > before and (end is None or f < end)]
        gone = [k for k in absent if k > was_before and (was_end is None or k < was_end)]
        if len(new) == len(gone):
            placed |= zip(new, gone, strict=True)
    return placed


def row_sources(old: Sequence[Sequence[str]], new: Sequence[Sequence[str]]) -> list[int | None]:
    """For each new row, the old one that is about the same thing: by as few first columns as tell rows apart."""
    width = min((len(rows[0]) for rows in (old, new) if rows), default=0)
    for n in range(1, width + 1):
        keys = [[tuple(row[:n]) for row in rows] for rows in (old, new)]
        if n == width or all(len(set(each)) == len(each) for each in keys):
            places = {key: r for r, key in reversed(list(enumerate(keys[0])))}
            return [places.pop(key, None) for key in keys[1]]
    return [None] * len(new)


def is_calculated(cells: Sequence[Content], letter: str, top: int) -> bool:
    """Whether a column is one formula filled down. Its first row may differ, as in a running total."""
    formulas = [cell.text for cell in cells if isinstance(cell, Formula)]
    if not formulas or len(formulas) < len(cells):
        return False
    first = 1 if len(formulas) > 2 else 0
    try:
        pattern = Translator(formulas[first], f"{letter}{top + first + 1}")
        return all(text == pattern.translate_formula(row_delta=k) for k, text in enumerate(formulas[first:]))
    except TranslatorError:
        return False
