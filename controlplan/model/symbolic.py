"""Expressions as CasADi graphs, and those graphs evaluated on many rows at once."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Sequence
from functools import reduce
from typing import Any

import casadi as ca
import numpy as np
from numpy.typing import ArrayLike, NDArray

from controlplan.model.expression import OPERATORS, Algebra

Array = NDArray[Any]
Symbolic = Any
"""A `casadi.SX` matrix."""
_KEPT_SHAPES = 24
_ROWS_AT_ONCE, _NUMBERS_AT_ONCE = 300, 30_000


def _gamma(z: Symbolic) -> Symbolic:
    """Stirling's series twelve places up, reflected below 1/2. Good to 1e-13."""
    upper = ca.if_else(z < 0.5, 1 - z, z)
    w = upper + 12
    series = (
        1 / 12 - (1 / 360 - (1 / 1260 - (1 / 1680 - 1 / 1188 / w**2) / w**2) / w**2) / w**2
    ) / w
    logarithm = (w - 0.5) * ca.log(w) - w + math.log(2 * math.pi) / 2 + series
    value = ca.exp(logarithm - sum(ca.log(upper + k) for k in range(12)))
    return ca.if_else(z < 0.5, math.pi / (ca.sin(math.pi * z) * value), value)


def symbolic_algebra(variables: Symbolic, rounding: Symbolic) -> Algebra:
    """The algebra of CasADi scalars.

    Newton steps cannot settle on a corner of `abs`, `min` or `max`, where optima like to lie.
    So each corner is rounded over a change of `rounding` in `variables`; zeros leave it exact.
    """

    def rounded(exact: Symbolic, gap: Symbolic, sign: float) -> Symbolic:
        if not ca.depends_on(gap, variables):
            return exact
        width = ca.sumsqr(ca.gradient(gap, variables) * rounding)
        smooth = sign * (ca.sqrt(gap**2 + width) - ca.fabs(gap))
        return exact + ca.if_else(width > 0, smooth, 0)

    def folded(pair: Callable[..., Symbolic], sign: float) -> Callable[..., Symbolic]:
        return lambda *terms: reduce(lambda a, b: rounded(pair(a, b), a - b, sign), terms)

    return {
        **OPERATORS,
        "number": ca.SX,
        "^": ca.power,
        "exp": ca.exp,
        "log": ca.log,
        "sqrt": ca.sqrt,
        "sin": ca.sin,
        "cos": ca.cos,
        "tanh": ca.tanh,
        "abs": lambda value: rounded(ca.fabs(value), value, 1.0),
        "min": folded(ca.fmin, -0.5),
        "max": folded(ca.fmax, 0.5),
        "gamma": _gamma,
    }


def column(entries: Sequence[Symbolic]) -> Symbolic:
    """A symbolic column, also of no entries."""
    return ca.vertcat(ca.SX(0, 1), *entries)


def entries(values: Symbolic) -> list[Symbolic]:
    """Of a column. This is many times faster than indexing each."""
    return ca.vertsplit(values) if values.numel() else []


class Call:
    """A CasADi function bound to numpy arrays, which it reads and writes in place."""

    def __init__(self, function: Any, arguments: Sequence[Array], results: Sequence[Array]) -> None:
        self.arguments, self.results = arguments, results
        buffer, self.run = function.buffer()
        self.run.needs = (buffer, arguments, results)  # CasADi keeps only their addresses.
        for bind, arrays in ((buffer.set_arg, arguments), (buffer.set_res, results)):
            for index, array in enumerate(arrays):
                if array.size:
                    bind(index, array.reshape(-1).data)


class Batch:
    """Symbolic `result` as a numpy function of `arguments`, over any leading axes.

    Each argument's last axis holds its entries, or one 0 for all; the leading axes broadcast. The
    result has those axes and then its own shape: one axis for a column, two for a `matrix`.
    """

    def __init__(self, arguments: Sequence[Symbolic], result: Symbolic, matrix: bool = False):
        self._shape = tuple(result.shape) if matrix else (result.numel(),)
        self._function = ca.Function("batch", list(arguments), [ca.vec(ca.densify(result).T)])
        self._sizes = [argument.numel() for argument in arguments]
        self._bound: dict[Hashable, Call] = {}

    def __call__(self, *arguments: ArrayLike) -> Array:
        given = [np.asarray(argument, dtype=float) for argument in arguments]
        for array, size in zip(given, self._sizes, strict=True):
            if array.shape[-1] != size and array.any():
                raise ValueError(f"an argument has {array.shape[-1]} entries in place of {size}")
        shapes = {array.shape[:-1] for array in given} - {()}
        leading = shapes.pop() if len(shapes) == 1 else np.broadcast_shapes(*shapes)
        rows, shared = math.prod(leading), tuple(array.ndim == 1 for array in given)
        if not rows * math.prod(self._shape):
            return np.empty((*leading, *self._shape))
        at_once = max(4, min(_ROWS_AT_ONCE, _NUMBERS_AT_ONCE // math.prod(self._shape)))
        if rows > 2 * at_once:
            return self._in_parts(given, leading, shared, at_once)
        # Binding costs more than a small call. It is taken out while in use, so threads are safe.
        call = self._bound.pop((leading, shared), None) or self._bind(leading, shared)
        for target, array in zip(call.arguments, given, strict=True):
            target[...] = array
        call.run()
        result = call.results[0].copy()
        if len(self._bound) >= _KEPT_SHAPES:
            self._bound.clear()
        self._bound[leading, shared] = call
        return result

    def _in_parts(
        self, given: list[Array], leading: tuple[int, ...], shared: tuple[bool, ...], at_once: int
    ) -> Array:
        """CasADi takes longer to map a function over many rows than to run it on them."""
        rows, key = math.prod(leading), ((at_once,), shared)
        call, varying = self._bound.pop(key, None) or self._bind(*key), []
        for target, array in zip(call.arguments, given, strict=True):
            if array.ndim == 1:
                target[...] = array
            else:
                spread = np.broadcast_to(array, (*leading, array.shape[-1]))
                varying.append((target, spread.reshape(rows, array.shape[-1])))
        result = np.empty((rows, *self._shape))
        for start in (*range(0, rows - at_once, at_once), rows - at_once):
            part = slice(start, start + at_once)
            for target, array in varying:
                target[...] = array[part]
            call.run()
            result[part] = call.results[0]
        self._bound[key] = call
        return result.reshape(*leading, *self._shape)

    def _bind(self, leading: tuple[int, ...], shared: tuple[bool, ...]) -> Call:
        """An argument that all rows share is passed once."""
        pairs = zip(self._sizes, shared, strict=True)
        arguments = [np.empty(size if once else (*leading, size)) for size, once in pairs]
        rows = math.prod(leading)
        mapped = self._function.map(rows, list(shared), [False]) if rows > 1 else self._function
        return Call(mapped, arguments, [np.empty((*leading, *self._shape))])


class SparseBatch:
    """A sparse symbolic matrix as a function to its entries' values, on a last axis.

    Slopes that do not exist are 0, as in `finite`.
    """

    def __init__(self, arguments: Sequence[Symbolic], matrix: Symbolic) -> None:
        self.shape: tuple[int, int] = matrix.shape
        rows, columns = matrix.sparsity().get_triplet()
        self.rows, self.columns = np.array(rows, dtype=int), np.array(columns, dtype=int)
        self._values = Batch(arguments, ca.sparsity_cast(matrix, ca.Sparsity.dense(matrix.nnz())))

    def __call__(self, *arguments: ArrayLike) -> Array:
        return finite(self._values(*arguments))

    def dense(self, values: Array) -> Array:
        matrices = np.zeros((*values.shape[:-1], *self.shape))
        matrices[..., self.rows, self.columns] = values
        return matrices


def finite(derivatives: Array) -> Array:
    """Zero in place of slopes that do not exist, such as that of a root in an empty compartment."""
    if not np.isfinite(derivatives.sum()):
        derivatives[~np.isfinite(derivatives)] = 0.0
    return derivatives
