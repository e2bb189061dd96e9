"""Has the kernels compiled once, in the background, and keeps them. Importing this needs no numba."""
