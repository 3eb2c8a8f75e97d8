"""A plan's cost by pycaputo's fixed-step methods."""

from __future__ import annotations

import numpy as np
from pycaputo.controller import make_fixed_controller
from pycaputo.derivatives import CaputoDerivative
from pycaputo.events import StepAccepted
from pycaputo.fode import caputo
from pycaputo.stepping import evolve

from benchmarks.baselines import town

METHODS = ("PECE", "ModifiedPECE", "ExplicitTrapezoidal", "Trapezoidal")


def cost(order: float, plan: np.ndarray, method: str, steps_a_week: int) -> float:
    step, speed = town.WEEK / steps_a_week, town.speed(order)
    # A grid point has one rate. Where a level jumps, the mean of both sides keeps second order.
    by_step = np.pad(np.repeat(plan, steps_a_week, axis=0), ((1, 1), (0, 0)), mode="edge")
    levels = ((by_step[:-1] + by_step[1:]) / 2).tolist()

    def source(time: float, state: np.ndarray) -> np.ndarray:
        return speed * np.array(town.rates(state.tolist(), levels[round(time / step)]))

    def jacobian(time: float, state: np.ndarray) -> np.ndarray:
        moved = state[:, None] + 1e-30j * np.eye(len(state))
        return speed * np.array(town.rates(moved, levels[round(time / step)])).imag / 1e-30

    options: dict[str, object] = {"corrector_iterations": 1} if method.endswith("PECE") else {}
    if method == "Trapezoidal":
        options = {"source_jac": jacobian}
    stepper = getattr(caputo, method)(
        ds=(CaputoDerivative(order),) * len(town.START),
        control=make_fixed_controller(step, nsteps=len(plan) * steps_a_week),
        source=source,
        y0=(town.START,),
        **options,
    )
    events = evolve(stepper, dtinit=step)
    states = np.array([event.y for event in events if isinstance(event, StepAccepted)])
    return float(np.trapezoid(town.illness(states.T), dx=step)) + town.spend(plan)
