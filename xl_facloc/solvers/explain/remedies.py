"""Why a network has no plan, where no simple check says: which limits must move, and by how much.

Each kind of limit is tried alone. If none would do alone, they are all relaxed together.
"""

from xl_facloc.model.freight.lanes import TooManyLanesError
from xl_facloc.model.network import Network
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.explain.excess import least_excess
from xl_facloc.solvers.rules.base import Move, Rule
from xl_facloc.solvers.rules.capacity import OR_GO_SHORT
from xl_facloc.solvers.rules.registry import flattened, in_force
from xl_facloc.wording import listed

_NO_PLAN = "No plan meets all the limits together."
CAUSE_NOT_FOUND = f"{_NO_PLAN} The time ran out before the cause was found."


def explained(network: Network, clock: Clock) -> tuple[str, ...]:
    found = remedies(network, clock.at("Looking for the cause"))
    ways = [listed(map(str, moves), most=12) for moves in found]
    if not ways:
        return (CAUSE_NOT_FOUND if clock.expired else _NO_PLAN,)
    told = f"The limits conflict. For a plan to exist, {ways[0]}.", *(f"Or else {way}." for way in ways[1:])
    lacks_room = network.required.any() and any(all(move.is_room for move in moves) for moves in found)
    return (*told, OR_GO_SHORT) if lacks_room else told


def remedies(network: Network, clock: Clock) -> list[list[Move]]:
    """Sets of moves, any one of which gives the network a plan."""
    flat = flattened(network)
    limits = [type(rule)(flat) for rule in in_force(network) if rule.lifted() is not network]
    turns = (_moves(flat, [limit], clock.share(1 / (len(limits) - k + 1))) for k, limit in enumerate(limits))
    found = [moves for moves in turns if moves]
    together = [] if found else _moves(flat, [limit for limit in limits if not limit.all_or_nothing], clock)
    return [together] if together else found


def _moves(flat: Network, limits: list[Rule], clock: Clock) -> list[Move]:
    """The settings come first, and then the places."""
    try:
        plan = least_excess(flat, limits, clock)
    except (OutOfTimeError, TooManyLanesError):
        return []
    moves = [] if plan is None else [move for limit in limits for move in limit.moves(plan)]
    return sorted(moves, key=lambda move: move.place is not None)
