"""What a template consists of."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from xl_facloc.sheets.schema import Field, TableKind

SPARE_ROWS = 12

Row = Sequence[str | float | None]


@dataclass(frozen=True)
class Sheet:
    kind: TableKind
    headers: Sequence[str]
    rows: Sequence[Row]
    origin: str
    """Whether the figures are the paper's, illustrative or fitted."""
    is_matrix: bool = False


@dataclass(frozen=True)
class Template:
    name: str
    title: str
    question: str
    paper: str
    """Empty if it follows none."""
    sheets: Sequence[Sheet]
    settings: Mapping[Field, str | float]
    offered: Sequence[Field]
    """The settings that are listed, with their defaults unless `settings` has them."""
    tips: Sequence[str] = field(default_factory=list)
