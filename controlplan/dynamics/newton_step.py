"""One Newton step on an element's equations, X = base + own @ f(X), as a CasADi function.

Only the model itself is scalar (SX) arithmetic, which costs several times more per operation than
whole-matrix (MX) arithmetic.
"""

from __future__ import annotations

from typing import Any

import casadi as ca
import numpy as np

from controlplan.dynamics.system import System

_AMPLIFICATION = 4.0
"""How far the error may exceed the residual, in an element short enough to follow any growth."""


def newton_step(system: System, nodes: int) -> Any:
    """From (states, base, setting, inputs and alive) to the next states and a verdict.

    `setting` is `own`, its inverse, the nodes' times and the forcing. The verdict is about the
    relative error left, and the lowest compartment against its own size.
    """
    size, square = system.size, nodes * nodes
    states, base = ca.MX.sym("states", size, nodes), ca.MX.sym("base", size, nodes)
    setting = ca.MX.sym("setting", 2 * square + nodes + len(system.controls))
    fixed = ca.MX.sym("fixed", system.inputs.numel() + size)
    own, inverse, moment = ca.vertsplit(setting, [0, square, 2 * square, setting.numel()])
    own, inverse = (ca.reshape(each, nodes, nodes) for each in (own, inverse))
    inputs, alive = ca.vertsplit(fixed, [0, system.inputs.numel(), fixed.numel()])
    rates_at, rates_and_slopes_at = _model(system, nodes)

    # Times the inverse of `own`, the equations tie two states together only within a node.
    rates, slopes = rates_and_slopes_at(states, moment, inputs)
    residual = (states - base) @ inverse - rates
    jacobian = _between_nodes(inverse, size) - slopes
    step = ca.solve(jacobian, ca.vec(residual), "qr", {"eps": 0.0})
    change = ca.reshape(step, size, nodes) * ca.repmat(alive, 1, nodes)
    moved = states - change

    squares = moved**2 @ ca.DM.ones(nodes) / nodes + 1e-12 * base[:, -1] ** 2
    weights = ca.repmat(1 / ca.sqrt(squares + (1e-18 * ca.sum1(squares) + 1e-290)), 1, nodes)
    left = moved - base - rates_at(moved, moment, inputs) @ own
    # Either shows convergence: the residual shows it a step sooner, unless the model is stiff.
    by_step, by_residual = ca.sumsqr(change * weights), _AMPLIFICATION * ca.norm_fro(left * weights)
    error = ca.fmin(by_step, by_residual)
    lowest = ca.mmin((moved * weights)[: len(system.model.compartments), :])
    results = [moved, ca.vertcat(error, lowest)]
    return ca.Function("newton_step", [states, base, setting, fixed], results)


def _model(system: System, nodes: int) -> tuple[Any, Any]:
    """Functions for the rates at every node, and for those with their Jacobian."""
    states, times = ca.SX.sym("states", system.size, nodes), ca.SX.sym("times", 1, nodes)
    slopes = ca.jacobian(system.rates, system.state)
    if not all(ca.is_quadratic(rate, system.state) for rate in ca.vertsplit(system.rates)):
        # A root or a power has no slope in an empty compartment.
        slopes = ca.project(ca.if_else(ca.fabs(slopes) < ca.inf, slopes, 0), slopes.sparsity())
    at_one = ca.Function("node", list(system.arguments), [ca.densify(system.rates), slopes])
    rates, slopes = at_one(states, system.forcing, times, system.inputs)
    slopes = ca.diagcat(*ca.horzsplit_n(slopes, nodes))
    arguments = [states, ca.vertcat(times.T, system.forcing), system.inputs]
    return (
        ca.Function("rates", arguments, [rates], {"cse": True}),
        ca.Function("rates_and_slopes", arguments, [rates, slopes], {"cse": True}),
    )


def _between_nodes(inverse: Any, size: int) -> Any:
    """The Jacobian of vec(states @ inverse)."""
    nodes = inverse.size1()
    places = ca.sparsify(ca.DM(1 + np.arange(nodes * nodes).reshape(nodes, nodes)))
    spread = ca.kron(places, ca.DM.eye(size))
    return ca.MX(spread.sparsity(), inverse.nz[[int(at) - 1 for at in spread.nonzeros()]])
