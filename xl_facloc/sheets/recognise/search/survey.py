"""What each of some blocks could be: lanes, or a listing of places."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from xl_facloc.sheets import schema
from xl_facloc.sheets.cells import ranges
from xl_facloc.sheets.cells.grid import Line
from xl_facloc.sheets.cells.values import as_text
from xl_facloc.sheets.recognise.book import Book
from xl_facloc.sheets.recognise.evidence import words
from xl_facloc.sheets.recognise.evidence.headers import Headers
from xl_facloc.sheets.recognise.evidence.lines import (
    ANY,
    SAMPLE,
    akin,
    holds_figures,
    holds_words,
    keys,
    likeness,
    names_no_quantity,
    rows_with,
    sample,
)
from xl_facloc.sheets.recognise.shapes.blocks import Block
from xl_facloc.sheets.recognise.shapes.frames import frame_of
from xl_facloc.sheets.recognise.shapes.lane_blocks import LaneBlock, ListBlock, MatrixBlock
from xl_facloc.sheets.recognise.shapes.listings import Listing, listing_of
from xl_facloc.sheets.recognise.shapes.lists import list_of
from xl_facloc.sheets.recognise.shapes.matrices import matrix_of
from xl_facloc.sheets.schema import TableKind

_KINDS = words.vocabulary("type kind role category echelon tier")


class Survey:
    def __init__(self, book: Book, blocks: Sequence[Block], named: Sequence[Listing]) -> None:
        """`named` are the tables of places that were found by name. They are not among the blocks."""
        self.book, self.blocks = book, blocks
        self._listed = frozenset[str]().union(*(keys(line) for each in named for line in each.labels))
        headers = Headers.of_places(book.settings)
        tables = {block: listing_of(frame_of(block, headers), headers) for block in blocks}
        self.tables = {block: listing for block, listing in tables.items() if listing and listing.names}
        """Each block as a table of records, which it may not be."""

    def _known(self, block: Block) -> frozenset[str]:
        """The names that stand outside a block."""
        others = (each for other, each in self.tables.items() if other is not block and not each.is_numbered)
        return self._listed.union(*(keys(line) for each in others for line in each.labels))

    def as_lanes(self, block: Block, kind: TableKind) -> LaneBlock | None:
        """The block as a list of lanes if it can be one, and else as a matrix."""
        settings, known = self.book.settings, self._known(block)
        lanes = list_of(block, kind, settings, known) or matrix_of(block, settings, self._listed, known)
        return replace(lanes, measure="plan") if isinstance(lanes, MatrixBlock) and self._is_decided(lanes) else lanes

    def _is_decided(self, matrix: MatrixBlock) -> bool:
        """Whether Solver changes its figures."""
        source = self.book.sheet(matrix.grid.sheet)
        areas = map(ranges.parsed, source.names.get("solver_adj", "").split(",")) if source else ()
        first = matrix.grid.on_sheet(matrix.rows[0], matrix.columns[0])
        return any(area and ranges.overlap(area[1], (*first, *first)) for area in areas)

    @cached_property
    def _rated(self) -> list[tuple[LaneBlock, bool]]:
        found = (lanes for block in self.blocks if (lanes := self.as_lanes(block, schema.COSTS)))
        return [(lanes, is_sure) for lanes in found if (is_sure := self._is_lanes(lanes)) is not None]

    @property
    def lanes(self) -> list[LaneBlock]:
        """Those that are surely figures between places."""
        return [lanes for lanes, is_sure in self._rated if is_sure]

    @property
    def possible_lanes(self) -> list[LaneBlock]:
        return [lanes for lanes, is_sure in self._rated if not is_sure]

    @cached_property
    def listings(self) -> list[Listing]:
        crossed = {lanes.block for lanes in self.lanes}
        tables = [part for block, each in self.tables.items() if block not in crossed for part in _by_kind(each)]
        return tables + [side for lanes in self.lanes if isinstance(lanes, MatrixBlock) for side in lanes.sides]

    def _is_lanes(self, lanes: LaneBlock) -> bool | None:
        """True if it surely is, False if it may be, and None if it is not."""
        if isinstance(lanes, ListBlock):
            return None if lanes.measure == "other" else True
        if len(lanes.columns) < 2 or not all(map(_may_be_places, lanes.ends)):
            return _is_a_tableau(lanes) or None
        is_titled = lanes.measure in ("cost", "distance")
        if not lanes.is_labelled:
            return is_titled or (None if len(lanes.columns) < 3 else False)
        confirmed = [self.is_confirmed(lanes, side) for side in lanes.sides]
        if all(confirmed) or (is_titled and not _has_coordinates(lanes)):
            return True
        if lanes.measure == "other" or _has_coordinates(lanes):
            return None
        is_crossed = not lanes.titles[0] or any(words.has(each, words.FROM | words.TO) for each in lanes.titles)
        has_demand = any(side.strength(schema.DEMAND) for side in lanes.sides)
        if is_crossed and min(map(len, lanes.ends)) > 1 and (has_demand or all(lanes.titles) or lanes.measure):
            return True
        has_sites = confirmed[0] and all(words.party(as_text(cell)) for cell in lanes.ends[1].cells[:SAMPLE])
        return False if is_crossed or has_sites or confirmed[1] or _is_patterned(lanes.ends[1]) else None

    def is_confirmed(self, lanes: LaneBlock, side: Listing) -> bool:
        """Whether something shows that a side's labels are places: another table, an edge, or the other side."""
        names = keys(side.names)
        is_known = 2 * len(names & self._known(lanes.block)) > len(names)
        return (
            is_known
            or any(map(holds_figures, side.lines))
            or akin(*lanes.ends)
            or bool(_is_patterned(side.names) and words.party(as_text(side.names.cells[0])))
        )


def _is_a_tableau(lanes: MatrixBlock) -> bool:
    """Its edges say so, however few its places are and whatever they are called."""
    return any(
        min(one.strength(schema.DEMAND), other.strength(schema.CAPACITY, schema.FIXED_COST)) >= words.Strength.CLEAR
        for one, other in (lanes.sides, lanes.sides[::-1])
    )


def _may_be_places(labels: Line) -> bool:
    """Rather than the headers of a table of records."""
    texts = [as_text(cell) for cell in labels.cells[:SAMPLE]]
    headers = [
        e for e in texts if not e[-1:].isdigit() and ((len(e) > 1 and words.resemblance(e)) or names_no_quantity(e))
    ]
    are_distinct = 4 * len(set(texts)) > 3 * len(texts)
    return are_distinct and (2 * len(headers) < len(texts) or _is_patterned(labels))


def _is_patterned(labels: Line) -> bool:
    return len(labels) > 1 and len({re.sub(r"\d+|\b[A-Z]$", "", as_text(cell)) for cell in labels.cells[:SAMPLE]}) == 1


def _has_coordinates(lanes: MatrixBlock) -> bool:
    is_planar = any({"x", "y"} <= keys(end) and "z" not in keys(end) for end in lanes.ends)
    return is_planar or any(side.strength(*schema.COORDINATES) for side in lanes.sides)


def _by_kind(listing: Listing) -> list[Listing]:
    """A table of all the places, with a column that says which are customers, is several tables."""
    for line in (each for each in listing.lines if words.has(as_text(each.header), _KINDS) and holds_words(each)):
        kinds, header = [as_text(cell) for cell in dict.fromkeys(line.cells) if cell is not None], as_text(line.header)
        parties = {"customer" if schema.DEMAND in words.resemblance(kind) else words.party(kind) for kind in kinds}
        if len(parties - {None}) == len(kinds) > 1:
            parts = {kind: listing.taking(rows_with(line, kind)) for kind in kinds}
            return [replace(part, caption=kind, filter=f"{header}: {kind}") for kind, part in parts.items()]
    return _by_blanks(listing)


def _by_blanks(listing: Listing) -> list[Listing]:
    """Or each row has either a demand or a capacity."""
    clear = [
        [e for e in listing.lines if likeness(e).get(role) == words.Strength.CLEAR]
        for role in (schema.DEMAND, schema.CAPACITY)
    ]
    parts = {lines[0]: rows_with(lines[0], ANY) for lines in clear if lines}
    if len(parts) < 2 or not all(parts.values()) or set.intersection(*map(set, parts.values())):
        return [listing]
    return [
        replace(part, lines=tuple(e for e in part.lines if sample(e)), filter=f"{as_text(line.header)}: {ANY}")
        for line, rows in parts.items()
        for part in [listing.taking(rows)]
    ]
