"""What is said of an attempt: its named plan and what its bound is a bound on, or why it has no plan."""

import math

from xl_facloc.model.network import Network
from xl_facloc.model.outcome import Found, Outcome
from xl_facloc.solvers.siting.misses import nearest_miss, out_of_reach
from xl_facloc.solvers.siting.naming import named
from xl_facloc.solvers.siting.study import Attempt, Study
from xl_facloc.wording import counted


def outcome_of(study: Study, attempt: Attempt, exactly: int | None = None) -> Outcome:
    """`exactly` is the number of sites that the bound is for, if the user did not set it."""
    network, relaxed, found = study.network, study.fine.relaxed, attempt.found
    if attempt.sited is None:
        if reasons := out_of_reach(network, relaxed, attempt.placement):
            return Outcome("infeasible", reasons=reasons)
        missed = nearest_miss(network, relaxed, attempt.placement, study.sites_of(attempt.placement))
        doubt = "" if found.status == "infeasible" else "It is not proven that there is no plan."
        return Outcome(found.status, reasons=(" ".join(filter(None, (missed, _needed(study), doubt))),))
    notes = []
    if study.groups is not None:
        searched = f"The sites were first placed for {study.groups:,} groups of neighbouring customers."
        notes.append(f"{searched} The plan's flows, its cost and its bound are for every customer.")
    tidy = study.fine.listed_first(study.fine.without_idle(attempt.sited))
    found = Found(named(network, tidy.plan), found.bound)
    scope = _scope(network, exactly) if math.isfinite(found.bound) else ""
    return Outcome(found.status, found, notes=tuple(notes), scope=scope)


def _needed(study: Study) -> str:
    cover = study.cover.placement
    if cover is None or study.sites_of(cover) < study.counts.stop or study.groups is not None:
        return ""
    if math.isfinite(study.fine.relaxed.inbound.reach):  # of which the cover knows nothing
        return ""
    return f"With {counted(study.sites_of(cover), 'site')}, the limits on distance can be kept."


def _scope(network: Network, exactly: int | None) -> str:
    assert network.greenfield is not None
    places, kind = network.greenfield.places, "towns" if network.greenfield.kind == "towns" else "customers' locations"
    plans = "every plan" if exactly is None else f"every plan of {counted(exactly, 'site')}"
    where = "anywhere at all" if places is None else f"in any of the {len(places):,} {kind}"
    return f"The bound is on {plans}, with new sites {where}."
