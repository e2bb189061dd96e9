"""Where the customers, sites and plants are: as typed, at the customer of their name, or by their address."""

import string
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Place
from xl_facloc.sheets.cells.names import Names, did_you_mean
from xl_facloc.sheets.cells.values import shown
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.read.table import Table
from xl_facloc.sheets.read.where.places import read_points
from xl_facloc.sheets.settings import Settings
from xl_facloc.wording import counted, listed

if TYPE_CHECKING:
    from xl_facloc.gazetteer.locating import Guidance


@dataclass(eq=False)
class Group:
    """The places of one kind. There may be more of them than their table has rows, or no table."""

    sheet: str
    names: tuple[str, ...]
    table: Table | None

    def __post_init__(self) -> None:
        self.typed = read_points(self.table)
        self.all = np.full((len(self.names), 2), np.nan)
        if self.typed is not None:
            self.all[: len(self.typed.points)] = self.typed.points
        self.is_sought = False
        self.excused: set[int] = set()
        """Those whose lack of coordinates has been told."""

    @property
    def points(self) -> Floats | None:
        return None if self.typed is None and np.isnan(self.all).all() else self.all

    @property
    def known(self) -> Floats:
        return np.compress(~np.isnan(self.all).any(axis=1), self.all, axis=0)

    @property
    def blank(self) -> list[int]:
        return np.flatnonzero(np.isnan(self.all).all(axis=1)).tolist()

    @property
    def may_be_sought(self) -> bool:
        return self.table is not None and not self.table.lines.keys().isdisjoint(schema.PLACING)

    def place(self, found: Mapping[int, Sequence[float] | Floats]) -> None:
        self.all[list(found)] = np.reshape(list(found.values()), (-1, 2))


class Points:
    """A place is looked up only once something cannot do without it, and only that loads the gazetteer."""

    def __init__(self, parser: Parser, settings: Settings, customers: Group, *sources: Group) -> None:
        self.parser, self.settings, self.customers, self.groups = parser, settings, customers, (customers, *sources)
        given = [each.typed for each in self.groups if each.typed is not None]
        self.geographic = bool(given) and given[0].geographic
        self._is_planar = bool(given) and not self.geographic
        for each in given:
            if each.geographic != self.geographic:
                remedy = "Use Latitude and Longitude on every sheet, or X and Y on every sheet."
                parser.fault(
                    each.line.place(), f"These coordinates differ in kind from {given[0].line.grid.name}'s. {remedy}"
                )
        for group in sources if customers.typed else ():
            group.place({k: customers.all[c] for k, c in self._at_customers(group).items()})

    def complete(self, group: Group, needed_for: str) -> bool:
        """Whether all have coordinates. If not, that is a fault, which is told once."""
        self.seek(group)
        lacking = np.flatnonzero(np.isnan(group.all).any(axis=1)).tolist()
        if untold := [k for k in lacking if k not in group.excused]:
            self._refuse(group, untold, needed_for)
            group.excused.update(untold)
        return not lacking

    def seek(self, group: Group) -> None:
        if group.is_sought or self._is_planar or not (rows := group.blank):
            return
        group.is_sought = True
        if group is not self.customers and self.customers.is_sought:
            addressed = group.table.rows_with_an_address() if group.table else set()
            shared = {k: c for k, c in self._at_customers(group).items() if k not in addressed}
            group.place({k: self.customers.all[c] for k, c in shared.items()})
            rows = [k for k in rows if k not in shared]
        rows = [k for k in rows if group.table is None or (group.may_be_sought and k < group.table.size)]
        if rows:
            self._look_up(group, rows)

    @cached_property
    def _customer_names(self) -> Names:
        return Names(self.customers.names)

    def _at_customers(self, group: Group) -> dict[int, int]:
        """A site or plant with no coordinates, and a customer's name, is where that customer is."""
        found = ((k, self._customer_names.find(group.names[k])) for k in group.blank)
        return {k: customer for k, customer in found if customer is not None}

    @cached_property
    def _guidance(self) -> "Guidance":
        from xl_facloc.sheets.read.where.gazetteer import read_guidance

        return read_guidance(self.parser, self.settings)

    def _look_up(self, group: Group, rows: list[int]) -> None:
        from xl_facloc.sheets.read.where.addresses import look_up, tell

        table, known = group.table, np.unique(np.vstack([each.known for each in self.groups]), axis=0)
        found = look_up(table.records if table else None, group.names, rows, self._guidance, known)
        if (table and table.has_an_address) or any(each.match.place or each.match.is_question for each in found):
            group.place({each.row: each.match.place.point for each in found if each.match.place})
            group.excused.update(rows)
            self.parser.look_ups += found
            self.geographic = True
            tell(self.parser, table.name if table else group.sheet, found)

    def _refuse(self, group: Group, rows: list[int], needed_for: str) -> None:
        other = {"inbound costs": "an Inbound costs sheet", "costs": "a Costs or Distances sheet"}.get(
            needed_for, "a Distances sheet"
        )
        other = "" if self.settings.located or needed_for == "new sites" else f", or add {other}"
        if group is not self.customers:  # a place that is a customer lacks them through that customer's fault
            excused = self.customers.excused
            rows = [k for k in rows if self._customer_names.find(group.names[k]) not in excused]
        if not rows or (
            group.sheet == "Sites" and self.customers.points is None and needed_for == "costs" and not group.typed
        ):
            return
        names = [shown(group.names[k]) for k in rows]
        if group.points is None:
            self.parser.fault(Place(group.sheet), self._nothing(group, names, needed_for, other))
        elif group.typed is None:
            hint = did_you_mean(group.names[rows[0]], self.customers.names)
            remedy = f"Add them or a City, or use a customer's name{other}."
            self.parser.fault(Place(group.sheet), f"There are no coordinates for {listed(names)}.{hint} {remedy}")
        else:
            faulty = {(each.sheet, (each.cell or "").lstrip(string.ascii_uppercase)) for each in self.parser.faults}
            for k, name in zip(rows, names, strict=True):
                place = group.typed.line.place(k) if k < len(group.typed.line) else None
                if place and (place.sheet, (place.cell or "").lstrip(string.ascii_uppercase)) not in faulty:
                    message = f"{name} lacks a coordinate, which the {needed_for} cannot do without."
                    self.parser.fault(place, f"{message} Type both.")

    def _nothing(self, group: Group, names: list[str], needed_for: str, other: str) -> str:
        who = f"The {counted(len(names), group.sheet.lower()[:-1])} have" if names[1:] else f"{names[0]} has"
        why = f"names such as {listed(names[:2])} are not taken for towns" if names[1:] else "is not taken for a town"
        found = f"{who} no coordinates" + (f", and {why}" if group.is_sought else "")
        remedy = "X and Y" if self._is_planar else "a City or a Postcode, Latitude and Longitude, or X and Y"
        return f"There is nothing to work out the {needed_for} from. {found}. Add {remedy}{other.replace(',', ';')}."
