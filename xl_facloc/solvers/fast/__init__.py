"""The fast method: Lagrangian branch and bound, with compiled inner loops. `search.py` is the place to start.

Preparing an instance, routing flows, `coarse.py` and `linear.py` need no compiler. The search imports numba, so it is
imported only once `compiling.compiler.ready()` says so.
"""
