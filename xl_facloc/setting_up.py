"""Set up for a file: a copy of the input, whose Settings say how it is read."""

import io
from collections.abc import Mapping
from pathlib import Path

from xl_facloc.books import outputs
from xl_facloc.books.inputs import Input, workbook_input
from xl_facloc.books.ooxml.settings import apply_edits
from xl_facloc.books.settings_form import edits_for
from xl_facloc.sheets.setup import Proposal, propose


def set_up(source: Input, overrides: Mapping[str, object], target: Path) -> tuple[Proposal, list[str]]:
    """Gives what was written, and the overrides that were not."""
    mark = next((value for name, value in overrides.items() if name.casefold().startswith("decimal")), None)
    graft, sources = outputs.editable(source, {"Decimal mark": mark}), source.sources
    if source.original is None:  # the mappings must speak of the copy, whose sheets may have shorter names
        graft.package.save(buffer := io.BytesIO())
        sources = workbook_input(target, buffer.getvalue()).sources
    proposal = propose(sources, overrides)
    apply_edits(graft, edits := edits_for(sources, proposal.rows, proposal.markings))
    outputs.save_graft(source, graft, target)
    return proposal, edits.kept
