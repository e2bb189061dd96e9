"""The report of DEA."""
