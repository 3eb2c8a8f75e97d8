"""What the shared sections need of a record. Any record with these keys will do."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from typing_extensions import TypedDict

from controlplan.results.common import ScenarioRecord, Setting
from controlplan.results.optimize import Alternative, Comparison
from controlplan.results.plan import Columns, Plan


class HasLevels(TypedDict):
    setting: Setting
    plan: Columns


class Simulated(ScenarioRecord, Plan):
    """One plan."""


class Compared(Simulated, Comparison):
    """A plan beside its alternatives."""


def optional(data: Mapping[str, object], key: str) -> Any:
    """A key that only some commands give; `None` in the others."""
    return data.get(key)


def alternatives(data: Mapping[str, object]) -> list[Alternative]:
    return optional(data, "comparison") or []


def row_of(data: Mapping[str, object], kind: str) -> Alternative | None:
    return next((row for row in alternatives(data) if row["kind"] == kind), None)
