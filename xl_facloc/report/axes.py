"""The axes of charts, with round ticks."""

import math

from xl_facloc.report.content import Axis, Value, number_format

MOST_BARS = 40


def nice_step(span: float, ticks: int = 6) -> float:
    """The round step that divides a span into at most about this many parts."""
    rough = (span or 1) / ticks
    power = 10.0 ** math.floor(math.log10(rough))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough * (1 - 1e-9))


def amount_axis(values: list[Value], title: str = "", ticks: int = 5, room: float = 0) -> Axis:
    """An axis that includes zero, with round ticks, and large figures in thousands or millions.

    `room` is the share of its length that is kept clear for labels.
    """
    numbers = [value for value in values if isinstance(value, int | float)]
    low, high = min([0, *numbers]), max([0, *numbers])
    step = nice_step(high - low, ticks) if high > low else 1
    shorter = '#,##0,,"M";-#,##0,,"M";0' if step >= 1e6 else '#,##0,"k";-#,##0,"k";0' if step >= 1e4 else None
    margin = room * (high - low)
    bottom, top = (
        math.floor((low - margin * (low < 0)) / step) * step,
        math.ceil((high + margin * (high > 0)) / step) * step,
    )
    return Axis(title, bottom, top if top > bottom else step, step, shorter or number_format([step]))


def range_axis(values: list[Value], title: str, ticks: int = 7) -> Axis:
    """An axis that need not reach zero, for figures whose differences are the point."""
    numbers = [value for value in values if isinstance(value, int | float)] or [0]
    step = nice_step(max(max(numbers) - min(numbers), 1e-6 * abs(max(numbers))), ticks)
    low = math.floor(min(numbers) / step + 1e-9) * step
    return Axis(title, low, max(math.ceil(max(numbers) / step - 1e-9) * step, low + step), step, number_format([step]))
