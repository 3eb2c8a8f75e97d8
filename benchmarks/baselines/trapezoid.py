"""The daily product-trapezoid rule, and the predictor-corrector march built on it."""

from __future__ import annotations

from collections.abc import Callable
from math import gamma

import numpy as np
from scipy.linalg import toeplitz

from benchmarks.baselines import town

DAYS_A_WEEK = int(town.WEEK)


class Trapezoid:
    """`opening` and `closing` hold what f at a day's start and at its end (columns) adds to the
    state at each day's end (rows). They are kept apart because f jumps where a control changes.
    """

    def __init__(self, order: float, weeks: int) -> None:
        self.days = days = weeks * DAYS_A_WEEK
        far, near = np.arange(1.0, days + 1), np.arange(0.0, days)
        mean = (far ** (order + 1) - near ** (order + 1)) / (order + 1)
        scale = town.speed(order) / gamma(order + 1)
        self.opening = scale * toeplitz(far**order - mean, np.zeros(days))
        self.closing = scale * toeplitz(mean - near**order, np.zeros(days))

    def march(
        self, rates: Callable[[int, int, np.ndarray], np.ndarray], start: np.ndarray
    ) -> np.ndarray:
        """(days + 1, states) by Adams–Bashforth–Moulton, from `rates(day, time, state)`."""
        states = np.tile(start, (self.days + 1, 1))
        at_starts, at_ends = np.zeros((2, self.days, len(start)))
        for n, (opening, closing) in enumerate(zip(self.opening, self.closing, strict=True)):
            changes = n % DAYS_A_WEEK == 0
            at_starts[n] = rates(n, n, states[n]) if changes else at_ends[n - 1]
            known = start + opening[: n + 1] @ at_starts[: n + 1] + closing[:n] @ at_ends[:n]
            predicted = known + closing[n] * at_starts[n]
            states[n + 1] = known + closing[n] * rates(n, n + 1, predicted)
            at_ends[n] = rates(n, n + 1, states[n + 1])
        return states

    def outbreak(self, plan: np.ndarray) -> np.ndarray:
        """(days + 1, states) under a plan (weeks, controls)."""
        levels = plan.tolist()

        def rates(day: int, _: int, state: np.ndarray) -> np.ndarray:
            return np.array(town.rates(state.tolist(), levels[day // DAYS_A_WEEK]))

        return self.march(rates, town.START)
