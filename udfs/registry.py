"""The worksheet functions. This one list drives their Python, their VBA, their help and their reference page.

A worksheet depends on these names and on the order of the arguments, so add only at the end.
"""

from dataclasses import dataclass

from xl_facloc.model.problem import Task
from xl_facloc.sheets import schema
from xl_facloc.sheets.schema import TableKind

MODULE = "xl_facloc.udfs.functions"
CATEGORY = "Facility location"
SECONDS = 10
"""The longest that a formula solves for. Excel waits all that time."""


@dataclass(frozen=True)
class Argument:
    name: str
    help: str
    kind: TableKind | None = None
    """The sheet that it stands in for."""


@dataclass(frozen=True)
class Function:
    name: str
    help: str
    model: str
    """Empty to let the tables and the settings choose."""
    default_view: str
    arguments: tuple[Argument, ...]
    required: int = 1
    task: Task = "solve"


CUSTOMERS = Argument(
    "customers",
    "With headers: Customer, Demand, and a town, a postcode or coordinates if there are no costs.",
    schema.CUSTOMERS,
)
SITES = Argument(
    "sites",
    "With headers: Site, and any of Fixed cost, Capacity, Status and coordinates. Omitted: the sites in costs, or else "
    "the customers' locations.",
    schema.SITES,
)
COSTS = Argument(
    "costs",
    "Unit costs: a matrix with its labels, or a list headed Site, Customer, Cost. Omitted: from distances or "
    "coordinates.",
    schema.COSTS,
)
DISTANCES = Argument("distances", "Distances, laid out like costs.", schema.DISTANCES)
TYPES = Argument("facility_types", "With headers: Type, Fixed cost, Capacity, Unit cost, Unit revenue.", schema.TYPES)
STORAGE = Argument("storage", "Size bands, with headers: From throughput, Fixed cost, Unit cost.", schema.STORAGE)
PLANTS = Argument("plants", "With headers: Plant, and any of Fixed cost, Capacity and coordinates.", schema.PLANTS)
INBOUND = Argument("inbound_costs", "Unit costs from plants to sites, laid out like costs.", schema.INBOUND)
PRODUCTS = Argument("products", "With headers: Product, Space, Plant usage.", schema.PRODUCTS)
PRODUCTION = Argument("production", "With headers: Plant or Site, Product, Capacity, Unit cost.", schema.PRODUCTION)
LANE_LIMITS = Argument("lane_limits", "With headers: From, To, Product, Minimum, Maximum.", schema.LANE_LIMITS)
TARIFFS = Argument(
    "tariffs", "With headers: Leg, Mode, and rates such as Rate per unit and Emissions per unit.", schema.TARIFFS
)
PERIODS = Argument(
    "periods", 'With headers: Period, Demand factor, Weight. The view "Timeline" shows what opens when.', schema.PERIODS
)
UNITS = Argument(
    "units",
    'With headers: Unit, then columns headed "in: Name" or "out: Name", which may end in (ordinal), (fixed) or (bad). '
    "With Malmquist, Period too.",
    schema.DEA,
)
WEIGHT_LIMITS = Argument(
    "weight_limits", "For units, with headers: Numerator, Denominator, At least, At most.", schema.WEIGHT_LIMITS
)
GOALS = Argument("goals", "With headers: Goal, Direction, Target, Priority, Weight.", schema.GOALS)
PLAN = Argument(
    "plan",
    "The names of the open sites; or a table headed Customer, Site and, if you like, Quantity.",
    schema.ASSIGNMENTS,
)
SCENARIOS = Argument(
    "scenarios", "With headers: Scenario, then whatever varies, such as Demand factor or a setting.", schema.SCENARIOS
)
SETTINGS = Argument(
    "settings",
    'Two columns of names and values, or text such as "Number of sites=3; Single sourcing=yes".',
    schema.SETTINGS,
)
PLACES = Argument(
    "places",
    'Addresses such as "Leeds, UK", one in each row; or a table headed with any of Name, City, State, Postcode and '
    "Country.",
    schema.CUSTOMERS,
)
GAZETTEER = Argument(
    "gazetteer", "Your own places, with headers: Name or Postcode, Latitude, Longitude.", TableKind("Gazetteer", "", ())
)


def _view(choices: str) -> Argument:
    return Argument("view", f"What comes back: {choices}.")


def _then_the_rest(*first: Argument) -> tuple[Argument, ...]:
    """Every location model takes every table of the network, and one that takes units takes their limits."""
    rest = DISTANCES, TYPES, STORAGE, PLANTS, INBOUND, PRODUCTS, PRODUCTION, LANE_LIMITS, TARIFFS, PERIODS
    limits = (WEIGHT_LIMITS,) if UNITS in first else ()
    return (*first, *(each for each in rest if each not in first), *limits)


_FIGURES = '"Total cost", "Open sites", "Status", "Summary" or "Notes"'
_PLAN_VIEW = _view(f'"Sites" (the default), "Assignments", "Flows", "Costs", {_FIGURES}')

FUNCTIONS = (
    Function(
        "FL_LOCATE",
        "Chooses the sites to open at least cost: fixed charges, capacities, or the best p sites.",
        "fixed-charge",
        "Sites",
        _then_the_rest(CUSTOMERS, SITES, COSTS, _PLAN_VIEW, SETTINGS),
    ),
    Function(
        "FL_CURVE",
        "Gives transport, storage and total cost for every number of warehouses, and the best number.",
        "cost-curve",
        "Curve",
        _then_the_rest(
            CUSTOMERS,
            SITES,
            COSTS,
            STORAGE,
            _view(f'"Curve" (the default), "Sites", "Assignments", "Number of sites", {_FIGURES}'),
            SETTINGS,
        ),
    ),
    Function(
        "FL_NETWORK",
        "Chooses plants and warehouses, and routes each product through them at least cost.",
        "network",
        "Sites",
        _then_the_rest(
            CUSTOMERS,
            SITES,
            PLANTS,
            COSTS,
            INBOUND,
            PRODUCTS,
            _view(f'"Sites" (the default), "Plants", "Flows", "Inbound flows", "Costs", {_FIGURES}'),
            SETTINGS,
        ),
    ),
    Function(
        "FL_DEA",
        "Scores the efficiency of units by data envelopment analysis.",
        "dea",
        "Scores",
        (
            UNITS,
            _view('"Scores" (the default), "Advice", "Weights", "Peers", "Targets", "Malmquist", "Status" or "Notes"'),
            SETTINGS,
            WEIGHT_LIMITS,
        ),
    ),
    Function(
        "FL_GOALS",
        "Chooses the sites that come closest to several goals, in order of priority.",
        "goals",
        "Goals",
        _then_the_rest(
            GOALS,
            CUSTOMERS,
            SITES,
            COSTS,
            UNITS,
            _view(f'"Goals" (the default), "Selection", "Sites", "Flows", "Scores", {_FIGURES}'),
            SETTINGS,
        ),
        required=2,
    ),
    Function(
        "FL_EVALUATE",
        "Prices a plan of your own, and says which rules it breaks.",
        "fixed-charge",
        "Costs",
        _then_the_rest(
            PLAN,
            CUSTOMERS,
            SITES,
            COSTS,
            _view(f'"Costs" (the default), "Sites", "Flows", "Broken rules", {_FIGURES}'),
            SETTINGS,
        ),
        required=2,
        task="evaluate",
    ),
    Function(
        "FL_SCENARIOS",
        "Solves each of several what-ifs, and compares their costs and open sites; or finds one plan for them all.",
        "",
        "Scenarios",
        _then_the_rest(
            SCENARIOS,
            CUSTOMERS,
            SITES,
            COSTS,
            _view('"Scenarios" (the default), "Site choices" or "Notes"; with One plan for all, "Open sites" too'),
            SETTINGS,
            GOALS,
            UNITS,
        ),
        required=2,
        task="scenarios",
    ),
    Function(
        "FL_SENSITIVITY",
        'Varies one factor or target, given in settings as in "Sweep=Demand factor; Sweep from=0.5; Sweep to=2".',
        "",
        "Sensitivity",
        _then_the_rest(
            CUSTOMERS,
            SITES,
            COSTS,
            _view('"Sensitivity" (the default), "Plan changes" or "Notes"'),
            SETTINGS,
            GOALS,
            UNITS,
            SCENARIOS,
        ),
        task="sensitivity",
    ),
    Function(
        "FL_DISTANCES",
        "Gives the distances between customers and sites, from their towns, postcodes or coordinates.",
        "fixed-charge",
        "Matrix",
        (CUSTOMERS, SITES, _view('"Matrix" (the default), "List", "Nearest" or "Notes"'), SETTINGS),
    ),
    Function(
        "FL_PLACES",
        "Gives the latitude and longitude of towns and postcodes, with no network.",
        "",
        "Locations",
        (PLACES, _view('"Locations" (the default), "Coordinates" or "Notes"'), SETTINGS, GAZETTEER),
    ),
)
