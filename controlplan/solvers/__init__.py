"""A nonlinear program to a local optimum."""
