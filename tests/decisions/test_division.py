import math
from itertools import product

import numpy as np
import pytest

from controlplan.decisions.division import best_division


def least_by_exhaustion(curves, budget):
    """In a best division, every place but one stands at a corner of its curve."""
    best = math.inf
    for free, (budgets, burdens) in enumerate(curves):
        others = [list(zip(*curve, strict=True)) for at, curve in enumerate(curves) if at != free]
        for corners in product(*others):
            left = budget - sum(spend for spend, _ in corners)
            if left >= budgets[0]:
                best = min(best, sum(b for _, b in corners) + np.interp(left, budgets, burdens))
    return best


def test_many_small_places_beside_a_large_one():
    """The city gains only if it gets 100; each village, up to a point, at twice that rate."""
    city = np.array([0, 99, 100.0]), np.array([1e4, 1e4, 9e3])
    village = np.array([0, 0.01, 0.02, 1.0]), np.array([0.5, 0.5, 0.1, 0.09])
    chosen, burden = best_division([city] + [village] * 300, 106.01)
    assert chosen[0] == pytest.approx(100)
    assert burden == pytest.approx(9e3 + 300 * 0.1, rel=1e-5)


@pytest.mark.parametrize("seed", range(40))
def test_the_division_is_the_best_for_any_falling_curves(seed):
    random = np.random.default_rng(seed)
    money, harm = 10 ** random.uniform(-6, 12, 2)
    curves = []
    for size in 10 ** random.uniform(-2, 0, 4):
        corners = random.integers(1, 7)
        falls = random.exponential(size=corners) ** 2 * (random.random(corners) < 0.8)
        budgets = np.cumsum(random.random(corners))
        curves.append((money * size * budgets, harm * size * (0.01 + np.cumsum(falls)[::-1])))
    least, most = (math.fsum(budgets[end] for budgets, _ in curves) for end in (0, -1))
    budget = least * (1 + 1e-12) + random.uniform(0, 1.1) * (most - least)
    chosen, burden = best_division(curves, budget)
    assert math.fsum(chosen) <= budget
    assert all(x[0] <= each <= x[-1] for each, (x, _) in zip(chosen, curves, strict=True))
    assert burden == pytest.approx(least_by_exhaustion(curves, budget), rel=1e-4)
