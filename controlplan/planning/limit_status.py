"""How a plan stands against one limit."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

LIMIT_TOLERANCE = 1e-6
BUDGET_TOLERANCE = 1e-10
_BINDING = 1e-3


@dataclass(frozen=True)
class LimitStatus:
    """A limit at its tightest moment."""

    limit: str
    kind: str
    reached: float
    bound: float
    slack: float
    """Negative where the limit is broken."""
    scale: float

    @property
    def kept(self) -> bool:
        tolerance = BUDGET_TOLERANCE if self.kind == "budget" else LIMIT_TOLERANCE
        return self.slack >= -tolerance * self.scale

    @property
    def binding(self) -> bool:
        return self.kept and self.slack <= _BINDING * self.scale

    def as_row(self) -> dict[str, Any]:
        keys = ("limit", "kind", "reached", "bound", "slack", "binding", "kept")
        return {key: getattr(self, key) for key in keys}
