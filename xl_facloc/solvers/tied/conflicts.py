"""Why a bundle has no course: a network that has no plan by itself, or networks that have none in common."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.evaluation.proof import ANY_PLAN
from xl_facloc.model.freight.lanes import TooManyLanesError
from xl_facloc.solvers.best import Best
from xl_facloc.solvers.clock import Clock, OutOfTimeError
from xl_facloc.solvers.explain.excess import GAP, softened
from xl_facloc.solvers.explain.obstacles import obstacles
from xl_facloc.solvers.explain.remedies import CAUSE_NOT_FOUND, explained
from xl_facloc.solvers.rules.base import Rule
from xl_facloc.solvers.rules.registry import flattened, in_force
from xl_facloc.solvers.tied.bundle import Bundle, plans_of
from xl_facloc.solvers.tied.stack import Stack, can_be_stacked
from xl_facloc.wording import figure, listed

_TOLD_IN_FULL = 2
"""So many networks have their reasons given. The rest are only named."""


def plain_obstacles(bundle: Bundle) -> tuple[str, ...]:
    """Those that are found without solving."""
    if alone := {n: reasons for n, network in enumerate(bundle.networks) if (reasons := obstacles(network))}:
        return told(bundle, alone)
    if clashes := tuple(_clashes(bundle)):
        return clashes
    for n, network in enumerate(bundle.agreed):
        if network is not bundle.networks[n] and (reasons := obstacles(network)):
            others = "periods" if len(bundle.scenarios) == 1 else "scenarios"
            cause = f"{bundle.label(n)}With what the other {others} open and close: {reasons[0]}"
            return _none_in_common(bundle), cause
    return ()


def binding_statuses(bundle: Bundle) -> tuple[str, ...]:
    """A note, if what one scenario opens or closes is thereby settled for the others."""
    settled = np.any([_statuses(bundle, group).std(axis=1) > 0 for group in bundle.groups], axis=(0, 1))
    names = listed(name for name, is_settled in zip(bundle.networks[0].sources, settled, strict=True) if is_settled)
    note = f"With one plan for all, a status that a scenario sets holds in every scenario: see {names}."
    return (note,) if names else ()


def too_far_apart(bundle: Bundle) -> str | None:
    """Why sites with room for a group's greatest demand cannot have their minimums met by its least, if that is so."""
    for group in bundle.groups:
        busy = max(group, key=lambda n: bundle.networks[n].required.sum(axis=0) @ bundle.networks[n].space)
        quiet = min(group, key=lambda n: bundle.networks[n].total_demand)
        network, other = bundle.agreed[busy], bundle.agreed[quiet]
        need = float(network.required.sum(axis=0) @ network.space)
        if network.delivers_directly or not need or not other.sites.minimum.any():
            continue
        room = np.minimum(network.site_room, need)
        rate = other.sites.minimum[room > 0] / room[room > 0]
        filled = np.minimum(room[room > 0][np.argsort(rate)].cumsum(), need)
        if (least := float(np.sort(rate) @ np.diff(filled, prepend=0))) > other.total_demand * (1 + 1e-6):
            return (
                f"Sites with room for {_name(bundle, busy)} have minimum throughputs of at least {figure(least)} in "
                f"all, but {_name(bundle, quiet)} has a demand of {figure(other.total_demand)}. Lower the minimums, "
                "or set a Shortage cost."
            )
    return None


def why_infeasible(bundle: Bundle, clock: Clock) -> tuple[str, ...]:
    """Once a search has proven that it is."""
    clock, count = clock.at("Looking for the cause"), len(bundle.networks)
    quiet, statuses = clock.quiet, []
    for n, network in enumerate(bundle.networks):
        turn = quiet.share(min(0.5, 1 / (count - n)))
        statuses.append(Best(network, turn, ANY_PLAN).cheapest(turn).status)
    if alone := [n for n, status in enumerate(statuses) if status == "infeasible"]:
        causes = {n: explained(bundle.networks[n], quiet.share(0.6)) for n in alone[:_TOLD_IN_FULL]}
        return told(bundle, dict.fromkeys(alone, ()) | causes)
    if "no-solution" in statuses:
        return (CAUSE_NOT_FOUND,)
    ways = _remedies(bundle, quiet) if can_be_stacked(bundle) else []
    first = [f"For one to exist, {ways[0]}."] if ways else [*filter(None, [too_far_apart(bundle)])]
    apart = ["Or else clear One plan for all, to give each scenario its own."] if len(bundle.scenarios) > 1 else []
    return " ".join([_none_in_common(bundle), *first]), *(f"Or else {way}." for way in ways[1:]), *apart


def _none_in_common(bundle: Bundle) -> str:
    each = "period" if len(bundle.scenarios) == 1 else "scenario"
    return f"Each {each} has a plan of its own, but no one set of sites and plants serves them all."


def _name(bundle: Bundle, n: int) -> str:
    return bundle.label(n).removesuffix(": ")


def told(bundle: Bundle, reasons: dict[int, tuple[str, ...]]) -> tuple[str, ...]:
    """A reason that every network has is nobody's in particular."""
    if len(reasons) == len(bundle.networks) and len({*reasons.values()}) == 1:
        return reasons[0]
    first, rest = list(reasons)[:_TOLD_IN_FULL], list(reasons)[_TOLD_IN_FULL:]
    full = [bundle.label(n) + reason for n in first for reason in reasons[n]]
    if rest:
        full.append(f"Nor is there a plan for {listed(_name(bundle, n) for n in rest)}.")
    return tuple(full)


def _statuses(bundle: Bundle, group: list[int]) -> np.ndarray:
    """Forced open and forced closed, by the group's networks, by sources."""
    networks = [bundle.networks[n] for n in group]
    opened = [np.append(each.sites.forced_open, each.plants.forced_open) for each in networks]
    return np.array([opened, [np.append(each.sites.forced_closed, each.plants.forced_closed) for each in networks]])


def _clashes(bundle: Bundle) -> Iterator[str]:
    seen = set[int]()
    for group in bundle.groups:
        opened, closed = _statuses(bundle, group)
        for j in sorted({*np.flatnonzero(opened.any(axis=0) & closed.any(axis=0)).tolist()} - seen):
            seen.add(j)
            one, other = (_name(bundle, group[each[:, j].argmax()]) for each in (opened, closed))
            clash = f"{bundle.networks[0].sources[j]} must be open in {one} and closed in {other}."
            remedy = "One plan cannot do both: take it out of Open or Close, or clear its Status."
            yield f"{clash} {remedy}" if len(bundle.scenarios) > 1 else clash


def _remedies(bundle: Bundle, clock: Clock) -> list[str]:
    """Each kind of limit is tried alone, in all the networks at once. If none would do alone, all are together."""
    flat = replace(bundle, networks=tuple(map(flattened, bundle.networks)), before=None)
    rules = {type(rule): rule for each in flat.networks for rule in in_force(each) if rule.lifted() is not each}
    turns = (_moves(flat, [kind], clock.share(1 / (len(rules) - k + 1))) for k, kind in enumerate(rules))
    found = [moves for moves in turns if moves]
    return found or [*filter(None, [_moves(flat, [kind for kind in rules if not kind.all_or_nothing], clock)])]


def _moves(flat: Bundle, kinds: list[type[Rule]], clock: Clock) -> str:
    """The least that these limits must move, in words. Empty if no move of theirs is found to be enough."""
    limits = [[rule for kind in kinds if (rule := kind(each)).in_force()] for each in flat.networks]
    moves: dict[str, list[str]] = {}
    with suppress(OutOfTimeError, TooManyLanesError):
        soft = [softened(each, rules, clock) for each, rules in zip(flat.networks, limits, strict=True)]
        loose = replace(flat.only(range(len(flat.scenarios))), weights=np.ones_like(flat.weights))
        loose = replace(loose, networks=tuple(mip.network for mip, _ in soft))
        stack = Stack(loose, [mip.model for mip, _ in soft], [excess for _, excess in soft])
        course, _ = stack.minimise(stack.expected, clock, GAP)
        for n, plan in enumerate(plans_of(course) if course else ()):
            for move in (move for rule in limits[n] for move in rule.moves(Evaluation(flat.networks[n], plan))):
                moves.setdefault(str(move), []).append(_name(flat, n))
    everywhere = len(flat.networks)
    return listed((move if len(who) == everywhere else f"{move} in {listed(who)}" for move, who in moves.items()), 12)
