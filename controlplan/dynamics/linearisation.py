"""Exact derivatives of a march: its linearised equations, swept forward or backward."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from controlplan.dynamics.march import Run
from controlplan.model.symbolic import Array, finite


class Linearisation:
    """The march, linearised about `run`. Every array has a last axis of independent columns.

    `arguments` are the run's own, or those with the forcing moved just inside its bounds.
    """

    def __init__(self, run: Run, arguments: tuple[Array, Array, Array, Array]) -> None:
        self._weights = weights = run.weights
        system, alive = run.outbreak.system, run.outbreak.alive
        self._groups = groups = system.order_group
        self._size = size = system.size
        self._compartments = compartments = len(system.model.compartments)
        states, forcing, times, inputs = arguments
        slopes = finite(system.slopes_at(states[:, 1:], forcing, times[:, 1:], inputs))
        # States that cannot leave zero have no influence, however fast they would grow.
        slopes[..., :size] *= alive
        elements, nodes = slopes.shape[:2]

        # Nothing depends on the counts, so only the compartments' block needs inverting.
        own = np.stack([each.own for each in weights.integrals], axis=2)[:, :, groups]
        coupling = own[..., None] * slopes[..., :compartments].swapaxes(1, 2)[:, None]
        inner = coupling[:, :, :compartments].reshape(elements, nodes * compartments, -1)
        inverse = np.linalg.inv(np.eye(nodes * compartments) - inner)
        response = np.tile(np.eye(nodes * size), (elements, 1, 1))
        blocks = response.reshape(elements, nodes, size, nodes, size)[..., :compartments]
        blocks[:, :, :compartments] = inverse.reshape(blocks[:, :, :compartments].shape)
        counted = coupling[:, :, compartments:].reshape(elements, -1, nodes * compartments)
        blocks[:, :, compartments:] = (counted @ inverse).reshape(blocks[:, :, compartments:].shape)
        self._response = response
        pushes = run.integrate(slopes[..., size:])
        self.forcing_push: Array = pushes.reshape(elements, nodes * size, forcing.shape[-1])
        """(elements, nodes × states, controls) the push of a unit change in the forcing."""

    def forward(self, push: Array, start: Array | None = None, first: int = 0) -> Array:
        """(elements, points, states, columns) the change of the states, from element `first` on.

        `push` (elements, nodes × states, columns) is added to the right side of each element's
        equations: for a change in the rates it is `own` times that change. `start`
        (states, columns) is the change at time 0.
        """
        nodes, columns = self._weights.nodes, push.shape[-1]
        change = np.empty((len(push), nodes + 1, self._size, columns))
        change[0, 0] = 0.0 if start is None else start
        history = self._weights.sweep(self._groups.repeat(columns), change[0, 0].ravel(), first)
        solved = change.reshape(len(push), -1, columns)[:, self._size :]
        _sweep(self._response[first:], push, solved, history)
        change[1:, 0] = change[:-1, -1]
        return change

    def backward(self, source: Array, first: int = 0) -> Array:
        """(elements, nodes × states, columns) the slope of Σ source · states along each push.

        `source` is (elements, points, states, columns), from element `first` on.
        """
        columns = source.shape[-1]
        slopes = source[:, 1:].copy()
        slopes[:-1, -1] += source[1:, 0]
        slopes = slopes.reshape(len(source), -1, columns)
        history = self._weights.sweep(self._groups.repeat(columns), adjoint=True)
        _sweep(self._response[first:][::-1].swapaxes(1, 2), slopes[::-1], slopes[::-1], history)
        return slopes


def _sweep(
    responses: Array, pushes: Array, solved: Array, history: Iterator[tuple[Array, Array]]
) -> None:
    """Fill `solved` with response @ (recalled + push), element by element."""
    shape = pushes.shape[1:]
    for response, push, here, (recalled, own_part) in zip(
        responses, pushes, solved, history, strict=False
    ):
        base = recalled.reshape(shape)
        response.dot(base + push, here)
        np.subtract(here, base, own_part.reshape(shape))
