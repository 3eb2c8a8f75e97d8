"""Whether memory helps: the fit at other orders, and forecasts of periods that it has not seen."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from controlplan.calibration.estimation import Estimate, best_from
from controlplan.calibration.fit_problem import FitProblem
from controlplan.errors import ControlplanError
from controlplan.language.messages import tr
from controlplan.model.symbolic import Array
from controlplan.progress import announce

_USUAL_LOWEST = 0.5
_ORDERS = 6
_HELD_OUT_SHARE = 0.2
_FRESH_STARTS = 4


@dataclass(frozen=True, eq=False)
class HeldOut:
    """A fit that has not seen the last `periods`, and how it did on them."""

    periods: int
    expected: Array
    rmse: float


def order_of(estimate: Estimate) -> float:
    return estimate.run.outbreak.memory.order


def has_memory(problem: FitProblem) -> bool:
    """Whether the order is estimated or below 1, so that there is something to compare."""
    scenario = problem.observer.scenario
    if "order" in scenario.parameters:
        return False  # The name is taken, so no value can stand for the memory's order.
    return "order" in problem.box.names or scenario.memory.order < 1


def fits_by_order(best: Estimate, rng: np.random.Generator) -> dict[float, Estimate]:
    """The best fit at evenly spaced orders up to 1, leaving out those that cannot be solved."""
    box, own = best.problem.box, order_of(best)
    lowest = box.low[box.names.index("order")] if "order" in box.names else min(own, _USUAL_LOWEST)
    orders = {float(lowest), *np.linspace(lowest, 1, _ORDERS)[1:].round(3).tolist()}
    orders = {order for order in orders if order == 1 or abs(order - own) > 1e-3} - {own}
    found = {own: best}
    for done, order in enumerate(sorted(orders, key=lambda order: abs(order - own))):
        announce(tr("Fitting at other orders"), done, len(orders))
        problem = best.problem.holding({"order": order})
        nearest = found[min(found, key=lambda other: abs(other - order))]
        # Order 1 is the rival that matters, so it gets the wider search.
        fresh = problem.box.spread(_FRESH_STARTS * 2 if order == 1 else 1, rng)
        starts = [nearest.values, *(rival.values for rival in nearest.rivals), *fresh]
        if estimate := _attempt(problem, starts):
            found[order] = estimate
    return dict(sorted(found.items()))


def held_out_periods(problem: FitProblem) -> int:
    """A fifth of the periods, or as many as leave enough to fit."""
    periods = len(problem.reports.used)
    return max(min(max(round(_HELD_OUT_SHARE * periods), 2), periods - len(problem.box) - 2), 0)


def held_out(estimate: Estimate, periods: int, rng: np.random.Generator) -> HeldOut | None:
    """None where the periods that are left have no cases, or cannot be fitted."""
    reports = estimate.problem.reports
    if not periods or not reports.observed[:-periods].any():
        return None
    problem = replace(estimate.problem, reports=replace(reports, used=reports.used[:-periods]))
    shorter = _attempt(problem, [estimate.values, *problem.box.spread(_FRESH_STARTS, rng)])
    if shorter is None:
        return None
    expected = shorter.curve[reports.used[-periods:]]
    errors = reports.observed[-periods:] - expected
    return HeldOut(periods, expected, float(np.sqrt(np.mean(errors**2))))


def _attempt(problem: FitProblem, starts: Sequence[Mapping[str, float]]) -> Estimate | None:
    try:
        return best_from(problem, starts)
    except ControlplanError:
        return None
