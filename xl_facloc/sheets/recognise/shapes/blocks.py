"""Cutting a sheet into its blocks.

It is cut at every empty row and column, and at a second header. The pieces that cannot stand alone, such as a Demand
row under an empty one, are then joined to their neighbours.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, groupby

from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Cell, Grid
from xl_facloc.sheets.cells.names import stem
from xl_facloc.sheets.cells.values import as_text
from xl_facloc.sheets.layout import Area
from xl_facloc.sheets.recognise.evidence import words
from xl_facloc.sheets.recognise.evidence.address_headers import address_role
from xl_facloc.sheets.recognise.evidence.lines import YEARS, count_up, is_value, is_word, keys_of, number
from xl_facloc.sheets.recognise.evidence.scalars import setting_meant

_GAP = 3
"""Pieces with more empty rows or columns between them are not joined."""
_TOP, _SIDE = 8, 60
"""A piece is judged by this many of its first rows and columns."""
_LONG = 2000
"""A piece with more rows is one table, and is not searched for a second header."""
_NEIGHBOURS = 40
_TABLE_NAMES = {stem(alias) for kind in schema.NAMED_TABLES for alias in kind.aliases}


@dataclass(frozen=True, eq=False)
class Block:
    grid: Grid
    caption: str = ""
    """The text above its header, if that is no more than a caption."""
    name: str = ""
    """The sheet or the named range that it has to itself, if it has one."""
    is_table: bool = True
    """Whether it has figures under a header, or under a caption that says what they are."""
    has_figures: bool = True
    """If not, it is a list of words under headers that speak of places."""

    @property
    def area(self) -> Area:
        return Area(self.grid.sheet, self.grid.extent, self.name)


def blocks_of(grid: Grid, name: str) -> list[Block]:
    """Those that hold figures, in reading order; and then the lists of places that hold none."""
    pieces = sorted(_cut(grid, grid.filled_rows, 0, grid.width), key=lambda piece: (piece.top, piece.left))
    pieces = _joined_downwards(_joined_sideways(pieces))
    bodies = [piece for piece in pieces if piece.has_figures]
    blocks = []
    for piece in bodies:
        above = _caption_above(piece, pieces)
        caption = piece.caption if _announces(piece.caption) or not above else above
        is_table = piece.head is not None or _announces(caption)
        blocks.append(Block(piece.part, caption, name if len(bodies) == 1 else "", is_table))
    lists = [piece for piece in pieces if not piece.has_figures and piece.lists_places]
    name = name if len(lists) == 1 and not bodies else ""
    return blocks + [Block(each.part, _caption_above(each, pieces), name, has_figures=False) for each in lists]


def heads(row: Sequence[Cell], below: Sequence[Sequence[Cell]]) -> bool:
    """Whether a row is a header: words over figures, and no figures but years or a numbering of the columns."""
    values = [number(cell) for cell in row if is_value(cell)]
    corner = next((cell for cell in row if cell is not None), None)
    if not values:
        return any(is_word(cell) and any(is_value(each[c]) for each in below) for c, cell in enumerate(row))
    if all(value in YEARS for value in values) and len(set(values)) == len(values) and is_word(corner):
        return count_up(values) or words.names_places(as_text(corner))
    introduced = row[0] is None or (is_word(corner) and words.has(as_text(corner), words.PLACES | words.FROM))
    return count_up(values) and values[0] in (0, 1) and introduced and not any(map(str.isdigit, as_text(row[0])))


@dataclass(frozen=True, eq=False)
class _Piece:
    grid: Grid
    rows: Sequence[int]
    left: int
    right: int
    """The column after its last."""

    @property
    def top(self) -> int:
        return self.rows[0]

    @property
    def part(self) -> Grid:
        return self.grid.part(
            (*self.grid.on_sheet(self.top, self.left), *self.grid.on_sheet(self.rows[-1], self.right - 1))
        )

    @property
    def lists_places(self) -> bool:
        headers = (as_text(cell) for row in self.start[: min(2, len(self.rows) - 1)] for cell in row)
        return any(words.names_places(each) or address_role(each) for each in headers)

    def row(self, r: int) -> Sequence[Cell]:
        return self.grid.rows[r][self.left : min(self.right, self.left + _SIDE)]

    @cached_property
    def start(self) -> list[Sequence[Cell]]:
        return [self.row(r) for r in self.rows[:_TOP]]

    @cached_property
    def figure_columns(self) -> set[int]:
        rows = map(self.row, self.rows[: 5 * _TOP])
        return {self.left + c for row in rows for c, cell in enumerate(row) if is_value(cell)}

    @property
    def has_figures(self) -> bool:
        return bool(self.figure_columns)

    @cached_property
    def head(self) -> Sequence[Cell] | None:
        """Its header row, if one comes before its figures."""
        for k, row in enumerate(self.start):
            if heads(row, self.start[k + 1 :]) and not (_is_lone(row) and self.right - self.left > 1):
                return row
            if any(map(is_value, row)):
                break
        return None

    @property
    def caption(self) -> str:
        return as_text(self.start[0][0]) if _is_lone(self.start[0]) else ""

    @cached_property
    def title(self) -> str:
        """Its caption, which may stand a row or two above it."""
        above = (self.row(r) for r in range(self.top, max(self.top - _GAP, -1), -1) if r == self.top or self.row(r)[0])
        return next((as_text(row[0]) for row in above if _is_lone(row)), "")

    @cached_property
    def labels(self) -> list[Cell]:
        """The first cell of each of its first rows with figures."""
        rows = (self.row(r) for r in self.rows[:_SIDE])
        return [row[0] for row in rows if row is not self.head and row != self.head and any(map(is_value, row))]

    @property
    def has_labels(self) -> bool:
        corner = as_text(self.head[0]) if self.head else ""
        return 2 * sum(map(is_word, self.labels)) > len(self.labels) or (
            words.names_places(corner) and None not in self.labels
        )

    def joined(self, other: "_Piece") -> "_Piece":
        rows = [*self.rows, *other.rows] if other.top > self.rows[-1] else sorted({*self.rows, *other.rows})
        return _Piece(self.grid, rows, min(self.left, other.left), max(self.right, other.right))


def _is_lone(row: Sequence[Cell]) -> bool:
    return is_word(row[0]) and row.count(None) == len(row) - 1


def _announces(caption: str) -> bool:
    """Whether a caption says what a table is. One such as "North" only heads a part of one."""
    return bool(words.resemblance(caption) or words.party(caption)) or stem(caption) in _TABLE_NAMES


def _subject(caption: str) -> set[str]:
    """The words by which it says so: the same for "Stores, north" and "Stores, south"."""
    return {word for word in words.words(caption) if _announces(word) or word in words.FREIGHT | words.STALE}


def _runs(positions: Sequence[int], numbers: Sequence[int]) -> list[list[int]]:
    """The positions, split wherever the sheet has an empty row or column between two."""
    groups = groupby(enumerate(positions), key=lambda each: numbers[each[1]] - each[0])
    return [[position for _, position in group] for _, group in groups]


def _cut(grid: Grid, rows: Sequence[int], left: int, right: int) -> Iterator[_Piece]:
    if right - left < grid.width:
        rows = [r for r in rows if grid.rows[r][left:right].count(None) < right - left]
    for run in _runs(rows, grid.row_numbers):
        filled = [c for c in range(left, right) if any(grid.rows[r][c] is not None for r in run)]
        for columns in (across := _runs(filled, grid.column_numbers)):
            piece = _Piece(grid, run, columns[0], columns[-1] + 1)
            if len(across) > 1:
                yield from _cut(grid, run, piece.left, piece.right)
            elif (k := _second_start(piece)) is not None:
                yield from _cut(grid, run[:k], piece.left, piece.right)
                yield from _cut(grid, run[k:], piece.left, piece.right)
            else:
                yield piece


def _second_start(piece: _Piece) -> int | None:
    """Where another table starts, with no empty row before it. One word among figures may only be a slip."""
    rows = [piece.row(r) for r in piece.rows] if len(piece.rows) <= _LONG else []
    first = next((k for k, row in enumerate(rows) if any(map(is_value, row))), len(rows))
    for k in range(first + 1, len(rows) - 1):
        if any(map(is_value, reversed(rows[k]))):
            continue
        if _is_lone(rows[k]):
            numbered = any(char.isdigit() for char in as_text(rows[k][0]))
            if heads(rows[k + 1], rows[k + 2 : k + 4]) or (not numbered and _names_a_table(as_text(rows[k][0]))):
                return k
        elif heads(rows[k], rows[k + 1 : k + 3]) and _is_new_header(rows[k], rows[k + 1], rows[:k]):
            return k
    return None


def _is_new_header(row: Sequence[Cell], below: Sequence[Cell], earlier: Sequence[Sequence[Cell]]) -> bool:
    """Rather than a row of words in a table that runs across, such as each site's manager."""
    over = [as_text(cell) for cell, under in zip(row, below, strict=True) if is_word(cell) and is_value(under)]
    if any(len(each) > 1 and words.resemblance(each) for each in over):
        return True
    is_introduced = row[0] is None or words.party(as_text(row[0])) or keys_of(over) <= keys_of(chain(*earlier))
    return len(set(over)) == len(over) > 1 and bool(is_introduced)


def _names_a_table(caption: str) -> bool:
    roles = {role for role, strength in words.resemblance(caption).items() if strength == words.Strength.CLEAR}
    return bool(roles - set(schema.COORDINATES)) or stem(caption) in _TABLE_NAMES


def _joined_sideways(pieces: list[_Piece]) -> list[_Piece]:
    done: list[_Piece] = []
    for piece in sorted(pieces, key=lambda each: each.left):
        beside = (k for k in reversed(range(len(done))) if _continues_across(done[k], piece))
        if piece.left == 0 or len(pieces) > _LONG or (k := next(beside, None)) is None:
            done.append(piece)
        else:
            done[k] = done[k].joined(piece)
    return sorted(done, key=lambda each: (each.top, each.left))


def _continues_across(left: _Piece, right: _Piece) -> bool:
    numbers = left.grid.column_numbers
    if right.left < left.right or numbers[right.left] - numbers[left.right - 1] > _GAP + 1:
        return False
    if not (left.top - 1 <= right.top <= left.rows[-1] and right.rows[-1] <= left.rows[-1] + 1):
        return False
    if not right.has_figures:
        return len(right.rows) > 1 and right.rows[-1] == left.rows[-1] and not right.caption
    if not right.has_labels and right.head is None and left.head is not None:
        return not any(map(is_value, right.start[0])) or left.row(right.top) != left.head  # figures beside a header
    if not right.has_labels:
        return right.head is None or right.head[0] is not None or not left.has_figures or len(right.head) == 1
    if right.rows[-1] != left.rows[-1] or right.head is None or (left.has_labels and right.title):
        return False
    corner = as_text(right.head[0])
    repeats = bool(keys_of(right.head) & keys_of(left.head or ())) or keys_of(right.labels) == keys_of(left.labels)
    is_own = repeats or not corner or words.party(corner) or words.has(corner, words.FROM | words.TO)
    return not (is_own and left.has_labels)


def _joined_downwards(pieces: list[_Piece]) -> list[_Piece]:
    done: list[_Piece] = []
    for piece in pieces:
        recent = range(len(done) - 1, max(len(done) - _NEIGHBOURS, 0) - 1, -1)
        k = next((k for k in recent if done[k].left < piece.right and piece.left < done[k].right), None)
        if k is not None and _continues_down(done[k], piece):
            done[k] = done[k].joined(piece)
        else:
            done.append(piece)
    return done


def _continues_down(upper: _Piece, lower: _Piece) -> bool:
    numbers = upper.grid.row_numbers
    if not lower.has_figures or not 0 < numbers[lower.top] - numbers[upper.rows[-1]] <= _GAP + 1:
        return False
    if lower.head is not None:  # the same header again, over other names
        are_others = (
            _announces(lower.title) and _announces(upper.title) and _subject(lower.title) != _subject(upper.title)
        )
        is_repeat = (lower.left, lower.head) == (upper.left, upper.head) and not are_others
        return is_repeat and not keys_of(lower.labels) & keys_of(upper.labels)
    if not upper.has_figures:
        last = upper.row(upper.rows[-1])
        return not _is_lone(last) and any(
            is_word(cell) and upper.left + c in lower.figure_columns for c, cell in enumerate(last)
        )
    label = as_text(lower.labels[0]) if lower.labels else ""
    if (
        _announces(lower.caption)
        or setting_meant(label)
        or (len(lower.figure_columns) == 1 and words.resemblance(label))
    ):
        return False
    shared = lower.figure_columns & upper.figure_columns
    return 2 * len(shared) > len(upper.figure_columns) or (len(shared) > 1 and shared == lower.figure_columns)


def _caption_above(piece: _Piece, pieces: list[_Piece]) -> str:
    numbers, k = piece.grid.row_numbers, pieces.index(piece)
    for other in reversed(pieces[max(k - _NEIGHBOURS, 0) : k]):
        if other.left < piece.right and piece.left - 1 < other.right and other.rows[-1] < piece.top:
            near = numbers[piece.top] - numbers[other.rows[-1]] <= _GAP
            cells = [] if other.has_figures or not near else other.row(other.rows[-1])
            return " ".join(as_text(cell) for cell in cells if is_word(cell))
    return ""
