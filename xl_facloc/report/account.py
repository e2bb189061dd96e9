"""What a report says of its own plan, before any scenarios or sweep are set beside it."""

from dataclasses import dataclass

from xl_facloc.report.content import Figure, Table


@dataclass(frozen=True, eq=False)
class Account:
    decision: str
    proof: str
    caveat: str | None
    tables: list[Table]
    saving: str = ""
    """Sentences that follow the decision, unless a comparison leads."""
    aside: str = ""
    """What comes last: who goes short, and the emissions."""
    objective: float | None = None
    bound: float | None = None
    open_sites: list[str] | None = None
    open_plants: list[str] | None = None
    merits: tuple[Figure, ...] = ()
    span: str = ""
    last_period: str = ""
