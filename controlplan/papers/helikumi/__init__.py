"""Helikumi, Lolika, Makau, Ndambuki and Mhlanga: the paper of the model `zika-seair-sei`."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from controlplan.papers.findings import Finding
from controlplan.papers.helikumi import best_order, controls, memory, misprints, sensitivity
from controlplan.papers.helikumi.readings import Readings
from controlplan.surveillance import CaseSeries


def check(examples: Path, cases: CaseSeries | None = None) -> Iterator[Finding]:
    readings = Readings.of(examples)
    fitted = list(best_order.check(readings.girardot, cases))  # First, as it may refuse the file.
    for part in (controls, memory, sensitivity, misprints):
        yield from part.check(readings)
    yield from fitted
