"""The fixed-step schemes that the papers use, for x = x0 + c I^order f.

They are here to be compared with the checked solver, and nothing is planned with them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from controlplan.dynamics.convolution import Convolution
from controlplan.model.symbolic import Array
from controlplan.scenario.scenario import Memory


class Equation(Protocol):
    """A right-hand side on the grid. Controls change between steps, so each step has its own."""

    start: Array

    def rates(self, state: Array, step: int, at_end: bool) -> Array:
        """f at the step's start or end."""

    def implicit(self, known: Array, weight: float, guess: Array, step: int) -> Array:
        """The x at the step's end with x = known + weight · f(x); NaN where none is found."""


States = Iterator[Array]
"""The state at the end of each step in turn."""


def euler(equation: Equation, memory: Memory, length: float, steps: int) -> States:
    """x_(n+1) = x0 + c h^φ / Γ(φ + 1) Σ ((n + 1 − j)^φ − (n − j)^φ) f_j. The error is O(h)."""
    state = equation.start
    history = Convolution(_gain(memory) * _rectangles(memory.order, length, steps), state)
    for step in range(steps):
        state = equation.start + history.add(equation.rates(state, step, False))
        yield state


def adams_bashforth_moulton(
    equation: Equation, memory: Memory, length: float, steps: int
) -> States:
    """Euler's value, corrected once by the product trapezoid rule. The error is O(h^(1 + φ)).

    The trapezoid rule is the rectangle rule plus a ramp for f's rise over each step.
    """
    state, gain = equation.start, _gain(memory)
    ramps = gain * _ramps(memory.order, length, steps + 1)
    levels = Convolution(gain * _rectangles(memory.order, length, steps), state)
    rises, rise = Convolution(ramps[1:], state), np.zeros_like(state)
    for step in range(steps):
        first = equation.rates(state, step, False)
        predicted = equation.start + levels.add(first)
        expected_rise = equation.rates(predicted, step, True) - first
        state = predicted + rises.add(rise) + ramps[0] * expected_rise
        rise = equation.rates(state, step, True) - first
        yield state


def atangana_baleanu_euler(equation: Equation, memory: Memory, length: float, steps: int) -> States:
    """x_(n+1) = x0 + c (1 − φ) f_(n+1) + φ times Euler's sum: scheme (27) of Helikumi et al.

    The error is O(h).
    """
    state, gain, order = equation.start, _gain(memory), memory.order
    history = Convolution(gain * order * _rectangles(order, length, steps), state)
    for step in range(steps):
        known = equation.start + history.add(equation.rates(state, step, False))
        state = equation.implicit(known, gain * (1 - order), state, step)
        yield state


@dataclass(frozen=True)
class Scheme:
    name: str
    title: str
    derivative: str
    march: Callable[[Equation, Memory, float, int], States]


SCHEMES = {
    scheme.name: scheme
    for scheme in (
        Scheme("euler", "fractional Euler", "caputo", euler),
        Scheme("abm", "Adams–Bashforth–Moulton", "caputo", adams_bashforth_moulton),
        Scheme("ab-euler", "Atangana–Baleanu Euler", "atangana-baleanu", atangana_baleanu_euler),
    )
}


def _gain(memory: Memory) -> float:
    return memory.time_scale ** (1 - memory.order)


def _rectangles(order: float, length: float, steps: int) -> Array:
    """I^order of a function that is 1 during one step, at the end of that step and later ones."""
    return length**order * np.diff(np.arange(steps + 1.0) ** order) / math.gamma(order + 1)


def _ramps(order: float, length: float, steps: int) -> Array:
    """The same for a function that rises from 0 to 1 during the step."""
    distance = np.arange(steps + 1.0)
    area = np.diff(distance ** (order + 1)) / (order + 1) - distance[:-1] ** order
    return length**order * area / math.gamma(order + 1)
