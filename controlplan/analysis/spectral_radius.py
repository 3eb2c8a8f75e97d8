"""Reproduction numbers from next-generation matrices: dense for a few places, sparse for many."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from controlplan.analysis.next_generation import SINGULAR, NextGeneration
from controlplan.interruption import stop_if_interrupted
from controlplan.model.symbolic import Array

_FEWEST_FOR_ARNOLDI = 80
"""Below this, all the eigenvalues of K take less time."""


class Reproduction(Protocol):
    """Both are NaN where there is no such number."""

    @property
    def per_generation(self) -> Array:
        """The spectral radius: host to mosquito counts as one generation."""

    @property
    def human_to_human(self) -> Array:
        """ρ(K_hh + K_hv (I − K_vv)⁻¹ K_vh). NaN without `hosts`, or where vectors need none."""


@dataclass(frozen=True)
class DenseReproduction:
    matrices: Array
    """(..., entries, entries)"""
    hosts: Array
    """(entries,) which kinds of new infection are human."""

    @property
    def per_generation(self) -> Array:
        return _dense_radius(self.matrices)

    @property
    def human_to_human(self) -> Array:
        hosts, vectors = np.flatnonzero(self.hosts), np.flatnonzero(~self.hosts)
        if not len(hosts):
            return np.full(self.matrices.shape[:-2], np.nan)

        def block(rows: Array, columns: Array) -> Array:
            return self.matrices[..., rows[:, None], columns]

        fades = np.expand_dims(_dense_radius(block(vectors, vectors)) < 1, (-2, -1))
        among = np.eye(len(vectors)) - np.where(fades, block(vectors, vectors), 0.0)
        relayed = block(hosts, vectors) @ np.linalg.solve(among, block(vectors, hosts))
        return _dense_radius(np.where(fades, block(hosts, hosts) + relayed, np.nan))


def _dense_radius(matrices: Array) -> Array:
    known = np.asarray(np.isfinite(matrices).all(axis=(-2, -1)))
    matrices = np.where(known[..., None, None], matrices, 0.0)
    if matrices.shape[-1] == 1:
        radius = np.abs(matrices[..., 0, 0])
    elif matrices.shape[-1] == 2:
        a, b, c, d = (matrices[..., row, column] for row in (0, 1) for column in (0, 1))
        radius = np.abs(np.abs(a + d) + np.sqrt((a - d) ** 2 + 4 * b * c + 0j)) / 2
    else:
        radius = np.abs(np.linalg.eigvals(matrices)).max(axis=-1, initial=0.0)
    return np.where(known, radius, np.nan)


@dataclass(frozen=True)
class SparseReproduction:
    """By Arnoldi's method on x → F V⁻¹ x, so the work grows with the links and not the square."""

    graph: NextGeneration
    nonzeros: Array
    """(..., those of F and then of V)"""
    hosts: Array

    @property
    def per_generation(self) -> Array:
        return self._radii(np.array(self.graph.entries))

    @property
    def human_to_human(self) -> Array:
        return self._radii(np.array(self.graph.entries)[self.hosts])

    def _radii(self, counted: Array) -> Array:
        """New infections that are not `counted` are taken as one more move of the infected."""
        graph, radii = self.graph, np.full(self.nonzeros.shape[:-1], np.nan)
        infections, transitions = _pattern(graph.infections), _pattern(graph.transitions)
        relayed = ~np.isin(infections.indices, counted)
        for at in np.ndindex(radii.shape):
            stop_if_interrupted()
            if not len(counted) or not np.isfinite(self.nonzeros[at]).all():
                continue
            new, transitions.data = np.split(self.nonzeros[at], [infections.nnz])
            infections.data = new * relayed
            moves = transitions - infections if relayed.any() else transitions
            infections.data = new
            radii[at] = _sparse_radius(infections, moves, counted)
        return radii


def _pattern(matrix: Any) -> Any:
    from scipy.sparse import csc_array

    starts, rows = matrix.sparsity().get_ccs()
    return csc_array((np.ones(len(rows)), np.intc(rows), np.intc(starts)), shape=matrix.shape)


def _sparse_radius(infections: Any, transitions: Any, counted: Array) -> float:
    from scipy.sparse.linalg import ArpackError, LinearOperator, eigs, splu

    size, count = transitions.shape[0], len(counted)
    try:
        solve = splu(transitions).solve
    except RuntimeError:
        return np.nan
    stay = solve(np.ones(size))  # Positive just where V is a regular M-matrix.
    if not ((stay > 0).all() and SINGULAR * (transitions.diagonal() * stay).max() < 1):
        return np.nan

    def next_cases(cases: Array) -> Array:
        entering = np.zeros((size, *cases.shape[1:]))
        entering[counted] = cases
        return (infections @ solve(entering))[counted]

    # Shifted, so that a matrix of zeros leaves Arnoldi's method something to work on.
    shifted = LinearOperator((count, count), lambda x: next_cases(x) + x, dtype=float)
    if count > _FEWEST_FOR_ARNOLDI:
        try:
            root = eigs(shifted, 1, which="LR", v0=np.ones(count), tol=1e-13, maxiter=200)[0]
            return float(abs(root[0] - 1))
        except ArpackError:
            pass
    return float(_dense_radius(next_cases(np.eye(count))))
