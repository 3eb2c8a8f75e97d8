"""What one plan, or the plans of many places together, avert within the run and for good."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from controlplan.planning.evaluation import Evaluation
from controlplan.planning.lasting import Lasting, averted


class Effect(NamedTuple):
    within_run: float
    by_the_end: float
    """Of the longer run. It is below 0 where things are worse by then, which a sum must count."""
    extra_spend: float

    @classmethod
    def of(cls, plan: Evaluation, no_action: Evaluation, found: Lasting | None) -> Effect:
        within_run = averted(plan, no_action)
        by_the_end = found.averted_until if found else within_run
        return cls(within_run, by_the_end, plan.spend - no_action.spend)

    @classmethod
    def total(cls, effects: Sequence[Effect | None]) -> Effect | None:
        """`None` where any is unknown."""
        known = [each for each in effects if each]
        if len(known) < len(effects):
            return None
        return cls(*map(math.fsum, zip(*known, strict=True)))

    @property
    def lasting(self) -> float:
        return max(0.0, self.by_the_end)

    @property
    def postponed(self) -> float:
        return max(0.0, self.within_run - self.lasting)

    @property
    def share_returning(self) -> float | None:
        return max(0.0, 1 - self.by_the_end / self.within_run) if self.within_run > 0 else None

    @property
    def spend_per_lasting(self) -> float | None:
        return self.extra_spend / self.lasting if self.lasting else None
