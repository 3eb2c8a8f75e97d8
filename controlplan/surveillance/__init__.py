"""Surveillance files, as agencies save them, to a count for each reporting period."""

from controlplan.surveillance.options import ReadingOptions
from controlplan.surveillance.reading import read_cases, read_regions
from controlplan.surveillance.series import CaseSeries

__all__ = ["CaseSeries", "ReadingOptions", "read_cases", "read_regions"]
