"""One Newton step on an element's equations, X = base + own @ f(X), as a CasADi function.

Only the model itself is scalar (SX) arithmetic, which costs several times more per operation than
whole-matrix (MX) arithmetic.
"""

from __future__ import annotations

from typing import Any

import casadi as ca
import numpy as np

from controlplan.dynamics.jacobian import jacobian_of
from controlplan.dynamics.system import System
from controlplan.model.symbolic import Array

_AMPLIFICATION = 4.0
"""How far the error may exceed the residual, in an element short enough to follow any growth."""


def newton_step(system: System, nodes: int) -> Any:
    """From (states, base, setting, inputs and alive) to the next states and a verdict.

    `setting` is each order's `own` and its inverse, the nodes' moments and the forcing. The verdict
    is about the relative error left, and the lowest compartment against its own size.
    """
    size, groups = system.size, system.order_group
    states, base = ca.MX.sym("states", size, nodes), ca.MX.sym("base", size, nodes)
    ends = [nodes * nodes * k for k in range(2 * int(groups.max()) + 3)]
    ends.append(ends[-1] + nodes * system.moment.numel() + system.forcing.numel())
    setting = ca.MX.sym("setting", ends[-1])
    fixed = ca.MX.sym("fixed", system.inputs.numel() + size)
    *blocks, moment = ca.vertsplit(setting, ends)
    blocks = [ca.reshape(each, nodes, nodes) for each in blocks]
    owns, inverses = blocks[::2], blocks[1::2]
    inputs, alive = ca.vertsplit(fixed, [0, system.inputs.numel(), fixed.numel()])
    rates_at, rates_and_slopes_at = _model(system, nodes)

    def by_order(values: Any, matrices: list[Any]) -> Any:
        if len(matrices) == 1:
            return values @ matrices[0]
        masks = (ca.DM(np.outer(groups == k, np.ones(nodes))) for k in range(len(matrices)))
        return sum(mask * (values @ each) for mask, each in zip(masks, matrices, strict=True))

    # Times the inverse of `own`, the equations tie two states together only within a node.
    rates, slopes = rates_and_slopes_at(states, moment, inputs)
    residual = by_order(states - base, inverses) - rates
    jacobian = _between_nodes(inverses, groups) - slopes
    step = ca.solve(jacobian, ca.vec(residual), "qr", {"eps": 0.0})
    change = ca.reshape(step, size, nodes) * ca.repmat(alive, 1, nodes)
    moved = states - change

    squares = moved**2 @ ca.DM.ones(nodes) / nodes + 1e-12 * base[:, -1] ** 2
    weights = ca.repmat(1 / ca.sqrt(squares + (1e-18 * ca.sum1(squares) + 1e-290)), 1, nodes)
    left = moved - base - by_order(rates_at(moved, moment, inputs), owns)
    # Either shows convergence: the residual shows it a step sooner, unless the model is stiff.
    by_step, by_residual = ca.sumsqr(change * weights), _AMPLIFICATION * ca.norm_fro(left * weights)
    error = ca.fmin(by_step, by_residual)
    lowest = ca.mmin((moved * weights)[: len(system.model.compartments), :])
    results = [moved, ca.vertcat(error, lowest)]
    return ca.Function("newton_step", [states, base, setting, fixed], results)


def _model(system: System, nodes: int) -> tuple[Any, Any]:
    """Functions for the rates at every node, and for those with their Jacobian."""
    states = ca.SX.sym("states", system.size, nodes)
    times = ca.SX.sym("moments", system.moment.numel(), nodes)
    slopes = jacobian_of(system).slopes
    if not ca.is_quadratic(ca.dot(ca.SX.sym("any", system.size), system.rates), system.state):
        # A root or a power has no slope in an empty compartment.
        slopes = ca.project(ca.if_else(ca.fabs(slopes) < ca.inf, slopes, 0), slopes.sparsity())
    at_one = ca.Function("node", list(system.arguments), [ca.densify(system.rates), slopes])
    rates, slopes = at_one(states, system.forcing, times, system.inputs)
    slopes = ca.diagcat(*ca.horzsplit_n(slopes, nodes))
    arguments = [states, ca.vertcat(ca.vec(times), system.forcing), system.inputs]
    return (
        ca.Function("rates", arguments, [rates], {"cse": True}),
        ca.Function("rates_and_slopes", arguments, [rates, slopes], {"cse": True}),
    )


def _between_nodes(inverses: list[Any], groups: Array) -> Any:
    """The Jacobian of vec(states @ inverse), with each state's row taking its group's inverse."""
    nodes, size = inverses[0].size1(), len(groups)
    pattern = ca.kron(ca.Sparsity.dense(nodes, nodes), ca.Sparsity.diag(size))
    rows, columns = (np.array(each) for each in pattern.get_triplet())
    at = (groups[rows % size] * nodes + rows // size) * nodes + columns // size
    return ca.MX(pattern, ca.horzcat(*inverses).nz[at.tolist()])
