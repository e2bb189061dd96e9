"""Reading what is asked for beyond the plan, and checking that the input has what that needs."""

import contextlib
import io
from dataclasses import replace
from typing import cast

import numpy as np

from xl_facloc.model.dea.scores import CrossAim
from xl_facloc.model.freight.stores import row_blocks
from xl_facloc.model.goals import DEMAND_COVERED, SERVICE, Goal
from xl_facloc.model.network import Network
from xl_facloc.model.problem import Extras
from xl_facloc.sheets import options as option
from xl_facloc.sheets.cells.names import key
from xl_facloc.sheets.cells.values import shown
from xl_facloc.sheets.read.parser import Parser
from xl_facloc.sheets.settings import Settings
from xl_facloc.wording import listed


def read_extras(parser: Parser, settings: Settings, network: Network | None, goals: tuple[Goal, ...]) -> Extras:
    aim = cast(CrossAim, settings.text(option.CROSS_AIM))
    of_units = Extras(
        super_efficiency=settings.yes(option.SUPER_EFFICIENCY),
        scale_efficiency=settings.yes(option.SCALE_EFFICIENCY),
        cross_efficiency=aim if settings.yes(option.CROSS_EFFICIENCY) else None,
    )
    if network is None:
        return of_units
    names, distance = [goal.name for goal in goals], option.SERVICE_DISTANCE
    measured = [distance.name] if distance in settings.given else [name for name in names if name in SERVICE]
    refused = distance in settings.places and parser.faults
    if distance not in settings.given and not refused and (network.rules.service_level or DEMAND_COVERED in names):
        asker = option.SERVICE_LEVEL.name if network.rules.service_level else f"The goal {DEMAND_COVERED}"
        parser.fault(settings.place(option.SERVICE_LEVEL), f"{asker} needs a Service distance. Add it to Settings.")
    if unknown := [g.name for g in goals if g.per_site is not None and len(g.per_site) != len(network.sites)]:
        remedy = "List every site in Sites and clear Candidates, or delete the goal."
        parser.fault(settings.place(option.CANDIDATES), f"New sites have no figure for {listed(unknown)}. {remedy}")
    if measured and not parser.faults:
        _check_distances(parser, settings, network, measured[0])
    return replace(
        of_units,
        alternatives=int(settings.number(option.ALTERNATIVES)),
        explain_sites=settings.yes(option.EXPLAIN_SITES),
        service=settings.yes(option.SERVICE_REPORT) or bool(measured),
    )


def _check_distances(parser: Parser, settings: Settings, network: Network, asker: str) -> None:
    cost, distance = network.lanes.cost, network.lanes.distance
    sources = np.arange(len(network.sources))
    for rows in row_blocks(len(network.customers), network.offers.size):
        lanes = cost.present(rows, sources) & (network.demand[rows, None] > 0)
        if distance is not None:
            lanes &= ~distance.present(rows, sources)
        if lanes.any():
            row, source, _ = np.unravel_index(lanes.argmax(), lanes.shape)
            parser.fault(
                settings.place(option.SERVICE_DISTANCE),
                f"{asker} needs the distance of every lane, and that from {network.sources[source]} to "
                f"{network.customers[rows.start + row]} is not known. Add coordinates, or a Distances sheet.",
            )
            return


def read_solver(parser: Parser, settings: Settings) -> str:
    """PuLP's own name for the solver: CBC will do for PULP_CBC_CMD."""
    if not (word := settings.text(option.SOLVER)):
        return ""
    import pulp

    with contextlib.redirect_stdout(io.StringIO()):  # some solvers announce their licence
        names = sorted((name for name in pulp.listSolvers() if key(word) and key(word) in key(name)), key=len)
        found = next((str(name) for name in names if pulp.getSolver(name, msg=False).available()), "")
        if not found:
            there = listed(pulp.listSolvers(onlyAvailable=True), most=12, last="or")
            remedy = f"Install it, use {there}, or clear the setting."
            parser.fault(settings.place(option.SOLVER), f"PuLP finds no solver {shown(word)} here. {remedy}")
    return found
