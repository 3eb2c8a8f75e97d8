"""What one more individual, or a little more room under a limit, is worth at an optimum."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from controlplan.model.symbolic import Array
from controlplan.planning.limit_status import LIMIT_TOLERANCE
from controlplan.planning.nonlinear_program import NonlinearProgram, Point
from controlplan.planning.planner import Planner
from controlplan.planning.search import LocalOptimum


@dataclass(frozen=True)
class MarginalValues:
    """In the objective's unit, discounted as it is."""

    costates: dict[str, Array]
    """Compartment to each period's mean of the costate λ(t), through the follow-up.

    λ(t) dt is the slope of the optimum along an inflow to the compartment that lasts for dt. At
    order 1 that is Pontryagin's costate, the worth of one more individual. A compartment that
    nothing can fill has none: the march holds it at 0, so its slope would leave out the outbreak.
    """
    multipliers: list[float | None]
    """How much the objective falls per unit that each limit is eased, in the statuses' order.

    `None` for a budget with nothing left to spend, where the slope may be infinite.
    """


def marginal_values(planner: Planner, optimum: LocalOptimum) -> MarginalValues:
    program, end = optimum.program, optimum.end
    if program is None or end is None:
        raise ValueError("only a plan at which a descent ended has marginal values")
    mesh, outbreak = program.weights.mesh, program.outbreak
    adjoint = program.derivatives(end.point).adjoint(end.multipliers)
    means = np.add.reduceat(adjoint.on_rates.sum(axis=1), mesh.first).T / np.diff(mesh.edges)
    named = zip(outbreak.system.model.compartments, means, outbreak.alive, strict=False)

    on_rows = end.multipliers + _borne_by_bounds(program, end.point, adjoint.gradient)
    priced = zip(program.rows.of_limit, program.rows.aim.scales, strict=True)
    multipliers: list[float | None] = [float(on_rows[rows].sum() / scale) for rows, scale in priced]
    if not planner.has_spare_budget:
        multipliers[-1] = None
    return MarginalValues({name: mean for name, mean, alive in named if alive}, multipliers)


def _borne_by_bounds(program: NonlinearProgram, point: Point, gradient: Array) -> Array:
    """(rows,) a programme's maximum only repeats one of its limits, so its multiplier is theirs."""
    borne, gone = np.zeros(program.shape.size), len(program.problem.past)
    pressing = np.append(np.where(point.unknowns >= program.upper, np.maximum(-gradient, 0), 0), 0)
    in_turn = sorted(program.rows.work, key=lambda each: each[1].kind == "reachable")
    for rows, limit, scale in in_turn:
        for row in np.flatnonzero(point.rows[rows] > -LIMIT_TOLERANCE):
            unknowns = program.unknown[gone + row, limit.controls]
            slopes = limit.carried[row, gone + row] * limit.per_unit / scale
            borne[rows.start + row] = (pressing[unknowns] / slopes).max()
            pressing[unknowns] = 0.0
    return borne
