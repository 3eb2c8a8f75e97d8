"""A CasADi graph run operation by operation on whole arrays.

CasADi spends a few nanoseconds on each operation of each row. numpy spends a microsecond on an
operation, but almost nothing on a row, so it is several times faster on thousands of rows.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from typing import Any

import casadi as ca
import numpy as np

from controlplan.model.symbolic import Symbolic

_OPERATIONS: dict[int, Callable[..., Any]] = {
    ca.OP_ADD: operator.add,
    ca.OP_SUB: operator.sub,
    ca.OP_MUL: operator.mul,
    ca.OP_DIV: operator.truediv,
    ca.OP_NEG: operator.neg,
    ca.OP_POW: np.power,
    ca.OP_CONSTPOW: np.power,
    ca.OP_SQ: np.square,
    ca.OP_TWICE: lambda x: x + x,
    ca.OP_INV: np.reciprocal,
    ca.OP_SQRT: np.sqrt,
    ca.OP_EXP: np.exp,
    ca.OP_EXPM1: np.expm1,
    ca.OP_LOG: np.log,
    ca.OP_LOG1P: np.log1p,
    ca.OP_SIN: np.sin,
    ca.OP_COS: np.cos,
    ca.OP_TANH: np.tanh,
    ca.OP_FABS: np.abs,
    ca.OP_SIGN: np.sign,
    ca.OP_FMIN: np.fmin,
    ca.OP_FMAX: np.fmax,
    ca.OP_LT: lambda a, b: np.less(a, b) * 1.0,
    ca.OP_LE: lambda a, b: np.less_equal(a, b) * 1.0,
    ca.OP_EQ: lambda a, b: np.equal(a, b) * 1.0,
    ca.OP_NE: lambda a, b: np.not_equal(a, b) * 1.0,
    ca.OP_NOT: lambda a: np.equal(a, 0) * 1.0,
    ca.OP_AND: lambda a, b: np.logical_and(a, b) * 1.0,
    ca.OP_OR: lambda a, b: np.logical_or(a, b) * 1.0,
    ca.OP_IF_ELSE_ZERO: lambda condition, value: np.where(condition, value, 0.0),
}


class Vectorised:
    """Each argument is a sequence with an array, or a numpy number, for each of its entries.

    The arrays broadcast. The result is such a list for the entries of `result` that are not zero
    by its structure.
    """

    def __init__(self, arguments: Sequence[Symbolic], result: Symbolic) -> None:
        graph = ca.Function(
            "vectorised", list(arguments), [result], {"cse": True, "live_variables": False}
        )
        self._constants: list[Any] = [None] * graph.sz_w()
        self._reads: list[tuple[int, int, int]] = []
        self._steps: list[tuple[int, Callable[..., Any], list[int], list[int]]] = []
        self._results = [0] * result.nnz()
        for step in range(graph.n_instructions()):
            kind = graph.instruction_id(step)
            operands, (target, *entry) = (
                graph.instruction_input(step),
                graph.instruction_output(step),
            )
            if kind == ca.OP_CONST:
                self._constants[target] = np.float64(graph.instruction_constant(step))
            elif kind == ca.OP_INPUT:
                self._reads.append((target, *operands))
            elif kind == ca.OP_OUTPUT:
                self._results[entry[0]] = operands[0]
            else:
                self._steps.append((target, _OPERATIONS[kind], operands, []))
        # An array is dropped after its last use, so that the next one can take its place in cache.
        needed = set(self._results)
        for _, _, operands, spent in reversed(self._steps):
            spent += set(operands) - needed
            needed.update(operands)

    def __call__(self, *arguments: Any) -> list[Any]:
        work = self._constants.copy()
        for target, argument, entry in self._reads:
            work[target] = arguments[argument][entry]
        with np.errstate(all="ignore"):
            for target, operation, operands, spent in self._steps:
                work[target] = operation(*[work[each] for each in operands])
                for each in spent:
                    work[each] = None
        return [work[each] for each in self._results]
