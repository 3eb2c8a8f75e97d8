"""Packages that only the benchmarks need, and that may be missing."""

import math

from benchmarks.measuring import Figure


def skipped(what: str, package: str) -> Figure:
    return Figure(what, math.nan, note=f"skipped: {package} is not installed")
