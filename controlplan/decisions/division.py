"""The division of a budget that makes a sum of falling, piecewise-linear burdens least.

Each piece of a curve is bought in part or in whole. While a curve is convex, its pieces are bought
in order of their own accord. Where it steepens, as at the budget that can stop an outbreak, a
binary variable lets the later pieces be bought only after all the earlier ones.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from controlplan.decisions import highs
from controlplan.errors import NoPlanError
from controlplan.model.symbolic import Array

Curve = tuple[Array, Array]
"""Rising budgets, from the least allowed, and the burden at each."""

_GAP = 2e-5
_MOST_NODES = 2000
_SCALE = 1e4
"""The budget and the burden come to about this, far above the solver's absolute tolerances."""


def best_division(curves: Sequence[Curve], budget: float) -> tuple[list[float], float]:
    """Each curve's budget, and the sum of the burdens there. The least budgets must fit."""
    least = [float(budgets[0]) for budgets, _ in curves]
    if math.fsum(budgets[-1] for budgets, _ in curves) <= budget:
        chosen = [float(budgets[-1]) for budgets, _ in curves]
    elif math.fsum(least) >= budget:
        chosen = least
    else:
        chosen = _within(budget, _solved(_worth_considering(curves, budget), budget), least)
    return chosen, _total(curves, chosen)


def _total(curves: Sequence[Curve], chosen: Sequence[float]) -> float:
    return math.fsum(np.interp(each, *curve) for each, curve in zip(chosen, curves, strict=True))


def _worth_considering(curves: Sequence[Curve], budget: float) -> list[Curve]:
    """Without the ends that no best division can use, which keeps the program small.

    At any price of money, a division exceeds the Lagrangian bound by at least what each place's
    choice exceeds that place's best. So no choice may do so by more than a known division does.
    """

    def demand(price: float) -> list[float]:
        return [budgets[np.argmin(burdens + price * budgets)] for budgets, burdens in curves]

    steepest = max((-np.diff(y) / np.diff(x)).max(initial=0.0) for x, y in curves)
    low, price = 1e-30 * steepest, 2 * steepest
    for _ in range(40):
        middle = math.sqrt(low * price)
        low, price = (middle, price) if math.fsum(demand(middle)) > budget else (low, middle)
    known = demand(price)
    spare = budget - math.fsum(known)
    gains = [
        np.interp(at, *c) - np.interp(at + spare, *c) for at, c in zip(known, curves, strict=True)
    ]
    excess = max(price * spare - max(gains), 0.0) + 1e-9 * abs(_total(curves, known))
    trimmed = []
    for budgets, burdens in curves:
        priced = burdens + price * budgets
        near = np.flatnonzero(priced <= priced.min() + excess)
        kept = slice(max(near[0] - 1, 0), near[-1] + 2)
        trimmed.append((budgets[kept], burdens[kept]))
    return trimmed


def _solved(curves: Sequence[Curve], budget: float) -> list[float]:
    import pyomo.core as pyomo

    model = pyomo.ConcreteModel()
    model.bought = pyomo.VarList(bounds=(0, 1))
    model.opened = pyomo.VarList(domain=pyomo.Binary)
    model.in_order = pyomo.ConstraintList()
    pieces = [[model.bought.add() for _ in budgets[1:]] for budgets, _ in curves]
    for own, (budgets, burdens) in zip(pieces, curves, strict=True):
        for earlier, later in pairwise(_convex_stretches(budgets, burdens)):
            opened = model.opened.add()
            for piece in earlier:
                model.in_order.add(own[piece] >= opened)
            for piece in later:
                model.in_order.add(own[piece] <= opened)

    def total(side: int, unit: float) -> Any:
        start = math.fsum(curve[side][0] for curve in curves)
        return start / unit + pyomo.quicksum(
            float(step / unit) * piece
            for own, curve in zip(pieces, curves, strict=True)
            for piece, step in zip(own, np.diff(curve[side]), strict=True)
        )

    at_stake = math.fsum(np.abs(burdens).max() for _, burdens in curves) or 1.0
    model.budget = pyomo.Constraint(expr=total(0, budget / _SCALE) <= _SCALE)
    model.burden = pyomo.Objective(expr=total(1, at_stake / _SCALE))
    if not highs.solve(model, gap=_GAP, nodes=_MOST_NODES).found:
        raise NoPlanError("not converged", "The solver found no way to divide the budget.")
    chosen = []
    for own, (budgets, _) in zip(pieces, curves, strict=True):
        amount = budgets[0] + np.diff(budgets) @ [piece.value or 0.0 for piece in own]
        corner = budgets[np.abs(budgets - amount).argmin()]
        is_dust = abs(corner - amount) <= min(1e-7 * budget, 1e-6 * budgets[-1])
        chosen.append(float(corner if is_dust else amount))
    return [
        min(max(at, float(x[0])), float(x[-1])) for at, (x, _) in zip(chosen, curves, strict=True)
    ]


def _convex_stretches(budgets: Array, burdens: Array) -> list[Array]:
    slopes = np.diff(burdens) / np.diff(budgets)
    steeper = np.flatnonzero(slopes[1:] < slopes[:-1] * (1 + 1e-9)) + 1
    return np.split(np.arange(len(slopes)), steeper)


def _within(budget: float, chosen: list[float], least: list[float]) -> list[float]:
    """The solver keeps the budget only to a tolerance; the excess comes off the largest shares."""
    for index in sorted(range(len(chosen)), key=lambda index: least[index] - chosen[index]):
        excess = math.fsum(chosen) - budget
        if excess <= 0:
            break
        chosen[index] = max(least[index], chosen[index] - excess - 4 * math.ulp(budget))
    return chosen
