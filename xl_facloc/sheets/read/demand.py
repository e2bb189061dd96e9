"""Reading the customers' demand, and the products."""

from dataclasses import dataclass

import numpy as np

from xl_facloc.model.arrays import Floats, Ints
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Line
from xl_facloc.sheets.cells.names import Names, did_you_mean, folded, stem
from xl_facloc.sheets.cells.values import DASHES, as_text, shown
from xl_facloc.sheets.read.table import Table
from xl_facloc.sheets.read.transport.ends import End
from xl_facloc.wording import counted


@dataclass(frozen=True, eq=False)
class Demand:
    quantities: Floats
    products: tuple[str, ...]
    space: Floats
    plant_usage: Floats
    rows: Floats
    """The quantities before any were added up."""
    buyers: Ints
    """The customer of each of those; -1 after a fault."""


def read_demand(customers: Table, products: Table | None) -> Demand:
    records, parser = customers.records, customers.parser
    lines, names = [each.line for each in records.products], tuple[str, ...]()
    size = customers.size if records.orders is None else len(records.orders.customer)
    if lines:
        names, quantities = (
            tuple(as_text(line.header) or line.place(0).cell or "" for line in lines),
            _by_product(customers, lines),
        )
        for k in (k for k, name in enumerate(names) if folded(name) in map(folded, names[:k])):
            parser.fault(lines[k].place(), f"The product {shown(names[k])} has two columns. Merge them.")
    else:
        quantities = parser.column(customers.lines.get(schema.DEMAND), schema.DEMAND, size)[:, None]
        quantities = quantities if schema.DEMAND in customers.lines else np.ones((size, 1))
    who = np.arange(size)
    if records.orders is not None:
        who, names, quantities = _orders(customers, names, quantities)
    space = usage = np.ones(quantities.shape[1])
    if products is not None:
        quantities, names, space, usage = _as_listed(customers, products, names, quantities)
    totals = np.zeros((customers.size, quantities.shape[1]))
    np.add.at(totals, who[who >= 0], quantities[who >= 0])
    return Demand(totals, names, space, usage, quantities, who)


def _by_product(customers: Table, lines: list[Line]) -> Floats:
    """With several products a blank is a product that the customer does not buy. With one it is an omission."""
    blank = 0.0 if len(lines) > 1 else None
    blanks = sum(line.cells.count(None) for line in lines)
    if blanks and blank is not None:
        customers.parser.note(f"{customers.name}: {counted(blanks, 'blank demand')} counted as 0.")
    return np.column_stack([customers.parser.numbers(line, schema.DEMAND, blank, DASHES) for line in lines])


def _orders(customers: Table, names: tuple[str, ...], rows: Floats) -> tuple[Ints, tuple[str, ...], Floats]:
    """Of a long list: each row's customer, the products, and the rows with a column for each product."""
    orders, parser = customers.records.orders, customers.parser
    assert orders is not None
    buyers = End("customer", customers.name, Names(map(as_text, customers.records.names.cells)))
    who = buyers.resolve(parser, orders.customer)
    rows = rows * ~np.isin(orders.customer.positions, list(orders.idle))[:, None]
    if orders.product is not None and not names:
        goods = End("product", "Products", Names(()), gathering=True)
        what: Ints = goods.resolve(parser, orders.product.line)
        names, rows = goods.names, rows * (what[:, None] == np.arange(len(goods.names)))
    return who, names, rows


def _as_listed(
    customers: Table, products: Table, names: tuple[str, ...], quantities: Floats
) -> tuple[Floats, tuple[str, ...], Floats, Floats]:
    """In the order of the Products table. Any that it leaves out come last, and take one unit of each capacity."""
    line, listed = products.records.names, products.labels(schema.PRODUCTS.fields[0])
    space, usage = products.numbers(schema.SPACE), products.numbers(schema.PLANT_USAGE)
    if not names and len(listed) == 1:
        return quantities, listed, space, usage
    known, stems = Names(names), [stem(name) for name in names]
    order = [
        k if (k := known.find(name)) is not None or stem(name) not in stems else stems.index(stem(name))
        for name in listed
    ]
    is_long = customers.records.orders is not None and customers.records.orders.product is not None
    for k in (k for k, position in enumerate(order) if position is None and not is_long):
        hint = did_you_mean(listed[k], [*names, *(as_text(each.header) for each in customers.records.others)])
        message = f"The product {shown(listed[k])} has no column in {customers.name}.{hint}"
        products.parser.fault(line.place(k), f"{message} Add its demand there, or delete this row.")
    extra = [k for k in range(len(names)) if k not in order]
    columns = [np.zeros(len(quantities)) if k is None else quantities[:, k] for k in (*order, *extra)]
    ones = np.ones(len(extra))
    every = (*listed, *(names[k] for k in extra))
    return np.column_stack(columns), every, np.append(space, ones), np.append(usage, ones)
