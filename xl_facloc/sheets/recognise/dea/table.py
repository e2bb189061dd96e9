"""The DEA table: which block it is, and which of its columns are the inputs and the outputs."""

import statistics
from collections.abc import Sequence
from dataclasses import replace

from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Cell, Line
from xl_facloc.sheets.cells.marks import ORDINAL, marked, marks_in, sided, unmarked
from xl_facloc.sheets.cells.names import did_you_mean, key, stem, unitless
from xl_facloc.sheets.cells.values import as_text, shown
from xl_facloc.sheets.layout import MAPPED, MeasureColumn, Records
from xl_facloc.sheets.recognise.book import Book
from xl_facloc.sheets.recognise.dea.marks import as_dea_solver_heads_it, mention_unread, with_marks
from xl_facloc.sheets.recognise.dea.periods import (
    ask_which_period,
    named_by_its_units,
    period_column,
    says_the_period,
    with_names_filled_down,
)
from xl_facloc.sheets.recognise.evidence import words
from xl_facloc.sheets.recognise.evidence.headers import Headers, headed
from xl_facloc.sheets.recognise.evidence.lines import count_up, holds_figures, numbers, same_values
from xl_facloc.sheets.recognise.evidence.words import is_stale
from xl_facloc.sheets.recognise.roles.columns import HEADER, Columns, with_mapped_names
from xl_facloc.sheets.recognise.roles.records import UnreadableError, ask_which_block, named_listing
from xl_facloc.sheets.recognise.roles.repeats import filtered
from xl_facloc.sheets.recognise.shapes.blocks import Block
from xl_facloc.sheets.recognise.shapes.frames import frame_of
from xl_facloc.sheets.recognise.shapes.listings import Listing, listing_of
from xl_facloc.sheets.schema import DEA
from xl_facloc.sheets.settings import joined, parts

_SIDES = {True: option.DEA_INPUTS, False: option.DEA_OUTPUTS}
_CALLED = {True: words.vocabulary("input"), False: words.vocabulary("output")}
_USUALLY = {
    True: words.COSTS
    | words.vocabulary(
        "x staff employee labour labor worker doctor nurse teacher bed area floor space "
        "capital asset fuel energy expenditure budget hour fte fleet"
    ),
    False: words.vocabulary(
        "y sales revenue profit margin income turnover patient inpatient outpatient passenger visit "
        "customer order loan deposit graduate delivery produced transaction"
    ),
}
_VERDICTS = words.vocabulary("rank ranking efficiency dea theta")
"""An earlier study's results, which stand beside its outputs."""
_UNLIKE = 5
"""Columns whose typical figures differ by this factor measure different things, unlike those of a matrix."""


class Units:
    """The blocks as tables of units."""

    def __init__(self, book: Book, blocks: Sequence[Block]) -> None:
        self.book = book
        texts = {is_input: book.settings.text(setting) for is_input, setting in _SIDES.items()}
        self._named = {is_input: parts(unmarked(text, ())) for is_input, text in texts.items()}
        self._keys = {key(unmarked(word)) for each in self._named.values() for word in each}
        self._whole = {key(unmarked(word, [ORDINAL])) for each in self._named.values() for word in each}
        self._is_a_panel = book.settings.yes(option.MALMQUIST)
        self._headers = Headers(book.settings, DEA, DEA.mappable if self._is_a_panel else None, self._is_measure)
        filled = [with_names_filled_down(frame_of(block, self._headers)) for block in blocks]
        self._frames = [frame for frame, _ in filled]
        self._assumed = {frame.block: text for frame, text in filled if text}
        listings = (listing_of(frame, self._headers) for frame in self._frames if frame.has_header)
        self.listings = [each for each in listings if each and each.names]

    def _is_measure(self, header: Cell) -> bool:
        text = unmarked(as_text(header))
        return bool(text) and bool(sided(text) or {key(text), unitless(text)} & (self._keys | self._whole))

    def _role(self, listing: Listing, line: Line) -> tuple[str, bool] | None:
        """The measure's name with its marks, and whether it is an input."""
        text = as_text(line.header)
        for is_input, named in self._named.items():
            for word in named:
                if name := _called_by(word, listing.lines).get(line):
                    return name, is_input
        if role := sided(text) or (as_dea_solver_heads_it(text) if _has_marks(listing) else None):
            return role
        if self._is_a_panel and (says_the_period(line) or self._headers.mapped(line.header)):
            return None
        titles = line.banner, as_text(listing.names.header), listing.caption, listing.block.name, *words.words(text)[:1]
        is_measure = holds_figures(line) and not words.is_only(text, _VERDICTS)
        for title in titles if is_measure and not self._keys and not _has_marks(listing) else ():
            for is_input, called in _CALLED.items():
                if words.is_only(title, called):
                    return text, is_input
        return None

    def _sides(self, listing: Listing) -> set[bool]:
        return {role[1] for line in listing.lines if holds_figures(line) and (role := self._role(listing, line))}

    @property
    def are_marked(self) -> bool:
        """Whether some table, or two of the same units, has both inputs and outputs."""
        return any(
            len(self._sides(one) | self._sides(other)) == 2 and (one is other or other.in_step_with(one))
            for one in self.listings
            for other in self.listings
            if self._sides(one) and self._sides(other)
        )

    def likely(self) -> list[Listing]:
        """The tables that could be of units, the likeliest first: each has several measures, of different sizes."""

        def is_likely(listing: Listing) -> bool:
            lines = _figures(listing)
            sizes = [size for line in lines if (size := abs(statistics.median(numbers(line) or [0])))]
            is_of_dmus = stem(as_text(listing.names.header)) == "dmu"
            are_called = is_of_dmus or sum(_usual_side(line) is not None for line in lines) > 1
            return (
                len(lines) > 1
                and len(listing.names) > 2
                and (are_called or (bool(sizes) and max(sizes) > _UNLIKE * min(sizes)))
            )

        return sorted(filter(is_likely, self.listings), key=lambda each: (is_stale(each.title), -len(_figures(each))))

    def records(self, is_named: bool) -> Records | None:
        if is_named and len(self._frames) == 1:
            self.listings = list(
                filter(None, [named_listing(self.book, self._frames[0], self._headers, needs_rows=True)])
            )
        if not self.listings:
            return None
        measures = {each: self._measures(each) for each in self.listings}
        way = -1 if self._keys else 1  # named measures are likeliest in the table that has no others
        best = max(
            self.listings, key=lambda each: (len(measures[each]), not is_stale(each.title), way * len(_figures(each)))
        )
        if not measures[best] and not self._keys:
            self.ask([best, *(each for each in self.likely() if each is not best)])
            raise UnreadableError(DEA)
        rivals = [e for e in self.listings if len(measures[e]) == len(measures[best]) and not is_stale(e.title)]
        if rivals := [each for each in rivals if _differ(measures[each], measures[best])]:
            ask_which_block(self.book, DEA, [each.block for each in (best, *rivals)])
        if len(self._frames) > 1 or not is_named:
            best = filtered(self.book, DEA, with_mapped_names(self.book, DEA, best))
        return self._records(best)

    def _measures(self, listing: Listing) -> dict[Line, tuple[str, bool]]:
        """Its own, and those that it lacks from other blocks with the same units: on its sheet, if there are any."""
        found = {line: role for line in listing.lines if (role := self._role(listing, line))}
        others = [each for each in self.listings if found and each.block is not listing.block and self._sides(each)]
        for other in sorted(others, key=lambda each: each.block.grid.sheet != listing.block.grid.sheet):
            if len({role[1] for role in found.values()}) < 2 or len(found) < len(self._whole):
                moved = replace(other, lines=tuple(other.in_step_with(listing)))
                roles = {line: role for line in moved.lines if (role := self._role(moved, line))}
                found |= {line: role for line, role in roles.items() if role not in found.values()}
        return found

    def _records(self, listing: Listing) -> Records:
        log, measures = self.book.log, self._measures(listing)
        columns = Columns(self.book, DEA, listing := named_by_its_units(self.book, listing, measures))
        names = columns.names()
        for is_input, named in self._named.items():
            for word in (each for each in named if not _called_by(each, list(measures))):
                hint, setting = did_you_mean(word, [as_text(line.header) for line in listing.lines]), _SIDES[is_input]
                message = f"{setting.name}: {shown(word)} heads no column of {listing.block.grid.name}.{hint}"
                log.fault(self.book.settings.place(setting), message)
        evidence = MAPPED if self._keys else HEADER
        found = [
            MeasureColumn(replace(columns.column(line, evidence), word=role[0]), *role)
            for line, role in measures.items()
        ]
        period = period_column(columns) if self._is_a_panel else None
        if not self._is_a_panel:
            ask_which_period(columns)
        mention_unread(log, columns.own)
        log.absorb(listing.log)
        if listing.block in self._assumed:
            log.assume(self._assumed[listing.block])
        return Records(
            DEA,
            listing.block.area,
            {schema.UNIT: names} | ({schema.UNIT_PERIOD: period} if period else {}),
            tuple(columns.own),
            measures=with_marks(log, found),
            filter=listing.filter,
        )

    def ask(self, listings: Sequence[Listing]) -> None:
        """Which columns are which. Inputs usually come first, so each answer is a place to divide them."""
        lines = _figures(listings[0])
        headers, usual = [as_text(line.header) for line in lines], [_usual_side(line) for line in lines]
        cuts = sorted(
            range(1, len(lines)),
            key=lambda k: (usual[:k].count(False) + usual[k:].count(True), abs(2 * k - len(lines) - 0.5)),
        )
        splits = [[c < k for c in range(len(lines))] for k in cuts]
        splits = ([[bool(each) for each in usual]] if set(usual) == {True, False} else []) + splits
        if not splits:
            self.book.log.fault(
                listings[0].names.place(), 'No column is marked as an input. Head one "in: Name", and one "out: Name".'
            )
            return
        answers = [
            {
                setting.name: joined([h for h, side in zip(headers, split, strict=True) if side == is_input])
                for is_input, setting in _SIDES.items()
            }
            for split in splits
        ]
        question = "This looks like units to compare. Which columns are the DEA inputs, and which the DEA outputs?"
        self.book.log.ask(lines[0].place(), question, answers)


def _called_by(word: str, lines: Sequence[Line]) -> dict[Line, str]:
    """The lines that a word of DEA inputs or DEA outputs means, and their names with the marks that it adds."""
    for marks in [ORDINAL], marks_in(word):
        if found := headed(unmarked(word, marks), lines):
            return {line: marked(as_text(line.header), set(marks) & set(marks_in(word))) for line in found}
    bare = {line: role[0] for line in lines if (role := sided(as_text(line.header)))}
    return {e: marked(name, marks_in(word)) for e, name in bare.items() if key(unmarked(name)) == key(unmarked(word))}


def _has_marks(listing: Listing) -> bool:
    return any(sided(as_text(line.header)) for line in listing.lines)


def _figures(listing: Listing) -> list[Line]:
    """Those that could be measures."""
    lines = (line for line in listing.lines if line.header is not None and holds_figures(line))
    return [
        e
        for e in lines
        if not words.is_only(as_text(e.header), words.NAMING, words.WHEN)
        and "id" not in words.words(as_text(e.header))
        and not (len(e) > 5 and count_up(numbers(e)))
    ]


def _usual_side(line: Line) -> bool | None:
    sides = [side for side in (True, False) if words.has(as_text(line.header), _USUALLY[side] | _CALLED[side])]
    return sides[0] if len(sides) == 1 else None


def _differ(one: dict[Line, tuple[str, bool]], other: dict[Line, tuple[str, bool]]) -> bool:
    theirs = {role: line for line, role in other.items()}
    return any(role not in theirs or not same_values(line, theirs[role]) for line, role in one.items())
