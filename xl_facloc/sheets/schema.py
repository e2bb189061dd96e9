"""The input tables. These definitions drive the reader, its messages, the templates and the format reference."""

import math
from dataclasses import dataclass
from typing import Literal, get_args

from xl_facloc.model.goals import Direction

LARGEST = 1e15
"""Beyond this a spreadsheet cannot hold a whole number exactly."""


@dataclass(frozen=True)
class Field:
    """A column, or a setting."""

    name: str
    kind: Literal["name", "number", "whole", "choice", "yes/no", "text"]
    help: str
    synonyms: str = ""
    """Separated by commas."""
    default: float | str | None = None
    low: float = 0
    high: float = LARGEST
    positive: bool = False
    choices: tuple[str, ...] = ()
    required: bool = False

    @property
    def aliases(self) -> list[str]:
        return [self.name, *filter(None, self.synonyms.split(", "))]


@dataclass(frozen=True, eq=False)
class TableKind:
    """A table. Its first field names its rows."""

    name: str
    help: str
    fields: tuple[Field, ...]
    synonyms: str = ""
    summable: bool = True
    """Whether it may have rows of totals or averages anywhere, named so or not. Any table may end in a plain Total."""
    optional: tuple[Field, ...] = ()
    """Columns that only some ways of laying it out have."""
    telling: tuple[tuple[Field, ...], ...] = ()
    """If given, a table of this name may be the user's own. It is ours if it has a header from each of these groups."""

    @property
    def aliases(self) -> list[str]:
        return [self.name, *filter(None, self.synonyms.split(", "))]

    @property
    def ends(self) -> tuple[str, str]:
        """For a table of lanes, what its origins and its destinations are, such as "sites" and "customers"."""
        return f"{self.fields[0].name.lower()}s", f"{self.fields[1].name.lower()}s"

    @property
    def mappable(self) -> tuple[Field, ...]:
        return self.fields + self.optional


_SITE_WORDS = "Site name, Warehouse, Warehouse name, DC, Distribution centre, Distribution center, Depot, Facility, Hub"
_CUSTOMER_WORDS = "Customer name, Client, Store, Market, Demand point, Customer zone"
_ANY_NAME = "Name, Location, City, ID"

CUSTOMER = Field("Customer", "name", "The customer's name.", f"Source, {_CUSTOMER_WORDS}, {_ANY_NAME}")
SITE = Field("Site", "name", "The site's name.", f"{_SITE_WORDS}, Candidate, {_ANY_NAME}")
PLANT = Field("Plant", "name", "The plant's name.", f"Plant name, Factory, Supplier, {_ANY_NAME}")
PRODUCT = Field("Product", "name", "The product's name.", "Product name, SKU, Item, Commodity")

DEMAND = Field("Demand", "number", "The quantity to deliver or collect in a period.", "Supply, Quantity, Total demand")
LATITUDE = Field("Latitude", "number", "Decimal degrees, north positive.", "Lat", low=-90, high=90)
LONGITUDE = Field("Longitude", "number", "Decimal degrees, east positive.", "Lon, Lng, Long", low=-180, high=180)
X = Field("X", "number", "On a flat map, in the distance unit.", "X coordinate, X coord, Easting", low=-LARGEST)
Y = Field("Y", "number", "On a flat map, in the distance unit.", "Y coordinate, Y coord, Northing", low=-LARGEST)
COORDINATES = (LATITUDE, LONGITUDE, X, Y)

CITY = Field("City", "name", 'For a place with no coordinates: its town, or an address such as "Leeds, UK".', "Town")
STATE = Field("State", "name", "Its state or province, by name or code.", "Province")
POSTCODE = Field("Postcode", "name", "Its US ZIP code, or a postcode that your Gazetteer has.", "ZIP, Postal code")
COUNTRY = Field("Country", "name", "Its country, by name or code. Blank: the setting Country.")
ADDRESS = (CITY, STATE, POSTCODE, COUNTRY)
NAME_AS_TOWN = Field("Name as town", "name", "The names, in a table with no City.")
PLACING = (*ADDRESS, NAME_AS_TOWN)
MATCHED = Field("Matched place", "text", "What Set up found, or why it found nothing.")
LOOKED_UP = Field("Looked up", "text", "The address whose coordinates Set up wrote.")

FIXED_COST = Field(
    "Fixed cost", "number", "Paid in a period if open.", "Fixed charge, Opening cost, Setup cost, Fix cost", 0
)
CAPACITY = Field(
    "Capacity",
    "number",
    "The most it can handle in a period. Blank: unlimited.",
    "Max capacity, Maximum capacity, Max throughput, Maximum throughput, Cap",
    math.inf,
)
UNIT_COST = Field(
    "Unit cost",
    "number",
    "Paid on each unit handled.",
    "Variable cost, Handling cost, Operating cost, Production cost, Cost per unit",
    0,
    low=-LARGEST,
)
MINIMUM = Field("Minimum throughput", "number", "The least that it must handle if open.", "Min throughput", 0)
MAX_FACILITIES = Field(
    "Max facilities", "whole", "How many facilities the site can hold. Blank: 1.", "Maximum facilities", 1, high=1e6
)
STATUS = Field("Status", "choice", "open or closed forces the choice. Blank: free.", choices=("open", "closed", "free"))
CURRENT = Field("Current", "yes/no", "yes if it is in today's network.", "Existing")

SHORTAGE_COST = Field("Shortage cost", "number", "Paid on each unit that is not delivered. Blank: as the setting.")
PRICE = Field(
    "Price",
    "number",
    "With the Objective profit: earned on each unit delivered.",
    "Unit price, Selling price, Sales price, Price per unit, Revenue per unit, Unit revenue",
)
TERMS = (SHORTAGE_COST, PRICE)
SHIPMENT_SIZE = Field(
    "Shipment size",
    "number",
    "With Tariffs: the units in one delivery. Blank: full vehicles.",
    "Drop size, Delivery size, Order size",
    positive=True,
)
COST_TO_OPEN = Field("Cost to open", "number", "With Periods: paid once, in the period in which it opens.", default=0)
COST_TO_CLOSE = Field(
    "Cost to close", "number", "With Periods: paid once, in the first in which it is closed.", "Closing cost", 0
)
CHANGES = (COST_TO_OPEN, COST_TO_CLOSE)
ADDED_COLUMNS = (*TERMS, SHIPMENT_SIZE, *CHANGES)

CUSTOMERS = TableKind(
    "Customers",
    "Who is served and how much. For several products, one column for each in place of Demand.",
    (CUSTOMER, DEMAND, *COORDINATES),
    "Sources, Clients, Demand, Demand points, Markets, Stores",
    optional=(PRODUCT, *ADDRESS, *TERMS, SHIPMENT_SIZE),
)
SITES = TableKind(
    "Sites",
    "The candidate sites. Any further numeric column can be a goal.",
    (SITE, FIXED_COST, CAPACITY, UNIT_COST, MINIMUM, MAX_FACILITIES, STATUS, CURRENT, *COORDINATES),
    "Warehouses, DCs, Depots, Facilities, Candidate sites, Distribution centres, Distribution centers",
    optional=(*ADDRESS, *CHANGES),
)
PLANTS = TableKind(
    "Plants",
    "The candidate plants, which supply the sites.",
    (PLANT, FIXED_COST, CAPACITY, UNIT_COST, STATUS, CURRENT, *COORDINATES),
    "Factories",
    optional=(*ADDRESS, *CHANGES),
)

SPACE = Field("Space", "number", "Site capacity used by one unit. Blank: 1.", default=1, positive=True)
PLANT_USAGE = Field("Plant usage", "number", "Plant capacity used by one unit. Blank: 1.", default=1, positive=True)
PRODUCTS = TableKind(
    "Products",
    "The products that head columns of Customers.",
    (Field("Product", "name", PRODUCT.help, f"{PRODUCT.synonyms}, Name"), SPACE, PLANT_USAGE),
    optional=TERMS,
)

LANE_SITE = Field("Site", "name", "The site at one end of the lane.", _SITE_WORDS)
LANE_CUSTOMER = Field("Customer", "name", "The customer at the other.", _CUSTOMER_WORDS)
LANE_PLANT = Field("Plant", "name", "The plant that ships.", "Plant name, Factory, Supplier")
LANE_FROM = Field("From", "name", "Either end of the lane.", "Origin, Source")
LANE_TO = Field("To", "name", "The other end.", "Destination")
LANE_PRODUCT = Field("Product", "name", "Blank: every product.", PRODUCT.synonyms)
MODE = Field("Mode", "name", "Road, rail and so on. The cheapest holds.", "Transport mode, Carrier")
COST = Field(
    "Cost",
    "number",
    "The cost of moving one unit. Blank: no lane.",
    "Unit cost, Cost per unit, Transport cost, Shipping cost, Freight cost, Freight, Rate",
    low=-LARGEST,
    required=True,
)
DISTANCE = Field("Distance", "number", "In the distance unit. Blank: no lane.", "Km, Miles, Cost", required=True)

COSTS = TableKind(
    "Costs",
    "The unit cost between sites and customers: a matrix either way round, or a list. A plant named here delivers "
    "directly.",
    (LANE_SITE, LANE_CUSTOMER, LANE_PRODUCT, MODE, COST),
    "Cost matrix, Transport costs, Shipping costs, Outbound costs, Lanes",
)
DISTANCES = TableKind(
    "Distances",
    "The distance between sites and customers, laid out like Costs.",
    (LANE_SITE, LANE_CUSTOMER, MODE, DISTANCE),
    "Distance matrix",
)
INBOUND = TableKind(
    "Inbound costs",
    "The unit cost from plants to sites, laid out like Costs.",
    (LANE_PLANT, LANE_SITE, LANE_PRODUCT, MODE, COST),
    "Inbound",
)

LANES = (COSTS, DISTANCES, INBOUND)

TYPE = Field("Type", "name", "The name of a kind and size of facility.", "Facility type, Name")
TYPE_SITE = Field("Site", "name", "Where it can be built. Blank: any site.", "Site name, Warehouse, Depot, Location")
UNIT_REVENUE = Field("Unit revenue", "number", "Earned on each unit handled.", "Revenue, Revenue per unit", 0)
TYPES = TableKind(
    "Facility types",
    "What can be built. A site holds up to its Max facilities of any mix, and pays its own Fixed cost once.",
    (TYPE, TYPE_SITE, FIXED_COST, CAPACITY, UNIT_COST, UNIT_REVENUE),
)

FROM_THROUGHPUT = Field(
    "From throughput", "number", "Where the band starts. The first starts at 0.", "From, Throughput", required=True
)
STORAGE = TableKind(
    "Storage",
    "Size bands. A warehouse pays its band's fixed cost, and its band's unit cost on all its throughput.",
    (FROM_THROUGHPUT, FIXED_COST, UNIT_COST),
    "Storage costs, Storage bands",
)

UNIT = Field("Unit", "name", "The unit's name; for goals, a site's.", "DMU, Unit name, Site, Facility, Name, ID")
UNIT_PERIOD = Field(
    "Period", "name", "With Malmquist: the year, quarter or date that the row is for.", "Year, Quarter, Month, Date"
)
DEA = TableKind(
    "DEA",
    "The units to compare. Head the other columns in: Name or out: Name. Add (ordinal) for ranks, (fixed) for what a "
    "manager cannot change, and (bad) for an output that should be low. A cell is a number or an interval such as "
    "[85, 90].",
    (UNIT,),
    "DMUs",
    optional=(UNIT_PERIOD,),
)

NUMERATOR = Field("Numerator", "name", "An input or an output of DEA.")
DENOMINATOR = Field("Denominator", "name", "Another.", required=True)
LEAST_RATIO = Field(
    "At least",
    "number",
    "One unit of the first counts for at least this many of the second. Blank: 0.",
    "Minimum, Min, Lower, Lower bound, Lower limit",
    0,
)
MOST_RATIO = Field(
    "At most",
    "number",
    "And for at most this many. Blank: any number.",
    "Maximum, Max, Upper, Upper bound, Upper limit",
    math.inf,
    positive=True,
)
WEIGHT_LIMITS = TableKind(
    "Weight limits",
    "For DEA: bounds on the ratio of two measures' weights.",
    (NUMERATOR, DENOMINATOR, LEAST_RATIO, MOST_RATIO),
    summable=False,
    telling=((NUMERATOR,), (DENOMINATOR,)),
)

GOAL = Field(
    "Goal",
    "name",
    "Fixed cost, Transport cost, Total cost, Number of sites, Efficiency, Demand covered, Greatest distance, "
    "Emissions, or a numeric column of Sites.",
)
DIRECTION = Field(
    "Direction", "choice", "Which side of the target is fine.", choices=get_args(Direction), required=True
)
TARGET = Field(
    "Target",
    "number",
    "For Efficiency, the average score wanted. For Demand covered, a quantity, or a share up to 100%.",
    low=-LARGEST,
    required=True,
)
PRIORITY = Field("Priority", "whole", "1 comes first. No later goal is served at its expense.", default=1, low=1)
WEIGHT = Field("Weight", "number", "Weighs a deviation against others of the same priority. Blank: 1.", default=1)
GOALS = TableKind(
    "Goals",
    "What the plan should achieve, in order of priority.",
    (GOAL, DIRECTION, TARGET, PRIORITY, WEIGHT),
    summable=False,
)

SERVED = Field("Customer", "name", "Who is served. Blank: the row only says that the site is open.", _CUSTOMER_WORDS)
SERVED_BY = Field("Site", "name", "The site, or the plant, that serves it.", f"Served by, {_SITE_WORDS}, Open site")
QUANTITY = Field("Quantity", "number", "Blank: all of its demand, split at least cost if it has several sites.")
ASSIGNMENTS = TableKind(
    "Assignments",
    "Who serves whom today. A customer that is left out gets the cheapest flows.",
    (SERVED_BY, SERVED, LANE_PRODUCT, QUANTITY),
)

SCENARIO = Field("Scenario", "name", "The scenario's name.", "Scenario name, Case, Name")
DEMAND_FACTOR = Field("Demand factor", "number", "Multiplies every demand.", positive=True, high=1e6)
TRANSPORT_FACTOR = Field("Transport cost factor", "number", "Multiplies the cost of every lane.", high=1e6)
FIXED_FACTOR = Field("Fixed cost factor", "number", "Multiplies every fixed cost.", high=1e6)
OPEN = Field("Open", "text", "Sites or plants that must open, separated by commas.", "Force open")
CLOSE = Field("Close", "text", "Sites or plants that must close, likewise.", "Closed, Force closed")
REMARK = Field("Notes", "text", "For your own use.", "Comment, Description, Remark")
DEMAND_GROWTH = Field(
    "Demand growth", "number", "With Periods: demand rises by this share a period, after the first.", low=-1, high=1
)
PROBABILITY = Field(
    "Probability",
    "number",
    "With One plan for all: how likely it is. Absent: all are equal.",
    "Likelihood, Chance, Prob, Weight",
)
SCENARIOS = TableKind(
    "Scenarios",
    "One row for each what-if. Any setting can be a column, and so can a goal's name followed by target, priority or "
    "weight. Blank: as in the base case.",
    (SCENARIO, DEMAND_FACTOR, TRANSPORT_FACTOR, FIXED_FACTOR, OPEN, CLOSE, REMARK),
    summable=False,
    optional=(PROBABILITY, DEMAND_GROWTH),
)

PERIOD = Field("Period", "name", "Its name, such as a year. The rows are in order of time.", "Year, Quarter, Month")
DEMAND_COLUMN = Field("Demand column", "text", "The column of Customers that has its demand.")
PERIOD_WEIGHT = Field("Weight", "number", "Multiplies all of its costs. Blank: 1.", default=1, positive=True, high=1e6)
PERIOD_GROWTH = Field(
    "Demand growth", "number", "The rise since the row before, such as 5%. It compounds.", default=0, low=-1, high=1
)
PERIODS = TableKind(
    "Periods",
    "One row for each period of a plan over time. Other columns are as in Scenarios.",
    (PERIOD, DEMAND_FACTOR, PERIOD_GROWTH, PERIOD_WEIGHT, TRANSPORT_FACTOR, FIXED_FACTOR, OPEN, CLOSE, REMARK),
    summable=False,
    telling=((PERIOD,), (DEMAND_FACTOR, DEMAND_COLUMN)),
)
VARYING = (SCENARIOS, PERIODS)
"""The tables in which any setting can be a column."""

MAKER = Field("Plant", "name", "The plant that makes it.", "Plant name, Factory, Supplier, Origin")
HANDLER = Field("Site", "name", "Or the site that handles it.", _SITE_WORDS)
PRODUCTION = TableKind(
    "Production",
    "Who makes or handles what. A place that is listed has only its listed products. Capacity is in units of the "
    "product, and both figures hold beside the place's own.",
    (MAKER, HANDLER, PRODUCT, CAPACITY, UNIT_COST),
    summable=False,
    telling=((MAKER, HANDLER), (PRODUCT,), (CAPACITY, UNIT_COST)),
)

LEG = Field("Leg", "choice", "Blank: inbound and outbound.", choices=("inbound", "outbound", "direct"))
LIMIT_FROM = Field("From", "name", "The site or the plant that ships.", "Origin, Source, Plant, Site")
LIMIT_TO = Field("To", "name", "The customer, or the site that a plant supplies.", "Destination, Customer")
LIMIT_PRODUCT = Field("Product", "name", "Blank: all products together.", PRODUCT.synonyms)
LEAST_FLOW = Field("Minimum", "number", "The least that it must carry. It keeps both ends open.", "Min, At least", 0)
MOST_FLOW = Field("Maximum", "number", "The most that it can carry. Blank: unlimited.", "Max, At most, Limit", math.inf)
LIMIT_LEG = Field("Leg", "choice", "Needed only where the names fit two lanes.", choices=LEG.choices)
LANE_LIMITS = TableKind(
    "Lane limits",
    "The least and the greatest flow on a lane in a period.",
    (LIMIT_FROM, LIMIT_TO, LIMIT_PRODUCT, LEAST_FLOW, MOST_FLOW, LIMIT_LEG),
    summable=False,
    telling=((LIMIT_FROM,), (LIMIT_TO,), (LEAST_FLOW, MOST_FLOW)),
)

RATE_PER_UNIT = Field("Rate per unit", "number", "The cost of moving one unit one km or mile.")
RATE_PER_VEHICLE = Field("Rate per vehicle", "number", "The cost of moving one vehicle one km or mile.")
COST_PER_TRIP = Field("Cost per trip", "number", "Paid for each vehicle, whatever the distance.")
VEHICLE_CAPACITY = Field("Vehicle capacity", "number", "What one vehicle holds, in units of Space.", positive=True)
MINIMUM_CHARGE = Field("Minimum charge", "number", "The least that a shipment costs.", "Min charge")
RANGE = Field("Range", "number", "The longest lane for this mode. Blank: any.", "Max range", positive=True)
EMISSIONS_PER_UNIT = Field("Emissions per unit", "number", "From moving one unit one km or mile.")
EMISSIONS_PER_VEHICLE = Field("Emissions per vehicle", "number", "From moving one vehicle one km or mile.")
_RATES = (RATE_PER_UNIT, RATE_PER_VEHICLE, COST_PER_TRIP)
_EMISSIONS = (EMISSIONS_PER_UNIT, EMISSIONS_PER_VEHICLE)
TARIFFS = TableKind(
    "Tariffs",
    "Freight rates and emissions, with a row for each leg and mode.",
    (LEG, MODE, *_RATES, VEHICLE_CAPACITY, MINIMUM_CHARGE, RANGE, *_EMISSIONS),
    summable=False,
    telling=((*_RATES, *_EMISSIONS), (LEG, MODE, VEHICLE_CAPACITY)),
)

SETTINGS = TableKind(
    "Settings",
    "Options for the solve. A blank value takes the default.",
    (Field("Setting", "name", "The setting's name.", "Parameter, Option, Name"), Field("Value", "text", "Its value.")),
)

TABLES = (
    SETTINGS,
    CUSTOMERS,
    SITES,
    COSTS,
    DISTANCES,
    TYPES,
    STORAGE,
    PLANTS,
    PRODUCTS,
    INBOUND,
    DEA,
    GOALS,
    ASSIGNMENTS,
    SCENARIOS,
    PRODUCTION,
    LANE_LIMITS,
    TARIFFS,
    PERIODS,
    WEIGHT_LIMITS,
)
NAMED_TABLES = tuple(kind for kind in TABLES if not kind.telling)
"""Those that their name alone makes tables of the format."""
