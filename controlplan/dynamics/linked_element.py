"""One element's equations for places that infect each other."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from controlplan.dynamics.element import ElementSolver
from controlplan.dynamics.jacobian import jacobian_of
from controlplan.dynamics.simplified_newton import eigenvectors, error_left, residual, sizes
from controlplan.model.symbolic import Array

_JACOBIANS, _STEPS = 8, 8


class LinkedElementSolver(ElementSolver):
    """The rates are exact, but the Jacobian leaves travel out, so each place is solved alone.

    That converges wherever the element is short enough to follow the linked outbreak, and takes
    time in proportion to the number of places.
    """

    @cached_property
    def _split(self) -> dict[bytes, tuple[Array, Array, Array]]:
        return {}

    def newton(self) -> bool:
        outbreak, states = self._outbreak, self.states
        system, jacobian = outbreak.system, jacobian_of(outbreak.system)
        own, moments, forcing = self._parts()
        if (key := own.tobytes()) not in self._split:
            self._split[key] = eigenvectors(own)
        into, back, gains = self._split[key]
        blocks, groups, middle = system.blocks, system.order_group, self._nodes // 2
        gains = gains[groups[blocks[0]]].T[:, None, :, None]
        solved = np.empty((len(into), system.size), complex)
        for _ in range(_JACOBIANS):
            values = jacobian(states[middle], forcing, moments[middle], outbreak.inputs)
            coupling = gains * jacobian.within_places(values * outbreak.alive[jacobian.columns])
            count = coupling.shape[-1]  # Nothing depends on the counts, which come last.
            try:
                inverse = np.linalg.inv(np.eye(count) - coupling[..., :count, :])
            except np.linalg.LinAlgError:
                return False
            response = np.concatenate([inverse, coupling[..., count:, :] @ inverse], axis=-2)
            error: Array | None = None
            for _ in range(_STEPS):
                rates = system.rates_at(states, forcing, moments, outbreak.inputs)
                sides = into @ residual(states, self.base, rates, own, groups)
                solved[:, blocks] = (response @ sides[:, blocks[:, :count], None])[..., 0]
                solved[:, blocks[:, count:]] += sides[:, blocks[:, count:]]
                change = (back @ solved).real * outbreak.alive
                states += change
                size = sizes(states)
                before, error = error, (np.abs(change) / size).max() + 1e-300
                if not np.isfinite(error):
                    return False
                if error_left(error, before) <= self._settled:
                    self._verdict[1] = (states / size)[:, : self._compartments].min(initial=0.0)
                    return True
        return False
