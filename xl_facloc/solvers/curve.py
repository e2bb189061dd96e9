"""Kim's cost curve: for each number of warehouses, the cheapest plan before storage, then its storage cost.

With one storage band the lowest point of the curve is the overall optimum. With several it need not be, so sites and
sizes are also optimised together.
"""

import math
from dataclasses import replace

from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.network import Network
from xl_facloc.model.outcome import Found, Outcome, Point, Round, Status
from xl_facloc.solvers.best import Best, Solver
from xl_facloc.solvers.cheapest_routes import Routes
from xl_facloc.solvers.clock import Clock
from xl_facloc.solvers.fast.prepare import is_separable
from xl_facloc.solvers.mip.solver import Mip
from xl_facloc.solvers.papers.drop import drop
from xl_facloc.wording import counted, figure

_OVERALL = "The best number of warehouses"
_FIRST_EFFORT, _EFFORT = 1.0, 0.5
"""In seconds' work: the recommendation's first turn, and each later turn of it or of a point."""
_WEIGHT = 5
"""The recommendation's gap counts for so many times a point's."""


def by_dropping(network: Network, clock: Clock, gap: float) -> Outcome:
    """The paper's procedure, which proves nothing about its plans."""
    plans, rounds = _dropped(Best(_before_storage(network), clock, gap), clock)
    points = tuple(
        Point(count, "feasible" if count in plans else "no-solution", _priced(network, plans.get(count)))
        for count in _counts(network)
    )
    found = Found(_cheapest(points))
    if found.best is None:
        reason = "Dropping reached no plan that meets the limits. The method best looks at every plan."
        return Outcome(found.status, reasons=() if clock.expired else (reason,))
    note = "Dropping can miss the best sites. The method best gives the exact curve and shows what dropping loses."
    return Outcome(found.status, found, curve=points, rounds=rounds, notes=(note,))


def exactly(network: Network, clock: Clock, gap: float, solver: Solver) -> Outcome:
    """Every point proven, beside the plan that dropping gives."""
    bare = _before_storage(network)
    search, joint = solver(bare, clock, gap), solver(network, clock, gap)
    dropped, _ = _dropped(search, clock.share(0.25))
    found = {count: Found(dropped.get(count)) for count in _counts(network)}

    def point(count: int) -> Point:
        plans = _priced(network, found[count].best), _priced(network, dropped.get(count))
        return Point(count, found[count].status, *plans, found[count].gap)

    # The recommendation comes first, so that a time limit spoils the far ends of the curve and not the decision.
    first = _cheapest(tuple(map(point, found)))
    overall = _turn(joint, clock.at(_OVERALL), 0.5, Found(first), None, _FIRST_EFFORT)
    if overall.status == "infeasible":
        return Outcome("infeasible", overall)
    middle = 0 if overall.best is None else int(overall.best.plan.open_sites.sum())
    if middle in found:
        found[middle] = found[middle].merged(Found(_priced(bare, overall.best)))

    waiting = sorted((count for count in found if not found[count].settled(gap)), key=lambda n: abs(n - middle))
    for done, count in enumerate(waiting):
        turn = clock.at(f"{counted(count, 'warehouse')} ({done + 1} of {len(waiting)})")
        found[count] = _turn(search, turn, min(0.5, 2 / (len(waiting) - done)), found[count], count, 0)

    # Then whatever has the widest gap goes on, the recommendation counting for more than a point.
    left: list[int | None] = [None, *waiting]
    while not clock.expired and (left := [n for n in left if not (overall if n is None else found[n]).settled(gap)]):
        widest = max(left, key=lambda n: _WEIGHT * overall.gap if n is None else found[n].gap)
        if widest is None:
            overall = _turn(joint, clock.at(_OVERALL), 1, overall, None, _EFFORT)
        else:
            found[widest] = _turn(search, clock.at(counted(widest, "warehouse")), 1, found[widest], widest, _EFFORT)
        own = joint if widest is None else search
        if not (isinstance(own, Best) and own.is_paused(widest)):
            left.remove(widest)

    points = tuple(map(point, found))
    lowest = Found(_cheapest(points))
    overall = lowest.merged(overall)
    unproven = sum(each.status in ("feasible", "no-solution") for each in points)
    status: Status = "feasible" if unproven and overall.best is not None else overall.status
    notes = [f"{unproven} of the curve's {len(points)} points are not proven: see its Status."] if unproven else []
    if lowest.best is not None and overall.best is not lowest.best:
        notes.append(
            f"Choosing sites and sizes together saves {figure(lowest.cost - overall.cost)} on the lowest point of "
            f"the curve ({figure(lowest.cost)}), so that plan is the one recommended."
        )
    return Outcome(status, overall, curve=points, notes=tuple(notes))


def _turn(solver: Best | Mip, clock: Clock, share: float, found: Found, count: int | None, effort: float) -> Found:
    """The fast method's turn is an amount of work, so that it always goes the same way. HiGHS's is a share of time."""
    if isinstance(solver, Best) and solver.is_compiled:
        return found.merged(solver.cheapest(clock, found.best, count, effort=effort))
    return found.merged(solver.cheapest(clock.share(share), found.best, count))


def _counts(network: Network) -> range:
    """No warehouse at all is a point only where the plants, or a shortage, could do without."""
    fewest = 0 if (network.reached_directly | (network.required == 0)).all() else 1
    return range(max(fewest, network.site_range.start), network.site_range.stop)


def _before_storage(network: Network) -> Network:
    """The network that a point minimises. One band is a constant, unless goods can bypass the warehouses."""
    bypassed = network.delivers_directly or network.may_go_short.any()
    if network.storage is not None and len(network.storage) == 1 and bypassed:
        return network
    return replace(network, storage=None)


def _dropped(search: Best | Mip, clock: Clock) -> tuple[dict[int, Evaluation], tuple[Round, ...]]:
    """The plan for each number of sites that dropping reaches, and the trace."""
    network = search.network
    routes, counts, plans, rounds = Routes(network, transport_only=True), _counts(network), {}, []
    separable = is_separable(network)
    # Kim's routes are the cheapest ones unless something other than transport depends on the route.
    handling = network.sites.unit_cost.any() or network.plants.unit_cost.any() or network.product_cost.any()
    as_routed = separable and not (handling or network.storage or network.shortage)
    full = Routes(network)
    for step in drop(routes, clock):
        count = step.round.sites
        if count < counts.start or clock.expired:
            break
        rounds.append(step.round)
        if count not in counts:
            continue
        plan: Evaluation | None
        if as_routed:
            plan = routes.assigned(step.sites, step.source)
        elif separable:
            plan = full.cheapest(step.sites)
        else:
            turn = clock.share(min(1, 4 / (count - counts.start + 1))).at(f"Dropping to {counted(count, 'warehouse')}")
            plan = search.cheapest(turn, sites=step.sites).best
        if plan is not None:
            plans[count] = plan
    return plans, tuple(rounds)


def _priced(network: Network, plan: Evaluation | None) -> Evaluation | None:
    """The same plan, checked and priced in another network."""
    return None if plan is None else Found(Evaluation(network, plan.plan)).best


def _cheapest(points: tuple[Point, ...]) -> Evaluation | None:
    """The lowest point's plan. Of equal totals, the one with fewer warehouses."""
    plans = (point.best for point in points)
    return min(plans, key=lambda plan: math.inf if plan is None else plan.costs.total, default=None)
