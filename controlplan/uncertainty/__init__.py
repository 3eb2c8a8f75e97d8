"""Draws of what is uncertain, intervals over them, and robust plans."""
