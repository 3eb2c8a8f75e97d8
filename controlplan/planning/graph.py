"""A program's rows as one CasADi graph, with no Python in it: the march, then costs and limits."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import casadi as ca
import numpy as np
from numpy.typing import ArrayLike

from controlplan.dynamics.outbreak import Outbreak
from controlplan.dynamics.weights import Weights
from controlplan.model.symbolic import Array, Symbolic

if TYPE_CHECKING:
    from controlplan.planning.nonlinear_program import NonlinearProgram

_NEWTON = {"abstol": 1e-30, "abstolStep": 1e-13, "max_iter": 25, "line_search": False}
_UNSOLVED = 1e-6
"""The relative residual above which an element's states are no numbers at all."""


def rows_graph(program: NonlinearProgram, sizes: Array) -> Any:
    """The function from the unknowns to the rows, and to the states at the periods' edges.

    `sizes` (states,) are their typical values.
    """
    outbreak, weights, rows = program.outbreak, program.weights, program.rows
    unknowns = ca.MX.sym("unknowns", len(program.lower))
    forcing = _forcing(program, unknowns)[:, weights.mesh.period.tolist()]
    moments = outbreak.moments(weights.times)
    states = _march(outbreak, weights, forcing, moments, sizes)

    elements, points = weights.times.shape
    state, levels, moment, inputs = outbreak.system.arguments
    values = ca.substitute(program.problem.outputs.values, inputs, ca.DM(outbreak.inputs))
    index = np.arange(elements * points).reshape(elements, points)
    parts: dict[int, Symbolic] = {}
    for block in rows.blocks:
        # Only what has weight is evaluated: the rest need not be a number there.
        weight = ca.SX.sym("weight", len(block.outputs))
        terms = ca.if_else(weight != 0, weight * values[block.outputs.tolist(), 0], 0)
        weighted = ca.Function("weighted", [state, levels, moment, weight], [ca.sum1(terms)])
        read, shares = block.gather.entries(index)
        used, position = np.unique(read, return_inverse=True)
        arguments = (moments, block.coefficients)
        at_points = weighted.map(len(used))(
            states[:, used.tolist()],
            forcing[:, (used // points).tolist()],
            *(each.reshape(index.size, each.shape[-1])[used].T for each in arguments),
        )
        row = np.arange(len(read))[:, None]
        gather = _matrix(row, position.reshape(read.shape), shares, (len(read), len(used)))
        parts[block.rows.start] = gather @ at_points.T + ca.DM(block.offset)
    if rows.work:
        firm, (row, column, slopes) = program.shape.firm, program.work_slopes
        fixed = program.forcing(np.zeros(len(program.lower)))
        offsets = [(limit.reached(fixed) - limit.bound) / scale for _, limit, scale in rows.work]
        shape = (firm.stop - firm.start, len(program.lower))
        linear = _matrix(row - firm.start, column, slopes, shape)
        parts[firm.start] = linear @ unknowns + ca.DM(np.concatenate(offsets))
    at_edges = states[:, [0, *index[weights.mesh.last, -1].tolist()]]
    return ca.Function("rows", [unknowns], [ca.vertcat(*map(parts.get, sorted(parts))), at_edges])


def _matrix(rows: ArrayLike, columns: ArrayLike, values: ArrayLike, shape: tuple[int, int]) -> Any:
    """Sparse, with the values at one position added up."""
    row, column, value = (each.ravel() for each in np.broadcast_arrays(rows, columns, values))
    at, which = np.unique((column * shape[0] + row)[value != 0], return_inverse=True)
    sparsity = ca.Sparsity.triplet(*shape, (at % shape[0]).tolist(), (at // shape[0]).tolist())
    return ca.DM(sparsity, np.bincount(which, value[value != 0], len(at)))


def _forcing(program: NonlinearProgram, unknowns: Symbolic) -> Symbolic:
    """(forcing, periods)"""
    count = len(program.lower)
    fixed = program.forcing(np.zeros(count))
    forcing = ca.MX(ca.DM(fixed.ravel()))
    for first in range(0, count, 256):
        columns = np.arange(first, min(first + 256, count))
        slopes = program.forcing_map.push(1.0 * (program.unknown[..., None] == columns))
        row, column = at = np.nonzero(slopes := slopes.reshape(fixed.size, -1))
        forcing += _matrix(row, first + column, slopes[at], (fixed.size, count)) @ unknowns
    return ca.reshape(forcing, fixed.shape[::-1])


def _march(
    outbreak: Outbreak, weights: Weights, forcing: Symbolic, moments: Array, sizes: Array
) -> Symbolic:
    """(states, elements × points) by one scan that carries the latest state and the modes."""
    system, nodes, integrals = outbreak.system, weights.nodes, weights.integrals
    groups = [np.flatnonzero(system.order_group == g).tolist() for g in range(len(integrals))]
    latest, levels = ca.MX.sym("latest", system.size), ca.MX.sym("forcing", forcing.size1())
    when, own = (
        ca.MX.sym("when", moments.shape[-1], nodes),
        ca.MX.sym("own", nodes, nodes * len(groups)),
    )
    given = {when: moments[:, 1:], own: np.hstack([each.own for each in integrals])}
    base, carried, starts, histories = ca.MX(system.size, nodes), [latest], [outbreak.start], []
    for members, integral in zip(groups, integrals, strict=True):
        if not members:
            continue
        arrays = integral.recall, integral.fade[..., None], integral.store
        recall, fade, store = (ca.MX.sym("weights", *each.shape[:0:-1]) for each in arrays)
        given |= zip((recall, fade, store), arrays, strict=True)
        carried.append(modes := ca.MX.sym("modes", len(members), fade.numel()))
        starts.append(np.outer(outbreak.start[members], np.arange(fade.numel()) == 0))
        base[members, :] = modes @ recall
        histories.append((members, modes * ca.repmat(fade, len(members), 1), store))

    setting = ca.vertcat(*map(ca.vec, (base, levels, when, own)))
    solved = _element(outbreak, nodes, groups, sizes)(latest, setting)
    later = [kept + (solved - base)[members, :] @ store for members, kept, store in histories]
    results = [solved[:, -1], *later, ca.horzcat(latest, solved)]
    step = ca.Function("element", [*carried, levels, *given], results)
    scan = step.mapaccum("march", len(weights.mesh), len(carried))
    return scan(*starts, forcing, *(np.concatenate(each).T for each in given.values()))[-1]


def _element(outbreak: Outbreak, nodes: int, groups: list[list[int]], sizes: Array) -> Any:
    """From a guess and a setting to the root of X = base + f(X) @ own, as (states, nodes)."""
    system = outbreak.system
    scaled, base = (ca.SX.sym(name, system.size, nodes) for name in ("scaled", "base"))
    when = ca.SX.sym("when", system.moment.numel(), nodes)
    own = ca.SX.sym("own", nodes, nodes * len(groups))
    setting = ca.vertcat(*map(ca.vec, (base, system.forcing, when, own)))
    # What nothing can fill stays at 0, so that rounding seeds no outbreak.
    units = ca.repmat(ca.DM(sizes * outbreak.alive), 1, nodes)
    rates_at = ca.Function("rates", list(system.arguments), [ca.densify(system.rates)])
    rates = rates_at(scaled * units, system.forcing, when, ca.SX(ca.DM(outbreak.inputs)))
    reached = ca.SX(base)
    for members, weights in zip(groups, ca.horzsplit(own, nodes), strict=True):
        reached[members, :] += rates[members, :] @ weights
    residual = ca.vec(scaled - reached / ca.repmat(ca.DM(sizes), 1, nodes))
    arguments = [ca.vec(scaled), setting]
    equations = ca.Function("equations", arguments, [residual], {"cse": True})
    solved = ca.norm_inf(residual) < _UNSOLVED * (1 + ca.norm_inf(scaled))
    verdict = ca.Function("verdict", arguments, [ca.if_else(solved, 0, np.nan)])

    guess, given = ca.MX.sym("guess", system.size), ca.MX.sym("setting", setting.numel())
    quietly = dict.fromkeys(("error_on_fail", "show_eval_warnings"), False)
    newton = ca.rootfinder("newton", "newton", equations, _NEWTON | quietly)
    root = newton(ca.repmat(guess / sizes, nodes, 1), given)
    states = ca.reshape(root + verdict(root, given), system.size, nodes) * units
    return ca.Function("solve", [guess, given], [states])
