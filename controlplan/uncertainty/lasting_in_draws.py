"""What a plan averts for good in each draw, and what it only postpones."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from controlplan.errors import ControlplanError
from controlplan.model.symbolic import Array
from controlplan.planning.evaluation import Evaluation, evaluate
from controlplan.planning.lasting import later_edges
from controlplan.uncertainty.draws import Draws
from controlplan.uncertainty.ensemble import Ensemble, simulate_draws


@dataclass(frozen=True)
class LastingInDraws:
    until: float
    averted: Array
    """Below 0 in a draw in which the plan has made things worse by then."""
    postponed: Array
    extra_spend: Array


def lasting_in_draws(
    no_action: Evaluation,
    plan: Evaluation,
    within_run: Ensemble,
    draws: Draws,
    workers: int = 1,
    scheduler: str | None = None,
) -> LastingInDraws | None:
    """Both run as far again with controls idle. They are the first and last of `within_run`.

    `None` where the plan averts nothing in any draw, or half the draws cannot be run so far.
    """
    idle, planned = within_run.figures[0], within_run.figures[-1]
    fall = idle.outcome - planned.outcome
    if not (fall > 1e-6 * np.abs(idle.outcome)).any():
        return None
    later = later_edges(plan)
    try:
        longer = [evaluate(e.problem, e.plan, e.mesh.extended(later)) for e in (no_action, plan)]
    except ControlplanError:
        return None
    ahead = simulate_draws(longer, draws, workers, scheduler)
    both, early, late = np.intersect1d(within_run.used, ahead.used, return_indices=True)
    if len(both) < len(within_run.used) / 2:
        return None
    averted = (ahead.figures[0].outcome - ahead.figures[1].outcome)[late]
    postponed = np.maximum(fall[early] - np.maximum(averted, 0.0), 0.0)
    return LastingInDraws(float(later[-1]), averted, postponed, (planned.spend - idle.spend)[early])
