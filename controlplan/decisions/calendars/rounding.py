"""The calendar that a surrogate likes best, by a mixed-integer program."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from controlplan.decisions.calendars.rules import Rules
from controlplan.decisions.calendars.surrogate import Surrogate
from controlplan.decisions.highs import solve
from controlplan.model.symbolic import Array

_DIRECTIONS = 8
"""How many of the Hessian's main directions the program knows. The rest count by their diagonal."""
_TANGENTS = np.outer([-1, 1], [0.03, 0.08, 0.2, 0.5, 1.2]).ravel()
"""Where each direction's parabola is touched, as roots of shares of the objective."""
_GAP, _NODES = 5e-2, 1


def rounded(surrogate: Surrogate, prices: Array, size: float, spare: float) -> Array | None:
    """A calendar that keeps the rules. The continuous controls stay as they are.

    A limit may be passed at its entry in `prices`; the budget (by the share `spare`) and the
    teams' limits only by what the continuous controls could give up. `size` is the objective's.
    """
    import pyomo.core as pyo

    campaigns, periods = surrogate.trials.campaigns, range(surrogate.trials.problem.periods)
    model = pyo.ConcreteModel()
    ruled = list(enumerate(campaigns.rules))
    options = [
        (k, at, n) for k in periods for at, rules in ruled for n in range(1, len(rules.levels))
    ]
    model.takes = pyo.Var(options, domain=pyo.Binary)
    model.starts = pyo.Var(periods, range(len(ruled)), bounds=(0, 1))
    model.holds = pyo.ConstraintList()
    for at, rules in ruled:
        running = [sum(model.takes[k, at, n] for n in range(1, len(rules.levels))) for k in periods]
        _add_rules(model.holds, rules, running, [model.starts[k, at] for k in periods])

    picked = tuple(np.array(options, dtype=int).reshape(-1, 3).T)
    variables = [*model.takes.values(), *model.starts.values()]

    def linear(by_level: Array, per_start_cost: Array | None = None) -> Any:
        """The sum of `by_level` (periods, ruled controls, levels) over the levels taken."""
        costs = [rules.start_cost for rules in campaigns.rules]
        on_starts = np.outer(
            np.zeros(len(periods)) if per_start_cost is None else per_start_cost, costs
        )
        factors = np.append((by_level - by_level[..., :1])[picked], on_starts).tolist()
        terms = (f * v for f, v in zip(factors, variables, strict=True) if abs(f) > 1e-7)
        return pyo.quicksum(terms) + float(by_level[..., 0].sum())

    def row(index: int, scale: float = 1.0) -> Any:
        change = linear(
            surrogate.effects[..., index] * scale, surrogate.per_start_cost[index] * scale
        )
        return change + float(surrogate.rows[index] * scale)

    model.tops = pyo.VarList()

    def highest(expressions: Sequence[Any]) -> Any:
        top = model.tops.add()
        for expression in expressions:
            model.holds.add(top >= expression)
        return top

    def may_pass(rows: slice, floor: float) -> list[int]:
        reach = surrogate.rows[rows] + surrogate.effects[..., rows].max(axis=2).sum(axis=(0, 1))
        passing = (reach > floor) | surrogate.per_start_cost[rows].any(axis=1)
        return (rows.start + np.flatnonzero(passing)).tolist()

    total = row(0, 1 / size)
    for each in surrogate.maxima:
        top = each.rows.start + int(surrogate.rows[each.rows].argmax())
        if len(surrogate.maxima) > 1 or each.weight < 0:  # Counts: the highest stays the highest.
            total += row(top, each.weight / size)
        else:
            total += highest(
                [row(i, each.weight / size) for i in range(each.rows.start, each.rows.stop)]
            )
    for rows, price in zip(surrogate.limits, prices, strict=True):
        total += float(price / size) * highest([0, *(row(i) for i in may_pass(rows, 0.0))])
    for index, room in surrogate.room_for_work().items():
        if may_pass(slice(index, index + 1), room):
            model.holds.add(highest([row(index)]) <= room + 1e-7)
    if campaigns.problem.scenario.limits.budget is not None:
        model.holds.add(highest([row(surrogate.limits[-1].start)]) <= spare + 1e-6)

    directions, diagonal = _curvature(surrogate, size)
    total += linear(diagonal[..., None] * surrogate.steps**2 / 2)
    for direction in directions:
        along = model.tops.add()
        model.holds.add(along == linear(direction[..., None] * surrogate.steps))
        total += highest([0, *(at * along - at**2 / 2 for at in _TANGENTS.tolist())])
    model.total = pyo.Objective(expr=total)

    if not solve(model, gap=_GAP, nodes=_NODES).found:
        return None
    calendar = campaigns.idle.copy()
    for (period, at, level), takes in model.takes.items():
        calendar[period, at] += level * int(takes.value or 0)
    return calendar


def _add_rules(holds: Any, rules: Rules, running: list[Any], starts: list[Any]) -> None:
    """As in unit commitment, where these inequalities are the tightest for runs and rests."""
    periods = len(running)
    for k in range(periods):
        holds.add(starts[k] >= running[k] - (running[k - 1] if k else 0))
        holds.add(sum(starts[max(k - rules.min_run + 1, 0) : k + 1]) <= running[k])
        earlier = running[k - rules.min_rest] if k >= rules.min_rest else 0
        holds.add(sum(starts[max(k - rules.min_rest + 1, 0) : k + 1]) <= 1 - earlier)
        if len(rules.levels) > 2:
            holds.add(running[k] <= 1)
        if k + rules.min_run > periods or k < rules.opens:
            starts[k].setub(0)
    holds.add(sum(starts) <= rules.max_starts)


def _curvature(surrogate: Surrogate, size: float) -> tuple[Array, Array]:
    """The Hessian's convex part over `size`, as Σ direction·directionᵀ and a diagonal."""
    cells = surrogate.trials.cells
    reach = np.abs(surrogate.steps).max(axis=-1).ravel()
    reach = np.where(reach > 0, reach, 1e-12)
    scaled = surrogate.hessian[np.ix_(cells.ravel(), cells.ravel())] * np.outer(reach, reach) / size
    spectrum, vectors = np.linalg.eigh(scaled)
    roots = (vectors * np.sqrt(np.maximum(spectrum, 0))).T[::-1] / reach
    main = min(_DIRECTIONS, int((spectrum > 1e-4).sum()))
    diagonal = (roots[main:] ** 2).sum(axis=0)
    return roots[:main].reshape(main, *cells.shape), diagonal.reshape(cells.shape)
