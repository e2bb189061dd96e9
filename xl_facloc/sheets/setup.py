"""A layout as rows of Settings, each with the other values that it could take."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from xl_facloc.errors import Fault, InputError
from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Source, as_cell
from xl_facloc.sheets.cells.names import key
from xl_facloc.sheets.cells.values import as_text
from xl_facloc.sheets.layout import BY_PERIOD, LIKELY_HEADER, Area, Column, LaneList, Lanes, Layout, Matrix, Records
from xl_facloc.sheets.markings import Marking, markings_for
from xl_facloc.sheets.reader import base_case, recognised
from xl_facloc.sheets.recognise.book import mapping_lines
from xl_facloc.sheets.schema import Field, TableKind
from xl_facloc.sheets.settings import (
    CHOICES_SHEET,
    MAPPING_NAMES,
    NONE,
    PRODUCT_COLUMNS,
    SOLVER_SHEET,
    column_setting,
    find_setting,
    joined,
    table_setting,
)

_EXTEND = "Extend it if you add rows."
_OFFERED = {schema.CUSTOMERS: (schema.DEMAND,), schema.SITES: (schema.FIXED_COST, schema.CAPACITY)}
"""The columns that get a row even where nothing was found for them."""


@dataclass(frozen=True)
class SettingRow:
    name: str
    value: str = ""
    choices: tuple[str, ...] = ()
    remark: str = ""
    is_question: bool = False
    is_override: bool = False
    """Whether it replaces a value that Settings has."""


@dataclass(frozen=True)
class Proposal:
    rows: list[SettingRow]
    questions: list[Fault]
    faults: list[Fault]
    assumed: list[str]
    markings: list[Marking]
    marked: list[str]
    """What is to be said of those."""


def propose(sources: Sequence[Source], overrides: Mapping[str, object]) -> Proposal:
    """Raises InputError only if there is nothing at all to write."""
    found, faults = recognised(sources, overrides, "solve"), list[Fault]()
    try:
        base_case(found, overrides)
    except InputError as error:
        faults = [each for each in error.faults if not each.answers]
    questions = found.parser.questions
    asked = [row for question in questions for row in _question_rows(question)]
    sheets = tuple(
        each.name
        for each in sources
        if each.sheet is None
        and not each.is_result
        and key(each.name) not in map(key, (schema.SETTINGS.name, CHOICES_SHEET))
    )
    known_rows = _Rows(found.layout, sheets, {row.name for row in asked})
    rows = [*asked, *(row for row in known_rows.all() if row.name not in known_rows.varied)]
    markings, marked = markings_for(sources, found.settings, found.parser.look_ups)
    rows = [*_widened(found.layout, sources, markings), *rows]
    if found.parser.look_ups:
        rows.append(SettingRow(option.COUNTRY.name, remark=option.COUNTRY.help))
    for name, value in overrides.items():
        setting = find_setting(name)
        if title := setting.name if setting else MAPPING_NAMES.get(key(name)):
            known = next(
                (row for row in rows if row.name == title),
                SettingRow(title, choices=setting.choices if setting else ()),
            )
            rows.insert(0, SettingRow(title, as_text(as_cell(value)), known.choices, known.remark, is_override=True))
    first = {row.name: row for row in reversed(rows)}
    return Proposal(
        [first[name] for name in dict.fromkeys(row.name for row in rows)],
        questions,
        faults,
        found.parser.assumed,
        markings,
        marked,
    )


def _widened(layout: Layout, sources: Sequence[Source], markings: list[Marking]) -> Iterator[SettingRow]:
    """A range must take in the columns that are added beside it. A sheet does, and an Excel table is made to."""
    defined = {name for each in sources for name in each.names}
    for marking in (each for each in markings if each.added):
        for kind, table in layout.records.items():
            is_a_range = not marking.area.name or marking.area.name.casefold() in defined - {
                marking.area.sheet.casefold()
            }
            if table.area == marking.area and is_a_range and not _shares_its_table(layout, table):
                yield SettingRow(table_setting(kind, "range"), str(marking.widened), (), _EXTEND, is_override=True)


def _shares_its_table(layout: Layout, table: Records) -> bool:
    customers = layout.records.get(schema.CUSTOMERS)
    is_theirs = customers is not None and (customers.area, customers.filter) == (table.area, table.filter)
    return table.kind is schema.SITES and is_theirs


def _question_rows(question: Fault) -> Iterator[SettingRow]:
    text = question.message.rpartition(' Set "')[0]
    for name in dict.fromkeys(name for answer in question.answers for name in answer):
        choices = tuple(dict.fromkeys(answer[name] for answer in question.answers if name in answer))
        if (setting := find_setting(name)) and setting in (*option.SCORING, *option.FURTHER_SCORING):
            if name not in question.answers[0]:
                continue  # one way to mend a model is enough, and the drop-down is still of use afterwards
            choices = tuple(dict.fromkeys([*choices, *setting.choices]))
        place = "!".join(filter(None, (question.sheet, question.cell)))
        yield SettingRow(name, "", choices, f"Question: {text} ({place})", is_question=True)


class _Rows:
    def __init__(self, layout: Layout, sheets: tuple[str, ...], asked: set[str]) -> None:
        """`asked` are the settings that a question is about. What hangs on the answer is left unsaid."""
        self.layout, self.sheets, self.asked = layout, sheets, asked
        periods = layout.records.get(schema.PERIODS)
        self.varied = set(mapping_lines(periods) if periods else ())
        """The mappings that Periods gives. In Settings, one would stand in for its blanks, or go before it."""

    def all(self) -> Iterator[SettingRow]:
        layout = self.layout
        if layout.solver_sheet:
            remark = f"The saved Solver model is read. {layout.solver_cells}. With {NONE}, the sheet's tables are."
            yield SettingRow(SOLVER_SHEET, layout.solver_sheet, (*self.sheets, NONE), remark)
            return
        for kind in schema.TABLES[1:]:
            if {table_setting(kind, "sheet"), table_setting(kind, "range")} & (self.asked | self.varied):
                continue
            if kind in layout.records:
                yield from self._of_records(layout.records[kind])
            elif kind in layout.lanes:
                yield from self._of_lanes(kind, layout.lanes[kind])
            elif kind in (schema.CUSTOMERS, schema.SITES, schema.COSTS) and layout.model != "dea" and not self.asked:
                yield SettingRow(table_setting(kind, "sheet"), "", (*self.sheets, NONE), "No such table was found.")
        for setting, value in layout.implied.items():
            yield SettingRow(setting.name, as_text(value), remark="Assumed, from a figure on your own sheet.")

    def _where(self, kind: TableKind, tables: Sequence[Records | Lanes]) -> Iterator[SettingRow]:
        areas = [each.area for each in tables if each.area]
        if len(areas) == 1 and areas[0].name:
            yield SettingRow(
                table_setting(kind, "sheet"), areas[0].name, (*self.sheets, NONE), f"The table is {areas[0]}."
            )
        elif areas:
            yield SettingRow(table_setting(kind, "range"), " + ".join(map(str, areas)), remark=_EXTEND)
        if not isinstance(tables[0], Matrix) and tables[0].filter:
            yield SettingRow(table_setting(kind, "filter"), tables[0].filter, remark="Only these rows are read.")

    def _of_records(self, table: Records) -> Iterator[SettingRow]:
        kind, is_shared = table.kind, _shares_its_table(self.layout, table)
        is_spread = table.area and not all(table.area.holds(Area.of(each.column.line)) for each in table.measures)
        if not is_shared and not is_spread:
            yield from self._where(kind, [table])
        if kind in (schema.GOALS, schema.ASSIGNMENTS, schema.WEIGHT_LIMITS, *schema.VARYING):
            return
        yield from self._of_columns(kind, table)
        headers = [each.word for each in table.products]
        if headers and all(headers) and column_setting(kind, schema.DEMAND) not in self.asked:
            yield SettingRow(PRODUCT_COLUMNS, joined(headers), remark="They add up.")
        if table.orders and table.orders.product:
            yield self._column(kind, schema.PRODUCT, table.orders.product, table)
        if table.flag and column_setting(kind, schema.STATUS) not in self.asked:
            yield SettingRow(option.STATUS_FLAG.name, table.flag, option.STATUS_FLAG.choices, option.STATUS_FLAG.help)
        for setting, is_input in (option.DEA_INPUTS, True), (option.DEA_OUTPUTS, False):
            measures = [each for each in table.measures if each.is_input == is_input]
            if measures and all(each.name.startswith(as_text(each.column.line.header)) for each in table.measures):
                yield SettingRow(setting.name, joined([each.name for each in measures]), remark=setting.help)

    def _of_lanes(self, kind: TableKind, parts: Sequence[Lanes]) -> Iterator[SettingRow]:
        first = parts[0]
        if isinstance(first, LaneList) and first.shared:
            return
        yield from self._where(kind, parts)
        if isinstance(first, LaneList) and len(parts) == 1:
            yield from self._of_columns(kind, first)
        elif isinstance(first, Matrix) and all(
            isinstance(e, Matrix) and e.rows_are_origins == first.rows_are_origins for e in parts
        ):
            yield SettingRow(
                table_setting(kind, "rows"), kind.ends[not first.rows_are_origins], kind.ends, _because(first.evidence)
            )

    def _of_columns(self, kind: TableKind, table: Records | LaneList) -> Iterator[SettingRow]:
        offered = () if isinstance(table, Records) and table.products else _OFFERED.get(kind, ())
        for role in (
            *kind.fields,
            *(each for each in kind.optional if each in (*schema.ADDED_COLUMNS, schema.UNIT_PERIOD)),
        ):
            column = table.columns.get(role)
            is_varied = (column and column.evidence == BY_PERIOD) or f"{role.name} column" in self.varied
            if (
                column_setting(kind, role) not in self.asked
                and not is_varied
                and (column.word if column else role in offered and table.others)
            ):
                yield self._column(kind, role, column, table)

        for role in schema.ADDRESS:
            if (column := table.columns.get(role)) and column.word and column.evidence != LIKELY_HEADER:
                yield self._column(kind, role, column, table)

    def _column(self, kind: TableKind, role: Field, column: Column | None, table: Records | LaneList) -> SettingRow:
        """The setting leaves out its table's name where no other table has such a column."""
        present = [*self.layout.records, *self.layout.lanes]
        is_alone = role.kind != "name" and sum(role.name in (e.name for e in each.mappable) for each in present) == 1
        lines = sorted([*table.used, *table.others], key=lambda line: line.index)
        headers = [as_text(line.header) for line in lines if line.header is not None and line.grid.addressed]
        value = column.word if column else ""
        choices = tuple(dict.fromkeys(filter(None, [value, *headers, "" if role.kind == "name" else NONE])))
        remark = _because(column.evidence) if column else "No such column was found."
        return SettingRow(f"{role.name} column" if is_alone else column_setting(kind, role), value, choices, remark)


def _because(evidence: str) -> str:
    is_guess = evidence in (LIKELY_HEADER, "its figures", "its labels", "the default")
    return f"Assumed, from {evidence}: check it." if is_guess else f"Known from {evidence}."
