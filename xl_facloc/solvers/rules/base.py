"""What a rule can be asked. Every answer has a default that does nothing, so a rule states only what it needs."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import TYPE_CHECKING, ClassVar, TypeAlias

from xl_facloc.model.arrays import Floats
from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.model.plan import Plan
from xl_facloc.solvers.aim import Measure
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.mip.programme import Expression, Variable
from xl_facloc.solvers.rules.draft import Draft, Lot
from xl_facloc.solvers.rules.terms import Terms
from xl_facloc.wording import figure, rounded_down, rounded_up

if TYPE_CHECKING:
    from xl_facloc.solvers.mip.solver import Mip


class Cause(IntEnum):
    """The kinds of obstacle, in the order in which they are told: to mend one often mends those after it."""

    FORCED_OPEN = auto()
    FEW_CANDIDATES = auto()
    REACH = auto()
    ROOM = auto()
    LITTLE_DEMAND = auto()


Obstacle: TypeAlias = tuple[Cause, str]
Decision: TypeAlias = tuple[Variable, int]


@dataclass(frozen=True)
class Move:
    """A setting, or a column of a place's row, and the value that it needs. With no values it is to be cleared."""

    what: str
    place: str | None = None
    old: float = 0
    new: float = 0
    is_room: bool = False
    """It makes room for demand, which could go unmet instead."""

    def __str__(self) -> str:
        subject = f"the {self.what} of {self.place}" if self.place else self.what
        if self.old == self.new:
            return f"clear {subject}"
        verb, value = ("raise", rounded_up(self.new)) if self.new > self.old else ("lower", rounded_down(self.new))
        return f"{verb} {subject} from {figure(self.old)} to {value}"


class Rule:
    """A rule as one network has it. Each model makes its own, so a rule may keep the variables that it adds."""

    all_or_nothing: ClassVar[bool] = False
    """It can be lifted but not softened, so it is never part of a remedy that moves several limits."""
    gives_way: ClassVar[bool] = False
    """The user's own plan is priced even though its flows must overrun this rule."""
    built_in: ClassVar[bool] = False
    """The fast method has it from the network itself, as it has the lanes, the plants and the counts."""

    def __init__(self, network: Network) -> None:
        self.network = network

    def in_force(self) -> bool:
        """A rule that is not in force is left out of the model and of the remedies."""
        return True

    # The mixed-integer model, in the order in which it is built.

    def prepare(self, model: Draft) -> None:
        """Before there are any variables."""

    def at_lot(self, model: Draft, lot: Lot) -> None:
        """For each lot of demand, once it has its shares."""

    def at_site(self, model: Draft, j: int) -> None:
        """For each site that may open."""

    def at_plant(self, model: Draft, k: int) -> None:
        """For each plant, after all the sites."""

    def overall(self, model: Draft) -> None:
        """Last, for the network as a whole."""

    # Between the model's values and a plan.

    def read(self, model: Draft, values: Floats, plan: Plan) -> Plan:
        """The plan with what the rule's own variables say."""
        return plan

    def counts(self, plan: Plan) -> Iterable[Decision]:
        """The rule's variables that count facilities, with their values in a plan."""
        return ()

    def start(self, model: Draft, plan: Plan) -> Iterable[Decision]:
        """All the rule's whole-number variables, with their values in a plan."""
        return self.counts(plan)

    # The fast method.

    def stated(self, terms: Terms) -> Terms | None:
        """The terms with this rule in them. With None, a network that has the rule is left to the model above."""
        return terms if self.built_in else None

    # Why there is no plan.

    def obstacles(self) -> Iterable[Obstacle]:
        """What rules out every plan, found without solving. This is asked whether or not the rule is in force."""
        return ()

    def flattened(self) -> Network:
        """A simpler network that has a plan just when this one has, though at another cost."""
        return self.network

    def lifted(self) -> Network:
        """The network without the rule. A rule that gives back the same network is not a limit, and has no remedy."""
        return self.network

    @property
    def scale(self) -> float:
        """The overrun that counts as one whole, by which rules in different units are weighed against each other.

        Most limits are on a quantity of goods.
        """
        return self.network.total_demand

    def overruns(self, model: Draft) -> Iterable[Expression]:
        """In a model of the lifted network, by how much each of the rule's limits is exceeded, where positive."""
        return ()

    @property
    def excess(self) -> Measure | None:
        """The overrun as a measure of a plan, if it is one. The fast method can then find the least."""
        return None

    def closest(self, plan: Evaluation, lifted: "Mip", clock: Clock) -> Evaluation:
        """Given a plan of least overrun, the one that needs the least move, if that is not the same thing."""
        return plan

    def moves(self, plan: Evaluation) -> Iterable[Move]:
        """How the rule must change for this plan to obey it."""
        return ()
