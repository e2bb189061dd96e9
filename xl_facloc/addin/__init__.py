"""Building, installing and diagnosing the Excel add-in."""
