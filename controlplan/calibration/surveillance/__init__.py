"""Surveillance files, as agencies save them, to a count for each reporting period."""

from controlplan.calibration.surveillance.options import ReadingOptions
from controlplan.calibration.surveillance.reading import read_cases, read_regions
from controlplan.calibration.surveillance.series import CaseSeries

__all__ = ["CaseSeries", "ReadingOptions", "read_cases", "read_regions"]
