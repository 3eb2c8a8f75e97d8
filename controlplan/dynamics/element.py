"""One element's collocation equations, solved by Newton's method."""

from __future__ import annotations

from typing import Any

import casadi as ca
import numpy as np

from controlplan.dynamics.outbreak import Outbreak
from controlplan.dynamics.system import System
from controlplan.model.symbolic import Array, Call, finite

_NEWTON_STEPS = 10
_CONTINUATION_STEPS = 150


class ElementSolver:
    """Solves X = base + own @ f(X) in place: set `states` to a guess, `base` and `setting`."""

    def __init__(self, outbreak: Outbreak, nodes: int, settled: float) -> None:
        """`settled` is the last step's squared relative size, and about the error left."""
        self._settled = settled
        system = outbreak.system
        self._outbreak, self._nodes = outbreak, nodes
        self._compartments = len(system.model.compartments) if system.model.flows else 0
        self.states = np.empty((nodes, system.size))
        self.base = np.empty((nodes, system.size))
        self.setting = np.empty(nodes * nodes + nodes + len(system.controls))
        """The element's own weights, its nodes' times and its drive."""
        self._verdict = np.empty(2)
        step = system.built(("newton", nodes), lambda: _newton_step(system, nodes))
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
        _, times, drive = self._parts()
        return float(self._outbreak.growth(self.states, drive, times, matters_above).max())

    def _parts(self) -> tuple[Array, Array, Array]:
        nodes = self._nodes
        own, times, drive = np.split(self.setting, [nodes * nodes, nodes * nodes + nodes])
        return own.reshape(nodes, nodes), times, drive

    def continuation(self, start: Array, reach: float) -> bool:
        """Find the stable root from `start` by damped steps that keep compartments positive.

        Where an outbreak takes off within one element, plain Newton steps run to a root with
        negative infections instead.
        """
        system, inputs, alive = self._outbreak.system, self._outbreak.inputs, self._outbreak.alive
        own, times, drive = self._parts()
        states, identity = self.states, np.eye(self.states.size)
        states[:] = start
        damping = 1.0
        for _ in range(_CONTINUATION_STEPS):
            arguments = (states, drive, times[:, None], inputs)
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


def _newton_step(system: System, nodes: int) -> Any:
    """(states, base, setting, inputs and alive) to the next states and a verdict on the step."""
    size = system.size
    states, base = ca.SX.sym("states", size, nodes), ca.SX.sym("base", size, nodes)
    own, times = ca.SX.sym("own", nodes, nodes), ca.SX.sym("times", nodes)
    alive, step = ca.SX.sym("alive", size), ca.SX.sym("step", size * nodes)
    setting = ca.vertcat(ca.vec(own), times, system.drive)
    arguments = [ca.vec(states), ca.vec(base), setting, ca.vertcat(system.inputs, alive)]

    rates = ca.Function("rates", list(system.arguments), [system.rates])
    at_nodes = [rates(states[:, j], system.drive, times[j], system.inputs) for j in range(nodes)]
    residual = ca.vec(states - base - ca.horzcat(*at_nodes) @ own)
    jacobian = ca.jacobian(residual, ca.vec(states))
    if not all(ca.is_quadratic(rate, system.state) for rate in ca.vertsplit(system.rates)):
        # A root or a power has no slope in an empty compartment.
        jacobian = ca.if_else(ca.fabs(jacobian) < ca.inf, jacobian, ca.SX.eye(size * nodes))
    linearise = ca.Function("linearise", arguments, [jacobian, residual], {"cse": True})

    change = ca.reshape(step, size, nodes) * ca.repmat(alive, 1, nodes)
    moved = states - change
    squares = ca.sum2(moved**2) / nodes + 1e-12 * base[:, -1] ** 2
    squares += 1e-18 * ca.sum1(squares) + 1e-290
    lowest = ca.vertcat(*[ca.mmin(moved[i, :]) for i in range(size)]) / ca.sqrt(squares)
    verdict = ca.vertcat(
        ca.sum1(ca.sum2(change**2) / squares), ca.mmin(lowest[: len(system.model.compartments)])
    )
    advance = ca.Function("advance", [*arguments, step], [ca.vec(moved), verdict])

    given = [ca.MX.sym("given", argument.numel()) for argument in arguments]
    solved = ca.solve(*linearise(*given), "qr", {"eps": 0.0})
    return ca.Function("newton_step", given, advance(*given, solved))
