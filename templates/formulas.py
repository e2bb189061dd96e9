"""The ready formulas of each template."""

from collections.abc import Iterator

from xl_facloc.books.ooxml.worksheet import address
from xl_facloc.report.pages.page import Box
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.ranges import quoted
from xl_facloc.udfs.registry import FUNCTIONS

from .content import SPARE_ROWS, Template

_FUNCTIONS = {function.name: function for function in FUNCTIONS}
_PLAN = (("The decision in a sentence", "Decision"), ("The total cost", "Total cost"), ("The open sites", "Sites"))
_FLOWS = ("Who serves whom", "Flows")
_EXAMPLES = {
    "cost-curve": ("FL_CURVE", [("The whole curve", "Curve"), ("The best number", "Number of sites"), *_PLAN]),
    "fixed-charge": ("FL_LOCATE", [*_PLAN, _FLOWS]),
    "facility-types": ("FL_LOCATE", [*_PLAN, ("What is built", "Facilities")]),
    "dea": (
        "FL_DEA",
        [
            ("The scores", "Scores"),
            ("Each unit's peers", "Peers"),
            ("What to aim for", "Targets"),
            ("A sentence for each unit", "Advice"),
        ],
    ),
    "goals": ("FL_GOALS", [("The deviations", "Goals"), ("Beside the DEA-only choice", "Selection"), *_PLAN]),
    "network": ("FL_NETWORK", [*_PLAN, ("The open plants", "Plants"), _FLOWS]),
    "greenfield": ("FL_CURVE", [("The whole curve", "Curve"), *_PLAN]),
    "five-year": ("FL_NETWORK", [("What opens when", "Timeline"), _PLAN[1], ("Who goes short", "Unmet")]),
}


def ready_formulas(template: Template) -> Iterator[tuple[str, str]]:
    """What each gives, and its text. The ranges take in the spare rows."""
    boxes = {each.kind: Box(0, 0, len(each.rows) + 1 + SPARE_ROWS, len(each.headers)) for each in template.sheets}
    boxes[schema.SETTINGS] = Box(0, 0, len(template.offered) + 1, 2)

    def formula(name: str, **typed: str) -> str:
        parts = []
        for argument in _FUNCTIONS[name].arguments:
            sheet, box = argument.kind and argument.kind.name, argument.kind and boxes.get(argument.kind)
            cells = f"{quoted(sheet) if ' ' in sheet else sheet}!{address(box)}" if sheet and box else ""
            parts.append(typed.get(argument.name, cells))
        return f"={name}({','.join(parts).rstrip(',')})"

    name, views = _EXAMPLES[template.name]
    for purpose, view in views:
        yield purpose, formula(name, view=f'"{view}"')
    if schema.SITES in boxes:
        yield "The cost of opening the first five sites", formula("FL_EVALUATE", plan="Sites!A2:A6")
    if schema.SCENARIOS in boxes and schema.PERIODS not in boxes:  # both together may take longer than a formula has
        yield "The scenarios", formula("FL_SCENARIOS", view='"Scenarios"')
        yield "Where the plan changes in the sweep", formula("FL_SENSITIVITY", view='"Plan changes"')
    headers = {header for each in template.sheets for header in each.headers}
    if {"X", "Latitude"} & headers:
        yield "The distances", formula("FL_DISTANCES")
    if "State" in headers:
        yield "Where the towns are", formula("FL_PLACES", view='"Locations"')
