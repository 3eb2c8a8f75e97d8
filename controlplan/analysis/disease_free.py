"""The infection-free equilibrium under constant controls, with seasons as at time 0."""

from __future__ import annotations

import casadi as ca
import numpy as np

from controlplan.dynamics.system import System
from controlplan.model.expression import Expression
from controlplan.model.symbolic import Array, Batch

_STEPS = 200


def disease_free_states(system: System, forcing: Array, inputs: Array) -> Array:
    """(..., states) for each forcing and inputs; NaN where there is no single such state."""
    model = system.model
    leading = np.broadcast_shapes(forcing.shape[:-1], inputs.shape[:-1])
    states = np.zeros((*leading, system.size))
    if model.disease_free is not None:
        states[..., : len(model.compartments)] = _stated(system)(states, forcing, [0.0], inputs)
        return states
    free = [i for i, name in enumerate(model.compartments) if name not in model.infected]
    if not free:
        return states
    newton, linear = system.built("disease free", lambda: _newton_system(system, free))
    states[..., free] = system.start_at(inputs)[..., free]
    identity = np.eye(len(free))
    with np.errstate(all="ignore"):
        for step in range(_STEPS):
            both = np.nan_to_num(newton(states, forcing, [0.0], inputs), posinf=0.0, neginf=0.0)
            rates, slopes = both[..., :1], both[..., 1:]
            if not linear:
                # Implicit steps in time, ever longer: they reach the stable state, not extinction.
                spectrum = np.linalg.eigvals(slopes)
                fastest = np.abs(spectrum).max(axis=-1)
                shift = np.maximum(2 * spectrum.real.max(axis=-1), fastest * 0.3**step)
                slopes = slopes - shift[..., None, None] * identity
            solvable = is_regular(slopes)
            change = np.linalg.solve(np.where(solvable[..., None, None], slopes, identity), rates)
            states[..., free] -= np.where(solvable[..., None], change[..., 0], 0.0)
            size = np.abs(states).max(axis=-1) + np.abs(system.start_at(inputs)).max(axis=-1)
            settled = linear | ~solvable | (np.abs(change).max(axis=(-2, -1)) <= 1e-12 * size)
            if linear or (step > 20 and settled.all()):
                break
    states[~(settled & is_regular(both[..., 1:]))] = np.nan
    return states


def is_regular(matrices: Array) -> Array:
    """Whether each matrix can be inverted, whatever the units of its rows and columns."""
    with np.errstate(all="ignore"):
        scaled = matrices / np.abs(matrices).max(axis=-1, keepdims=True)
        scaled /= np.abs(scaled).max(axis=-2, keepdims=True)
        scaled[~np.isfinite(scaled)] = 0.0
        # No singular value exceeds this norm, so a large determinant settles it without them.
        norm = np.linalg.norm(scaled, axis=(-2, -1))
        regular = np.array(np.abs(np.linalg.det(scaled)) > 1e-13 * norm ** scaled.shape[-1])
    if not regular.all():
        extremes = np.linalg.svd(scaled[~regular], compute_uv=False)
        regular[~regular] = extremes[..., -1] > 1e-13 * extremes[..., 0]
    return regular


def _stated(system: System) -> Batch:
    def build() -> Batch:
        stated, zero = system.model.disease_free or {}, Expression.of(0)
        expressions = [stated.get(name, zero) for name in system.model.compartments]
        return Batch(system.arguments, system.evaluate(expressions, system.scope))

    return system.built("stated disease free", build)


def _newton_system(system: System, free: list[int]) -> tuple[Batch, bool]:
    """The uninfected compartments' rates beside their Jacobian, and whether they are linear."""
    kept = ca.DM([float(index in free) for index in range(system.size)])
    rates = ca.substitute(system.rates[free], system.state, system.state * kept)
    slopes = ca.jacobian(rates, system.state)[:, free]
    both = Batch(system.arguments, ca.horzcat(rates, slopes), matrix=True)
    return both, not ca.depends_on(slopes, system.state)
