"""Finding the table of units to compare, its measures and its periods."""
