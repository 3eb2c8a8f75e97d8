"""The result of `simulate`."""

from __future__ import annotations

from typing import NotRequired

from typing_extensions import TypedDict

from controlplan.results.common import ScenarioRecord
from controlplan.results.plan import Plan


class Scheme(TypedDict):
    """A published fixed-step scheme, beside the checked solver."""

    name: str
    """As given to `--scheme`."""
    title: str
    """Its name in the literature."""
    step: float
    """The length of a step."""
    steps: int
    """Their number."""
    checked_objective: float
    """The objective by the checked solver."""
    checked_counts: dict[str, float]
    """The counts by the checked solver."""


class SimulateRecord(ScenarioRecord, Plan):
    """The outbreak under a plan of the user's own."""

    scheme: NotRequired[Scheme]
    """With `--scheme`. The errors in `check` are then differences from the checked solver."""
