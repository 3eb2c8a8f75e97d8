"""The next-generation matrix of any model, as a graph."""

from __future__ import annotations

from functools import cached_property

import casadi as ca

from controlplan.dynamics.system import System
from controlplan.model.symbolic import Batch, Symbolic, column

_SQUARINGS = 16


class NextGeneration:
    """F (new infections) and V (all other moves), linearised in the infected compartments.

    They are functions of the system's arguments, so they hold at any state. The infected count as
    few, except below a fraction bar, where a total such as S + I + R keeps its size.
    """

    def __init__(self, system: System) -> None:
        model = system.model
        self._system = system
        few = ca.SX.sym("few", len(model.infected))
        state = [
            few[model.infected.index(name)] if name in model.infected else system.state[index]
            for index, name in enumerate(model.compartments)
        ]
        scope = system.scope_at(column(state), in_denominators=system.scope)

        def slopes(rates: list[Symbolic]) -> Symbolic:
            return ca.substitute(ca.jacobian(column(rates), few), few, ca.SX.zeros(few.shape))

        def rates(named: dict) -> list[Symbolic]:
            return [
                system.evaluate([named[name]], scope, system.scope) if name in named else 0
                for name in model.infected
            ]

        self.infections = slopes(rates(dict(model.new_infections)))
        self.transitions = self.infections - slopes(rates(dict(model.equations)))
        self.entries = [i for i, name in enumerate(model.infected) if name in model.new_infections]
        """The infected compartments that new infections enter: K's other rows are zero."""

    @cached_property
    def matrices_at(self) -> Batch:
        """F above V."""
        stacked = ca.vertcat(self.infections, self.transitions)
        return Batch(self._system.arguments, stacked, matrix=True)

    @cached_property
    def spectral_radius(self) -> Symbolic:
        """R_e as a smooth graph, for use in limits."""
        entering = ca.SX.eye(self.transitions.shape[0])[:, self.entries]
        matrix = self.infections[self.entries, :] @ ca.solve(self.transitions, entering)
        if len(self.entries) == 1:
            return matrix
        if len(self.entries) == 2:
            mean, gap = (matrix[0, 0] + matrix[1, 1]) / 2, (matrix[0, 0] - matrix[1, 1]) / 2
            return mean + ca.sqrt(ca.fmax(gap**2 + matrix[0, 1] * matrix[1, 0], 1e-30))
        # The shift stops a host-vector cycle from alternating; squaring then isolates the root.
        power = matrix + ca.SX.eye(len(self.entries))
        for _ in range(_SQUARINGS):
            power = power @ power
            power /= ca.trace(power)
        return ca.trace(matrix @ power)


def has_infections(system: System) -> bool:
    return any(name in system.model.new_infections for name in system.model.infected)


def next_generation(system: System) -> NextGeneration:
    return system.built("next generation", lambda: NextGeneration(system))
