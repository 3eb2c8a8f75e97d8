"""Moved to `controlplan.scenario.regions`."""

from controlplan.scenario.regions import Region, Regions, read_regions

__all__ = ["Region", "Regions", "read_regions"]
