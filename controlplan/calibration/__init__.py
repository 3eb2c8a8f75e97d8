"""Surveillance files, fits and ensembles."""
