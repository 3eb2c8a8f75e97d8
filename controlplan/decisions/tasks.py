"""A scenario as it travels to a worker."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from controlplan.parallel import Outcome
from controlplan.scenario.loading import load
from controlplan.scenario.scenario import Scenario

Run = Callable[..., list[Outcome]]
"""`run_tasks` with the user's options."""


@dataclass(frozen=True)
class Site:
    """A scenario's document, and one place's changes to it."""

    document: Mapping[str, Any]
    changes: Mapping[str, float] = field(default_factory=dict)

    def task(self, **more: object) -> dict[str, object]:
        return {"scenario": self.document, "changes": self.changes, **more}

    @staticmethod
    def scenario_of(task: Mapping[str, Any]) -> Scenario:
        return load(task["scenario"], task["changes"])
