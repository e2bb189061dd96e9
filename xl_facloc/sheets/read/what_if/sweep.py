"""Reading the sweep: what it varies, and over which values."""

import numpy as np

from xl_facloc.model.problem import Problem, Sweep
from xl_facloc.sheets import options as option
from xl_facloc.sheets.cells.grid import Place
from xl_facloc.sheets.cells.names import Names, did_you_mean
from xl_facloc.sheets.cells.values import shown
from xl_facloc.sheets.read.what_if.variants import Row, Variants
from xl_facloc.sheets.settings import Entry, Settings


def read_sweep(variants: Variants, settings: Settings, rows: dict[str, Row], needed: bool) -> Sweep | None:
    parser, ends = variants.parser, (option.SWEEP_FROM, option.SWEEP_TO)
    if missing := [each.name for each in (option.SWEEP, *ends) if each not in settings.given]:
        if needed:
            example = "For example: Sweep is Demand factor, Sweep from is 0.8, and Sweep to is 1.5."
            parser.fault(Place("Settings"), f"Sensitivity needs the setting {missing[0]}. {example}")
        return None
    word, place, scenario = (
        settings.text(option.SWEEP),
        settings.place(option.SWEEP),
        settings.text(option.SWEEP_SCENARIO),
    )
    name, row = variants.column(word), Names(rows).find(scenario)
    field = variants.field(name or "")
    low, high = sorted(map(settings.number, ends))
    if name is None:
        variants.unknown(word, place)
    elif field is None or field.kind not in ("number", "whole"):
        parser.fault(place, f"{name} is not a number, so it cannot be swept. Use scenarios for it.")
    elif scenario and row is None:
        hint = did_you_mean(scenario, rows) or " Correct it, or clear it."
        parser.fault(settings.place(option.SWEEP_SCENARIO), f"{shown(scenario)} is not a row of Scenarios.{hint}")
    elif low == high:
        parser.fault(settings.place(option.SWEEP_TO), "Sweep to is the same as Sweep from. Change one.")
    else:
        start = list(rows.values())[row] if scenario and row is not None else {}
        for end in ends:
            variants.problem(name, start | {name: Entry(settings.number(end), settings.place(end))})
        steps = np.linspace(low, high, int(settings.number(option.SWEEP_STEPS)) + 1)
        values = tuple(dict.fromkeys(float(round(v) if field.kind == "whole" else f"{v:.12g}") for v in steps))
        return Sweep(
            name, values, field.kind == "whole", lambda v: _sound(variants, name, start | {name: Entry(float(v))})
        )
    return None


def _sound(variants: Variants, name: str, row: Row) -> Problem:
    problem = variants.problem(name, row)
    variants.parser.finish()
    variants.forget()
    return problem
