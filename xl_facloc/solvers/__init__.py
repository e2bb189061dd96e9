"""Pure functions from a problem to an outcome. Nothing here knows a sheet."""
