"""Frozen data, and the evaluator that prices and checks a plan. Nothing here knows a sheet or a solver."""
