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
from controlplan.decisions.price_of_money import (
    Curve,
    good_division,
    total_burden,
    worth_considering,
)
from controlplan.errors import NoPlanError
from controlplan.model.symbolic import Array

_GAP = 3e-4
_MOST_NODES = 500
_LARGE = (0.0, 0.01, 0.1)
"""Shares of the total burden at stake from which a place counts as large; each is tried."""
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
        rough = _within(budget, _solved(worth_considering(curves, budget, _GAP), budget), least)
        chosen = _within(budget, _polished(curves, rough, budget), least)
    return chosen, total_burden(curves, chosen)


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


def _polished(curves: Sequence[Curve], rough: list[float], budget: float) -> list[float]:
    """The program saw simplified curves, which blur small places most.

    So its choices stand for the large places, each of which moves only within its convex stretch,
    and a common price of money divides the rest on the true curves.
    """
    stretches = [_stretch_at(share, *curve) for share, curve in zip(rough, curves, strict=True)]
    falls = np.array([burdens[0] - burdens[-1] for _, burdens in curves])
    total, divisions = abs(total_burden(curves, rough)), [rough]
    for large in dict.fromkeys(tuple(falls >= share * total) for share in _LARGE):
        held = [s if fixed else c for fixed, s, c in zip(large, stretches, curves, strict=True)]
        chosen = zip(good_division(held, budget)[1], curves, strict=True)
        divisions.append([float(min(share, budgets[-1])) for share, (budgets, _) in chosen])
    return min(divisions, key=lambda division: total_burden(curves, division))


def _stretch_at(share: float, budgets: Array, burdens: Array) -> Curve:
    piece = max(int(np.searchsorted(budgets, share)) - 1, 0)
    pieces = next((each for each in _convex_stretches(budgets, burdens) if piece in each), [0])
    corners = slice(pieces[0], pieces[-1] + 2)
    return budgets[corners], burdens[corners]


def _convex_stretches(budgets: Array, burdens: Array) -> list[list[int]]:
    slopes = np.diff(burdens) / np.diff(budgets)
    steeper = np.flatnonzero(slopes[1:] < slopes[:-1] * (1 + 1e-9)) + 1
    return [each.tolist() for each in np.split(np.arange(len(slopes)), steeper)]


def _within(budget: float, chosen: list[float], least: list[float]) -> list[float]:
    """The solver keeps the budget only to a tolerance; the excess comes off the largest shares."""
    for index in sorted(range(len(chosen)), key=lambda index: least[index] - chosen[index]):
        excess = math.fsum(chosen) - budget
        if excess <= 0:
            break
        chosen[index] = max(least[index], chosen[index] - excess - 4 * math.ulp(budget))
    return chosen
