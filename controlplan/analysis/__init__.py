"""Reproduction numbers, equilibria, thresholds and sensitivity."""
