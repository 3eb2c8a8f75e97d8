"""The forward–backward sweep of the optimal-control papers, with daily steps and weekly levels.

The states run forward and the adjoints backward, p = c I_right^order (dL/dx + p df/dx). Each level
then moves part of the way to the one that minimises the week's Hamiltonian, L + p f.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from benchmarks.baselines import town
from benchmarks.baselines.trapezoid import DAYS_A_WEEK, Trapezoid

RELAXATION = 0.15
"""At 0.2 or more, as at the customary 0.5, the sweep has not settled after 100 rounds."""
TOLERANCE = 1e-2
"""On the levels. The optimum is flat, so this gives the cost to 1e-5."""
_MOST_SWEEPS = 500


def solve(order: float, weeks: int) -> town.Solution:
    rule = Trapezoid(order, weeks)
    plan = np.tile(town.FIRST_GUESS * town.HIGHEST, (weeks, 1))
    for sweeps in range(1, _MOST_SWEEPS + 1):
        states = rule.outbreak(plan)
        wanted = _best_levels(rule, states, plan)
        if (np.abs(wanted - plan).sum(axis=0) <= TOLERANCE * plan.sum(axis=0)).all():
            cost = np.trapezoid(town.illness(states.T)) + town.spend(plan)
            return town.Solution(float(cost), plan, f"{sweeps} sweeps")
        plan = plan + RELAXATION * (wanted - plan)
    raise RuntimeError(f"the sweep did not converge in {_MOST_SWEEPS} rounds")


def _best_levels(rule: Trapezoid, states: np.ndarray, plan: np.ndarray) -> np.ndarray:
    # (states or controls, the day's start and end, days)
    both_ends = np.stack([states[:-1].T, states[1:].T], axis=1)
    levels = np.stack([np.repeat(plan, DAYS_A_WEEK, axis=0).T] * 2, axis=1)
    along_states = _slopes(lambda moved: town.rates(moved, levels), both_ends)
    along_levels = _slopes(lambda moved: town.rates(both_ends, moved), levels)
    illness = _slopes(lambda moved: [town.illness(moved)], town.START)[:, 0]

    def backward(day: int, time: int, adjoint: np.ndarray) -> np.ndarray:
        return illness + along_states[:, :, 1 - (time - day), -1 - day] @ adjoint

    adjoints = rule.march(backward, np.zeros(len(town.START)))[::-1]
    pull = np.einsum("cfed,edf->dc", along_levels, np.stack([adjoints[:-1], adjoints[1:]])) / 2
    weekly = pull.reshape(len(plan), DAYS_A_WEEK, -1).mean(axis=1)
    return np.clip(-weekly / (2 * town.PRICES), 0, town.HIGHEST)


def _slopes(function: Callable[[np.ndarray], list], at: np.ndarray) -> np.ndarray:
    """(inputs, outputs, ...) exact derivatives along the first axis of `at`, by complex steps."""
    steps = 1e-30j * np.eye(len(at)).reshape(len(at), len(at), *[1] * (at.ndim - 1))
    return np.array([function(at + step) for step in steps]).imag / 1e-30
