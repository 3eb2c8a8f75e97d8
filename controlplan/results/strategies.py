"""The result of `strategies`."""

from __future__ import annotations

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from controlplan.results.decisions import ManyPlansRecord, PlanRow


class Ranking(TypedDict):
    """A strategy among the others, by spend against effect. Null where it is not ranked."""

    icer: float | None
    """The added spend per added unit averted, over the next cheaper strategy on the frontier."""
    dominance: Literal["frontier", "dominated", "extended"] | None
    """`dominated`: another averts as much for no more. `extended`: a mix of two others does."""
    net_benefit: float | None
    """`willingness_to_pay` times the averted, less the spend beyond no action's."""


class StrategyRow(PlanRow, Ranking):
    """The optimal plan for one subset of the controls, ranked by `averted`."""

    name: str
    """`no action`, or the names joined by ` + `."""
    controls: list[str]
    """The controls and programmes that it may use, in every place."""
    status: str
    """`optimal`, `infeasible` or `not converged`."""
    objective: float | None
    """The quantity under `minimize`."""
    acer: float | None
    """The spend beyond no action's, over `averted`; null where nothing is averted."""
    same_as: str | None
    """The smaller strategy whose plan this is, where the further controls add nothing."""
    message: str | None
    """Why it is not ranked."""
    lasting_ranking: NotRequired[Ranking]
    """The same ranking by `lasting.averted`."""


class StrategiesRecord(ManyPlansRecord):
    """Every subset of the controls, ranked by cost-effectiveness."""

    strategies: list[StrategyRow]
    """No action, then the subsets by size."""
    willingness_to_pay: float | None
    """What one unit averted is worth, as given."""
    preferred: str | None
    """The name with the highest net benefit, the cheaper of equals."""
    lasting_preferred: NotRequired[str | None]
    """Likewise, by `lasting_ranking`."""
