"""A Hessian, whole or in blocks, scaled and made positive definite."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from controlplan.model.symbolic import Array
from controlplan.solvers.quadratic import Matrix


@dataclass(frozen=True)
class BlockDiagonal:
    """Each block is over its own `unknowns`. What lies between the blocks is left out."""

    unknowns: list[Array]
    blocks: list[Array]

    def diagonal(self) -> Array:
        diagonal = np.zeros(sum(map(len, self.unknowns)))
        for own, block in zip(self.unknowns, self.blocks, strict=True):
            diagonal[own] = block.diagonal()
        return diagonal

    def sparse(self) -> Matrix:
        from scipy.sparse import csr_array

        rows = np.concatenate([own.repeat(len(own)) for own in self.unknowns])
        columns = np.concatenate([np.tile(own, len(own)) for own in self.unknowns])
        return csr_array((np.concatenate(self.blocks, axis=None), (rows, columns)))


def convexified(
    hessian: Array | BlockDiagonal, floor: Array, unit: Array, free: Array, normals: Matrix
) -> Matrix:
    """(hessian + floor) in those units, for a step that keeps to the rows of `normals`.

    Curvature among unknowns that are not `free`, or across active rows, may be negative at a true
    minimum. It must not be mended at the cost of the free directions' own.
    """
    if isinstance(hessian, BlockDiagonal):
        blocks, squares = [], (normals * normals) @ unit**2
        by_column = normals.tocsc()
        for own, block in zip(hessian.unknowns, hessian.blocks, strict=True):
            local = np.empty((0, len(own)))
            if normals.nnz:
                local = by_column[:, own].toarray()
                local = local[local**2 @ unit[own] ** 2 > squares / 2]  # Rows that lie mostly here.
            blocks.append(convexified(block, floor[own], unit[own], free[own], local))
        return BlockDiagonal(hessian.unknowns, blocks).sparse()
    scaled = (hessian if free.all() else hessian[free][:, free]) * unit[free]
    scaled *= unit[free, None]
    scaled.flat[:: len(scaled) + 1] += (floor * unit**2)[free]
    scaled = _convex(scaled, normals[:, free] * unit[free])
    if free.all():
        return scaled
    whole = np.eye(len(free))
    whole[np.ix_(free, free)] = scaled
    return whole


def _convex(hessian: Array, normals: Array) -> Array:
    """Positive definite, and unchanged along the active rows where that is possible."""
    norms = np.linalg.norm(normals, axis=1)
    normals = normals[norms > 0] / norms[norms > 0, None]
    across = normals.T @ normals if len(normals) else 0.0
    for weight in (0.0, 3.0, 100.0) if len(normals) else (0.0,):
        mended = hessian + weight * across if weight else hessian
        shifted = mended.copy()
        shifted.flat[:: len(mended) + 1] -= 1e-8
        try:
            np.linalg.cholesky(shifted)
        except np.linalg.LinAlgError:
            continue
        return mended
    spectrum, vectors = np.linalg.eigh(hessian + 3.0 * across)
    return (vectors * np.maximum(np.abs(spectrum), 1e-6)) @ vectors.T
