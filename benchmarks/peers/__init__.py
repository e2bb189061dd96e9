"""The tools that the product is measured against. They share no code with its solvers."""
