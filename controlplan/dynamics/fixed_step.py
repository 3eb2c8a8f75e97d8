"""An outbreak run by a fixed-step scheme, refused where the scheme is unstable or goes negative."""

from __future__ import annotations

import math

import numpy as np

from controlplan import progress
from controlplan.dynamics.march import Run
from controlplan.dynamics.schemes import Scheme
from controlplan.errors import NoPlanError
from controlplan.language.messages import tr
from controlplan.language.wording import time_unit
from controlplan.model.symbolic import Array, finite
from controlplan.scenario.scenario import Memory

MOST_STEPS = 500_000
_PROBE_STEPS = 250
_PROBED_MOMENTS = 200
_NEWTON_STEPS = 30


def fixed_step_run(scheme: Scheme, length: float, checked: Run) -> Run:
    """The scheme's solution of the problem that `checked` solves, read at the same times.

    Between its steps the solution is a straight line.
    """
    outbreak, memory = checked.outbreak, checked.outbreak.memory
    if memory.orders:
        problem = tr("the papers' schemes take one order. Remove this key, or leave out --scheme.")
        raise outbreak.scenario.error("memory.orders", problem)
    steps = steps_in(checked.mesh.edges[-1], length)
    decays, unit = _decay_rates(checked), time_unit(outbreak.scenario.time.unit)
    if _amplifies(scheme, memory, length, steps, decays):
        fault = tr(
            "it makes disturbances grow that should fade, at rates of up to {rate:.3g} per {unit}",
            rate=np.abs(decays).max(),
            unit=unit,
        )
        raise _unstable(scheme, length, checked, fault)

    times, names = length * np.arange(steps + 1), outbreak.scenario.model.compartments
    sizes = np.abs(checked.states).max(axis=(0, 1))
    sizes = np.maximum(sizes, 1e-13 * sizes.max() + 1e-300)
    floor = np.full(len(sizes), -np.inf)
    if outbreak.scenario.model.flows:
        floor[: len(names)] = -1e-9 * sizes[: len(names)]
    states = np.tile(outbreak.start, (steps + 1, 1))
    with np.errstate(all="ignore"):
        marched = scheme.march(_OnGrid(checked, times, sizes), memory, length, steps)
        for step, state in enumerate(marched, 1):
            states[step] = state
            if not (state >= floor).all() or not np.isfinite(state).all():
                when = tr("{unit} {time:.4g}", unit=unit, time=times[step])
                fault = tr("its values stop being numbers at {moment}", moment=when)
                if np.isfinite(state).all():
                    name = names[(state < floor).argmax()]
                    fault = tr("{name} goes negative at {moment}", name=name, moment=when)
                raise _unstable(scheme, length, checked, fault)
            if step % 2000 == 0:
                progress.announce(tr("Stepping by {scheme}", scheme=scheme.title), step, steps)
    overshoot = np.abs(states).max(axis=0) / sizes
    if overshoot.max() > 2:
        name = (*names, *outbreak.system.counts)[overshoot.argmax()]
        fault = tr(
            "{name} reaches {ratio:.3g} times its true peak", name=name, ratio=overshoot.max()
        )
        raise _unstable(scheme, length, checked, fault)
    read = [np.interp(checked.weights.times, times, curve) for curve in states.T]
    return Run(outbreak, checked.weights, checked.forcing, np.stack(read, axis=-1))


def steps_in(span: float, length: float) -> int:
    return math.ceil(span / length * (1 - 1e-9))


class _OnGrid:
    """The outbreak's equations. A step takes the levels of the period in which its middle lies."""

    def __init__(self, checked: Run, times: Array, sizes: Array) -> None:
        self._outbreak, self._times, self._sizes = (
            checked.outbreak,
            checked.outbreak.moments(times),
            sizes,
        )
        middles = (times[:-1] + times[1:]) / 2
        self._forcing = checked.forcing[np.searchsorted(checked.mesh.edges[1:-1], middles)]
        self.start = checked.outbreak.start

    def _arguments(self, state: Array, step: int, at_end: bool) -> tuple[Array, ...]:
        return state, self._forcing[step], self._times[step + at_end], self._outbreak.inputs

    def rates(self, state: Array, step: int, at_end: bool) -> Array:
        return self._outbreak.system.rates_at(*self._arguments(state, step, at_end))

    def implicit(self, known: Array, weight: float, guess: Array, step: int) -> Array:
        state, size = guess, len(guess)
        for _ in range(_NEWTON_STEPS):
            slopes = finite(self._outbreak.system.slopes_at(*self._arguments(state, step, True)))
            residual = known + weight * self.rates(state, step, True) - state
            try:
                change = np.linalg.solve(np.eye(size) - weight * slopes[:, :size], residual)
            except np.linalg.LinAlgError:
                break
            state = np.where(self._outbreak.alive, state + change, 0.0)
            if (np.abs(change) <= 1e-10 * self._sizes)[self._outbreak.alive].all():
                return state
        return np.full(size, np.nan)


class _Decaying:
    """D y = λ y from y = 1, for many complex λ at once."""

    def __init__(self, rates: Array) -> None:
        self._rates, self.start = rates, np.ones(len(rates), dtype=complex)

    def rates(self, state: Array, step: int, at_end: bool) -> Array:
        return self._rates * state

    def implicit(self, known: Array, weight: float, guess: Array, step: int) -> Array:
        return known / (1 - weight * self._rates)


def _decay_rates(run: Run) -> Array:
    """The Jacobian's eigenvalues in the left half-plane, at moments along the true solution."""
    outbreak, every = run.outbreak, max(1, len(run.mesh) // _PROBED_MOMENTS)
    states, forcing, times, inputs = run.arguments
    slopes = outbreak.system.slopes_at(
        states[::every, -1], forcing[::every, 0], times[::every, -1], inputs
    )
    alive = np.flatnonzero(outbreak.alive)
    spectrum = np.linalg.eigvals(finite(slopes)[:, alive[:, None], alive]).astype(complex).ravel()
    decays = spectrum[(spectrum.real < 0) & (spectrum.imag >= 0)]
    return decays[np.unique(np.round(np.log(decays), 2), return_index=True)[1]]


def _amplifies(scheme: Scheme, memory: Memory, length: float, steps: int, decays: Array) -> bool:
    """Whether the scheme more than doubles a disturbance whose true size never rises above 1."""
    with np.errstate(all="ignore"):
        marched = scheme.march(_Decaying(decays), memory, length, min(steps, _PROBE_STEPS))
        return not all((np.abs(state) <= 2).all() for state in marched)


def _unstable(scheme: Scheme, length: float, checked: Run, fault: str) -> NoPlanError:
    span, memory, decays = checked.mesh.edges[-1], checked.outbreak.memory, _decay_rates(checked)
    cure = tr(
        "No step that takes at most {most:,} steps would do: shorten time.horizon, or leave "
        "out --scheme for the checked solver.",
        most=MOST_STEPS,
    )
    exponents = range(math.floor(math.log10(length)), math.floor(math.log10(span)) - 8, -1)
    for shorter in (float(f"{digit}e{exponent}") for exponent in exponents for digit in (5, 2, 1)):
        steps = steps_in(span, shorter)
        # With a margin: at the edge of stability a scheme still swings below zero.
        trial = shorter * 2 ** (1 / memory.order)
        fits = shorter <= length / 2 and steps <= MOST_STEPS
        if fits and not _amplifies(scheme, memory, trial, steps, decays):
            cure = tr(
                "Try --step {step}, or leave out --scheme for the checked solver.",
                step=f"{shorter:g}",
            )
            break
    return NoPlanError(
        "not converged",
        tr(
            "The {scheme} scheme is unstable at a step of {step:g}: {fault}. {cure}",
            scheme=scheme.title,
            step=length,
            fault=fault,
            cure=cure,
        ),
    )
