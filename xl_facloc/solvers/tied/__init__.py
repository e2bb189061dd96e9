"""Several networks whose openings are tied: the periods of a timeline, and the scenarios that share one plan."""
