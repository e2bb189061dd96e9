"""Digests of the input, by which a result is known to be stale. Saved workbooks hold them: no recipe may change."""

import hashlib
from itertools import chain

import numpy as np

from xl_facloc.model.problem import Digests, Task
from xl_facloc.sheets import options, schema
from xl_facloc.sheets.cells.decimals import typed
from xl_facloc.sheets.cells.grid import Grid, Mark
from xl_facloc.sheets.cells.names import key
from xl_facloc.sheets.cells.values import as_text
from xl_facloc.sheets.layout import Layout
from xl_facloc.sheets.read.settings import form_of
from xl_facloc.sheets.settings import find_setting
from xl_facloc.version import FINGERPRINT

_AS_TYPED = (*options.BUSINESS, *options.FURTHER_SCORING, options.NEW_COST_TO_OPEN, options.NEW_COST_TO_CLOSE)
"""Saved digests have such rows as their owners typed them, from before they were settings."""


def digests(layout: Layout, mark: Mark | None, task: Task, with_scenarios: bool) -> Digests:
    """The fingerprint covers everything. The other parts let a new scenario, or a new sweep, leave a plan current."""
    parts = {name: hashlib.sha256() for name in (FINGERPRINT, "tables", "scenarios", "sweep")}
    for kind, grid in (*layout.named.items(), *((None, grid) for grid in layout.unnamed)):
        parts[FINGERPRINT].update(values := _values(grid, mark))
        if kind is not schema.SETTINGS:
            parts["scenarios" if kind is schema.SCENARIOS else "tables"].update(values)
    for name, value in _settings(layout.named.get(schema.SETTINGS), mark):
        if (setting := find_setting(name)) is not options.TIME_LIMIT:
            line = f"{key(setting.name if setting and setting not in _AS_TYPED else name)}={value}\n"
            parts["sweep" if setting in options.SWEEPING else "tables"].update(line.encode(errors="replace"))
    codes = {name: digest.hexdigest() for name, digest in parts.items()}
    bearing = {"tables": True, "scenarios": with_scenarios, "sweep": task == "sensitivity"}
    used = tuple(name for name, is_used in bearing.items() if is_used)
    return Digests({name: f"{code[:6]}-{code[6:12]}-{code[12:18]}" for name, code in codes.items()}, used)


def _values(grid: Grid, mark: Mark | None) -> bytes:
    """Without empty rows and columns."""
    rows = typed(grid, mark).rows
    cells = list(chain.from_iterable(rows[r] for r in grid.filled_rows))
    kinds = np.array([0 if cell is None else 1 if type(cell) is float else 2 for cell in cells], dtype=np.uint8)
    kinds = kinds.reshape(len(grid.filled_rows), grid.width)
    kinds = kinds[:, kinds.any(axis=0)]
    texts = [as_text(cell) for cell in cells if cell is not None and type(cell) is not float]
    numbers = np.array([cell for cell in cells if type(cell) is float], dtype="<f8") + 0.0
    head = f"{kinds.shape} {len(texts)} {chr(0).join(texts)}".encode(errors="replace")
    return b"".join([head, kinds.tobytes(), numbers.tobytes()])


def _settings(grid: Grid | None, mark: Mark | None) -> list[tuple[str, str]]:
    """Those that have a value, whatever their order and whatever is written beside them."""
    if grid is None or not grid.filled_rows:
        return []
    (rows, labels, values), cells = form_of(grid), typed(grid, mark).rows
    pairs = ((cells[r][labels], cells[r][values]) for r in rows) if values is not None else ()
    return sorted((as_text(name), as_text(value)) for name, value in pairs if value is not None)
