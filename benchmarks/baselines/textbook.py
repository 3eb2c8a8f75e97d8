"""The textbook program: daily product-trapezoid, states as unknowns, the full history, IPOPT."""

from __future__ import annotations

import casadi as ca
import numpy as np

from benchmarks.baselines import town
from benchmarks.baselines.trapezoid import DAYS_A_WEEK, Trapezoid

ca.load_nlpsol("ipopt")  # An import like any other, and so not to be timed.


def solve(order: float, weeks: int) -> town.Solution:
    rule = Trapezoid(order, weeks)
    shares = ca.MX.sym("shares", len(town.CONTROLS), weeks)
    states = ca.MX.sym("states", len(town.START), rule.days)
    start = ca.DM(town.START / town.TYPICAL_STATE)
    daily = shares[:, np.arange(rule.days) // DAYS_A_WEEK]
    each_day = _scaled_model().map(rule.days)
    rates_at_starts, costs_at_starts = each_day(ca.horzcat(start, states[:, :-1]), daily)
    rates_at_ends, costs_at_ends = each_day(states, daily)
    opening, closing = (ca.sparsify(ca.DM(weights.T)) for weights in (rule.opening, rule.closing))
    history = rates_at_starts @ opening + rates_at_ends @ closing
    program = {
        "x": ca.veccat(shares, states),
        "f": ca.sum2(costs_at_starts + costs_at_ends) / 2,
        "g": ca.vec(states - start - history),
    }
    options = {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes", "tol": 1e-6}}
    solver = ca.nlpsol("textbook", "ipopt", program, options)

    guess = np.full((weeks, len(town.CONTROLS)), town.FIRST_GUESS)
    simulated = rule.outbreak(guess * town.HIGHEST)[1:] / town.TYPICAL_STATE
    found = solver(
        x0=np.append(guess, simulated),
        lbx=0,
        ubx=np.append(np.ones(guess.size), np.full(simulated.size, np.inf)),
        lbg=0,
        ubg=0,
    )
    if not solver.stats()["success"]:
        raise RuntimeError(f"IPOPT did not converge: {solver.stats()['return_status']}")
    plan = found["x"].full()[: guess.size].reshape(guess.shape).clip(0, 1) * town.HIGHEST
    objective = float(found["f"]) * town.TYPICAL_WEEKLY_COST
    return town.Solution(objective, plan, f"{solver.stats()['iter_count']} iterations")


def _scaled_model() -> ca.Function:
    scaled, share = ca.SX.sym("state", len(town.START)), ca.SX.sym("share", len(town.CONTROLS))
    state, levels = scaled * town.TYPICAL_STATE, share * town.HIGHEST
    rates = ca.vertcat(*town.rates(state, levels)) / town.TYPICAL_STATE
    cost = (town.illness(state) + town.spending(levels)) / town.TYPICAL_WEEKLY_COST
    return ca.Function("model", [scaled, share], [rates, cost])
