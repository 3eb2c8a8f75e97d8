"""One element's collocation equations, solved by Newton's method."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np

from controlplan.dynamics.jacobian import jacobian_of
from controlplan.dynamics.newton_step import newton_step
from controlplan.dynamics.outbreak import Outbreak
from controlplan.dynamics.simplified_newton import residual
from controlplan.dynamics.weights import Weights
from controlplan.model.symbolic import Array, Call

_NEWTON_STEPS = 10
_CONTINUATION_STEPS = 150


class ElementSolver:
    """Solves X = base + own @ f(X) in place: set `states` to a guess, `base` and `setting`."""

    def __init__(self, outbreak: Outbreak, weights: Weights, settled: float) -> None:
        """`settled` is about the relative error that may be left."""
        self._settled = settled
        system = outbreak.system
        nodes, orders = weights.nodes, len(weights.integrals)
        self._outbreak, self._nodes = outbreak, nodes
        self._compartments = len(system.model.compartments) if system.model.flows else 0
        self.states = np.empty((nodes, system.size))
        self.base = np.empty((nodes, system.size))
        self._sizes = (2 * orders * nodes**2, nodes * system.moment.numel(), system.forcing.numel())
        self.setting = np.empty(sum(self._sizes))
        """The element's own weights with their inverses, its nodes' moments and its forcing."""
        self._verdict = np.empty(2)

    @cached_property
    def _step(self) -> Callable[[], None]:
        outbreak, system, nodes = self._outbreak, self._outbreak.system, self._nodes
        step = system.built(("newton", nodes), lambda: newton_step(system, nodes))
        given = [self.states, self.base, self.setting, np.append(outbreak.inputs, outbreak.alive)]
        return Call(step, given, [self.states, self._verdict]).run

    def newton(self) -> bool:
        verdict, step, settled = self._verdict, self._step, self._settled
        verdict[0] = np.nan
        for _ in range(_NEWTON_STEPS):
            step()
            if not verdict[0] > settled:
                break
        return verdict[0] <= settled

    def went_negative(self) -> bool:
        return self._compartments > 0 and self._verdict[1] < -1e-3

    def outruns(self, reach: float) -> bool:
        """Whether growth is so fast at this root that a second, true one is likely."""
        return self._growth(0.5 / reach) * reach > 0.5

    def _growth(self, matters_above: float) -> float:
        _, moments, forcing = self._parts()
        growth = self._outbreak.growth(self.states, forcing, moments[:, 0], matters_above)
        return float(growth.max())

    def _parts(self) -> tuple[Array, Array, Array]:
        """Each order's own weights (orders, nodes, nodes), the moments and the forcing."""
        nodes = self._nodes
        weights, moments, forcing = np.split(self.setting, np.cumsum(self._sizes[:2]))
        return weights.reshape(-1, 2, nodes, nodes)[:, 0], moments.reshape(nodes, -1), forcing

    def continuation(self, start: Array, reach: float) -> bool:
        """Find the stable root from `start` by damped steps that keep compartments positive.

        Where an outbreak takes off within one element, plain Newton steps run to a root with
        negative infections instead.
        """
        system, inputs, alive = self._outbreak.system, self._outbreak.inputs, self._outbreak.alive
        own, moments, forcing = self._parts()
        jacobian, blocks, states = jacobian_of(system), system.blocks, self.states
        places, width = blocks.shape
        identity, slopes = (
            np.eye(self._nodes * width),
            np.zeros((self._nodes, places, width, width)),
        )
        states[:] = start
        damping = 1.0
        for _ in range(_CONTINUATION_STEPS):
            arguments = (states, forcing, moments, inputs)
            rates = system.rates_at(*arguments)
            missing = residual(states, self.base, rates, own, system.order_group)
            if not np.isfinite(missing).all():
                return False
            within = jacobian.within_places(jacobian(*arguments))
            slopes[..., : within.shape[-1]] = within
            coupling = np.einsum("paij,jpab->piajb", own[system.order_group[blocks]], slopes)
            shift = damping + max(0.0, 1.3 * reach * self._growth(0.7 / reach) - 1)
            matrices = (1 + shift) * identity - coupling.reshape(places, *identity.shape)
            sides = missing[:, blocks].swapaxes(0, 1).reshape(places, -1, 1)
            try:
                step = np.linalg.solve(matrices, sides).reshape(places, self._nodes, width)
            except np.linalg.LinAlgError:
                return False
            before = states.copy()
            states[:, blocks] += step.swapaxes(0, 1) * alive[blocks]
            positive = states[:, : self._compartments]
            np.maximum(positive, 0.1 * before[:, : self._compartments], out=positive)
            damping /= 2
            size = np.abs(states).max(axis=0) + 1e-300
            if damping < 0.01 and (np.abs(states - before) / size).max() < 1e-3:
                break
        return self.newton()
