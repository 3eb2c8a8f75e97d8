"""Expressions, and compartments and flows as CasADi functions."""
