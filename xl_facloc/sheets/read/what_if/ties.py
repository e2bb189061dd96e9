"""What periods, or scenarios with one plan, must have in common for their openings to be tied."""

from collections.abc import Mapping

from xl_facloc.model.network import Network
from xl_facloc.model.problem import Problem
from xl_facloc.sheets import options as option
from xl_facloc.sheets import schema
from xl_facloc.sheets.cells.grid import Place
from xl_facloc.sheets.cells.names import folded
from xl_facloc.sheets.cells.values import shown
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.read.what_if.variants import Row
from xl_facloc.sheets.settings import Settings
from xl_facloc.wording import listed

_OF_THE_SOLVE = {each.name for each in (*option.GENERAL, option.GAP, option.SOLVER, option.OBJECTIVE, *option.SWEEPING)}
_OF_THE_SOLVE |= {option.SMALLEST_TOWN.name, option.ONE_PLAN.name}


def check_method(parser: Parser, problem: Problem, settings: Settings, asker: str, place: Place) -> None:
    if problem.method == "paper":
        parser.fault(settings.place(option.METHOD), f"{asker} is beyond the method paper. Use the method best.")
    if problem.model in ("goals", "dea"):
        remedy = "Set Model to network or fixed-charge, or do without it."
        parser.fault(place, f"{asker} is chosen by cost, which the model {problem.model} is not. {remedy}")


def check_shared(parser: Parser, rows: Mapping[str, Row], noun: str, of_periods: bool = False) -> None:
    """They are solved as one, so a setting of the solve cannot differ among them."""
    for name, entry in (each for row in rows.values() for each in row.items()):
        is_circular = of_periods and name.startswith(schema.PERIODS.name)
        if name in _OF_THE_SOLVE or is_circular:
            parser.fault(entry.place, f"{name} cannot differ from one {noun} to the next. Clear it here.")


def check_places(parser: Parser, base: Problem, other: Problem, name: str, place: Place) -> None:
    assert base.network is not None
    if other.network is None or not _have_the_same_candidates(base.network, other.network):
        parser.fault(place, f"{shown(name)} has other candidates for its sites. Give each the same, in Settings.")
        return
    for noun, ours, theirs in zip(("site", "plant", "type"), _names(base.network), _names(other.network), strict=True):
        mine, its = ({folded(each): each for each in names} for names in (ours, theirs))
        if lacking := [mine[each] for each in mine if each not in its]:
            text = f"{shown(name)} lacks the {noun} {listed(lacking)}."
        elif extra := [its[each] for each in its if each not in mine]:
            text = f"Only {shown(name)} has the {noun} {listed(extra)}."
        elif list(mine) != list(its):
            text = f"{shown(name)} has its {noun}s in another order."
        else:
            continue
        remedy = " To rule one out, name it under Close." if noun != "type" and (lacking or extra) else ""
        parser.fault(place, f"{text} List the same {noun}s for each, in one order.{remedy}")


def _have_the_same_candidates(one: Network, other: Network) -> bool:
    return (one.greenfield and one.greenfield.kind) == (other.greenfield and other.greenfield.kind)


def _names(network: Network) -> tuple[tuple[str, ...], ...]:
    return network.sites.names, network.plants.names, network.types.names if network.types else ()
