"""A block as a list of lanes: which two columns are its ends, and what its figures are."""

from collections.abc import Sequence, Set
from dataclasses import replace

from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Line
from xl_facloc.sheets.cells.values import as_text
from xl_facloc.sheets.log import Log
from xl_facloc.sheets.recognise.evidence import words
from xl_facloc.sheets.recognise.evidence.headers import Headers
from xl_facloc.sheets.recognise.evidence.lines import (
    holds_figures,
    holds_words,
    keys,
    keys_of,
    likeness,
    not_a_quantity,
    sample,
)
from xl_facloc.sheets.recognise.shapes.blocks import Block
from xl_facloc.sheets.recognise.shapes.frames import Frame, frame_of
from xl_facloc.sheets.recognise.shapes.lane_blocks import ListBlock, Measure, measure_of
from xl_facloc.sheets.recognise.shapes.listings import Listing
from xl_facloc.sheets.recognise.shapes.rows import record_rows
from xl_facloc.sheets.schema import TableKind
from xl_facloc.sheets.settings import Settings

_LEG: dict[str | None, int] = {"plant": 0, "site": 1, "customer": 2}


def list_of(block: Block, kind: TableKind, settings: Settings, known: Set[str]) -> ListBlock | None:
    headers = Headers(settings, kind, (*kind.fields, schema.LANE_FROM, schema.LANE_TO))
    frame = frame_of(block, headers)
    if frame.block.grid.width < 2 or frame.lines[0].grid.turned:
        return None
    ends, is_ordered = _by_synonyms(frame, headers)
    ends = ends or _by_words(frame, known) or _by_values(frame, known)
    if ends is None:
        return None
    rest = [line for line in frame.lines if line not in ends and (line.header is not None or any(line.cells))]
    amounts = [line for line in rest if headers.field(line.header) is kind.fields[-1]]
    if not amounts and _heads_a_matrix(ends, known):
        return None
    log = Log()
    rows = record_rows(log, ends[0], [ends[1], *(amounts or filter(holds_figures, rest))], kind)
    first, second = (line.taking(rows) for line in ends)
    listing = Listing(block, first, tuple(line.taking(rows) for line in rest), frame.caption, log)
    titles = as_text(first.header), as_text(second.header)
    return ListBlock(listing, second, titles, _measure(listing, headers), is_ordered)


def taking(lanes: ListBlock, rows: Sequence[int]) -> ListBlock:
    return replace(lanes, listing=lanes.listing.taking(rows), second=lanes.second.taking(rows))


def _by_synonyms(frame: Frame, headers: Headers) -> tuple[tuple[Line, Line] | None, bool]:
    ranked = sorted(
        frame.lines, key=lambda line: (not headers.mapped(line.header), (headers.synonym(line.header) or (0, 0))[1])
    )
    found = {role: line for line in reversed(ranked) if (role := headers.field(line.header))}
    loose = [found[role] for role in (schema.LANE_FROM, schema.LANE_TO) if role in found]
    own = [found.get(role) for role in headers.fields[:2]]
    if len(loose) < own.count(None):
        return None, False
    first, second = (loose.pop(0) if line is None else line for line in own)
    return (first, second), own != [None, None]


def _by_words(frame: Frame, known: Set[str]) -> tuple[Line, Line] | None:
    """Headers such as warehouseID and to_city. Of an ID and a name for one end, that which others use counts."""
    groups: dict[object, list[Line]] = {}
    for line in frame.lines:
        header = as_text(line.header)
        if words.names_places(header) and not words.is_only(header, words.NAMING):
            way = "from" if words.has(header, words.FROM) else "to" if words.has(header, words.TO) else None
            groups.setdefault(way or words.party(header) or min(set(words.words(header)) - words.NAMING), []).append(
                line
            )
    chosen = {end: max(lines, key=lambda line: _share_known(line, known)) for end, lines in groups.items()}
    if "from" in chosen and "to" in chosen:
        return chosen["from"], chosen["to"]
    ranked = sorted(chosen, key=lambda end: (end not in (*_LEG, "from", "to"), -_share_known(chosen[end], known)))[:2]
    lines = [chosen[end] for end in sorted(ranked, key=lambda end: -1 if end == "from" else _LEG.get(str(end), 3))]
    return (lines[0], lines[1]) if len(lines) == 2 and _cross(*lines) else None


def _by_values(frame: Frame, known: Set[str]) -> tuple[Line, Line] | None:
    """Two columns of names that other tables have, or the first two of three with a figure for each pair."""
    lines = [line for line in frame.lines[:6] if sample(line) and not words.has(as_text(line.header), words.PRODUCTS)]
    labels = [
        e for e in lines if (holds_words(e) or (not likeness(e) and e in lines[:2])) and _share_known(e, known) > 0.8
    ]
    if len(labels) < 2 and len(lines) == 3 and holds_figures(lines[2]) and holds_words(lines[0]):
        labels = [line for line in lines[:2] if holds_words(line)]
    return (labels[0], labels[1]) if len(labels) > 1 and _cross(*labels[:2]) else None


def _share_known(line: Line, known: Set[str]) -> float:
    labels = keys_of(sample(line))
    return len(labels & known) / max(len(labels), 1)


def _cross(one: Line, other: Line) -> bool:
    """Whether both have repeats, or one a single name; unlike a table of places that gives each its region."""
    sizes = sorted([len(keys(one)), len(keys(other))])
    pairs = len(set(zip(one.cells, other.cells, strict=True)))
    return pairs > sizes[1] or (
        sizes[0] == 1 and any(words.has(as_text(e.header), words.FROM | words.TO) for e in (one, other))
    )


def _heads_a_matrix(ends: tuple[Line, Line], known: Set[str]) -> bool:
    """Whether words such as From and To are only banners, with names for headers in their row or the next."""
    grid, head = ends[0].grid, ends[0].head
    labels = keys_of(cell for row in grid.rows[head : head + 2] for cell in row[2:] if isinstance(cell, str))
    return len({label for label in labels & known if not label.isdigit()}) > 1 or (
        len(labels) > 6 and not _cross(*ends)
    )


def _measure(listing: Listing, headers: Headers) -> Measure:
    figures = [line for line in listing.lines if holds_figures(line)]
    found = {role for line in figures for role in likeness(line)}
    if schema.COST in found or any(headers.mapped(line.header) is schema.COST for line in figures):
        return "cost"
    if schema.DISTANCE in found:
        return "distance"
    unknown = [line for line in figures if not likeness(line) and not_a_quantity(line) != "its header"]
    plain = [line for line in unknown if not words.has(as_text(line.header), words.PLANS)]
    return measure_of(listing.caption, listing.block.name) if plain else "other"
