"""The sites and plants that any of the plans uses. Each has one colour and one line in the legend, in all of them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from xl_facloc.model.arrays import Bools, Floats, Ints, totals
from xl_facloc.model.plan import Flows
from xl_facloc.model.sketch import Sketch
from xl_facloc.report.content import PALETTE
from xl_facloc.report.maps.colours import colouring
from xl_facloc.report.maps.projection import Projection


class Source(NamedTuple):
    name: str
    is_plant: bool


def sources_of(sketch: Sketch) -> list[Source]:
    return [Source(name, False) for name in sketch.sites.names] + [Source(name, True) for name in sketch.plants.names]


def points_of(sketch: Sketch) -> Floats:
    return np.vstack([sketch.sites.points, sketch.plants.points])


def in_use(sketch: Sketch) -> Bools:
    """Those that are open. A network that is only being priced may also ship from one that is not."""
    used = np.zeros(len(sketch.sites.names) + len(sketch.plants.names), bool)
    if (done := sketch.operations) is not None:
        used[done.outbound.flows.origin] = used[done.inbound.flows.destination] = True
        used[len(sketch.sites.names) + done.inbound.flows.origin] = True
        used |= done.is_open
    return used


def coloured(sketches: Sequence[Sketch], projection: Projection) -> dict[Source, str]:
    numbers: dict[Source, int] = {}
    plans: list[tuple[Ints, Floats]] = []
    for sketch in sketches:
        used, sources = _largest_first(sketch), sources_of(sketch)
        members = [numbers.setdefault(sources[k], len(numbers)) for k in used.tolist()]
        plans.append((np.array(members, np.int64), np.nan_to_num(projection(points_of(sketch)[used]))))
    points = np.full((len(plans), len(numbers), 2), np.nan)
    for row, (present, places) in zip(points, plans, strict=True):
        row[present] = places
    return {source: PALETTE[colour] for source, colour in zip(numbers, colouring(points), strict=True)}


def _largest_first(sketch: Sketch) -> Ints:
    """Those in use, by their deliveries. The Summary's map hands out the palette in this order too."""
    used = in_use(sketch)
    flows = sketch.operations.outbound.flows if sketch.operations else Flows.none()
    order = np.argsort(-totals(flows.origin, flows.quantity, len(used)), kind="stable")
    return order[used[order]]
