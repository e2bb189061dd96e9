"""What a report is made of."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, Self

import numpy as np

from xl_facloc.model.outcome import Status
from xl_facloc.model.problem import Digests, Task
from xl_facloc.model.sketch import Case
from xl_facloc.report.limits import distinct_headers, for_a_header

Value = str | float | int | None

Columns = dict[str, Iterable[object] | None]
"""A table by its columns. One that is None is left out."""

PERCENT = "0.0%"
SCORE = "0.0000"
BY_ROW = "by row"
"""In place of a number format: each row has figures of its own size."""

NAVY, TEAL, ORANGE, GREY = "1F3864", "2A9D8F", "E07B39", "A6ADB7"
PALETTE = ("2F6DB5", ORANGE, TEAL, "B23A48", "7B5EA7", "8A9A2B", "C45BA0", "3AA7C9", "8C6239", "D4A017")


def plain(value: object) -> Value:
    """A number or text as Python's own type, less the noise in its last digits. What is not finite does not apply."""
    if isinstance(value, float):
        return float(f"{value:.14g}") + 0.0 if math.isfinite(value) else None
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    assert isinstance(value, int | np.integer)
    return int(value)


def joined(names: Iterable[str]) -> str:
    return ", ".join(names)


def number_format(values: Iterable[Value]) -> str:
    """As many decimals as the figures need, and as their size deserves."""
    numbers = np.abs([value for value in values if isinstance(value, int | float)], dtype=float)
    if not numbers.any():
        return "#,##0" if len(numbers) else "General"
    typical = float(np.median(numbers[numbers > 0]))
    if typical < 1e-3:
        return "0.00E+00"
    most = 0 if typical >= 1e5 else 2 if typical >= 100 else 3 if typical >= 1 else 4
    decimals = next((d for d in range(most) if np.allclose(numbers, numbers.round(d), rtol=1e-11, atol=0)), most)
    return "#,##0." + "0" * decimals if decimals else "#,##0"


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    columns: tuple[str, ...]
    rows: list[tuple[Value, ...]]
    formats: Mapping[str, str] = field(default_factory=dict)
    """For the columns whose format does not follow from their figures."""
    is_prose: bool = False
    """Its last column has sentences, which must be shown whole."""

    @classmethod
    def of(
        cls, name: str, columns: Mapping[str, Iterable[object] | None], formats: Mapping[str, str] | None = None
    ) -> Self:
        """The headers are made such as an Excel table can have."""
        given = {
            header: [plain(value) for value in (values.tolist() if isinstance(values, np.ndarray) else values)]
            for header, values in columns.items()
            if values is not None
        }
        headers = dict(zip(given, distinct_headers(given), strict=True))
        formats = {headers.get(header, header): format for header, format in (formats or {}).items()}
        return cls(name, tuple(headers.values()), list(zip(*given.values(), strict=True)), formats)

    def column(self, header: str) -> list[Value]:
        index = self.columns.index(header)
        return [row[index] for row in self.rows]

    def format(self, header: str) -> str:
        return self.formats.get(header) or number_format(self.column(header))

    def excerpt(self, headers: Iterable[str], most: int) -> "Table":
        """The first rows of those of these columns that the table has."""
        head = Table(self.name, self.columns, self.rows[:most])
        return Table.of(self.name, {each: head.column(each) for each in headers if each in self.columns}, self.formats)

    def records(self) -> list[dict[str, Value]]:
        return [dict(zip(self.columns, row, strict=True)) for row in self.rows]


Marker = Literal["circle", "square", "diamond", "triangle"]
Side = Literal["above", "left", "right", "centre"]


@dataclass(frozen=True)
class Lettering:
    """How a series' name is written at a point."""

    side: Side = "above"
    size: int = 9
    colour: str = "222222"
    bold: bool = True
    backed: bool = False
    """Whether it stands on white, which hides what is behind it."""


@dataclass(frozen=True)
class Series:
    colour: str
    line: float = 0
    """In points; 0 for none."""
    marker: Marker | None = None
    size: int = 5
    labelled: bool = False
    """Whether each bar shows its value."""
    named_at: int | None = None
    """The point, from 0, that is labelled with the series' name."""
    lettering: Lettering = Lettering()
    rim: str | None = None
    """The colour of a marker's border, if it has its own."""
    rows: range = range(0)
    """Its part of the data, where it has no column."""


@dataclass(frozen=True)
class Axis:
    title: str = ""
    low: float | None = None
    high: float | None = None
    step: float | None = None
    format: str = "General"


@dataclass(frozen=True)
class Paper:
    """A map's measures, in points. They are fixed, since a chart that stretched with its columns would be distorted."""

    width: float
    height: float
    plot: tuple[float, float, float, float]
    """The left, top, width and height of the part that the axes span."""


@dataclass(frozen=True, eq=False)
class Chart:
    """The first column of `data` has the categories or the x values, and each further column is a series.

    A map or a frontier has too many series for that. Its columns are a name, x and y, and each series has its own
    `rows`.
    """

    kind: Literal["bar", "column", "scatter", "map"]
    title: str
    data: Table
    series: tuple[Series, ...]
    x: Axis = Axis()
    y: Axis = Axis()
    span: int = 3
    """Its width, in sixths of the page."""
    height: int = 15
    """In rows."""
    legend: bool = False
    paper: Paper | None = None
    """Of a map."""

    def __post_init__(self) -> None:
        """Titles and series are named after the user's sites and goals, which may be longer than a chart allows."""
        fitting = {
            "title": for_a_header(self.title),
            "data": replace(self.data, columns=tuple(map(for_a_header, self.data.columns))),
            "x": replace(self.x, title=for_a_header(self.x.title)),
            "y": replace(self.y, title=for_a_header(self.y.title)),
        }
        for name, value in fitting.items():
            object.__setattr__(self, name, value)

    @property
    def has_bars(self) -> bool:
        return self.kind in ("bar", "column")


@dataclass(frozen=True)
class Figure:
    """One of a summary's headline."""

    name: str
    value: Value = None
    format: str = "General"
    detail: str = ""

    @property
    def label(self) -> str:
        return f"{self.name} ({self.detail})" if self.detail else self.name


@dataclass(frozen=True, eq=False)
class Report:
    model: str
    method: str
    status: Status
    objective: float | None
    bound: float | None
    gap: float | None
    seconds: float
    open_sites: list[str] | None
    open_plants: list[str] | None
    decision: str
    proof: str
    caveat: str | None
    """What must be said beside any figure taken from a result that is not all that was asked for."""
    tables: dict[str, Table]
    charts: list[Chart]
    notes: list[str]
    settings: tuple[tuple[str, str | float], ...]
    fingerprint: str = ""
    assumed: tuple[str, ...] = ()
    """What was assumed in reading the input, and could change the answer."""
    how_read: tuple[tuple[str, str], ...] = ()
    digests: Digests = field(default_factory=Digests)
    task: Task = "solve"
    merits: tuple[Figure, ...] = ()
    """The plan's saving, service, unmet demand and emissions; or the figures that sum up DEA's scores."""
    for_profit: bool = False
    span: str = ""
    """What the objective is a total of, where it is not one network's: "expected", or such as "5 periods"."""
    last_period: str = ""
    """With periods, the open sites and plants, or DEA's figures, are those of this one."""
    particulars: str = ""
    """The end of a long decision, which is not shown in bold."""
    is_one_plan: bool = False
    """Its scenarios share one plan, which it recommends."""
    cases: tuple[Case, ...] = ()
    """The plans for the interactive map. There are none for DEA."""

    @property
    def lead(self) -> str:
        return self.decision.removesuffix(self.particulars).rstrip()

    def as_json(self) -> dict[str, object]:
        keys = [
            "model",
            "method",
            "status",
            "objective",
            "bound",
            "gap",
            "seconds",
            "open_sites",
            "open_plants",
            "decision",
        ]
        tables = {name: table.records() for name, table in self.tables.items()}
        head: dict[str, object] = {key: getattr(self, key) for key in keys}
        reading = {"assumed": list(self.assumed), "layout": dict(self.how_read)}
        return head | {"tables": tables, "notes": self.notes, "settings": dict(self.settings)} | reading
