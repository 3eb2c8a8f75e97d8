"""rockit's multiple shooting, one interval a week. It solves ordinary equations only."""

from __future__ import annotations

import casadi as ca
import numpy as np
from rockit import MultipleShooting, Ocp

from benchmarks.baselines import town
from benchmarks.baselines.trapezoid import DAYS_A_WEEK, Trapezoid

STEPS_A_WEEK = 2
"""The fewest Runge–Kutta steps that give the objective to 1e-4."""

ca.load_nlpsol("ipopt")  # An import like any other, and so not to be timed.


def solve(order: float, weeks: int) -> town.Solution:
    if order != 1:
        raise ValueError("rockit has no fractional derivative")
    simulated = Trapezoid(1, weeks).outbreak(np.tile(town.FIRST_GUESS * town.HIGHEST, (weeks, 1)))
    guess = (simulated[::DAYS_A_WEEK] / town.TYPICAL_STATE).T
    ocp = Ocp(T=weeks * town.WEEK)
    scaled, share = ocp.state(len(town.START)), ocp.control(len(town.CONTROLS))
    state, levels = scaled * town.TYPICAL_STATE, share * town.HIGHEST
    ocp.set_der(scaled, ca.vertcat(*town.rates(state, levels)) / town.TYPICAL_STATE)
    cost = town.illness(state) + town.spending(levels)
    ocp.add_objective(ocp.integral(cost / town.TYPICAL_WEEKLY_COST))
    ocp.subject_to(ocp.at_t0(scaled) == town.START / town.TYPICAL_STATE)
    ocp.subject_to(0 <= (share <= 1))  # noqa: SIM300
    # IPOPT does not converge without this.
    ocp.subject_to(scaled >= 0, include_first=False)
    ocp.set_initial(scaled, guess)
    ocp.set_initial(share, town.FIRST_GUESS)
    ocp.method(MultipleShooting(N=weeks, M=STEPS_A_WEEK, intg="rk"))
    ipopt = {"print_level": 0, "sb": "yes", "tol": 1e-6}
    ocp.solver(
        "ipopt", {"expand": True, "print_time": False, "detect_simple_bounds": True, "ipopt": ipopt}
    )
    found = ocp.solve()
    plan = np.clip(found.sample(share, grid="control")[1][:weeks], 0, 1) * town.HIGHEST
    objective = float(found.value(ocp.objective)) * town.TYPICAL_WEEKLY_COST
    return town.Solution(objective, plan, f"{found.stats['iter_count']} iterations")
