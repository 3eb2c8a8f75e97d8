"""Costs and limits, the nonlinear program, its check and the comparison."""
