"""The slopes of a march's states along parameters, starting values and the order."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import casadi as ca
import numpy as np

from controlplan.dynamics import series
from controlplan.dynamics.linearisation import Linearisation
from controlplan.dynamics.march import Run
from controlplan.dynamics.outbreak import Outbreak
from controlplan.dynamics.system import System
from controlplan.dynamics.weights import Weights
from controlplan.model.symbolic import Array, Batch, Symbolic, column, finite

_STEP = 1e-5


def along(system: System, names: Sequence[str]) -> Symbolic:
    """The symbols that stand for `names`. Nothing depends on the one for `order`."""

    def symbol(name: str) -> Symbolic:
        if name in system.series:
            return system.shift_of(name)
        known = name in system.settable
        return system.given[system.settable.index(name)] if known else ca.SX.sym("_")

    return column([symbol(name) for name in names])


def series_basis(run: Run, name: str) -> Array:
    """(elements, points, the series' points) the weight of each of its values."""
    return series.series_basis(run.outbreak.scenario.series[name], run.weights.times)


def state_slopes(run: Run, names: Sequence[str], levels: Array) -> Array:
    """(elements, points, states, columns) for a run under plain `levels` (periods, controls).

    A series has a column for each of its points, and any other name has one.
    """
    outbreak = run.outbreak
    system, inputs = outbreak.system, outbreak.inputs
    rates_along, start_along = system.built(
        ("slopes along", *names), lambda: _partial_slopes(system, names)
    )
    states, forcing, moments, _ = run.arguments
    at_nodes = (states[:, 1:], forcing, moments[:, 1:], inputs)
    rates, start = finite(rates_along(*at_nodes)), finite(start_along(inputs))
    if len(system.programmes) and run.cover.any():
        through_cover = _forcing_slopes(run, names, levels)[run.mesh.period][:, None]
        rates += finite(system.slopes_at(*at_nodes))[..., system.size :] @ through_cover
    of_order = names.index("order") if "order" in names and "order" not in system.settable else None
    if of_order is not None:
        # The order moves the states directly. That move has no history of its own, so it cannot
        # be a push: only what it does to the rates is one.
        direct = _direct_order_slope(run, levels)
        slopes = finite(system.slopes_at(*at_nodes))[..., : system.size]
        rates[..., of_order] = (slopes @ direct[..., None])[..., 0]
    if set(names) & set(system.series):
        flat = np.ones((*run.weights.times.shape, 1))
        bases = [series_basis(run, name) if name in system.series else flat for name in names]
        widths, basis = [each.shape[-1] for each in bases], np.concatenate(bases, axis=-1)
        rates = rates.repeat(widths, axis=-1) * basis[:, 1:, None]
        start = start.repeat(widths, axis=-1) * basis[0, 0]
        of_order = None if of_order is None else sum(widths[:of_order])
    push = run.integrate(rates).reshape(len(rates), -1, rates.shape[-1])
    change = Linearisation(run, run.arguments).forward(push, start)
    if of_order is not None:
        change[:, 1:, :, of_order] += direct
        change[1:, 0, :, of_order] += direct[:-1, -1]
    return change


def _forcing_slopes(run: Run, names: Sequence[str], levels: Array) -> Array:
    """(periods, forcing, names) cover is in closed form, so differences of it need no march."""
    outbreak, system = run.outbreak, run.outbreak.system
    slopes = np.zeros((*run.forcing.shape, len(names)))
    values = system.parameters_at([0.0], outbreak.inputs)
    for index, name in enumerate(names):
        if name in outbreak.scenario.parameters:
            value = values[system.settable.index(name)]
            step = _STEP * (abs(value) or 1.0)
            above, below = (
                Outbreak(outbreak.scenario, outbreak.values | {name: each}).forcing(
                    levels, run.mesh
                )
                for each in (value + step, value - step)
            )
            slopes[..., index] = (above - below) / (2 * step)
    return slopes


def _partial_slopes(system: System, names: Sequence[str]) -> tuple[Batch, Batch]:
    given = along(system, names)
    return (
        Batch(system.arguments, ca.jacobian(system.rates, given), matrix=True),
        Batch([system.inputs], ca.jacobian(system.start, _at_start(system, given)), matrix=True),
    )


def _at_start(system: System, symbols: Symbolic) -> Symbolic:
    """The symbols, with each series' value at time 0 in place of its shift."""
    return ca.substitute(symbols, system.moment[1:, 0], system.series_at_start)


def _direct_order_slope(run: Run, levels: Array) -> Array:
    """(elements, nodes, states) the slope of the rates' integral, with the states held.

    That integral is explicit and smooth in the order, so a second-order difference of it is good
    to nine digits. No march is repeated.
    """
    order = run.outbreak.memory.order
    step = min(_STEP, order / 2)
    if order + step < 1:
        return (_integral(run, levels, order + step) - _integral(run, levels, order - step)) / (
            2 * step
        )
    here, near, far = (_integral(run, levels, order - k * step) for k in range(3))
    return (3 * here - 4 * near + far) / (2 * step)


def _integral(run: Run, levels: Array, order: float) -> Array:
    outbreak, system = run.outbreak, run.outbreak.system
    weights = Weights(
        replace(outbreak.memory, order=order), run.mesh, run.weights.nodes, run.weights.exponent
    )
    states, forcing, moments, inputs = run.arguments
    if outbreak.memory.raised:
        inputs = system.inputs_for(outbreak.scenario, outbreak.values | {"order": order})
        forcing = system.forcing_for(levels, inputs)[run.mesh.period][:, None]
    rates = system.rates_at(states[:, 1:], forcing, moments[:, 1:], inputs)
    integral = weights.integrate(system.order_group, rates)
    history = weights.sweep(system.order_group)
    for (recalled, own_part), here in zip(history, integral, strict=True):
        own_part[:] = here
        here += recalled
    return integral
