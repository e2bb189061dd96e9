"""The traces of the thesis's cuts and of PLANWAR's subgradient steps."""

import numpy as np

from xl_facloc.model.evaluation.evaluator import Evaluation
from xl_facloc.model.outcome import Outcome
from xl_facloc.report.content import Columns, Table


def trace_tables(plan: Evaluation, outcome: Outcome) -> list[Table]:
    steps, fractions = outcome.iterations, outcome.relaxation
    columns: Columns = {
        "Round": range(len(steps)),
        "Cuts": None if fractions is None else [step.cuts for step in steps],
        "Lower bound": [step.lower for step in steps],
        "Upper bound": [step.upper for step in steps],
    }
    if fractions is None:
        return [Table.of("Trace", columns)]
    openings: Columns = {
        "Site": plan.network.sites.names,
        "Facilities in the relaxation": np.round(fractions, 10),
        "Facilities in the plan": plan.plan.facilities,
    }
    return [Table.of("Relaxation", openings, {"Facilities in the relaxation": "0.00000"}), Table.of("Trace", columns)]
