"""The infection-free and endemic equilibria, with controls idle and seasons as at time 0."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

import casadi as ca
import numpy as np

from controlplan.analysis.disease_free import disease_free_states, is_regular
from controlplan.analysis.stability import is_stable, is_stable_with_orders
from controlplan.dynamics.outbreak import Outbreak
from controlplan.model.symbolic import Array, finite
from controlplan.scenario.scenario import Scenario

STARTS = 240
_NEWTON_STEPS = 100
_ZERO_RATE = 1e-13
"""An eigenvalue below this share of the largest is rounding."""
_EMPTY = 1e-14


@dataclass(frozen=True)
class Equilibrium:
    kind: str
    state: dict[str, float]
    """NaN for a compartment that only collects, such as the dead: it never comes to rest."""
    eigenvalues: Array
    """Of the Jacobian, among the states that have the same conserved totals."""
    stable: bool | None


def equilibria(scenario: Scenario, values: Mapping[str, float] | None = None) -> list[Equilibrium]:
    """The infection-free state, then each isolated endemic one with nothing below zero."""
    balance = _SteadyState(Outbreak(scenario, values))
    return [balance.disease_free(), *map(balance.endemic, _endemic_points(balance))]


class _SteadyState:
    """The rates of the compartments that matter to any rate, as functions of those compartments.

    Points are in units of `size`, the largest compartment.
    """

    def __init__(self, outbreak: Outbreak) -> None:
        self._outbreak, system = outbreak, outbreak.system
        self._names = names = system.model.compartments
        self._forcing = system.forcing_for(outbreak.idle, outbreak.inputs)
        self._free = disease_free_states(system, self._forcing, outbreak.inputs)
        rates = system.rates[: len(names)]
        self._kept = np.array(
            [i for i in range(len(names)) if ca.depends_on(rates, system.state[i])]
        )
        self.infected = np.array([names[i] in system.model.infected for i in self._kept])
        known = np.abs([self._free, outbreak.start])[:, self._kept]
        self.size = float(np.nanmax(known)) or 1.0
        self.landmarks = known[known > 0] / self.size
        self.conserved = self._conserved()
        """(totals, compartments) orthonormal weights of the sums that no flow changes."""
        self.start = outbreak.start[self._kept] / self.size

    def at(self, points: Array) -> tuple[Array, Array]:
        """The rates and their Jacobian."""
        system, kept = self._outbreak.system, self._kept
        states = np.zeros((*points.shape[:-1], system.size))
        states[..., kept] = points * self.size
        arguments = (states, self._forcing, [0.0], self._outbreak.inputs)
        slopes = finite(system.slopes_at(*arguments))[..., kept[:, None], kept]
        return system.rates_at(*arguments)[..., kept] / self.size, slopes

    def _conserved(self) -> Array:
        count = len(self._kept)
        rates, _ = self.at(10 ** np.random.default_rng(0).uniform(-4, 0, (6 * count, count)))
        rates = np.nan_to_num(rates, posinf=0.0, neginf=0.0)
        rates /= np.abs(rates).max(axis=1, keepdims=True) + 1e-300
        scales = np.abs(rates).max(axis=0)
        scales[scales == 0] = 1.0
        _, strengths, directions = np.linalg.svd(rates / scales)
        return np.linalg.qr((directions[strengths < 1e-12 * strengths[0]] / scales).T)[0].T

    def _spectrum(self, slopes: Array) -> Array:
        if len(self.conserved):
            within = np.linalg.svd(self.conserved)[2][len(self.conserved) :]
            slopes = within @ slopes @ within.T
        spectrum = np.linalg.eigvals(slopes).astype(complex)
        spectrum[np.abs(spectrum) <= _ZERO_RATE * np.abs(slopes).max(initial=0.0)] = 0
        return np.sort_complex(spectrum)[::-1]

    def _is_stable(self, slopes: Array, spectrum: Array) -> bool | None:
        memory = self._outbreak.memory
        own = dict(memory.orders)
        orders = np.array([own.get(self._names[at], memory.order) for at in self._kept])
        if np.ptp(orders) == 0:
            return is_stable(spectrum, replace(memory, order=orders[0]))
        stable = is_stable_with_orders(slopes, orders, memory.time_scale)
        return None if stable and not spectrum.all() else stable

    def disease_free(self) -> Equilibrium:
        _, slopes = self.at(self._free[self._kept] / self.size)
        spectrum = self._spectrum(slopes)
        # Without births, a disturbance can leave some immune for good: a zero, but no instability.
        decided = is_regular(slopes[np.ix_(self.infected, self.infected)]) or spectrum.all()
        stable = self._is_stable(slopes, spectrum[spectrum != 0] if decided else spectrum)
        sizes = np.where(np.abs(self._free) <= _EMPTY * self.size, 0.0, self._free)
        state = dict(zip(self._names, sizes.tolist(), strict=False))
        return Equilibrium("disease-free", state, spectrum, stable)

    def endemic(self, point: Array) -> Equilibrium:
        state = np.full(len(self._names), np.nan)
        state[self._kept] = point * self.size
        _, slopes = self.at(point)
        spectrum = self._spectrum(slopes)
        named = dict(zip(self._names, state.tolist(), strict=True))
        return Equilibrium("endemic", named, spectrum, self._is_stable(slopes, spectrum))


def _endemic_points(balance: _SteadyState) -> list[Array]:
    """Newton's method from many starts, on equations that the infection-free state does not solve.

    The infected compartments' rates are divided by their total, which removes that root. Conserved
    totals are held at their starting values.
    """
    infected, points, roots = balance.infected, _starts(balance), []
    holding = balance.conserved.T @ balance.conserved
    holding *= np.abs(balance.at(balance.start)[1]).max() or 1.0
    with np.errstate(all="ignore"):
        for _ in range(_NEWTON_STEPS):
            rates, slopes = balance.at(points)
            rates, slopes = rates - (points - balance.start) @ holding, slopes - holding
            total = points[:, infected].sum(axis=1)[:, None, None]
            divided = slopes - (rates * infected)[:, :, None] * infected / total
            change = _solved(divided, -rates)
            settled = (np.abs(change) <= 1e-10 * points + 1e-13 * np.minimum(total[:, 0], 1)).all(1)
            balanced = (
                np.abs(rates)
                <= 1e-8 * (np.abs(slopes) @ (points[..., None] + 1e-6 * total))[..., 0]
            )
            found = settled & balanced.all(axis=1)
            if found.any():
                roots += list((points + change)[found][is_regular(divided[found])])
            points = np.clip(points + change, 0.02 * points, 50 * points + 1e-3)
            going = (
                ~settled & (points[:, infected].sum(axis=1) > 1e-30) & (points.max(axis=1) < 1e9)
            )
            points = points[going]
            if not len(points):
                break
    distinct: list[Array] = []
    for root in roots:
        root[root < _EMPTY * min(root[infected].sum(), 1)] = 0.0
        is_new = not any(np.allclose(root, other, rtol=1e-5, atol=_EMPTY) for other in distinct)
        if is_new and root[infected].sum() > _EMPTY:
            distinct.append(root)
    return sorted(distinct, key=lambda root: -root[infected].sum())


def _starts(balance: _SteadyState) -> Array:
    """Every compartment at a random share of one of the sizes that the scenario has."""
    generator = np.random.default_rng(0)
    shape = (STARTS, len(balance.infected))
    decades = generator.uniform(0, 7, (STARTS, 1)) * balance.infected + generator.uniform(
        0, 1, shape
    )
    sizes = generator.choice(np.append(balance.landmarks, 1.0), shape)
    sizes[::2] = 1.0
    return sizes / 10**decades


def _solved(matrices: Array, sides: Array) -> Array:
    """NaN where a matrix is singular."""
    usable = np.isfinite(np.linalg.slogdet(matrices)[1])
    solutions = np.full_like(sides, np.nan)
    solutions[usable] = np.linalg.solve(matrices[usable], sides[usable][..., None])[..., 0]
    return solutions
