"""Names with the lines that are in step with them: a table of records, or one side of a matrix with its edges."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Line
from xl_facloc.sheets.cells.names import Names, folded, loose
from xl_facloc.sheets.cells.values import as_text
from xl_facloc.sheets.log import Log
from xl_facloc.sheets.recognise.evidence import words
from xl_facloc.sheets.recognise.evidence.headers import Headers
from xl_facloc.sheets.recognise.evidence.lines import (
    AKIN,
    count_up,
    holds_figures,
    holds_labels,
    holds_words,
    keys,
    kinship,
    likeness,
    not_a_quantity,
    numbers,
    only_counts_rows,
)
from xl_facloc.sheets.recognise.shapes.blocks import Block
from xl_facloc.sheets.recognise.shapes.frames import Frame
from xl_facloc.sheets.recognise.shapes.rows import record_rows
from xl_facloc.sheets.schema import Field

_FIGURES = schema.DEMAND, schema.CAPACITY, schema.FIXED_COST, schema.UNIT_COST


@dataclass(frozen=True, eq=False)
class Listing:
    block: Block
    names: Line
    lines: tuple[Line, ...]
    caption: str = ""
    log: Log = field(default_factory=Log)
    """What was passed over in finding it."""
    is_edge: bool = False
    """Whether it is one side of a matrix."""
    sums: frozenset[object] = frozenset()
    """The identities of the lines that add up a matrix."""
    filter: str = ""
    idle: frozenset[int] = frozenset()
    """The positions of rows that only stand for a customer with no demand in this period."""

    @property
    def title(self) -> str:
        """Its caption, and the name of a sheet that it has to itself."""
        return f"{self.caption} {self.block.name}".strip()

    @property
    def is_numbered(self) -> bool:
        """Whether it has no names, and its rows were given numbers."""
        return self.names.grid.whole is not self.block.grid.whole

    @cached_property
    def labels(self) -> list[Line]:
        """The lines by which another table might know its rows."""
        named = (line for line in self.lines if _may_name(as_text(line.header)))
        others = (line for line in named if holds_words(line) or (holds_labels(line) and not_a_quantity(line)))
        return [
            self.names,
            *(line for line in others if len(keys(line)) >= len(keys(self.names)) and not only_counts_rows(line)),
        ]

    def strength(self, *roles: Field) -> int:
        """How well its best line fits any of these roles."""
        lines = (line for line in self.lines if line.identity not in self.sums and holds_figures(line))
        return max((likeness(line).get(role, 0) for line in lines for role in roles), default=0)

    def only_figure(self) -> Line | None:
        lines = [line for line in self.lines if holds_figures(line)]
        is_bare = len(lines) == 1 and not likeness(lines[0]) and words.says_nothing(as_text(lines[0].header))
        return lines[0] if is_bare and not not_a_quantity(lines[0]) else None

    def kinship(self, names: Line) -> float:
        return max(kinship(line, names) for line in self.labels)

    def is_akin_to(self, *lines: Line) -> bool:
        return any(self.kinship(line) >= AKIN for line in lines)

    def is_same_as(self, other: "Listing") -> bool:
        """Whether both are one block, or the same kind of place in it."""
        return self.block is other.block and (self.filter == other.filter or not self.filter)

    def each_once(self, names: Line | None = None) -> "Listing":
        """The first row of each name, or of each of these."""
        cells = reversed(list(enumerate((names or self.names).cells)))
        return self.taking(sorted({folded(as_text(cell)): k for k, cell in cells if cell is not None}.values()))

    def without(self, others: "Listing | None") -> "Listing":
        """Less the places of another, if that leaves any."""
        theirs = keys(others.names) if others else frozenset()
        rows = [k for k, cell in enumerate(self.names.cells) if loose(as_text(cell)) not in theirs]
        return self.taking(rows) if 0 < len(rows) < len(self.names) else self

    def taking(self, rows: Sequence[int]) -> "Listing":
        return replace(self, names=self.names.taking(rows), lines=tuple(line.taking(rows) for line in self.lines))

    def named_by(self, line: Line) -> "Listing":
        if line is self.names:
            return self
        rest = [each for each in self.lines if each is not line] + ([] if self.is_numbered else [self.names])
        return replace(self, names=line, lines=tuple(sorted(rest, key=lambda each: each.index)))

    def keyed_to(self, labels: Line) -> "Listing":
        """Named by whichever of its lines the lanes use, such as an ID in place of a name."""
        best = max(self.labels, key=lambda line: kinship(line, labels))
        return self.named_by(best) if kinship(best, labels) > 2 * kinship(self.names, labels) else self

    def link_with(self, other: "Listing") -> tuple[Line, Line]:
        """A line of each that best name the same places. Two codes that neither goes by may agree by chance."""
        pairs = [*((self.names, line) for line in other.labels), *((line, other.names) for line in self.labels)]
        return max(pairs, key=lambda pair: kinship(*pair))

    def in_step_with(self, other: "Listing") -> list[Line]:
        """Its lines in the order of the other's rows; none, unless it has one row for each of them."""
        ours, theirs = self.link_with(other)
        known = Names(map(as_text, ours.cells))
        rows = [row for cell in theirs.cells if (row := known.find(as_text(cell))) is not None]
        if len(rows) < len(theirs) or len(set(ours.cells)) < len(ours) or kinship(ours, theirs) < AKIN:
            return []
        return [line.taking(rows) for line in self.lines if line is not ours]


def _may_name(header: str) -> bool:
    return not header or words.has(
        header, words.PLACES | words.NAMING | words.FROM | words.TO | words.vocabulary("zip postcode")
    )


def listing_of(frame: Frame, headers: Headers) -> Listing | None:
    """None if no line will do for the names."""
    log, names = Log(), _name_line(frame, headers)
    lines = [line for line in frame.lines if line is not names and (line.header is not None or any(line.cells))]
    known = [
        line
        for line in lines
        if headers.field(line.header) or headers.also(line.header) or likeness(line).keys() & set(headers.fields)
    ]
    if names is None and not (headers.kind in (schema.CUSTOMERS, schema.SITES, schema.DEA) and lines):
        return None
    if schema.DEMAND in headers.fields and not any(headers.field(line.header) is schema.DEMAND for line in known):
        known += [line for line in lines if line not in known and holds_figures(line)]
    data = known or [line for line in lines if line.header is not None or not frame.has_header]
    if names is None:
        rows = [
            k
            for k, row in enumerate(zip(*(line.cells for line in data), strict=True))
            if any(c is not None for c in row)
        ]
        names = Line.of(frame.block.grid.name, "", range(1, len(rows) + 1))
    else:
        rows = record_rows(log, names, data, headers.kind)
        names = names.taking(rows)
    listing = Listing(frame.block, names, tuple(line.taking(rows) for line in lines), frame.caption, log)
    return _under_its_title(listing)


def _name_line(frame: Frame, headers: Headers) -> Line | None:
    """The line headed as the names; or else the leftmost full one before those that are known; or one of words."""
    first, lines = headers.fields[0], [line for line in frame.lines if not headers.also(line.header)]
    if mapped := [line for line in lines if headers.mapped(line.header) is first]:
        return mapped[0]
    free = [line for line in lines if not headers.mapped(line.header)]
    ranks = {line: match[1] for line in free if (match := headers.synonym(line.header)) and match[0] is first}
    if ranks or first.kind != "name":
        best = min(ranks, key=ranks.__getitem__, default=None)
        return best and _unless_shared(best, free)
    # A corner may say what the table is, such as Capacity, and still have the names under it.
    corners = [line for line in free[:1] if (match := headers.synonym(line.header)) and match[0] in _FIGURES]
    titles = [line for line in corners if holds_words(line)]
    known = [e.index for e in frame.lines if e not in free or (headers.synonym(e.header) and e not in titles)]
    full = [line for line in free if line.index not in known and line and 2 * line.cells.count(None) <= len(line)]
    if not known and frame.has_header and sum(line.header is not None for line in frame.lines) == len(full) == 1:
        return None  # a bare list, whose first entry may be a name or a header
    full = full[1:] if full and only_counts_rows(full[0]) and any(map(holds_words, full)) else full
    for line in full[:1]:
        values = numbers(line)
        is_id = holds_labels(line) and len(set(values)) == len(values) and line.index < min(known, default=0)
        if line.index < min(known, default=len(frame.lines)) and (is_id or holds_words(line)):
            return line
        if holds_labels(line) and (count_up(values) or not_a_quantity(line) == "its header"):
            return line
    return next((line for line in full if holds_words(line) and first is not schema.SERVED_BY), None)


def _unless_shared(names: Line, lines: list[Line]) -> Line:
    """A column such as City gives way to one such as "Store no", if only that tells the rows apart."""
    own = [e for e in lines if words.party(as_text(e.header)) and words.has(as_text(e.header), words.NAMING)]
    if not own or words.party(as_text(names.header)):
        return names
    return max([names, *(e for e in own if words.names_places(as_text(e.header)))], key=lambda line: len(keys(line)))


def _under_its_title(listing: Listing) -> Listing:
    """A caption such as Capacity says what the figures are, where their own headers do not."""
    for title in listing.caption, as_text(listing.names.header), listing.block.name:
        likely = [role for role in _FIGURES if words.resemblance(title).get(role, 0) > words.Strength.FAINT]
        if likely and not listing.strength(*likely) > words.Strength.FAINT:
            lines = (
                replace(line, banner=title)
                if holds_figures(line) and not (line.banner or likeness(line) or not_a_quantity(line))
                else line
                for line in listing.lines
            )
            return replace(listing, lines=tuple(lines))
    return listing
