"""Giving each role of a table its line: by the user's mapping, or else by the header that fits it best."""

import statistics
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from xl_facloc.sheets import schema
from xl_facloc.sheets.cells import ranges
from xl_facloc.sheets.cells.grid import Broken, Line
from xl_facloc.sheets.cells.names import key, nearest
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.layout import MAPPED, Area, Column
from xl_facloc.sheets.recognise.book import Book
from xl_facloc.sheets.recognise.evidence import words
from xl_facloc.sheets.recognise.evidence.headers import Headers, full_header, headed
from xl_facloc.sheets.recognise.evidence.lines import (
    holds_figures,
    is_supply,
    likeness,
    not_a_quantity,
    numbers,
    same_values,
)
from xl_facloc.sheets.recognise.evidence.words import Strength
from xl_facloc.sheets.recognise.shapes.listings import Listing
from xl_facloc.sheets.schema import Field, TableKind
from xl_facloc.sheets.settings import NONE, column_setting, is_none

HEADER = "its header"
_A_FIXED_COST = 100
"""A cost with no other sign is likelier fixed from this size on, and for a unit below it."""
_TOO_DEAR = 1000
"""Beside a fixed cost, one of this size is likelier a further sum, such as for building, than the cost of a unit."""


class Columns:
    """The lines of a listing, and of others that name the same places, as they are handed out to roles."""

    def __init__(
        self, book: Book, kind: TableKind, listing: Listing, related: Sequence[Listing] = (), lead: Field | None = None
    ) -> None:
        """`lead` is the role of the listing's names, if that is not the table's first."""
        self._lead = lead or kind.fields[0]
        self.book, self.log, self.kind, self.listing = book, book.log, kind, listing
        self.own = list(listing.lines)
        self.foreign = [line for each in related for line in each.in_step_with(listing)]
        self.sums = listing.sums.union(*(each.sums for each in related))
        self._edges = {line.identity for each in (listing, *related) if each.is_edge for line in each.lines}
        self.bare = {line.identity for each in (listing, *related) if (line := each.only_figure())}
        """The lines that are all that their tables say of these places, under a header such as Value."""
        self.found: dict[Field, Column] = {}
        self.declined: set[Field] = set()

    @cached_property
    def _all(self) -> list[Line]:
        return [self.listing.names, *self.listing.lines, *self.foreign]

    def is_open(self, role: Field) -> bool:
        return role not in self.found and role not in self.declined

    def word(self, line: Line) -> str:
        """How a mapping names the line: by its header, if no other has that header, or else by its range."""
        for header in as_text(line.header), full_header(line):
            if [each.identity for each in headed(header, self._all)] == [line.identity] and not is_none(header):
                return header
        return ranges.reference(line.grid.sheet, line.corners) if line.grid.addressed else ""

    def called(self, line: Line) -> str:
        return shown(full_header(line)) if line.header is not None else ranges.address(line.corners)

    def column(self, line: Line, evidence: str) -> Column:
        """Hands the line out."""
        word = self.word(line)
        self.withhold([line])
        return Column(line, evidence, word)

    def withhold(self, taken: Sequence[Line]) -> None:
        self.own, self.foreign = ([e for e in lines if e not in taken] for lines in (self.own, self.foreign))

    def answer(self, role: Field, line: Line | None) -> dict[str, str]:
        return {column_setting(self.kind, role): NONE if line is None else self.word(line)}

    def take_mapped(self, roles: Sequence[Field]) -> None:
        for role in roles:
            if (mapping := self.book.settings.of_column(self.kind, role)) is None:
                continue
            if is_none(mapping[1]):
                self.declined.add(role)
            elif (line := self.lookup(mapping[1], role)) is not None:
                self.found[role] = self.column(line, MAPPED)
            else:
                continue
            self.book.settings.used.add(mapping[0])

    def lookup(self, word: str, role: Field | None = None) -> Line | None:
        """The line that a mapping means."""
        rivals = sorted(headed(word, self._all[1:]), key=lambda line: (line.identity in self.sums, not any(line.cells)))
        if not rivals:
            return self._in_range(word)
        twins = [each for each in rivals if each in self.listing.lines and not same_values(each, rivals[0])]
        twins = [each for each in twins if any(each.cells)]
        if twins and role and twins[0].identity not in self.sums:
            self._ask_which(role, [rivals[0], *twins])
        return rivals[0]

    def _in_range(self, word: str) -> Line | None:
        """A range is lined up with the names by their labels if it has any, and else in its order."""
        names = self.listing.names
        if (cells := self.book.cells(word, names.grid.sheet)) is None or not ("!" in word or ":" in word):
            return None
        source, corners = cells
        is_one_line = (corners[0] == corners[2]) != (corners[1] == corners[3])
        for line in self._all[1:] if is_one_line else ():
            if Area(source.grid.sheet, corners).holds(Area.of(line)):
                return line
        grid = source.grid.part(corners)
        height, width = len(grid.rows), grid.width
        if height * width == 1:
            return Line(grid, 0, 0, [0] * len(names), title="")
        if min(height, width) == 1 and height * width == len(names):
            return Line(grid, 0, 0, range(len(names)), across=height == 1, title="")
        return None

    def take_fitting(self, roles: Sequence[Field], by_synonym_only: Sequence[Field] = ()) -> None:
        """Gives out the lines that fit well enough, the best fits first."""
        headers = Headers(self.book.settings, self.kind, [*roles, *by_synonym_only])
        for line in self.own:
            if isinstance(line.header, Broken):
                error = f"The cell holds the error {line.header.error}. Mend its formula, or type a value."
                self.log.fault(line.place(), error if line.header.error else "The header has never been calculated.")
        claims = [
            (strength, role, line)
            for line in (*self.own, *self.foreign)
            for role, strength in self._fits(line, headers, roles).items()
        ]
        claims.sort(key=lambda claim: -claim[0])
        for strength, role, line in claims:
            if self.is_open(role) and line in (*self.own, *self.foreign):
                rivals = [(s, each) for s, r, each in claims if r is role and each is not line]
                self._award(role, line, strength, [(s, e) for s, e in rivals if e in (*self.own, *self.foreign)])

    def _fits(self, line: Line, headers: Headers, roles: Sequence[Field]) -> dict[Field, Strength]:
        if line.identity in self.sums:
            return {}
        is_own = line in self.own
        if match := headers.synonym(line.header):
            role, rank = match
            is_usable = is_own or self._may_borrow(role, line)
            strength = Strength.SYNONYM if rank else Strength.OUR_WORD
            return {role: strength} if is_usable and role is not self._lead else {}
        fits = {role: strength for role, strength in likeness(line).items() if role in roles}
        if line.identity in self._edges and fits == {schema.CAPACITY: Strength.FAINT}:
            fits = {schema.CAPACITY: Strength.LIKELY}  # that is where a tableau has it
        fits = {role: strength for role, strength in fits.items() if strength > Strength.FAINT}
        return fits if fits and (holds_figures(line) or fits.keys() <= set(schema.COORDINATES)) else {}

    def _may_borrow(self, role: Field, line: Line) -> bool:
        """From another table of the same places. Its Supply is a capacity, where sites stand at the customers."""
        headers = Headers(self.book.settings, self.kind)
        has_other_words = self.listing.strength(role) and not any(headers.field(e.header) is role for e in self.own)
        if role is schema.DEMAND and (is_supply(line) or has_other_words):
            return False
        return role in schema.COORDINATES or (role.kind == "number" and holds_figures(line) and any(numbers(line)))

    def _award(self, role: Field, line: Line, strength: Strength, rivals: list[tuple[Strength, Line]]) -> None:
        rivals = [(s, each) for s, each in rivals if not same_values(each, line) and any(each.cells)]
        # A table that was found by name has the last word on its own columns.
        is_named = line in self.own and self.book.region(self.kind) is not None
        equal = [each for s, each in rivals if s == strength and (each in self.own or not is_named)]
        setting = column_setting(self.kind, role)
        if equal:
            self._ask_which(role, [line, *equal])
        elif strength == Strength.LIKELY:
            self.log.assume(
                f'{line.place()}: {self.called(line)} is read as {role.name}. If it is not, set "{setting}".'
            )
        elif rivals and role.kind == "number" and role not in schema.COORDINATES:
            other = f"{self.called(rivals[0][1])} ({rivals[0][1].place()})"
            self.log.assume(f'{role.name} is {self.called(line)}, and not {other}. If that is wrong, set "{setting}".')
        self.found[role] = self.column(line, HEADER if strength > Strength.LIKELY else "a likely header")

    def _ask_which(self, role: Field, lines: list[Line]) -> None:
        first, second = (f"{self.called(each)} ({each.place()})" for each in lines[:2])
        question = f"{first} and {second} could both be {role.name}. Which is it?"
        self.log.ask(lines[1].place(), question, [self.answer(role, each) for each in lines])

    def ask_about_lookalikes(self, roles: Sequence[Field], demand: float | None = None) -> None:
        """A line that looks like a role that no line has must not go unused. `demand` is the total, if it is known."""
        resembling = {line: self._resembled(line, roles, demand) for line in (*self.own, *self.foreign)}
        for line, possible in resembling.items():
            if not (possible := [role for role in possible if self.is_open(role)]):
                continue
            others = [each for each, theirs in resembling.items() if each is not line and possible[0] in theirs]
            answers = [self.answer(role, line) for role in possible] + [self.answer(possible[0], e) for e in others]
            is_too_dear = possible == [schema.UNIT_COST] and statistics.median(numbers(line)) >= _TOO_DEAR
            unused = {setting: NONE for role in possible for setting in self.answer(role, None)}
            answers.insert(0 if is_too_dear else len(answers), unused)
            question = f"{self.called(line)} would go unused. Is it {' or '.join(role.name for role in possible)}?"
            self.log.ask(line.place(), question, answers)
            self.found[possible[0]] = self.column(line, "a question")

    def _resembled(self, line: Line, roles: Sequence[Field], demand: float | None) -> list[Field]:
        values = numbers(line)
        is_copy = any(same_values(line, each.line) for each in self.found.values())
        if not holds_figures(line) or not any(values) or is_copy:
            return []
        spellings = {alias: role for role in roles for alias in role.aliases if len(alias) > 5}
        if slip := nearest(as_text(line.header), spellings, cutoff=0.85):
            return [spellings[slip]]
        found = [role for role in roles if role in likeness(line)]
        is_headless = line.header is None and self.listing.names.header is None and line in self.own
        is_unknown = (line.identity in self._edges | self.bare or is_headless) and line.identity not in self.sums
        if not found and is_unknown and not not_a_quantity(line) and not set(values) <= {0, 1}:
            is_capacity = demand is None or demand <= sum(values) <= 2 * demand * len(values)
            guesses = (schema.CAPACITY, schema.FIXED_COST) if is_capacity else (schema.FIXED_COST, schema.CAPACITY)
            return [role for role in guesses if role in roles]
        if set(values) <= {0, 1}:
            return []
        return found[::-1] if statistics.median(values) < _A_FIXED_COST and schema.FIXED_COST in found else found

    def take_by_words(self, role: Field, among: frozenset[str]) -> None:
        """For a role of names, such as Product headed "product_id"."""
        for line in self.own if self.is_open(role) else ():
            header = as_text(line.header)
            if words.has(header, among) and words.is_only(header, among, words.NAMING):
                self.found[role] = self.column(line, HEADER)
                return

    def names(self) -> Column:
        """The listing's own names. Two columns with one header for them are a question."""
        line, role = self.listing.names, self._lead
        if self.listing.is_numbered:
            return Column(line, "their order")
        mapping = self.book.settings.of_column(self.kind, role)
        if mapping and headed(mapping[1], [line]):
            self.book.settings.used.add(mapping[0])
            return Column(line, MAPPED, mapping[1])
        twins = [each for each in self.own if line.header and key(as_text(each.header)) == key(as_text(line.header))]
        if twins := [each for each in twins if not same_values(each, line) and not self.listing.is_edge]:
            self._ask_which(role, [line, *twins])
        column = Column(line, HEADER, self.word(line))
        return replace(column, word="") if self.listing.is_edge or line.header is None else column


def with_mapped_names(book: Book, kind: TableKind, listing: Listing, role: Field | None = None) -> Listing:
    """The listing, named by the line that a mapping gives for its names."""
    mapping = book.settings.of_column(kind, role or kind.fields[0])
    if mapping is None or headed(mapping[1], [listing.names]):
        return listing
    lines = (listing.names, *listing.lines)
    cells = book.cells(mapping[1], listing.names.grid.sheet) if "!" in mapping[1] else None
    inside = [line for line in lines if cells and ranges.around(line.corners, cells[1]) == cells[1]]
    for line in headed(mapping[1], lines) or inside:
        book.settings.used.add(mapping[0])
        return listing.named_by(line)
    return listing
