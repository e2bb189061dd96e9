"""The fast method: Lagrangian branch and bound, with compiled inner loops. `search.py` is the place to start.

`instance.py` and `linear.py` need no compiler. The other modules import numba, so they are imported only on demand.
"""
