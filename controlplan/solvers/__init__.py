"""A nonlinear program to a local optimum."""

SOLVERS = ("sqp", "ipopt")
"""The first is the default."""
