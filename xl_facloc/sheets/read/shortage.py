"""Reading what unmet demand costs, and what delivered demand earns."""

import math

import numpy as np

from xl_facloc.model.arrays import Floats
from xl_facloc.model.business import Shortage
from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Line
from xl_facloc.sheets.cells.values import UNLIMITED, as_text, shown
from xl_facloc.sheets.read.demand import Demand
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.read.table import Table
from xl_facloc.sheets.schema import Field
from xl_facloc.sheets.settings import Settings
from xl_facloc.wording import listed

_MUST = UNLIMITED | {"must be met", "must meet", "must"}
"""In a Shortage cost."""


def read_shortage(customers: Table, products: Table | None, demand: Demand, settings: Settings) -> Shortage | None:
    """A customer's own figure goes before its product's, and that before the setting. None if all must be met."""
    parser, for_profit = customers.parser, settings.text(option.OBJECTIVE) == "profit"
    cost, wanted = _figures(schema.SHORTAGE_COST, customers, products, demand), demand.quantities > 0
    settings.used |= {option.OBJECTIVE, *([option.SHORTAGE_COST] if (np.isnan(cost) & wanted).any() else [])}
    otherwise = settings.limit(option.SHORTAGE_COST)
    cost[np.isnan(cost)] = otherwise if otherwise is not None else 0 if for_profit else math.inf
    if for_profit:
        return Shortage(cost, _prices(customers, products, demand, settings), for_profit)
    if len(free := np.flatnonzero(((cost == 0) & wanted).any(axis=1))):
        names = listed(as_text(customers.records.names.cells[k]) for k in free)
        remedy = "Where the demand must be met, leave it blank."
        parser.assume(f"With a Shortage cost of 0, it costs nothing to deliver nothing to {names}. {remedy}")
    return Shortage(cost, np.zeros_like(cost)) if np.isfinite(cost).any() else None


def _prices(customers: Table, products: Table | None, demand: Demand, settings: Settings) -> Floats:
    parser, known = customers.parser, len(customers.parser.faults)
    price = _figures(schema.PRICE, customers, products, demand)
    own, shared = (table.lines.get(schema.PRICE) if table else None for table in (customers, products))
    if (line := own or shared) is None:
        remedy = 'Add a column Price to Customers or to Products, or name yours in the setting "Price column".'
        parser.fault(settings.place(option.OBJECTIVE), f"The Objective is profit, but nothing has a price. {remedy}")
    elif len(parser.faults) == known:
        for i, p in np.argwhere(np.isnan(price) & (demand.quantities > 0)).tolist():
            rows = np.flatnonzero((demand.buyers == i) & (demand.rows[:, p] > 0))
            k = p if own is None else int(rows[0]) if _is_by_row(customers, schema.PRICE) else i
            whose = demand.products[p] if own is None else customers.records.names.cells[i]
            place = line.place(k if k < len(line) else None)
            parser.fault(place, f"There is no Price for {shown(whose)}. Type what one unit earns.")
    return np.nan_to_num(price)


def _is_by_row(customers: Table, role: Field) -> bool:
    return customers.records.orders is not None and role in customers.records.orders.terms


def _figures(role: Field, customers: Table, products: Table | None, demand: Demand) -> Floats:
    """Customers by products; NaN where none is given."""
    parser, usual = customers.parser, np.full(len(demand.space), math.nan)
    if products is not None and role in products.lines:
        usual[: products.size] = _numbers(parser, products.lines[role], role)
    if (line := customers.lines.get(role)) is None:
        return np.tile(usual, (customers.size, 1))
    orders, own = customers.records.orders, _numbers(parser, line, role)[:, None]
    is_by_row = _is_by_row(customers, role)
    if len(usual) > 1 and not (is_by_row and orders and orders.product) and not np.isnan(own).all():
        text = f"{line.place()}: a customer's {role.name} holds for each of its products"
        if np.isnan(usual).all():
            parser.note(f"{text}. To give each product its own, put the column in Products.")
        else:
            parser.assume(f"{text}, in place of those in Products. To use those, clear it.")
    own = _of_added_rows(parser, line, role, own, demand) if is_by_row else own
    return np.where(np.isnan(own), usual, own)


def _numbers(parser: Parser, line: Line, role: Field) -> Floats:
    must = np.array([role is schema.SHORTAGE_COST and as_text(cell).casefold() in _MUST for cell in line.cells])
    return np.where(must, math.inf, parser.numbers(line, role, math.nan, _MUST if must.any() else ()))


def _of_added_rows(parser: Parser, line: Line, role: Field, values: Floats, demand: Demand) -> Floats:
    """Rows that are added up have the mean of their figures, by quantity. A blank takes that of the others."""
    row, product = np.nonzero((demand.rows > 0) & ~np.isnan(values) & (demand.buyers >= 0)[:, None])
    cell, value, quantity = (demand.buyers[row], product), values[row, 0], demand.rows[row, product]
    total, worth = np.zeros((2, *demand.quantities.shape))
    low, high = np.full(total.shape, math.inf), np.full(total.shape, -math.inf)
    np.add.at(total, cell, quantity)
    np.add.at(worth, cell, quantity * value)
    np.minimum.at(low, cell, value)
    np.maximum.at(high, cell, value)
    for k in row[np.isinf(value) & np.isfinite(low[cell])].tolist():
        remedy = "Give them all a cost, or give this row a customer of its own."
        parser.fault(line.place(k), f"This row must be met, but is added up with rows that need not be. {remedy}")
    if len(uneven := row[(low < high)[cell]]):
        text = f"{line.place(int(uneven[0]))}: rows that are added up differ in their {role.name}"
        parser.assume(f"{text}, so their mean by quantity is used. To tell them apart, name them as several customers.")
    blank = np.flatnonzero(np.isnan(values[:, 0]) & ((demand.rows > 0) & (total[demand.buyers] > 0)).any(axis=1))
    if len(blank) and not parser.faults:
        parser.assume(f"{line.place(int(blank[0]))}: a blank {role.name} is that of the rows that it is added to.")
    return np.where(low == high, low, np.divide(worth, total, out=np.full(total.shape, math.nan), where=total > 0))
