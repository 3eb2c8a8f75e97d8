"""What the results of `strategies`, `frontier` and `allocate` say of each of their many plans."""

from __future__ import annotations

from typing import NotRequired

from typing_extensions import TypedDict

from controlplan.results.common import ScenarioRecord
from controlplan.results.plan import Columns


class Staying(TypedDict):
    """What stays averted, with controls idle for as long again as the run."""

    averted: float
    """The outcome that is still averted at `lasting_until`; 0 where all comes back."""
    postponed: float
    """The outcome that is averted within the run, but back by then."""
    spend_per_averted: float | None
    """The spend beyond no action's, over `averted`; null where that is 0."""


class Figures(TypedDict):
    """What a plan comes to. Each is null where there is no plan."""

    spend: float | None
    """Undiscounted."""
    burden: float | None
    """Discounted."""
    counts: dict[str, float] | None
    """Name to total."""
    averted: float | None
    """The outcome under no action less the plan's, within the run."""
    lasting: NotRequired[Staying | None]
    """Averted against postponed; null also where nothing is averted."""


class RowCheck(TypedDict):
    """How far a plan's numbers can be trusted."""

    objective_error: float
    """The objective's relative change on a mesh twice as fine."""
    optimality_residual: float | None
    """The share of the objective that a first-order step could gain; null without a choice."""


class PlanRow(Figures):
    """A row that holds a plan of its own."""

    rebound: float | None
    """Of the averted, the share that comes back by `lasting_until`."""
    check: RowCheck | None
    """The plan's check."""
    plan: Columns | None
    """`time` (period starts) and the levels of each control and programme."""


class ManyPlansRecord(ScenarioRecord):
    """The keys of every result that holds many plans."""

    lasting_until: NotRequired[float]
    """Twice the end of the run: the time by which `lasting` and `rebound` are judged."""
