"""A plan's cost by `solve_ivp`, at order 1, restarted wherever the controls jump."""

from __future__ import annotations

import numpy as np
from scipy.integrate import solve_ivp

from benchmarks.baselines import town


def cost(order: float, plan: np.ndarray, method: str, tolerance: float) -> float:
    if order != 1:
        raise ValueError("solve_ivp has no fractional derivative")
    state = np.append(town.START, 0.0)
    for levels in plan.tolist():
        week = solve_ivp(
            _rates, (0, town.WEEK), state, method, args=(levels,), rtol=tolerance, atol=tolerance
        )
        state = week.y[:, -1]
    return float(state[-1]) + town.spend(plan)


def _rates(_: float, state: np.ndarray, levels: list[float]) -> list[float]:
    """The compartments, and then the cost of illness so far."""
    values = state.tolist()
    return [*town.rates(values, levels), town.illness(values)]
