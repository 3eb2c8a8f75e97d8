"""The infection-free equilibrium under constant controls, with seasons held at one moment."""

from __future__ import annotations

import casadi as ca
import numpy as np
from numpy.typing import ArrayLike

from controlplan.dynamics.system import System
from controlplan.model.expression import Expression
from controlplan.model.symbolic import Array, Batch, column

_STEPS = 200


def disease_free_states(
    system: System, forcing: Array, inputs: Array, moment: ArrayLike = (0.0,)
) -> Array:
    """(..., states) for each of the arguments; NaN where there is no single such state."""
    model = system.model
    leading = np.broadcast_shapes(forcing.shape[:-1], inputs.shape[:-1], np.shape(moment)[:-1])
    states = np.zeros((*leading, system.size))
    if model.disease_free is not None:
        states[..., : len(model.compartments)] = _stated(system)(states, forcing, moment, inputs)
    elif len(model.infected) < len(model.compartments):
        with np.errstate(all="ignore"):
            system.built("disease free", lambda: _Uninfected(system)).settle(
                states, forcing, moment, inputs
            )
    return states


def imports_infection(system: System, forcing: Array, inputs: Array) -> bool:
    """Whether some become infected where nobody is, so that the state is not at rest."""
    model = system.model
    rates = system.rates_at(disease_free_states(system, forcing, inputs), forcing, [0.0], inputs)
    return bool((rates[np.flatnonzero(np.isin(model.compartments, model.infected))] > 0).any())


class _Uninfected:
    """The rates of the uninfected compartments, in blocks that do not act on each other.

    Places meet only through infection, so the work grows with their number and not its cube.
    """

    def __init__(self, system: System) -> None:
        self._system, infected = system, set(system.model.infected)
        free = [i for i, name in enumerate(system.model.compartments) if name not in infected]
        kept = ca.DM(np.isin(np.arange(system.size), free).astype(float))
        rates = ca.substitute(system.rates[free], system.state, system.state * kept)
        slopes = ca.sparsify(ca.jacobian(rates, system.state)[:, free])
        self._is_linear = not ca.depends_on(slopes, system.state)

        links = slopes.sparsity() + slopes.sparsity().T + ca.Sparsity.diag(len(free))
        _, members, ends = links.scc()
        blocks = [sorted(each) for each in np.split(members, ends[1:-1])]
        self._width = width = max(map(len, blocks))
        self._members = np.array(free)[np.concatenate(blocks)]
        self._is_member = np.arange(width) < np.array([[len(block)] for block in blocks])
        padded = []
        for block in blocks:
            spare = width - len(block)
            own = ca.diagcat(slopes[block, block], -ca.SX.eye(spare))
            padded.append(ca.horzcat(ca.vertcat(rates[block], ca.SX(spare, 1)), own))
        self._newton = Batch(system.arguments, column([ca.vec(each.T) for each in padded]))

    def settle(self, states: Array, forcing: Array, moment: ArrayLike, inputs: Array) -> None:
        """Move `states` from zero to rest, or to NaN."""
        members, identity = self._members, np.eye(self._width)
        if self._is_linear:
            rates, slopes = self._at(states, forcing, moment, inputs)
            change, solvable = _solved(slopes, rates)
            states[..., members] -= change[..., self._is_member]
            states[~solvable.all(axis=-1)] = np.nan
            return
        start = self._system.start_at(inputs)
        states[..., members] = start[..., members]
        for step in range(_STEPS):
            rates, slopes = self._at(states, forcing, moment, inputs)
            # Implicit steps in time, ever longer: they reach the stable state, not extinction.
            spectrum = np.linalg.eigvals(slopes)
            fastest = np.abs(spectrum).max(axis=-1)
            shift = np.maximum(2 * spectrum.real.max(axis=-1), fastest * 0.3**step)
            change, _ = _solved(slopes - shift[..., None, None] * identity, rates)
            states[..., members] -= change[..., self._is_member]
            size = np.abs(states).max(axis=-1) + np.abs(start).max(axis=-1)
            settled = np.abs(change).max(axis=(-2, -1)) <= 1e-12 * size
            if step > 20 and settled.all():
                break
        states[~(settled & is_regular(slopes).all(axis=-1))] = np.nan

    def _at(
        self, states: Array, forcing: Array, moment: ArrayLike, inputs: Array
    ) -> tuple[Array, Array]:
        """The rates (..., blocks, width) and their Jacobians."""
        both = self._newton(states, forcing, moment, inputs)
        both[~np.isfinite(both)] = 0.0
        both = both.reshape(*both.shape[:-1], *self._is_member.shape, self._width + 1)
        return both[..., 0], both[..., 1:]


def _solved(matrices: Array, sides: Array) -> tuple[Array, Array]:
    """The solutions, zero where a matrix is singular, and where it is not."""
    regular = is_regular(matrices)
    matrices = np.where(regular[..., None, None], matrices, np.eye(matrices.shape[-1]))
    return np.linalg.solve(matrices, sides[..., None])[..., 0] * regular[..., None], regular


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
