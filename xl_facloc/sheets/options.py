"""The settings that there are. Like the schema, these definitions drive the reader, the templates and the manual."""

from typing import get_args

from xl_facloc.model.dea.scores import CrossAim
from xl_facloc.model.dea.units import Direction, Kind
from xl_facloc.model.problem import Method, Model, OnePlan
from xl_facloc.sheets import schema
from xl_facloc.sheets.schema import Field

MODEL = Field("Model", "choice", "Blank: chosen from the sheets that are present.", choices=get_args(Model))
METHOD = Field(
    "Method",
    "choice",
    "best: the fastest route to a proven optimum. paper: the paper's own procedure. mip: the plain model.",
    default="best",
    choices=get_args(Method),
)
TIME_LIMIT = Field("Time limit", "number", "Seconds for the whole solve.", default=60, positive=True)
GAP = Field("Gap", "number", "Stop when no plan can be better by more than this share.", "MIP gap", 0.0001, high=1)
NUMBER_OF_SITES = Field(
    "Number of sites", "whole", "Open exactly this many sites.", "p, Number of warehouses, Number of facilities"
)
MINIMUM_SITES = Field("Minimum sites", "whole", "Open at least this many.", "Min sites, Minimum warehouses")
MAXIMUM_SITES = Field(
    "Maximum sites", "whole", "Open at most this many.", "Max sites, Maximum warehouses, Max warehouses"
)
MAXIMUM_PLANTS = Field("Maximum plants", "whole", "Open at most this many plants.", "Max plants")
SINGLE_SOURCING = Field(
    "Single sourcing", "yes/no", "yes: one source serves all of a customer's demand.", "Single source", "no"
)
USE_CAPACITIES = Field("Use capacities", "yes/no", "no: ignore every Capacity column.", default="yes")
COST_BASIS = Field(
    "Cost basis",
    "choice",
    "Whether a lane's cost is for one unit or for the customer's whole demand.",
    default="per unit",
    choices=("per unit", "whole demand"),
)
DISTANCE_UNIT = Field("Distance unit", "choice", "The unit of every distance.", default="km", choices=("km", "miles"))
ROAD_FACTOR = Field(
    "Road factor", "number", "Multiplies the straight-line distances from coordinates.", "Circuity", 1, positive=True
)
COST_PER_DISTANCE = Field(
    "Cost per distance", "number", "The cost of moving one unit one km or mile, where no costs are given.", default=1
)
INBOUND_COST_PER_DISTANCE = Field(
    "Inbound cost per distance",
    "number",
    "The cost of moving one unit one km or mile from a plant to a site. Blank: the Cost per distance.",
)
MAXIMUM_EMISSIONS = Field("Maximum emissions", "number", "A cap on the emissions that Tariffs gives, in a period.")
OBJECTIVE = Field(
    "Objective",
    "choice",
    "profit: each unit delivered earns its Price, and no demand need be met. Blank: cost.",
    choices=("cost", "profit"),
)
SHORTAGE_COST = Field("Shortage cost", "number", "Demand may go unmet, at this cost a unit. Blank: it must be met.")
DISCOUNT_RATE = Field("Discount rate", "number", "With Periods: the rate for one period, such as 8%.", high=1)
ONE_PLAN = Field(
    "One plan for all",
    "choice",
    "With scenarios: choose one set of sites for them all, by expected cost or by least worst regret.",
    choices=get_args(OnePlan),
)
MAXIMUM_DISTANCE = Field("Maximum distance", "number", "No customer is served from further away.", "Max distance")
CANDIDATES = Field(
    "Candidates",
    "choice",
    "Where new sites may go, besides any that are listed: at the customers, in real towns, or anywhere.",
    choices=("customers", "towns", "anywhere"),
)
NEW_FIXED_COST = Field("New site fixed cost", "number", "Paid in a period for each new site.", "Fixed cost per site")
NEW_CAPACITY = Field(
    "New site capacity",
    "number",
    "The most that a new site can handle in a period.",
    "Capacity per site",
    positive=True,
)
NEW_UNIT_COST = Field("New site unit cost", "number", "Paid on each unit that a new site handles.")
NEW_COST_TO_OPEN = Field("New site cost to open", "number", "With Periods: paid once for each new site.")
NEW_COST_TO_CLOSE = Field("New site cost to close", "number", "With Periods: paid once if one closes again.")
SMALLEST_TOWN = Field("Smallest town", "whole", "With towns: the least population of a town that may have a site.")
COUNTRY = Field("Country", "text", "The country of the towns and postcodes that give none.")
FIND_PLACES = Field("Find places", "yes/no", "yes: look places up for the map, though sheets give the lanes.")
NAMESAKES = Field(
    "Namesakes", "choice", "likeliest: of several places with one name, take that one unasked.", choices=("likeliest",)
)
GAZETTEER = Field(
    "Gazetteer", "text", "Sheets or files with more places: your own, or GeoNames' postcodes.", "Postcode file"
)
RETURNS = Field(
    "Returns to scale",
    "choice",
    "variable: compare a unit only with others of its size.",
    default="constant",
    choices=("constant", "variable"),
)
ORIENTATION = Field(
    "Orientation",
    "choice",
    "input: how far inputs could shrink (at most 1). output: how far outputs could grow (at least 1).",
    default="input",
    choices=("input", "output"),
)
MEASURE = Field(
    "Measure",
    "choice",
    "The DEA score. radial: one side changes in proportion. slacks: each measure changes by its own share. "
    "directional: bad outputs can fall as good ones rise, and 0 is efficient.",
    default="radial",
    choices=get_args(Kind),
)
DEA_DIRECTION = Field(
    "DEA direction",
    "choice",
    "With the Measure directional: which measures are to improve.",
    default="outputs",
    choices=get_args(Direction),
)
SCALE_EFFICIENCY = Field("Scale efficiency", "yes/no", "yes: show whether a unit is too small or too large.", "", "no")
CROSS_EFFICIENCY = Field("Cross-efficiency", "yes/no", "yes: also rate each unit by every unit's weights.", "", "no")
CROSS_AIM = Field(
    "Cross-efficiency aim",
    "choice",
    "Of a unit's best weights, take those that rate the others lowest (aggressive) or highest (benevolent).",
    default="aggressive",
    choices=get_args(CrossAim),
)
MALMQUIST = Field("Malmquist", "yes/no", "yes: DEA has a Period column. Show each unit's progress.", default="no")
DEA_INPUTS = Field("DEA inputs", "text", "Headers of the inputs, separated by commas, if they lack in:.", "Inputs")
DEA_OUTPUTS = Field("DEA outputs", "text", "Headers of the outputs, likewise.", "Outputs")
DECIMAL_MARK = Field(
    "Decimal mark", "choice", "For numbers held as text.", "Decimal separator", choices=("point", "comma")
)
REPEATED_CUSTOMERS = Field(
    "Repeated customers", "choice", "add: rows of one customer and product are added up.", choices=("add",)
)
BOTH_WAYS = Field("Both ways", "yes/no", "yes: a lane that is given one way only is the same the other way.")
STATUS_FLAG = Field(
    "Status flag",
    "choice",
    "What 1 or yes means in a Status column. exactly these: also, 0 or no must close.",
    choices=("must open", "may open", "must close", "exactly these"),
)

SERVICE_DISTANCE = Field("Service distance", "number", "Demand that is served from this near counts as covered.")
SERVICE_LEVEL = Field("Service level", "number", "The share of demand that must be covered, such as 95%.", high=1)
SERVICE_REPORT = Field(
    "Service report", "yes/no", "yes: show distances, and the cost to serve each customer.", "", "no"
)
ALTERNATIVES = Field("Alternatives", "whole", "How many of the best distinct plans to list.", "", 1, low=1, high=1000)
EXPLAIN_SITES = Field(
    "Explain sites", "yes/no", "yes: show what deciding each site the other way would cost.", "Why this site", "no"
)
SUPER_EFFICIENCY = Field("Super-efficiency", "yes/no", "yes: rank the units that score 1.", default="no")
SOLVER = Field("Solver", "text", "Another solver that PuLP finds, such as GUROBI. It implies the method mip.")
SWEEP = Field(
    "Sweep", "text", "For sensitivity: a factor, a goal's target or a numeric setting, as headed in Scenarios."
)
SWEEP_FROM = Field("Sweep from", "number", "Its first value.", low=-schema.LARGEST)
SWEEP_TO = Field("Sweep to", "number", "Its last value.", low=-schema.LARGEST)
SWEEP_STEPS = Field("Sweep steps", "whole", "The number of equal steps between them.", default=10, low=1, high=500)
SWEEP_SCENARIO = Field("Sweep scenario", "text", "The row of Scenarios to sweep. Blank: the base case.")

COUNTS = (NUMBER_OF_SITES, MINIMUM_SITES, MAXIMUM_SITES)
GENERAL = (MODEL, METHOD, TIME_LIMIT)
LOCATION = (GAP, NUMBER_OF_SITES, MINIMUM_SITES, MAXIMUM_SITES, MAXIMUM_PLANTS, SINGLE_SOURCING, USE_CAPACITIES)
LANES = (COST_BASIS, DISTANCE_UNIT, ROAD_FACTOR, COST_PER_DISTANCE, MAXIMUM_DISTANCE)
BUSINESS = (OBJECTIVE, SHORTAGE_COST, INBOUND_COST_PER_DISTANCE, MAXIMUM_EMISSIONS, DISCOUNT_RATE, ONE_PLAN)
NEW_SITES = (
    CANDIDATES,
    NEW_FIXED_COST,
    NEW_CAPACITY,
    NEW_UNIT_COST,
    NEW_COST_TO_OPEN,
    NEW_COST_TO_CLOSE,
    SMALLEST_TOWN,
)
PLACES = (COUNTRY, FIND_PLACES, NAMESAKES, GAZETTEER)
SCORING = (RETURNS, ORIENTATION)
FURTHER_SCORING = (MEASURE, DEA_DIRECTION, SCALE_EFFICIENCY, CROSS_EFFICIENCY, CROSS_AIM, MALMQUIST)
READING = (DECIMAL_MARK, DEA_INPUTS, DEA_OUTPUTS, REPEATED_CUSTOMERS, BOTH_WAYS, STATUS_FLAG)
DECIDING = (SERVICE_DISTANCE, SERVICE_LEVEL, SERVICE_REPORT, ALTERNATIVES, EXPLAIN_SITES)
SWEEPING = (SWEEP, SWEEP_FROM, SWEEP_TO, SWEEP_STEPS, SWEEP_SCENARIO)
ALL = (
    *GENERAL,
    *LOCATION,
    *NEW_SITES,
    *PLACES,
    *LANES,
    *BUSINESS,
    *DECIDING,
    *SWEEPING,
    SOLVER,
    *SCORING,
    SUPER_EFFICIENCY,
    *FURTHER_SCORING,
    *READING,
)
