"""Reading the rows of Tariffs, as the modes that each leg has."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.model.freight.tariffs import Rate, Tariff
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Place
from xl_facloc.sheets.cells.names import folded
from xl_facloc.sheets.cells.values import DASHES, UNLIMITED, as_text, shown
from xl_facloc.sheets.read.demand import Demand
from xl_facloc.sheets.read.table import Table
from xl_facloc.sheets.schema import Field
from xl_facloc.wording import counted, listed

Leg = Literal["inbound", "outbound", "direct"]

_TERMS = {
    schema.RATE_PER_UNIT: "per_unit",
    schema.RATE_PER_VEHICLE: "per_vehicle",
    schema.COST_PER_TRIP: "per_trip",
    schema.MINIMUM_CHARGE: "minimum",
    schema.VEHICLE_CAPACITY: "capacity",
    schema.RANGE: "range",
    schema.EMISSIONS_PER_UNIT: "emissions_per_unit",
    schema.EMISSIONS_PER_VEHICLE: "emissions_per_vehicle",
}
_PRICES = schema.RATE_PER_UNIT, schema.RATE_PER_VEHICLE, schema.COST_PER_TRIP, schema.MINIMUM_CHARGE
_EMISSIONS = schema.EMISSIONS_PER_UNIT, schema.EMISSIONS_PER_VEHICLE
_BY_VEHICLE = schema.RATE_PER_VEHICLE, schema.COST_PER_TRIP, schema.EMISSIONS_PER_VEHICLE
_LIMITS = schema.VEHICLE_CAPACITY, schema.RANGE


@dataclass(frozen=True, eq=False)
class _Row:
    number: int
    leg: str | None
    rate: Rate
    filled: frozenset[Field]

    def has(self, fields: Iterable[Field]) -> bool:
        return not self.filled.isdisjoint(fields)


class Tariffs:
    """Without the table, no leg has a mode."""

    def __init__(self, table: Table | None, customers: Table, demand: Demand, is_a_choice: bool) -> None:
        """`is_a_choice` says that a cap or a goal weighs the emissions."""
        self._table, self._customers, self._demand, self._is_a_choice = table, customers, demand, is_a_choice
        self._parser, self.name = customers.parser, table.name if table else schema.TARIFFS.name
        self._rows = _rows_of(table) if table else []

    def modes(self, leg: Leg) -> list[Rate]:
        return [row.rate for row in self._on(leg)]

    def names(self, leg: Leg) -> Place | None:
        """The first cell that names the leg."""
        return next((self._place(row, schema.LEG) for row in self._rows if row.leg == leg), None)

    def prices(self, leg: Leg | None = None) -> bool:
        """Whether there is a rate for the leg, or for any."""
        return any(row.has(_PRICES) for row in (self._on(leg) if leg else self._rows))

    def emits(self, leg: Leg | None = None) -> bool:
        return any(row.has(_EMISSIONS) for row in (self._on(leg) if leg else self._rows))

    def tariff(self, leg: Leg, per_unit: float = 0) -> Tariff:
        """`per_unit` is the rate if the leg has none."""
        rows, rates = self._on(leg), self.modes(leg) or [Rate()]
        size = None if leg == "inbound" or not rows else self._shipments
        for row in rows:
            self._check_blanks(row, leg)
            self._check_loads(row, size)
        rates = rates if self.prices(leg) else [replace(rate, per_unit=per_unit) for rate in rates]
        tariff = Tariff.of(rates, self._demand.space, self._demand.quantities, size)
        return replace(tariff, emitted=tariff.emitted if self.emits(leg) else None, is_a_choice=self._is_a_choice)

    def _on(self, leg: Leg) -> list[_Row]:
        """A row that names the leg overrides one of the same mode that names none."""
        general = [row for row in self._rows if row.leg is None and leg != "direct"]
        own = [row for row in self._rows if row.leg == leg]
        return sorted({folded(row.rate.mode or ""): row for row in general + own}.values(), key=lambda row: row.number)

    @cached_property
    def _shipments(self) -> Floats:
        """NaN for a customer that takes full vehicles."""
        line = self._customers.lines.get(schema.SHIPMENT_SIZE)
        if line is None:
            return np.full(self._customers.size, np.nan)
        if not any(row.has((*_BY_VEHICLE, schema.MINIMUM_CHARGE)) for row in self._on("outbound") + self._on("direct")):
            self._parser.note(f"Shipment size is not used, as {self.name} has no terms for a vehicle or a shipment.")
        return self._parser.numbers(line, schema.SHIPMENT_SIZE, math.nan, DASHES)

    def _check_blanks(self, row: _Row, leg: Leg) -> None:
        """A mode with no figures would be the cheapest, or the cleanest."""
        if self.prices(leg) and not row.has(_PRICES):
            remedy = "Give it one, or type 0 if it is free."
            self._parser.fault(self._place(row, *_PRICES), f"This row has no rate, but others of its leg do. {remedy}")
        if self.emits(leg) and not row.has(_EMISSIONS):
            place, said = self._place(row, *_EMISSIONS), "has no emissions, but others of its leg do"
            if self._is_a_choice:
                self._parser.fault(place, f"This row {said}. Give them, or type 0 if there are none.")
            else:
                self._parser.assume(f"{place}: this row {said}. They count as 0.")

    def _check_loads(self, row: _Row, size: Floats | None) -> None:
        """What is paid for a vehicle or a shipment must be shared among a known number of units."""
        needy = [each for each in (*_BY_VEHICLE, schema.MINIMUM_CHARGE) if getattr(row.rate, _TERMS[each])]
        unsized = np.ones(1, dtype=bool) if size is None else np.isnan(size) & self._demand.quantities.any(axis=1)
        if not needy or not unsized.any():
            return
        place, line = self._place(row, needy[0]), self._customers.lines.get(schema.SHIPMENT_SIZE)
        if schema.VEHICLE_CAPACITY in row.filled:
            if size is not None:
                who = f"{counted(int(unsized.sum()), 'customer')} with no Shipment size" if line else "customers"
                remedy = "If they take less at a time, give each a Shipment size."
                self._parser.assume(f"Deliveries to {who} are taken to go in full vehicles. {remedy}")
        elif size is None and row.leg is None and needy == [schema.MINIMUM_CHARGE]:
            self._parser.assume(f"{place}: with no Vehicle capacity, the Minimum charge is only for deliveries.")
        elif size is None:
            remedy = "Give a Vehicle capacity" + ("." if row.leg else ", or set Leg to outbound.")
            self._parser.fault(place, f"{needy[0].name} needs the size of an inbound load. {remedy}")
        elif line is None:
            remedy = f"Give a Vehicle capacity, or add a column Shipment size to {self._customers.name}."
            self._parser.fault(place, f"{needy[0].name} needs the size of a delivery. {remedy}")
        else:
            said = f"Shipment size is blank, but the {needy[0].name} in {place} needs it."
            for k in (k for k in np.flatnonzero(unsized).tolist() if line.cells[k] in (None, *DASHES)):
                self._parser.fault(line.place(k), f"{said} Type it, or give that row a Vehicle capacity.")

    def _place(self, row: _Row, *fields: Field) -> Place:
        """Its cell in the first of these columns that there is."""
        assert self._table is not None
        lines = self._table.lines
        return next((lines[each] for each in fields if each in lines), self._table.records.names).place(row.number)


def _rows_of(table: Table) -> list[_Row]:
    parser, named, legs = table.parser, table.lines.get(schema.MODE), table.choices(schema.LEG)
    columns = {
        each: parser.numbers(line, each, math.inf, UNLIMITED if each in _LIMITS else DASHES)
        for each, line in table.lines.items()
        if each in _TERMS
    }
    rows: list[_Row] = []
    seen: dict[tuple[str | None, str], int] = {}
    for k in range(table.size):
        mode = as_text(named.cells[k]) if named and parser.usable(named.cells[k], named.place(k)) else ""
        terms = {each: float(values[k]) for each, values in columns.items() if not math.isinf(values[k])}
        # After a fault, any figure will do for the rest of the reading.
        rate = Rate(mode or None, **{_TERMS[each]: 1 if math.isnan(value) else value for each, value in terms.items()})
        rows.append(_Row(k, legs[k], rate, frozenset(terms)))
        line = named or table.records.names
        if not terms.keys() - _LIMITS:
            wanted = listed((each.name for each in (*_PRICES[:3], *_EMISSIONS)), last="or")
            parser.fault(line.place(k), f"This row has no {wanted}. Give one, or delete the row.")
            rows.pop()
        elif (first := seen.setdefault((legs[k], folded(mode)), k)) != k:
            what = f"The mode {shown(mode)}" if mode else "A row with no Mode"
            remedy = "Give each row of a leg a Mode of its own, or delete one."
            parser.fault(line.place(k), f"{what} is already in {line.place(first).cell}, for the same leg. {remedy}")
    return rows
