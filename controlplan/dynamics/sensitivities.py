"""The slopes of a march's states along parameters, starting values and the order."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import casadi as ca

from controlplan.dynamics.linearisation import Linearisation
from controlplan.dynamics.march import Run
from controlplan.dynamics.system import System
from controlplan.dynamics.weights import Weights
from controlplan.model.symbolic import Array, Batch, Symbolic, column, finite

_ORDER_STEP = 1e-5


def along(system: System, names: Sequence[str]) -> Symbolic:
    """The inputs that stand for `names`. Nothing depends on the one for `order`."""
    return column(
        [
            system.given[system.settable.index(name)] if name in system.settable else ca.SX.sym("_")
            for name in names
        ]
    )


def state_slopes(run: Run, names: Sequence[str], levels: Array) -> Array:
    """(elements, points, states, names) for a run under plain `levels` (periods, controls)."""
    system, inputs, own = run.outbreak.system, run.outbreak.inputs, run.weights.own
    rates_along, start_along = system.built(
        ("slopes along", *names), lambda: _partial_slopes(system, names)
    )
    states, forcing, times, _ = run.arguments
    at_nodes = (states[:, 1:], forcing, times[:, 1:], inputs)
    rates = finite(rates_along(*at_nodes))
    of_order = names.index("order") if "order" in names and "order" not in system.settable else None
    if of_order is not None:
        # The order moves the states directly. That move has no history of its own, so it cannot
        # be a push: only what it does to the rates is one.
        direct = _direct_order_slope(run, levels)
        slopes = finite(system.slopes_at(*at_nodes))[..., : system.size]
        rates[..., of_order] = (slopes @ direct[..., None])[..., 0]
    push = (own @ rates.reshape(*own.shape[:2], -1)).reshape(len(own), -1, len(names))
    change = Linearisation(run, run.arguments).forward(push, finite(start_along(inputs)))
    if of_order is not None:
        change[:, 1:, :, of_order] += direct
        change[1:, 0, :, of_order] += direct[:-1, -1]
    return change


def _partial_slopes(system: System, names: Sequence[str]) -> tuple[Batch, Batch]:
    given = along(system, names)
    return (
        Batch(system.arguments, ca.jacobian(system.rates, given), matrix=True),
        Batch([system.inputs], ca.jacobian(system.start, given), matrix=True),
    )


def _direct_order_slope(run: Run, levels: Array) -> Array:
    """(elements, nodes, states) the slope of the rates' integral, with the states held.

    That integral is explicit and smooth in the order, so a second-order difference of it is good
    to nine digits. No march is repeated.
    """
    order = run.outbreak.memory.order
    step = min(_ORDER_STEP, order / 2)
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
    inputs = outbreak.inputs
    if outbreak.memory.raised:
        inputs = system.inputs_for(outbreak.scenario, outbreak.values | {"order": order})
    forcing = system.forcing_for(levels, inputs)[run.mesh.period][:, None]
    rates = system.rates_at(run.states[:, 1:], forcing, weights.times[:, 1:, None], inputs)
    integral = weights.own @ rates
    history = weights.history.sweep(system.size)
    for (recalled, own_part), here in zip(history, integral, strict=True):
        own_part[:] = here
        here += recalled
    return integral
