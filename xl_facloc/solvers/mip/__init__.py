"""The mixed-integer model of a network, its matrix, and the solvers that take it."""
