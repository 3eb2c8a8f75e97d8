"""What the simplified Newton iteration of Radau codes needs.

One Jacobian serves all of an element's nodes, and the eigenvectors of its own weights then split
the linear equations into a few small ones (Hairer and Wanner, Solving ODEs II, section IV.8).
"""

from __future__ import annotations

import numpy as np

from controlplan.model.symbolic import Array


def eigenvectors(own: Array) -> tuple[Array, Array, Array]:
    """Maps into the eigenvectors of the first order's weights and back, and each order's gains.

    `own` is (orders, nodes, nodes). One of each conjugate pair is enough. Another order's weights
    are nearly diagonal there, which is all that is needed.
    """
    values, vectors = np.linalg.eig(own[0])
    vectors = vectors.astype(complex)
    inverse, kept = np.linalg.inv(vectors), values.imag >= 0
    gains = np.einsum("ij,gjk,ki->gi", inverse, own, vectors)[:, kept]
    return inverse[kept], vectors[:, kept] * np.where(values[kept].imag > 0, 2, 1), gains


def residual(states: Array, base: Array, rates: Array, own: Array, groups: Array) -> Array:
    """base + own @ rates − states, all (nodes, states, ...), each state at its group's order."""
    result = (own[0] @ rates.reshape(len(rates), -1)).reshape(states.shape)
    for group in range(1, len(own)):
        result[:, groups == group] = np.tensordot(own[group], rates[:, groups == group], 1)
    result += base
    result -= states
    return result


def sizes(states: Array) -> Array:
    """(states, ...) what an error in (nodes, states, ...) is measured against."""
    largest = np.abs(states).max(axis=0)
    return largest + (1e-9 * largest.max(axis=0) + 1e-290)


def error_left(step: Array, step_before: Array | None) -> Array:
    """The error falls by a steady factor, so what is left is about the next step."""
    return step if step_before is None else step * np.clip(step / step_before, 0.02, 1.0)
