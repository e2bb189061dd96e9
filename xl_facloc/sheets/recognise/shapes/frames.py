"""A block as columns under headers, whichever way it runs and however many rows its headers take."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Cell, Grid, Line
from xl_facloc.sheets.cells.merges import unmerged
from xl_facloc.sheets.cells.values import DASHES, as_text
from xl_facloc.sheets.recognise.evidence import words
from xl_facloc.sheets.recognise.evidence.address_headers import address_role
from xl_facloc.sheets.recognise.evidence.headers import Headers
from xl_facloc.sheets.recognise.evidence.lines import SAMPLE, is_plainly_no_quantity, is_value, is_word
from xl_facloc.sheets.recognise.shapes.blocks import Block, heads
from xl_facloc.sheets.recognise.shapes.rows import is_total, is_workings

SEARCH_DEPTH = 100
"""How many filled rows may stand above a header."""


@dataclass(frozen=True, eq=False)
class Frame:
    block: Block
    lines: tuple[Line, ...]
    caption: str
    """The nearest text above its headers."""
    has_header: bool


def frame_of(block: Block, headers: Headers) -> Frame:
    grid, caption = block.grid, block.caption
    if (turned := _turned(grid, headers)) is not None:
        caption, grid = _text_above(grid, grid.row_numbers.index(turned.column_numbers[0])) or caption, turned
    head = header_row(grid, headers)
    if not _is_header(grid, head, headers):
        first = next((r for r in grid.filled_rows if any(map(is_value, grid.rows[r][:SAMPLE]))), head)
        grid, body = unmerged(grid, first), [r for r in grid.filled_rows if r >= first]
        lines = tuple(Line(grid, c, first, body, title="") for c in range(grid.width))
        return Frame(block, lines, _text_above(grid, first) or caption, has_header=False)
    upper, lower = (head, head) if _has_a_record_below(grid, head, headers) else _header_rows(grid, head)
    grid, body = unmerged(grid, lower + 1), [r for r in grid.filled_rows if r > lower]
    if upper == lower:
        lines = tuple(Line(grid, c, head, body) for c in range(grid.width))
    else:
        titles = _titles(grid.rows[upper], grid.rows[lower], upper_leads=head == upper)
        lines = tuple(Line(grid, c, head, body, False, *titles[c]) for c in range(grid.width))
    return Frame(block, lines, _text_above(grid, upper) or caption, has_header=True)


def header_row(grid: Grid, headers: Headers) -> int:
    """The row that best fits the headers, has the most cells, and comes first. A title never beats the row below."""
    rows = grid.filled_rows[:SEARCH_DEPTH]
    cells = [grid.rows[r][:SAMPLE] for r in rows]
    scores = [len(headers.among(row)) + sum(map(headers.also, row)) for row in cells]
    widths = [sum(map(is_word, row)) for row in cells]
    if max(scores) == 1:
        k = scores.index(1)
        if _heads_an_address(cells[k], headers) or (cells[k + 1 :] and _heads_a_slip(cells[k], cells[k + 1], headers)):
            return rows[k]
    if max(scores) <= 1:
        # One known word may be a title. Prefer a row of several words with figures under it.
        for k, (row, below) in enumerate(pairwise(cells)):
            if cells[k + 2 :] and not any(map(is_value, below)) and _goes_on(row, below):
                below = cells[k + 2]
            is_wide = len(row) - row.count(None) > 1 and any(map(is_value, below))
            if is_wide and (not any(map(is_value, row)) or heads(row, [below])):
                return rows[k]
    best = max(range(len(rows)), key=lambda k: (scores[k], widths[k] if scores[k] else 0, -k))
    while best + 1 < len(rows) and scores[best] == scores[best + 1] == widths[best] == 1 and _plural(cells[best]):
        best += 1
    return rows[best]


def _heads_an_address(row: Sequence[Cell], headers: Headers) -> bool:
    """Whether it has a header such as Town or ZIP, besides those of the table."""
    roles = (address_role(cell) for cell in row if isinstance(cell, str) and not headers.field(cell))
    return any(role and role[1] for role in roles) and not any(map(is_value, row))


def _heads_a_slip(row: Sequence[Cell], below: Sequence[Cell], headers: Headers) -> bool:
    """Whether the row below is a record with text for its figure, such as "tbc", rather than more of the headers."""
    filled = [c for c, cell in enumerate(below) if cell is not None]
    figures = [c for c in filled[1:] if (role := headers.field(row[c])) and role.kind == "number"]
    if not figures or any(row[c] is None for c in filled) or any(map(is_value, (*row, *below))):
        return False
    name, text = as_text(below[filled[0]]), as_text(below[figures[0]])
    is_a_unit = words.says_nothing(text) or text.startswith(("(", "["))
    return not words.has(name, words.NAMING | words.PLACES) and (text in DASHES or not is_a_unit)


def _goes_on(row: Sequence[Cell], below: Sequence[Cell]) -> bool:
    """Whether the row below could be the rest of this one's headers: it has none over the names."""
    return below[next(c for c, cell in enumerate(row) if cell is not None)] is None if any(row) else False


def _plural(row: Sequence[Cell]) -> bool:
    return any(isinstance(cell, str) and cell.casefold().endswith("s") for cell in row)


def _is_header(grid: Grid, head: int, headers: Headers) -> bool:
    """Rather than the first row of data, or a caption over the names."""
    row, below = grid.rows[head][:SAMPLE], [grid.rows[r][:SAMPLE] for r in grid.filled_rows if head < r <= head + 5]
    known = headers.among(row)
    if any(map(is_value, row)):
        return heads(row, below) or bool(known - {schema.X, schema.Y}) or len(known) > 1 or any(map(headers.also, row))
    filled = [c for c, cell in enumerate(row) if cell is not None]
    if len(filled) != 1 or not any(any(map(is_value, each)) for each in below):
        return True
    is_over_names = not is_value(below[0][filled[0]])
    return not is_over_names or (headers.fields[0] in known and not _plural(row))


def _turned(grid: Grid, headers: Headers) -> Grid | None:
    """The table turned to run down, if it runs across: its headers are down its side, and its names along its top."""
    if len(grid.filled_rows) > SEARCH_DEPTH:
        return None
    wide = [r for r in grid.filled_rows if grid.width - grid.rows[r].count(None) > 1]
    figures = [r for r in wide if any(map(is_value, grid.rows[r][:SAMPLE]))]
    if not figures or len(wide) < 2:
        return None
    first = min(next(c for c, cell in enumerate(grid.rows[r]) if cell is not None) for r in wide)
    tops = [grid.rows[r][first:] for r in wide if r < figures[0] or r == wide[0]]
    side = _roles([grid.rows[r][first] for r in wide], headers)
    top = max((_roles(row, headers) for row in tops), key=lambda roles: sum(roles.values()))
    if side.keys() <= {schema.X, schema.Y} and (len(side) < 2 or grid.width - first <= len(wide)):
        side = {}  # these may as well be names
    # Under a caption, one row of names and one of figures need no header at all.
    names, last = tops[0], grid.rows[wide[-1]][first:]
    is_pair = len(wide) == 2 and not top and sum(map(is_word, names)) == sum(map(is_value, last)) == len(names)
    is_faint = sum(side.values()) < words.Strength.LIKELY and len(wide) >= grid.width - first
    if (sum(side.values()) <= sum(top.values()) or is_faint) and not is_pair:
        return None
    return grid.part((*grid.on_sheet(wide[0], first), *grid.on_sheet(wide[-1], grid.width - 1))).transposed()


def _roles(cells: Sequence[Cell], headers: Headers) -> dict[object, int]:
    """What these cells could head besides the names, and how well."""
    texts = [cell for cell in cells[:SAMPLE] if isinstance(cell, str)]
    found: dict[object, int] = {}
    for text in (each for each in texts if not each[-1].isdigit()):
        fits = {role: strength for role, strength in words.resemblance(text).items() if role in headers.fields}
        found |= {max(fits, key=fits.__getitem__): max(fits.values())} if fits else {}
        found |= (
            {"no quantity": words.Strength.FAINT}
            if is_plainly_no_quantity(text) and not is_total(text) and not is_workings(text)
            else {}
        )
    found |= dict.fromkeys([*headers.among(texts), *filter(headers.also, texts)], words.Strength.CLEAR)
    return {role: strength for role, strength in found.items() if role is not headers.fields[0]}


def _has_a_record_below(grid: Grid, head: int, headers: Headers) -> bool:
    """In a table whose first column may be blank, a row that names something is no second header."""
    roles = [headers.field(cell) for cell in grid.rows[head][:SAMPLE]] if headers.kind.telling else []
    below = (cell for row in grid.rows[head + 1 : head + 2] for cell in row)
    return any(role and role.kind == "name" and is_word(cell) for role, cell in zip(roles, below, strict=False))


def _header_rows(grid: Grid, head: int) -> tuple[int, int]:
    """The first and the last, which are the same but for a header over two rows."""
    rows, row = grid.filled_rows, grid.rows[head][:SAMPLE]
    first = next(c for c, cell in enumerate(row) if cell is not None)
    k = rows.index(head)
    if rows[k + 1 : k + 2] == [head + 1] and rows[k + 2 :]:
        lower = grid.rows[head + 1][:SAMPLE]
        if lower[first] is None and heads(lower, [grid.rows[r][:SAMPLE] for r in rows[k + 2 : k + 5]]):
            return head, head + 1
    if k and rows[k - 1] == head - 1:
        upper = grid.rows[head - 1][:SAMPLE]
        filled = [c for c, cell in enumerate(upper) if cell is not None]
        if filled and filled[-1] > first and (heads(upper, [grid.rows[head]]) or not any(map(is_value, upper))):
            return head - 1, head
    return head, head


def _titles(upper: Sequence[Cell], lower: Sequence[Cell], upper_leads: bool) -> list[tuple[str, str, bool]]:
    """Each column's header, its banner, and whether that follows. One reaches right, over headers with none."""
    above, below = [as_text(cell) for cell in upper], [as_text(cell) for cell in lower]
    titles, banner = [], ""
    for c, (first, second) in enumerate(zip(above, below, strict=True)):
        banner = first or (banner if c and second and below[c - 1] else "")
        is_shared = not first or (c + 1 < len(above) and not above[c + 1] and bool(below[c + 1]))
        is_upper = not second or (not is_shared and (upper_leads or words.says_nothing(second)))
        titles.append((first, second, True) if is_upper else (second, banner, False))
    return titles


def _text_above(grid: Grid, row: int) -> str:
    above = [r for r in grid.filled_rows[:SEARCH_DEPTH] if r < row]
    return " ".join(as_text(cell) for cell in grid.rows[above[-1]][:SAMPLE] if is_word(cell)) if above else ""
