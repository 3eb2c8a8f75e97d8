"""One element's collocation equations, solved by Newton's method."""

from __future__ import annotations

import numpy as np

from controlplan.dynamics.newton_step import newton_step
from controlplan.dynamics.outbreak import Outbreak
from controlplan.model.symbolic import Array, Call, finite

_NEWTON_STEPS = 10
_CONTINUATION_STEPS = 150


class ElementSolver:
    """Solves X = base + own @ f(X) in place: set `states` to a guess, `base` and `setting`."""

    def __init__(self, outbreak: Outbreak, nodes: int, settled: float) -> None:
        """`settled` is about the relative error that may be left."""
        self._settled = settled
        system = outbreak.system
        self._outbreak, self._nodes = outbreak, nodes
        self._compartments = len(system.model.compartments) if system.model.flows else 0
        self.states = np.empty((nodes, system.size))
        self.base = np.empty((nodes, system.size))
        self.setting = np.empty(2 * nodes * nodes + nodes + len(system.controls))
        """The element's own weights, their inverse, its nodes' times and its forcing."""
        self._verdict = np.empty(2)
        step = system.built(("newton", nodes), lambda: newton_step(system, nodes))
        fixed = np.append(outbreak.inputs, outbreak.alive)
        self._call = Call(
            step, [self.states, self.base, self.setting, fixed], [self.states, self._verdict]
        )

    def newton(self) -> bool:
        verdict, step, settled = self._verdict, self._call.run, self._settled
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
        _, times, forcing = self._parts()
        return float(self._outbreak.growth(self.states, forcing, times, matters_above).max())

    def _parts(self) -> tuple[Array, Array, Array]:
        nodes = self._nodes
        own, _, times, forcing = np.split(self.setting, np.cumsum([nodes**2, nodes**2, nodes]))
        return own.reshape(nodes, nodes), times, forcing

    def continuation(self, start: Array, reach: float) -> bool:
        """Find the stable root from `start` by damped steps that keep compartments positive.

        Where an outbreak takes off within one element, plain Newton steps run to a root with
        negative infections instead.
        """
        system, inputs, alive = self._outbreak.system, self._outbreak.inputs, self._outbreak.alive
        own, times, forcing = self._parts()
        states, identity = self.states, np.eye(self.states.size)
        states[:] = start
        damping = 1.0
        for _ in range(_CONTINUATION_STEPS):
            arguments = (states, forcing, times[:, None], inputs)
            residual = states - self.base - own @ system.rates_at(*arguments)
            if not np.isfinite(residual).all():
                return False
            slopes = finite(system.slopes_at(*arguments))[..., : system.size]
            coupling = np.einsum("ij,jab->iajb", own, slopes).reshape(identity.shape)
            shift = damping + max(0.0, 1.3 * reach * self._growth(0.7 / reach) - 1)
            try:
                step = np.linalg.solve((1 + shift) * identity - coupling, residual.ravel())
            except np.linalg.LinAlgError:
                return False
            before = states.copy()
            states -= step.reshape(states.shape) * alive
            positive = states[:, : self._compartments]
            np.maximum(positive, 0.1 * before[:, : self._compartments], out=positive)
            damping /= 2
            size = np.abs(states).max(axis=0) + 1e-300
            if damping < 0.01 and (np.abs(states - before) / size).max() < 1e-3:
                break
        return self.newton()
