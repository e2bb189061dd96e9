"""What is said where a question has only a part of an answer, or none."""

NO_RANKING = (
    "Alternatives are not listed, as the next best plan only moves a new site a little. "
    "List the places to choose from in Sites, or set Candidates to customers."
)
ONLY_LISTED = "Why this site is only for listed sites. Where it closes one, a new site may open in the same place."
NOT_BY_REGRET = (
    "Alternatives and Why this site compare costs, so they are not given for the least regret. "
    "Set One plan for all to expected cost to see them."
)
