"""The compiled inner loops. Only these modules import numba."""
