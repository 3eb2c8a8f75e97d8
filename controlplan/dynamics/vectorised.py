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
        self._steps: list[tuple[int, Callable[..., Any], int, int | None]] = []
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
                second = operands[1] if len(operands) > 1 else None
                self._steps.append((target, _OPERATIONS[kind], operands[0], second))
        self._reuse_places()

    def _reuse_places(self) -> None:
        """A step overwrites an array that is no longer needed, so that few need stay in cache."""
        last_use = {each: at for at, step in enumerate(self._steps) for each in step[2:]}
        last_use |= dict.fromkeys([None, *self._results], -1)
        place, free = list(range(len(self._constants))), []
        for at, (target, operation, first, second) in enumerate(self._steps):
            free += [place[e] for e in {first, second} if e is not None and last_use[e] == at]
            place[target] = free.pop() if free else target
            other = None if second is None else place[second]
            self._steps[at] = (place[target], operation, place[first], other)
        self._results = [place[each] for each in self._results]

    def __call__(self, *arguments: Any) -> list[Any]:
        work = self._constants.copy()
        for target, argument, entry in self._reads:
            work[target] = arguments[argument][entry]
        with np.errstate(all="ignore"):
            for target, operation, first, second in self._steps:
                if second is None:
                    work[target] = operation(work[first])
                else:
                    work[target] = operation(work[first], work[second])
        return [work[each] for each in self._results]
