"""DataFrames as sheets."""

from typing import TYPE_CHECKING

from xl_facloc.sheets.cells.grid import Grid, Source
from xl_facloc.sheets.cells.names import stem
from xl_facloc.sheets.schema import TABLES

if TYPE_CHECKING:
    import pandas as pd


def frame_source(name: str, frame: "pd.DataFrame") -> Source:
    """The frame as it would be saved: its header in row 1, and its index as a first column if that holds the labels."""
    import pandas as pd

    def load() -> Grid:
        index = frame.index
        first_is_text = len(frame.columns) > 0 and not pd.api.types.is_numeric_dtype(frame.iloc[:, 0])
        labelled = any(index.names) or not pd.api.types.is_integer_dtype(index)
        labelled = labelled or not (
            isinstance(index, pd.RangeIndex) or first_is_text or _heads_names(name, frame.columns)
        )
        rows = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
        if not labelled:
            return Grid.of(name, [list(frame.columns), *rows])
        labels = [list(label) if isinstance(label, tuple) else [label] for label in index]
        return Grid.of(name, [[*index.names, *frame.columns], *(a + b for a, b in zip(labels, rows, strict=True))])

    return Source(name, load)


def _heads_names(name: str, columns: "pd.Index[str]") -> bool:
    kinds = (kind for kind in TABLES if not kind.telling or stem(kind.name) == stem(name))
    words = {stem(alias) for kind in kinds for alias in kind.fields[0].aliases}
    return any(stem(str(column)) in words for column in columns)
