"""The plain solve: the condensed program as one CasADi graph, and L-BFGS-B from one start.

Each week is one element, on which f is interpolated in the powers s^(jq), q = max(order, 1/2).
"""

from __future__ import annotations

import casadi as ca
import numpy as np
from scipy.optimize import minimize
from scipy.special import gamma, roots_jacobi

from benchmarks.baselines import town

NODES = 4

ca.load_rootfinder("newton")  # An import like any other, and so not to be timed.


def solve(order: float, weeks: int) -> town.Solution:
    cost_and_slope = _program(order, weeks)

    def scaled(shares: np.ndarray) -> tuple[float, np.ndarray]:
        cost, slope = cost_and_slope(shares)
        return float(cost), slope.full().ravel()

    count = weeks * len(town.CONTROLS)
    found = minimize(
        scaled,
        np.full(count, town.FIRST_GUESS),
        jac=True,
        method="L-BFGS-B",
        bounds=[(0, 1)] * count,
    )
    if not found.success:
        raise RuntimeError(f"the plain solve did not converge: {found.message}")
    plan = found.x.reshape(weeks, -1) * town.HIGHEST
    return town.Solution(found.fun * town.TYPICAL_WEEKLY_COST, plan, f"{found.nit} iterations")


def _program(order: float, weeks: int) -> ca.Function:
    """From the levels, as shares of their bounds, to the scaled cost and its gradient."""
    own, earlier, quadrature = _weights(order, weeks)
    element, outputs = _element(own, quadrature)
    shares = ca.MX.sym("shares", len(town.CONTROLS), weeks)
    start = ca.repmat(ca.DM(town.START), 1, NODES)
    states, cost = start, 0
    history: list[ca.MX] = []
    for week, share in enumerate(ca.horzsplit(shares)):
        base = start
        if history:
            base = start + ca.horzcat(*history) @ ca.DM(earlier[-week * NODES :])
        given = ca.vertcat(ca.vec(base), share)
        states = element(ca.vec(states), given)
        rates, weekly_cost = outputs(states, given)
        history.append(rates)
        cost += weekly_cost / town.TYPICAL_WEEKLY_COST
    unknowns = ca.vec(shares)
    return ca.Function("program", [unknowns], [cost, ca.gradient(cost, unknowns)])


def _element(own: np.ndarray, quadrature: np.ndarray) -> tuple[ca.Function, ca.Function]:
    """The solver for a week's states, and their rates and cost."""
    states = ca.SX.sym("states", len(town.START), NODES)
    base = ca.SX.sym("base", len(town.START), NODES)
    share = ca.SX.sym("share", len(town.CONTROLS))
    levels, at_nodes = share * town.HIGHEST, ca.horzsplit(states)
    rates = ca.horzcat(*(ca.vertcat(*town.rates(state, levels)) for state in at_nodes))
    illness = ca.dot(ca.vertcat(*map(town.illness, at_nodes)), quadrature)
    inputs = [ca.vec(states), ca.vertcat(ca.vec(base), share)]
    residual = ca.Function("residual", inputs, [ca.vec(states - base - rates @ own)])
    return (
        ca.rootfinder("element", "newton", residual, {"abstol": 1e-8}),
        ca.Function("readings", inputs, [rates, town.WEEK * (illness + town.spending(levels))]),
    )


def _weights(order: float, weeks: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """What f at each node (rows) adds to the state at each of a week's nodes (columns).

    First from the same week, then from the earlier ones, oldest first; last, the plain integral.
    """
    q = max(order, 0.5)
    radau = np.append((roots_jacobi(NODES - 1, 1, 0)[0] + 1) / 2, 1)
    nodes, powers = radau ** (1 / q), q * np.arange(NODES)[:, None]
    to_powers = np.linalg.inv(nodes**powers)
    scale = town.speed(order) * town.WEEK**order
    own = gamma(powers + 1) / gamma(powers + 1 + order) * nodes ** (powers + order)

    # Gauss quadrature, graded toward both ends of the week.
    points, sizes = np.polynomial.legendre.leggauss(40)
    points = (points + 1) / 2
    s = points**3 * (10 - 15 * points + 6 * points**2)
    ds = 15 * points**2 * (1 - points) ** 2 * sizes
    distances = np.arange(weeks - 1, 0, -1)[:, None, None] + nodes - s[:, None]
    earlier = (s**powers * ds) @ distances ** (order - 1) / gamma(order)
    return (
        scale * to_powers @ own,
        scale * (to_powers @ earlier).reshape(-1, NODES),
        (to_powers @ (1 / (powers + 1))).ravel(),
    )
